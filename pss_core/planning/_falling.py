"""The long run of a fitted product whose hazard falls with age, so that it runs to failure.

Only the search for the best ages needs a hazard that never falls. The tables of M and Q do not,
so a plan costs such a product with the same tables, on ages that suit a Weibull of shape below 1.
"""

import math
from functools import cached_property

import numpy as np
from scipy import special

from .._support.checks import Array
from .._support.laws import CheckedLaw
from ..cycle import Baseline
from ..fitting import UnwornProduct
from ..product import Product
from ..system import Cost, Performance, Policy, System, evaluate

# Below this shape, the mean life rests on chances that are too small for the tables.
_LEAST_SHAPE = 0.125
# The tables leave out this share of the failures at their start, and of the mean life at their end.
_LEFT_OUT = 1e-10
# Each of a table's first edges lies this many times as far out as the one before.
_EDGE_RATIO = 4
# Replacing on condition is worth a mention if it saves this share of the cost.
_LEAST_GAIN = 0.01


class _FallingBaseline(Baseline):
    """What the tables ask of a baseline. It has no inverse of h₀, so nothing can search it."""

    def __init__(self, law: CheckedLaw, greatest_link: float) -> None:
        (shape,) = law.given.args
        self.law = law
        self.start = 0.0
        self.median = self._age_at_cumulative(math.log(2))
        self._youngest = self._age_at_cumulative(_LEFT_OUT / greatest_link)
        self.horizon = self._age_at_cumulative(special.gammainccinv(1 / shape, _LEFT_OUT))

        # The ages span many powers of ten, so the edges grow geometrically.
        edges = math.ceil(math.log(self.horizon / self._youngest, _EDGE_RATIO))
        self.landmarks = np.append(0, np.geomspace(self._youngest, self.horizon, edges))

    def hazards(self, ages: Array) -> tuple[Array, Array]:
        """The hazard is infinite at age 0, so the very youngest ages share one that is finite."""
        return super().hazards(np.maximum(ages, self._youngest))

    def shortest_life(self, link: float) -> float:
        return min(self.median, self._age_at_cumulative(1 / link))

    def _age_at_cumulative(self, cumulative: float) -> float:
        (shape,) = self.law.given.args
        return float(self.law.given.kwds["scale"] * cumulative ** (1 / shape))


class _TabulatedProduct(UnwornProduct):
    """The same product, which `evaluate` takes. It is never handed to the user."""

    @cached_property
    def _baseline(self) -> Baseline:
        return _FallingBaseline(self._laws[0], self.link[-1])


def costable(product: Product) -> Product:
    """Return the product in a form that `evaluate` takes, even if its hazard falls."""
    if not isinstance(product, UnwornProduct):
        return product

    (shape,) = product.baseline.args
    if shape < _LEAST_SHAPE:
        raise ValueError(
            f"The fitted shape is {shape:.3g}, and a plan needs at least {_LEAST_SHAPE}. With a "
            "hazard that falls so steeply, the mean life comes from a few units that would live "
            "far longer than any in the log. Check the ages and any mix of batches, or fit again "
            "with shape=1."
        )
    return _TabulatedProduct(product.baseline, product.link, product.sojourns, product.jumps)


def to_failure(system: System, stock: int | None) -> Performance:
    """Return the cost with no planned replacement, at this `stock` or else at the best one."""
    never = [math.inf] * len(system.product.link)
    return _with_stock(system, never, stock)


def condition_pays(system: System, stock: int | None) -> bool:
    """Return whether replacing a unit as it reaches some state beats running to failure."""
    to_beat = (1 - _LEAST_GAIN) * to_failure(system, stock).cost_rate
    states = len(system.product.link)
    for kept in range(1, states):
        ages = [math.inf] * kept + [0.0] * (states - kept)
        if _with_stock(system, ages, stock).cost_rate < to_beat:
            return True
    return False


def _with_stock(system: System, ages: list[float], stock: int | None) -> Performance:
    if stock is None:
        if not system.stock_holding_cost:
            raise ValueError(
                "stock_holding_cost is 0, so one more spare never raises the cost and no stock "
                "is best. Give a holding cost above 0, or fix the stock with base_stock=."
            )
        cycle = system.product.cycle(ages)
        length = np.array([cycle.length])
        failure = np.array([cycle.failure_probability])
        stock = int(Cost(system).best_stock(length, failure)[0])
    return evaluate(system, Policy(stock, ages))
