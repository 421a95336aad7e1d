"""A log as stretches of watching, each with the last reading that was taken before it."""

from typing import NamedTuple

import numpy as np

from ..._support.checks import Array
from ...histories import Histories, Readings, read_at_starts, readings_of, spells_of
from .._settings import Settings


class Stretches(NamedTuple):
    """Parallel arrays. The unit was last read in `state` at `read_at`, and is alive at `start`."""

    unit: Array
    state: Array
    read_at: Array
    start: Array
    stop: Array
    #: The reading at `stop`, or −1 if there is none.
    found: Array
    failed: Array
    #: Whether the watching begins at `start`, and whether it ends at `stop`.
    opens: Array
    closes: Array

    def take(self, chosen: Array) -> "Stretches":
        """Return a copy of the `chosen` stretches, given as places or as a mask."""
        return Stretches(*(column[chosen] for column in self))


def stretches_of(histories: Histories, settings: Settings) -> Stretches:
    if not settings.hides_moves(len(histories.states)):
        return _from_spells(histories)

    rows = readings_of(histories)
    if rows is None:
        raise ValueError(
            "moves='found' needs each row of the log, which histories from an earlier release do "
            "not keep. Read the log again with read_histories."
        )
    return _from_readings(rows)


def _from_spells(histories: Histories) -> Stretches:
    """The state is always known. A failure's last row is a stretch of its own."""
    spells = spells_of(histories)
    always = np.ones(len(spells.unit), bool)
    each = Stretches(
        unit=spells.unit,
        state=spells.state,
        read_at=spells.start,
        start=spells.start,
        stop=spells.stop,
        found=np.where(spells.failed, -1, spells.state),
        failed=spells.failed,
        opens=always,
        closes=always,
    )
    return _failures_apart(each, spells.seen_alive(), state_known=True)


def _failures_apart(each: Stretches, seen_alive: Array, state_known: bool) -> Stretches:
    """Cut each stretch that ends in a failure at the age when the unit was last `seen_alive`."""
    # The part before the cut keeps its place, and the part after it is added at the end.
    count = len(each.unit)
    before = np.flatnonzero(each.failed)
    after = slice(count, None)
    cut = each.take(np.append(np.arange(count), before))

    cut.stop[before] = seen_alive[before]
    cut.failed[before] = False
    cut.closes[before] = False
    cut.start[after] = seen_alive[before]
    cut.opens[after] = False
    if state_known:
        cut.found[before] = each.state[before]
        cut.read_at[after] = seen_alive[before]
    return cut


def _from_readings(rows: Readings) -> Stretches:
    opens = rows.first | (rows.start != np.roll(rows.stop, 1))
    closes = np.roll(opens, -1)
    timed = rows.stop > rows.start

    if read_at_starts(rows):
        at_start = np.where(timed | ~rows.failed, rows.state, -1)
        at_stop = np.where(closes, -1, np.roll(at_start, -1))
    else:
        at_start = np.full(len(opens), -1)
        at_stop = np.where(rows.failed, -1, rows.state)

    state, read_at = _last_readings(rows, at_start, at_stop)
    unit = rows.units[rows.first.cumsum() - 1]
    each = Stretches(
        unit, state, read_at, rows.start, rows.stop, at_stop, rows.failed, opens, closes
    )

    # A row that only opens a record tells the state there, and is no watching.
    idle = ~timed & ~rows.failed & opens & (at_stop >= 0)
    each = each.take(~idle)
    if rows.last_ok is None:
        return each
    return _failures_apart(each, rows.last_ok[~idle], state_known=False)


def _last_readings(rows: Readings, at_start: Array, at_stop: Array) -> tuple[Array, Array]:
    """Return the last state that was known by each row's start, and the age when it was read."""
    # What is known at each row's start: that it is new, the row before, or a reading just then.
    earlier_state = np.where(rows.first, 0, np.roll(at_stop, 1))
    earlier_age = np.where(rows.first, 0, np.roll(rows.stop, 1))
    state = np.where(at_start >= 0, at_start, earlier_state)
    age = np.where(at_start >= 0, rows.start, earlier_age)

    # Where that is a blank, go back to the last row where it was not.
    last = np.maximum.accumulate(np.where(state >= 0, np.arange(len(state)), 0))
    return state[last], age[last]
