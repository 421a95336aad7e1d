"""Carry what a lecturer has typed from the last sheet into a new one, and add up the marks."""

import re
from collections.abc import Callable

from . import columns
from .sheet import Row, guarded, unguarded

_CHANGED = "changed"
_HAS_CHANGED = (
    "The work has changed since you marked it. Check your marks, and then delete the word "
    f"“{_CHANGED}” from the status."
)
_GONE = "file gone"


def text(row: Row, column: str) -> str:
    return str(row.get(column, "")).strip()


def _as_stored(row: Row, column: str) -> str:
    cell = row.get(column, "")
    return (
        cell if isinstance(cell, str) else str(cell)
    )  # `str` would unwrap a Verbatim


def as_written(row: Row, column: str) -> str:
    """Return a cell's text as the student wrote it."""
    return unguarded(_as_stored(row, column))


def _was_added(row: Row) -> bool:
    """Return whether the lecturer added this row, since each of ours has a status."""
    return not text(row, "status") and not text(row, columns.RECORD)


def is_a_student(row: Row) -> bool:
    """An added row with no name holds something else, such as the class's averages."""
    return bool(text(row, "name")) or not _was_added(row)


def _number(cell: str) -> float | None:
    """Read a mark such as 7, 7.5 or 7,5."""
    if not re.fullmatch(r"\d*[.,]?\d+", cell):
        return None
    return float(cell.replace(",", "."))


def mark(row: Row, column: str) -> float | None:
    """Return the mark in a cell, unless it is missing or cannot be one."""
    number = _number(text(row, column))
    return number if number is not None and number <= columns.MOST[column] else None


def record(checksum: str, marks: list[int]) -> str:
    return " ".join([f"work:{checksum}", *map(str, marks)])


def _checksum(row: Row) -> str:
    return text(row, columns.RECORD).partition(" ")[0]


def _is_the_mark(cell: str, computed: str | None) -> bool:
    """A spreadsheet may have saved 10 as 10.00."""
    return computed is not None and _number(cell) == _number(computed)


def overruled(row: Row) -> Row:
    """Return the marks for numbers that the lecturer has typed in place of ours."""
    headings = list(columns.FOR_NUMBERS.values())
    computed = text(row, columns.RECORD).split()[1:]
    # Without a record, our marks cannot be told from the lecturer's, so they are worked afresh.
    if text(row, "handed out as") and not computed and not _was_added(row):
        return {}
    ours = dict(zip(headings, computed, strict=False))
    return {
        column: row[column]
        for column in headings
        if text(row, column)
        and not _is_the_mark(text(row, column), ours.get(column))
    }


def _typed(row: Row) -> Row:
    theirs = [*columns.BY_HAND, columns.YOUR_COMMENT]
    theirs += [column for column in row if column not in columns.ALL]
    filled = {column: row[column] for column in theirs if text(row, column)}
    return filled | overruled(row)


def _file(row: Row) -> str:
    return as_written(row, "file").strip()


def _same_file(new: Row, old: Row) -> bool:
    """A file that was damaged had no fleet. One with another fleet is somebody else's."""
    fleets = {text(row, "handed out as") for row in (new, old)} - {""}
    return _file(new) == _file(old) and len(fleets) < 2


def _same_work(new: Row, old: Row) -> bool:
    return bool(_checksum(new)) and _checksum(new) == _checksum(old)


def _same_fleet(new: Row, old: Row) -> bool:
    fleet = text(new, "handed out as")
    return bool(fleet) and fleet == text(old, "handed out as")


def _pairs(fresh: list[Row], earlier: list[Row]) -> dict[int, int]:
    """Return the place of each new row's earlier one. A file may have been moved or renamed."""
    pairs: dict[int, int] = {}
    tests: list[Callable[[Row, Row], bool]] = [_same_file, _same_work, _same_fleet]
    unpaired = dict(enumerate(earlier))
    for is_the_same in tests:
        for new, row in enumerate(fresh):
            if new in pairs:
                continue
            matches = [old for old in unpaired if is_the_same(row, unpaired[old])]
            if matches:
                pairs[new] = matches[0]
                del unpaired[matches[0]]
    return pairs


def _carried_over(new: Row, old: Row) -> Row:
    row = new | _typed(old)
    is_other_work = bool(_checksum(old)) and not _same_work(new, old)
    # The lecturer may have supplied a name, or corrected one.
    if text(old, "name") and not (is_other_work and text(new, "name")):
        row["name"] = as_written(old, "name")
    if _typed(old) and (is_other_work or _CHANGED in text(old, "status")):
        row["status"] = f"{new['status']}, {_CHANGED}"
        row["remarks"] = f"{_HAS_CHANGED} {new['remarks']}"
    return row


def _left_behind(old: Row) -> Row:
    if _was_added(old):
        return dict(old)
    remarks = (
        "Its file is not in this folder. We kept the row for what you typed in it."
    )
    return old | {"status": _GONE, "remarks": remarks}


def merged(fresh: list[Row], earlier: list[Row]) -> list[Row]:
    pairs = _pairs(fresh, earlier)
    rows = [
        _carried_over(row, earlier[pairs[place]]) if place in pairs else dict(row)
        for place, row in enumerate(fresh)
    ]
    for place, old in enumerate(earlier):
        is_worth_keeping = _typed(old) or _was_added(old)
        if place not in pairs.values() and is_worth_keeping:
            rows.append(_left_behind(old))
    return rows


def _sum(row: Row, headings: list[str]) -> int | float | str:
    """A total that lacks a mark could be taken for the grade, so it is left empty."""
    total = 0.0
    for column in headings:
        given = mark(row, column)
        if given is None:
            return ""
        total += given
    total = round(total, 2)
    return int(total) if total.is_integer() else total


def with_totals(row: Row) -> Row:
    if not is_a_student(row):
        return row
    for_numbers = _sum(row, list(columns.FOR_NUMBERS.values()))
    whole = _sum(row, list(columns.MOST))
    return row | {columns.NUMBERS_TOTAL: for_numbers, columns.TOTAL: whole}


def faults(rows: list[Row]) -> list[str]:
    """Name each cell that should hold a mark, and holds something else."""
    found = []
    for number, row in enumerate(rows, 2):  # the headings are in row 1
        if not is_a_student(row):
            continue
        who = guarded(_as_stored(row, "name")) or _file(row)
        for column, most in columns.MOST.items():
            if text(row, column) and mark(row, column) is None:
                found.append(
                    f"Row {number} ({who}) has “{text(row, column)}” "
                    f"under “{column}”, which takes a number from 0 to {most}."
                )
    return found
