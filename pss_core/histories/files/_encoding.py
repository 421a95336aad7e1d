"""Turn a text file's bytes into text, in whichever encoding it was saved."""

import codecs

from .._cells import fold
from ._table import HEADER_CHARACTERS, Wanted

# The mark of little-endian UTF-32 begins with that of UTF-16, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# With no mark, a file is UTF-16 if more than this share of its opening bytes are zero.
_OPENING_BYTES = 200
_UTF16_ZEROS = 0.05
# The Windows code pages. A tie goes to the first, which is Western European.
_CODE_PAGES = [
    f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)
]


def decode(data: bytes, encoding: str | None, wanted: Wanted) -> tuple[str, str | None]:
    """Return the text, and the code page if it had to be guessed."""
    known = encoding or _wide_encoding(data)
    try:
        return data.decode(known or "utf-8"), None
    except LookupError:
        raise ValueError(f"encoding {encoding!r} is unknown. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        if known or data.startswith(codecs.BOM_UTF8):
            raise ValueError(
                f"The file is not {error.encoding} text at byte {error.start:,}. Pass the right "
                "encoding=, or save it again as UTF-8."
            ) from None
        if _is_mostly_utf8(data):
            row = len(data[: error.start + 1].splitlines())
            raise ValueError(
                f"The file is mostly UTF-8, but row {row} is not. Retype that row, or pass "
                "encoding= if the file uses a code page."
            ) from None

    # A byte that the page lacks is escaped, not lost, so different names stay different.
    page = _likeliest_code_page(data, wanted)
    return data.decode(page, "backslashreplace"), page


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 by its byte-order mark, or UTF-16 by its zero bytes."""
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name

    opening = data[:_OPENING_BYTES]
    if opening.count(0) <= _UTF16_ZEROS * len(opening):
        return None
    zeros_come_first = opening[0::2].count(0) > opening[1::2].count(0)
    return "utf-16-be" if zeros_come_first else "utf-16-le"


def _is_mostly_utf8(data: bytes) -> bool:
    """Return whether at least half of the characters beyond ASCII can be read as UTF-8."""
    text = data.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    unreadable = text.count("\N{REPLACEMENT CHARACTER}")
    return beyond_ascii >= 2 * unreadable


def _likeliest_code_page(data: bytes, wanted: Wanted) -> str:
    """Return the page in which the file's opening shows most of the call's headings and words."""
    words = [fold(word) for word in [*wanted.names.values(), *wanted.words]]

    def recognised(page: str) -> int:
        sample = fold(data[:HEADER_CHARACTERS].decode(page, "replace"))
        return sum(word in sample for word in words)

    return max(_CODE_PAGES, key=recognised)
