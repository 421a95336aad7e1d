"""The units in service, as the user gave them: checked, and turned into arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._support import checks
from .._support.checks import Array
from ..cycle import VISIT_TIE
from ..system import Policy, System

# NumPy's letters for the kinds of array.
_NUMBER_KINDS = "iuf"
_TIME_KINDS = "mM"


class Units(NamedTuple):
    """Each unit's age, its last reading, and the age at which that was taken."""

    ages: Array
    states: Array
    read_at: Array


class _Label(NamedTuple):
    """What an error calls a column, and the units' names if they have any."""

    column: str
    names: Sequence[str] | None

    def entry(self, unit: Any) -> str:
        if self.names is None:
            return f"{self.column}[{unit}]"
        return f"{self.column} of unit {self.names[unit]!r:.60}"


def check_policy(system: System, policy: Policy, name: str = "policy") -> None:
    checks.instance("system", system, System)
    checks.instance(name, policy, Policy)

    states = len(system.product.link)
    given = len(policy.thresholds)
    if given != states:
        raise ValueError(
            f"{name} has {given} thresholds, but the product has {states} states. Give one age "
            "for each state, and repeat it if the condition makes no difference."
        )


def checked_units(
    system: System, ages: Any, states: Any, read_at: Any, names: Sequence[str] | None = None
) -> Units:
    """An error names a unit by its place in the list, or by `names` if they come from a table."""
    if names is None:
        columns = ["ages", "states", "read_at"]
    else:
        columns = ["in_service['age']", "in_service['state']", "in_service['read_at']"]
    age_label, state_label, read_label = (_Label(column, names) for column in columns)

    now = _numbers(age_label, _flat(age_label, ages))

    def one_for_each_unit(label: _Label, given: Any) -> Array:
        values = _flat(label, given)
        if len(values) != len(now):
            raise ValueError(
                f"{label.column} has {len(values):,} entries, but {age_label.column} has "
                f"{len(now):,}. Give one for each unit, in the same order."
            )
        return _numbers(label, values)

    readings = np.zeros(len(now)) if states is None else one_for_each_unit(state_label, states)
    _check_states(state_label, readings, worst=len(system.product.link) - 1)

    interval = system.inspection_interval
    if read_at is not None:
        read = one_for_each_unit(read_label, read_at)
    elif interval:
        read = visits_up_to(now, interval) * interval
    else:
        read = now
    _check_read_by_now(read_label, read, now)

    return Units(now, readings.astype(int), np.minimum(read, now))


def visits_up_to(ages: Array, interval: float) -> Array:
    """Return the number of scheduled visits up to each age, including one at that age."""
    return np.asarray(np.floor(ages / interval * (1 + VISIT_TIE)))


def _flat(label: _Label, given: Any) -> Array:
    """Return a flat array: of floats if `given` is an array of numbers, and else of objects."""
    dtype = getattr(given, "dtype", None)
    kind = getattr(dtype, "kind", "O")
    if kind in _TIME_KINDS:
        raise TypeError(f"{label.column} holds dates or durations. Give numbers, in the time unit.")

    values = np.asanyarray(given, float if kind in _NUMBER_KINDS else object)
    values = np.ma.filled(values, np.nan)
    if values.ndim != 1:
        raise TypeError(
            f"{label.column} must be a flat list or array with an entry for each unit, not "
            f"{type(given).__name__}. Put even a single entry in brackets."
        )
    return values


def _numbers(label: _Label, values: Array) -> Array:
    """Return the values as floats, or refuse the first that is not a finite number from 0 up."""
    # Plain numbers are screened all at once, so that only the bad ones meet the slow check.
    if values.dtype == float or set(map(type, values)) <= {int, float}:
        values = values.astype(float)
        suspect = ~(np.isfinite(values) & (values >= 0))
    else:
        suspect = np.ones(len(values), bool)

    for unit in np.flatnonzero(suspect):
        checks.number(label.entry(unit), values[unit])
    return values.astype(float)


def _check_states(label: _Label, readings: Array, worst: int) -> None:
    unknown = (readings > worst) | (readings % 1 > 0)
    if unknown.any():
        unit = unknown.argmax()
        known = f"the states 0 to {worst}" if worst else "only state 0"
        raise ValueError(f"{label.entry(unit)} is {readings[unit]:g}, but the product has {known}.")


def _check_read_by_now(label: _Label, read: Array, now: Array) -> None:
    in_future = read > now * (1 + 2 * VISIT_TIE)
    if in_future.any():
        unit = in_future.argmax()
        raise ValueError(
            f"{label.entry(unit)} is {read[unit]:.10g}, but that unit's age is only "
            f"{now[unit]:.10g}, so the reading would come from the future. Give the unit's age "
            "when it was read."
        )
