"""The fleet that a seed gives a student."""

from dataclasses import dataclass

import numpy as np
import pss_core as pss
from scipy import stats


@dataclass(frozen=True)
class Fleet:
    shape: float
    scale: float
    stay: float
    link: float
    cost: float
    penalty: float
    rate: float
    holding: float
    size: int

    def system(self) -> pss.System:
        baseline = stats.weibull_min(self.shape, scale=self.scale)
        return pss.System(
            pss.Product(baseline, [1, self.link], [stats.expon(scale=self.stay)]),
            fleet_size=self.size,
            remanufacture_cost=self.cost,
            new_cost=round(3 * self.cost, 1),
            failure_penalty=self.penalty,
            remanufacture_rate=self.rate,
            stock_holding_cost=self.holding,
            wip_holding_cost=self.holding / 2,
        )


def of_seed(seed: int) -> Fleet:
    """A seed must keep its fleet, or notebooks that are already out would lose their keys."""
    rng = np.random.default_rng(seed)
    product = rng.uniform([1.8, 3, 2, 3], [3.5, 6, 5, 10]).round(1).tolist()
    prices = rng.uniform([4, 20, 3, 0.6], [8, 60, 8, 2]).round(1).tolist()
    return Fleet(*product, *prices, int(rng.integers(20, 80)))
