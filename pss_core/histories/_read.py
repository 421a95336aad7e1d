"""`read_histories`: check its arguments, and take a source through cells and rows to spells."""

import os
import warnings
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from types import EllipsisType
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support import checks
from .._support.checks import Array
from ._arguments import IfPresent, checked_clock, checked_cutoffs, checked_failed_if, checked_names
from ._result import DataWarning, Histories

if TYPE_CHECKING:
    import pandas as pd

#: A small simulated log of pumps, in months, with a vibration reading in mm/s.
SAMPLE_LOG = Path(__file__).with_name("sample_log.csv")

_CONDITION, _START = IfPresent("condition"), IfPresent("start")


def read_histories(
    source: "str | os.PathLike[str] | pd.DataFrame",
    *,
    unit: str | None = "unit",
    age: str = "age",
    condition: str | None = _CONDITION,
    failed: str = "failed",
    start: str | None = _START,
    cutoffs: Sequence[float] | None = None,
    order: Sequence[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    count: str | None | EllipsisType = ...,
    failed_if: Sequence[Any] | None = None,
    installed: str | None | EllipsisType = ...,
    until: Any = None,
    time_unit: str | None = None,
    dayfirst: bool | None = None,
    from_new: bool | None = None,
    renewals: bool | None = None,
) -> Histories:
    """Read a log of inspections, or of intervals, from a file of up to 500 MB or a DataFrame.

    The page "The log format" says how rows are understood.

    Parameters
    ----------
    source
        The path of a text, xlsx or Parquet file, which may be zipped, or a pandas or polars
        DataFrame. Parquet needs pyarrow.
    unit
        Column for the unit's name. With None, each row is a unit of its own.
    age, failed
        Columns for the unit's age, and for whether it failed at that age. With `installed`, the
        age is a date or a meter reading.
    condition
        Column for the state or reading. With no such column, or None, there is one state.
    start
        Column for the age at which each interval began. With no such column, or None, each
        row is an inspection of a unit that was watched from new.
    cutoffs
        Readings at which each worse state begins. They fall if the reading falls with wear.
        For a single falling cutoff, put `math.inf` before it.
    order
        The words used for the condition, from best to worst.
    decimal
        ``"."`` or ``","``. Needed only if the numbers leave it open, as 1,234 does.
    encoding
        The text's encoding. Needed only if a Windows code page is guessed wrongly.
    sheet
        The workbook's sheet. Needed only if several hold a log.
    count
        Column for the number of identical units that each unit stands for.
    failed_if
        The words or codes that mean a failure, in any case. The notes list the other values.
    installed
        Column for the date or meter reading from which `age` and `start` are counted. A new
        value under one name is a new life.
    until
        When the records end, as a date, duration or number like the log's. It fills blank ages.
    time_unit
        What dates and durations become: ``"hour"``, ``"day"``, ``"week"``, ``"month"`` (30.4375
        days) or ``"year"`` (365.25). It must match the costs. Plain numbers are left as they are.
    dayfirst
        Whether 01/02/2024 is in February. Needed only if no date in the log settles it.
    from_new
        False if each unit was watched only from its first row. True states the default, that it
        was watched from new, and silences the warning about late first rows. `start` overrides it.
    renewals
        True if `unit` names a position, and each row ends one life there and starts the next.
        Numbers count from 0. With dates and no `installed`, the time before a position's first
        row is left out. False states the default, and silences the warning about separate lives.

    Examples
    --------
    >>> import pandas as pd
    >>> rows = {"unit": [1, 1, 2], "age": [3, 5, 4], "condition": [1, 1, 0], "failed": [0, 1, 0]}
    >>> histories = read_histories(pd.DataFrame(rows))
    >>> histories.failures, histories.time_at_risk
    ((0, 1), (7.0, 2.0))
    """
    # These import pandas, which nothing else in the package needs.
    from . import _cells, _failures, _files, _lives, _spells, _table, _times, _totals

    limits = None if cutoffs is None else checked_cutoffs(cutoffs)
    words = None if order is None else checks.per_state("order", order)
    failed_if = None if failed_if is None else checked_failed_if(failed_if)
    roles: dict[str, Any] = {
        "unit": unit,
        "age": age,
        "condition": condition,
        "failed": failed,
        "start": start,
    }
    roles |= {"count": count, "installed": installed}
    names = checked_names(roles, needs_condition=limits is not None or words is not None)
    if limits is not None and words is not None:
        raise ValueError("Give cutoffs for readings or order for words, but not both.")
    clock = checked_clock(until, time_unit, dayfirst=dayfirst, from_new=from_new, renewals=renewals)
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")

    optional = {role for role, name in names.items() if isinstance(name, IfPresent)}
    numeric = {*_times.TIME_ROLES, "count"} | ({"condition"} if words is None else set())
    wanted = _table.Wanted(
        names, optional, [str(word) for word in [*(words or ()), *(failed_if or ())]]
    )
    table = _files.load(source, wanted, encoding, sheet, set() if decimal == "," else numeric)
    table = _totals.without_totals(table, decimal)
    cells = table.cells(names)

    times = _times.read_times(
        {role: cells[role] for role in cells if role in numeric}, clock, decimal
    )
    columns = dict(times.columns)
    if "unit" in cells:
        columns["unit"], unit_names = _cells.units(cells["unit"])
    else:
        columns["unit"] = unit_names = np.arange(len(table.frame))
    failures = _failures.failures(cells["failed"], failed_if)
    columns["failed"], doubts = failures.flags, failures.doubts
    if "count" in cells:
        columns["count"] = _cells.counts(cells["count"], columns["count"])
    if words is not None:
        columns["state"] = _cells.word_states(cells["condition"], words)
    elif "condition" in cells:
        readings = columns.pop("condition")
        columns["state"] = _cells.reading_states(cells["condition"], readings, limits)
    else:
        columns["state"] = np.zeros(len(table.frame), int)

    meanings = _meanings(limits, words, int(columns["state"].max()))
    lives = _lives.lives_of(cells, columns, unit_names, times, clock)
    doubts = [*doubts, *lives.doubts, *_totals.stray_total(table, columns)]
    rows = _spells.Rows(lives, table.frame.index)
    spells, states = rows.spells(), len(meanings)
    weights = spells.unit_counts()[spells.unit]
    failed_in = np.bincount(spells.state, weights * spells.failed, states)
    time_in = np.bincount(spells.state, weights * (spells.stop - spells.start), states)
    for doubt in doubts:
        warnings.warn(doubt, DataWarning, stacklevel=2)
    return Histories(
        units=int(spells.unit_counts().sum()),
        oldest=float(spells.stop.max()),
        states=meanings,
        failures=tuple(map(int, failed_in)),
        time_at_risk=tuple(time_in.tolist()),
        moves=tuple(map(int, spells.moves(states, weights))),
        adjustments=rows.adjustments,
        notes=(lives.shape, *table.notes(), *times.notes, *lives.notes, *failures.notes, *doubts),
        _spells=spells,
        _doubts=tuple(doubts),
    )


def _meanings(limits: Array | None, words: Sequence[Any] | None, top: int) -> tuple[str, ...]:
    if words is not None:
        return tuple(map(str, words))
    if limits is None:
        return tuple(f"condition {state}" for state in range(top + 1)) if top > 0 else ("any",)
    better, worse = ("above", "or less") if limits[-1] < limits[0] else ("below", "or more")
    finite = limits[np.isfinite(limits)]
    between = (f"{near:g} to {better} {far:g}" for near, far in pairwise(finite))
    return (f"{better} {finite[0]:g}", *between, f"{finite[-1]:g} {worse}")
