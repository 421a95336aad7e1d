"""A page of feedback for one student, from their row of the sheet.

It takes only the name, the marks and the comments. The file's name and the remarks stay out,
because they hold the seed, and may name another student's file.
"""

import hashlib
import re
from html import escape
from pathlib import Path

from lecturer import printed_page
from lecturer.course_settings import Course

from . import columns, gradebook
from .bands import CRITERIA, TASK_TITLES, Criterion
from .gradebook import mark, text
from .sheet import Row

_TO_REVISE = {
    1: "Chapter 3 shows why M and Q are areas, and exercise 3.1 works out a rule like this one.",
    2: "Chapter 4 derives Erlang B, and exercise 5.1 shows when one more spare pays. The "
    "checkpoints of steps 3 and 4 in “Build the solver” will test your functions.",
    3: "Chapter 6 derives the equal hazards and equation (17). The checkpoints of steps 5 to 7 "
    "in “Build the solver” will test your functions.",
    4: "Chapter 7 shows how the thresholds and the stock affect each other.",
    5: "Chapter 11 shows how to compare two policies by simulation, and why Erlang B is cautious.",
}


def file_name(row: Row) -> str:
    """The second part tells namesakes apart, and stays the same when a late file arrives."""
    words = re.findall(r"\w+", gradebook.as_written(row, "name").lower())
    source = gradebook.as_written(row, "file") + text(row, "name")
    digest = hashlib.sha256(source.encode(errors="replace")).hexdigest()
    return f"{'-'.join(words)[:40] or 'no-name'}-{digest[:6]}.html"


def _out_of(marks: float | None, most: int) -> str:
    return f"to come, of {most}" if marks is None else f"{marks:g} of {most}"


def _numbers(row: Row, task: int) -> str:
    column = columns.FOR_NUMBERS[task]
    comments = gradebook.as_written(row, columns.COMMENTS[task])
    said = [each for each in comments.split(columns.BETWEEN_COMMENTS) if each]
    if column in gradebook.overruled(row):
        said = [f"The automatic check said: {each}" for each in said]
        said.insert(
            0, "Your lecturer set this mark by hand, and it is the one that counts."
        )
    elif not said and text(row, columns.RECORD):
        said = ["All your numbers are right."]
    paragraphs = "".join(f'<p class="typed">{escape(each)}</p>' for each in said)
    marks = _out_of(mark(row, column), columns.MOST[column])
    return f"<h3>Numbers: {marks}</h3>{paragraphs}"


def _by_hand(row: Row, criterion: Criterion) -> str:
    marks = mark(row, criterion.heading)
    heading = (
        f"<h3>{criterion.name.capitalize()}: {_out_of(marks, criterion.marks)}</h3>"
    )
    if marks is None:
        return heading
    band = criterion.band_of(marks)
    best = criterion.band_of(criterion.marks)
    label = next(
        label for label, words in criterion.ranges().items() if words == band
    )
    placed = f"{heading}<p><i>The band of {label} marks:</i> {band}</p>"
    if band == best:
        return placed
    return f'{placed}<p class="working"><i>For full marks:</i> {best}</p>'


def _marks_lost(row: Row, column: str) -> float:
    given = mark(row, column)
    return 0 if given is None else columns.MOST[column] - given


def _task(row: Row, task: int) -> str:
    criteria = [each for each in CRITERIA if each.task == task]
    headings = [each.heading for each in criteria]
    parts = [_by_hand(row, each) for each in criteria]
    if task in columns.FOR_NUMBERS:
        headings.append(columns.FOR_NUMBERS[task])
        parts.insert(0, _numbers(row, task))
    if any(_marks_lost(row, column) > 1 for column in headings):
        parts.append(f"<p><i>To revise:</i> {_TO_REVISE[task]}</p>")
    return f"<section><h2>Task {task}. {TASK_TITLES[task]}</h2>{''.join(parts)}</section>"


def _summary(row: Row) -> str:
    if total := text(row, columns.TOTAL):
        return f"<p>Your mark is <b>{total} out of {sum(columns.MOST.values())}</b>.</p>"
    return "<p>Some of your marks are still to come, so there is no total yet.</p>"


def write(row: Row, course: Course, folder: Path) -> Path:
    name = gradebook.as_written(row, "name")
    comment = text(row, columns.YOUR_COMMENT)
    pieces = [printed_page.heading(course, "feedback on your assignment")]
    if name:
        pieces.append(f'<p class="typed">For <b>{escape(name)}</b></p>')
    pieces.append(_summary(row))
    if comment:
        pieces.append(f'<p class="working typed">{escape(comment)}</p>')
    pieces += [_task(row, task) for task in TASK_TITLES]
    body = f'<div class="whole">{"".join(pieces)}</div>'
    title = f"{course.title}: feedback"
    return printed_page.write(
        folder / file_name(row), title, body, with_maths=False
    )
