"""Read columns of dates as seconds, with one order of day and month for the whole log."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import escape
from .._cells import refuse, texts_of
from ._date_formats import EITHER_WAY, format_of, without_words
from ._zones import DAY, Stamps, Zone, stamps_of, written_offsets

_MONTHS = 12  # a greater number can only be the day

# Where computers begin to count: the first moment that may be shown for it, and the days after.
_EPOCHS = {
    "1970-01-01": ("1969-12-31T12", 1.5),
    "1904-01-01 or 1904-01-02": ("1904-01-01", 2),
}
_NEIGHBOURING_DAYS = 3 * 365  # among dates as near as this, such a date may well be real

_INSTANT = 1e-3  # the seconds by which a day's last moment comes before midnight
_FEWEST_SWAPPED = 5  # stored dates, for it to be a sign that none has a day above 12
_YEAR_FIRST_MARGIN = 5  # by which the last numbers must range more widely than the first


class Calendar:
    """The dates of one log. `dayfirst` is the order that they settle, or that the user gave."""

    def __init__(self, columns: dict[str, pd.Series], dayfirst: bool | None) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []

        # pandas holds some columns as dates already, and the others must be read as text.
        written = {role: _Written(each) for role, each in columns.items() if not _is_stored(each)}
        if dayfirst is None:
            dayfirst = _settled_order(list(written.values()))
        self.dayfirst = dayfirst
        if dayfirst is not None and any(len(each.fields) for each in written.values()):
            self.notes.append(f"Dates were read {_order_in_words(dayfirst)}.")

        stamps = {}
        for role, column in columns.items():
            stamps[role] = written[role].stamps(dayfirst) if role in written else stamps_of(column)
        for role, column in columns.items():
            self._check_for_stand_ins(column, stamps[role].wall)

        self._zone = Zone(columns, stamps)
        self.warnings += self._zone.warnings
        #: Each column as seconds since 1970, and NaN where it is blank.
        self.seconds = {role: self._zone.seconds(each) for role, each in stamps.items()}

    def end_of_records(self, cell: pd.Series) -> tuple[float, float]:
        """Return the moment of `until`, and the last that it takes in. A bare date is a day."""
        written = _Written(cell)
        own_order = _settled_order([written])  # it was typed apart from the log, and may differ
        wall, offset = written.stamps(self.dayfirst if own_order is None else own_order)
        if offset is not None and not self._zone.known:
            self.warnings.append(_ZONE_IN_UNTIL_ALONE)
            offset = None
        moment = float(self._zone.seconds(Stamps(wall, offset))[0])

        given = cell.iloc[0]
        has_time_of_day = wall[0] % DAY != 0 or (isinstance(given, str) and ":" in given)
        if has_time_of_day:
            return moment, moment

        # Where the clocks change, the next midnight is 23 or 25 hours on.
        if offset is None:
            midnight = float(self._zone.seconds(Stamps(wall + DAY, None))[0])
        else:
            midnight = (pd.Timestamp(given) + pd.DateOffset(days=1)).timestamp()
        return moment, midnight - _INSTANT

    def _check_for_stand_ins(self, column: pd.Series, seconds: Array) -> None:
        refuse(column, _is_placeholder(seconds), _PLACEHOLDER)

        for name, (first, days) in _EPOCHS.items():
            days_since = (seconds - _seconds_at(first)) / DAY
            suspect = (days_since >= 0) & (days_since < days)
            if not suspect.any():
                continue
            row = f"Row {column.index[suspect.argmax()]} of {column.name}"
            if np.any(np.abs(days_since[~suspect]) < _NEIGHBOURING_DAYS):
                self.notes.append(_LIKELY_PLACEHOLDER.format(row, name))
            else:
                self.warnings.append(_LIKELY_PLACEHOLDER.format(escape(row), name))


class _Written:
    """A column's distinct dates as text, with the numbers of those that could go either way."""

    def __init__(self, column: pd.Series) -> None:
        self.column = column
        self._codes, texts = texts_of(column)
        self._texts = np.array(without_words(texts), dtype=object)
        self._filled = np.flatnonzero([bool(text) for text in texts])

        days = set(EITHER_WAY.findall("\n".join(self._texts)))
        #: A row of three numbers for each distinct date that could go either way.
        self.fields = np.array(list(days), dtype=int).reshape(-1, 3)

    def row_with_day_at(self, place: int) -> str:
        """Name the first row whose number at `place` is too large for a month."""
        code = next(code for code, pair in self._either_way().items() if pair[place] > _MONTHS)
        position = int(np.argmax(self._codes == code))
        value = f"{self.column.name} {self.column.iloc[position]!r:.40}"
        return f"row {self.column.index[position]} has {value}"

    def stamps(self, dayfirst: bool | None) -> Stamps:
        if dayfirst is None:
            self._refuse_if_order_matters()
        self._refuse_half_converted()

        # The entry after the last text stays NaN, for the empty cells, whose code is −1.
        seconds = np.full(len(self._texts) + 1, np.nan)
        offsets = seconds.copy()

        # A log has few spellings. Each round takes all the dates that are spelt like the first.
        left = self._filled
        while left.size:
            first = left[0]
            spelling = format_of(self._texts[first], bool(dayfirst))
            if spelling:
                utc = "%z" in spelling
                found = pd.to_datetime(self._texts[left], format=spelling, errors="coerce", utc=utc)
                seconds[left] = stamps_of(found).wall
                if utc:
                    read = left[~np.isnan(seconds[left])]
                    offsets[read] = written_offsets(self._texts[read])
            if np.isnan(seconds[first]):
                self._refuse_as_no_date(first, dayfirst)
            left = left[np.isnan(seconds[left])]

        if np.isnan(offsets).all():
            return Stamps(seconds[self._codes], None)
        wall = seconds + np.nan_to_num(offsets)  # those with an offset were read in UTC
        return Stamps(wall[self._codes], offsets[self._codes])

    def _either_way(self) -> dict[int, tuple[int, int]]:
        """Return the first two numbers of each date that could go either way, by its code."""
        pairs = {}
        for code, text in enumerate(self._texts):
            date = EITHER_WAY.match(text)
            if date:
                pairs[code] = int(date[1]), int(date[2])
        return pairs

    def _refuse_if_order_matters(self) -> None:
        if (self.fields[:, 0] != self.fields[:, 1]).any():
            pairs = self._either_way()
            unclear = [code for code, (first, second) in pairs.items() if first != second]
            self._refuse(unclear, _NO_ORDER)

    def _refuse_half_converted(self) -> None:
        """A spreadsheet set to the other order swaps the dates that it can, and leaves the rest."""
        cannot_be_swapped = self.fields[:, :2].max(axis=1) > _MONTHS
        if len(self.fields) and cannot_be_swapped.all():
            cells = self.column.drop_duplicates()
            stored = [cell for cell in cells if getattr(cell, "day", 0) > 0]
            if len(stored) >= _FEWEST_SWAPPED and all(cell.day <= _MONTHS for cell in stored):
                refuse(cells, np.asarray(cells == stored[0]), _HALF_CONVERTED)

    def _refuse_as_no_date(self, code: int, dayfirst: bool | None) -> None:
        order = ""
        if dayfirst is not None and EITHER_WAY.match(self._texts[code]):
            order = f" when read {_order_in_words(dayfirst)}"
        self._refuse([code], f", not a date{order}. {_WRITE_IT}")

    def _refuse(self, codes: list[int], complaint: str) -> None:
        refuse(self.column, np.isin(self._codes, codes), complaint)


