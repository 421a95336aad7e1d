"""Turn what a user typed into plain Python values, or say what is wrong with it."""

import math
from collections.abc import Mapping, Set
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
_T = TypeVar("_T")

MAX_STATES = 1_000
MAX_FLEET = 10**9
MAX_STOCK = 10**12
_MAX_FLOAT_SEED = 2**53  # past this, a float skips some whole numbers

OUT_OF_RANGE = (
    "The system's costs, remanufacture_rate and baseline lie so many powers of ten apart that its "
    "cost is out of numerical range. Check that they share one time unit and one currency."
)
_INSTANT = (
    "For remanufacturing that takes no time, give a rate far above the fleet's replacements per "
    "unit time, such as a million times as many."
)


def number(name: str, value: Any, *, positive: bool = False, infinite: bool = False) -> float:
    """Return `value` as a float that is at least 0, or above 0 if `positive`."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, float | int | Real | Decimal):
        raise TypeError(f"{name} must be a number, not {type(value).__name__} {value!r:.60}.")

    try:
        result = float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large to compute with. Check its unit.") from None

    if math.isnan(result):
        raise ValueError(f"{name} is NaN. Give a number; look for a missing value in its source.")
    if result < 0 or (positive and result == 0):
        allowed = "above 0" if positive else "0 or more"
        raise ValueError(f"{name} must be {allowed}, not {result:g}.")
    if math.isinf(result) and not infinite:
        advice = _INSTANT if name.endswith("remanufacture_rate") else "Give a large number instead."
        raise ValueError(f"{name} must be finite, not infinity. {advice}")
    return result


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    """Return `value` as an int from `least` to `most`."""
    result = number(name, value)
    if not result.is_integer():
        raise ValueError(f"{name} must be a whole number, not {result}. Round it.")
    if result < least:
        raise ValueError(f"{name} must be at least {least:,}, not {result:.0f}.")
    if result > most:
        raise ValueError(f"{name} is {result:,.0f}, past the limit of {most:,}. Use a smaller one.")
    return int(result)


def seed(value: Any) -> int:
    """Return a seed for the random numbers, with every digit kept."""
    if isinstance(value, int | np.integer) and not isinstance(value, bool) and value >= 0:
        return int(value)
    return whole_number("seed", value, 0, _MAX_FLOAT_SEED)


def per_state(name: str, values: Any) -> tuple[Any, ...]:
    """Return a list, tuple or array with an entry for each state as a tuple."""
    ordered = not isinstance(values, str | bytes | Mapping | Set)
    flat = hasattr(values, "__len__") and getattr(values, "ndim", 1) == 1
    if not (ordered and flat):
        raise TypeError(
            f"{name} must be a flat list, tuple or array, not {type(values).__name__}. "
            "Put even a single entry in brackets."
        )
    if len(values) > MAX_STATES:
        raise ValueError(
            f"{name} has {len(values):,} entries, past the limit of {MAX_STATES:,} states. "
            "Merge neighbouring states."
        )
    return tuple(values)


def instance(name: str, value: Any, kind: type[_T]) -> _T:
    """Return `value` if it is a `kind`."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}.")
    return value


def thresholds(values: Any, states: int | None = None) -> tuple[float, ...]:
    """Return replacement ages that do not rise with the state and give a cycle some length."""
    ages = tuple(
        number(f"thresholds[{state}]", age, infinite=True)
        for state, age in enumerate(per_state("thresholds", values))
    )

    if not ages or (states is not None and len(ages) != states):
        raise ValueError(
            f"thresholds has {len(ages)} entries, but the product has {states or 'one or more'} "
            "states. Give one age for each state, with math.inf for never."
        )
    if ages[0] == 0:
        raise ValueError(
            "thresholds[0] is 0, so a new product would be replaced at once and a cycle would "
            "have no length. Give an age above 0."
        )
    for state in range(1, len(ages)):
        if ages[state] > ages[state - 1]:
            raise ValueError(
                f"thresholds rise from {ages[state - 1]:g} in state {state - 1} to "
                f"{ages[state]:g} in state {state}, but a worse state must not be kept longer. "
                "Order them from the best state to the worst."
            )
    return ages
