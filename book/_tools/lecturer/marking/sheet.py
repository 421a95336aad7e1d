"""A CSV file in which a student's text stays text, and which a spreadsheet may save again."""

import csv
import io
import re
from itertools import count, zip_longest
from pathlib import Path

Row = dict[str, str | int | float]
# What a spreadsheet could take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"[\W\d]|(true|false)$|[a-z]{3,9}\W*\d+(\W+\d+)?$", re.IGNORECASE
)


class Unreadable(Exception):
    """Its argument says why, and what to do."""


class Verbatim(str):
    """A cell as it was read, which must not be guarded a second time."""


def printable(text: str) -> str:
    return "".join(
        letter if letter.isprintable() else " " for letter in text
    ).strip()


def guarded(text: str) -> str:
    if isinstance(text, Verbatim):
        return text
    # Where lists are written with semicolons, a spreadsheet starts a cell after each.
    text = re.sub(r';(?=[\s"]*[=+\-@])', ";'", printable(text))
    return f"'{text}" if _NOT_TEXT.match(text) else text


def unguarded(text: str) -> str:
    """Return a cell's text as the student wrote it."""
    return re.sub(r""";'(?=[\s"]*[=+\-@])""", ";", guarded(text).removeprefix("'"))


def _distinct(headings: list[str], lines: list[list[str]]) -> list[str]:
    """Name the columns that have no heading, or another's, so that their cells are not lost."""
    names: list[str] = []
    for number, cells in enumerate(zip_longest(headings, *lines, fillvalue=""), 1):
        name = cells[0].strip()
        if any(cells) and (not name or name in names):
            name = f"{name} column {number}".strip()
        names.append(name)
    return names


def _tables(text: str) -> list[list[list[str]]]:
    """A spreadsheet parts its cells with whichever mark its country uses."""
    return [
        list(csv.reader(io.StringIO(text, newline=""), delimiter=mark))
        for mark in ",;\t"
    ]


def read(path: Path, known: list[str]) -> tuple[list[str], list[Row]]:
    """Return the headings and the rows below them, or nothing if no row has `known` headings."""
    try:
        tables = _tables(path.read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        return [], []
    except UnicodeDecodeError:
        raise Unreadable("Open it, and save it again as CSV UTF-8.") from None
    except csv.Error as error:
        raise Unreadable(f"It is not a sound CSV file: {error}.") from None
    spelling = {heading.lower(): heading for heading in known}
    for lines in tables:
        for number, line in enumerate(lines, 1):
            found = [spelling.get(cell.strip().lower(), cell) for cell in line]
            if len(set(found).intersection(known)) > 2:
                below = [
                    cells for cells in lines[number:] if "".join(cells).strip()
                ]
                names = _distinct(found, below)
                rows: list[Row] = [
                    dict(zip(names, map(Verbatim, cells), strict=False))
                    for cells in below
                ]
                return list(filter(None, names)), rows
    return [], []


def write(path: Path, columns: list[str], rows: list[Row]) -> Path | None:
    """Return where an earlier file was moved to, since it may hold the lecturer's own work."""
    table = io.StringIO()
    writer = csv.DictWriter(table, columns, extrasaction="ignore")
    writer.writeheader()
    for row in rows:
        writer.writerow(
            {key: guarded(x) if isinstance(x, str) else x for key, x in row.items()}
        )
    content = table.getvalue().encode("utf-8-sig")  # Excel needs the mark
    kept = None
    if path.exists() and path.read_bytes() != content:
        names = (path.with_stem(f"{path.stem}-earlier-{k}") for k in count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return kept
