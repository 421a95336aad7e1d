"""The time unit of a plan, the one that its log seems to use, and the length of a period."""

import math
import re

from .._support import checks
from ..fitting import Fit
from ..histories import SECONDS, life_table_of

_MONTHS = 12
# A year of 53 weeks is this many times as long as the average.
_LONGEST_YEAR = 1.02
_IN_A_MONTH = {unit: SECONDS["month"] / SECONDS[unit] for unit in SECONDS if unit != "hour"}
_SPELLINGS = {
    "h": "hour",
    "hr": "hour",
    "yr": "year",
    "mileage": "mile",
    "kilometre": "km",
    "kilometer": "km",
}
KNOWN = (*SECONDS, "mile", "km", "cycle")

# Without a calendar, a mean cycle has roughly this many periods.
_PERIODS_IN_CYCLE = 20

# The place between two words in camelCase, and a run of letters in any alphabet.
_HUMP = re.compile("(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+")


def unit_in(text: str) -> str:
    """Return the unit of time or use that a text names, or nothing."""
    spaced = _HUMP.sub(" ", text).lower()
    found = ""
    for word in _WORD.findall(spaced):
        unit = known_unit(word)
        if unit == "cycle":
            # Beside another unit, as in "cycle time (days)", a cycle is the thing measured.
            found = unit
        elif unit:
            return unit
    return found


def unit_of_log(fitted: Fit | None) -> str:
    """Return the first unit that the log names for its ages, or nothing."""
    lives = life_table_of(fitted.histories) if fitted else None
    if not lives:
        return ""
    for measure in lives.measures:
        if unit := unit_in(measure):
            return unit
    return ""


def known_unit(time_unit: str) -> str:
    """Return the usual name of a unit that is spelled in one word, such as "yrs", or nothing."""
    singular = time_unit.lower().removesuffix("s")
    unit = _SPELLINGS.get(singular, singular)
    return unit if unit in KNOWN else ""


def checked_per_year(per_year: float, time_unit: str) -> float:
    per_year = checks.number("per_year", per_year, positive=True)
    unit = known_unit(time_unit)
    if unit in SECONDS and per_year * SECONDS[unit] > _LONGEST_YEAR * SECONDS["year"]:
        raise ValueError(
            f"per_year is {per_year:g}, but a year does not have so many {unit}s. Give the use of "
            "one unit in a year, and not that of the fleet, or check time_unit."
        )
    return per_year


def period_for(time_unit: str, per_year: float | None, cycle_length: float) -> tuple[float, bool]:
    """Return a month and True, or else the power of ten nearest a twentieth of a cycle."""
    if per_year:
        return per_year / _MONTHS, True
    unit = known_unit(time_unit)
    if unit in _IN_A_MONTH:
        return _IN_A_MONTH[unit], True
    exponent = round(math.log10(cycle_length / _PERIODS_IN_CYCLE))
    return 10.0**exponent, False
