"""Signs that a table of brackets, each with a failure somewhere inside, was misread."""

from collections.abc import Container

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import code
from .._lives import Lives
from .._spells import Readings
from ..columns import Brackets, Times, grouping
from ._unused import values_of

# What it takes to look for brackets at all.
_SHARE_OF_FIRST_ROWS = 0.9  # among all rows, since such a table has one row for each unit
_FEWEST_LATE_FAILURES = 2
_FEWEST_LATE_UNITS = 3
# Each of the three signs of brackets is then enough.
_FLUKE = 1e-3  # the chance below which it is a sign that no survivor entered late
_SHARE_TO_NEXT_VISIT = 0.8  # of late rows that end at the next age in the log,
_SHARE_CHAINED = 0.5  # and that begin where some row ends
_FEWEST_BRIEF_ROWS = 10  # in a log of failures alone,
_BRIEF = 0.75  # whose median row begins after this share of its age


def about_brackets(
    cells: dict[str, pd.Series], rows: Readings, counts: Array, said: Container[str]
) -> list[str]:
    if rows.last_ok is not None:
        return _exact_at_the_first_visit(cells["last_ok"].name, rows.last_ok, rows)
    if "last_ok" in said or not rows.intervals or not _are_brackets(rows, counts):
        return []
    start = cells["start"].name
    return [
        f"{code(start)} was read as the age from which each unit was watched, but the rows look "
        "like brackets around failures that were found at visits. If so, the time before each "
        f"bracket was lost, so pass {code(f'last_ok={start!r}, start=None')}. If units did enter "
        "the record then, pass `last_ok=None`."
    ]


def about_survivors(
    brackets: Brackets | None, flags: pd.Series, times: Times, lives: Lives, rows: Readings
) -> list[str]:
    """Warn of survivors with a bracket, where the log shows that a bracket means a failure."""
    if brackets is None or rows.last_ok is None:
        return []
    survives = np.roll(rows.first, -1) & ~rows.failed
    if "running" in lives.columns:  # such a row has said that it is no failure
        survives &= lives.columns["running"] != 1
    survivors = lives.columns["row"][survives]

    # Often every row has the visit before in `last_ok`, and a survivor's then means nothing.
    only_exact_failures = np.all((rows.last_ok == rows.stop)[rows.failed])
    words = grouping(flags.iloc[survivors]) if len(survivors) else None
    if not (only_exact_failures or brackets.is_open.any() or words):
        return []
    lower = values_of(brackets.lower.iloc[survivors], times.kind, times.dayfirst)
    if lower is None:
        return []

    upper = times.columns["age"][survivors]
    suspect = lower < upper
    if words and not (only_exact_failures or brackets.is_open.any()):
        # One word may have a bracket on every row, where another has equal ends on every row.
        kinds = [words.codes == kind for kind in np.unique(words.codes)]
        if not any(np.all(lower[kind] == upper[kind]) for kind in kinds):
            return []
        suspect &= np.any([kind & suspect[kind].all() for kind in kinds], axis=0)
    if not suspect.any():
        return []

    low, high = code(brackets.lower.name), code(brackets.upper.name)
    return [
        f"Row {code(lives.labels[survivors[suspect].min()])} ({suspect.sum():,} in all) has a "
        f"bracket from {low} to {high}, but {code(flags.name)} does not mark it as a failure. So "
        "its lower end was ignored, and the unit was taken to have survived to the upper end. If "
        "it failed within the bracket, lives will look too long, so mark it as failed or add its "
        f"value to `failed_if=`. If it survived, leave its {low} blank."
    ]


def _are_brackets(rows: Readings, counts: Array) -> bool:
    """Units that really enter late mostly outlive the next to enter, and some survive."""
    if rows.first.mean() < _SHARE_OF_FIRST_ROWS:
        return False
    late = rows.first & (rows.start > 0) & (rows.stop > rows.start)
    unit = rows.units[rows.first.cumsum() - 1]
    weights = counts[unit]
    if np.sum(late & rows.failed) < _FEWEST_LATE_FAILURES or weights @ late < _FEWEST_LATE_UNITS:
        return False

    # Only failures enter late, which would be a fluke.
    late_share = np.average(late, weights=weights)
    survivors = weights @ ~rows.failed
    by_chance = (1 - late_share) ** survivors
    if by_chance < _FLUKE and not (late & ~rows.failed).any():
        return True

    # The late rows run from one round of visits to the next.
    start, stop = rows.start[late], rows.stop[late]
    visits = np.union1d(rows.start, rows.stop)
    next_visit = visits[visits.searchsorted(start) + 1]
    chained = np.mean(np.isin(start, rows.stop)) >= _SHARE_CHAINED and len(np.unique(start)) > 1
    if chained and np.mean(next_visit == stop) >= _SHARE_TO_NEXT_VISIT:
        return True

    # Every unit fails, and soon after it enters.
    many_failures = rows.failed.all() and len(start) >= _FEWEST_BRIEF_ROWS
    return bool(many_failures and np.median(start / stop) > _BRIEF)


def _exact_at_the_first_visit(heading: str, last_ok: Array, rows: Readings) -> list[str]:
    """Published tables often repeat the age for a failure that the first visit found."""
    exact = rows.failed & (last_ok == rows.stop)
    first = rows.stop.min()
    is_a_visit = np.any(last_ok[rows.failed & ~exact] == first)
    if not (exact.any() and np.all(rows.stop[exact] == first) and is_a_visit):
        return []
    return [
        f"Where {code(heading)} equals the age, the failure was taken to have come exactly then. "
        f"All such failures are at {first:g}, the first visit. If they were only found there, set "
        f"{code(heading)} to 0 on those rows, or to the date of installation."
    ]
