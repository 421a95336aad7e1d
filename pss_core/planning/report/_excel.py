"""A report as a workbook, in which numbers are numbers and text is never a formula."""

import io
import math
import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from ._blocks import Block, Cell, Number, Section, Spread, Table, plain

# A sheet has 1,048,576 rows, and its text needs some of them.
_MOST_ROWS = 1_000_000
# A paragraph is merged across this many columns.
_TEXT_COLUMNS = 6

# Widths are in characters. A column starts narrower in a sheet that has many, and grows to fit.
_WIDTH = 19
_NARROW = 15
_MANY_COLUMNS = 9
_CELL_PADDING = 4
_WIDEST = 70

# Heights are in points.
_LINE = 15
_PARAGRAPH_PADDING = 12
_HEADER_PADDING = 3

# XML cannot hold these characters, and Excel would read _x0041_ as the letter A.
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_A_CODE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def as_workbook(sections: Sequence[Section]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, group in groupby(sections, lambda section: section.sheet):
        _Sheet(book.create_sheet(name)).write(list(group))

    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


class _Sheet:
    """Writes sections down one sheet, with each paragraph merged across the first columns."""

    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self._row = 0
        self._widths: list[int] = []

    def write(self, sections: Sequence[Section]) -> None:
        from openpyxl.styles import Font

        contents = [[_widened(block) for block in section.blocks] for section in sections]
        tables = [block for blocks in contents for block in blocks if isinstance(block, Table)]
        if sum(len(table.rows) for table in tables) > _MOST_ROWS:
            raise ValueError("The plan lists more units than a sheet has rows. Save it as .html.")

        self._widths = _column_widths(tables)
        self._lay_out()

        for section, blocks in zip(sections, contents, strict=True):
            (title,) = self._line([section.title])
            title.font = Font(name="Calibri", bold=True, size=14)
            for block in blocks:
                self._block(block)
            self._row += 1

    def _lay_out(self) -> None:
        from openpyxl.utils import get_column_letter

        sheet = self._sheet
        for column, width in enumerate(self._widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.sheet_view.showGridLines = False

        # It prints one page wide, on as many pages as it needs.
        sheet.page_setup.orientation = "landscape"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0

    def _block(self, block: Block) -> None:
        """Write a block, unless it is a chart."""
        if isinstance(block, Table):
            self._table(block)
        elif isinstance(block, list):
            for item in block:
                self._paragraph(item)
        elif isinstance(block, str):
            self._paragraph(block)

    def _paragraph(self, text: str) -> None:
        from openpyxl.styles import Alignment

        (cell,) = self._line([text])
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        self._sheet.merge_cells(
            start_row=self._row, start_column=1, end_row=self._row, end_column=_TEXT_COLUMNS
        )

        # A merged cell does not grow to fit its text.
        lines = math.ceil(len(cell.value) / sum(self._widths[:_TEXT_COLUMNS]))
        self._sheet.row_dimensions[self._row].height = _LINE * lines + _PARAGRAPH_PADDING

    def _table(self, table: Table) -> None:
        sides = []
        for column in table.columns():
            has_numbers = any(isinstance(cell, Number) for cell in column)
            sides.append("right" if has_numbers else "left")
        self._header(table.header, sides)

        alignments = [_aligned(side) for side in sides]
        for row in table.rows:
            for cell, alignment in zip(self._line(row), alignments, strict=True):
                cell.alignment = alignment
        self._row += 1

    def _header(self, headings: Sequence[str], sides: Sequence[str]) -> None:
        from openpyxl.styles import Font, PatternFill

        for cell, side in zip(self._line(headings), sides, strict=True):
            cell.font = Font(name="Calibri", bold=True, size=11)
            cell.fill = PatternFill("solid", fgColor="DDEFE9")
            cell.alignment = _aligned(side, vertical="bottom", wrap_text=True)

        longest = max(len(plain(heading)) for heading in headings)
        lines = math.ceil(longest / (_NARROW - 1))
        self._sheet.row_dimensions[self._row].height = _LINE * lines + _HEADER_PADDING

    def _line(self, values: Sequence[Cell]) -> list[Any]:
        """Write the next row, and return its cells."""
        self._row += 1
        cells = []
        for column, value in enumerate(values, 1):
            cell = self._sheet.cell(self._row, column)
            if isinstance(value, Number):
                _put_number(cell, value)
            else:
                _put_text(cell, plain(value))
            cells.append(cell)
        return cells


def _put_number(cell: Any, number: Number) -> None:
    pattern = "#,##0"
    if number.decimals:
        pattern += "." + "0" * number.decimals
    if number.suffix == "%":
        pattern += "%"
    elif number.suffix:
        pattern += f'"{number.suffix}"'

    cell.value = float(number.value)
    cell.number_format = pattern


def _put_text(cell: Any, text: str) -> None:
    if not text:
        return
    writable = _UNWRITABLE.sub("\ufffd", text)
    cell.value = _LIKE_A_CODE.sub("_x005F_", writable)
    cell.data_type = "s"
    # The prefix keeps it text even after someone has edited the cell.
    cell.quotePrefix = True


def _aligned(side: str, **options: object) -> Any:
    from openpyxl.styles import Alignment

    indent = 1 if side == "left" else 0
    return Alignment(horizontal=side, indent=indent, **options)


def _column_widths(tables: Sequence[Table]) -> list[int]:
    columns = max([_TEXT_COLUMNS, *(len(table.header) for table in tables)])
    least = _WIDTH if columns < _MANY_COLUMNS else _NARROW

    widths = [least] * columns
    for table in tables:
        for row in table.rows:
            for column, cell in enumerate(row):
                widths[column] = max(widths[column], len(plain(cell)) + _CELL_PADDING)
    return [min(width, _WIDEST) for width in widths]


def _widened(block: Block) -> Block:
    """Give the ends of each range columns of their own."""
    if not isinstance(block, Table):
        return block

    header = []
    for heading, cell in zip(block.header, block.rows[0], strict=True):
        header.append(heading)
        if isinstance(cell, Spread):
            header += ["low (90%)", "high (90%)"]
    return Table(header, [_widened_row(row) for row in block.rows])


def _widened_row(row: Sequence[Cell]) -> list[Cell]:
    cells: list[Cell] = []
    for cell in row:
        if isinstance(cell, Spread):
            cells += [cell.mean, cell.low, cell.high]
        else:
            cells.append(cell)
    return cells
