"""The factors of the likelihood of a log in which moves or failures were found at visits.

Each is the chance of getting from a known state and age to the next thing that was learned.
Equal ones are kept once, so a fleet on fixed rounds has few, however many its rows.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..._support.checks import Array
from ...histories import Histories, spells_of
from .._settings import Settings
from ._stretches import Stretches, stretches_of

# What was learned at `stop`, if not a state. For FAILED_SINCE, the unit was alive at `since`.
ALIVE, FAILED_AT, FAILED_SINCE, MOVED_AT = -1, -2, -3, -4


class Terms(NamedTuple):
    """Parallel arrays, but for `units`: each term's power in each unit's likelihood."""

    state: Array
    outcome: Array
    start: Array
    since: Array
    stop: Array
    units: sparse.csr_array


def terms_of(histories: Histories, settings: Settings) -> Terms:
    each = stretches_of(histories, settings)
    window = each.failed & (each.stop > each.start) & (settings.failures == "found")
    outcome = np.select([window, each.failed], [FAILED_SINCE, FAILED_AT], each.found)
    since = np.where(window, each.start, each.read_at)

    timed = each.stop > each.read_at
    stays = timed & (outcome == each.state)
    # A blank reading says only that the unit was alive, and so does whatever follows it.
    others = each.failed | (timed & ~stays & ((each.found >= 0) | each.closes))
    # A unit that came in with no reading is in the log only because it was alive then.
    late = each.opens & (each.start > each.read_at)

    parts = [
        _joined_stays(each.take(stays)),
        _table(each.unit, 1, each.state, outcome, each.read_at, since, each.stop)[:, others],
        _late_entries(each.take(late)),
    ]
    if settings.moves == "exact":
        parts.append(_exact_moves(histories, settings.skips))
    return _each_once(np.hstack(parts), len(spells_of(histories).unit_counts()))


def _table(unit: Array, power: int, *fields: Array | int) -> Array:
    """Return a column for each term: its unit, its power there, and the fields of `Terms`."""
    return np.array(np.broadcast_arrays(unit, power, *fields), float)


def _each_once(table: Array, unit_count: int) -> Terms:
    """Keep one of each run of equal terms, and add up its powers for each unit."""
    unit, power, *fields = table[:, np.lexsort(table[2:])]
    new = np.append(True, np.diff(fields).any(axis=0))
    term = new.cumsum() - 1
    units = sparse.csr_array((power, (unit.astype(int), term)), (unit_count, new.sum()))
    state, outcome, start, since, stop = (field[new] for field in fields)
    return Terms(state.astype(int), outcome.astype(int), start, since, stop, units)


def _joined_stays(stays: Stretches) -> Array:
    """Make one term of a stay over many visits."""
    begins = np.ones(len(stays.unit), bool)
    begins[1:] = (
        (np.diff(stays.unit) != 0)
        | (np.diff(stays.state) != 0)
        | (stays.read_at[1:] != stays.stop[:-1])
    )
    first = stays.take(begins)
    stop = stays.stop[np.roll(begins, -1)]
    return _table(first.unit, 1, first.state, first.state, first.read_at, first.read_at, stop)


def _late_entries(late: Stretches) -> Array:
    """Divide by the chance of having lived from the last reading until the watching began."""
    return _table(late.unit, -1, late.state, ALIVE, late.read_at, late.read_at, late.start)


def _exact_moves(histories: Histories, skips: bool) -> Array:
    """Return a term for each state that a unit was seen to leave."""
    spells = spells_of(histories)
    left = np.where(spells.gap == 0, spells.next_state - spells.state, 0)
    if skips:  # a jump leaves only the state that it starts from
        left = np.minimum(left, 1)

    # A spell's terms are for its own state, and then for each one that it passed through.
    spell = np.repeat(np.arange(len(left)), left)
    firsts = left.cumsum() - left
    passed = np.arange(len(spell)) - firsts[spell]
    return _table(spells.unit[spell], 1, spells.state[spell] + passed, MOVED_AT, 0, 0, 0)
