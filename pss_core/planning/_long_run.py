"""The rule and the stock for the long run, with their doubt, their rivals and their checks."""

import math
from bisect import bisect_left
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from .._support.checks import MAX_STOCK, Array
from ..cycle import VISIT_TIE
from ..fitting import Fit, Uncertainty, bootstrap, refitter
from ..histories import spells_of
from ..product import Product
from ..search import optimize
from ..simulation import Simulation, simulate
from ..system import Cost, Performance, Policy, System, evaluate

_RESAMPLES, _REPLACEMENTS, _CURVE_POINTS = 200, 1_000_000, 11
_INTERVAL_FACTORS = (1 / 4, 1 / 2, 2 / 3, 1, 3 / 2, 2, 4)


class Inspections(NamedTuple):
    """The least cost for each time between visits, with none, and if watched for nothing."""

    by_interval: dict[float, float]
    by_age: float
    watched: float
    #: The plan's policy, with each age moved to a visit.
    at_visits: Performance


class LongRun:
    """The best policy, with the stock held at `base_stock` or chosen to reach `fill_rate`."""

    def __init__(
        self, system: System, fitted: Fit | None, fill_rate: float | None, base_stock: int | None
    ) -> None:
        self.system, self.buys_new = system, base_stock == 0
        self._at_stock = cache(partial(optimize, system))
        self.held = base_stock if fill_rate is None else self._least_stock(fill_rate)
        self.best: Performance = self._at_stock(self.held)
        #: The best policy for any stock. If spares cost nothing to hold, there is none.
        self.cheapest = self.best
        if system.stock_holding_cost and not self.buys_new:
            self.cheapest = self._at_stock(None)
        self.oldest = fitted.histories.oldest if fitted else math.inf
        #: Whether some replacement age is one that no unit in the log has reached.
        self.extrapolated = any(map(self.is_unseen, self.best.policy.thresholds))
        self.doubt: Uncertainty | None = None
        self.why_no_doubt, self.resamples = "", _RESAMPLES
        self.resampled: list[Product] = []
        if fitted:
            self._resample(fitted)

    def is_unseen(self, age: float) -> bool:
        return self.oldest < age < math.inf

    def curve(self) -> list[Performance]:
        """Return the best policy for each of some stocks around the plan's and the cheapest."""
        ends = [self.best.policy.base_stock, self.cheapest.policy.base_stock]
        reach = max(4, round(2 * math.sqrt(max(ends))))
        low, high = max(min(ends) - reach, 0), min(max(ends) + reach // 2, MAX_STOCK)
        stocks = {*np.linspace(low, high, _CURVE_POINTS).round().astype(int).tolist(), *ends}
        return [self._at_stock(stock) for stock in sorted(stocks)]

    def run_to_failure(self) -> Performance:
        """Return the cost with no planned replacement and no visits, at its own best stock."""
        system = replace(self.system, inspection_interval=None, inspection_cost=0)
        never = [math.inf] * len(system.product.link)
        stock = self.best.policy.base_stock
        if system.stock_holding_cost and not self.buys_new:
            length = system.product.cycle(never).length
            stock = int(Cost(system).best_stock(np.array([length]), np.ones(1))[0])
        return evaluate(system, Policy(stock, never))

    def supported(self) -> Performance | None:
        """Return the plan without the ages that no unit has reached, if that leaves any rule."""
        if not self.extrapolated:
            return self.best
        policy = self.best.policy
        ages = [math.inf if self.is_unseen(age) else age for age in policy.thresholds]
        if math.isinf(ages[-1]):
            return None
        return evaluate(self.system, replace(policy, thresholds=ages))

    def inspections(self, every: float) -> Inspections:
        def least(interval: float | None) -> float:
            price = self.system.inspection_cost * bool(interval)
            system = replace(self.system, inspection_interval=interval, inspection_cost=price)
            return optimize(system, self.held).cost_rate

        at_visits = self.best
        for state, age in enumerate(self.best.policy.thresholds):
            rivals = []
            for visit in (np.floor(age / every + VISIT_TIE), np.ceil(age / every - VISIT_TIE)):
                ages = list(at_visits.policy.thresholds)
                ages[state] = max(visit, state == 0) * every
                policy = replace(self.best.policy, thresholds=np.minimum.accumulate(ages).tolist())
                rivals.append(evaluate(self.system, policy))
            at_visits = min(rivals, key=lambda rival: rival.cost_rate)
        costs = {}
        for interval in (every * factor for factor in _INTERVAL_FACTORS):
            with suppress(ValueError):  # more visits in a life than the solver takes
                costs[interval] = self.best.cost_rate if interval == every else least(interval)
        return Inspections(costs, least(1e9 * every), least(None), at_visits)

    def simulations(self) -> dict[int, Simulation]:
        """Simulate the plan, and the stocks beside it unless the stock was held."""
        policy = self.best.policy
        step = max(round(math.sqrt(policy.base_stock) / 4), 1)
        stocks = policy.base_stock + step * np.array([-2, -1, 0, 1] if self.held is None else [0])
        try:
            return {
                stock: simulate(self.system, replace(policy, base_stock=stock), _REPLACEMENTS)
                for stock in stocks[stocks >= 0].tolist()
            }
        except ValueError:  # the fleet is past the simulator's limits
            return {}

    def _least_stock(self, fill_rate: float) -> int:
        def enough(stock: int) -> bool:
            return 1 - self._at_stock(stock).stockout_probability >= fill_rate

        high = 1
        while not enough(high):
            high *= 2
        return bisect_left(range(high), True, key=enough)

    def _resample(self, fitted: Fit) -> None:
        def remembered(weights: Array) -> Product:
            self.resampled.append(refit(weights))
            return self.resampled[-1]

        counts = spells_of(fitted.histories).unit_counts()
        try:
            refit = refitter(fitted)
            self.doubt = bootstrap(self.system, remembered, counts, _RESAMPLES, 0, self.held)
        except ValueError as error:
            self.why_no_doubt, self.resampled = str(error), []
