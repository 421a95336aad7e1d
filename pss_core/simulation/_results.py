"""What a simulation reports."""

import math
from dataclasses import dataclass

from .._support import markdown
from ..system import MEASURES, VISITS, Policy


@dataclass(frozen=True)
class Estimate(markdown.Shown):
    """A simulated value, with a 95% confidence interval.

    Attributes
    ----------
    mean : float
        The estimate.
    half_width : float
        The interval reaches this far on each side.
    """

    mean: float
    half_width: float

    def __str__(self) -> str:
        if not self.half_width:
            return f"{self.mean:g} (exact)"
        # Enough decimals to give the half-width two digits.
        decimals = max(1 - math.floor(math.log10(self.half_width)), 0)
        text = f"{self.mean:,.{decimals}f} ± {self.half_width:,.{decimals}f}"
        return markdown.printable(text, "xmlcharrefreplace")

    def _repr_markdown_(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Simulation(markdown.Shown):
    """What a simulation measured. The names are those of `Performance`.

    Attributes
    ----------
    policy : Policy
        The policy.
    cost_rate : Estimate
        Total cost per unit time.
    cycle_length : Estimate
        Mean time between replacements of one product.
    failure_probability : Estimate
        Share of replacements that follow a failure.
    stockout_probability : Estimate
        Share of replacements that find the stock empty.
    mean_wip : Estimate
        Mean number of returns being remanufactured.
    replacements : int
        Number of replacements measured, not counting the warm-up.
    inspections_per_cycle : Estimate
        Mean number of visits to a product between replacements. It is 0 if watched.
    """

    policy: Policy
    cost_rate: Estimate
    cycle_length: Estimate
    failure_probability: Estimate
    stockout_probability: Estimate
    mean_wip: Estimate
    replacements: int
    inspections_per_cycle: Estimate = Estimate(0.0, 0.0)

    def _repr_markdown_(self) -> str:
        rows = [(label, str(getattr(self, name))) for name, label in MEASURES.items()]
        if self.inspections_per_cycle.mean:
            rows.append((VISITS, str(self.inspections_per_cycle)))
        return markdown.table(
            ["Simulation", "value, 95% interval"], markdown.rows_of(self.policy) + rows
        )
