"""Read delimited text: find its separator and its header."""

import csv
import io
import re
import warnings
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._cells import blank
from ._spaces import single_tabs, spaced_header, with_tabs
from ._table import HEADER_CHARACTERS, HEADER_ROWS, MAX_COLUMNS, Wanted, check_count

# Limits on what pandas is asked to hold in memory.
MAX_ROWS = 50_000_000
_MAX_CELLS = 250_000_000
_BLOCK = 2**17  # bytes that stay in the processor's cache
_SEPARATORS = ",;\t|"
# The line ends of Windows and of old Macs, and those of Windows when converted twice.
_OTHER_LINE_END = re.compile(r"\r\r?\n|\r")


class _Row(NamedTuple):
    """One of a text's first rows, as it reads with one separator."""

    separator: str
    #: The row's number from 1, and the place in the text at which the next row begins.
    number: int
    end: int
    cells: list[str]


def read_text(text: str, wanted: Wanted, numeric: set[str]) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows below the header, indexed by their numbers in the file, and the header."""
    text = _cleaned(text)
    opening = text[:HEADER_CHARACTERS]
    separators = [separator for separator in _SEPARATORS if separator in opening] or [","]
    header, below = _find_header(text, separators, wanted)

    # If no separator gives the wanted columns, spaces may part them.
    if not wanted.all_in(header.cells):
        spaced = spaced_header(opening, wanted)
        if wanted.all_in(spaced) and wanted.score(header.cells).names == 0:
            text = with_tabs(text, wanted)
            header, below = _find_header(text, ["\t"], wanted)
        elif len(header.cells) < 2:
            # This is for the error, which lists the columns.
            header = _Row(header.separator, header.number, header.end, spaced)

    if header.separator == "\t":
        collapsed = single_tabs(text, header.end, header.cells)
        if collapsed:
            lines_above = "\n" * (header.number - 1)  # they keep each row's number
            return read_text(lines_above + collapsed, wanted, numeric)

    return _read_body(text, header, below, wanted, numeric), header.cells


def _cleaned(text: str) -> str:
    """Take off a byte-order mark and any end-of-file padding, and make the line ends alike."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = _OTHER_LINE_END.sub("\n", text)

    if not text.strip():
        raise ValueError("The file is empty. It needs a header row, and a row for each record.")
    if "\0" in text:
        raise ValueError("The file is not text. Save it as CSV or xlsx, or pass encoding=.")
    return text


def _find_header(text: str, separators: list[str], wanted: Wanted) -> tuple[_Row, list[_Row]]:
    """Return the likeliest header under any of the separators, and the first rows below it."""
    rows = []
    for separator in separators:
        lines = io.StringIO(text[:HEADER_CHARACTERS])
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        for number, cells in enumerate(islice(reader, HEADER_ROWS), 1):
            rows.append(_Row(separator, number, lines.tell(), cells))

    header = max(rows, key=lambda row: wanted.score(row.cells))
    alike = [row for row in rows if row.separator == header.separator]
    return header, alike[header.number :]


def _read_body(
    text: str, header: _Row, below: list[_Row], wanted: Wanted, numeric: set[str]
) -> pd.DataFrame:
    separator = header.separator
    positions = wanted.positions(header.cells)
    width = max(len(row.cells) for row in [header, *below])
    check_count(width, MAX_COLUMNS, "columns")
    if width * len(text) > _MAX_CELLS:  # a smaller file needs no counting
        check_count(width * text.count("\n"), _MAX_CELLS, "cells")
    body = text[header.end :].rstrip("\n").encode()

    # Where commas separate the cells, an unquoted point can only be a decimal point.
    text_roles = set(positions)
    if separator == ",":
        text_roles -= numeric
    as_text = {positions[role] for role in text_roles}

    # Names and codes are text, but whole numbers are quicker, and as good if each has one spelling.
    coded = [positions[role] for role in text_roles & {"unit", "failed"}]
    as_integers = {position for position in coded if _holds_only_digits(below, position)}
    if as_integers and _has_padded_numbers(body, separator):
        as_integers = set()

    frame = _parse(body, separator, width, as_text - as_integers, header.number)
    if any(frame[position].dtype.kind != "i" for position in as_integers):
        frame = _parse(body, separator, width, as_text, header.number)
    frame.index += header.number + 1

    if '"' in text and len(frame) < body.count(b"\n") + 1:
        _refuse_swallowed_rows(frame, separator, len(header.cells), positions["age"])
    for extra in range(len(header.cells), width):
        empty = blank(frame[extra])
        if not empty.all():
            raise _too_many_cells(frame.index[empty.argmin()], separator)
    return frame


