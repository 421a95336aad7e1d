"""Failures observed beside failures expected, which the checks of a fit all compare.

Over a spell (s, t] in state i, the fit expects Ψ(i)·[H₀(t) − H₀(s)] failures. Observed less
expected is the martingale residual, whose mean is 0 under censoring and late entry (chapter 13).
"""

import math
from dataclasses import fields, replace
from functools import cached_property

import numpy as np

from .._support import markdown
from .._support.checks import Array
from ..histories import Histories, Spells, readings_of, spells_of
from ._likelihood import Estimates, Likelihood, NoFiniteShape
from ._risk import cumulative_hazard, hazard_before_failure

# Lives that differ by less than this factor hardly change a policy's cost, however sure we are of
# the difference. With little ageing, the hazards must still differ by the second.
_LIFE_RATIO, _HAZARD_RATIO = 1.2, 1.3
ENOUGH_FOR_A_SHAPE = 5  # failures
LEAST_COUNT = 1e-12  # stands in for no failures, so that a ratio of two counts has a logarithm
_DECIMALS = 9  # to which two ages must agree, as shares of the greatest, to count as one
# Ages lie on a grid if the median gap between them is under this many of the shortest gaps.
_GRID_STEPS = 2.1
_SHORTEST = 0.1  # the quantile that stands for the shortest gaps


