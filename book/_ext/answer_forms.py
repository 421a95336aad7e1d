"""Turn a notebook's questions and exercises into forms that take an answer on the site.

The forms are Markdown with HTML around it, so that their maths and links are set like any other.
`_static/questions.js` checks them.
"""

import html
import json
import zlib
from collections.abc import Iterator
from itertools import count

from building.questions import cells as question_cells
from building.questions import exercises
from building.questions.cells import Cell

_CHECK = '<button type="submit">{}</button>'
_DIGITS = '<span class="digits">Three significant digits are enough.</span>'
_END = (
    '<p class="unkept" hidden>This browser cannot keep your answer, '
    "so a reload will lose it.</p></form>"
)


def _with_source(cell: Cell, *parts: str) -> Cell:
    return cell | {"source": "\n\n".join(parts)}


def label(name: str, page: str) -> str:
    """Return the target for links to a question. Only a chapter, its home, has one."""
    in_a_chapter = page.rpartition("/")[2][0].isdigit()
    return f"(question-{name.replace('_', '-')})=\n" if in_a_chapter else ""


def _identity(cell: Cell) -> tuple[str, str] | None:
    """Return the name under which a cell's answer is stored, and the edition of its wording."""
    source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
    if "question" in tags:
        name = cell["metadata"]["question"]
        question = question_cells.as_in_the_book(name)
        choices = [(choice.text, choice.right) for choice in question.choices]
        wording = json.dumps([question.text, choices])
    elif "exercise" in tags and exercises.AIM in source:
        name, wording = exercises.name_of(source), source
    else:
        return None
    return name, f"{zlib.crc32(wording.encode()):08x}"


def editions(cells: list[Cell]) -> dict[str, str]:
    """Return the edition of each question and exercise that takes an answer, in order."""
    return dict(filter(None, map(_identity, cells)))


def _form(cell: Cell, classes: str, more: str = "") -> str:
    name, edition = _identity(cell)
    # Left to itself, a browser would put back answers that the reader has had us forget.
    return (
        f'<form class="{classes}" id="answer-{name}" autocomplete="off" '
        f'data-name="{name}" data-edition="{edition}"{more}>'
    )


def _question(cell: Cell, number: int, page: str) -> Iterator[str]:
    name = cell["metadata"]["question"]
    question = question_cells.as_in_the_book(name)
    guess = question_cells.is_a_prediction(name)
    form = _form(cell, "question guess" if guess else "question")
    yield f'{form}<div id="ask-{number}">'
    yield f"{label(name, page)}{question_cells.heading(name, number)} {question.text}"
    yield f'</div><div role="radiogroup" aria-labelledby="ask-{number}">'
    for choice in question.choices:
        yield f'<label><input type="radio" name="choice"> <span>{choice.text}</span></label>'
    yield f"</div>{_CHECK.format('Reveal' if guess else 'Check')}"
    yield '<div role="status"><p class="nudge" hidden>Choose an answer first.</p>'
    for choice in question.choices:
        yield f'<div class="why {"right" if choice.right else "wrong"}" hidden>'
        if not choice.right:
            yield f"**Not quite.** {choice.why}"
        elif guess:
            yield f"**The answer: {choice.text.rstrip('.')}.** {choice.why}"
        else:
            yield f"**Right.** {choice.why}"
        yield "</div>"
    yield f"</div>{_END}"


def _answer_boxes(cell: Cell) -> Iterator[str]:
    source = "".join(cell["source"])
    key = exercises.key(source, cell["metadata"].get("unrounded", {}))
    boxes = count(1)
    sentence = exercises.BLANK.sub(
        lambda _: (
            '<input type="text" autocapitalize="off" spellcheck="false" size="6" '
            f'aria-label="Your answer, number {next(boxes)} of {len(key)}">'
        ),
        source.partition(exercises.AIM)[2],
    )
    yield _form(cell, "numeric", f' data-key="{html.escape(json.dumps(key))}"')
    yield f"**Your answer:**{sentence}"
    yield f'{_CHECK.format("Check")}{_DIGITS}<div role="status"></div>{_END}'


def with_forms(cells: list[Cell], page: str) -> Iterator[Cell]:
    """Replace each question by its form, and move each exercise's target into its solution."""
    numbers, target = question_cells.numbered(cells), ""
    for cell in cells:
        source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        if "question" in tags:
            name = cell["metadata"]["question"]
            yield _with_source(cell, *_question(cell, numbers[name], page))
        elif "exercise" in tags and exercises.AIM in source:
            task, _, target = source.partition(exercises.AIM)
            yield _with_source(cell, task, *_answer_boxes(cell))
        elif "solution" in tags and target:
            yield _with_source(cell, source, f"You should find{target}")
            target = ""
        elif "answer" not in tags:
            yield cell
