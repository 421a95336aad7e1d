"""Turn a text file's bytes into text, in whichever encoding it was saved."""

import codecs

from .._cells import fold
from ._table import HEADER_CHARACTERS, Wanted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)
]


def decode(data: bytes, encoding: str | None, wanted: Wanted) -> tuple[str, str | None]:
    """Return the text, and the code page if it had to be guessed."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not marked and data[:200].count(0) > len(data[:200]) / 20:
        marked = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding or marked or "utf-8"), None
    except LookupError:
        raise ValueError(f"encoding {encoding!r} is unknown. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        if encoding or marked or data.startswith(codecs.BOM_UTF8):
            raise ValueError(
                f"The file is not {error.encoding} text at byte {error.start:,}. Pass the right "
                "encoding=, or save it again as UTF-8."
            ) from None
        damaged = data.decode("utf-8", "replace")
        unreadable = damaged.count("\ufffd")
        if len(damaged) - len(damaged.encode("ascii", "ignore")) >= 2 * unreadable:
            row = len(data[: error.start + 1].splitlines())
            raise ValueError(
                f"The file is mostly UTF-8, but row {row} is not. Retype that row, or pass "
                "encoding= if the file uses a code page."
            ) from None

    def recognised(page: str) -> int:
        sample = fold(data[:HEADER_CHARACTERS].decode(page, "replace"))
        return sum(fold(word) in sample for word in [*wanted.names.values(), *wanted.words])

    # A byte that the page lacks is escaped, not lost, so different names stay different.
    page = max(_CODE_PAGES, key=recognised)
    return data.decode(page, "backslashreplace"), page
