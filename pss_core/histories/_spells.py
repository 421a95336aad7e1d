"""Turn rows into spells: unbroken stretches that one unit spent in one state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._support.checks import MAX_STATES, Array
from ._lives import Lives
from ._result import Readings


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
    #: The length of the last row, within which any skipped state came and went.
    last_step: Array
    #: The unwatched time from `stop` until the unit was next seen.
    gap: Array
    #: For each unit, not each spell, how many identical ones it stands for. None if always 1.
    counts: Array | None = None

    def unit_counts(self) -> Array:
        """Return how many identical units each unit stands for."""
        return np.ones(self.unit[-1] + 1) if self.counts is None else self.counts

    def moves(self, states: int, weights: Array) -> Array:
        """Count the moves out of each state. A unit that skips a state leaves it too."""
        left, arrived = (np.bincount(s, weights, states) for s in (self.state, self.next_state))
        return np.asarray((left - arrived).cumsum())


class Rows:
    """A log's rows as numbers. A state or a flag of −1 is a blank."""

    def __init__(self, lives: Lives, labels: pd.Index) -> None:
        self._columns, self._names, self._labels = dict(lives.columns), lives.names, labels
        self._intervals = "start" in lives.columns
        self._from_new = lives.from_new or self._intervals
        self.adjustments = dict(lives.adjustments)

    def spells(self) -> Spells:
        """Return the spells. Keep the `readings`, and count whatever was adjusted."""
        self._sort()
        self._check_counts()
        self._merge_repeats()
        if self._intervals:
            self._start_in_state_0()
        unit, stop, reading, flag = map(
            self._columns.__getitem__, ("unit", "age", "state", "failed")
        )
        first, failed = np.append(True, unit[1:] != unit[:-1]), flag == 1
        last_stop = np.where(first, 0, np.roll(stop, 1))
        start = self._columns.get("start", last_stop)
        # A start worked out as age less duration can miss the last age by a rounding error.
        start = np.where(np.abs(start - last_stop) <= 1e-12 * last_stop, last_stop, start)
        self._refuse(~first & np.roll(failed, 1), "comes after the failure in", _AFTER_FAILURE)
        self._refuse(start < last_stop, "overlaps", _OVERLAP)
        # Such a row opens the record. It says what state the unit was in, and nothing of its past.
        opening = first & (stop > 0) & (not self._from_new)
        if not self._from_new:
            if first.all():
                raise ValueError(_NEVER_WATCHED)
            self.adjustments["failures on a first row, left out"] = self._total(failed & opening)
            start, failed = np.where(opening, stop, start), failed & ~opening

        floor = unit * MAX_STATES  # lifts each unit's states above those of the unit before
        worst = np.maximum.accumulate(floor + np.maximum(reading, 0)) - floor
        before = np.where(first, worst * opening, np.roll(worst, 1))
        last, joined = np.append(first[1:], True), start == last_stop
        if self._intervals:
            state = worst
            next_state = np.where(last, worst, np.roll(worst, -1))
        else:
            state, next_state = before, np.where(failed, before, worst)
        adjusted = {
            "readings that improved": (reading >= 0) & (reading < worst),
            "skipped states": np.maximum(next_state - state - 1, 0),
            "moves made during a gap": ~first & ~joined & (worst > before),
            "blank readings carried forward": reading < 0,
            "blank failure cells read as no failure": flag < 0,
        }
        self.adjustments = {k: self._total(rows) for k, rows in adjusted.items()} | self.adjustments

        changed = first | (state != np.roll(state, 1))
        seen = np.where(state == 0, 0, np.where(joined, start, np.nan))
        entered = seen[changed][changed.cumsum() - 1]
        begins = np.flatnonzero(changed | ~joined)
        ends = np.append(begins[1:], len(unit)) - 1
        # Number the units by name, so that the order of the rows cannot affect a bootstrap.
        by_name = np.argsort(self._names[unit[first]], kind="stable")
        numbers = np.argsort(by_name)
        rank = numbers[first[begins].cumsum() - 1]
        counts = self._columns["count"][first][by_name] if "count" in self._columns else None
        order = rank.argsort(kind="stable")
        begins, ends = begins[order], ends[order]
        states = np.where(reading < 0, -1, worst)
        self.readings = Readings(first, start, stop, states, failed, numbers, self._intervals)
        return Spells(
            unit=rank[order],
            state=state[begins],
            start=start[begins],
            stop=stop[ends],
            failed=failed[ends],
            next_state=next_state[ends],
            entered=entered[begins],
            last_step=stop[ends] - start[ends],
            gap=np.where(last, 0, np.roll(start, -1) - stop)[ends],
            counts=None if counts is None or (counts == 1).all() else counts,
        )

    def _total(self, rows: Array) -> int:
        return int(rows @ self._columns["count"] if "count" in self._columns else rows.sum())

    def _check_counts(self) -> None:
        """Refuse a unit with two counts, and leave out those with a count of 0."""
        if (count := self._columns.get("count")) is None:
            return
        unit, age, failed = (self._columns[name] for name in ("unit", "age", "failed"))
        both_ways = (np.diff(age) == 0) & np.diff(failed == 1) & ("start" not in self._columns)
        clash = np.append(False, (np.diff(unit) == 0) & ((np.diff(count) != 0) | both_ways))
        self._refuse(clash, "counts other units than", _ONE_COUNT)
        if empty := int(np.sum(count == 0)):
            self.adjustments["rows with a count of 0, left out"] = empty
            self._columns = {name: values[count > 0] for name, values in self._columns.items()}

    def _sort(self) -> None:
        unit, age = self._columns["unit"], self._columns["age"]
        if _in_order(unit, age):
            return
        # A log that is kept by date needs only to be grouped, which is far quicker.
        grouped = np.sort(unit << 32 | np.arange(len(unit)))
        order = grouped & 0xFFFFFFFF
        if not _in_order(grouped >> 32, age[order]):
            ages, rank = np.unique(age, return_inverse=True)
            key = unit * len(ages) + rank
            if self._intervals:  # a row of no length follows the row that ends at its age
                key = 2 * key + (self._columns["start"] == age)
            order = key.argsort()
        self._columns = {name: values[order] for name, values in self._columns.items()}

    def _merge_repeats(self) -> None:
        """Make one row of those with the same unit and ages: the worst reading, any failure."""
        columns = self._columns
        keys = [columns[name] for name in ("unit", "age", "start") if name in columns]
        repeat = np.append(False, np.all([key[1:] == key[:-1] for key in keys], axis=0))
        extra = distinct = 0
        if repeat.any():
            involved = repeat | np.roll(repeat, -1)
            kinds = [(~repeat).cumsum(), columns["state"], columns["failed"]]
            extra = int(repeat.sum())
            distinct = extra - int(pd.DataFrame(np.transpose(kinds)[involved]).duplicated().sum())
            heads = np.flatnonzero(~repeat)
            self._columns = {name: np.maximum.reduceat(v, heads) for name, v in columns.items()}
        self.adjustments["duplicate rows"] = extra - distinct
        self.adjustments["rows merged with a different one at the same age"] = distinct

    def _start_in_state_0(self) -> None:
        """A unit that is worn in its first interval from new has left state 0 in no time."""
        columns = self._columns
        first = np.append(True, np.diff(columns["unit"]) != 0)
        worn = np.flatnonzero(first & (columns["start"] == 0) & (columns["state"] > 0))
        self._columns = {
            name: np.insert(values, worn, values[worn] if name in ("unit", "row", "count") else 0)
            for name, values in columns.items()
        }

    def _refuse(self, bad: Array, relation: str, advice: str) -> None:
        if bad.any():
            k = int(bad.argmax())
            earlier, row = self._labels[self._columns["row"][[k - 1, k]]]
            name = str(self._names[self._columns["unit"][k]])
            raise ValueError(f"Unit {name!r}: row {row} {relation} row {earlier}. {advice}")


def _in_order(unit: Array, age: Array) -> bool:
    step = np.diff(unit)
    return bool(np.all((step > 0) | ((step == 0) & (age[1:] > age[:-1]))))


_AFTER_FAILURE = (
    "A replaced or rebuilt product is a new unit. If each row is a whole life, pass unit=None. "
    "If each row ends one life and starts the next, on a meter or calendar that runs on, pass "
    "renewals=True. If a column says when each life began, name it with installed=. Otherwise "
    "give each life its own name."
)
_ONE_COUNT = (
    "All the rows under one name must follow the same group. If each row is a group of its own, "
    "pass unit=None."
)
_OVERLAP = "Correct the ages, or remove one row. If each row is a whole life, pass unit=None."
_NEVER_WATCHED = (
    "With from_new=False a unit is watched from its first row, but no unit has a second. If a "
    "column holds the age at which the watching began, name it with start= instead."
)
