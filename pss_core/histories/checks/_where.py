"""A sign that `where` chose rows by how their lives ended, as a column of causes would."""

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import code
from .._arguments import Request
from .._cells import NO_READING, by_row, comparable, tidy
from ..columns import chosen_rows, endings
from ._glance import glance

_SHARE_OF_SLIPS = 0.1  # of the other rows, which may hold a value that a failure has too
_FEWEST_WITH_A_WORD = 5  # rows that must bear it out, if the other rows are not simply blank
_SHARE_UNEXPLAINED = 0.5  # of the failures, which may have no cause
_FLUKE = 1e-3  # the chance below which it is a sign that the other rows are blank
_MOST_WORDS = 3  # that the other rows may hold, such as "running" and "removed"


def about_where(cells: dict[str, pd.Series], request: Request) -> list[str]:
    """`cells` has all the file's rows."""
    for heading, values in (request.where or {}).items():
        column = cells[f"where {heading}"]
        if _by_ending(cells, column, glance(len(column)), request) is None:
            continue
        marks = _by_ending(cells, column, slice(None), request)
        if marks is None:
            continue

        # Rows that mark no failure may be left out, so long as some survivors stay.
        failed, has_a_cause = marks
        chosen = chosen_rows(column, values)
        lost = ~chosen & failed if chosen[~has_a_cause].any() else ~chosen
        if lost.any() and (chosen & failed).any():
            return [_warning(column, chosen & failed, lost)]
    return []


def _by_ending(
    cells: dict[str, pd.Series], column: pd.Series, some: Array | slice, request: Request
) -> tuple[Array, Array] | None:
    """If the `column` says how lives ended, return the failures and the rows that have a cause."""
    flags = cells["failed"].iloc[some]
    try:
        failed = endings(flags, request.endings).columns["failed"] == 1
    except ValueError:  # the rows that were left out may say anything
        return None
    is_the_flag = comparable(column.name) == comparable(flags.name)
    if is_the_flag or _tells_the_failures(column.iloc[some], failed):
        return failed, failed

    # A cause may also stand on every row of a unit that failed.
    if "unit" not in cells or "installed" in cells or request.clock.renewals:
        return None
    unit, _ = pd.factorize(cells["unit"].iloc[some], use_na_sentinel=False)
    of_failed_unit = np.bincount(unit, failed)[unit] > 0
    if _tells_the_failures(column.iloc[some], of_failed_unit):
        return failed, of_failed_unit
    return None


def _tells_the_failures(column: pd.Series, failed: Array) -> bool:
    """Return whether the column's values at failures are, but for slips, found nowhere else."""
    if failed.all() or not failed.any():
        return False
    codes, cells = pd.factorize(column)
    is_blank = by_row([comparable(cell) in NO_READING for cell in cells], codes, if_empty=True)
    causes = pd.unique(codes[failed & ~is_blank])
    if is_blank[~failed].mean() >= 1 - _SHARE_OF_SLIPS:
        by_chance = is_blank[failed].mean() ** is_blank[~failed].sum()
        return bool(is_blank[failed].mean() < _SHARE_UNEXPLAINED and by_chance < _FLUKE)

    others = codes[~failed]
    apart = not np.isin(others, causes).any() and len(pd.unique(others)) <= _MOST_WORDS
    return apart and len(causes) > 1 and len(others) >= _FEWEST_WITH_A_WORD


def _warning(column: pd.Series, kept_failures: Array, lost: Array) -> str:
    causes = [tidy(cell) for cell in column[kept_failures].dropna().unique()]
    call = f"failed={column.name!r}, failed_if={causes!r}"
    return (
        f"`where` chose rows by {code(column.name)}, which seems to say how each life ended. "
        "That left out row "
        f"{code(column.index[lost.argmax()])} ({lost.sum():,} in all), although a unit that "
        "survived, or failed in another way, was at risk too. So the fit is biased, usually "
        "toward lives that are too short. To study one cause, take it out of `where` and pass "
        f"{code(call)}. If the other rows are another product's, remove them from the log."
    )