class Exposure:
    """The spells under a fitted hazard. If failures were `found`, each has its expected age.

    Given which lives are `kept`, it holds only those, and numbers them afresh.
    """

    def __init__(
        self, histories: Histories, hazard: Estimates, found: bool, kept: Array | None = None
    ) -> None:
        self.spells = spells_of(histories)
        self.hazard = hazard
        self.found = found
        self._rows = readings_of(histories)
        if kept is not None:
            chosen = kept[self.life]
            self.spells = _only(self.spells, chosen)
            self.life = (kept.cumsum() - 1)[self.life[chosen]]

        spells = self.spells
        self.weights = spells.unit_counts()[spells.unit]
        self._link = hazard.link[spells.state]
        #: The places of the spells that end in a failure.
        self.failed = np.flatnonzero(spells.failed)
        self.failures = float(self.weights[self.failed].sum())

        self.stop = self._expected_stops() if found else spells.stop
        self._at_start = self.cumulative(spells.start)
        self._at_stop = self.cumulative(self.stop)

    def _expected_stops(self) -> Array:
        """Return each spell's end. A failure goes back to where it had met its expected hazard."""
        spells = self.spells
        alive = self.cumulative(spells.seen_alive())
        whole = self._link * (self.cumulative(spells.stop) - alive)
        reached = alive + hazard_before_failure(whole) / self._link
        ages = self.hazard.scale * reached ** (1 / self.hazard.shape)
        return np.where(spells.failed, np.minimum(ages, spells.stop), spells.stop)

    @cached_property
    def life(self) -> Array:
        """Each spell's place in the log's `LifeTable`."""
        assert self._rows is not None
        places = np.empty_like(self._rows.units)
        places[self._rows.units] = np.arange(len(places))
        return np.asarray(places[self.spells.unit])

    @cached_property
    def expected(self) -> Array:
        """The failures expected of each spell, for one unit."""
        return np.asarray(self._link * (self._at_stop - self._at_start))

    @cached_property
    def counts(self) -> Array:
        """How many identical units each life stands for."""
        counts = np.empty(self.life.max() + 1)
        counts[self.life] = self.weights
        return counts

    @cached_property
    def ages(self) -> Array:
        """Each life's age at its last row."""
        ages = np.empty(self.life.max() + 1)
        ages[self.life] = self.spells.stop
        return ages

    @cached_property
    def by_life(self) -> tuple[Array, Array]:
        """Whether each life failed, and the failures expected of it."""
        failed = np.bincount(self.life, self.spells.failed) > 0
        return failed, np.bincount(self.life, self.expected)

    @cached_property
    def batch_size(self) -> float:
        """Failures at one rounded age are separate events, but at an odd age they are a batch."""
        ages = self.stop[self.failed]
        distinct, place = np.unique((ages / ages.max()).round(_DECIMALS), return_inverse=True)
        gaps = np.diff(distinct)
        if len(gaps) < 2 or np.median(gaps) < _GRID_STEPS * np.quantile(gaps, _SHORTEST):
            return 1.0

        tied = np.bincount(place, self.weights[self.failed])
        return float(tied @ tied / tied.sum())

    def cumulative(self, ages: Array) -> Array:
        return cumulative_hazard(ages, self.hazard.shape, self.hazard.scale)

    def edges(self, shares: Array) -> Array:
        """Return ages by which about these `shares` of the failures had come, but none on one."""
        order = self.failed[self.stop[self.failed].argsort()]
        ages = self.stop[order]
        so_far = self.weights[order].cumsum()

        # Each edge lies midway between a failure's age and the next greater one.
        below = np.unique(ages[so_far.searchsorted(self.failures * shares)])
        below = below[below < ages[-1]]
        above = ages[ages.searchsorted(below, "right")]
        return np.asarray((below + above) / 2)

    def table(self, edges: Array, group: Array | int = 0, groups: int = 1) -> tuple[Array, Array]:
        """Return the failures observed and expected, by each spell's `group` and band of age."""
        levels = self.cumulative(edges)
        bands = len(edges) + 1
        rate = self.weights * self._link

        def total(cells: Array, values: Array) -> Array:
            return np.bincount(cells, values, groups * bands).reshape(groups, bands)

        def capped_sums(cells: Array, ends: Array) -> Array:
            """Return Σ rate·min(H₀, level) at each edge, and then Σ rate·H₀."""
            within = total(cells, rate * ends).cumsum(axis=1)
            from_the_last = total(cells, rate)[:, ::-1].cumsum(axis=1)[:, ::-1]
            within[:, :-1] += from_the_last[:, 1:] * levels
            return within

        start_cells = group * bands + levels.searchsorted(self._at_start)
        stop_cells = group * bands + levels.searchsorted(self._at_stop)
        observed = total(stop_cells[self.failed], self.weights[self.failed])
        so_far = capped_sums(stop_cells, self._at_stop) - capped_sums(start_cells, self._at_start)
        return observed, np.diff(so_far, prepend=0).clip(LEAST_COUNT)

    def matters(self, hazard_ratio: float) -> bool:
        """Return whether hazards that differ by this factor could call for different policies."""
        return bool(hazard_ratio >= max(_LIFE_RATIO**self.hazard.shape, _HAZARD_RATIO))

    def weibull(self, weights: Array, failed: Array) -> Estimates:
        """Fit the spells again by age alone. Too few failures keep the whole log's shape."""
        state = np.zeros(len(weights), int)
        likelihood = Likelihood(state, self.spells.start, self.stop, failed, weights, 1)
        if weights @ failed < ENOUGH_FOR_A_SHAPE:
            return likelihood.maximize(self.hazard.shape)
        try:
            return likelihood.maximize()
        except NoFiniteShape:
            return likelihood.maximize(self.hazard.shape)

    def median_life(self, lives: Array, with_shape: bool = False) -> str:
        """Return the typical life of the chosen `lives`, which may be weighted, for a message."""
        weights = self.weights * lives[self.life]
        if not (weights @ self.spells.failed and weights @ (self.stop > self.spells.start)):
            return "unknown, with no failures"
        own = self.weibull(weights, self.spells.failed)
        median = markdown.figure(own.scale * math.log(2) ** (1 / own.shape), 3)
        return f"{median} (shape {own.shape:.2g})" if with_shape else median


def _only(spells: Spells, chosen: Array) -> Spells:
    """Return the `chosen` spells. The units keep their numbers, and so their counts."""
    names = [field.name for field in fields(spells) if field.name != "counts"]
    return replace(spells, **{name: getattr(spells, name)[chosen] for name in names})
