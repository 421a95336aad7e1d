"""How to mark the numbers that an exercise asks for.

The numbers themselves are in the notebook, in bold in the line that begins *Aim for*, and a test
holds each to what the solution prints. Boxes count from 0.
"""

import re
from fractions import Fraction
from typing import Any

from . import slips, solver_steps

AIM = "*Aim for*"
BLANK = re.compile(r"\*\*(\d+(?:[./]\d+)?)\*\*")
_UNIT = re.compile(
    r"%|(?:k?€|failures)(?: a month| a day| for each month)?"
    r"|months|hours|spares|pumps|stocks|swaps|customers"
)
# The units of each exercise in which one does not stand straight after its number.
_UNITS = {
    "1.2": ["k€ a month"] * 2,
    "2.2": ["k€ a month"] * 2,
    "3.2": ["share"],
    "4.1": ["share"],
    "4.2": ["spares"] * 3,
    "4.3": ["share"] * 3,
    "5.2": ["k€ a month"] * 2,
    "7.2": ["stocks"] * 2,
    "8.2": ["k€ a month"] * 2,
    "11.2": ["", "share"],
    "12.2": ["k€", "k€ a month"],
    "14.1": ["share", "failures a month"],
    "14.3": ["k€ a month"] * 2,
    "15.1": ["", "share"],
    "16.1": ["failures a month"],
    "16.3": ["k€ a month"] * 3,
    "17.1": ["share"],
    "18.2": ["swaps a month", "k€ a month"],
    "19.1": ["months", "months"],
    "follow-the-fleet": ["share"] * 3,
    "measure-the-areas": ["months", "share"],
    "find-the-chance-of-an-empty-shelf": ["share"],
    "turn-one-age-into-a-policy": ["months"] * 2,
    "drive-the-fee-down": ["months", "k€ a month"],
}
# How far from ours a sound answer may lie, beyond a correct rounding.
_LEEWAY = {
    # These invite an estimate, or a round number.
    "3.1": [0.25],
    "8.3": [1],
    "12.1": [0.02],
    "14.3": [0.5, 0.5],
    "15.3": [0.05, 50],
    "18.1": [0.2],
    # These come from a simulation.
    "2.2": [0.02, 0.01],
    "4.3": [0.015, 0.005, 0.015],
    "11.2": [0.2, 0.001],
    "16.2": [0.2],
    "16.3": [0.05] * 3,
    "19.2": [0.01],
    "19.3": [1],
    # These rest on rounded steps by hand, or on the reader's own choice of a step or a grid.
    "3.3": [0, 0.0002],
    "14.1": [0.001, 0.0005],
    "15.1": [0.1, 0.01],
    "16.1": [0.005],
    "15.2": [1],
    "18.2": [0.05, 0.005],
    "19.1": [0.06, 0.06],
}


def name_of(source: str) -> str:
    """Return an exercise's number, or for a step of "Build the solver", its title."""
    title = re.match(r"\*\*(?:Exercise (\d+\.\d+)|(.+?)\.?\*\*)", source)
    return title[1] or re.sub(r"\W+", "-", title[2].lower())


def _unit_after(words: str) -> str:
    found = _UNIT.match(words.lstrip())
    return found[0] if found else ""


def _unrounded(name: str, printed: str, noted: dict[str, list[float]]) -> float:
    if printed in noted:
        return noted[printed][-1]  # a solution ends with its answer
    if "." in printed:
        raise ValueError(
            f"The solution of exercise {name} must print {printed} from an f-string, "
            "so that its box can judge other roundings."
        )
    return float(Fraction(printed))


def _last_place(printed: str) -> float:
    return 0.001 if "/" in printed else 10.0 ** -len(printed.partition(".")[2])


def key(source: str, noted: dict[str, list[float]]) -> list[dict[str, Any]]:
    """Return what `_static/marking.js` needs to judge each box of an exercise.

    `noted` has the unrounded values of the numbers that its solution prints.
    """
    name = name_of(source)
    parts = BLANK.split(source.partition(AIM)[2])
    numbers, words_after = parts[1::2], parts[2::2]
    values = solver_steps.answers().get(name)
    values = values or [_unrounded(name, number, noted) for number in numbers]
    units = _UNITS.get(name) or map(_unit_after, words_after)
    leeways = _LEEWAY.get(name) or [0] * len(numbers)
    boxes = zip(numbers, values, units, leeways, strict=True)
    return [
        {
            "value": float(f"{value:.8g}"),
            "printed": float(Fraction(number)),
            "step": _last_place(number),
            "whole": number.isdigit() and value == int(number),
            "unit": unit,
            "leeway": leeway,
            "slips": [
                {"value": float(f"{slip.value:.8g}"), "cause": slip.cause}
                for slip in slips.by_exercise().get(name, [])
                if slip.box == box
            ],
        }
        for box, (number, value, unit, leeway) in enumerate(boxes)
    ]
