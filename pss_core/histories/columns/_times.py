"""Read the columns that hold times, which may be numbers, durations or dates."""

import datetime
import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._support.checks import Array
from .._arguments import SECONDS, TIME_ROLES, Clock
from .._cells import blank, by_row, refuse, texts_of
from ._date_formats import SPREADSHEET_DAYS, calendar_of, format_of, without_words
from ._dates import Calendar, day_order
from ._numbers import decimal_mark, numbers
from ._zones import DAY

_DURATION = re.compile(
    r"(\d+ ?days?,? ?)?(\d+:[0-5]\d(:[0-5]\d(\.\d+)?)?)?"  # 52 days, 1250:30 or 2 days 12:30:15
    r"|\d+ ?(d|h|hours?)"  # 1250 h
)
_CELLS_SAMPLED = 200  # to tell what kind of time a column holds
_SPREADSHEET_1970 = 25_569  # a spreadsheet's number for 1 January 1970
_EXAMPLES = {"dates": "'2024-01-31'", "durations": "'1250:30'", "numbers": "1250"}
# What to do if a role's column holds another kind of time than the column {first}.
_IF_KINDS_DIFFER = {
    "installed": "Give both as dates or as meter readings. If {first} is the age already, leave "
    "installed= out.",
    "start": "Give both in the same way. If it is the date of installation, name it with "
    "installed=. If rows are not intervals, pass start=None.",
    "last_ok": "Give both in the same way.",
}
_NO_ORIGIN = (
    ", a date, so the ages need a date of installation to count from. Name its column with "
    "installed=. If each row ends one life and starts the next, pass renewals=True, with such a "
    "column or without."
)


@dataclass(frozen=True)
class Times:
    """Columns by role, and `until`, on one scale. Divide by `step` for the user's time unit."""

    columns: dict[str, Array]
    #: "numbers", "durations" or "dates".
    kind: str
    #: The end of the records, and the latest time that a row may have.
    until: tuple[float, float] | None = None
    step: float = 1
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    dayfirst: bool | None = None


def read_times(
    cells: dict[str, pd.Series], clock: Clock, decimal: str | None, whole: dict[str, pd.Series]
) -> Times:
    """Read the times, and the other numbers in `cells`, which share their decimal mark.

    If they are only some of the file's rows, its `whole` columns settle how they are written.
    """
    timed = {role: cells[role] for role in TIME_ROLES if role in cells}
    has_origin = "installed" in cells or bool(clock.renewals)
    kind = _common_kind(timed, has_origin)
    plain = [whole[role] for role in whole if kind == "numbers" or role not in timed]
    decimal = decimal or decimal_mark(plain)

    if kind == "numbers":
        columns = numbers(cells, decimal)
        until = _until(clock, columns["age"], kind, None, decimal)
        return Times(columns, kind, until)

    if kind == "dates" and not has_origin:
        refuse(cells["age"], ~blank(cells["age"]), _NO_ORIGIN)
    if clock.time_unit is None:
        raise ValueError(
            f"{cells['age'].name} holds {kind}. Say what to count them in, which must be the time "
            "unit of your costs: time_unit='hour', 'day', 'week', 'month' or 'year'."
        )
    columns = numbers({role: cells[role] for role in cells if role not in timed}, decimal)
    step = SECONDS[clock.time_unit]
    notes = [f"Ages are in {clock.time_unit}s."]

    if kind == "durations":
        columns |= {role: durations(column) for role, column in timed.items()}
        until = _until(clock, columns["age"], kind, None, decimal)
        return Times(columns, kind, until, step, notes)

    order = day_order([whole[role] for role in whole if role in timed])
    calendar = Calendar(timed, order if clock.dayfirst is None else clock.dayfirst)
    columns |= calendar.seconds
    until = _until(clock, columns["age"], kind, calendar, decimal)
    notes += calendar.notes
    return Times(columns, kind, until, step, notes, calendar.warnings, calendar.dayfirst)


