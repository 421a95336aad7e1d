"""Turn a notebook's questions and exercises into forms that take an answer on the site.

The forms are Markdown with HTML around it, so that their maths and links are set like any other.
`_static/questions.js` checks them.
"""

import html
import json
from collections.abc import Iterator
from itertools import count

from questions import cells as question_cells
from questions import exercises
from questions.cells import Cell

_CHECK = '<button type="submit">{}</button>'


def _with_source(cell: Cell, *parts: str) -> Cell:
    return cell | {"source": "\n\n".join(parts)}


def label(name: str, page: str) -> str:
    """Return the target for links to a question. Only a chapter, its home, has one."""
    in_a_chapter = page.rpartition("/")[2][0].isdigit()
    return f"(question-{name.replace('_', '-')})=\n" if in_a_chapter else ""


def _question(name: str, number: int, page: str) -> Iterator[str]:
    question = question_cells.as_in_the_book(name)
    guess = question_cells.is_a_prediction(name)
    yield f'<form class="question{" guess" if guess else ""}"><div id="ask-{number}">'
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
    yield "</div></form>"


def _answer_boxes(source: str) -> Iterator[str]:
    key, boxes = exercises.key(source), count(1)
    sentence = exercises.BLANK.sub(
        lambda _: (
            '<input type="text" inputmode="decimal" autocomplete="off" size="6" '
            f'aria-label="Your answer, number {next(boxes)} of {len(key)}">'
        ),
        source.partition(exercises.AIM)[2],
    )
    yield f'<form class="numeric" data-key="{html.escape(json.dumps(key))}">'
    yield f"**Your answer:**{sentence}"
    yield f'{_CHECK.format("Check")}<div role="status"></div></form>'


def with_forms(cells: list[Cell], page: str) -> Iterator[Cell]:
    """Replace each question by its form, and move each exercise's target into its solution."""
    numbers, target = question_cells.numbered(cells), ""
    for cell in cells:
        source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        if "question" in tags:
            name = cell["metadata"]["question"]
            yield _with_source(cell, *_question(name, numbers[name], page))
        elif "exercise" in tags and exercises.AIM in source:
            task, _, target = source.partition(exercises.AIM)
            yield _with_source(cell, task, *_answer_boxes(source))
        elif "solution" in tags and target:
            yield _with_source(cell, source, f"You should find{target}")
            target = ""
        elif "answer" not in tags:
            yield cell
