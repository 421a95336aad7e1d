"""Ask the records whether they bear the fit out. No check changes an estimate."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .._support.checks import Array
from ..histories import Grouping, Histories, LifeTable, Quantities, life_table_of
from ._column_check import explaining_columns
from ._exposure import Exposure
from ._model import Model
from ._parts_check import interleaved_parts
from ._rows_check import Estimator, hanging_rows
from ._settings import Settings
from ._trend_check import trend
from ._weibull_check import FEWEST_FAILURES, misfit, mixed_modes
from .panel import expected_failures

_FOUND = (
    "Whether the Weibull fits was not checked, because the ages of failures that were found are "
    "not known. Compare the records with the fit in `plots.plot_fit`."
)
_HELD = "A Weibull of the shape that was held fits these records poorly. See `plots.plot_fit`."
_BIASED = "The form of the hazard will be checked once the question about visits is settled."
_ROWS_FIRST = "The form of the hazard will be checked once the fit no longer hangs on a few rows."
_FEW = f"With fewer than {FEWEST_FAILURES} failures, the form of the hazard cannot be checked."
_OLD = (
    "Histories from an earlier release keep neither the unused columns nor the order of the lives, "
    "so those were not checked. Read the log again to check them."
)


class Findings(NamedTuple):
    """The warning that names rows, if any, the others, and a note for each check not made."""

    rows: list[str]
    warnings: list[str]
    notes: list[str]


def checks_of(
    histories: Histories, settings: Settings, model: Model, estimate: Estimator, biased: bool
) -> Findings:
    """A fit that is `biased` by the visits would fail the check of the Weibull for that alone."""
    lives = life_table_of(histories)
    if lives and (parts := interleaved_parts(lives)):
        return Findings([], parts, [])  # these are then no lives at all

    found = settings.failures == "found"
    exposure = Exposure(histories, model.hazard, found)
    hanging = hanging_rows(histories, settings, exposure, estimate)
    if lives and hanging:
        # The other checks see only the other lives, or they would blame these rows on something.
        exposure = Exposure(histories, hanging.hazard, found, hanging.kept)
        lives = _only(lives, hanging.kept)

    by_band = None
    unchecked = _BIASED if biased else ""
    if settings.hides_moves(len(histories.states)):
        by_band = partial(expected_failures, histories, settings, model.product())
        if hanging:  # that expectation is for the whole log
            unchecked = _ROWS_FIRST

    warnings, notes = _about_the_lives(exposure, lives, settings, by_band, unchecked)
    return Findings([hanging.warning] if hanging else [], warnings, notes)


def _about_the_lives(
    exposure: Exposure,
    lives: LifeTable | None,
    settings: Settings,
    by_band: Callable[[Array], Array] | None,
    unchecked: str,
) -> tuple[list[str], list[str]]:
    """Return warnings and notes. `unchecked` may give a reason to leave the hazard's form alone."""
    if lives:
        trends, notes = trend(exposure, lives.positions)
        warnings = explaining_columns(exposure, lives) + trends
    else:
        warnings, notes = [], [_OLD]

    # The remaining checks are of the hazard's form.
    if exposure.found:
        return warnings, [_FOUND, *notes]
    if unchecked:
        return warnings, [unchecked, *notes]
    if exposure.failures < FEWEST_FAILURES:
        return warnings, [_FEW, *notes]

    modes = lives.modes if lives else None
    if modes and (mixed := mixed_modes(exposure, modes)):
        return warnings + mixed, notes

    poor = misfit(exposure, by_band, modes)
    if poor and settings.shape:  # a shape that was held is the user's own choice
        return warnings, [_HELD, *notes]
    return warnings + poor, notes


def _only(lives: LifeTable, kept: Array) -> LifeTable:
    """Return the table with only the `kept` lives in the parts that the checks compare."""

    def of_kept(column: Grouping) -> Grouping:
        return Grouping(column.heading, column.values, column.codes[kept])

    quantities = lives.quantities
    if quantities:
        stays = kept[quantities.lives]
        places = (kept.cumsum() - 1)[quantities.lives[stays]]
        columns = {heading: values[stays] for heading, values in quantities.columns.items()}
        quantities = Quantities(places, quantities.weights[stays], columns)
    return replace(
        lives,
        positions=lives.positions[kept],
        groupings=tuple(map(of_kept, lives.groupings)),
        modes=of_kept(lives.modes) if lives.modes else None,
        quantities=quantities,
    )
