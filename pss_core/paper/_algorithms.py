"""Algorithms I and II of Wu and Ryan (2014), step for step, sharing no search code with `optimize`.

The first is λ-minimisation: minimise cost − γ·M, then set γ to cost/M. Chapters 6 and 7.
"""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from .._support import checks
from ..erlang import loss_and_service, loss_slope
from ..system import Performance, Policy, System, evaluate

_MAX_ITERATIONS = 100
_SETTLED = 1e-6  # Algorithm I stops when γ changes by less than this share
_MAX_BOUND = 10_000  # Algorithm II tries every stock up to its bound

_LEVEL_TOLERANCE = 1e-13  # for the root of equation (17), as a share of the level
_MAX_RESIDUAL = 1e-8  # as a share of K times the level; more shows a jump over 0, and no root

_USE_OPTIMIZE = "Use pss_core.optimize, which does not."


@dataclass(frozen=True)
class Iteration:
    """One pass through steps 2 and 3 of Algorithm I: a row of Table 1.

    Attributes
    ----------
    gamma : float
        The trial value, γ.
    thresholds : tuple of float
        The policy that minimises u(γ, δ).
    u : float
        That minimum: equation (13).
    v : float
        The policy's cost per product, which is the next γ: equation (12).
    """

    gamma: float
    thresholds: tuple[float, ...]
    u: float
    v: float


@dataclass(frozen=True)
class StockSearch:
    """The trace of Algorithm II.

    Attributes
    ----------
    first : Performance
        The optimum at the first stock, whose cost is φ₀.
    no_stockouts : Iteration
        δ′ and its value, the least cost per product if the stock never ran out.
    bound : float
        Equation (18) before it is rounded up.
    by_stock : tuple of Performance
        The optimum at each stock from 1 to the bound: Figure 3.
    best : Performance
        The cheapest of those.
    """

    first: Performance
    no_stockouts: Iteration
    bound: float
    by_stock: tuple[Performance, ...]
    best: Performance


def lambda_step(system: System, base_stock: int, gamma: float) -> Iteration:
    """Solve equation (17) for one γ, and price the policy that it gives.

    Examples
    --------
    >>> from pss_core import paper
    >>> round(lambda_step(paper.example(), base_stock=10, gamma=12).v, 4)
    26.4098
    """
    return _Ratio(system, base_stock).step(checks.number("gamma", gamma, positive=True))


def algorithm_1(system: System, base_stock: int, gamma: float) -> tuple[Iteration, ...]:
    """Return the iterations of Algorithm I from a first `gamma`. The last is the optimum.

    It stops when γ changes by less than one part in a million.

    Examples
    --------
    >>> from pss_core import paper
    >>> [round(row.v, 4) for row in algorithm_1(paper.example(), base_stock=10, gamma=12)]
    [26.4098, 24.7573, 24.733, 24.733]
    """
    return _Ratio(system, base_stock).iterate(checks.number("gamma", gamma, positive=True))


def algorithm_2(system: System, first_stock: int, gamma: float) -> StockSearch:
    """Return the trace of Algorithm II from a first stock, c₀, and a first γ.

    Like the paper, it leaves out a stock of 0.

    Examples
    --------
    >>> from pss_core import paper
    >>> algorithm_2(paper.example(), first_stock=10, gamma=12).best.policy.base_stock
    12
    """

    def optimum(stock: int) -> Performance:
        last = algorithm_1(system, stock, gamma)[-1]
        return evaluate(system, Policy(stock, last.thresholds))

    first_stock = checks.whole_number("first_stock", first_stock, 1, _MAX_BOUND)
    relaxed = _Ratio(system, first_stock, stockouts=False)
    if relaxed.b1 <= 0 or system.stock_holding_cost == 0:
        raise ValueError(
            f"system has b1 = {relaxed.b1:g} and stock_holding_cost = "
            f"{system.stock_holding_cost:g}, but bound (18) needs both above 0. "
            "Use pss_core.optimize, which needs no such bound."
        )

    first = optimum(first_stock)
    no_stockouts = relaxed.iterate(gamma)[-1]
    bound = (first.cost_rate - system.fleet_size * no_stockouts.v) / system.stock_holding_cost
    if bound > _MAX_BOUND:
        raise ValueError(
            f"Bound (18) is {bound:,.0f}, past the limit of {_MAX_BOUND:,}, and Algorithm II "
            f"tries every stock below it. {_USE_OPTIMIZE}"
        )

    by_stock = tuple(optimum(stock) for stock in range(1, math.ceil(bound) + 1))
    best = min(by_stock, key=lambda performance: performance.cost_rate)
    return StockSearch(first, no_stockouts, bound, by_stock, best)


