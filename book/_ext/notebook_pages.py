"""Render notebooks that are written for plain Jupyter as pages of the book."""

import json
import uuid
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import Any

import answer_forms
from building import folds
from building.questions import cells as question_cells
from docutils import nodes
from print_cells import for_print
from sphinx.application import Sphinx

Cell = dict[str, Any]

_IN_AN_EXERCISE = {"exercise", "stub", "hint", "solution", "checkpoint"}
_WRAPPERS = {
    "hint": '<details class="hint"><summary>Show a hint</summary>{}</details>',
    "solution": (
        '<details class="solution"><summary>Show the solution</summary>{}</details>'
    ),
    "checker": (
        '<details class="hint"><summary>Show how the checkpoints work</summary>{}</details>'
    ),
    "aside": '<div class="aside" role="note">{}</div>',
}
_FOLDED_INPUTS = {
    "tags": ["parameters", "hide-input"],
    "mystnb": {
        "code_prompt_show": "Show this chapter's inputs",
        "code_prompt_hide": "Hide this chapter's inputs",
    },
}


def _html_cell(html: str) -> Cell:
    return {
        "cell_type": "markdown",
        "id": uuid.uuid4().hex,
        "metadata": {},
        "source": html,
    }


def _tags(cell: Cell) -> list[str]:
    return cell["metadata"].get("tags", [])


def _wrap(cells: Iterable[Cell], tags: set[str], html: str) -> Iterator[Cell]:
    """Put each run of cells with one of `tags` where `html` has its braces."""
    before, after = html.split("{}")
    for tagged, run in groupby(cells, lambda cell: bool(tags & {*_tags(cell)})):
        if tagged:
            yield from [_html_cell(before), *run, _html_cell(after)]
        else:
            yield from run


def _for_the_site(cells: list[Cell], page: str) -> Iterator[Cell]:
    """Box exercises and asides, fold hints and solutions, and put a live figure by its still."""
    for cell in _boxed(list(answer_forms.with_forms(cells, page))):
        for tag in _tags(cell):
            if tag.startswith("live-"):
                yield _html_cell(f'<div class="live" data-live="{tag[5:]}"></div>')
        if cell["cell_type"] == "markdown":
            source = "".join(cell["source"])
            cell = cell | {"source": source.replace("Try it on the site", "Try it")}
        if "parameters" in _tags(cell):
            cell = cell | {"metadata": _FOLDED_INPUTS}
        yield cell


def _boxed(cells: list[Cell]) -> Iterator[Cell]:
    for part in _split_at_exercises(cells):
        wrapped = _wrap(part, _IN_AN_EXERCISE, '<div class="exercise">{}</div>')
        for tag, html in _WRAPPERS.items():
            wrapped = _wrap(wrapped, {tag}, html)
        yield from wrapped


def _split_at_exercises(cells: list[Cell]) -> Iterator[list[Cell]]:
    starts = [k for k, cell in enumerate(cells) if "exercise" in _tags(cell)]
    return (cells[start:end] for start, end in pairwise([0, *starts, len(cells)]))


def adapt_cells(app: Sphinx, docname: str, source: list[str]) -> None:
    if str(app.env.doc2path(docname)).endswith(".ipynb"):
        notebook = json.loads(source[0])
        adapt = _for_the_site if app.builder.format == "html" else for_print
        question_cells.fill(notebook["cells"])
        for cell in notebook["cells"]:
            if cell["cell_type"] == "markdown":
                cell["source"] = folds.opened_text("".join(cell["source"]))
        cells = list(adapt(notebook["cells"], docname))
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


def mark_captions(app: Sphinx, doctree: nodes.document) -> None:
    """A notebook's caption is a paragraph in italics, which CSS alone cannot pick out."""
    for paragraph in doctree.findall(nodes.paragraph):
        in_italics = [type(child) for child in paragraph] == [nodes.emphasis]
        if in_italics and not isinstance(paragraph.parent, nodes.block_quote):
            paragraph["classes"].append("figure-caption")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", adapt_cells)
    app.connect("doctree-read", mark_captions, priority=420)
    app.connect("doctree-read", keep_equation_numbers)
    return {"parallel_read_safe": True}
