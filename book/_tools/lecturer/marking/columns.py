"""The headings of the sheet of marks. Those of a release keep their words and their order."""

from .bands import CRITERIA
from .expected import PARTS

TASKS = sorted({part.task for part in PARTS.values()})


def _out_of(task: int) -> int:
    return sum(part.marks for part in PARTS.values() if part.task == task)


FOR_NUMBERS = {task: f"task {task} (of {_out_of(task)})" for task in TASKS}
COMMENTS = {task: f"comments on task {task}" for task in TASKS}
BY_HAND = [criterion.heading for criterion in CRITERIA]
MOST = {FOR_NUMBERS[task]: _out_of(task) for task in TASKS}
MOST |= {criterion.heading: criterion.marks for criterion in CRITERIA}

NUMBERS_TOTAL = f"total (of {sum(map(_out_of, TASKS))})"
TOTAL = f"total (of {sum(MOST.values())})"
YOUR_COMMENT = "your comment to the student"
PAGE = "feedback page"
# The work's checksum and the marks that we gave it, which show what has changed since.
RECORD = "as computed (do not edit)"
BETWEEN_COMMENTS = " • "

ALL = [
    "file",
    "name",
    "handed out as",
    "status",
    *FOR_NUMBERS.values(),
    NUMBERS_TOTAL,
    "remarks",
    *COMMENTS.values(),
    *BY_HAND,
    TOTAL,
    YOUR_COMMENT,
    PAGE,
    RECORD,
]