class _Ratio:
    """v(δ) = (b₁ + KQ + b₂p_L)/M at one stock, or the same without its stock-outs."""

    def __init__(self, system: System, base_stock: int, stockouts: bool = True) -> None:
        self._system = checks.instance("system", system, System)
        self._stock = checks.whole_number("base_stock", base_stock, 0, checks.MAX_STOCK)
        if system.inspection_interval is not None:
            raise ValueError(
                "system has an inspection_interval, but the paper's algorithms need a product "
                f"that is watched continuously. {_USE_OPTIMIZE}"
            )

        holding = (system.wip_holding_cost - system.stock_holding_cost) / system.remanufacture_rate
        self.b1 = system.remanufacture_cost + holding
        b2 = system.new_cost - self.b1
        if system.failed_remanufacture_cost is not None or b2 <= 0 or not system.failure_penalty:
            raise ValueError(
                "system does not suit the paper's algorithms, which need one category of "
                f"returns, failure_penalty above 0 and b2 above 0. {_USE_OPTIMIZE}"
            )
        self._b2 = b2 if stockouts else 0.0

    def iterate(self, gamma: float) -> tuple[Iteration, ...]:
        trace = []
        for _ in range(_MAX_ITERATIONS):
            row = self.step(gamma)
            trace.append(row)
            if math.isclose(row.v, gamma, rel_tol=_SETTLED):
                return tuple(trace)
            if row.v <= 0:
                raise ValueError(
                    f"system has b1 = {self.b1:g}, which drives gamma to {row.v:g}, but Theorem 1 "
                    f"needs gamma above 0. {_USE_OPTIMIZE}"
                )
            gamma = row.v
        raise ValueError(f"Algorithm I did not settle from this gamma; it reached {gamma:g}.")

    def step(self, gamma: float) -> Iteration:
        penalty = self._system.failure_penalty

        def equation_17(level: float) -> float:
            _, _, slope = self._terms(level)
            return self._b2 * slope + penalty * level - gamma

        # ∂p_L/∂M is negative, so the root lies above the level γ/K.
        low = high = gamma / penalty / 2
        while equation_17(high) < 0:
            low, high = high, 2 * high
        level = brentq(equation_17, low, high, xtol=_LEVEL_TOLERANCE * low)
        if abs(equation_17(level)) > _MAX_RESIDUAL * penalty * level:
            raise self._flat_hazard()

        numerator, length, _ = self._terms(level)
        thresholds = self._system.product.equal_hazard_thresholds(level)
        return Iteration(gamma, thresholds, u=numerator - gamma * length, v=numerator / length)

    def _terms(self, level: float) -> tuple[float, float, float]:
        """Return v's numerator, M and ∂p_L/∂M where every state's hazard is `level`."""
        system = self._system
        thresholds = system.product.equal_hazard_thresholds(level)
        if thresholds[0] == 0:
            raise self._flat_hazard()

        cycle = system.product.cycle(thresholds)
        load = system.fleet_size / (cycle.length * system.remanufacture_rate)
        loss, served = loss_and_service(self._stock, load)
        slope = -loss_slope(self._stock, load, loss, served) * load / cycle.length
        numerator = self.b1 + self._b2 * loss + system.failure_penalty * cycle.failure_probability
        return float(numerator), cycle.length, float(slope)

    @staticmethod
    def _flat_hazard() -> ValueError:
        return ValueError(
            "Equation (17) has no root for this baseline: the paper's algorithms need a hazard "
            f"that rises strictly from 0 (assumption 7). {_USE_OPTIMIZE}"
        )
