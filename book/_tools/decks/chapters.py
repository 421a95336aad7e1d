"""Find a figure, a table, an equation or a number in the book's notebooks."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import nbformat
import refresh

from .numbers import NUMBERS

_NUMBER = r"(-?\d+(?:,\d{3})*(?:\.\d+)?)"
_UNNUMBERED = {"0": "index", "E": "explorer"}


class Figure(NamedTuple):
    drawing: str
    alt: str
    live: str | None


def _text(cell: nbformat.NotebookNode) -> str:
    if cell.cell_type == "markdown":
        return cell.source
    return "".join(
        output.get("text") or output.data.get("text/markdown", "")
        for output in cell.outputs
    )


class Chapters:
    """`fill` gives a notebook its outputs. Without it, the stored ones are used."""

    def __init__(
        self, fill: Callable[[nbformat.NotebookNode, Path], object] | None = None
    ) -> None:
        self._fill = fill
        self._cells = cache(self._read)

    def _read(self, chapter: str) -> list[nbformat.NotebookNode]:
        name = _UNNUMBERED.get(chapter, f"{chapter:0>2}_*")
        if not (path := next(refresh.BOOK.glob(f"{name}.ipynb"), None)):
            raise ValueError(f"The book has no chapter {chapter}.")
        notebook = nbformat.read(path, as_version=4)
        if self._fill:
            self._fill(notebook, path)
        return notebook.cells

    def figure(self, number: str) -> Figure:
        cells = self._cells(number.partition(".")[0])
        for cell, caption in zip(cells, cells[1:], strict=False):
            if _text(caption).lstrip().startswith(f"*Figure {number}. "):
                tags = cell.metadata.get("tags", [])
                return Figure(
                    cell.outputs[-1].data.get("image/svg+xml", ""),
                    cell.metadata.mystnb.image.alt,
                    next((t[5:] for t in tags if t.startswith("live-")), None),
                )
        raise ValueError(f"The book has no Figure {number}.")

    def table(self, chapter: str, first_heading: str) -> str:
        for cell in self._cells(chapter):
            found = re.search(
                rf"^\| {re.escape(first_heading)} \|.*(\n\|.*)+", _text(cell), re.M
            )
            if found:
                return found[0]
        raise ValueError(
            f"Chapter {chapter} has no table that begins with {first_heading!r}."
        )

    def equation(self, number: str) -> str:
        for chapter in "1234567":
            for cell in self._cells(chapter):
                for tex in _text(cell).split("$$")[1::2]:
                    if rf"\tag{{{number}}}" in tex:
                        return f"$${tex}$$"
        raise ValueError(f"Chapters 1 to 7 have no equation ({number}).")

    def number(self, name: str) -> str:
        """Return a number in the digits that its chapter prints."""
        for names, (chapter, phrase) in NUMBERS.items():
            if name in names.split():
                text = " ".join(map(_text, self._cells(str(chapter))))
                pattern = _NUMBER.join(map(re.escape, phrase.split("#")))
                found = {
                    match[names.split().index(name) + 1]
                    for match in re.finditer(pattern, " ".join(text.split()))
                }
                if len(found) != 1:
                    raise ValueError(
                        f"Chapter {chapter} has {len(found)} values for {name}, in "
                        f"{phrase!r}. Mend that phrase in book/_tools/decks/numbers.py."
                    )
                return found.pop()
        raise ValueError(f"book/_tools/decks/numbers.py does not name {name!r}.")
