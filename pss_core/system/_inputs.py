"""A fleet with its remanufacturing loop, and what a policy costs it."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._support import checks, markdown
from ..cycle import AccuracyWarning
from ..erlang import _loss_and_service
from ..product import Product

_PARAMETERS = {
    "remanufacture_cost": "$C_1$",
    "new_cost": "$C_2$",
    "failure_penalty": "$K$",
    "remanufacture_rate": r"$\mu$",
    "stock_holding_cost": "$h_S$",
    "wip_holding_cost": "$h_W$",
}
_SECOND_CATEGORY = {
    "failed_remanufacture_cost": "$C_{12}$",
    "failed_remanufacture_rate": r"$\mu_2$",
}
_MEASURES = {
    "cost_rate": r"cost per unit time, $\phi$",
    "cycle_length": "mean cycle length, $M$",
    "failure_probability": "share of cycles that end in failure, $Q$",
    "stockout_probability": "share of demands that find no stock, $p_L$",
    "mean_wip": "mean work in process, $E(W)$",
}
_PART_NAMES = {
    "remanufacturing": "remanufacturing",
    "new_products": "new products",
    "failures": "failure penalties",
    "stock_holding": "holding spares",
    "wip_holding": "holding work in process",
}


@dataclass(frozen=True)
class System(markdown.Shown):
    """A fleet of identical products whose replacements come from a remanufacturing loop.

    Use one time unit and one currency throughout.

    Parameters
    ----------
    product
        The product, a `Product`.
    fleet_size
        Number of products in service, N, from 1 to 10⁹.
    remanufacture_cost
        Cost of remanufacturing one return, C₁ (C₁₁ with two categories).
    new_cost
        Cost of a new product, bought when the stock is empty, C₂. It must exceed C₁.
    failure_penalty
        Cost of a failure on top of the replacement's cost, K.
    remanufacture_rate
        One over the mean remanufacturing time, μ (μ₁ with two categories).
    stock_holding_cost
        Cost per unit time of a spare on the shelf, h_S.
    wip_holding_cost
        Cost per unit time of a return being remanufactured, h_W.
    failed_remanufacture_cost, failed_remanufacture_rate
        C₁₂ and μ₂, if failed products are a category of their own. Give both or neither.
    """

    product: Product
    fleet_size: int
    remanufacture_cost: float
    new_cost: float
    failure_penalty: float
    remanufacture_rate: float
    stock_holding_cost: float
    wip_holding_cost: float
    failed_remanufacture_cost: float | None = None
    failed_remanufacture_rate: float | None = None

    def __post_init__(self) -> None:
        checks.instance("product", self.product, Product)
        fleet_size = checks.whole_number("fleet_size", self.fleet_size, 1, checks.MAX_FLEET)
        object.__setattr__(self, "fleet_size", fleet_size)
        given = [name for name in _SECOND_CATEGORY if getattr(self, name) is not None]
        if len(given) == 1:
            (missing,) = _SECOND_CATEGORY.keys() - given
            raise ValueError(
                f"{given[0]} is given but {missing} is not. Give both for two categories of "
                "returns, or neither for one."
            )
        for name in [*_PARAMETERS, *given]:
            value = checks.number(name, getattr(self, name), positive=name.endswith("_rate"))
            object.__setattr__(self, name, value)
        if self.new_cost <= self.remanufacture_cost:
            raise ValueError(
                f"new_cost ({self.new_cost:g}) must exceed remanufacture_cost "
                f"({self.remanufacture_cost:g}), or the loop has no purpose. For a fleet that "
                "only buys new, give any lower remanufacture_cost and use base_stock=0."
            )

    @property
    def _failed_return(self) -> tuple[float, float]:
        """Return the remanufacturing cost and rate of a failed product."""
        if self.failed_remanufacture_cost is None or self.failed_remanufacture_rate is None:
            return self.remanufacture_cost, self.remanufacture_rate
        return self.failed_remanufacture_cost, self.failed_remanufacture_rate

    def _mean_return(self, failure: Any) -> tuple[Any, Any]:
        """Return the mean remanufacturing cost and time when a share `failure` has failed."""
        cost, time = self.remanufacture_cost, 1 / self.remanufacture_rate
        failed_cost, failed_rate = self._failed_return
        return cost + failure * (failed_cost - cost), time + failure * (1 / failed_rate - time)

    def _repr_markdown_(self) -> str:
        rows = [
            (f"{name.replace('_', ' ').replace('wip', 'WIP')}, {symbol}", f"{value:g}")
            for name, symbol in (_PARAMETERS | _SECOND_CATEGORY).items()
            if (value := getattr(self, name)) is not None
        ]
        fleet = ("fleet size, $N$", f"{self.fleet_size:,}")
        return markdown.table(["System", "value"], [*self.product._rows(), fleet, *rows])


@dataclass(frozen=True)
class Policy(markdown.Shown):
    """How many spares to keep in the loop, and when to replace a working product.

    Parameters
    ----------
    base_stock
        Spares on the shelf plus returns being remanufactured, c. It may be 0.
    thresholds
        Age at which to replace in each state, t₀ ≥ t₁ ≥ …, with t₀ above 0. Use 0 for
        "on entering the state" and `math.inf` for "only at failure".
    """

    base_stock: int
    thresholds: Sequence[float]

    def __post_init__(self) -> None:
        base_stock = checks.whole_number("base_stock", self.base_stock, 0, checks.MAX_STOCK)
        object.__setattr__(self, "base_stock", base_stock)
        object.__setattr__(self, "thresholds", checks.thresholds(self.thresholds))

    def _rows(self) -> list[tuple[str, str]]:
        ages = list(map(markdown.age, self.thresholds))
        stock = ("base stock, $c$", f"{self.base_stock:,}")
        return [stock, *markdown.state_rows("replacement age in state {0}, $t_{{{0}}}$", ages)]

    def _repr_markdown_(self) -> str:
        return markdown.table(["Policy", "value"], self._rows())


@dataclass(frozen=True)
class CostParts(markdown.Shown):
    """The cost per unit time, split by what the money buys.

    Attributes
    ----------
    remanufacturing : float
        Remanufacturing the returns.
    new_products : float
        Buying new when the shelf is empty.
    failures : float
        Failure penalties.
    stock_holding : float
        Holding spares on the shelf.
    wip_holding : float
        Holding work in process.
    """

    remanufacturing: float
    new_products: float
    failures: float
    stock_holding: float
    wip_holding: float

    def _repr_markdown_(self) -> str:
        total = sum(vars(self).values())
        rows = [
            (_PART_NAMES[name], markdown.figure(cost), f"{cost / total if total else 0:.1%}")
            for name, cost in vars(self).items()
        ]
        return markdown.table(["Part", "cost per unit time", "share"], rows)


@dataclass(frozen=True)
class Performance(markdown.Shown):
    """The long-run behaviour of a system under one policy.

    Attributes
    ----------
    policy : Policy
        The policy.
    cost_rate : float
        Total cost per unit time, φ: equation (11), or (23) with two categories.
    cycle_length : float
        Mean time between replacements of one product, M.
    failure_probability : float
        Share of replacements that follow a failure, Q.
    stockout_probability : float
        Share of replacements that find the stock empty, p_L.
    mean_wip : float
        Mean number of returns being remanufactured, E(W).
    cost_parts : CostParts
        Where the money goes.
    """

    policy: Policy
    cost_rate: float
    cycle_length: float
    failure_probability: float
    stockout_probability: float
    mean_wip: float
    cost_parts: CostParts

    def _repr_markdown_(self) -> str:
        rows = [
            (label, markdown.figure(getattr(self, name), 6 if name == "cost_rate" else 4))
            for name, label in _MEASURES.items()
        ]
        return markdown.table(["Performance", "value"], self.policy._rows() + rows)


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
    cycle = system.product.cycle(policy.thresholds)
    length, failure = cycle.length, cycle.failure_probability
    load = _load(system, length, failure) if length > 0 else math.inf
    if not 0 < load < 1e300:
        raise ValueError(
            "thresholds[0] and remanufacture_rate put the loop's load out of numerical range. "
            "Check that they use the product's time unit."
        )
    loss, served = map(float, _loss_and_service(policy.base_stock, load))
    parts = _cost_parts(system, policy.base_stock, length, failure, loss, served)
    # A very small Q is known to about 1e-12, which only a vast penalty can make matter.
    if 1e-12 * system.failure_penalty * system.fleet_size / length > 1e-6 * sum(parts):
        warnings.warn(
            "failure_penalty is over a million times the cost of a cycle, so the cost of these "
            "rare failures may have fewer than six correct digits.",
            AccuracyWarning,
            stacklevel=2,
        )
    return Performance(policy, sum(parts), length, failure, loss, load * served, CostParts(*parts))


def _load(system: System, length: Any, failure: Any) -> Any:
    """Return λ/μ, or a + b with two categories."""
    return system.fleet_size / length * system._mean_return(failure)[1]


def _cost_parts(
    system: System, stock: Any, length: Any, failure: Any, loss: Any, served: Any
) -> tuple[Any, Any, Any, Any, Any]:
    """Return the terms of equation (23), in the order of `CostParts`."""
    demand = system.fleet_size / length
    cost, time = system._mean_return(failure)
    wip = demand * time * served
    return (
        demand * served * cost,
        demand * loss * system.new_cost,
        demand * failure * system.failure_penalty,
        system.stock_holding_cost * (stock - wip),
        system.wip_holding_cost * wip,
    )
