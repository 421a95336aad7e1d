"""Put each life's rows in order, refuse those that clash, and count whatever was adjusted."""

import numpy as np
import pandas as pd

from .._support.checks import Array
from ._cells import tidy
from ._lives import Lives
from ._spells import Readings, Spells, first_of_runs, joined_into_spells, worst_so_far

# A start worked out as age less duration can miss the last age by this share, through rounding.
_ROUNDING = 1e-12
# Rows are grouped by sorting one integer, with the unit in its high bits and the row in these.
_ROW_BITS = 32


def readings_and_spells(lives: Lives) -> tuple[Readings, Spells]:
    """Tidy the rows of `lives` in place, and return the two forms in which the log is kept."""
    _sort(lives)
    _check_counts(lives)
    _merge_repeats(lives)
    if lives.intervals:
        _start_in_state_0(lives)

    rows = _readings(lives)
    count = lives.columns.get("count")
    spells = joined_into_spells(rows, None if count is None else count[rows.first])
    lives.adjustments = _adjustments(lives, rows, spells) | lives.adjustments
    return rows, spells


def _adjustments(lives: Lives, rows: Readings, spells: Spells) -> dict[str, int]:
    """Count the readings and failure cells that were not taken at face value."""
    reading = lives.columns["state"]
    weights = spells.unit_counts()[spells.unit]
    steps = spells.next_state - spells.state
    return {
        "readings that improved": lives.total((reading >= 0) & (reading < rows.state)),
        "skipped states": int(weights @ (steps - 1).clip(0)),
        "moves made during a gap": int(weights @ ((steps > 0) & (spells.gap > 0))),
        "blank readings carried forward": lives.total(reading < 0),
        "blank failure cells read as no failure": lives.total(lives.columns["failed"] < 0),
    }


def _readings(lives: Lives) -> Readings:
    unit = lives.columns["unit"]
    stop = lives.columns["age"]
    failed = lives.columns["failed"] == 1
    first = first_of_runs(unit)
    _refuse(lives, ~first & np.roll(failed, 1), "comes after the failure in", _AFTER_FAILURE)

    # A row starts where its unit's row before stopped, or at 0, unless the call says otherwise.
    start = np.roll(stop, 1)
    start[first] = 0
    if "start" in lives.columns:
        start = _given_starts(lives, start, first)
    elif not lives.from_new:
        if first.all():
            raise ValueError(_NEVER_WATCHED)
        # Such a row opens the record. It says what state the unit was in, and nothing of its past.
        opening = first & (stop > 0)
        lives.adjustments["failures on a first row, left out"] = lives.total(failed & opening)
        start = np.where(opening, stop, start)
        failed = failed & ~opening

    reading = lives.columns["state"]
    state = np.where(reading < 0, -1, worst_so_far(reading, first))

    # Number the units by name, so that the order of the rows cannot affect a bootstrap.
    keys = lives.names.keys[lives.positions[unit[first]]]
    numbers = np.argsort(np.argsort(keys, kind="stable"))

    last_ok = lives.columns.get("last_ok")
    if last_ok is not None:
        last_ok = np.where(failed, np.maximum(last_ok, start), start)
    return Readings(first, start, stop, state, failed, numbers, lives.intervals, last_ok)


def _given_starts(lives: Lives, last_age: Array, first: Array) -> Array:
    """Return the log's own starts. `last_age` is that of the unit's row before, or 0."""
    given = lives.columns["start"]
    follows_on = np.abs(given - last_age) <= _ROUNDING * last_age
    start = np.where(follows_on, last_age, given)
    if not lives.intervals:  # it then says only when each life came to be watched
        start = np.where(first, start, last_age)
    _refuse(lives, start < last_age, "overlaps", _OVERLAP)
    return start


