"""Unpack zip and gzip files a piece at a time, so that none can outgrow the limit unnoticed."""

import bz2
import gzip
import io
import re
import zipfile
from collections.abc import Iterator

from ._table import MAX_BYTES, check_size

# How each kind of archive begins.
ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b\x08"
#: The file that tells a workbook from any other zip archive.
WORKBOOK_PART = "[Content_Types].xml"
# The files that macOS adds to an archive.
_MACOS_EXTRAS = re.compile(r"(^|/)(__MACOSX/|\.DS_Store$)")
# The bytes to ask for at a time. For LZMA that counts packed bytes, which may unpack into far more.
_PIECE = 16_384
_LZMA_PIECE = 4096
SAVE_AGAIN = "Open it in a spreadsheet, and save it as xlsx or CSV."


def unpacked(data: bytes) -> bytes:
    """Return the one file that a gzip or zip archive holds, and anything else as it is."""
    if data.startswith(_GZIP):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        check_size(len(data), "Unpacked, the file")
        return data
    if not data.startswith(ZIP):
        return data

    names = contents(data)
    if WORKBOOK_PART in names:
        return data
    if len(names) != 1:
        raise ValueError(
            f"The file is a zip archive of {len(names):,} files, {names!r:.200}. Unpack it, "
            "and pass the one that is the log."
        )
    archive = zipfile.ZipFile(io.BytesIO(data))
    return b"".join(pieces(archive, names[0]))


def contents(data: bytes) -> list[str]:
    """Return the files in a zip archive, unless it is too large or another kind of workbook."""
    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    check_size(sum(part.file_size for part in parts), "Unpacked, the file")

    names = [part.filename for part in parts if not part.is_dir()]
    names = [name for name in names if not _MACOS_EXTRAS.search(name)]
    if "content.xml" in names:
        raise ValueError(f"The file is an OpenDocument spreadsheet (.ods). {SAVE_AGAIN}")
    if "xl/workbook.bin" in names:
        raise ValueError(f"The file is a binary Excel workbook (.xlsb). {SAVE_AGAIN}")
    return names


def pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Yield a file's bytes. One that understates its size fails its checksum on reaching it."""
    part = archive.getinfo(name)
    if part.header_offset < 0:  # bytes are missing before the archive's directory
        raise zipfile.BadZipFile(f"the start of {name} is missing")
    if part.compress_type == zipfile.ZIP_BZIP2:
        yield from _bzip2_pieces(archive, part)
        return

    size = _LZMA_PIECE if part.compress_type == zipfile.ZIP_LZMA else _PIECE
    with archive.open(part) as file:
        while piece := file.read(size):
            yield piece


def _bzip2_pieces(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """zipfile would unpack any amount of bzip2 at once, so take it from there still packed."""
    packed = zipfile.ZipInfo(part.orig_filename)
    packed.header_offset = part.header_offset
    packed.flag_bits = part.flag_bits
    packed.compress_size = part.compress_size
    packed.file_size = part.compress_size

    with archive.open(packed) as raw, bz2.BZ2File(raw) as stream:
        yield stream.read(part.file_size)
        if stream.read(1):
            raise zipfile.BadZipFile(f"{part.filename} is larger than it says")
