"""Read an xlsx workbook: find the sheet and its header."""

import io
import warnings
import zipfile
from collections.abc import Sequence
from itertools import islice
from typing import Any

import pandas as pd

from ._table import HEADER_ROWS, Table, Wanted, check_size, select


def read_workbook(data: bytes, wanted: Wanted, sheet: str | None) -> Table:
    import openpyxl  # slow to import, and most logs are text

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(part.file_size for part in archive.infolist()), "Unpacked, the workbook")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            table = _read_sheet({page.title: page for page in book.worksheets}, wanted, sheet)
            if table.frame[list(table.positions.values())].isna().any(axis=None):
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
                pages = {page.title: page for page in book.worksheets}
                _refuse_unworked_formulas(table, _read_sheet(pages, wanted, sheet))
            return table
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        raise ValueError("The file is damaged, or is not xlsx. Save it as xlsx or CSV.") from None


def _refuse_unworked_formulas(values: Table, formulas: Table) -> None:
    """A program can save formulas without their results, which then read as blanks."""
    for role, position in values.positions.items():
        rows = formulas.frame.index[formulas.frame[position].astype(str).str.startswith("=")]
        if len(rows) and values.frame[position].reindex(rows).isna().all():
            raise ValueError(
                f"Row {rows[0]}: the {role} column's formulas have no stored results. Open the "
                "workbook in a spreadsheet and save it, or paste the values in."
            )


def _read_sheet(pages: dict[str, Any], wanted: Wanted, sheet: str | None) -> Table:
    if sheet is not None and sheet not in pages:
        raise ValueError(f"sheet {sheet!r} is not in the workbook, which has {list(pages)}.")
    headers = {}
    for title in pages if sheet is None else [sheet]:
        pages[title].reset_dimensions()  # the stated size is often wrong
        rows = enumerate(islice(pages[title].values, HEADER_ROWS), 1)
        headers[title] = max(rows, key=lambda row: wanted.score(row[1]), default=(0, ()))
    title = max(headers, key=lambda title: wanted.score(headers[title][1]))
    number, header = headers[title]
    if not wanted.score(header)[1]:
        raise ValueError("The workbook is empty. It needs a header row, and a row for each record.")
    wanted.positions(header)
    logs = [name for name, (_, cells) in headers.items() if wanted.all_in(cells)]
    if len(logs) > 1:
        raise ValueError(f"The sheets {logs} each hold a log. Choose one with sheet=.")

    def filled(row: Sequence[Any]) -> bool:
        return any(cell is not None and str(cell).strip() for cell in row)

    rows = enumerate(islice(pages[title].values, number, None), number + 1)
    records = {row_number: row for row_number, row in rows if filled(row)}
    frame = pd.DataFrame(list(records.values()), list(records), dtype=object)
    return select(frame.reindex(columns=range(max(len(header), frame.shape[1]))), header, wanted)
