"""Divide a chapter's cells tagged `symbolic` into its SymPy checks."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from building.mistakes import MISTAKES, Mistake

Cell = dict[str, Any]


class Check(NamedTuple):
    cell: Cell  # which has the verdict
    earlier: list[str]  # the code of the checks before it, whose names it may use
    own: list[str]  # the code of any cells of definitions, and last that of `cell`
    offers: list[Mistake]


def is_symbolic(cell: Cell) -> bool:
    return "symbolic" in cell["metadata"].get("tags", [])


def checks_in(cells: Iterable[Cell], chapter: str) -> Iterator[Check]:
    earlier: list[str] = []
    own: list[str] = []
    for cell in filter(is_symbolic, cells):
        own.append("".join(cell["source"]))
        if re.search(r"\bassert |\bverify\(", own[-1]):
            offers = [
                mistake
                for mistake in MISTAKES.get(chapter, [])
                if mistake.offer and mistake.right in "".join(own)
            ]
            yield Check(cell, earlier, own, offers)
            earlier = [*earlier, *own]
            own = []
