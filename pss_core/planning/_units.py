"""The units in service, as the user gave them: checked, and turned into arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._support import checks
from .._support.checks import Array
from ..cycle import VISIT_TIE
from ..system import Policy, System


class Units(NamedTuple):
    """Each unit's age, its last reading, and the age at which that was taken."""

    ages: Array
    states: Array
    read_at: Array


def check_policy(system: System, policy: Policy, name: str = "policy") -> None:
    states = len(checks.instance("system", system, System).product.link)
    if (given := len(checks.instance(name, policy, Policy).thresholds)) != states:
        raise ValueError(
            f"{name} has {given} thresholds, but the product has {states} states. Give one age "
            "for each state, and repeat it if the condition makes no difference."
        )


def checked_units(
    system: System, ages: Any, states: Any, read_at: Any, names: Sequence[str] | None = None
) -> Units:
    """An error names a unit by its place in the list, or by `names` if they come from a table."""
    labels = ["ages", "states", "read_at"]
    if names is not None:
        labels = [f"in_service[{column!r}]" for column in ("age", "state", "read_at")]

    def entry(label: str, unit: Any) -> str:
        return f"{label}[{unit}]" if names is None else f"{label} of unit {names[unit]!r:.60}"

    def numbers(label: str, given: Any, length: int | None = None) -> Array:
        kind = getattr(getattr(given, "dtype", None), "kind", "O")
        if kind in "mM":
            raise TypeError(f"{label} holds dates or durations. Give numbers, in the time unit.")
        values = np.ma.filled(np.asanyarray(given, float if kind in "iuf" else object), np.nan)
        if values.ndim != 1:
            raise TypeError(
                f"{label} must be a flat list or array with an entry for each unit, not "
                f"{type(given).__name__}. Put even a single entry in brackets."
            )
        if length not in (None, len(values)):
            raise ValueError(
                f"{label} has {len(values):,} entries, but {labels[0]} has {length:,}. Give one "
                "for each unit, in the same order."
            )
        suspect = np.ones(len(values), bool)
        if kind in "iuf" or set(map(type, values)) <= {int, float}:
            values = values.astype(float)
            suspect = ~(np.isfinite(values) & (values >= 0))
        for unit in np.flatnonzero(suspect):
            checks.number(entry(label, unit), values[unit])
        return values.astype(float)

    now, worst = numbers(labels[0], ages), len(system.product.link) - 1
    readings = np.zeros(len(now)) if states is None else numbers(labels[1], states, len(now))
    for unit in np.flatnonzero((readings > worst) | (readings % 1 > 0)):
        raise ValueError(
            f"{entry(labels[1], unit)} is {readings[unit]:g}, but the product has "
            + (f"the states 0 to {worst}." if worst else "only state 0.")
        )
    if read_at is not None:
        read = numbers(labels[2], read_at, len(now))
    elif interval := system.inspection_interval:
        read = np.floor(now / interval * (1 + VISIT_TIE)) * interval
    else:
        read = now
    for unit in np.flatnonzero(read > now * (1 + 2 * VISIT_TIE)):
        raise ValueError(
            f"{entry(labels[2], unit)} is {read[unit]:.10g}, but that unit's age is only "
            f"{now[unit]:.10g}, so the reading would come from the future. Give the unit's age "
            "when it was read."
        )
    return Units(now, readings.astype(int), np.minimum(read, now))
