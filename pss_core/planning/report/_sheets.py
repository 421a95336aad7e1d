"""What goes on each sheet of a workbook, and how wide its columns are.

A sheet can freeze, filter and repeat in print the headings of only one table. So each list, of
units or of periods, stands near the top of a sheet of its own.
"""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from ._blocks import Cell, Name, Number, Section, Spread, Table, plain
from ._text import width_of

_LOW = "low (90%)"
_HIGH = "high (90%)"
# A table with ranges is a list of periods if it has this many rows.
_LEAST_PERIODS = 12
_TOTAL = re.compile(r"(all|total)\b", re.IGNORECASE)
# Bold words that open a paragraph, if Excel would take them as the name of a sheet.
_OPENING = re.compile(r"\*\*(\w[\w ,]{,30})[.:]?\*\*")
# The text above a list is frozen with its headings, so it may take only this many lines.
_FROZEN_LINES = 5

# Widths are in digits of 11 points. A4 holds this many at full size, upright and on its side.
PORTRAIT = 96
_LANDSCAPE = 140
# This many print at a little over 9 points.
_MOST_ACROSS = 164
_CELL_PADDING = 3
# A capital is wider than a digit, and M and W are wider still.
_EXTRA_FOR_CAPITAL = 0.2
_EXTRA_FOR_BROADEST = 0.6
_USUAL_WIDTH = 11
# Text wraps at the first of these widths with which its table fits the page.
_TEXT_WIDTHS = (60, 50, 40, 30, 20, 12, 8)
# A heading may make its column wider, so as to take no more than about this many lines.
_HEADING_LINES = 2


class Title(NamedTuple):
    text: str


#: A string is a paragraph or a bullet.
Item: TypeAlias = Title | str | Table


class Sheet(NamedTuple):
    name: str
    items: list[Item]
    widths: list[int]


def sheets(sections: Sequence[Section]) -> Iterator[Sheet]:
    for name, group in groupby(sections, lambda section: section.sheet):
        parts = _parts(list(group))
        # The first list keeps the name that its section asks for.
        main = next((part for part in parts if any(map(is_list, part))), parts[0])
        for number, part in enumerate(parts, 1):
            title = name if part is main else _name_of(part) or f"{name} {number}"
            widths = _column_widths([item for item in part if isinstance(item, Table)])
            yield Sheet(title, _list_near_the_top(part, sum(widths)), widths)


def is_list(item: Item) -> bool:
    """Return whether this is a table of units or of periods, which a reader may want to sort."""
    if not isinstance(item, Table) or not item.rows:
        return False
    of_units = item.header[0] == "unit" and isinstance(item.rows[0][0], Name)
    of_periods = len(item.rows) >= _LEAST_PERIODS and _LOW in item.header
    return of_units or of_periods


def records(table: Table) -> int:
    """Count a list's rows without the totals at its end, whose labels are our own words."""
    labels = [row[0] for row in table.rows]
    if isinstance(labels[0], str):
        has_total = _TOTAL.match(plain(labels[-1]))
        return len(labels) - 1 if has_total else len(labels)

    while isinstance(labels[-1], str):
        labels.pop()
    return len(labels)


