"""Signs that the conditions contradict the model, in which a new unit is sound and only wears."""

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import code
from .._cells import tidy
from .._lives import Lives
from .._spells import Readings
from ._glance import glance

# For units that are worn at age 0. Fewer than these may be a sensor's noise, and hardly matter.
_FEWEST_WORN = 2
_SHARE_WORN = 0.03
_SHARE_OF_CHANGES = 0.9  # of intervals with a worse state, above which each begins with its move

# For a stand-in among the readings.
_MOST_AT_ONE_END = 3  # distinct stand-ins, such as 9998 and 9999
_MOST_STAND_INS = 0.3  # as a share of the readings
_FEWEST_FOR_A_SCALE = 10  # distinct readings, below which they may be grades with any spacing
_GAP = 3  # a stand-in lies more than this many of the readings' usual steps beyond them
_FAR = 3  # a value that recurs is far off beyond this many times their range,
_FAR_ALONE = 8  # and a single one beyond this many,
_LONG_TAIL = 3  # unless their range is this many times that of their middle 90%
_FEWEST_NEAR = 3  # lives that must hold a value that is not far off,
_FEWEST_CLASHES = 2  # and that must contradict it


def worn_when_new(lives: Lives, rows: Readings, heading: str) -> list[str]:
    """`heading` is that of the condition column."""
    at_age_0 = (rows.start if rows.intervals else rows.stop) == 0
    worn = at_age_0 & (rows.state > 0)
    units = lives.total(worn)
    watched_from_new = lives.total(rows.first & (rows.start == 0))
    if units < max(_FEWEST_WORN, _SHARE_WORN * watched_from_new):
        return []
    # If every unit begins with a worn interval, `fit` warns that state 0 was never seen.
    if rows.intervals and (units == watched_from_new or _may_be_read_at_ends(rows)):
        return []

    row = lives.labels[lives.columns["row"][worn].min()]
    return [
        f"By {code(heading)}, {units:,} of {watched_from_new:,} units were already worn at age 0, "
        f"as in row {code(row)}, but a new unit starts in state 0. They were taken to have worn "
        "at once, so wear looks too fast. If the ages count from the first inspection, give the "
        "true ages and pass `from_new=False`. If the best grade is not 0, list the grades with "
        "`order=`, and if new units read this badly, move the `cutoffs=`. If they did wear at "
        "once, pass `from_new=True`."
    ]


def _may_be_read_at_ends(rows: Readings) -> bool:
    """Intervals between visits often repeat a state, and may have been read as they ended."""
    follows = ~rows.first[1:] & (rows.stop > rows.start)[:-1]
    changed = rows.state[1:] > rows.state[:-1]
    return bool(changed[follows].sum() < _SHARE_OF_CHANGES * follows.sum())


def stand_ins(lives: Lives, cells: pd.Series, readings: Array, states: Array) -> list[str]:
    """Warn of a value that stands for no reading. `readings` and `states` go with the `cells`."""
    warnings = []
    for sign in (1, -1):  # the highest readings, and then the lowest
        if (
            _least_stand_in(lives, glance(len(lives.columns["row"])), sign, readings, states)
            is None
        ):
            continue
        limit = _least_stand_in(lives, slice(None), sign, readings, states)
        if limit is not None:
            warnings.append(_about_stand_in(cells, readings, sign * readings >= limit, states))
    return warnings


def _least_stand_in(
    lives: Lives, some: Array | slice, sign: int, readings: Array, states: Array
) -> float | None:
    """Look among `some` rows of the `lives` for high stand-ins in `sign` times the `readings`."""
    row, state, life = (lives.columns[role][some] for role in ("row", "state", "unit"))
    # Rows that were added or merged may not hold the reading of the row that they name.
    was_read = (state == states[row]) & (state >= 0)
    values = sign * readings[row[was_read]]

    limit = _beyond_a_gap(values)
    if limit is None or not _stand_in(values, limit, state[was_read], life[was_read]):
        return None
    return limit


def _beyond_a_gap(readings: Array) -> float | None:
    """Return the least of the few highest values, if a gap parts them from the rest."""
    distinct = np.unique(readings)
    steps = np.diff(distinct)
    if len(steps) < 2:
        return None
    outer = steps[1:][-_MOST_AT_ONE_END:]
    widest = len(steps) - len(outer) + int(outer.argmax())
    usual_step = np.median(steps[:widest][-_FEWEST_FOR_A_SCALE:])
    return float(distinct[widest + 1]) if steps[widest] > _GAP * usual_step else None


def _stand_in(readings: Array, limit: float, state: Array, life: Array) -> bool:
    """Judge the readings from `limit` up. The arrays are in order of life and then age."""
    odd = readings >= limit
    if odd.mean() >= _MOST_STAND_INS:
        return False

    # A true extreme is worn and stays so, or is sound and has been so. A stand-in comes anywhere.
    same_life = life[1:] == life[:-1]
    odd_state = state[odd][0]
    better_next = np.append(same_life & (state[1:] < odd_state), False)
    worse_before = np.append(False, same_life & (state[:-1] > odd_state))
    would_clash = better_next | worse_before
    clashes = len(np.unique(life[odd & would_clash]))

    commonest = pd.Series(readings[odd]).mode().iloc[0]
    recurs = len(np.unique(life[readings == commonest]))
    as_if_at_random = would_clash[odd].mean() >= would_clash[~odd].mean() / 2
    if recurs >= _FEWEST_NEAR and clashes >= _FEWEST_CLASHES and as_if_at_random:
        return True

    # The other end may have stand-ins too, which are no part of the range.
    others = readings[~odd]
    lowest = _beyond_a_gap(-others)
    if lowest is not None and np.mean(others <= -lowest) < _MOST_STAND_INS:
        others = others[others > -lowest]
    gap, spread = limit - others.max(), np.ptp(others)
    if recurs > 1:
        has_a_scale = len(np.unique(others)) >= _FEWEST_FOR_A_SCALE
        return bool(gap > _FAR * spread and (has_a_scale or clashes))
    has_a_long_tail = spread > _LONG_TAIL * np.ptp(np.quantile(others, [0.05, 0.95]))
    return bool(gap > _FAR_ALONE * spread and clashes and not has_a_long_tail)


def _about_stand_in(cells: pd.Series, readings: Array, odd: Array, states: Array) -> str:
    first = int(odd.argmax())
    values = " or ".join(code(tidy(float(value))) for value in np.unique(readings[odd]))
    effect = "a unit never recovers, so wear will look too fast and worn units too safe"
    if states[first] == 0:
        effect = "may hide wear"
    return (
        f"{code(cells.name)} is {values} in row {code(cells.index[first])} ({odd.sum():,} in all), "
        "which stands apart from the other readings, and may mean that none was taken. It was "
        f"read as state {states[first]}, and {effect}. If there was no reading, leave the cell "
        "blank. If it is a true one, write an ordinary value of the same state in its place."
    )
