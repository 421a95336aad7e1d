"""The renewal-reward cost, φ = h_S·c + N(b₁ + KQ + b₂p_L)/M, its slope and its bounds.

Source: Wu and Ryan (2014), equation (11). Chapter 5 derives it, and chapter 7 finds the best stock.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from .._support import checks
from .._support.checks import MAX_STOCK, Array
from ..cycle import PROMISED_ACCURACY, AccuracyWarning
from ..erlang import idle_servers, loss_and_service, loss_slope
from ..product import inspected_table
from ._inputs import Policy, System
from ._results import CostParts, InspectedCostParts, Performance

_MAX_LOAD = 1e300  # a little below the largest float
_FAILURE_ACCURACY = 1e-12  # a very small Q is known to about this

_LEAST_HOLDING = 1e-200  # so that free holding does not divide by 0
_LEAST_REACH = 3  # spares that are added to the guess at the safety stock


def evaluate(system: System, policy: Policy) -> Performance:
    """Return the long-run cost and behaviour of `system` under `policy`.

    As in the paper, the fleet's demand for spares is taken to be a Poisson process.

    Examples
    --------
    >>> from pss_core import paper
    >>> round(evaluate(paper.example(), Policy(12, [0.5, 0.07, 0.01])).cost_rate, 2)
    260.83
    """
    checks.instance("system", system, System)
    checks.instance("policy", policy, Policy)
    if system.inspection_interval is None:
        cycle = system.product.cycle(policy.thresholds)
        length, failure = cycle.length, cycle.failure_probability
        visits = 0.0
    else:
        ages = checks.thresholds(policy.thresholds, len(system.product.link))
        table = inspected_table(system.product, system.inspection_interval)
        length, failure, visits = table.totals(ages)

    cost = Cost(system)
    load = cost.load(length, failure) if length > 0 else math.inf
    if not 0 < load < _MAX_LOAD:
        raise ValueError(
            "thresholds[0] and remanufacture_rate put the loop's load out of numerical range. "
            "Check that they use the product's time unit."
        )
    loss, served = map(float, loss_and_service(policy.base_stock, load))

    terms = cost.parts(policy.base_stock, length, failure, loss, served)
    if system.inspection_interval is None:
        parts = CostParts(*terms)
    else:
        terms = (*terms, cost.visiting(length, visits))
        parts = InspectedCostParts(*terms)
    cost_rate = sum(terms)
    _check_accuracy(system, cost_rate, length)

    return Performance(
        policy=policy,
        cost_rate=cost_rate,
        cycle_length=length,
        failure_probability=failure,
        stockout_probability=loss,
        mean_wip=load * served,
        cost_parts=parts,
        inspections_per_cycle=visits,
    )


def _check_accuracy(system: System, cost_rate: float, length: float) -> None:
    """Refuse a cost that overflowed, and warn if a vast penalty makes the error in Q matter."""
    if not math.isfinite(cost_rate):
        raise ValueError(checks.OUT_OF_RANGE)

    error = _FAILURE_ACCURACY * system.failure_penalty * system.fleet_size / length
    if error > PROMISED_ACCURACY * cost_rate:
        warnings.warn(
            "failure_penalty is over a million times the cost of a cycle, so the cost of these "
            "rare failures may have fewer than six correct digits.",
            AccuracyWarning,
            stacklevel=3,
        )


class Cost:
    """φ = h_S·c + λ(b₁(1 − B) + C₂B + KQ), for numbers or arrays of the stock, M and Q.

    This is equation (23), gathered by demand. A return's cost and time, and so b₁, are linear in Q.
    An inspected fleet pays for `visiting` on top.
    """

    def __init__(self, system: System) -> None:
        self._system = system
        cost = system.remanufacture_cost
        failed_cost = system.failed_remanufacture_cost
        self.failed_cost = cost if failed_cost is None else failed_cost
        self.failed_rate = system.failed_remanufacture_rate or system.remanufacture_rate

        time = 1 / system.remanufacture_rate
        failed_time = 1 / self.failed_rate
        if math.isinf(time + failed_time):
            raise ValueError(checks.OUT_OF_RANGE)
        self.job_means = time, failed_time
        self._shorter_time = min(time, failed_time)
        self._extra_time = failed_time - time

        holding = system.wip_holding_cost - system.stock_holding_cost
        self._b1 = cost + holding * time
        self._extra_b1 = self.failed_cost - cost + holding * self._extra_time

    def mean_return(self, failure: Any) -> tuple[Any, Any]:
        """Return the mean remanufacturing cost and time when a share `failure` has failed."""
        cost = self._system.remanufacture_cost
        return cost + failure * (self.failed_cost - cost), self._mean_time(failure)

    def _mean_time(self, failure: Any) -> Any:
        # Counted up from the shorter time, which a difference from the longer could lose.
        slower_share = failure if self._extra_time >= 0 else 1 - failure
        return self._shorter_time + abs(slower_share * self._extra_time)

    def load(self, length: Any, failure: Any) -> Any:
        """Return λ/μ, or a + b with two categories."""
        return self._system.fleet_size / length * self._mean_time(failure)

    def saving(self, failure: Any) -> Any:
        """Return what a demand saves by finding a spare: b₂ in equation (12)."""
        return self._system.new_cost - self._b1 - failure * self._extra_b1

    def parts(
        self, stock: int, length: float, failure: float, loss: float, served: float
    ) -> tuple[float, ...]:
        """Return the terms of equation (23), in the order of `CostParts`."""
        system = self._system
        cost, time = self.mean_return(failure)
        demand = system.fleet_size / length
        wip = demand * time * served
        return (
            demand * served * cost,
            demand * loss * system.new_cost,
            demand * failure * system.failure_penalty,
            float(self._shelf(stock, demand * time, served)),
            system.wip_holding_cost * wip,
        )

    def visiting(self, length: Any, visits: Any) -> Any:
        """Return the cost of inspections per unit time, with so many `visits` in a cycle."""
        return self._system.fleet_size / length * visits * self._system.inspection_cost

    def total(self, stock: Any, length: Any, failure: Any) -> Any:
        """Return φ."""
        load = self.load(length, failure)
        loss, served = loss_and_service(stock, load)
        return self._shelf(stock, load, served) + self._off_the_shelf(length, failure, loss, served)

    def total_and_slope(self, stock: int, length: Any, failure: Any, level: Any) -> tuple[Any, Any]:
        """Return φ and M·dφ/dM, where Q grows by `level` for each unit of M: equation (24)."""
        system = self._system
        load = self.load(length, failure)
        loss, served = loss_and_service(stock, load)
        spent = self._off_the_shelf(length, failure, loss, served)
        total = self._shelf(stock, load, served) + spent

        running = spent - system.stock_holding_cost * load * served
        per_load, per_failure = self._prices(stock, length, failure, loss, served)
        slope = system.fleet_size * per_failure * level - running - per_load * load
        return total, slope

    def failure_price(self, stock: Array, length: Array, failure: Array) -> Array:
        """Return what one more failure costs, with its effect on the loop: (M/N)·∂φ/∂Q."""
        loss, served = loss_and_service(stock, self.load(length, failure))
        _, per_failure = self._prices(stock, length, failure, loss, served)
        return np.asarray(per_failure)

    def _prices(
        self, stock: Any, length: Any, failure: Any, loss: Any, served: Any
    ) -> tuple[Any, Any]:
        """Return the cost of a unit of load, and of a failure."""
        system = self._system
        slope = loss_slope(stock, self.load(length, failure), loss, served)
        per_load = system.fleet_size / length * self.saving(failure) * slope
        per_failure = system.failure_penalty + self._extra_b1 * served + per_load * self._extra_time
        return per_load, per_failure

    def _shelf(self, stock: Any, load: Any, served: Any) -> Any:
        return self._system.stock_holding_cost * idle_servers(stock, load, served)

    def _off_the_shelf(self, length: Any, failure: Any, loss: Any, served: Any) -> Any:
        """Return the rest of φ. No term is negative, so a vast h_S cannot cancel its digits."""
        system = self._system
        each = self._rebuilding(failure) * served + system.new_cost * loss
        return system.fleet_size / length * (each + system.failure_penalty * failure)

    def _rebuilding(self, failure: Any) -> Any:
        cost, time = self.mean_return(failure)
        return cost + self._system.wip_holding_cost * time

    def lower_bound(self, length: Array, failure: Array) -> Array:
        """Return the least cost if demand were steady, so that no spare waited on the shelf."""
        rebuilt = self._off_the_shelf(length, failure, loss=0, served=1)
        bought = self._off_the_shelf(length, failure, loss=1, served=0)
        return np.asarray(np.minimum(rebuilt, bought))

    def best_stock(self, length: Array, failure: Array) -> Array:
        """Return the cheapest stock at each (M, Q), by bisection, since φ is convex in c."""
        load = self.load(length, failure)
        holding = self._system.stock_holding_cost
        # What it would save to serve every demand, or nothing if a new product is cheaper.
        worth = self._system.fleet_size / length * self.saving(failure)
        rebuilding_pays = self._rebuilding(failure) < self._system.new_cost
        worth = np.where(rebuilding_pays, worth, 0)

        def another_pays(stock: Array) -> Array:
            # B(c) − B(c + 1), in terms of B(c + 1) alone.
            loss, served = loss_and_service(stock + 1, load)
            return np.asarray(worth * loss_slope(stock + 1, load, loss, served) > holding * served)

        low, high = _bracket(another_pays, load, _safety_guess(load, worth, holding))
        for _ in range(int((high - low).max()).bit_length()):
            middle = (low + high) // 2
            pays = another_pays(middle)
            low = np.where(pays, np.minimum(middle + 1, high), low)
            high = np.where(pays, high, middle)
        return np.asarray(high)

    def rises_with_failures(self) -> bool:
        """Return whether ∂φ/∂Q ≥ 0 wherever the stock could be worth holding."""
        # A load a moves B by at most a·∂B/∂a ≤ 1 − B.
        reliefs = [-self._extra_time * self.saving(q) / self._mean_time(q) for q in (0, 1)]
        return bool(self._system.failure_penalty + self._extra_b1 >= max(*reliefs, 0))


def _safety_guess(load: Array, worth: Array, holding: float) -> Array:
    """Return a generous guess at the safety stock, from the tail of a normal distribution."""
    odds = np.maximum(worth, 0) / (holding + _LEAST_HOLDING) / load
    return np.asarray(np.sqrt(2 * load * np.log(odds + 2)) + _LEAST_REACH)


def _bracket(
    another_pays: Callable[[Array], Array], load: Array, reach: Array
) -> tuple[Array, Array]:
    """Return two stocks with the best between them. The higher moves up by `reach` as needed."""
    high = np.ceil(np.minimum(load + reach, MAX_STOCK))
    while True:
        short = another_pays(high) & (high < MAX_STOCK)
        if not short.any():
            break
        high = np.where(short, np.minimum(high + np.ceil(reach), MAX_STOCK), high)

    near_load = np.floor(np.minimum(load, high))
    low = np.where(another_pays(near_load), near_load, 0)
    return low, high
