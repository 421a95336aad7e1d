"""Mark one student's numbers, and say what probably went wrong."""

import math
import re
from typing import NamedTuple

from .expected import TASKS, Answers, can_build_on, right_answers
from .fleets import Fleet


class Score(NamedTuple):
    marks: int
    comment: str = ""


def _number(text: str) -> float | None:
    # `quad` returns its error beside the integral, and an array is printed in brackets.
    text = re.sub(r"^\((.+), [\d.]+e-\d+\)$", r"\1", text[:200])
    try:
        number = float(text.strip("[](), ").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _judge(name: str, answer: float, fleet: Fleet, theirs: Answers) -> Score:
    task, right = TASKS[name], right_answers(fleet)
    if task.accepts(answer, right[name]):
        return Score(task.marks)
    said = f"{name} is {answer:.5g}, and should be {round(right[name], 6):z.5g}"
    follows, slips = task.values(fleet, right | theirs)
    if task.accepts(answer, follows):
        return Score(
            task.marks, f"{said}, but it follows from the earlier answers."
        )
    # A slip may also have been made on the right numbers, if those came from the package.
    candidates = [*slips.items(), *task.values(fleet, right)[1].items()]
    cause, value = min(candidates, key=lambda slip: abs(slip[1] - answer))
    if task.accepts(answer, value):
        return Score(0, f"{said}. Probably {cause}.")
    if name != "stock" and any(
        answer == float(f"{follows:.{k}g}") for k in (1, 2, 3)
    ):
        return Score(0, f"{said}. Probably it is rounded too far.")
    return Score(0, f"{said}. It matches no slip that we know.")


def score(fleet: Fleet, saved: dict[str, str]) -> dict[str, Score]:
    numbers = {name: _number(saved[name]) for name in TASKS if name in saved}
    theirs = {
        name: number
        for name, number in numbers.items()
        if number is not None
        and can_build_on(name, number, right_answers(fleet)[name])
    }
    scores = {}
    for name in TASKS:
        if name not in numbers:
            scores[name] = Score(0, f"{name} is not answered.")
        elif numbers[name] is None:
            scores[name] = Score(
                0, f"{name} is “{saved[name][:60]}”, which is not a number."
            )
        else:
            scores[name] = _judge(name, numbers[name], fleet, theirs)
    return scores
