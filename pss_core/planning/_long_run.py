"""The rule and the stock for the long run, with their doubt, their rivals and their checks."""

import math
import warnings
from bisect import bisect_left
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from .._support.checks import MAX_STOCK, Array
from .._support.progress import Progress
from ..cycle import VISIT_TIE, AccuracyWarning
from ..fitting import Fit, Uncertainty, UnwornProduct, bootstrap, refitter
from ..histories import spells_of
from ..product import Product
from ..search import optimize
from ..simulation import Simulation, simulate
from ..system import Performance, Policy, System, evaluate
from ._falling import condition_pays, costable, to_failure

# The resamples of the log, from which the intervals come.
_RESAMPLES = 200
# The length of each simulation that checks the plan.
_REPLACEMENTS = 1_000_000
# The stocks that are simulated, in steps from the plan's.
_STOCK_STEPS = (-2, -1, 0, 1)
# The cost is shown at this many stocks, which start at least so far below the plan's.
_CURVE_POINTS = 11
_LEAST_REACH = 4
# So many spares for each unit in service can be no real answer to a fill rate.
_ABSURD_SPARES = 100
# The times between visits that are compared, as multiples of the user's own.
_INTERVAL_FACTORS = (1 / 4, 1 / 2, 2 / 3, 1, 3 / 2, 2, 4)
# No unit lives to a visit at this multiple, so it stands for replacing by age alone.
_NO_VISITS_FACTOR = 1e9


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
        #: Whether the hazard falls with age. The plan then runs to failure, and makes no visits.
        self.falling = isinstance(system.product, UnwornProduct)
        self._as_given = replace(system, product=costable(system.product))
        #: The system under which the plan is costed.
        self.system = _without_visits(self._as_given) if self.falling else system
        self._solve = to_failure if self.falling else optimize

        self.buys_new = base_stock == 0
        self._at_stock = cache(partial(self._solve, self.system))
        self.held = base_stock if fill_rate is None else self._least_stock(fill_rate)
        self.best: Performance = self._at_stock(self.held)

        #: The best policy for any stock. If spares cost nothing to hold, there is none.
        self.cheapest = self.best
        if system.stock_holding_cost and not self.buys_new:
            self.cheapest = self._at_stock(None)

        #: Whether a plan that runs to failure would gain from seeing the condition at no cost.
        self.condition_may_pay = self.falling and condition_pays(self.system, self.held)

        self.oldest = fitted.histories.oldest if fitted else math.inf
        #: Whether some replacement age is one that no unit in the log has reached.
        self.extrapolated = any(map(self.is_unseen, self.best.policy.thresholds))

        self.doubt: Uncertainty | None = None
        self.why_no_doubt = ""
        self.resamples = _RESAMPLES
        self.resampled: list[Product] = []

    def is_unseen(self, age: float) -> bool:
        return self.oldest < age < math.inf

    def curve(self) -> list[Performance]:
        """Return the best policy for each of some stocks around the plan's and the cheapest."""
        ends = [self.best.policy.base_stock, self.cheapest.policy.base_stock]
        reach = max(_LEAST_REACH, round(2 * math.sqrt(max(ends))))
        low = max(min(ends) - reach, 0)
        high = min(max(ends) + reach // 2, MAX_STOCK)

        evenly_spaced = np.linspace(low, high, _CURVE_POINTS).round().astype(int)
        stocks = {*evenly_spaced.tolist(), *ends}
        return [self._at_stock(stock) for stock in sorted(stocks)]

    def run_to_failure(self) -> Performance:
        """Return the cost with no planned replacement and no visits, at its own best stock."""
        system = _without_visits(self.system)
        if system.stock_holding_cost and not self.buys_new:
            return to_failure(system, None)
        return to_failure(system, self.best.policy.base_stock)

    def system_for(self, policy: Policy) -> System:
        """Return the system under which another policy runs.

        If its age is the same in every state, no reading can change what it does, so it makes
        no visits.
        """
        if len(set(policy.thresholds)) == 1:
            return _without_visits(self._as_given)
        return self._as_given

    def cost_of(self, policy: Policy) -> Performance:
        return evaluate(self.system_for(policy), policy)

    def range_of_saving(self, rival: Policy) -> tuple[float, float] | None:
        """Return the middle 90% of the shares that the plan saves, over the resampled products."""
        shares = []
        # An extreme resample's sixth digit cannot move a percentile.
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
            for product in self.resampled:
                with suppress(ValueError):  # the bootstrap has left such a resample out too
                    ours = evaluate(replace(self.system, product=product), self.best.policy)
                    theirs = evaluate(replace(self.system_for(rival), product=product), rival)
                    shares.append(1 - ours.cost_rate / theirs.cost_rate)
        if not shares:
            return None
        low, high = np.quantile(shares, [0.05, 0.95]).tolist()
        return low, high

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
        at_visits = self._moved_to_visits(every)

        by_interval = {}
        for factor in _INTERVAL_FACTORS:
            interval = every * factor
            if interval == every:
                by_interval[interval] = self.best.cost_rate
            else:
                with suppress(ValueError):  # more visits in a life than the solver takes
                    by_interval[interval] = self._least_cost(interval)

        by_age = self._least_cost(_NO_VISITS_FACTOR * every)
        watched = self._least_cost(None)
        return Inspections(by_interval, by_age, watched, at_visits)

    def simulations(self) -> dict[int, Simulation]:
        """Simulate the plan, and the stocks beside it unless the stock was held."""
        policy = self.best.policy
        stocks = [policy.base_stock]
        if self.held is None:
            step = max(round(math.sqrt(policy.base_stock) / 4), 1)
            stocks = [policy.base_stock + step * steps for steps in _STOCK_STEPS]

        stocks = [stock for stock in stocks if stock >= 0]
        runs = {}
        try:
            with Progress("Simulating") as progress:
                for stock in stocks:
                    with progress.step(1 / len(stocks)):
                        rival = replace(policy, base_stock=stock)
                        runs[stock] = simulate(self.system, rival, _REPLACEMENTS)
        except ValueError:  # the fleet is past the simulator's limits
            return {}
        return runs

    def _least_cost(self, interval: float | None) -> float:
        """Return the best cost with visits at this interval, or if watched for nothing."""
        price = self.system.inspection_cost if interval else 0.0
        system = replace(self.system, inspection_interval=interval, inspection_cost=price)
        return optimize(system, self.held).cost_rate

    def _moved_to_visits(self, every: float) -> Performance:
        """Move each age in turn to the visit before it or the one after, whichever costs less."""
        moved = self.best
        for state, age in enumerate(self.best.policy.thresholds):
            before = np.floor(age / every + VISIT_TIE)
            after = np.ceil(age / every - VISIT_TIE)
            earliest = 1 if state == 0 else 0  # a cycle must have some length

            rivals = []
            for visit in (before, after):
                ages = list(moved.policy.thresholds)
                ages[state] = max(visit, earliest) * every
                never_rising = np.minimum.accumulate(ages).tolist()
                policy = replace(self.best.policy, thresholds=never_rising)
                rivals.append(evaluate(self.system, policy))
            moved = min(rivals, key=lambda rival: rival.cost_rate)
        return moved

    def _least_stock(self, fill_rate: float) -> int:
        def enough(stock: int) -> bool:
            return 1 - self._at_stock(stock).stockout_probability >= fill_rate

        high = 1
        while not enough(high):
            if _shelf_costs_more(self.system) and high >= _ABSURD_SPARES * self.system.fleet_size:
                raise ValueError(
                    f"fill_rate is {fill_rate:g}, which even {high:,} spares do not reach. A spare "
                    "costs more on the shelf than in the workshop, even with its remanufacturing, "
                    "so a larger stock only makes it pay to replace units sooner. Check "
                    "stock_holding_cost and its time unit, or give base_stock instead."
                )
            high *= 2
        return bisect_left(range(high), True, key=enough)

    def resample(self, fitted: Fit) -> None:
        """Find the `doubt` and the `resampled` products, or else `why_no_doubt`."""

        def remembered(weights: Array) -> Product:
            product = costable(refit(weights))
            self.resampled.append(product)
            return product

        counts = spells_of(fitted.histories).unit_counts()
        try:
            refit = refitter(fitted, may_fall=self.falling)
            self.doubt = bootstrap(
                self.system, remembered, counts, _RESAMPLES, 0, self.held, self._solve
            )
        except ValueError as error:
            self.why_no_doubt = str(error)
            self.resampled = []


def _shelf_costs_more(system: System) -> bool:
    """Return whether it is cheaper to keep remanufacturing a spare than to leave it be."""
    in_workshop = system.wip_holding_cost + system.remanufacture_cost * system.remanufacture_rate
    return system.stock_holding_cost > in_workshop


def _without_visits(system: System) -> System:
    return replace(system, inspection_interval=None, inspection_cost=0)