def _holds_only_digits(rows: list[_Row], position: int) -> bool:
    return all(position < len(row.cells) and row.cells[position].isdigit() for row in rows)


def _parse(body: bytes, separator: str, width: int, texts: set[int], top: int) -> pd.DataFrame:
    """Parse the rows below the header, which is row `top`."""

    def parse(in_chunks: bool) -> pd.DataFrame:
        return pd.read_csv(
            io.BytesIO(body),
            sep=separator,
            names=range(width),
            dtype=dict.fromkeys(texts, object),
            keep_default_na=False,
            na_values=[""],
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=in_chunks,
        )

    # Chunks are quicker, but pandas does not check their first rows, and guesses types in each.
    characters = np.frombuffer(body, np.uint8)
    lines = np.count_nonzero(characters == ord("\n")) + 1
    separators = np.count_nonzero(characters == ord(separator))
    if separators == lines * (width - 1):
        strictly = warnings.catch_warnings(action="error", category=pd.errors.DtypeWarning)
        with suppress(pd.errors.DtypeWarning, pd.errors.ParserError), strictly:
            return parse(in_chunks=True)

    try:
        return parse(in_chunks=False)
    except pd.errors.ParserError as error:
        raise _in_our_words(str(error), separator, top) from None


def _in_our_words(message: str, separator: str, top: int) -> ValueError:
    """pandas names a line, from 1, for too many cells, and a row, from 0, for an open quotation."""
    line = re.search(r"in line (\d+)", message)
    if line:
        return _too_many_cells(top + int(line[1]), separator)

    row = re.search(r"row (\d+)", message)
    where = f"Row {top + int(row[1]) + 1}" if row else "A row"
    return ValueError(f"{where} opens a quotation mark that is never closed. Close it.")


def _has_padded_numbers(body: bytes, separator: str) -> bool:
    """Return whether some cell may be like 007 or +7, which is not the same name as 7."""
    for first in range(0, len(body), _BLOCK):
        # Blocks overlap by two, so that each character is seen with both its neighbours.
        block = body[first : first + _BLOCK + 2]
        if first == 0:
            block = b"\n" + block
        characters = np.frombuffer(block, np.uint8)
        before, here, after = characters[:-2], characters[1:-1], characters[2:]

        # Line ends, tabs, spaces and quotation marks all come before the comma in ASCII.
        opens_a_cell = (before <= ord(",")) | (before == ord(separator))
        digit_follows = after - ord("0") < 10  # bytes have no sign, so lower ones wrap round
        if np.any(opens_a_cell & (here == ord("0")) & digit_follows):
            return True
    return b"+" in body


def _refuse_swallowed_rows(frame: pd.DataFrame, separator: str, width: int, age: int) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    # A line within a cell is a record if it has the header's width, and a number as its age.
    cell = rf"[^\n{re.escape(separator)}]*{re.escape(separator)}"
    wide_enough = rf"(?=(?:{cell}){{{width - 1}}})"
    has_an_age = rf"(?:{cell}){{{age}}} *\d"
    record = re.compile(rf"\n{wide_enough}{has_an_age}")

    for position in frame:
        for row, value in frame[position].items():
            if isinstance(value, str) and record.search(value):
                raise ValueError(
                    f"Row {row} opens a quotation mark that swallows the rows after it. Remove it."
                )


def _too_many_cells(row: int, separator: str) -> ValueError:
    return ValueError(
        f"Row {row} has more cells than the header. Put quotation marks around any value that "
        f"holds {separator!r}, or give the extra column a heading."
    )
