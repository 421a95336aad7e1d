"""How to mark the numbers that an exercise asks for.

The numbers themselves are in the notebook, in bold in the line that begins *Aim for*, and a test
holds each to what the solution prints. Boxes count from 0.
"""

import re
from fractions import Fraction
from typing import Any

from . import slips

AIM = "*Aim for*"
BLANK = re.compile(r"\*\*(\d+(?:[./]\d+)?)\*\*")
# For answers that are rounded to a whole number, or that come from a simulation.
_TOLERANCES = {
    "2.2": [0.02, 0.01],
    "4.3": [0.015, 0.005, 0.015],
    "11.2": [0.2, 0.001],
    "13.2": [0.6],
    "14.2": [0.01, 0.6],
    "14.3": [0.5, 0.5],
    "15.1": [0.6, 0.01],
    "15.2": [1],
    "15.3": [0.1, 50],
    "16.2": [0.2],
    "19.3": [1],
}


def name_of(source: str) -> str | None:
    """Return an exercise's number. A step of the workshop has none."""
    found = re.match(r"\*\*Exercise (\d+\.\d+)", source)
    return found[1] if found else None


def _tolerance(number: str) -> float:
    if "/" in number:
        return 0.005
    decimals, digits = (
        len(number.partition(".")[2]),
        number.replace(".", "").lstrip("0"),
    )
    # Rounding on the way may move a third digit by one, but hardly a second.
    return (1 if len(digits) > 2 else 0.6) * 10.0**-decimals if decimals else 0.005


def key(source: str) -> list[dict[str, Any]]:
    """Return the value, the tolerance and the likely slips of each box in an exercise."""
    name, numbers = name_of(source), BLANK.findall(source.partition(AIM)[2])
    tolerances = _TOLERANCES.get(name) or map(_tolerance, numbers)
    known = slips.by_exercise().get(name, [])
    return [
        {
            "value": float(Fraction(number)),
            "tolerance": tolerance,
            "slips": [
                {"value": float(f"{slip.value:.6g}"), "cause": slip.cause}
                for slip in known
                if slip.box == box
            ],
        }
        for box, (number, tolerance) in enumerate(
            zip(numbers, tolerances, strict=True)
        )
    ]
