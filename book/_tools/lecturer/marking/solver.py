"""The program of "Build the solver", with any of the known slips in it.

The right answers come from `pss_core`. This only shows what a slip would lead to. It searches a
grid of ages, and gives NaN where a student's search would have failed.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import odeint
from scipy.interpolate import CubicSpline

from .fleets import Fleet
from .slips import RIGHT, WRITTEN_TWICE, Formula, Keeping, Slip

MOST_SPARES = 1000
_remembered = lru_cache(maxsize=2048)
Slips = frozenset[Slip]
Pair = tuple[float, float]


class Search(NamedTuple):
    t0: float
    t1: float
    v: float


def _hazard(fleet: Fleet, age: Any) -> Any:
    return fleet.shape / fleet.scale * (age / fleet.scale) ** (fleet.shape - 1)


@_remembered
def _curves(fleet: Fleet, moves: Pair, factors: Pair) -> CubicSpline:
    """Return P₀ and P₁, the areas under them, and the areas under h₀ times each."""
    leave, arrive = moves

    def change(values: Any, age: float) -> Any:
        P = values[:2]
        failing = _hazard(fleet, age) * P
        moving = np.array([-leave, arrive]) * P[0]
        return np.concatenate([moving - failing * factors, P, failing])

    ages = np.linspace(0, 3 * fleet.scale, 600)
    return CubicSpline(ages, odeint(change, np.eye(6)[0], ages))


def _formula(slips: Slips, step: str) -> Formula:
    return next((slip.formula for slip in slips if slip.step == step), RIGHT[step])


def _first_rise_through_zero(ages: Any, values: Any) -> float:
    rises = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    if not rises.size:
        return math.nan
    around = slice(rises[0], rises[0] + 2)
    return float(np.interp(0, values[around], ages[around]))


@dataclass(frozen=True)
class Solver:
    fleet: Fleet
    slips: Slips = frozenset()
    # The slips in equation (17), or None for a student who minimises v directly.
    in_keeping: Slips | None = frozenset()

    def step(self, name: str) -> Formula:
        return _formula(self.slips, name)

    def _curves_at(self, age: Any) -> Any:
        fleet = self.fleet
        curves = _curves(
            fleet, self.step("moves")(fleet), self.step("curves")(fleet)
        )
        return curves(np.minimum(age, curves.x[-1])).T

    def cycle(self, t0: Any, t1: Any) -> Any:
        first, second = map(self._curves_at, self.step("limits")(t0, t1))
        factors = self.step("failures")(self.fleet)
        M = first[2] + second[3]
        Q = factors[0] * first[4] + factors[1] * second[5]
        return self.step("pair")(M, Q)

    def today(self) -> Pair:
        age = self.step("today's age")(self.fleet)
        M, Q = self.cycle(age, 0)
        return M, self.step("today's Q")(Q, self._curves_at(age)[0])

    def cost(self, stock: int, M: Any, Q: Any) -> Any:
        fleet = self.fleet
        b1, b2 = self.step("prices")(fleet)
        loss = self.step("loss")(stock, self.step("load")(fleet, M))
        per_cycle = b1 * self.step("rebuilds")(Q) + fleet.K * Q + b2 * loss
        return self.step("bill")(fleet, stock, per_cycle / M)

    def v(self, stock: int, M: Any, Q: Any) -> Any:
        return (self.cost(stock, M, Q) - self.fleet.h_S * stock) / self.fleet.N

    def whole_cost(self, stock: int, v: float) -> float:
        return self.fleet.h_S * stock + self.fleet.N * v

    def second_age(self, t0: Any) -> Any:
        return self.step("t1")(self.fleet, t0)

    def _keeping(self, slips: Slips, stock: int, t0: Any, M: Any) -> Any:
        fleet = self.fleet
        load = _formula(slips, "load")(fleet, M)
        loss = _formula(slips, "loss")(stock, load)
        _, b2 = _formula(slips, "prices")(fleet)
        slope = -loss * (stock - load * (1 - loss)) / M
        terms = Keeping(fleet.K, _hazard(fleet, t0), b2, loss, slope, M)
        return self.step("keeping")(terms)

    def search(self, stock: int, first_fee: float) -> Search:
        """Return where Algorithm I ends."""
        ages, M, Q = _equal_hazard_curve(self)
        v = self.v(stock, M, Q)
        if self.in_keeping is None:
            excess = np.gradient(v, ages)
        else:
            fee = v if self.step("converges")() else first_fee
            excess = self._keeping(self.in_keeping, stock, ages, M) - fee
        t0 = _first_rise_through_zero(ages, excess)
        t1 = self.second_age(t0)
        return Search(t0, t1, self.v(stock, *self.cycle(t0, t1)))


@_remembered
def _equal_hazard_curve(solver: Solver) -> tuple[Any, Any, Any]:
    ages = solver.fleet.scale * np.geomspace(0.01, 3, 600)
    M, Q = solver.cycle(ages, solver.second_age(ages))
    return ages, M, Q


def cheapest(cost: Callable[[int], float]) -> int:
    # Looking two ahead passes a first spare that a slip wastes.
    costs = [cost(0), cost(1)]
    for stock in range(MOST_SPARES):
        costs.append(cost(stock + 2))
        if not min(costs[-2:]) < costs[-3]:
            return stock
    return MOST_SPARES


@_remembered
def best_stock_and_cost(solver: Solver) -> tuple[int, float]:
    """Return where Algorithm II ends, as the last step of "Build the solver" has it."""
    fleet = solver.fleet
    b1, _ = solver.step("prices")(fleet)
    ample = replace(solver, fleet=replace(fleet, C2=b1))
    v = floor = ample.search(0, fleet.K / fleet.scale).v
    best_stock, least = 0, math.inf
    for stock in range(MOST_SPARES):
        if not solver.whole_cost(stock, floor) < least:
            break
        v = solver.search(stock, v).v
        if solver.whole_cost(stock, v) < least:
            best_stock = stock
            least = solver.whole_cost(stock, v)
    return best_stock, least


@_remembered
def least_of_all_stocks(solver: Solver) -> float:
    """Return what a student finds who tries each stock, since a slip can spoil the floor."""

    def cost(stock: int) -> float:
        first_fee = solver.fleet.K / solver.fleet.scale
        return solver.whole_cost(stock, solver.search(stock, first_fee).v)

    return cost(cheapest(cost))


def with_all_of(fleet: Fleet, slips: Slips) -> set[Solver]:
    """Return a solver for each place in which these slips could have been made."""
    elsewhere = frozenset(slip for slip in slips if slip.step not in WRITTEN_TWICE)
    twice = slips - elsewhere
    return {
        Solver(fleet, slips, twice),
        Solver(fleet, slips, frozenset()),
        Solver(fleet, slips, None),
        Solver(fleet, elsewhere, twice),
    }


def subsets(slips: Slips) -> Iterator[Slips]:
    """A slip need not recur, since any later number may come from the package."""
    for size in range(len(slips) + 1):
        for some in combinations(slips, size):
            if len({slip.step for slip in some}) == size:  # a step has one formula
                yield frozenset(some)
