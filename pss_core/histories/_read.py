"""`read_histories`, the one way into the reader."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import EllipsisType
from typing import TYPE_CHECKING, Any
from warnings import warn

from ._arguments import IfPresent, checked_clock, checked_request
from ._result import DataWarning, Histories, warnings_of

if TYPE_CHECKING:
    import pandas as pd

#: A small simulated log of pumps, in months, with a vibration reading in mm/s.
SAMPLE_LOG = Path(__file__).with_name("sample_log.csv")
#: The same records, with "in service" in the last row of each of the 40 pumps that still run.
SAMPLE_FLEET_LOG = SAMPLE_LOG.with_name("sample_fleet_log.csv")

_CONDITION = IfPresent("condition")
_START = IfPresent("start")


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
    last_ok: str | None | EllipsisType = ...,
    where: Mapping[str, Any] | None = None,
    retired_if: Sequence[Any] | None = None,
    running_if: Sequence[Any] | None = None,
) -> Histories:
    """Read a maintenance log from a file of up to 500 MB or a DataFrame.

    The page "The log format" shows the call for each shape of log. A `DataWarning` reports signs
    that the log was misread, and names the argument that settles each. By default there is no
    `count`, `installed` or `last_ok` column. Passing None for one, or for `start`, also silences
    its warning.

    Parameters
    ----------
    source
        The path of a text, xlsx or Parquet file, which may be zipped, or a pandas or polars
        DataFrame. Parquet needs pyarrow.
    unit
        Column for the unit's name. With None, each row is a unit of its own.
    age
        Column for the unit's age. With `installed` or `renewals`, it is a date or a meter reading.
    failed
        Column for whether the unit failed at that age.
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
        was watched from new, and silences the warnings about late first rows and wear at age 0.
        `start` overrides it.
    renewals
        True if `unit` names a position, and each row ends one life there and starts the next.
        Numbers count from 0. With dates and no `installed`, the time before a position's first
        row is left out. False states the default, and silences the warning about separate lives.
        With `start`, the rows before it only say when the life then running began.
    last_ok
        Column for the last age or date at which a failed unit was known to work. `fit` then puts
        the failure between that and `age`. Equal values mean an exact failure, and a survivor's
        value is used only if its `age` is open, as ``inf`` or ``*`` is.
    where
        Read only the rows with these values, as in ``{"component": "seal"}``, or with any of a
        list of values. ``{}`` says that the rows are pooled on purpose.
    retired_if
        With `renewals`, the values of `failed` that end a life and start no other.
    running_if
        The values of `failed` that mean that the unit is still in service.

    Examples
    --------
    >>> import pandas as pd
    >>> rows = [("A", 3, 1, "no"), ("A", 5, 1, "yes"), ("B", 4, 0, "no")]
    >>> log = pd.DataFrame(rows, columns=["unit", "age", "condition", "failed"])
    >>> histories = read_histories(log)
    >>> histories.failures, histories.time_at_risk
    ((0, 1), (7.0, 2.0))
    """
    # The steps import pandas, which is slow to load, so `import pss_core` leaves them until now.
    from ._steps import read

    roles = {
        "unit": unit,
        "age": age,
        "condition": condition,
        "failed": failed,
        "start": start,
        "count": count,
        "installed": installed,
        "last_ok": last_ok,
    }
    endings = {"failed_if": failed_if, "retired_if": retired_if, "running_if": running_if}
    clock = checked_clock(until, time_unit, dayfirst=dayfirst, from_new=from_new, renewals=renewals)
    request = checked_request(roles, clock, cutoffs, order, decimal, where, endings)

    histories = read(source, request, encoding, sheet)
    for warning in warnings_of(histories):
        warn(warning, DataWarning, stacklevel=2)
    return histories