def lines_in(text: str, width: int) -> int:
    """Estimate how many lines a text takes when it wraps."""
    lines = 0
    for line in text.split("\n"):
        room = _printed_width(line)
        if room <= width:
            lines += 1
        else:
            letters = max(len(line) * width // room, 1)
            lines += max(len(textwrap.wrap(line, letters)), 1)
    return lines


def _parts(sections: Sequence[Section]) -> list[list[Item]]:
    """Share out the sections that name one sheet, so that no part holds two lists."""
    parts: list[list[Item]] = []
    for section in sections:
        items = list(_items(section))
        if not parts or any(map(is_list, items)):
            main: list[Item] = []
            parts.append(main)

        for item in items:
            if is_list(item) and any(map(is_list, main)):
                introduction = [main.pop()] if isinstance(main[-1], str) else []
                parts.append([Title(section.title), *introduction, item])
            else:
                main.append(item)
    return parts


def _items(section: Section) -> Iterator[Item]:
    """Yield all but the charts."""
    yield Title(section.title)
    for block in section.blocks:
        if isinstance(block, Table):
            yield _widened(block)
        elif isinstance(block, list):
            yield from block
        elif isinstance(block, str):
            yield block


def _name_of(part: list[Item]) -> str | None:
    """Name a further list after its bold opening words, and any other part after its title."""
    words = part[1] if any(map(is_list, part)) else part[0]
    if isinstance(words, Title):
        words = f"**{words.text}**"
    opening = _OPENING.match(words) if isinstance(words, str) else None
    return opening[1] if opening else None


def _list_near_the_top(items: list[Item], width: int) -> list[Item]:
    """Move below a list whatever stands above it and is too long to freeze."""
    place = next((place for place, item in enumerate(items) if is_list(item)), None)
    if place is None:
        return items

    kept = 1  # the title
    lines = 0
    for item in items[1:place]:
        if not isinstance(item, str):
            break
        lines += lines_in(plain(item), width) + 1
        if lines > _FROZEN_LINES:
            break
        kept += 1
    return [*items[:kept], items[place], *items[kept:place], *items[place + 1 :]]


def _column_widths(tables: Sequence[Table]) -> list[int]:
    """Return widths that fill a page, with an empty last column if the tables are narrower."""
    count = max((len(table.header) for table in tables), default=0)
    # A number cannot wrap, and a heading should not do so within a word.
    least = [0] * count
    unwrapped = [_USUAL_WIDTH] * count
    for table in tables:
        for place, (heading, *cells) in enumerate(table.columns()):
            numbers = [str(cell) for cell in cells if isinstance(cell, Number)]
            texts = [plain(cell) for cell in cells if not isinstance(cell, Number)]
            least[place] = max(least[place], _room_for([*numbers, *plain(heading).split()]))
            for_heading = math.ceil(width_of(plain(heading)) / _HEADING_LINES) + _CELL_PADDING
            unwrapped[place] = max(unwrapped[place], _room_for(texts), for_heading)

    for widest in _TEXT_WIDTHS:
        widths = [max(low, min(high, widest)) for low, high in zip(least, unwrapped, strict=True)]
        if sum(widths) <= _MOST_ACROSS:
            break

    page = PORTRAIT if sum(widths) <= PORTRAIT else _LANDSCAPE
    spare = page - sum(widths)
    return [*widths, spare] if spare > 0 else widths


def _room_for(texts: Sequence[str]) -> int:
    return max(map(_printed_width, texts), default=0) + _CELL_PADDING


def _printed_width(text: str) -> int:
    capitals = sum(map(str.isupper, text))
    broadest = text.count("M") + text.count("W")
    return width_of(text) + round(_EXTRA_FOR_CAPITAL * capitals + _EXTRA_FOR_BROADEST * broadest)


def _widened(table: Table) -> Table:
    """Give the ends of each range columns of their own."""
    has_ranges = [any(isinstance(cell, Spread) for cell in column) for column in table.columns()]
    header = []
    for heading, has_range in zip(table.header, has_ranges, strict=True):
        header += [heading, _LOW, _HIGH] if has_range else [heading]
    return Table(header, [_widened_row(row, has_ranges) for row in table.rows])


def _widened_row(row: Sequence[Cell], has_ranges: Sequence[bool]) -> list[Cell]:
    cells: list[Cell] = []
    for cell, has_range in zip(row, has_ranges, strict=True):
        if isinstance(cell, Spread):
            cells += [cell.mean, cell.low, cell.high]
        elif has_range:
            cells += [cell, "", ""]
        else:
            cells.append(cell)
    return cells
