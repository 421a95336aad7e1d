"""The columns that are wanted, and the table that holds them, whatever the source."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import Array
from .._cells import blank, fold

MAX_BYTES, MAX_COLUMNS = 500_000_000, 16_384
HEADER_ROWS = 100
HEADER_CHARACTERS = 100_000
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


@dataclass(frozen=True)
class Wanted:
    """The column name for each role, the roles that may be absent, and words to expect."""

    names: dict[str, str]
    optional: set[str]
    words: Sequence[str]

    def score(self, header: Sequence[Any]) -> tuple[int, int]:
        """Rank a row as the header: by the names that it holds, then by its filled cells."""
        cells = {fold(cell) for cell in header if cell is not None} - {""}
        names = cells & set(map(fold, self.names.values()))
        # A record may say "Failed" too. Its numbers and dates give it away.
        if names and not self.all_in(header) and any(c[0].isdigit() for c in cells - names):
            names = set()
        return len(names), len(cells)

    def all_in(self, header: Sequence[Any]) -> bool:
        """Return whether a row holds every name that a log must have."""
        required = {fold(name) for role, name in self.names.items() if role not in self.optional}
        return required <= set(map(fold, header))

    def positions(self, header: Sequence[Any]) -> dict[str, int]:
        found, folded = {}, [fold(cell) for cell in header]
        for role, name in self.names.items():
            if folded.count(fold(name)) > 1:
                raise ValueError(f"More than one column is headed {name!r}. Rename all but one.")
            if fold(name) in folded:
                found[role] = folded.index(fold(name))
        if missing := [r for r in self.names if r not in found and r not in self.optional]:
            absent = " or ".join(repr(self.names[role]) for role in missing)
            listed = ", ".join(f"{cell!r:.40}" for cell in header[:40] if cell not in (None, ""))
            roles = (role.split()[0] for role in missing)
            advice = " ".join(_IF_MISSING.get(r, f"Name the right one with {r}=.") for r in roles)
            garbled = "" if listed.isascii() else " If these look garbled, pass encoding=."
            raise ValueError(
                f"There is no column {absent}. The columns found are {listed}.{garbled} {advice}"
            )
        return found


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
        if unused := [column.name for column in self.unused()]:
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


def check_count(count: int, most: int, what: str) -> None:
    if count > most:
        raise ValueError(f"The file is past the limit of {most:,} {what}. {_SHRINK}")


def select(
    frame: pd.DataFrame, header: Sequence[Any], wanted: Wanted, guessed: str | None = None
) -> Table:
    positions = wanted.positions(header)
    empty = np.flatnonzero(blank(frame[positions["failed"]]))
    for position in frame:
        empty = empty[blank(frame[position].iloc[empty])]
    if empty.size:
        frame = frame.iloc[np.delete(np.arange(len(frame)), empty)]
    if frame.empty:
        raise ValueError("The log has a header but no rows. Check that it was saved in full.")
    notes = (f"The text was taken to be {guessed}.",) if guessed else ()
    return Table(frame, header, positions, notes)