def day_order(columns: Iterable[pd.Series]) -> bool | None:
    """Return whether the day comes first, if these columns settle that one way."""
    try:
        return _settled_order([_Written(column) for column in columns if not _is_stored(column)])
    except ValueError:
        return None


def _is_stored(column: pd.Series) -> bool:
    """Return whether pandas holds the column as dates."""
    return bool(column.dtype.kind == "M")


def _order_in_words(dayfirst: bool) -> str:
    return "day first" if dayfirst else "month first"


def _settled_order(columns: list[_Written]) -> bool | None:
    """Return whether the day comes first, or None if no date shows it."""
    fields = np.concatenate([np.empty((0, 3), int), *(column.fields for column in columns)])
    first, second, last = fields.T
    day_first = (first > _MONTHS) & (second <= _MONTHS)
    month_first = (second > _MONTHS) & (first <= _MONTHS)
    if day_first.any() and month_first.any():
        raise ValueError(
            f"The dates are in both orders, so no dayfirst= can read them: {_example(columns, 0)}, "
            f"and {_example(columns, 1)}. Write them all one way."
        )

    # In 21-03-15, the days would hardly vary and the years would sweep a whole month.
    last_could_be_a_day = (last >= 1) & (last <= 31)
    reversible = first.size > 0 and (day_first & last_could_be_a_day).all()
    if reversible and np.ptp(first) + _YEAR_FIRST_MARGIN < np.ptp(last):
        raise ValueError(
            f"The dates could have the year first: {_example(columns, 0)}. Write the years with "
            "four digits, or pass dayfirst=True if the day does come first."
        )

    if day_first.any():
        return True
    if month_first.any():
        return False
    return None


def _example(columns: list[_Written], place: int) -> str:
    column = next(each for each in columns if (each.fields[:, place] > _MONTHS).any())
    return column.row_with_day_at(place)


def _seconds_at(date: str) -> float:
    return float(np.datetime64(date, "s").astype(float))


def _is_placeholder(seconds: Array) -> Array:
    """Find the dates that databases and spreadsheets store when they mean none."""
    too_far = (seconds < _seconds_at("1801")) | (seconds > _seconds_at("2200"))
    # A spreadsheet shows a 0, or another small number, as one of its first days.
    first_days = (seconds >= _seconds_at("1899-12-29")) & (seconds < _seconds_at("1900-02-01"))
    never = [_seconds_at(day) for day in ("2099-01-01", "2099-12-31", "2100-01-01", "2100-12-31")]
    return np.asarray(too_far | first_days | np.isin(seconds, never))


_WRITE_IT = "Write it like 2024-01-31. For a unit that is still running, leave the cell blank."
_NO_ORDER = (
    ", and no date in the log shows whether the day or the month comes first. Pass dayfirst=True "
    "or dayfirst=False."
)
_PLACEHOLDER = (
    ", which stands in for no date. Give the real one, or leave the cell blank if the unit is "
    "still running. If it is a duration, format the cells as [h]:mm."
)
_HALF_CONVERTED = (
    ", but the only cells stored as dates are those whose day is 12 or less, and the rest are "
    "text. The spreadsheet has probably swapped their days and months. Read the original export."
)
_LIKELY_PLACEHOLDER = (
    "{} has the date {}, which often stands in for no date, but it was taken as real. Give the "
    "real one, or remove the row. If it is right, move it on by two days to end this message."
)
_ZONE_IN_UNTIL_ALONE = (
    "`until` has a time zone and the log's dates have none, so they were taken to be in that zone. "
    "Give `until` by the log's own clock, with no zone."
)