def _check_counts(lives: Lives) -> None:
    """Refuse a unit with two counts, and leave out those with a count of 0."""
    count = lives.columns.get("count")
    if count is None:
        return
    failed = lives.columns["failed"] == 1

    # Compare each row with the one before. A group cannot both fail and survive at one age.
    same_unit = np.diff(lives.columns["unit"]) == 0
    other_group = np.diff(count) != 0
    if not lives.intervals:
        same_age = np.diff(lives.columns["age"]) == 0
        other_group |= same_age & (failed[1:] != failed[:-1])
    clash = np.append(False, same_unit & other_group)
    _refuse(lives, clash, "counts other units than", _ONE_COUNT)

    empty = int(np.sum(count == 0))
    if empty:
        lives.adjustments["rows with a count of 0, left out"] = empty
        if empty == len(count):
            raise ValueError("Every life has a count of 0, so the log has no units. Check count=.")
        if failed[count > 0].all() and not failed.all():
            lives.warnings.append(_NO_SURVIVORS)
        lives.keep(count > 0)


def _sort(lives: Lives) -> None:
    unit = lives.columns["unit"]
    age = lives.columns["age"]
    if _in_order(unit, age):
        return

    # A log that is kept by date needs only to be grouped, which is far quicker.
    grouped = np.sort((unit << _ROW_BITS) | np.arange(len(unit)))
    order = grouped & (2**_ROW_BITS - 1)
    if not _in_order(grouped >> _ROW_BITS, age[order]):
        ages, rank = np.unique(age, return_inverse=True)
        key = unit * len(ages) + rank
        if lives.intervals:  # a row of no length follows the row that ends at its age
            key = 2 * key + (lives.columns["start"] == age)
        order = key.argsort()
    lives.keep(order)


def _in_order(unit: Array, age: Array) -> bool:
    same = unit[1:] == unit[:-1]
    return bool(np.all((unit[1:] > unit[:-1]) | (same & (age[1:] > age[:-1]))))


def _merge_repeats(lives: Lives) -> None:
    """Make one row of those with the same unit and ages: the worst reading, any failure."""
    columns = lives.columns
    keys = [columns[role] for role in ("unit", "age", "start") if role in columns]
    repeat = np.append(False, np.all([key[1:] == key[:-1] for key in keys], axis=0))

    duplicates = 0
    if repeat.any():
        # A duplicate has the same reading and flag as an earlier row of its group.
        group = (~repeat).cumsum()
        contents = np.transpose([group, columns["state"], columns["failed"]])
        involved = repeat | np.roll(repeat, -1)
        duplicates = int(pd.DataFrame(contents[involved]).duplicated().sum())

        heads = np.flatnonzero(~repeat)
        lives.columns = {role: np.maximum.reduceat(v, heads) for role, v in columns.items()}

    different = int(np.count_nonzero(repeat)) - duplicates
    lives.adjustments["duplicate rows"] = duplicates
    lives.adjustments["rows merged with a different one at the same age"] = different


def _start_in_state_0(lives: Lives) -> None:
    """A unit that is worn in its first interval from new has left state 0 in no time."""
    columns = lives.columns
    first = first_of_runs(columns["unit"])
    worn = np.flatnonzero(first & (columns["start"] == 0) & (columns["state"] > 0))

    # Before each such row goes one of no length, in state 0.
    lives.columns = {
        role: np.insert(values, worn, values[worn] if role in ("unit", "row", "count") else 0)
        for role, values in columns.items()
    }


def _refuse(lives: Lives, bad: Array, relation: str, advice: str) -> None:
    """Raise for the first `bad` row, which stands in this `relation` to the row before it."""
    if bad.any():
        k = int(bad.argmax())
        earlier, row = lives.labels[lives.columns["row"][[k - 1, k]]]
        name = tidy(lives.names.values[lives.positions[lives.columns["unit"][k]]])
        raise ValueError(f"Unit {name!r}: row {row} {relation} row {earlier}. {advice}")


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
_NO_SURVIVORS = (
    "Every row that is not a failure has a count of 0, so no survivor is left and lives will look "
    "too short. If the column counts failures and not units, give each such row the number of "
    "units that it stands for, or pass `count=None`. If no unit survived, remove those rows."
)
_OVERLAP = "Correct the ages, or remove one row. If each row is a whole life, pass unit=None."
_NEVER_WATCHED = (
    "With from_new=False a unit is watched from its first row, but no unit has a second. If a "
    "column holds the age at which the watching began, name it with start= instead."
)
