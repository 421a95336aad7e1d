"""Fill in a worksheet's Markdown. docs/teaching.md describes the format."""

import inspect
import math
import re
from functools import cache
from pathlib import Path
from string import Formatter, ascii_lowercase
from types import SimpleNamespace

from building import folds, refresh
from building.questions import exercises
from building.questions.cells import as_in_the_book

from lecturer.decks.chapters import Chapters

from . import labs, mock_exam, tutorials

MARKER = '<div class="worksheet"></div>'
PROBLEMS = {
    name: problem
    for module in (mock_exam, tutorials, labs)
    for name, problem in inspect.getmembers(module, inspect.isfunction)
    if problem.__module__ == module.__name__ and not name.startswith("_")
}
_RECORD = re.compile(r"\{\{(\d+\.\w+)\}\}")
_NUMBER = re.compile(r"\{\{(\w+)\.([\w.\[\]]+)(?::([^{}]+))?\}\}")
_PIECE = re.compile(r"\{\{(\w+) ([\w.]+)\}\}")
_ANSWER = "\n+++ answer\n"
_CHOICES_ON_ONE_LINE = 60  # characters


@cache
def numbers(problem: str) -> SimpleNamespace:
    if problem not in PROBLEMS:
        raise ValueError(
            f"No function in book/_tools/lecturer/worksheets is called {problem!r}."
        )
    return SimpleNamespace(**PROBLEMS[problem]())


def _number(found: re.Match[str]) -> str:
    problem, name, form = found.groups()
    try:
        value, _ = Formatter().get_field(f"0.{name}", [numbers(problem)], {})
    except (AttributeError, LookupError):
        raise ValueError(f"{problem} has no number called {name!r}.") from None
    if form or not isinstance(value, float):
        return format(value, form or "")
    # A rounded value keeps its last zeros, which are significant.
    is_exact = math.isclose(value, float(f"{value:.4g}"))
    return f"{value:g}" if is_exact else f"{value:#.4g}".removesuffix(".")


def _question(name: str) -> str:
    question = as_in_the_book(name)
    choices = [
        f"({letter})&nbsp;{choice.text}"
        for letter, choice in zip(ascii_lowercase, question.choices, strict=False)
    ]
    length = sum(len(choice.text) for choice in question.choices)
    gap = " &emsp; " if length < _CHOICES_ON_ONE_LINE else "\\\n"
    return f"{question.text}\\\n{gap.join(choices)}"


def _answer(name: str) -> str:
    choices = zip(ascii_lowercase, as_in_the_book(name).choices, strict=False)
    reasons: list[str] = []
    for letter, choice in choices:
        if choice.right:
            reasons.insert(0, f"**({letter}) is right.** {choice.why}")
        else:
            reasons.append(f"*Not&nbsp;({letter}).* {choice.why}")
    return " ".join(reasons)


def rests_on(text: str) -> list[Path]:
    """Return the notebooks from which a page may take an exercise, an equation or a result."""
    if not _PIECE.search(text) and not _RECORD.search(text):
        return []
    return sorted(refresh.BOOK.glob("[0-9][0-9]_*.ipynb"))


def _exercise(number: str, book: Chapters) -> tuple[str, str]:
    """Return an exercise's task, and its solution with the number to aim for."""
    cells = book.cells(number.partition(".")[0])
    for place, cell in enumerate(cells):
        if cell.source.startswith(f"**Exercise {number} "):
            task, _, target = cell.source.partition(exercises.AIM)
            solution = folds.opened_text(cells[place + 2].source)  # after the hint
            solution = solution.removeprefix("**Solution.**\n")
            # A link to one of the chapter's own sections would lead nowhere here.
            solution = re.sub(r"\[([^\]]+)\]\(#[^)]+\)", r"\1", solution)
            if target:
                solution += f" You should find{target}"
            return task.split("**", 2)[2].strip(), solution
    raise ValueError(f"The book has no exercise {number}.")


def _piece(found: re.Match[str], book: Chapters) -> str:
    kind, name = found.groups()
    match kind:
        case "question":
            return _question(name)
        case "answer":
            return _answer(name)
        case "exercise":
            return f"*Exercise {name}.* {_exercise(name, book)[0]}"
        case "solution":
            return _exercise(name, book)[1]
        case "equation":
            # A second \tag would draw the book's links away from the chapter.
            return book.equation(name).replace(
                rf"\tag{{{name}}}", rf"\qquad\text{{({name})}}"
            )
    raise ValueError(f"A worksheet cannot hold {found[0]}.")


def filled(text: str) -> str:
    """Return the text with its numbers, and with all that it takes from the book."""
    book = Chapters()
    text = _RECORD.sub(lambda found: book.number(found[1]), text)
    text = _NUMBER.sub(_number, text)
    return _PIECE.sub(lambda found: _piece(found, book), text)


def arranged(text: str, for_the_site: bool) -> str:
    """Gather the answers at the end. The site prints those, and shows a fold by each section."""
    sections, answers = [], []
    for section in re.split(r"\n(?=## )", text):
        asked, _, answer = section.partition(_ANSWER)
        sections.append(asked)
        if not answer:
            continue
        title = asked.partition("\n")[0].removeprefix("## ")
        answers.append(f"```{{rubric}} {title}\n```\n{answer}")
        if for_the_site:
            sections.append(
                '<details class="solution"><summary>Show the answers</summary>\n'
                f"{answer}\n</details>\n"
            )
    if answers and for_the_site:
        # A heading of Markdown's would be listed in the page's contents, on screen too.
        opening = '<div class="printed-answers"><h2>Answers</h2>\n'
        sections += [opening, *answers, "</div>\n"]
    elif answers:
        sections += ["```{raw} latex\n\\clearpage\n```\n\n## Answers\n", *answers]
    return "\n".join(sections)