def kind_of(column: pd.Series, compact_dates: bool = False) -> str | None:
    """Return what most of the first cells are, or None if all are blank."""
    if column.dtype.kind == "M":
        return "dates"
    if column.dtype.kind == "m":
        return "durations"

    texts = _first_texts(column) or _first_texts(column[~blank(column)])
    if not texts:
        return None

    def kind(text: str, date: str) -> str:
        if _DURATION.fullmatch(text.lower()):
            return "durations"
        is_date = format_of(date, dayfirst=True) and (compact_dates or not text.isdigit())
        return "dates" if is_date else "numbers"

    kinds = Counter(map(kind, texts, without_words(texts)))
    commonest, _ = kinds.most_common(1)[0]
    return commonest


def _first_texts(column: pd.Series) -> list[str]:
    _, texts = texts_of(column.iloc[:_CELLS_SAMPLED])
    return [text for text in texts if text]


def durations(column: pd.Series) -> Array:
    """Return a column of durations as seconds, and NaN where it is blank."""
    second = np.timedelta64(1, "s")
    if column.dtype.kind == "m":
        return np.asarray(pd.TimedeltaIndex(column).to_numpy() / second)

    codes, texts = texts_of(column)
    spelt = [*map(_spelt_for_pandas, texts), ""]  # an empty cell has the code −1
    seconds = (pd.to_timedelta(spelt, errors="coerce").to_numpy() / second)[codes]

    filled = by_row([bool(text) for text in texts], codes, if_empty=False)
    advice = ", not a duration. Write hours and minutes, as in 1250:30."
    refuse(column, filled & np.isnan(seconds), advice)
    return np.asarray(seconds)


def _spelt_for_pandas(text: str) -> str:
    """pandas wants the seconds written, and would take a bare number for nanoseconds."""
    text = text.lower()
    if not _DURATION.fullmatch(text):
        return ""
    return f"{text}:00" if text.count(":") == 1 else text


def amounts(cells: pd.Series, decimal: str | None) -> Array:
    """Return cells that could be added up, whether they are numbers or durations."""
    if kind_of(cells) == "durations":
        return durations(cells)
    return numbers({"age": cells}, decimal)["age"]


def _common_kind(timed: dict[str, pd.Series], has_origin: bool) -> str:
    """Return the kind of time that all the columns hold, apart from any that are blank."""
    # 20240131 is a date only where a date could be used.
    kinds = {role: kind_of(column, compact_dates=has_origin) for role, column in timed.items()}
    found = [(role, kind) for role, kind in kinds.items() if kind]
    if not found:
        return "numbers"

    first_role, first_kind = found[0]
    first = timed[first_role].name
    for role, kind in found[1:]:
        if kind != first_kind:
            advice = _IF_KINDS_DIFFER[role].format(first=first)
            raise ValueError(
                f"{first} holds {first_kind}, but {timed[role].name} holds {kind}. {advice}"
            )
    return first_kind


def _until(
    clock: Clock, times: Array, kind: str, calendar: Calendar | None, decimal: str | None
) -> tuple[float, float] | None:
    """Read `until` as a cell like the log's. Return its time, and the last that it takes in."""
    until = clock.until
    if until is None:
        return None
    if isinstance(until, np.timedelta64 | datetime.timedelta):
        until = pd.Timedelta(until)
    cell = pd.Series([until], index=[None], dtype=object, name="until")

    given = kind_of(cell, compact_dates=kind == "dates")
    if given == "dates" and kind == "numbers" and calendar_of(times) == SPREADSHEET_DAYS:
        moment, _ = Calendar({}, clock.dayfirst).end_of_records(cell)
        day = moment // DAY + _SPREADSHEET_1970
        raise ValueError(
            f"until is {until!r:.60}, but the log holds numbers that look like {SPREADSHEET_DAYS}. "
            f"Format them as dates and save the log again, or pass until={day:.0f}, which is that "
            "day's number, and count in days."
        )
    if given != kind:
        raise ValueError(
            f"until is {until!r:.60}, but the log holds {kind}. Give one, like {_EXAMPLES[kind]}."
        )

    if calendar:
        return calendar.end_of_records(cell)
    end = float(amounts(cell, decimal)[0])
    return end, end
