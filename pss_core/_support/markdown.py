"""Markdown that reads the same in a notebook, on the site and in print."""

import math
import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_MOST_IN_FULL = 1e15  # a float has about 15 digits, so a larger number takes an exponent


@dataclass(frozen=True, repr=False)
class Markdown:
    """Text that a notebook renders as Markdown, and a terminal prints as it is."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def __str__(self) -> str:
        # A character reference means the same in Markdown, so nothing is lost.
        return printable(self.text, "xmlcharrefreplace")

    def _repr_markdown_(self) -> str:
        return self.text


class Shown(ABC):
    """A result that a notebook shows, and stores, only in its rounded Markdown form.

    The usual `repr` would be stored too, and its last digits differ between machines.
    """

    @abstractmethod
    def _repr_markdown_(self) -> str: ...

    def __str__(self) -> str:
        return printable(repr(self))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return dict.fromkeys(["text/markdown", "text/plain"], self._repr_markdown_())

    def _rows(self) -> list[tuple[str, str]]:
        return []


def printable(text: str, errors: str = "backslashreplace") -> str:
    """Return `text`, with an escape for each character that would make `print` fail."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, errors).decode(encoding)


def rows_of(part: Shown) -> list[tuple[str, str]]:
    """Return the rows that `part` adds to the table of whatever holds it."""
    return part._rows()


def escape(text: object) -> str:
    """Return a user's text so that Markdown, HTML and maths all leave it as text."""
    return re.sub(r"([\\`*_{}\[\]<>()#+!|$&~:@])", r"\\\1", _one_line(text))


def code(text: object) -> str:
    """Return a user's text as a code span, which stays text and is easy to read unrendered too."""
    line = _one_line(text)
    if line and "`" not in line:
        return f"`{line}`"

    # A fence must be longer than any run of backticks inside it.
    longest_run = max(map(len, re.findall("`+", line)), default=0)
    fence = "`" * (longest_run + 1)
    return f"{fence} {line} {fence}"


def _one_line(text: object) -> str:
    return " ".join(str(text).split())


def figure(value: float, digits: int = 4) -> str:
    """Return a number with `digits` significant digits, and no exponent where it is large."""
    if math.isinf(value):
        return "∞"
    if 10 ** (digits - 1) <= abs(value) < _MOST_IN_FULL:
        return f"{value:,.0f}"
    return f"{value:#.{digits}g}" if value else "0"


def age(threshold: float) -> str:
    """Return a threshold as an instruction."""
    if threshold == 0:
        return "at once"
    if threshold == math.inf:
        return "never"
    return figure(threshold)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a Markdown table whose cells are already Markdown."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def state_rows(label: str, values: Sequence[str], most: int = 12) -> list[tuple[str, str]]:
    """Return a row for each state, leaving out the middle of a long list."""
    rows = [(label.format(state), value) for state, value in enumerate(values)]
    if len(rows) <= most:
        return rows
    ending = [("…", "…"), *rows[-2:]]
    return rows[: most - len(ending)] + ending
