"""The columns that are wanted, and the table that holds them, whatever the source."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.checks import Array
from .._cells import blank, fold

MAX_BYTES = 500_000_000  # a file is held in memory whole, packed or not
MAX_COLUMNS = 16_384  # as many as an Excel sheet has
# How far into a file its header is sought.
HEADER_ROWS = 100
HEADER_CHARACTERS = 100_000
_MOST_HEADINGS_LISTED = 40
_SHRINK = "Keep only what is needed, or read it with pandas and pass the DataFrame."
_IF_MISSING = {
    "unit": "Name the one that tells the units apart with unit=, or pass unit=None if each row is "
    "a life of its own.",
    "age": "Name the one with the age, date or meter reading of each row with age=.",
    "condition": "Name the one with the readings with condition=, or, if no condition was "
    "recorded, pass condition=None with no cutoffs or order.",
    "failed": "Name the one that tells failures from the rest with failed=, or add such a column.",
    "start": "Name the one that says when each row's watching began with start=. If that is one "
    "date for the whole log, add a column that holds it.",
}


class _Score(NamedTuple):
    """How many of the wanted names a row holds, and how many distinct cells."""

    names: int
    cells: int


@dataclass(frozen=True)
class Wanted:
    """The column name for each role, the roles that may be absent, and words to expect."""

    names: dict[str, str]
    optional: set[str]
    words: Sequence[str]

    def score(self, header: Sequence[Any]) -> _Score:
        """Rank a row as the header: by the names that it holds, then by its filled cells."""
        cells = {fold(cell) for cell in header if cell is not None} - {""}
        names = cells & set(map(fold, self.names.values()))

        # A record may say "Failed" too. Its numbers and dates give it away.
        has_only_some = names and not self.all_in(header)
        if has_only_some and any(cell[0].isdigit() for cell in cells - names):
            names = set()
        return _Score(len(names), len(cells))

    def all_in(self, header: Sequence[Any]) -> bool:
        """Return whether a row holds every name that a log must have."""
        required = {fold(name) for role, name in self.names.items() if role not in self.optional}
        return required <= set(map(fold, header))

    def positions(self, header: Sequence[Any]) -> dict[str, int]:
        """Return the place of each role's column, or raise if one is missing or is there twice."""
        folded = [fold(cell) for cell in header]
        found = {}
        for role, name in self.names.items():
            if folded.count(fold(name)) > 1:
                raise ValueError(f"More than one column is headed {name!r}. Rename all but one.")
            if fold(name) in folded:
                found[role] = folded.index(fold(name))

        missing = [role for role in self.names if role not in found and role not in self.optional]
        if missing:
            raise self._no_such_columns(missing, header)
        return found

    def _no_such_columns(self, missing: list[str], header: Sequence[Any]) -> ValueError:
        absent = " or ".join(repr(self.names[role]) for role in missing)
        headings = [cell for cell in header[:_MOST_HEADINGS_LISTED] if cell not in (None, "")]
        listed = ", ".join(f"{heading!r:.40}" for heading in headings)

        found = f"The columns found are {listed}." if listed else "No headings were found."
        sentences = [f"There is no column {absent}.", found]
        if not listed.isascii():
            sentences.append("If these look garbled, pass encoding=.")
        for role in missing:
            argument = role.split()[0]  # a role such as "where site" comes from `where`
            sentences.append(_IF_MISSING.get(argument, f"Name the right one with {argument}=."))
        return ValueError(" ".join(sentences))


@dataclass(frozen=True)
class Table:
    """A log's columns by position, indexed by the row numbers that the user sees."""

    frame: pd.DataFrame
    header: Sequence[Any]
    positions: dict[str, int]
    notes: tuple[str, ...] = ()
    #: The rows that hold a formula with no result, and its role. The cell itself is blank.
    unworked: dict[int, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def without(self, rows: Array, note: str = "") -> "Table":
        """Leave out the rows where `rows` is true."""
        gone = set(self.frame.index[rows]) if self.unworked else set()
        unworked = {row: role for row, role in self.unworked.items() if row not in gone}
        notes = (*self.notes, note) if note else self.notes
        return replace(self, frame=self.frame[~rows], notes=notes, unworked=unworked)

    def cells(self, names: dict[str, str]) -> dict[str, pd.Series]:
        """Return the wanted columns by role, each named as the user named it."""
        if self.unworked:
            raise unworked_formula(self.unworked)
        return {role: _named(self.frame[k], names[role]) for role, k in self.positions.items()}

    def unused(self) -> list[pd.Series]:
        """Return the other columns that have a heading."""
        nothing = pd.Series(np.nan, self.frame.index)  # a workbook's empty columns are not kept
        return [
            _named(self.frame.get(position, nothing), str(heading))
            for position, heading in enumerate(self.header)
            if position not in self.positions.values() and heading not in (None, "")
        ]

    def description(self) -> list[str]:
        """Say how the source was understood."""
        notes = []
        if "condition" not in self.positions:
            notes.append("With no condition column, there is one state.")
        unused = [column.name for column in self.unused()]
        if unused:
            notes.append(f"Columns not used: {', '.join(unused)}.")
        return [*notes, *self.notes]


def unworked_formula(unworked: dict[int, str]) -> ValueError:
    row = min(unworked)
    return ValueError(
        f"Row {row}: the {unworked[row]} column's formulas have no stored results. Open the "
        "workbook in a spreadsheet, recalculate it and save it, or paste the values in."
    )


def _named(column: pd.Series, name: str) -> pd.Series:
    return pd.Series(column, name=name, copy=False)


def check_size(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"{what} is {size / 1e6:,.0f} MB, past the limit of {MAX_BYTES // 10**6} MB. {_SHRINK}"
        )


def check_count(count: float, most: int, what: str) -> None:
    if count > most:
        raise ValueError(f"The file is past the limit of {most:,} {what}. {_SHRINK}")


def select(
    frame: pd.DataFrame, header: Sequence[Any], wanted: Wanted, guessed: str | None = None
) -> Table:
    """Make a table of the rows that are not empty. `guessed` is the text's code page, if any."""
    positions = wanted.positions(header)
    frame = _enormous_as_text(frame)

    # Each column is looked at only in the rows that have been blank so far.
    empty = np.flatnonzero(blank(frame[positions["failed"]]))
    for position in frame:
        empty = empty[blank(frame[position].iloc[empty])]
    if empty.size:
        filled = np.delete(np.arange(len(frame)), empty)
        frame = frame.iloc[filled]
    if frame.empty:
        raise ValueError("The log has a header but no rows. Check that it was saved in full.")

    notes = (f"The text was taken to be {guessed}.",) if guessed else ()
    return Table(frame, header, positions, notes)


def _enormous_as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """Make text of whole numbers that no float can hold, so that they are refused by their rows."""
    for position, column in frame.items():
        if column.dtype != object or "integer" not in pd.api.types.infer_dtype(column):
            continue
        enormous = [type(cell) is int and abs(cell) > sys.float_info.max for cell in column]
        if any(enormous):
            cells = column.to_numpy(copy=True)
            # str alone refuses an int with thousands of digits.
            cells[enormous] = [str(Decimal(cell)) for cell in cells[enormous]]
            frame = frame.copy()
            frame[position] = cells
    return frame
