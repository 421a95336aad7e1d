"""Arrange a notebook's cells for paper, which cannot fold."""

import re
from collections.abc import Iterator

import answer_forms
from building.questions import exercises
from building.questions.cells import Cell
from nbformat.v4 import new_markdown_cell

_AT_THE_END = {
    "answer": "## Answers to the questions",
    "hint": "## Hints for the exercises",
    "solution": "## Solutions to the exercises",
}


def _tags(cell: Cell) -> list[str]:
    return list(cell["metadata"].get("tags", []))


def _with_their_exercises_named(cells: list[Cell]) -> Iterator[Cell]:
    title = ""
    for cell in cells:
        source = "".join(cell["source"])
        if "exercise" in _tags(cell):
            name = exercises.name_of(source)
            step = f"“{name.replace('-', ' ').capitalize()}”"
            title = f"exercise {name}" if name[0].isdigit() else step
        source = re.sub(r"^\*\*(Hint|Solution)\.", rf"**\1 for {title}.", source)
        yield cell | {"source": source}


def _answers_last(cells: list[Cell]) -> Iterator[Cell]:
    yield from (
        cell for cell in cells if _AT_THE_END.keys().isdisjoint(_tags(cell))
    )
    for tag, heading in _AT_THE_END.items():
        if moved := [cell for cell in cells if tag in _tags(cell)]:
            yield new_markdown_cell(heading)
            yield from moved


def _without_folds(text: str | list[str]) -> str:
    """Most folded code is left out, so the text sends the reader to the notebook for it."""
    text = re.sub(r"\bfolded\s+cell\b", "notebook's code", "".join(text))
    return re.sub(r"\bfolded(?=\s+(function|test)\b)", "notebook's", text)


def for_print(cells: list[Cell], page: str) -> Iterator[Cell]:
    """Keep answers, hints and solutions for the chapter's end, and leave out folded code."""
    for cell in _answers_last(list(_with_their_exercises_named(cells))):
        tags = _tags(cell)
        if cell["cell_type"] == "markdown":
            cell["source"] = _without_folds(cell["source"])
        for output in cell.get("outputs", []):
            if text := output.get("data", {}).get("text/markdown"):
                output["data"]["text/markdown"] = _without_folds(text)
        if "question" in tags:
            label = answer_forms.label(cell["metadata"]["question"], page)
            cell["source"] = label + cell["source"]
        if "keep-in-print" not in tags:
            tags = ["remove-input" if tag == "hide-input" else tag for tag in tags]
        yield cell | {"metadata": cell["metadata"] | {"tags": tags}}
