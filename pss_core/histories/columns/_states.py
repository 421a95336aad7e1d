"""Read each row's state from a word, a number or a sensor's reading, and name the states."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import MAX_STATES, Array
from .._arguments import Request
from .._cells import NO_READING, by_row, fold, refuse, tidy

_UNKNOWN_WORD = -2
# From here on, single precision holds only whole numbers.
_SINGLE_PRECISION_LIMIT = 2**23
# The share by which a reading that went through text may miss a cutoff in single precision.
_ROUNDING = 1e-12


def _word_states(column: pd.Series, order: Sequence[Any]) -> Array:
    """Return each word's place in `order`, and −1 for a blank."""
    places = {fold(tidy(word)): place for place, word in enumerate(order)}
    if len(places) < len(order) or not order:
        raise ValueError("order must list each condition once, from best to worst.")

    codes, values = pd.factorize(column)
    known = dict.fromkeys(NO_READING, -1) | places
    value_states = [known.get(fold(tidy(value)), _UNKNOWN_WORD) for value in values]
    found = by_row(value_states, codes, if_empty=-1)
    advice = ", which is not in order=. Add it there, or pass encoding= if it looks garbled."
    refuse(column, found == _UNKNOWN_WORD, advice)
    return found


def _numbered_states(column: pd.Series, readings: Array) -> Array:
    """Return readings that are the states' own numbers, and −1 for a blank."""
    # Unlike clip, fmax also turns NaN into −1.
    whole = np.fmin(np.fmax(readings, -1), MAX_STATES - 1).astype(np.int16)
    bad = ~np.isnan(readings) & ((whole != readings) | (whole < 0))
    advice = f", not a state from 0 to {MAX_STATES - 1}. For a sensor's readings, pass cutoffs=."
    refuse(column, bad, advice)
    return np.asarray(whole)


def _sensor_states(readings: Array, cutoffs: Array) -> Array:
    """Return the number of cutoffs that each reading has reached, and −1 for a blank."""
    sign = -1 if _are_falling(cutoffs) else 1
    rising = sign * readings
    limits = sign * cutoffs[np.isfinite(cutoffs)]
    states = limits.searchsorted(rising, "right")

    # In single precision 47.8 is 47.799999…, and it stays so when stored again in double.
    with_decimals = np.where(np.abs(limits) < _SINGLE_PRECISION_LIMIT, limits, np.nan)
    in_single = with_decimals.astype(np.float32).astype(float)
    next_limit = np.append(in_single, np.nan)[states]
    at_next_limit = np.abs(rising - next_limit) < _ROUNDING * np.abs(next_limit)
    states[at_next_limit] += 1
    return np.where(np.isnan(readings), -1, states)


def _are_falling(cutoffs: Array) -> bool:
    return bool(cutoffs[-1] < cutoffs[0])


def states(cells: dict[str, pd.Series], readings: Array | None, request: Request) -> Array:
    """Return each row's state, and −1 for a blank."""
    if request.order is not None:
        return _word_states(cells["condition"], request.order)
    if readings is None:
        return np.zeros(len(cells["age"]), np.int16)
    if request.cutoffs is None:
        return _numbered_states(cells["condition"], readings)
    return _sensor_states(readings, request.cutoffs)


def meanings(request: Request, whole: pd.Series | None, top: int) -> tuple[str, ...]:
    """Name the states. If they are numbered, the `whole` file may go beyond the `top` one read."""
    if request.order is not None:
        return tuple(map(str, request.order))
    if request.cutoffs is not None:
        return _ranges(request.cutoffs)

    if whole is not None:
        found = pd.to_numeric(whole.dropna().unique().tolist(), errors="coerce")
        could_be_states = found[(found % 1 == 0) & (found < MAX_STATES)]
        top = int(max([top, *could_be_states]))
    if top <= 0:
        return ("any",)
    return tuple(f"condition {state}" for state in range(top + 1))


def _ranges(cutoffs: Array) -> tuple[str, ...]:
    """Put each state's range of readings into words."""
    if _are_falling(cutoffs):
        better, worse = "above", "or less"
    else:
        better, worse = "below", "or more"

    finite = cutoffs[np.isfinite(cutoffs)]
    between = (f"{near:g} to {better} {far:g}" for near, far in pairwise(finite))
    return (f"{better} {finite[0]:g}", *between, f"{finite[-1]:g} {worse}")
