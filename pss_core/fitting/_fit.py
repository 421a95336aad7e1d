"""`fit`, and the result that it returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from warnings import warn

from .._support import checks, markdown
from .._support.checks import Array
from ..histories import DataWarning, Histories, readings_of, spells_of, warnings_of
from ..product import Product
from ..system import System
from ._bootstrap import Uncertainty, bootstrap
from ._checks import checks_of
from ._intervals import intervals_of
from ._model import NO_WEAR, Model
from ._settings import Settings
from ._visits import visit_checks
from .panel import PanelModel, Tally, panel_tallies, terms_of

_FEWEST_UNITS = 5  # that a bootstrap will resample
_FEWEST_RESAMPLES, _MOST_RESAMPLES = 20, 100_000


@dataclass(frozen=True)
class Fit(markdown.Shown):
    """A product estimated from records.

    Attributes
    ----------
    shape : float
        Shape of the Weibull baseline. Above 1, age wears the product.
    scale : float
        Scale of the Weibull baseline, in the log's time unit.
    link : tuple of float
        Each state's factor on the hazard.
    product : Product
        The product, ready for a `System`. With a shape below 1, `optimize` refuses it.
    intervals : dict
        For each row of `summary`: the estimate, and the ends of its 95% interval. Those for
        the shape and scale are by profile likelihood, unless Wald's are within a few percent.
    notes : tuple of str
        What the records leave open, and what to do about it. This includes the warnings that
        `read_histories` raised.
    histories : Histories
        The records.
    """

    shape: float
    scale: float
    link: tuple[float, ...]
    product: Product = field(compare=False, repr=False)
    intervals: dict[str, tuple[float, float, float]] = field(hash=False, repr=False)
    notes: tuple[str, ...]
    histories: Histories = field(repr=False)
    _held_shape: float | None = field(repr=False)
    _sojourns: str = field(repr=False)
    _moves: str = field(default="exact", repr=False)
    _failures: str = field(default="exact", repr=False)
    _skips: bool = field(default=False, repr=False)
    _warned: int = field(default=0, compare=False, repr=False)

    def summary(self) -> markdown.Markdown:
        """Return a table of the estimates with 95% intervals, followed by the notes."""

        def interval(low: float, high: float) -> str:
            if math.isinf(high) and not low:
                return "no information"
            if low == high:
                return "held"
            return f"{markdown.figure(low)} to {markdown.figure(high)}"

        rows = [
            (name, markdown.figure(value), interval(low, high))
            for name, (value, low, high) in self.intervals.items()
        ]
        table = markdown.table(["Fit", "estimate", "95% interval"], rows)
        return markdown.Markdown("\n\n".join([table, *self.notes]))

    def _repr_markdown_(self) -> str:
        return self.summary().text

    def bootstrap(self, system: System, resamples: int = 200, seed: int = 0) -> Uncertainty:
        """Return the best policy for this fit, with intervals from resampling the units.

        A resample whose shape falls below 1 is refitted with the shape held at 1. No resample
        can put a failure in a state that had none, so for such a state the intervals are too
        narrow.

        Parameters
        ----------
        system
            The fleet and its costs. Its product is replaced by the fitted one.
        resamples
            Number of resamples, from 20 to 100,000.
        seed
            The same seed gives the same result.
        """
        system = replace(checks.instance("system", system, System), product=self.product)
        resamples = checks.whole_number("resamples", resamples, _FEWEST_RESAMPLES, _MOST_RESAMPLES)

        counts = spells_of(self.histories).unit_counts()
        result = bootstrap(system, refitter(self), counts, resamples, checks.seed(seed))
        if result.resamples < resamples:
            warn(
                f"{resamples - result.resamples} of {resamples} resamples had no failures or no "
                "finite estimate. They were left out, so the intervals are too narrow.",
                DataWarning,
                stacklevel=2,
            )
        return result


def refitter(fitted: Fit, may_fall: bool = False) -> Callable[[Array], Product]:
    """Return what fits a resample, given the number of times that it drew each unit."""
    if fitted.histories.units < _FEWEST_UNITS:
        raise ValueError(
            f"The log has {fitted.histories.units} units, and resampling fewer than "
            f"{_FEWEST_UNITS} says nothing of the uncertainty. Add records."
        )
    settings = settings_of(fitted)
    estimate = _estimator(fitted.histories, settings)

    def refit(weights: Array) -> Product:
        model = estimate(weights, settings)
        if model.hazard.shape < 1 and not may_fall:
            model = estimate(weights, replace(settings, shape=1.0))
        return model.product()

    return refit


def warning_count(fitted: Fit) -> int:
    """Return how many of the notes were raised as warnings. They come first."""
    return fitted._warned


def settings_of(fitted: Fit) -> Settings:
    """Return the arguments that gave this fit."""
    return Settings(
        fitted._held_shape, fitted._sojourns, fitted._moves, fitted._failures, fitted._skips
    )


def tallies_of(fitted: Fit) -> list[Tally]:
    """Return what a log of visits holds beside what its fit expects, or nothing for other logs."""
    return panel_tallies(fitted.histories, settings_of(fitted), fitted.product)


def fit(
    histories: Histories,
    shape: float | None = None,
    sojourns: str = "exponential",
    moves: str = "exact",
    failures: str = "exact",
    skips: bool = False,
) -> Fit:
    """Estimate a Weibull baseline, a link that does not fall, and the sojourn laws.

    This is maximum likelihood, with right censoring and left truncation. If some state has
    no failures, half a failure is added to every state. A `DataWarning` reports that, anything
    else on which the records say little, and signs that the log needs other arguments.

    It also warns if the estimates hang on a few rows, if the Weibull does not fit, if an unused
    column explains the failures, or if successive lives show a trend. A note says when one of
    these could not be checked.

    Parameters
    ----------
    histories
        The result of `read_histories`.
    shape
        Hold the baseline's shape at this value. Use 1 for a product that does not age.
    sojourns
        ``"exponential"`` or ``"weibull"``. Moves or failures that were ``"found"`` need
        exponential ones.
    moves
        ``"exact"`` if each change of condition was logged when it happened. ``"found"`` if it
        happened at some time between two readings. A failure then belongs to whichever state
        the unit had reached, and a reading taken at the failure is not used.
    failures
        ``"exact"``, or ``"found"`` if a failure happened at some time since the unit's row
        before, or since it was first watched. A log with `last_ok` settles this itself.
    skips
        Whether a unit can jump over a state. If so, the product's `jumps` are estimated too.

    Examples
    --------
    >>> import pandas as pd
    >>> from pss_core import read_histories
    >>> rows = {"unit": range(5), "age": [3, 5, 6, 8, 10], "failed": [1, 1, 1, 1, 0]}
    >>> round(fit(read_histories(pd.DataFrame(rows)), shape=1).scale, 3)
    8.0
    """
    checks.instance("histories", histories, Histories)
    settings = _settled_by_last_ok(histories, Settings(shape, sojourns, moves, failures, skips))

    estimate = _estimator(histories, settings)
    model = estimate(spells_of(histories).unit_counts(), settings)
    hazard = model.hazard
    product = model.product()

    about_visits, visit_notes = visit_checks(histories, settings, model)
    checked = checks_of(histories, settings, model, estimate, biased=bool(about_visits))
    warnings = [*model.warnings, *about_visits, *checked.warnings]
    for warning in [*checked.rows, *warnings]:
        warn(warning, DataWarning, stacklevel=2)

    needing_action = [*warnings_of(histories), *warnings]
    if hazard.shape < 1:
        needing_action.insert(0, NO_WEAR.format(hazard.shape))
    needing_action = [*checked.rows, *needing_action]  # those rows may be the cause of the rest

    return Fit(
        shape=hazard.shape,
        scale=hazard.scale,
        link=tuple(product.link),
        product=product,
        intervals=intervals_of(model),
        notes=(*needing_action, *checked.notes, *visit_notes),
        histories=histories,
        _held_shape=settings.shape,
        _sojourns=settings.sojourns,
        _moves=settings.moves,
        _failures=settings.failures,
        _skips=settings.skips,
        _warned=len(needing_action),
    )


def _settled_by_last_ok(histories: Histories, settings: Settings) -> Settings:
    """A log with `last_ok` says for itself whether its failures were found."""
    rows = readings_of(histories)
    if rows is None or rows.last_ok is None:
        return settings
    bracketed = (rows.last_ok < rows.stop)[rows.failed].any()
    return replace(settings, failures="found" if bracketed else "exact")


def _estimator(histories: Histories, settings: Settings) -> Callable[[Array, Settings], Model]:
    """Return what fits the log for any weighting of its units."""
    states = len(histories.states)
    if not settings.hides_events(states):
        return partial(Model, histories)
    if settings.sojourns == "weibull" and states > 1:
        name = "moves" if settings.moves == "found" else "failures"
        raise ValueError(
            f"sojourns='weibull' cannot go with {name}='found' or with last_ok, whose likelihood "
            "needs exponential sojourns. Leave sojourns out, and judge them with "
            "plots.plot_fit."
        )
    return partial(PanelModel, histories, terms_of(histories, settings))
