"""The time unit of a plan, the one that its log seems to use, and the length of a period."""

import math
import re

from ..fitting import Fit
from ..histories import SECONDS, life_table_of

_IN_A_MONTH = {unit: SECONDS["month"] / SECONDS[unit] for unit in SECONDS if unit != "hour"}
_SPELLINGS = {"h": "hour", "hr": "hour", "yr": "year", "mileage": "mile"}
_SPELLINGS |= {"kilometre": "km", "kilometer": "km"}
KNOWN = (*SECONDS, "mile", "km", "cycle")


def unit_in(text: str) -> str:
    """Return the unit of time or use that a text names, or nothing."""
    words = re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text).lower())
    singular = [word.removesuffix("s") for word in words]
    named = [unit for word in singular if (unit := _SPELLINGS.get(word, word)) in KNOWN]
    # Beside another unit, as in "cycle time (days)", a cycle is the thing measured.
    return min(named, key=lambda unit: unit == "cycle", default="")


def unit_of_log(fitted: Fit | None) -> str:
    lives = life_table_of(fitted.histories) if fitted else None
    return next(filter(None, map(unit_in, lives.measures)), "") if lives else ""


def period_for(time_unit: str, cycle_length: float) -> tuple[float, bool]:
    """Return a month and True, or else the power of ten nearest a twentieth of a cycle."""
    if month := _IN_A_MONTH.get(time_unit.lower().removesuffix("s")):
        return month, True
    return 10.0 ** round(math.log10(cycle_length / 20)), False
