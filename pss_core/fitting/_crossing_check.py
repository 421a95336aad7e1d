"""Do the groups of a column age in different ways? Wald's test that their Weibull shapes are equal.

    Q = Σ (log kᵍ − m)² / sᵍ²  over groups g

Each group is fitted alone, for a shape k whose logarithm has the standard error s, and m is the
mean of those logarithms, weighted by 1/s². The log-rank test cannot see hazards that cross, because
a group's excess of early failures cancels its lack of late ones.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import special

from .._support.checks import Array
from ._exposure import Exposure
from ._likelihood import Likelihood, NoFiniteShape

_FEWEST_FAILURES = 6  # in a group, for a shape of its own
_SHAPE_RATIO = 1.5  # shapes that differ by less seldom call for different policies
_LEAST_DRIFT = 1.2  # which such shapes always give to the ratio of early failures to late ones


class Shapes(NamedTuple):
    """The statistic Q, its degrees of freedom, and the ratio of the highest shape to the lowest."""

    q: float
    freedom: int
    ratio: float

    def differ(self, level: float) -> bool:
        return self.ratio >= _SHAPE_RATIO and bool(special.chdtrc(self.freedom, self.q) <= level)


def could_cross(observed: Array, expected: Array) -> bool:
    """Look at the failures by group and band of age, to spare a long log a fit for each group."""
    half = observed.shape[1] // 2
    struck = observed.any(axis=1)
    if not half:
        return False

    def relative_hazard(bands: slice) -> Array:
        seen, foreseen = observed[struck, bands].sum(axis=1), expected[struck, bands].sum(axis=1)
        return np.asarray((seen + 1) / (foreseen + 1))

    drift = relative_hazard(slice(half)) / relative_hazard(slice(half, None))
    return bool(drift.max() >= _LEAST_DRIFT * drift.min())


def compare_shapes(exposure: Exposure, codes: Array) -> Shapes:
    """`codes` has each life's group."""
    spells = exposure.spells
    group = codes[exposure.life]
    states = len(exposure.hazard.link)

    logs = []
    precisions = []
    for value in np.unique(group[exposure.failed]):
        own = np.flatnonzero(group == value)
        start, stop, failed = spells.start[own], spells.stop[own], spells.failed[own]
        weights = exposure.weights[own]
        failures = weights @ failed
        if failures < _FEWEST_FAILURES or not (stop > start).any():
            continue
        with suppress(NoFiniteShape):
            fitted = Likelihood(spells.state[own], start, stop, failed, weights, states).maximize()
            # With few failures a fitted shape runs high, and varies more than its error says.
            logs.append(np.log(fitted.shape * (failures - 1) / failures))
            precisions.append((failures - 1) / failures / fitted.shape_error**2)

    if np.count_nonzero(precisions) < 2:
        return Shapes(0.0, 0, 1.0)
    deviations = np.array(logs) - np.average(logs, weights=precisions)
    return Shapes(float(deviations**2 @ precisions), len(logs) - 1, float(np.exp(np.ptp(logs))))
