"""Everything that a plan works out, as values. The folder `report` puts them into words."""

import math
from functools import cached_property

import numpy as np

from .._support import laws
from .._support.checks import Array
from ..fitting import Fit, settings_of
from ..system import Policy, System, evaluate
from ._budget import budget
from ._forecast import Forecast
from ._in_service import InService
from ._kaplan_meier import AgeCurves, age_curves
from ._long_run import LongRun
from ._outlook import Outlook, outlook
from ._time_units import period_for, unit_of_log

# Two cost rates count as the same if they differ by less than this share.
_SAME_COST = 1e-6


class Findings:
    """A part that cannot be worked out is None, and the other values show why."""

    def __init__(
        self,
        system: System,
        fitted: Fit | None,
        fleet: InService | None,
        today: Policy | None,
        fill_rate: float | None,
        base_stock: int | None,
        time_unit: str,
        per_year: float | None,
    ) -> None:
        self.system = system
        self.fitted = fitted
        self.fleet = fleet
        self.fill_rate = fill_rate
        self.today = evaluate(system, today) if today else None

        self.long_run = LongRun(system, fitted, fill_rate, base_stock)
        self.best = self.long_run.best
        #: The policy for which a saving is claimed.
        self.supported = self.long_run.supported()

        self.logged_in = unit_of_log(fitted)
        self.time_unit = time_unit or self.logged_in
        self.per_year = per_year
        self.period, self.monthly = period_for(self.time_unit, per_year, self.best.cycle_length)

        ages = self.best.policy.thresholds
        self.curves: AgeCurves | None = None
        if fitted and len(ages) == 1 and settings_of(fitted).failures == "exact":
            self.curves = age_curves(system, fitted, ages[0], self.long_run.held)

        _, *sojourns = laws.check_all(system.product.baseline, system.product.sojourns)
        self.exponential = all(law.constant_rate() for law in sojourns)
        self.running = int(fleet.counts.sum()) if fleet else 0
        self.overdue = 0
        self.outlook: Outlook | None = None
        self.forecast: Forecast | None = None
        self.waiting: Forecast | None = None
        #: The same periods under today's practice.
        self.carrying_on: Forecast | None = None
        if fleet and self.running and self.exponential:
            self._find_outlook(fleet)
            if self.running == system.fleet_size:
                self._find_budgets(fleet, today)

    def _find_outlook(self, fleet: InService) -> None:
        ages, states, read_at = fleet.units
        self.outlook = outlook(
            self.system, self.best.policy, ages, states, within=self.period, read_at=read_at
        )
        self.overdue = int(fleet.counts @ self.outlook.replace_now)

    def _find_budgets(self, fleet: InService, today: Policy | None) -> None:
        policy = self.best.policy

        def budget_for(policy: Policy, wait: bool) -> Forecast | None:
            found = budget(self.system, fleet, self.long_run.resampled, self.period, policy, wait)
            return found.forecast if found else None

        self.forecast = budget_for(policy, wait=False)
        if not self.forecast:
            return

        if 0 < policy.base_stock < self.overdue:
            self.waiting = budget_for(policy, wait=True)
        if today and not self.long_run.extrapolated:
            self.carrying_on = budget_for(today, wait=False)

    def saving_against(self, cost_rate: float) -> float | None:
        """Return the saving per unit time, or None if it would rest on an age past the records."""
        if self.supported is None:
            return None
        saving = cost_rate - self.supported.cost_rate
        if math.isclose(cost_rate, self.supported.cost_rate, rel_tol=_SAME_COST):
            saving = 0.0
        if self.long_run.extrapolated and saving <= 0:
            return None
        return saving

    def share_saved_today(self) -> float | None:
        if not self.today:
            return None
        saving = self.saving_against(self.today.cost_rate)
        if saving is None or saving == 0:
            return saving
        return saving / self.today.cost_rate

    @cached_property
    def units(self) -> dict[str, Array]:
        """A column for each fact about the units: the overdue by risk, and then by date."""
        if not (self.fleet and self.outlook):
            return {}

        ahead = self.outlook
        columns = {
            "unit": self.fleet.names,
            "count": self.fleet.counts,
            "age": self.fleet.units.ages,
            "state": self.fleet.units.states,
            "replace_now": ahead.replace_now,
            "due_in": ahead.due_in,
            "failure_chance": ahead.failure_chance,
            "remaining_life": ahead.remaining_life,
        }
        # The last key counts most.
        order = np.lexsort((ahead.remaining_life, -ahead.failure_chance, ahead.due_in))
        return {name: column[order] for name, column in columns.items()}
