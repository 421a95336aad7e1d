"""The fleet that a seed gives a student, under the names of "Build the solver"."""

from dataclasses import dataclass

import numpy as np
import pss_core as pss
from scipy import stats


@dataclass(frozen=True)
class Fleet:
    shape: float
    scale: float
    link: float  # of state 1
    sojourn: float  # the mean, in state 0
    N: int
    C1: float
    C2: float
    K: float
    mu: float
    h_S: float
    h_W: float

    def system(self) -> pss.System:
        baseline = stats.weibull_min(self.shape, scale=self.scale)
        sojourn = stats.expon(scale=self.sojourn)
        product = pss.Product(baseline, [1, self.link], [sojourn])
        return pss.System(
            product, self.N, self.C1, self.C2, self.K, self.mu, self.h_S, self.h_W
        )


def of_seed(seed: int) -> Fleet:
    """A seed must keep its fleet, or notebooks that are already out would lose their keys."""
    rng = np.random.default_rng(seed)
    product = rng.uniform([1.8, 3, 2, 3], [3.5, 6, 5, 10]).round(1).tolist()
    prices = rng.uniform([4, 20, 3, 0.6], [8, 60, 8, 2]).round(1).tolist()
    size = int(rng.integers(20, 80))
    shape, scale, sojourn, link = product
    C1, K, mu, h_S = prices
    C2 = round(3 * C1, 1)
    return Fleet(shape, scale, link, sojourn, size, C1, C2, K, mu, h_S, h_S / 2)
