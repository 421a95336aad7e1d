"""The units at risk, and the hazard that they meet. The checks, the plots and a plan share them."""

from typing import NamedTuple

import numpy as np

from .._support.checks import Array
from ..histories import Histories, spells_of

# A stretch's hazard is kept between these, where x/(eˣ − 1) is neither 0/0 nor an overflow.
_LEAST_HAZARD, _MOST_HAZARD = 1e-9, 700


class RiskTable(NamedTuple):
    """For each of the rising `ages`, the units watched since the age before, and the failures."""

    ages: Array
    at_risk: Array
    failures: Array


def risk_table(histories: Histories, grid: Array, state: int | None = None) -> RiskTable:
    """Count at the ages of `grid`, and wherever a spell begins or ends, in one `state` or all."""
    spells = spells_of(histories)
    chosen = slice(None) if state is None else spells.state == state
    start, stop = spells.start[chosen], spells.stop[chosen]
    weights = spells.unit_counts()[spells.unit[chosen]]
    ages = np.unique(np.concatenate([grid, start, stop]))

    def count(at: Array, units: Array) -> Array:
        return np.bincount(ages.searchsorted(at), units, len(ages))

    came, went = count(start, weights), count(stop, weights)
    at_risk = np.append(0, np.cumsum(came - went)[:-1])
    failures = count(stop, weights * spells.failed[chosen])
    return RiskTable(ages, at_risk, failures)


def cumulative_hazard(ages: Array, shape: float, scale: float) -> Array:
    """Return H₀ at these ages, for a Weibull baseline."""
    return np.asarray((ages / scale) ** shape)


def hazard_before_failure(whole: Array) -> Array:
    """Return the mean hazard that a unit met, if it failed within a stretch of this `whole` hazard.

    This is the mean of a standard exponential variable, given that it is below `whole`.
    """
    whole = whole.clip(_LEAST_HAZARD, _MOST_HAZARD)
    return np.asarray(1 - whole / np.expm1(whole))
