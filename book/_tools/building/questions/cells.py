"""Write each question into the notebook cells that name it, as plain Markdown."""

import inspect
from functools import cache
from string import ascii_lowercase
from typing import Any

from building import folds

from . import on_the_loop, on_the_product, on_the_search, predictions
from .kinds import Maker, Question

Cell = dict[str, Any]

BANK: dict[str, Maker] = {
    name: maker
    for module in (on_the_product, on_the_loop, on_the_search, predictions)
    for name, maker in inspect.getmembers(module, inspect.isfunction)
    if maker.__module__ == module.__name__ and not name.startswith("_")
}


@cache
def as_in_the_book(name: str) -> Question:
    if name not in BANK:
        raise ValueError(
            f"No function in book/_tools/building/questions is called {name!r}."
        )
    return BANK[name]()


def is_a_prediction(name: str) -> bool:
    return BANK[name].__module__ == predictions.__name__


def heading(name: str, number: int) -> str:
    return f"**Question {number}{': predict' if is_a_prediction(name) else ''}.**"


def numbered(cells: list[Cell]) -> dict[str, int]:
    """Return the number that each question has on this page."""
    names = dict.fromkeys(
        cell["metadata"]["question"]
        for cell in cells
        if "question" in cell["metadata"]
    )
    return {name: number for number, name in enumerate(names, 1)}


def fill(cells: list[Cell]) -> None:
    """Give each cell that names a question its text, or the answer if it is tagged so."""
    numbers = numbered(cells)
    for cell in cells:
        if not (name := cell["metadata"].get("question")):
            continue
        question = as_in_the_book(name)
        choices = list(zip(ascii_lowercase, question.choices, strict=False))
        if "answer" in cell["metadata"].get("tags", []):
            parts = [
                f"**({letter}) is right.** {choice.why}"
                if choice.right
                else f"Not ({letter}). {choice.why}"
                for letter, choice in sorted(choices, key=lambda c: not c[1].right)
            ]
            title = f"Answer to question {numbers[name]}."
            cell["source"] = folds.fold(title, "\n\n".join(parts))
        else:
            parts = [f"{heading(name, numbers[name])} {question.text}"]
            parts += [f"({letter}) {choice.text}" for letter, choice in choices]
            cell["source"] = "\n>\n".join(f"> {part}" for part in parts)
