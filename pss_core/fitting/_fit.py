"""`fit`, and the result that it returns."""

import math
import warnings
from dataclasses import dataclass, field, replace

from .._support import checks, markdown
from .._support.checks import Array
from ..histories import DataWarning, Histories, doubts_of, spells_of
from ..product import Product
from ..system import System
from ._bootstrap import Uncertainty, bootstrap
from ._likelihood import MAX_SHAPE, MIN_SHAPE
from ._model import NO_WEAR, Model

_FEWEST_UNITS = 5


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
        For each row of `summary`: the estimate, and the ends of its 95% interval.
    notes : tuple of str
        What the records leave in doubt, and what to do about it. This includes the doubts that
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

    def summary(self) -> markdown.Markdown:
        """Return a table of the estimates with 95% intervals, followed by the notes."""

        def interval(low: float, high: float) -> str:
            if math.isinf(high):
                return "no information"
            return "held" if low == high else " to ".join(map(markdown.figure, (low, high)))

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
        resamples = checks.whole_number("resamples", resamples, 20, 100_000)
        if self.histories.units < _FEWEST_UNITS:
            raise ValueError(
                f"The log has {self.histories.units} units, and resampling fewer than "
                f"{_FEWEST_UNITS} says nothing of the doubt. Add records."
            )

        def refit(weights: Array) -> Product:
            model = Model(self.histories, weights, self._held_shape, self._sojourns)
            if model.hazard.shape < 1:
                model = Model(self.histories, weights, 1.0, self._sojourns)
            return model.product()

        counts = spells_of(self.histories).unit_counts()
        result = bootstrap(system, refit, counts, resamples, checks.seed(seed))
        if result.resamples < resamples:
            warnings.warn(
                f"{resamples - result.resamples} of {resamples} resamples had no failures or no "
                "finite shape. They were left out, so the intervals are too narrow.",
                DataWarning,
                stacklevel=2,
            )
        return result


def fit(histories: Histories, shape: float | None = None, sojourns: str = "exponential") -> Fit:
    """Estimate a Weibull baseline, a link that does not fall, and the sojourn laws.

    This is maximum likelihood, with right censoring and left truncation. If some state has
    no failures, half a failure is added to every state. A `DataWarning` reports that, and
    anything else on which the records say little.

    Parameters
    ----------
    histories
        The result of `read_histories`.
    shape
        Hold the baseline's shape at this value. Use 1 for a product that does not age.
    sojourns
        ``"exponential"`` or ``"weibull"``.

    Examples
    --------
    >>> import pandas as pd
    >>> from pss_core import read_histories
    >>> rows = {"unit": range(5), "age": [3, 5, 6, 8, 10], "failed": [1, 1, 1, 1, 0]}
    >>> round(fit(read_histories(pd.DataFrame(rows)), shape=1).scale, 3)
    8.0
    """
    checks.instance("histories", histories, Histories)
    if shape is not None:
        shape = checks.number("shape", shape, positive=True)
        if not MIN_SHAPE <= shape <= MAX_SHAPE:
            raise ValueError(f"shape must be from {MIN_SHAPE:.3g} to {MAX_SHAPE}, not {shape:g}.")
    if not isinstance(sojourns, str) or sojourns not in ("exponential", "weibull"):
        raise ValueError(f"sojourns must be 'exponential' or 'weibull', not {sojourns!r:.60}.")

    model = Model(histories, spells_of(histories).unit_counts(), shape, sojourns)
    hazard, notes = model.hazard, [*doubts_of(histories), *model.doubts]
    if skips := histories.adjustments["skipped states"]:
        notes.append(
            f"A state was skipped between readings ({skips:,} in all), which counts as a very "
            "short stay. If that is common, inspect more often or use fewer states."
        )
    for note in model.doubts:
        warnings.warn(note, DataWarning, stacklevel=2)
    if hazard.shape < 1:
        notes.insert(0, NO_WEAR.format(hazard.shape))

    intervals = {
        "shape": _interval(hazard.shape, hazard.shape_error),
        "scale": _interval(hazard.scale, hazard.scale_error),
    }
    for state in range(1, len(hazard.link)):
        intervals[f"link, state {state}"] = _interval(hazard.link[state], hazard.link_errors[state])
    for state, stay in enumerate(model.sojourns):
        for name, estimate in stay.parameters.items():
            intervals[f"{name}, state {state}"] = _interval(*estimate)
    product = model.product()
    link = tuple(product.link)
    return Fit(
        hazard.shape,
        hazard.scale,
        link,
        product,
        intervals,
        tuple(notes),
        histories,
        shape,
        sojourns,
    )


def _interval(value: float, log_error: float) -> tuple[float, float, float]:
    """Return a positive estimate and its Wald interval, which is symmetric in the logarithm."""
    factor = math.exp(1.959964 * log_error) if log_error < 100 else math.inf
    return float(value), float(value) / factor, float(value) * factor
