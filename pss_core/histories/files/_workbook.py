"""Find a workbook's log and its header, and see through its merges, formulas and filters."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from openpyxl.utils import column_index_from_string

from ..._support.markdown import code
from .._cells import first_few
from ._table import HEADER_ROWS, Table, Wanted, check_count, select, unworked_formula
from ._xlsx import MAX_CELLS, Book, Sheet

# A range such as B3:C7, with its first column, first row and last row as the groups.
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")
_MOST_SHEETS_LISTED = 10


class _Header(NamedTuple):
    row: int
    cells: Sequence[Any]


def read_workbook(data: bytes, wanted: Wanted, sheet: str | None) -> Table:
    book = Book(data)
    title, header = _find_log(book, wanted, sheet)
    page = Sheet(book, title)
    frame = _rows_below(page, header)
    _fill_merged_cells(frame, page.merges, header.row)

    unworked = _unworked(page, frame, header.row, wanted.positions(header.cells), book.stale)
    if unworked and frame.isna().all(axis=None):
        raise unworked_formula(unworked)
    table = select(frame, header.cells, wanted)

    notes = []
    warnings = []
    if title in book.hidden and sheet is None:
        warnings.append(
            f"The log was read from the hidden sheet {code(title)}, since no visible one has its "
            "columns. Choose a sheet with `sheet=`."
        )
    elif book.hidden:
        hidden = first_few(list(map(repr, book.hidden)), _MOST_SHEETS_LISTED)
        notes.append(f"The sheet {title!r} was read. The workbook's hidden sheets are {hidden}.")

    hidden_rows = table.frame.index.isin(page.hidden_rows).sum()
    if hidden_rows:
        notes.append(
            "Rows that are hidden or filtered out were read with the rest "
            f"({hidden_rows:,} in all). To read only some rows, pass where=."
        )
    return replace(table, unworked=unworked, notes=tuple(notes), warnings=tuple(warnings))


def _find_log(book: Book, wanted: Wanted, sheet: str | None) -> tuple[str, _Header]:
    """Return the title of the log's sheet, and its header."""
    if sheet is not None and sheet not in book.sheets:
        raise ValueError(f"sheet {sheet!r} is not in the workbook, which has {list(book.sheets)}.")

    titles = list(book.sheets) if sheet is None else [sheet]
    headers = {}
    for title in titles:
        header = _likeliest_header(Sheet(book, title), wanted)
        if header is not None:
            headers[title] = header
    if not headers:
        raise ValueError("The workbook is empty. It needs a header row, and a row for each record.")

    logs = [title for title, header in headers.items() if wanted.all_in(header.cells)]
    visible_logs = [title for title in logs if title not in book.hidden]
    logs = visible_logs or logs
    if len(logs) > 1:
        raise ValueError(f"The sheets {logs} each hold a log. Choose one with sheet=.")

    # If no sheet holds a log, the error names the columns that the nearest one lacks.
    best = max(logs or headers, key=lambda title: wanted.score(headers[title].cells))
    wanted.positions(headers[best].cells)
    return best, headers[best]


def _likeliest_header(page: Sheet, wanted: Wanted) -> _Header | None:
    first_rows = list(takewhile(lambda row: row[0] <= HEADER_ROWS, page))
    if not first_rows:
        return None
    number, cells = max(first_rows, key=lambda row: wanted.score(list(row[1].values())))
    width = max(cells) + 1
    return _Header(number, [cells.get(column) for column in range(width)])


def _rows_below(page: Sheet, header: _Header) -> pd.DataFrame:
    """Keep only the filled columns. One stands for all that lie beyond the header."""
    beyond = len(header.cells)
    numbers: list[int] = []
    columns: dict[int, list[Any]] = {0: []}
    for number, cells in page:
        if number <= header.row:
            continue
        rows_above = len(numbers)
        for place, value in cells.items():
            column = columns.setdefault(min(place, beyond), [])
            blanks = [None] * (rows_above - len(column))
            column[rows_above:] = [*blanks, value]
        numbers.append(number)
        check_count(len(numbers) * len(columns), MAX_CELLS, "cells in a sheet")

    grid = np.empty((len(numbers), len(columns)), object)
    for slot, column in enumerate(columns.values()):
        grid[: len(column), slot] = column
    return pd.DataFrame(grid, index=numbers, columns=list(columns), dtype=object).sort_index()


def _fill_merged_cells(frame: pd.DataFrame, ranges: list[str], top: int) -> None:
    """A merged cell keeps its value in its first row, but speaks for all of them."""
    filled: dict[int, Any] = {}
    for text in ranges:
        merged = _RANGE.fullmatch(text)
        if not merged:
            continue
        place = column_index_from_string(merged[1]) - 1
        first, last = int(merged[2]), int(merged[3])
        if first > top and place in frame and first in frame.index:
            if place not in filled:
                filled[place] = frame[place].to_numpy(copy=True)
            begin, end = frame.index.searchsorted([first, last + 1])
            filled[place][begin:end] = filled[place][begin]

    for place, cells in filled.items():
        frame[place] = pd.Series(cells, index=frame.index, dtype=object)


def _unworked(
    page: Sheet, frame: pd.DataFrame, top: int, positions: dict[str, int], stale: bool
) -> dict[int, str]:
    """Blank the formulas that were never computed, and return the role of each by its row.

    A program that writes formulas stores no result, or else stores 0 for all of them and marks the
    workbook as `stale`.
    """
    found: dict[int, str] = {}
    for role, place in positions.items():
        if place not in frame:
            frame[place] = None

        has_result = page.formulas[place]
        rows = [row for row in has_result if row > top]
        only_zeros = stale and (frame[place].reindex(rows) == 0).all()
        if not only_zeros:
            rows = [row for row in rows if not has_result[row]]

        frame.loc[frame.index.intersection(rows), place] = None
        found |= dict.fromkeys(rows, role)
    return found
