"""Read delimited text: find its separator and its header."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np
import pandas as pd

from .._cells import blank
from ._spaces import single_tabs, spaced_header, with_tabs
from ._table import HEADER_CHARACTERS, HEADER_ROWS, MAX_COLUMNS, Wanted, check_count

MAX_ROWS, _MAX_CELLS = 50_000_000, 250_000_000
_BLOCK = 2**17  # bytes that stay in the processor's cache
_SEPARATORS = ",;\t|"


def read_text(text: str, wanted: Wanted, numeric: set[str]) -> tuple[pd.DataFrame, list[str]]:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = re.sub(r"\r\r?\n|\r", "\n", text)
    if not text.strip():
        raise ValueError("The file is empty. It needs a header row, and a row for each record.")
    if "\0" in text:
        raise ValueError("The file is not text. Save it as CSV or xlsx, or pass encoding=.")

    def first_rows(separator: str) -> Iterator[tuple[str, int, int, list[str]]]:
        lines = io.StringIO(text[:HEADER_CHARACTERS])
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        for number, cells in enumerate(islice(reader, HEADER_ROWS), 1):
            yield separator, number, lines.tell(), cells

    separators = [each for each in _SEPARATORS if each in text[:HEADER_CHARACTERS]] or [","]
    rows = [row for separator in separators for row in first_rows(separator)]
    separator, number, offset, header = max(rows, key=lambda row: wanted.score(row[3]))
    if not wanted.all_in(header):
        spaced = spaced_header(text[:HEADER_CHARACTERS], wanted)
        if wanted.all_in(spaced) and not wanted.score(header)[0]:
            text = with_tabs(text, wanted)
            rows = list(first_rows("\t"))
            separator, number, offset, header = max(rows, key=lambda row: wanted.score(row[3]))
        elif len(header) < 2:
            header = spaced  # for the error, which lists the columns
    if separator == "\t" and (collapsed := single_tabs(text, offset, header)):
        return read_text("\n" * (number - 1) + collapsed, wanted, numeric)
    positions = wanted.positions(header)
    width = max(len(row[3]) for row in rows if row[0] == separator and row[1] >= number)
    check_count(width, MAX_COLUMNS, "columns")
    if width * len(text) > _MAX_CELLS:  # a smaller file needs no counting
        check_count(width * text.count("\n"), _MAX_CELLS, "cells")
    # Where commas separate the cells, an unquoted point can only be a decimal point.
    texts = positions.keys() - (numeric if separator == "," else set())
    body = text[offset:].rstrip("\n").encode()
    below = [row[3] for row in rows if row[0] == separator and row[1] > number]
    # Names and codes are text, but whole numbers are quicker, and as good if each has one spelling.
    coded = [positions[role] for role in texts & {"unit", "failed"}]
    whole = {k for k in coded if all("".join(row[k : k + 1]).isdigit() for row in below)}
    if whole and _has_padded_numbers(body, separator):
        whole = set()
    as_text = {positions[role] for role in texts}
    frame = _parse(body, separator, width, as_text - whole, number)
    if any(frame[position].dtype.kind != "i" for position in whole):
        frame = _parse(body, separator, width, as_text, number)
    frame.index += number + 1
    if '"' in text and len(frame) < body.count(b"\n") + 1:
        _refuse_swallowed_rows(frame, separator, len(header), positions["age"])
    for extra in range(len(header), width):
        if not (empty := blank(frame[extra])).all():
            raise _too_many_cells(frame.index[empty.argmin()], separator)
    return frame, header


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
    breaks, parts = (np.count_nonzero(characters == ord(each)) for each in ("\n", separator))
    if parts == (breaks + 1) * (width - 1):
        strictly = warnings.catch_warnings(action="error", category=pd.errors.DtypeWarning)
        with suppress(pd.errors.DtypeWarning, pd.errors.ParserError), strictly:
            return parse(in_chunks=True)
    try:
        return parse(in_chunks=False)
    except pd.errors.ParserError as error:
        if line := re.search(r"in line (\d+)", str(error)):
            raise _too_many_cells(top + int(line[1]), separator) from None
        line = re.search(r"row (\d+)", str(error))
        where = f"Row {top + int(line[1]) + 1}" if line else "A row"
        raise ValueError(
            f"{where} opens a quotation mark that is never closed. Close it."
        ) from None


def _has_padded_numbers(body: bytes, separator: str) -> bool:
    """Return whether some cell may be like 007 or +7, which is not the same name as 7."""
    for first in range(0, len(body), _BLOCK):
        characters = np.frombuffer(b"\n" * (not first) + body[first : first + _BLOCK + 2], np.uint8)
        before, here, after = characters[:-2], characters[1:-1], characters[2:]
        # Line ends, tabs, spaces and quotation marks all come before the comma in ASCII.
        opens = (before <= ord(",")) | (before == ord(separator))
        if np.any(opens & (here == ord("0")) & (after - ord("0") < 10)):
            return True
    return b"+" in body


def _refuse_swallowed_rows(frame: pd.DataFrame, separator: str, width: int, age: int) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    cell = rf"[^\n{re.escape(separator)}]*{re.escape(separator)}"
    record = re.compile(rf"\n(?=(?:{cell}){{{width - 1}}})(?:{cell}){{{age}}} *\d")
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
