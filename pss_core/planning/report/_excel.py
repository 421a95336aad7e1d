"""A report as a workbook, in which numbers are numbers and text is never a formula."""

import io
import math
import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from ._blocks import Block, Cell, Chart, Number, Section, Spread, Table, plain

_MOST_ROWS, _TEXT_COLUMNS, _LINE = 1_000_000, 6, 15
_NARROW, _WIDTH, _WIDEST = 15, 19, 70
# XML cannot hold these characters, and Excel would read _x0041_ as the letter A.
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_A_CODE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def as_workbook(sections: Sequence[Section]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, group in groupby(sections, lambda section: section.sheet):
        _Sheet(book.create_sheet(name), list(group))
    book.save(file := io.BytesIO())
    return file.getvalue()


class _Sheet:
    """Writes sections down one sheet, with each paragraph merged across the first columns."""

    def __init__(self, sheet: Any, sections: Sequence[Section]) -> None:
        from openpyxl import styles, utils

        self._sheet, self._styles, self._row = sheet, styles, 0
        blocks = [[_widened(block) for block in section.blocks] for section in sections]
        tables = [block for each in blocks for block in each if isinstance(block, Table)]
        if sum(len(table.rows) for table in tables) > _MOST_ROWS:
            raise ValueError("The plan lists more units than a sheet has rows. Save it as .html.")
        self._columns = max([_TEXT_COLUMNS, *(len(table.header) for table in tables)])
        self._widths = [_WIDTH if self._columns < 9 else _NARROW] * self._columns
        for row in (row for table in tables for row in table.rows):
            for column, cell in enumerate(row):
                self._widths[column] = min(max(self._widths[column], len(plain(cell)) + 4), _WIDEST)
        for column, width in enumerate(self._widths, 1):
            sheet.column_dimensions[utils.get_column_letter(column)].width = width
        sheet.sheet_view.showGridLines, sheet.page_setup.orientation = False, "landscape"
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
        for section, widened in zip(sections, blocks, strict=True):
            self._line([section.title])[0].font = styles.Font(name="Calibri", bold=True, size=14)
            for block in widened:
                if isinstance(block, Table):
                    self._table(block)
                elif not isinstance(block, Chart):
                    for paragraph in [block] if isinstance(block, str) else block:
                        self._paragraph(paragraph)
            self._row += 1

    def _paragraph(self, text: str) -> None:
        (cell,) = self._line([text])
        cell.alignment = self._styles.Alignment(wrap_text=True, vertical="top")
        self._sheet.merge_cells(None, self._row, 1, self._row, _TEXT_COLUMNS)
        # A merged cell does not grow to fit its text.
        lines = math.ceil(len(cell.value) / sum(self._widths[:_TEXT_COLUMNS]))
        self._sheet.row_dimensions[self._row].height = _LINE * lines + 12

    def _table(self, table: Table) -> None:
        styles = self._styles
        sides = [
            "right" if any(isinstance(cell, Number) for cell in column) else "left"
            for column in zip(table.header, *table.rows, strict=True)
        ]
        for cell, side in zip(self._line(table.header), sides, strict=True):
            cell.font = styles.Font(name="Calibri", bold=True, size=11)
            cell.fill = styles.PatternFill("solid", fgColor="DDEFE9")
            cell.alignment = styles.Alignment(side, "bottom", wrap_text=True, indent=side == "left")
        lines = math.ceil(max(len(plain(heading)) for heading in table.header) / (_NARROW - 1))
        self._sheet.row_dimensions[self._row].height = _LINE * lines + 3
        alignments = [styles.Alignment(side, indent=side == "left") for side in sides]
        for row in table.rows:
            for cell, alignment in zip(self._line(row), alignments, strict=True):
                cell.alignment = alignment
        self._row += 1

    def _line(self, values: Sequence[Cell]) -> list[Any]:
        self._row += 1
        cells = [self._sheet.cell(self._row, column + 1) for column in range(len(values))]
        for cell, value in zip(cells, values, strict=True):
            if isinstance(value, Number):
                suffix = value.suffix if value.suffix in ("", "%") else f'"{value.suffix}"'
                cell.value = float(value.value)
                cell.number_format = ("#,##0." + "0" * value.decimals).rstrip(".") + suffix
            elif text := _LIKE_A_CODE.sub("_x005F_", _UNWRITABLE.sub("\ufffd", plain(value))):
                cell.value = text
                # The prefix keeps it text even after someone has edited the cell.
                cell.data_type, cell.quotePrefix = "s", True
        return cells


def _widened(block: Block) -> Block:
    """Give the ends of each range columns of their own."""
    if not isinstance(block, Table):
        return block
    header: list[str] = []
    for heading, cell in zip(block.header, block.rows[0], strict=True):
        header += [heading, "low (90%)", "high (90%)"] if isinstance(cell, Spread) else [heading]
    rows = [
        [part for cell in row for part in (cell if isinstance(cell, Spread) else [cell])]
        for row in block.rows
    ]
    return Table(header, rows)
