"""What a report is made of. Its text is Markdown with only escapes, bold and code spans."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ..._support.checks import Array

MARKUP = re.compile(
    r"\\([^a-zA-Z0-9\s])"  # an escaped character
    r"|(\*\*)"  # either end of bold
    r"|(?<!`)(`+)(?!`)(.+?)(?<!`)\3(?!`)"  # a fence of backticks, code, and the same fence
)
_FULL_STOP = re.compile(r"\.(?= )")

_MOST_DECIMALS = 12
# A share below the first is only bounded, and one below the second gets a decimal.
_LEAST_SHARE, _SMALL_SHARE = 0.001, 0.01
# To three digits, 9.996 is 10.0. A value is raised by this factor before its digits are counted.
_ROUNDING_UP = 1.0005


class Number(NamedTuple):
    """A value, and how it is rounded for reading. A spreadsheet keeps all its digits."""

    value: float
    decimals: int = 0
    #: "%" makes it a percentage.
    suffix: str = ""

    def __str__(self) -> str:
        value = 100 * self.value if self.suffix == "%" else self.value
        return f"{value:z,.{self.decimals}f}{self.suffix}".replace("-", "−")


class Spread(NamedTuple):
    """A mean, and the ends of its range."""

    mean: Number
    low: Number
    high: Number

    def __str__(self) -> str:
        return f"{self.mean} ({self.low} to {self.high})"


class Name(NamedTuple):
    """A user's own text, in which nothing is markup."""

    text: str


Cell: TypeAlias = str | Number | Spread | Name


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def columns(self) -> list[tuple[Cell, ...]]:
        """Return each column's cells, under its heading."""
        return list(zip(self.header, *self.rows, strict=True))


class Panel(NamedTuple):
    """Lines with a `mark` at one x, or one series of bars with their `ranges`."""

    x_label: str
    y_label: str
    x: Array
    series: dict[str, Array]
    mark: float | None = None
    ranges: Array | None = None
    top: float | None = None


class Band(NamedTuple):
    """Some lives that ended in the same way, each watched from its entry to its end."""

    label: str
    marker: str
    entries: Array
    ends: Array


class Lives(NamedTuple):
    """A panel with a line for each life."""

    x_label: str
    y_label: str
    bands: Sequence[Band]


class Chart(NamedTuple):
    panels: Sequence[Panel | Lives]
    caption: str


#: A string is a paragraph, and a list of strings has a bullet for each.
Block: TypeAlias = str | list[str] | Table | Chart


class Section(NamedTuple):
    """`sheet` is its name in a workbook. A notebook leaves out an `appendix`."""

    title: str
    sheet: str
    blocks: Sequence[Block]
    appendix: bool = False
    #: Its title is the whole plan's, and it is printed on a page of its own.
    first_page: bool = False


def amount(value: float, like: float | None = None) -> Number:
    """Round to three significant digits, of the value itself or of one that it is `like`."""
    size = abs(value if like is None else like)
    decimals = 0
    if 0 < size < math.inf:
        exponent = math.floor(math.log10(size * _ROUNDING_UP))
        decimals = min(max(2 - exponent, 0), _MOST_DECIMALS)
    return Number(float(value), decimals)


def exact(value: float) -> Number:
    """Keep up to six significant digits, as for something that the user typed."""
    rounded = float(f"{value:.6g}")
    _, _, fraction = f"{rounded:.{_MOST_DECIMALS}f}".partition(".")
    return Number(float(value), len(fraction.rstrip("0")))


def share(value: float, decimals: int = 0) -> Number:
    return Number(float(value), decimals, "%")


def percent(value: float) -> str:
    """Return the size of a share that is not 0, without rounding it to 0."""
    size = abs(value)
    if size < _LEAST_SHARE:
        return "under 0.1%"
    return str(share(size, 1 if size < _SMALL_SHARE else 0))


def pieces(text: str) -> Iterator[tuple[str, str]]:
    """Split Markdown into ("text", …), ("code", …), and ("bold", "") at each end of bold."""
    place = 0
    for match in MARKUP.finditer(text):
        escaped, bold, _, code = match.groups()
        yield "text", text[place : match.start()] + (escaped or "")
        if bold:
            yield "bold", ""
        elif code:
            yield "code", code.strip()
        place = match.end()
    yield "text", text[place:]


def first_sentence(text: str) -> str:
    """Return Markdown up to its first full stop that is not inside a code span."""
    masked = MARKUP.sub(lambda markup: "x" * len(markup[0]), text)
    stop = _FULL_STOP.search(masked)
    return text[: stop.end()] if stop else text


def plain(cell: Cell) -> str:
    """Return a cell or a paragraph as it reads."""
    if isinstance(cell, str):
        return "".join(text for _, text in pieces(cell))
    return cell.text if isinstance(cell, Name) else str(cell)
