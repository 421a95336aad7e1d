"""Ask the records whether they bear the fit out. No check changes an estimate."""

from functools import partial

from ..histories import Histories, life_table_of
from ..product import Product
from ._column_check import explaining_columns
from ._exposure import Exposure
from ._likelihood import Estimates
from ._parts_check import interleaved_parts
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
_FEW = f"With fewer than {FEWEST_FAILURES} failures, the form of the hazard cannot be checked."
_OLD = (
    "Histories from an earlier release keep neither the unused columns nor the order of the lives, "
    "so those were not checked. Read the log again to check them."
)


def checks_of(
    histories: Histories, settings: Settings, hazard: Estimates, product: Product, biased: bool
) -> tuple[list[str], list[str]]:
    """Return the warnings, and a note for each check that could not be made.

    A fit that is `biased` by the visits would fail the check of the Weibull for that reason alone.
    """
    lives = life_table_of(histories)
    if lives and (parts := interleaved_parts(lives)):
        return parts, []  # these are then no lives at all

    found = settings.failures == "found"
    exposure = Exposure(histories, hazard, found)
    if lives:
        trends, notes = trend(exposure, lives.positions)
        warnings = explaining_columns(exposure, lives) + trends
    else:
        warnings, notes = [], [_OLD]

    # The remaining checks are of the hazard's form.
    if found:
        return warnings, [_FOUND, *notes]
    if biased:
        return warnings, [_BIASED, *notes]
    if exposure.failures < FEWEST_FAILURES:
        return warnings, [_FEW, *notes]

    modes = lives.modes if lives else None
    if modes and (mixed := mixed_modes(exposure, modes)):
        return warnings + mixed, notes

    hidden = settings.hides_moves(len(histories.states))
    by_band = partial(expected_failures, histories, settings, product) if hidden else None
    poor = misfit(exposure, by_band, modes)
    if poor and settings.shape:  # a shape that was held is the user's own choice
        return warnings, [_HELD, *notes]
    return warnings + poor, notes
