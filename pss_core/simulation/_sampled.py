"""An inspected product's table from simulated lives, for sojourns of any law."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .._support.checks import Array
from ..product import Product
from ._fleet import draw_cycles, visits_in

_SAMPLE_SIZE, _FEWEST_LIVES, _MOST_VISITS = 1_000_000, 10_000, 5_000


class SampledTable:
    """A `ReadingTable` that averages over one sample of lives."""

    def __init__(self, product: Product, interval: float, seed: Sequence[int]) -> None:
        self.interval, self.states = interval, len(product.link)
        self._lives = max(_SAMPLE_SIZE // max(self.states, 3), _FEWEST_LIVES)
        # For each reading: when the same products fail, or are first found in a worse state.
        self._ends = []
        for reading in range(self.states):
            kept = np.where(np.arange(self.states) <= reading, math.inf, 0).tolist()
            cycles = draw_cycles(product, kept, self._lives, np.random.default_rng(seed), interval)
            cycles = cycles[np.abs(cycles).argsort()]
            totals = np.cumsum([np.abs(cycles), cycles < 0, visits_in(cycles, interval)], axis=1)
            self._ends.append((np.abs(cycles), np.pad(totals, [(0, 0), (1, 0)]).T))

    @cached_property
    def candidates(self) -> Array:
        """Thresholds from 0 to ∞, with each visit among them, close enough to find the best."""
        lives, _ = self._ends[-1]
        visits = self.interval * np.arange(1, min(lives[-1] / self.interval, _MOST_VISITS))
        ages = np.geomspace(lives[len(lives) // 2] / 1e4, lives[-1], 2000)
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
        ended, ages = ends.searchsorted(ages, "right"), np.minimum(ages, ends[-1])
        each = np.stack([ages, np.zeros_like(ages), visits_in(ages, self.interval)], axis=-1)
        return np.asarray((totals[ended] + (self._lives - ended)[..., None] * each) / self._lives)
