"""Hand a source to the reader for its kind."""

import io
import os
import zipfile
from pathlib import Path
from typing import Any

import pandas as pd

from ._table import MAX_BYTES, Table, Wanted, check_size, select
from ._text import decode, read_text
from ._workbook import read_workbook


def load(
    source: Any, wanted: Wanted, encoding: str | None, sheet: str | None, numeric: set[str]
) -> Table:
    """Read `source`. In a comma-separated file, the `numeric` roles are parsed at once."""
    if isinstance(source, pd.DataFrame):
        levels = [name for name in source.index.names if name and name not in source.columns]
        if levels:
            source = source.reset_index(levels).set_axis(source.index)
        header = list(source.columns)
        return select(source.set_axis(range(len(header)), axis=1), header, wanted)
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"source must be a path or a DataFrame, not {type(source).__name__}.")
    path = Path(source).expanduser()
    check_size(path.stat().st_size, "The file")
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    check_size(len(data), "The file")
    if data.startswith(b"PK\x03\x04"):
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                check_size(sum(part.file_size for part in archive.infolist()), "Unpacked, the file")
        except zipfile.BadZipFile:
            raise ValueError("The file is damaged. Save it again as xlsx or CSV.") from None
        return read_workbook(data, wanted, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("This is an old or encrypted Excel file. Save it as xlsx or CSV.")
    text, guessed = decode(data, encoding, wanted)
    return select(*read_text(text, wanted, numeric), wanted, guessed)
