"""The log as it is kept: its rows, and the spells that each unit spent unbroken in one state."""

from dataclasses import dataclass

import numpy as np

from .._support.checks import Array

# Readings at the intervals' starts may show this share of new units as worn, or else one unit.
_SHARE_WORN_WHEN_NEW = 0.01


@dataclass(frozen=True)
class Readings:
    """Parallel arrays with an entry for each row, in order of unit and then age."""

    #: Whether the row is its unit's first.
    first: Array
    start: Array
    stop: Array
    #: The worst state so far, or −1 for a blank.
    state: Array
    failed: Array
    #: For each unit, in the order of these rows, its number in `Spells`.
    units: Array
    intervals: bool
    #: With `last_ok`: the age after which a failure came. For other rows it is `start`.
    last_ok: Array | None = None


@dataclass(frozen=True)
class Spells:
    """Parallel arrays, in order of unit name and then age."""

    unit: Array
    state: Array
    start: Array
    stop: Array
    failed: Array
    #: The state that the unit was in when next seen, or else its own.
    next_state: Array
    #: The age at which the stay in this state began, or NaN if that was not seen.
    entered: Array
    #: The length of the last row, within which any skipped state or found failure came.
    last_step: Array
    #: The unwatched time from `stop` until the unit was next seen.
    gap: Array
    #: For each unit, not each spell, how many identical ones it stands for. None if always 1.
    counts: Array | None = None

    def unit_counts(self) -> Array:
        """Return how many identical units each unit stands for."""
        return np.ones(self.unit[-1] + 1) if self.counts is None else self.counts

    def seen_alive(self) -> Array:
        """Return the age after which a failure that was found must have come."""
        return np.asarray(np.maximum(self.stop - self.last_step, self.start))

    def moves(self, states: int, weights: Array) -> Array:
        """Count the moves out of each state. A unit that skips a state leaves it too."""
        left = np.bincount(self.state, weights, states)
        arrived = np.bincount(self.next_state, weights, states)
        return np.asarray((left - arrived).cumsum())


def first_of_runs(values: Array) -> Array:
    """Return where a value is not the same as the one before it."""
    return np.append(True, values[1:] != values[:-1])


def worst_so_far(state: Array, first: Array) -> Array:
    """Carry each unit's worst reading forward, from state 0 and over any blanks."""
    improves = (state[1:] < state[:-1]) & ~first[1:]
    if state.min() >= 0 and not improves.any():
        return state

    floor = first.cumsum() * (int(state.max()) + 1)  # lifts each unit above the unit before
    return np.asarray(np.maximum.accumulate(floor + state.clip(0)) - floor)


def joined_into_spells(rows: Readings, counts: Array | None) -> Spells:
    """Join the rows that follow one another in one state. `counts` is in the order of the rows."""
    first, start, stop = rows.first, rows.start, rows.stop
    worst = worst_so_far(rows.state, first)
    state = worst if rows.intervals else _states_between_inspections(rows, worst)

    # A spell begins with a unit, with a change of state, or after time that was not watched.
    joined = np.where(first, start == 0, np.append(False, start[1:] == stop[:-1]))
    changed = first | (state != np.roll(state, 1))
    begins = np.flatnonzero(changed | ~joined)

    # For each spell: its last row, the next spell's first row, and whether it is its unit's last.
    ends = np.append(begins[1:], len(first)) - 1
    following = np.roll(begins, -1)
    last = first[following]

    held = state[begins].astype(int)
    if rows.intervals:
        next_state = np.where(last, held, np.roll(held, -1))
    else:
        next_state = np.where(rows.failed[ends], held, worst[ends])

    # State 0 is entered at age 0, and any other at an age that is known only if it was watched.
    seen_from = np.where(joined[begins], start[begins], np.nan)
    entered = np.where(held == 0, 0, seen_from)
    # Gaps may cut one stay into several spells, which all take the entry of the first.
    opens_a_stay = changed[begins]
    entered = entered[opens_a_stay][opens_a_stay.cumsum() - 1]

    last_working = start if rows.last_ok is None else rows.last_ok
    columns = {
        "unit": rows.units[first[begins].cumsum() - 1],
        "state": held,
        "start": start[begins],
        "stop": stop[ends],
        "failed": rows.failed[ends],
        "next_state": next_state,
        "entered": entered,
        "last_step": stop[ends] - last_working[ends],
        "gap": np.where(last, 0, start[following] - stop[ends]),
    }

    # The rows have the units in the file's order, and the spells have them by name.
    order = columns["unit"].argsort(kind="stable")
    counts = None if counts is None or (counts == 1).all() else counts[rows.units.argsort()]
    return Spells(**{name: values[order] for name, values in columns.items()}, counts=counts)


def _states_between_inspections(rows: Readings, worst: Array) -> Array:
    """Return the state up to each row. A reading holds from its own row until the next."""
    state = np.roll(worst, 1)

    # Before its first row a unit is in state 0, unless that row only opens the record.
    heads = np.flatnonzero(rows.first)
    opens_the_record = (rows.start[heads] == rows.stop[heads]) & (rows.stop[heads] > 0)
    state[heads] = np.where(opens_the_record, worst[heads], 0)
    return state


def read_at_starts(rows: Readings) -> bool:
    """Return whether the rows are intervals whose readings were taken as they began.

    They were not if new units read as worn, or if only the failures lack a reading.
    """
    if not rows.intervals:
        return False
    timed = rows.stop > rows.start

    worn = rows.state[timed & (rows.start == 0)] > 0
    few_are_worn = worn.sum() <= max(1, _SHARE_WORN_WHEN_NEW * len(worn))

    # The failures' share of blanks may go halfway from that of all the rows to 1.
    blank = rows.state < 0
    unread = blank[timed & rows.failed]
    failures_are_read = unread.sum() <= (0.5 + blank.mean() / 2) * len(unread)
    return bool(few_are_worn and failures_are_read)
