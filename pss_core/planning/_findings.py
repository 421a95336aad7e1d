"""Everything that a plan works out, as values. The folder `report` puts them into words."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._support import laws
from .._support.checks import Array
from .._support.progress import Progress
from ..fitting import Fit, settings_of
from ..system import Policy, System
from ._budget import PERIODS, Budget, budget
from ._forecast import mean_total
from ._in_service import InService
from ._kaplan_meier import AgeCurves, age_curves
from ._long_run import Inspections, LongRun
from ._outlook import Outlook, outlook
from ._time_units import period_for, unit_of_log

# Two cost rates count as the same if they differ by less than this share.
_SAME_COST = 1e-6
# Waiting must save this share of the cost, since a smaller gain may be the runs' noise.
_REAL_GAIN = 0.02
# Rough shares of a plan's time, for its progress bar.
_RESAMPLING_SHARE = 0.3
_SIMULATION_SHARE = 0.15
_BUDGET_SHARE = 0.08
_WAITING_SHARE = 0.34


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
        progress: Progress,
    ) -> None:
        self.fitted = fitted
        self.fleet = fleet
        self.fill_rate = fill_rate
        self._base_stock = base_stock

        self.long_run = LongRun(system, fitted, fill_rate, base_stock)
        if fitted:
            with progress.step(_RESAMPLING_SHARE):
                self.long_run.resample(fitted)
        with progress.step(_SIMULATION_SHARE):
            self.simulations = self.long_run.simulations()

        self.system = self.long_run.system
        self.today = self.long_run.cost_of(today) if today else None
        self.best = self.long_run.best
        #: The policy for which a saving is claimed.
        self.supported = self.long_run.supported()
        self.failing = self.long_run.run_to_failure()
        #: The practice against which the saving is claimed.
        self.rival = self.today or self.failing

        self.stock = self.best.policy.base_stock
        self.extra_spares = max(self.stock - today.base_stock, 0) if today else 0
        self.price_of_spares = self.extra_spares * system.new_cost

        self.logged_in = unit_of_log(fitted)
        self.time_unit = time_unit or self.logged_in
        self.per_year = per_year
        self.period, self.monthly = period_for(self.time_unit, per_year, self.best.cycle_length)
        self.span = PERIODS * self.period

        ages = self.best.policy.thresholds
        self.curves: AgeCurves | None = None
        if fitted and len(ages) == 1 and settings_of(fitted).failures == "exact":
            self.curves = age_curves(system, fitted, ages[0], self.long_run.held)

        _, *sojourns = laws.check_all(system.product.baseline, system.product.sojourns)
        self.exponential = all(law.constant_rate() for law in sojourns)
        self.running = int(fleet.counts.sum()) if fleet else 0
        self.overdue = 0
        self.outlook: Outlook | None = None
        self.at_once: Budget | None = None
        self.waiting: Budget | None = None
        #: The same periods under today's practice.
        self.carrying_on: Budget | None = None
        if fleet and self.running and self.exponential:
            self._find_outlook(fleet)
            if self.running == system.fleet_size:
                self._find_budgets(fleet, today, progress)

        self.waits = self._waiting_pays()
        self.advised = self.waiting if self.waits else self.at_once

    def _find_outlook(self, fleet: InService) -> None:
        ages, states, read_at = fleet.units
        self.outlook = outlook(
            self.system, self.best.policy, ages, states, within=self.period, read_at=read_at
        )
        self.overdue = int(fleet.counts @ self.outlook.replace_now)

    def _find_budgets(self, fleet: InService, today: Policy | None, progress: Progress) -> None:
        def budget_for(system: System, policy: Policy, wait: bool) -> Budget | None:
            with progress.step(_WAITING_SHARE if wait else _BUDGET_SHARE):
                return budget(system, fleet, self.long_run.resampled, self.period, policy, wait)

        self.at_once = budget_for(self.system, self.best.policy, wait=False)
        if not self.at_once:
            return

        if self.has_backlog:
            self.waiting = budget_for(self.system, self.best.policy, wait=True)
        if today and not self.long_run.extrapolated:
            self.carrying_on = budget_for(self.long_run.system_for(today), today, wait=False)

    def _waiting_pays(self) -> bool:
        if not (self.at_once and self.waiting):
            return False
        # Work that is only put off is no saving.
        put_off = max(self.saved_by_waiting("replacements"), 0)
        gain = self.saved_by_waiting("cost") - put_off * self.system.new_cost
        return gain > _REAL_GAIN * mean_total(self.at_once.forecast, "cost")

    def saved_by_waiting(self, measure: str) -> float:
        """Return by how much waiting for spares lowers a measure's total, or 0 if not known."""
        if not (self.at_once and self.waiting):
            return 0.0
        at_once = mean_total(self.at_once.forecast, measure)
        return at_once - mean_total(self.waiting.forecast, measure)

    @property
    def has_backlog(self) -> bool:
        """Whether more units are due than the shelf can serve."""
        return 0 < self.stock < self.overdue

    @property
    def runs_to_failure(self) -> bool:
        return math.isinf(self.best.policy.thresholds[-1])

    @property
    def budget(self) -> float | None:
        """The one sum to ask for."""
        if not self.advised:
            return None
        return mean_total(self.advised.forecast, "cost") + self.price_of_spares

    @cached_property
    def range_of_saving(self) -> tuple[float, float] | None:
        """The 90% interval for the share that is saved, if a saving is claimed."""
        saved = self.saving_against(self.rival.cost_rate)
        if self.long_run.extrapolated or saved is None or saved <= 0:
            return None
        return self.long_run.range_of_saving(self.rival.policy)

    @cached_property
    def inspections(self) -> Inspections | None:
        every = self.system.inspection_interval
        return self.long_run.inspections(every) if every else None

    def stock_for(self, fleet_size: int) -> int | None:
        """Return the stock that the plan would keep for a fleet of another size."""
        try:
            system = replace(self.system, fleet_size=fleet_size)
        except ValueError:  # no system is so large
            return None
        return LongRun(system, None, self.fill_rate, self._base_stock).best.policy.base_stock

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
