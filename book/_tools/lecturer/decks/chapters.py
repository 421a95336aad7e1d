"""Find a figure, a table, an equation or a number in the book's notebooks."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import nbformat
from building import refresh, results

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


def _figure_in(cell: nbformat.NotebookNode) -> Figure:
    tags = cell.metadata.get("tags", [])
    return Figure(
        cell.outputs[-1].data.get("image/svg+xml", ""),
        cell.metadata.mystnb.image.alt,
        next((tag[5:] for tag in tags if tag.startswith("live-")), None),
    )


def _numbered_chapters() -> list[str]:
    return [
        path.name[:2] for path in sorted(refresh.BOOK.glob("[0-9][0-9]_*.ipynb"))
    ]


class Chapters:
    """`fill` gives a notebook its outputs. Without it, the stored ones are used."""

    def __init__(
        self, fill: Callable[[nbformat.NotebookNode, Path], object] | None = None
    ) -> None:
        self._fill = fill
        self.cells = cache(self._read)

    def _read(self, chapter: str) -> list[nbformat.NotebookNode]:
        name = _UNNUMBERED.get(chapter, f"{chapter:0>2}_*")
        if not (path := next(refresh.BOOK.glob(f"{name}.ipynb"), None)):
            raise ValueError(f"The book has no chapter {chapter}.")
        notebook = nbformat.read(path, as_version=4)
        if self._fill:
            self._fill(notebook, path)
        return notebook.cells

    def figure(self, number: str) -> Figure:
        cells = self.cells(number.partition(".")[0])
        for cell, caption in zip(cells, cells[1:], strict=False):
            if _text(caption).lstrip().startswith(f"*Figure {number}. "):
                return _figure_in(cell)
        raise ValueError(f"The book has no Figure {number}.")

    def illustration(self, chapter: str, name: str) -> Figure:
        """Return a picture without a number, by the name in its cell's metadata."""
        for cell in self.cells(chapter):
            if cell.metadata.get("illustration") == name:
                return _figure_in(cell)
        raise ValueError(f"Chapter {chapter} has no illustration called {name!r}.")

    def table(self, chapter: str, first_heading: str) -> str:
        for cell in self.cells(chapter):
            found = re.search(
                rf"^\| {re.escape(first_heading)} \|.*(\n\|.*)+", _text(cell), re.M
            )
            if found:
                return found[0]
        raise ValueError(
            f"Chapter {chapter} has no table that begins with {first_heading!r}."
        )

    def equation(self, number: str) -> str:
        for chapter in _numbered_chapters():
            for cell in self.cells(chapter):
                for tex in _text(cell).split("$$")[1::2]:
                    if rf"\tag{{{number}}}" in tex:
                        return f"$${tex}$$"
        raise ValueError(f"The book has no equation ({number}).")

    def number(self, reference: str) -> str:
        """Return a result such as "7.best_cost", in the digits that its chapter prints.

        The chapter may be left out if only one records that name.
        """
        chapter, _, name = reference.rpartition(".")
        chapters = [chapter] if chapter else _numbered_chapters()
        records = [results.recorded(self.cells(each)) for each in chapters]
        found = [values[name] for values in records if name in values]
        if len(found) > 1:
            raise ValueError(f"Several chapters record {name!r}, so say which.")
        if not found:
            where = f"Chapter {chapter}" if chapter else "The book"
            raise ValueError(f"{where} has no `record({name}=...)`.")
        return found[0]
