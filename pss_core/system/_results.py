"""What a policy costs, and how the fleet behaves under it."""

from dataclasses import dataclass

from .._support import markdown
from ._inputs import Policy

MEASURES = {
    "cost_rate": r"cost per unit time, $\phi$",
    "cycle_length": "mean cycle length, $M$",
    "failure_probability": "share of cycles that end in failure, $Q$",
    "stockout_probability": "share of demands that find no stock, $p_L$",
    "mean_wip": "mean work in process, $E(W)$",
}
VISITS = "mean visits in a cycle, $V$"
_PART_NAMES = {
    "remanufacturing": "remanufacturing",
    "new_products": "new products",
    "failures": "failure penalties",
    "stock_holding": "holding spares",
    "wip_holding": "holding work in process",
    "inspections": "inspections",
}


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
    inspections : float
        Visits. For a watched product it is 0, and not among the fields.
    """

    remanufacturing: float
    new_products: float
    failures: float
    stock_holding: float
    wip_holding: float
    inspections = 0.0  # no field, so that a watched product's parts still unpack as five

    def _repr_markdown_(self) -> str:
        total = sum(vars(self).values())
        rows = []
        for name, cost in vars(self).items():
            share = cost / total if total else 0
            rows.append((_PART_NAMES[name], markdown.figure(cost), f"{share:.1%}"))
        return markdown.table(["Part", "cost per unit time", "share"], rows)


@dataclass(frozen=True)
class InspectedCostParts(CostParts):
    """The parts for an inspected product, of which visits are a sixth."""

    inspections: float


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
    inspections_per_cycle : float
        Mean number of visits to a product between replacements, V. It is 0 if watched.
    """

    policy: Policy
    cost_rate: float
    cycle_length: float
    failure_probability: float
    stockout_probability: float
    mean_wip: float
    cost_parts: CostParts
    inspections_per_cycle: float = 0.0

    def _repr_markdown_(self) -> str:
        rows = markdown.rows_of(self.policy)
        for name, label in MEASURES.items():
            digits = 6 if name == "cost_rate" else 4
            rows.append((label, markdown.figure(getattr(self, name), digits)))
        if isinstance(self.cost_parts, InspectedCostParts):
            rows.append((VISITS, markdown.figure(self.inspections_per_cycle)))
        return markdown.table(["Performance", "value"], rows)
