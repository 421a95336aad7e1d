"""Hand a source to the reader for its kind, or say what it is and how to convert it."""

import io
import lzma
import os
import re
import struct
import zipfile
import zlib
from pathlib import Path
from typing import Any

import pandas as pd

from ._archives import SAVE_AGAIN, WORKBOOK_PART, ZIP, contents, unpacked
from ._encoding import decode
from ._table import MAX_BYTES, Table, Wanted, check_count, check_size, select
from ._text import MAX_ROWS, read_text

# What unpacking an archive, or parsing a workbook's XML, may raise if the file is damaged.
_DAMAGED = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    SyntaxError,
    UnicodeError,
    LookupError,
    OverflowError,
    EOFError,
    OSError,
    RuntimeError,
    MemoryError,
)
_PARQUET = b"PAR1"  # such a file begins and ends with it
_USE_PANDAS = "Read it with pandas.{}, and pass the DataFrame."
# How each other kind of file begins, and what to say of it.
_OTHER_KINDS = {
    rb"\xd0\xcf\x11\xe0.*E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0": (
        "an encrypted workbook. Remove its password, and save it as xlsx or CSV."
    ),
    rb"\xd0\xcf\x11\xe0": f"an old Excel workbook (.xls). {SAVE_AGAIN}",
    rb"(\xef\xbb\xbf)?\s*<(?i:\?xml|!doctype|html|table|meta|head)": (
        f"HTML or XML, as some exports named .xls are. {SAVE_AGAIN}"
    ),
    rb'\s*(\[\s*)?\{\s*"': f"JSON. {_USE_PANDAS.format('read_json')}",
    rb"ARROW1\0": f"a Feather file. {_USE_PANDAS.format('read_feather')}",
    rb"SQLite format 3\0": f"an SQLite database. {_USE_PANDAS.format('read_sql')}",
    rb"%PDF-": "a PDF. Export the table from its source as xlsx or CSV.",
    # 7-Zip, RAR, bzip2, xz and Zstandard.
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "an archive. Unpack it first.",
}


def load(
    source: Any, wanted: Wanted, encoding: str | None, sheet: str | None, numeric: set[str]
) -> Table:
    """Read `source`. In a comma-separated file, the `numeric` roles are parsed at once."""
    if not isinstance(source, str | os.PathLike):
        return _from_frame(_as_pandas(source), wanted)

    data = _read_bytes(Path(source).expanduser())
    try:
        data = unpacked(data)
        if data.startswith(ZIP):
            return _from_workbook(data, wanted, sheet)
    except _DAMAGED as error:
        raise ValueError(
            f"The file is a zip archive or workbook that cannot be opened ({error}). Unpack it, or "
            "save it again as xlsx or CSV."
        ) from None

    if data.startswith(_PARQUET) and data.endswith(_PARQUET):
        return _from_frame(_read_parquet(data), wanted)
    for opening, kind in _OTHER_KINDS.items():
        if re.match(opening, data, re.DOTALL):
            raise ValueError(f"The file is {kind}")
    return _from_text(data, wanted, encoding, numeric)


def _read_bytes(path: Path) -> bytes:
    size = path.stat().st_size
    check_size(size, "The file")
    with path.open("rb") as file:
        data = file.read(size or MAX_BYTES + 1)  # a pipe has no size
    check_size(len(data), "The file")
    return data


def _from_workbook(data: bytes, wanted: Wanted, sheet: str | None) -> Table:
    if WORKBOOK_PART not in contents(data):
        raise ValueError("The file is an archive within an archive. Unpack it first.")
    from ._workbook import read_workbook  # openpyxl is slow to import

    return read_workbook(data, wanted, sheet)


def _from_text(data: bytes, wanted: Wanted, encoding: str | None, numeric: set[str]) -> Table:
    if len(data) > MAX_ROWS:  # a shorter file needs no counting
        line_ends = max(data.count(b"\n"), data.count(b"\r"))
        check_count(line_ends, MAX_ROWS, "rows")

    text, guessed = decode(data, encoding, wanted)
    frame, header = read_text(text, wanted, numeric)
    return select(frame, header, wanted, guessed)


def _as_pandas(source: Any) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source

    kind = type(source)
    library = kind.__module__.partition(".")[0]
    if library == "polars" and kind.__name__ == "LazyFrame":
        source = source.collect()
    if library == "polars" and hasattr(source, "columns"):  # its own to_pandas needs pyarrow
        return pd.DataFrame({name: _from_polars(source[name]) for name in source.columns})
    if hasattr(source, "to_pandas") and hasattr(source, "columns"):
        return source.to_pandas()

    name = kind.__name__ if library == "builtins" else f"{library}.{kind.__name__}"
    raise TypeError(f"source must be a path, or a pandas or polars DataFrame, not {name}.")


def _from_polars(column: Any) -> pd.Series:
    values = column.to_numpy()
    series = pd.Series(values if values.ndim == 1 else column.to_list())
    zone = getattr(column.dtype, "time_zone", None)
    return series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series


def _from_frame(frame: pd.DataFrame, wanted: Wanted) -> Table:
    levels = [name for name in frame.index.names if name and name not in frame.columns]
    if levels:
        frame = frame.reset_index(levels).set_axis(frame.index)
    header = list(frame.columns)
    return select(frame.set_axis(range(len(header)), axis=1), header, wanted)


def _read_parquet(data: bytes) -> pd.DataFrame:
    try:
        return pd.read_parquet(io.BytesIO(data))
    except ImportError:
        raise ValueError(
            "The file is Parquet, which pandas reads only with pyarrow. Run `pip install pyarrow`, "
            "or save the log as CSV."
        ) from None
    except (OSError, ValueError):
        raise ValueError("The file is damaged, or is not Parquet. Export it again.") from None
