"""Render notebooks that are written for plain Jupyter as pages of the book."""

import json
from itertools import groupby
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx


def _markdown_cell(text: str, name: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "id": name, "metadata": {}, "source": text}


def fold_solutions(app: Sphinx, docname: str, source: list[str]) -> None:
    """Wrap each run of cells tagged `solution` in one <details>, which print leaves open."""
    if not str(app.env.doc2path(docname)).endswith(".ipynb"):
        return
    notebook, cells = json.loads(source[0]), []
    runs = groupby(
        notebook["cells"], lambda cell: "solution" in cell["metadata"].get("tags", [])
    )
    for number, (is_solution, run) in enumerate(runs):
        if is_solution:
            opening = '<details class="solution"><summary>Show the solution</summary>'
            cells.append(_markdown_cell(opening, f"open-{number}"))
            cells += [*run, _markdown_cell("</details>", f"close-{number}")]
        else:
            cells += run
    source[0] = json.dumps(notebook | {"cells": cells})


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
    app.connect("source-read", fold_solutions)
    app.connect("doctree-read", keep_equation_numbers)
    return {"parallel_read_safe": True}
