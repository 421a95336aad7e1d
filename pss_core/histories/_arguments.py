"""Check the arguments of `read_histories`, before any file is opened."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._support import checks
from .._support.checks import Array


class IfPresent(str):
    """A default column name, which need not be in the file as a name that was asked for must."""


def checked_names(roles: dict[str, Any], needs_condition: bool) -> dict[str, str]:
    roles = {role: None if name is ... else name for role, name in roles.items()}
    for role, name in roles.items():
        if not isinstance(name, str) and not (name is None and role not in ("age", "failed")):
            raise TypeError(f"{role} must be a column's name, not {type(name).__name__}.")
    if needs_condition:
        if roles["condition"] is None:
            raise ValueError(
                "cutoffs and order need a column. Name it with condition=, or leave them out if "
                "no condition was recorded."
            )
        roles["condition"] = str(roles["condition"])
    asked = [
        name for name in roles.values() if name is not None and not isinstance(name, IfPresent)
    ]
    if len(set(asked)) < len(asked):
        raise ValueError(f"Two arguments name the same column, among {asked}. Each needs its own.")
    return {
        role: name
        for role, name in roles.items()
        if name is not None and not (isinstance(name, IfPresent) and name in asked)
    }


def checked_failed_if(failed_if: Any) -> tuple[Any, ...]:
    several = isinstance(failed_if, Iterable) and not isinstance(failed_if, str)
    values = tuple(failed_if) if several else (failed_if,)
    plain = all(value is None or np.isscalar(value) for value in values)
    if isinstance(failed_if, Mapping | bytes) or not plain:
        raise TypeError(f"failed_if must be a list of words or codes, not {failed_if!r:.60}.")
    if not values:
        raise ValueError("failed_if is empty. List the values that mean a failure.")
    return values


def checked_cutoffs(cutoffs: Sequence[float]) -> Array:
    entries = checks.per_state("cutoffs", cutoffs)
    limits = np.array(entries)
    if limits.dtype.kind not in "iuf":
        raise TypeError(f"cutoffs must be numbers, not {entries!r:.60}. For words, use order=.")
    finite = limits[1:] if len(limits) > 1 and limits[0] == math.inf else limits
    ordered = np.isfinite(finite).all() and len(set(np.sign(np.diff(limits)))) <= 1
    if not (ordered and 0 < len(set(entries)) == len(entries) < checks.MAX_STATES):
        raise ValueError(
            f"cutoffs must be 1 to {checks.MAX_STATES - 1} finite numbers that all rise or all "
            f"fall, not {limits.tolist()!r:.80}."
        )
    return limits.astype(float)
