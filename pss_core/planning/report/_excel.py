"""A report as a workbook, in which numbers are numbers and text is never a formula."""

import io
import re
from collections.abc import Sequence
from typing import Any

from ._blocks import Cell, Number, Section, Table, pieces, plain
from ._sheets import PORTRAIT, Item, Title, is_list, lines_in, records, sheets

# A sheet has 1,048,576 rows, and its text needs some of them.
_MOST_ROWS = 1_000_000
_MOST_CHARACTERS = 32_767  # in one cell

_FONT = "Calibri"
# Sizes and heights are in points.
_TEXT_SIZE = 11
_TITLE_SIZE = 14
_LINE = 15
_PARAGRAPH_PADDING = 8
_HEADER_PADDING = 3
_GAP_ABOVE_TOTAL = 4
_TALLEST_ROW = 409  # Excel allows no more
_MARGIN = 0.5  # inches
# A cell's indent takes this much of its column's width, in digits.
_INDENT_WIDTH = 2

# XML cannot hold these characters, and Excel would read _x0041_ as the letter A.
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_A_CODE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def as_workbook(sections: Sequence[Section]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for sheet in sheets(sections):
        _Writer(book.create_sheet(sheet.name), sheet.widths).write(sheet.items)

    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


class _Writer:
    """Writes down one sheet, with each paragraph merged across all its columns."""

    def __init__(self, sheet: Any, widths: Sequence[int]) -> None:
        self._sheet = sheet
        self._widths = widths
        self._row = 0

    def write(self, items: Sequence[Item]) -> None:
        if sum(len(item.rows) for item in items if isinstance(item, Table)) > _MOST_ROWS:
            raise ValueError("The plan lists more units than a sheet has rows. Save it as .html.")

        self._lay_out()
        for item in items:
            if isinstance(item, Title):
                self._title(item.text)
            elif isinstance(item, str):
                self._paragraph(item)
            elif is_list(item):
                self._list(item)
            else:
                self._table(item)

    def _lay_out(self) -> None:
        from openpyxl.utils import get_column_letter
        from openpyxl.worksheet.page import PageMargins

        sheet = self._sheet
        for column, width in enumerate(self._widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.sheet_view.showGridLines = False

        # It prints one page wide, on as many pages as it needs.
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape" if sum(self._widths) > PORTRAIT else "portrait"
        sheet.page_margins = PageMargins(left=_MARGIN, right=_MARGIN, top=_MARGIN, bottom=_MARGIN)
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0

    def _title(self, text: str) -> None:
        if self._row:
            self._row += 1
        self._paragraph(text, _TITLE_SIZE).font = _bold(_TITLE_SIZE)

    def _paragraph(self, text: str, size: int = _TEXT_SIZE) -> Any:
        """Write a paragraph, and return its cell."""
        from openpyxl.styles import Alignment

        (cell,) = self._line([text])
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        if len(self._widths) > 1:
            self._sheet.merge_cells(
                start_row=self._row, start_column=1, end_row=self._row, end_column=len(self._widths)
            )

        # A merged cell does not grow to fit its text.
        scale = size / _TEXT_SIZE
        lines = lines_in(plain(text), int(sum(self._widths) / scale))
        self._set_height(_LINE * scale * lines + _PARAGRAPH_PADDING)
        return cell

    def _table(self, table: Table) -> None:
        sides = _sides(table)
        self._header(table.header, sides, has_filter=False)
        self._rows(table.rows, sides)
        self._row += 1

    def _list(self, table: Table) -> None:
        """Write a table whose headings filter it, and stay in view on screen and on paper."""
        from openpyxl.utils import get_column_letter

        sides = _sides(table)
        self._header(table.header, sides, has_filter=True)
        top = self._row
        count = records(table)
        # Sorting moves the cells but not the heights, so every row has room for the longest name.
        tallest = max(map(self._lines_in, table.rows))
        self._rows(table.rows[:count], sides, least=tallest)

        self._sheet.freeze_panes = f"A{top + 1}"
        self._sheet.print_title_rows = f"{top}:{top}"
        self._sheet.auto_filter.ref = f"A{top}:{get_column_letter(len(sides))}{self._row}"

        if count < len(table.rows):
            # A spreadsheet stretches a filter down to the first empty row, whatever its range.
            self._row += 1
            self._set_height(_GAP_ABOVE_TOTAL)
            self._rows(table.rows[count:], sides)
        self._row += 1

    def _header(self, headings: Sequence[str], sides: Sequence[str], has_filter: bool) -> None:
        from openpyxl.styles import PatternFill

        for cell, side in zip(self._line(headings), sides, strict=True):
            cell.font = _bold(_TEXT_SIZE)
            cell.fill = PatternFill("solid", fgColor="DDEFE9")
            cell.alignment = _aligned(side, "top" if has_filter else "bottom")

        lines = self._lines_in(headings)
        if has_filter:  # its buttons would hide the end of the last line
            lines += 1
        self._set_height(_LINE * lines + _HEADER_PADDING)

    def _rows(self, rows: Sequence[Sequence[Cell]], sides: Sequence[str], least: int = 1) -> None:
        """Write rows that are at least so many lines high. Not every program fits them itself."""
        alignments = [_aligned(side, "top") for side in sides]
        for row in rows:
            for cell, alignment in zip(self._line(row), alignments, strict=True):
                cell.alignment = alignment
            lines = max(self._lines_in(row), least)
            if lines > 1:
                self._set_height(_LINE * lines)

    def _lines_in(self, row: Sequence[Cell]) -> int:
        lines = [
            lines_in(plain(cell), width - _INDENT_WIDTH)
            for cell, width in zip(row, self._widths, strict=False)
            if not isinstance(cell, Number)
        ]
        return max(lines, default=1)

    def _line(self, values: Sequence[Cell]) -> list[Any]:
        """Write the next row, and return its cells."""
        self._row += 1
        cells = []
        for column, value in enumerate(values, 1):
            cell = self._sheet.cell(self._row, column)
            if isinstance(value, Number):
                _put_number(cell, value)
            else:
                _put_text(cell, value)
            cells.append(cell)
        return cells

    def _set_height(self, height: float) -> None:
        self._sheet.row_dimensions[self._row].height = min(height, _TALLEST_ROW)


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


def _put_text(cell: Any, value: Cell) -> None:
    text = _writable(plain(value))
    if not text:
        return
    fits = len(text) <= _MOST_CHARACTERS  # openpyxl cuts only plain text down to size
    if fits and isinstance(value, str) and ("bold", "") in pieces(value):
        cell.value = _with_bold(value)
    else:
        cell.value = text
    cell.data_type = "s"
    # The prefix keeps it text even after someone has edited the cell.
    cell.quotePrefix = True


def _with_bold(markdown: str) -> Any:
    from openpyxl.cell.rich_text import CellRichText, TextBlock
    from openpyxl.cell.text import InlineFont

    # The runs are plain and bold by turns.
    runs = [""]
    for kind, text in pieces(markdown):
        if kind == "bold":
            runs.append("")
        runs[-1] += text

    blocks = []
    spaces = ""
    for place, run in enumerate(runs):
        if run.strip():
            font = InlineFont(rFont=_FONT, sz=_TEXT_SIZE, b=place % 2 == 1)
            blocks.append(TextBlock(font, _writable(spaces + run)))
            spaces = ""
        else:  # openpyxl does not protect a run of only spaces, so they join the next one
            spaces += run
    return CellRichText(blocks)


def _writable(text: str) -> str:
    return _LIKE_A_CODE.sub("_x005F_", _UNWRITABLE.sub("\ufffd", text))


def _sides(table: Table) -> list[str]:
    """Return the side to which each column is aligned."""
    sides = []
    for column in table.columns():
        has_numbers = any(isinstance(cell, Number) for cell in column)
        sides.append("right" if has_numbers else "left")
    return sides


def _aligned(side: str, vertical: str) -> Any:
    from openpyxl.styles import Alignment

    indent = 1 if side == "left" else 0
    return Alignment(horizontal=side, vertical=vertical, indent=indent, wrap_text=True)


def _bold(size: int) -> Any:
    from openpyxl.styles import Font

    return Font(name=_FONT, bold=True, size=size)
