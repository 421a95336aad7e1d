"""Put tabs between columns that only spaces part, without letting a blank cell shift a row."""

import io
import re

import pandas as pd

from ._table import HEADER_CHARACTERS, HEADER_ROWS, Wanted
from ._totals import is_label

# One space parts the cells, or else two or more do, and a cell may then hold single ones.
_CELL_BETWEEN_SPACES = re.compile(r'"[^"]*"|\S+')
_CELL_BETWEEN_GAPS = re.compile(r"\S+(?: \S+)*")
_CELL_PATTERNS = (_CELL_BETWEEN_SPACES, _CELL_BETWEEN_GAPS)


def spaced_header(opening: str, wanted: Wanted) -> list[str]:
    """Return the likeliest header in the opening of a text, if spaces part its cells."""
    _, header = _header(opening.split("\n"), wanted)
    return header


def with_tabs(text: str, wanted: Wanted) -> str:
    """Return the text with tabs between its cells, and every row where it was."""
    lines = text.expandtabs().split("\n")
    top, header = _header(lines, wanted)
    lines_above = "\n" * top
    body = lines[top + 1 :]

    for pattern in _CELL_PATTERNS:
        rows = [pattern.findall(line) for line in body]
        if _all_fit(rows, len(header)):
            return lines_above + "\n".join("\t".join(row) for row in [header, *rows])

    # Some cells are blank or hold spaces, so only columns that line up can be told apart.
    aligned = pd.read_fwf(
        io.StringIO("\n".join(line or " " for line in lines[top:])),
        header=None,
        dtype=str,
        keep_default_na=False,
        skip_blank_lines=False,
        infer_nrows=len(lines),
    )
    headings = [cell for cell in aligned.iloc[0] if cell]
    # Only the first column may lack a heading, as the index of a printed DataFrame does.
    if headings == header and all(aligned.iloc[0, 1:]):
        tabbed = aligned.to_csv(sep="\t", header=False, index=False, lineterminator="\n")
        return lines_above + str(tabbed)

    sizes = (len(_CELL_BETWEEN_SPACES.findall(line)) for line in body)
    row = next(row for row, size in enumerate(sizes, top + 2) if size not in (0, len(header)))
    raise ValueError(
        f"The columns are parted by spaces, and row {row} does not have the header's {len(header)} "
        "cells. Line the columns up, or save the file with commas or tabs between them."
    )


def _all_fit(rows: list[list[str]], width: int) -> bool:
    """Return whether every filled row has `width` cells, apart from a closing row of totals."""
    filled = [row for row in rows if row]
    if filled and is_label(filled[-1][0]):
        filled.pop()
    return all(len(row) == width for row in filled)


def single_tabs(text: str, offset: int, header: list[str]) -> str | None:
    """Return the header and the rows from `offset`, if extra tabs only lined their columns up."""
    names = [name for name in header if name.strip()]
    if not names:
        return None

    # The first rows show whether there may be extra tabs at all.
    first_lines = text[offset : offset + HEADER_CHARACTERS].split("\n")[:HEADER_ROWS]
    widths = _widths(first_lines)
    if widths <= {len(header)}:
        return None
    header_has_extra_tabs = "" in header[header.index(names[0]) : header.index(names[-1])]
    if not header_has_extra_tabs and max(widths) <= len(header):
        return None

    lines = text[offset:].split("\n")
    filled = [[cell for cell in line.split("\t") if cell.strip()] for line in lines]
    if any(cell.count('"') % 2 for cells in filled for cell in cells):
        return None  # a tab may then be part of a quoted cell

    single_header = "\t".join(names)
    if all(len(cells) in (0, len(names)) for cells in filled):
        single_lines = ["\t".join(cells) for cells in filled]
        return "\n".join([single_header, *single_lines])
    # Some cells are blank, so the rows stay as they are, and must then fit the names.
    if header_has_extra_tabs and _widths(lines) == {len(names)}:
        return "\n".join([single_header, *lines])
    return None


def _widths(lines: list[str]) -> set[int]:
    """Return the numbers of cells that tabs make in the lines that are not blank."""
    return {line.count("\t") + 1 for line in lines if line.strip()}


def _header(lines: list[str], wanted: Wanted) -> tuple[int, list[str]]:
    """Return the likeliest header's place among the lines, and its cells."""
    candidates = []
    for place, line in enumerate(lines[:HEADER_ROWS]):
        for pattern in _CELL_PATTERNS:
            cells = [cell.strip('"') for cell in pattern.findall(line)]
            candidates.append((place, cells))

    def score(candidate: tuple[int, list[str]]) -> tuple[int, bool]:
        # A title may hold more words than the header, which has as many as the row below it.
        place, cells = candidate
        below = lines[place + 1] if place + 1 < len(lines) else ""
        sizes_below = {len(pattern.findall(below)) for pattern in _CELL_PATTERNS}
        return wanted.score(cells).names, len(cells) > 1 and len(cells) in sizes_below

    return max(candidates, key=score)
