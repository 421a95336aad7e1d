"""A report as plain text for a terminal. A paragraph is one line, so that it can be searched."""

import unicodedata
from collections.abc import Iterator, Sequence

from ._blocks import Cell, Number, Section, Spread, Table, plain
from ._words import counted

#: A screen shows this many rows of a table, and a saved plan has them all.
MOST_ROWS = 30


def as_text(sections: Sequence[Section]) -> str:
    shown = [section for section in sections if not section.appendix]
    return "\n\n".join(part for section in shown for part in _parts(section))


def rows_left_out(table: Table) -> str:
    """Return a paragraph to follow a table that is too long for a screen, or else nothing."""
    left_out = len(table.rows) - MOST_ROWS
    return f"\n\nThe saved plan has {counted(left_out, 'more row')}." if left_out > 0 else ""


def _parts(section: Section) -> Iterator[str]:
    """Yield the title and all but the charts."""
    title = plain(section.title)
    yield f"{title}\n{'=' * width_of(title)}"
    for block in section.blocks:
        if isinstance(block, Table):
            yield _table(block) + rows_left_out(block)
        elif isinstance(block, list):
            yield "\n".join(f"- {plain(item)}" for item in block)
        elif isinstance(block, str):
            yield plain(block)


def _table(table: Table) -> str:
    shown = Table(table.header, table.rows[:MOST_ROWS])
    columns = [_column(cells) for cells in shown.columns()]
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def _column(cells: Sequence[Cell]) -> list[str]:
    """Return a heading, a rule and the cells, all of one width, with numbers to the right."""
    has_numbers = any(isinstance(cell, Number | Spread) for cell in cells)
    texts = [" ".join(plain(cell).split()) for cell in cells]  # a name may hold a line break
    width = max(map(width_of, texts))
    texts.insert(1, "-" * width)

    lines = []
    for text in texts:
        padding = " " * (width - width_of(text))
        lines.append(padding + text if has_numbers else text + padding)
    return lines


def width_of(text: str) -> int:
    """Count the places that a text fills: two for a Chinese character, and none for an accent."""
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    accents = sum(bool(unicodedata.combining(letter)) for letter in text)
    return len(text) + wide - accents
