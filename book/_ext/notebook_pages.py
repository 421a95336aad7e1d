"""Render notebooks that are written for plain Jupyter as pages of the book."""

import json
import uuid
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

Cell = dict[str, Any]


def _html_cell(html: str) -> Cell:
    return {
        "cell_type": "markdown",
        "id": uuid.uuid4().hex,
        "metadata": {},
        "source": html,
    }


def _tags(cell: Cell) -> list[str]:
    return cell["metadata"].get("tags", [])


def _for_the_site(cells: list[Cell]) -> Iterator[Cell]:
    """Fold each run of cells tagged `solution`, and put a live figure before each `live-` still."""
    for is_solution, run in groupby(cells, lambda cell: "solution" in _tags(cell)):
        if is_solution:
            yield _html_cell(
                '<details class="solution"><summary>Show the solution</summary>'
            )
        for cell in run:
            for tag in _tags(cell):
                if tag.startswith("live-"):
                    yield _html_cell(
                        f'<div class="live" data-live="{tag[5:]}"></div>'
                    )
            yield cell
        if is_solution:
            yield _html_cell("</details>")


def _for_print(cells: list[Cell]) -> Iterator[Cell]:
    """Paper cannot fold, so leave out folded code unless the text refers to it."""
    for cell in cells:
        tags = _tags(cell)
        if "keep-in-print" not in tags:
            tags = ["remove-input" if tag == "hide-input" else tag for tag in tags]
        yield cell | {"metadata": cell["metadata"] | {"tags": tags}}


def adapt_cells(app: Sphinx, docname: str, source: list[str]) -> None:
    if str(app.env.doc2path(docname)).endswith(".ipynb"):
        notebook = json.loads(source[0])
        adapt = _for_the_site if app.builder.format == "html" else _for_print
        source[0] = json.dumps(notebook | {"cells": list(adapt(notebook["cells"]))})


def keep_equation_numbers(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx puts maths in a `split` environment, which forbids the paper's numbers in \\tag."""
    for block in doctree.findall(nodes.math_block):
        if r"\tag{" in block.astext():
            block["nowrap"] = True
            latex = block.astext().strip()
            block[:] = [
                nodes.Text(f"\\begin{{equation*}}\n{latex}\n\\end{{equation*}}")
            ]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", adapt_cells)
    app.connect("doctree-read", keep_equation_numbers)
    return {"parallel_read_safe": True}
