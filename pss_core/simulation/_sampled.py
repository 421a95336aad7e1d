"""An inspected product's table from simulated lives, for sojourns of any law."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .._support.checks import Array
from ..product import Product
from ._fleet import draw_cycles, visits_in

# The readings share one sample size, as if there were at least this many of them.
_SAMPLE_SIZE = 1_000_000
_FEWEST_SHARES = 3
_FEWEST_LIVES = 10_000  # for each reading, however many there are

# The candidates are the first visits, and ages that grow geometrically up to the longest life.
_MOST_VISITS = 5_000
_AGES = 2000
_MEDIAN_OVER_SHORTEST = 1e4  # the median life, over the first of those ages


class SampledTable:
    """A `ReadingTable` that averages over one sample of lives."""

    def __init__(self, product: Product, interval: float, seed: Sequence[int]) -> None:
        self.interval = interval
        self.states = len(product.link)
        self._lives = max(_SAMPLE_SIZE // max(self.states, _FEWEST_SHARES), _FEWEST_LIVES)
        self._ends = [self._sample(product, reading, seed) for reading in range(self.states)]

    def _sample(self, product: Product, reading: int, seed: Sequence[int]) -> tuple[Array, Array]:
        """Return when the products fail or are first found worse than this reading, in order.

        With those ages come the running totals of (M, Q, visits), from 0. Every reading has the
        same seed, and so the same products.
        """
        thresholds = [math.inf if state <= reading else 0.0 for state in range(self.states)]
        rng = np.random.default_rng(seed)
        cycles = draw_cycles(product, thresholds, self._lives, rng, self.interval)
        cycles = cycles[np.abs(cycles).argsort()]

        ends = np.abs(cycles)
        failed = cycles < 0
        totals = np.cumsum([ends, failed, visits_in(cycles, self.interval)], axis=1)
        return ends, np.pad(totals, [(0, 0), (1, 0)]).T

    @cached_property
    def candidates(self) -> Array:
        """Thresholds from 0 to ∞, with each visit among them, close enough to find the best."""
        lives, _ = self._ends[-1]
        median = lives[len(lives) // 2]
        longest = lives[-1]
        visits = self.interval * np.arange(1, min(longest / self.interval, _MOST_VISITS))
        ages = np.geomspace(median / _MEDIAN_OVER_SHORTEST, longest, _AGES)
        return np.unique(np.concatenate([[0, math.inf], visits, ages]))

    def by_state(self, thresholds: Array) -> Array:
        """Return each reading's share of (M, Q, visits), for thresholds along the last axis."""
        ages = np.broadcast_to(thresholds, (*thresholds.shape[:-1], self.states))
        shares = [
            self._up_to(reading, ages[..., reading]) - self._up_to(reading - 1, ages[..., reading])
            for reading in range(self.states)
        ]
        return np.stack(shares, axis=-2)

    def _up_to(self, reading: int, ages: Array) -> Array:
        """Return (M, Q, visits) up to these ages, while the reading is this one or better."""
        if reading < 0:
            return np.zeros(3)
        ends, totals = self._ends[reading]
        ended = ends.searchsorted(ages, "right")

        # Each of the other lives has lasted to this age, and has not failed.
        running = self._lives - ended
        ages = np.minimum(ages, ends[-1])
        each = np.stack([ages, np.zeros_like(ages), visits_in(ages, self.interval)], axis=-1)
        return np.asarray((totals[ended] + running[..., None] * each) / self._lives)
