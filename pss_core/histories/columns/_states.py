"""Read each row's state from a word, a number or a sensor's reading, and name the states."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import MAX_STATES, Array
from .._arguments import Request
from .._cells import NO_READING, fold, refuse, tidy


def _word_states(column: pd.Series, order: Sequence[Any]) -> Array:
    """Return each word's place in `order`, and −1 for a blank."""
    places = {fold(tidy(word)): place for place, word in enumerate(order)}
    if len(places) < len(order) or not order:
        raise ValueError("order must list each condition once, from best to worst.")
    codes, values = pd.factorize(column)
    known = dict.fromkeys(NO_READING, -1) | places
    found = np.array([*(known.get(fold(tidy(value)), -2) for value in values), -1])[codes]
    advice = ", which is not in order=. Add it there, or pass encoding= if it looks garbled."
    refuse(column, found == -2, advice)
    return np.asarray(found)


def _reading_states(column: pd.Series, readings: Array, cutoffs: Array | None) -> Array:
    """Return the state of each numeric reading, and −1 for a blank."""
    missing = np.isnan(readings)
    if cutoffs is None:
        whole = np.fmin(np.fmax(readings, -1), MAX_STATES - 1).astype(np.int16)
        bad = ~missing & ((whole != readings) | (whole < 0))
        advice = (
            f", not a state from 0 to {MAX_STATES - 1}. For a sensor's readings, pass cutoffs=."
        )
        refuse(column, bad, advice)
        return np.asarray(whole)
    sign = -1 if cutoffs[-1] < cutoffs[0] else 1
    finite = sign * cutoffs[np.isfinite(cutoffs)]
    # In single precision 47.8 is 47.799999…, and it stays so when stored again in double.
    single = np.where(np.abs(finite) < 2**23, finite, np.nan).astype(np.float32).astype(float)
    states = finite.searchsorted(sign * readings, "right")
    following = np.append(single, np.nan)[states]
    states += np.abs(sign * readings - following) < 1e-12 * np.abs(following)
    return np.where(missing, -1, states)


def states(cells: dict[str, pd.Series], readings: Array | None, request: Request) -> Array:
    """Return each row's state, and −1 for a blank."""
    if request.order is not None:
        return _word_states(cells["condition"], request.order)
    if readings is not None:
        return _reading_states(cells["condition"], readings, request.cutoffs)
    return np.zeros(len(cells["age"]), np.int16)


def meanings(request: Request, whole: pd.Series | None, top: int) -> tuple[str, ...]:
    """Name the states. If they are numbered, the `whole` file may go beyond the `top` one read."""
    if request.order is not None:
        return tuple(map(str, request.order))
    if (limits := request.cutoffs) is None:
        found = pd.to_numeric(
            [] if whole is None else whole.dropna().unique().tolist(), errors="coerce"
        )
        top = int(max([top, *found[(found % 1 == 0) & (found < MAX_STATES)]]))
        return tuple(f"condition {state}" for state in range(top + 1)) if top > 0 else ("any",)
    better, worse = ("above", "or less") if limits[-1] < limits[0] else ("below", "or more")
    finite = limits[np.isfinite(limits)]
    between = (f"{near:g} to {better} {far:g}" for near, far in pairwise(finite))
    return (f"{better} {finite[0]:g}", *between, f"{finite[-1]:g} {worse}")
