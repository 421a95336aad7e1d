"""Write rows as a CSV file in which a student's text stays text in a spreadsheet."""

import csv
import io
import re
from itertools import count
from pathlib import Path

Row = dict[str, str | int]
# What a spreadsheet could take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"[\W\d]|(true|false)$|[a-z]{3,9}\W*\d+(\W+\d+)?$", re.IGNORECASE
)


def _as_text(text: str) -> str:
    text = "".join(
        letter if letter.isprintable() else " " for letter in text
    ).strip()
    # Where lists are written with semicolons, a spreadsheet starts a cell after each.
    text = re.sub(r';(?=[\s"]*[=+\-@])', ";'", text)
    return f"'{text}" if _NOT_TEXT.match(text) else text


def write(path: Path, columns: list[str], rows: list[Row]) -> Path | None:
    """Return where an earlier file was moved to, since it may hold the lecturer's own marks."""
    table = io.StringIO()
    writer = csv.DictWriter(table, columns)
    writer.writeheader()
    for row in rows:
        writer.writerow(
            {
                key: _as_text(x) if isinstance(x, str) else x
                for key, x in row.items()
            }
        )
    content, kept = (
        table.getvalue().encode("utf-8-sig"),
        None,
    )  # Excel needs the mark
    if path.exists() and path.read_bytes() != content:
        names = (path.with_stem(f"{path.stem}-earlier-{k}") for k in count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return kept
