"""Check the arguments of `read_histories`, before any file is opened."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import EllipsisType
from typing import Any

import numpy as np

from .._support import checks
from .._support.checks import Array

TIME_ROLES = ("age", "installed", "start", "last_ok")
#: The length of each time unit. A year has 365.25 days, and a month is a twelfth of that.
SECONDS = {"hour": 3_600, "day": 86_400, "week": 604_800, "month": 2_629_800, "year": 31_557_600}


@dataclass(frozen=True)
class Clock:
    """The arguments that say how the log's times become ages."""

    until: Any
    time_unit: str | None
    dayfirst: bool | None
    from_new: bool | None
    renewals: bool | None


def checked_clock(until: Any, time_unit: Any, **switches: Any) -> Clock:
    if time_unit is not None:
        time_unit = _checked_time_unit(time_unit)
    if isinstance(until, bool) or _is_several(until):
        raise TypeError(f"until must be one date, duration or number, not {until!r:.60}.")
    checked = {name: _checked_switch(name, value) for name, value in switches.items()}
    return Clock(until, time_unit, **checked)


def _checked_time_unit(given: Any) -> str:
    time_unit = str(given).strip().lower().removesuffix("s")
    if time_unit not in SECONDS:
        raise ValueError(f"time_unit must be one of {list(SECONDS)}, not {given!r:.60}.")
    return time_unit


def _checked_switch(name: str, value: Any) -> bool | None:
    if value is None:
        return None
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r:.60}.")
    return bool(value)


def _is_several(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


class IfPresent(str):
    """A default column name, which need not be in the file as a name that was asked for must."""


@dataclass(frozen=True)
class Request:
    """What the call asked for. `said` holds the arguments that it named, even as None."""

    #: The heading of each role's column. A column of `where` has a role such as "where site".
    names: dict[str, str]
    said: set[str]
    clock: Clock
    cutoffs: Array | None
    order: tuple[Any, ...] | None
    #: The values listed in `failed_if`, `retired_if` and `running_if`, for those that were given.
    endings: dict[str, tuple[Any, ...]]
    decimal: str | None
    where: dict[str, tuple[Any, ...]] | None


def checked_request(
    roles: dict[str, Any],
    clock: Clock,
    cutoffs: Any,
    order: Any,
    decimal: Any,
    where: Any,
    endings: dict[str, Any],
) -> Request:
    limits = None if cutoffs is None else _checked_cutoffs(cutoffs)
    words = None if order is None else checks.per_state("order", order)
    names = _checked_names(roles, needs_condition=limits is not None or words is not None)
    if limits is not None and words is not None:
        raise ValueError("Give cutoffs for readings or order for words, but not both.")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")

    lists = {}
    for name, values in endings.items():
        if values is not None:
            lists[name] = _checked_values(name, values)
    if "retired_if" in lists and not clock.renewals:
        raise ValueError("retired_if needs renewals=True. Without that, no row starts a new life.")

    if where is not None:
        where = _checked_where(where)
        names |= {f"where {heading}": heading for heading in where}

    said = {role for role, name in roles.items() if not isinstance(name, IfPresent | EllipsisType)}
    said.update(lists)
    return Request(names, said, clock, limits, words, lists, decimal, where)


def _checked_where(where: Any) -> dict[str, tuple[Any, ...]]:
    if not isinstance(where, Mapping) or not all(isinstance(key, str) for key in where):
        raise TypeError(f"where must be like {{'component': 'seal'}}, not {where!r:.60}.")
    return {key: _checked_values(f"where[{key!r}]", values) for key, values in where.items()}


def _checked_names(roles: dict[str, Any], needs_condition: bool) -> dict[str, str]:
    """Return the heading to look for, for each role that may have a column."""
    names = {}
    for role, name in roles.items():
        if name is ...:
            name = None
        if isinstance(name, str):
            names[role] = name
        elif name is not None or role in ("age", "failed"):
            raise TypeError(f"{role} must be a column's name, not {type(name).__name__}.")

    if needs_condition:
        if "condition" not in names:
            raise ValueError(
                "cutoffs and order need a column. Name it with condition=, or leave them out if "
                "no condition was recorded."
            )
        names["condition"] = str(names["condition"])  # as plain text, it must be in the file

    asked = [name for name in names.values() if not isinstance(name, IfPresent)]
    folded = {name.strip().casefold() for name in asked}
    if len(folded) < len(asked):
        raise ValueError(f"Two arguments name the same column, among {asked}. Each needs its own.")

    # A default gives way if its column was named for another role.
    return {
        role: name
        for role, name in names.items()
        if not (isinstance(name, IfPresent) and name in folded)
    }


def _checked_values(name: str, given: Any) -> tuple[Any, ...]:
    values = tuple(given) if _is_several(given) else (given,)
    plain = all(v is None or np.isscalar(v) or isinstance(v, datetime.date) for v in values)
    if isinstance(given, Mapping | bytes) or not plain:
        raise TypeError(f"{name} must be a list of words or codes, not {given!r:.60}.")
    if not values:
        raise ValueError(f"{name} is empty. List the values to look for, or leave it out.")
    return values


def _checked_cutoffs(cutoffs: Sequence[float]) -> Array:
    entries = checks.per_state("cutoffs", cutoffs)
    limits = np.array(entries)
    if limits.dtype.kind not in "iuf":
        raise TypeError(f"cutoffs must be numbers, not {entries!r:.60}. For words, use order=.")

    # A single cutoff shows that it falls by having infinity before it.
    after_infinity = limits[1:] if len(limits) > 1 and limits[0] == math.inf else limits
    finite = np.isfinite(after_infinity).all()
    one_direction = finite and len(set(np.sign(np.diff(limits)))) <= 1
    distinct = len(set(entries)) == len(entries)
    if not (one_direction and distinct and 0 < len(entries) < checks.MAX_STATES):
        raise ValueError(
            f"cutoffs must be 1 to {checks.MAX_STATES - 1} finite numbers that all rise or all "
            f"fall, not {limits.tolist()!r:.80}."
        )

    # By way of text, a single-precision 0.1 stays 0.1.
    exact = [str(entry) if isinstance(entry, np.floating) else entry for entry in entries]
    return np.array([float(entry) for entry in exact])
