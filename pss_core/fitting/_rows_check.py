"""Does the fit hang on a few rows? Case deletion, for the lives that `_outliers.py` finds.

The log is fitted again without them, and they are named if the shape, the scale or a link then
moves by well over its standard error. That covers a mistyped age and a repeated work order alike.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from .._support.checks import Array
from .._support.markdown import code, escape, figure
from ..histories import Histories, LifeTable, life_table_of, spells_of
from ._exposure import ENOUGH_FOR_A_SHAPE, Exposure
from ._likelihood import Estimates
from ._model import Model
from ._outliers import earliest_failures, longest_lives, oldest_lives
from ._settings import Settings
from ._weibull_check import mixed_modes

# The standard errors by which an estimate must move: for lives that chance cannot explain, and for
# those that are only far older than the rest.
_ERRORS, _ERRORS_UNTESTED = 2, 3
_LEAST_MOVE = 0.02  # in its logarithm, since less could not change a plan
_MOST_NAMED = 10  # rows, in a warning

#: What fits the log for any weighting of its units.
Estimator = Callable[[Array, Settings], Model]


class Hanging(NamedTuple):
    """The warning, which lives are `kept` because it does not name them, and their `hazard`."""

    warning: str
    kept: Array
    hazard: Estimates


def hanging_rows(
    histories: Histories, settings: Settings, whole: Exposure, estimate: Estimator
) -> Hanging | None:
    """Look at each end of the `whole` log for lives that stand apart and move the fit."""
    table = life_table_of(histories)
    if table is None or table.rows is None:
        return None

    def unexplained_failures(exposure: Exposure) -> Array:
        """A kind of failure that strikes early accounts for the earliest ones."""
        lives = earliest_failures(exposure, settings.shape)
        explained = len(lives) and table.modes and mixed_modes(whole, table.modes)
        return lives[:0] if explained else lives

    exposure = whole
    kept = np.ones(len(table.rows), bool)
    named: list[int] = []
    # A long life flattens the fit enough to hide the early failures, so it goes first.
    searches: list[tuple[Callable[[Exposure], Array], float]] = [
        (partial(longest_lives, shape=settings.shape), _ERRORS),
        (oldest_lives, _ERRORS_UNTESTED),
        (unexplained_failures, _ERRORS),
    ]
    for search, errors in searches:
        suspects = search(exposure)
        if not len(suspects):
            continue

        lives = np.flatnonzero(kept)[suspects]
        fewer = kept.copy()
        fewer[lives] = False
        weights = np.array(spells_of(histories).unit_counts())
        weights[whole.spells.unit[~fewer[whole.life]]] = 0
        if weights[whole.spells.unit[whole.failed]].sum() < ENOUGH_FOR_A_SHAPE:
            continue  # so small a log hangs on every row, as its intervals show
        try:
            hazard = estimate(weights, settings).hazard
        except ValueError:  # the rest cannot be fitted, so there is nothing to compare
            continue

        if _moves(exposure.hazard, hazard, errors):
            kept = fewer
            named.extend(np.sort(lives))
            exposure = Exposure(histories, hazard, whole.found, kept)

    if not named:
        return None
    return Hanging(_describe(whole, table, named, exposure.hazard), kept, exposure.hazard)


def _moves(before: Estimates, after: Estimates, errors: float) -> bool:
    """Return whether the shape, the scale or a link has moved by this many standard `errors`."""

    def logs_and_errors(hazard: Estimates) -> tuple[Array, Array]:
        logs = np.log([hazard.shape, hazard.scale, *hazard.link])
        return logs, np.array([hazard.shape_error, hazard.scale_error, *hazard.link_errors])

    old, old_errors = logs_and_errors(before)
    new, new_errors = logs_and_errors(after)
    bounds = np.maximum(errors * np.minimum(old_errors, new_errors), _LEAST_MOVE)
    return bool((np.abs(new - old) > bounds).any())


def _describe(whole: Exposure, table: LifeTable, named: list[int], without: Estimates) -> str:
    rows = "; ".join(_row(whole, table, life) for life in named[:_MOST_NAMED])
    if len(named) > _MOST_NAMED:
        rows += f"; and {len(named) - _MOST_NAMED:,} more"

    if len(named) == 1:
        some, them = "one row that lies", "it"
    else:
        some, them = f"{len(named)} rows that lie", "them"
    slips = "a mistyped age or date"
    if table.first_orders is not None:
        slips += ", or an order that is missing or was entered twice"
    return (
        f"The fit hangs on {some} far from the rest: {rows}. Without {them}, "
        f"{_changes(whole.hazard, without)}. Look for {slips}, and correct the log. If the log is "
        "right, one life distribution may not suit every unit, so see `plots.plot_fit`."
    )


def _row(whole: Exposure, table: LifeTable, life: int) -> str:
    """Name a life's last row, and with renewals the order that began it, which may be the slip."""
    assert table.rows is not None
    failed, _ = whole.by_life
    row = table.rows[life]
    ending = "failed at" if failed[life] else "reached"
    said = f"{ending} age {figure(whole.ages[life], 3)}"
    if str(table.names[life]) != str(row):
        said = f"{code(table.names[life])} {said}"

    if table.first_orders is not None:
        follows_another = life > 0 and table.positions[life - 1] == table.positions[life]
        before = table.rows[life - 1] if follows_another else table.first_orders[life]
        if before != row:
            said += f", counted from row {escape(before)}"
    return f"row {escape(row)} ({said})"


def _changes(before: Estimates, after: Estimates) -> str:
    """Say what the estimates would be. A shape that was held stays as it is."""
    pairs = [("the scale", before.scale, after.scale)]
    if before.shape != after.shape:
        pairs.insert(0, ("the shape", before.shape, after.shape))
    state = int(np.abs(np.log(after.link / before.link)).argmax())
    if state:
        pairs.append((f"the link in state {state}", before.link[state], after.link[state]))

    changes = [
        f"{name} would go from {figure(old, 3)} to {figure(new, 3)}" for name, old, new in pairs
    ]
    return ", and ".join(changes)
