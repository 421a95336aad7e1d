"""A question as the bank holds it, with choices to pick from or a number to type."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from building.questions.kinds import Choice

from lecturer.seeds import require

_NUMBER_AND_UNIT = re.compile(r"\$?(-?\d+(?:\.(\d+))?)\$? ?(.*)")


class Number(NamedTuple):
    value: float
    tolerance: float
    why: str


@dataclass(frozen=True)
class Item:
    name: str
    week: int
    outcome: int
    text: str
    choices: tuple[Choice, ...]
    # If the answer is typed, this has the right number and then the likely slips.
    numbers: tuple[Number, ...] = ()

    def title(self, number: int) -> str:
        """Students may see a title, so it gives no hint."""
        return f"Week {self.week}, question {number:02} (outcome {self.outcome})"

    @property
    def solution(self) -> str:
        right = next(choice for choice in self.choices if choice.right)
        return f"The answer: {right.text.rstrip('.')}. {right.why}"


def as_numbers(choices: tuple[Choice, ...]) -> tuple[tuple[Number, ...], str]:
    """Return the choices as numbers to type, the right one first, and their unit."""
    numbers = []
    for choice in sorted(choices, key=lambda choice: not choice.right):
        value, decimals, unit = _NUMBER_AND_UNIT.fullmatch(choice.text).groups()
        rounding = 0.5 * 10.0 ** -len(decimals) if decimals else 0
        tolerance = round(abs(float(value)) / 100 + rounding, 4)
        numbers.append(Number(float(value), tolerance, choice.why))
    # No slip may pass for the answer, or for another slip.
    for k, one in enumerate(numbers):
        for other in numbers[:k]:
            require(
                abs(one.value - other.value) > 2 * (one.tolerance + other.tolerance)
            )
    # A tiny answer would be swamped by its rounding, and Canvas's form has only four decimals.
    require(abs(numbers[0].value) >= max(0.01, 30 * numbers[0].tolerance))
    return tuple(numbers), unit
