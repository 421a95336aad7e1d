"""Write each question into the notebook cells that name it, as plain Markdown."""

import difflib
import inspect
from functools import cache
from importlib import import_module
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from building import folds

from . import predictions
from .kinds import Maker, Question

Cell = dict[str, Any]


def _every_question() -> dict[str, Maker]:
    """Return the public functions in `predictions.py`, and in each file called `on_*.py`."""
    files = sorted(Path(__file__).parent.glob("on_*.py"))
    modules = [import_module(f".{file.stem}", __package__) for file in files]
    bank: dict[str, Maker] = {}
    for module in [*modules, predictions]:
        for name, maker in inspect.getmembers(module, inspect.isfunction):
            if maker.__module__ != module.__name__ or name.startswith("_"):
                continue
            if name in bank:
                raise ValueError(f"Two questions are called {name!r}. Rename one.")
            bank[name] = maker
    return bank


BANK = _every_question()


@cache
def as_in_the_book(name: str) -> Question:
    if name not in BANK:
        advice = (
            "Write it as a function, in a file "
            "book/_tools/building/questions/on_YOUR_TOPIC.py."
        )
        if similar := difflib.get_close_matches(name, BANK, n=1, cutoff=0.8):
            advice = f"Did you mean {similar[0]!r}?"
        raise ValueError(f"No question is called {name!r}. {advice}")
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
