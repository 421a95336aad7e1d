"""Count and cost the runs of a forecast, period by period, within a limit on its size."""

import math
from collections.abc import Callable

import numpy as np

from .._support.checks import Array
from ..simulation import visits_in
from ..system import Cost, Policy, System
from ._runs import Record, Runs
from ._units import Units

MAX_SIZE, _BATCH_SIZE = 10**8, 250_000
# An event that is due at the end of a period falls in the next, whatever the rounding.
_TIE = 1e-9


class TooLarge(ValueError):
    """A forecast is past the limit on its size."""


class Forecaster:
    """Counts and costs the runs of one forecast, whose arguments have been checked."""

    def __init__(
        self,
        system: System,
        policy: Policy,
        units: Units,
        period: float,
        periods: int,
        in_workshop: int,
        wait: bool,
        rng: np.random.Generator,
    ) -> None:
        self._system, self._stock, self._in_workshop = system, policy.base_stock, in_workshop
        self._period, self._periods, self._horizon = period, periods, (periods - _TIE) * period
        self._runs, fleet = Runs(system, policy, units, self._horizon, wait, rng), len(units.ages)
        self._size = fleet * (1 + self._horizon / self._runs.mean_cycle) + in_workshop
        self._size += periods * (10 + fleet * bool(system.inspection_cost))
        self._least_runs, self._effort, self._batch = 20, 1.0, _BATCH_SIZE / self._size
        if wait:  # each pass scans every unit and spare, and needs many runs to be worth making
            self._least_runs = 200
            self._effort += (fleet + policy.base_stock) / 100 + self._size / 5000
            self._batch = (
                8 * _BATCH_SIZE / (self._size + fleet * len(policy.thresholds) + self._stock)
            )

    def most_runs(self) -> int:
        """Return the most runs that the limit on the size allows, which may be none."""
        most = math.floor(MAX_SIZE / (self._size * self._effort))
        return most if most >= self._least_runs else 0

    def counts(self, runs: int, advance: Callable[[float], None]) -> Array:
        """Return the `MEASURES` for each run and period."""
        if runs > (most := self.most_runs()):
            size = max(runs, self._least_runs) * self._size * self._effort
            raise TooLarge(
                f"This forecast has a size of {size:.1e}, past the limit of {MAX_SIZE:.0e}. "
                + (f"Use runs={most} or fewer" if most else "Use a smaller fleet")
                + ", or fewer periods, and check that period is in the product's time unit."
            )
        batch, parts = max(int(self._batch), 1), []
        for done in range(0, runs, batch):
            parts.append(self._tally(*self._runs.play(min(batch, runs - done), self._in_workshop)))
            advance(min(batch, runs - done) / runs)
        return np.concatenate(parts, axis=1)

    @np.errstate(over="ignore", invalid="ignore")
    def _tally(self, lives: Record, jobs: Array) -> Array:
        system, runs, period = self._system, len(jobs), self._period

        def by_period(run: Array, times: Array, amounts: Array | None = None) -> Array:
            cells = run * (self._periods + 1) + self._period_of(times)
            totals = np.bincount(cells, amounts, runs * (self._periods + 1)).astype(float)
            return totals.reshape(runs, -1)[:, :-1]

        def time_since(run: Array, times: Array) -> Array:
            """Return the time in each period that comes after these moments, added over them."""
            begun, rest = by_period(run, times), (self._period_of(times) + 1) * period - times
            return np.asarray(by_period(run, times, rest) + period * (begun.cumsum(1) - begun))

        inside = np.flatnonzero(lives.end < self._horizon)
        ended = Record(*(column[inside] for column in lives))
        run, end, bought = ended.run, ended.end, np.isnan(ended.rebuilt)
        rebuilding = np.where(ended.failed, Cost(system).failed_cost, system.remanufacture_cost)
        spent = (
            np.where(bought, system.new_cost, rebuilding) + system.failure_penalty * ended.failed
        )
        wip = time_since(run[~bought], end[~bought]) + jobs.shape[1] * period
        wip -= time_since(run[~bought], ended.rebuilt[~bought])
        wip -= time_since(np.arange(runs).repeat(jobs.shape[1]), jobs.ravel())
        cost = by_period(run, end, spent) + system.wip_holding_cost * wip
        cost += system.stock_holding_cost * np.maximum(self._stock * period - wip, 0)
        if system.inspection_interval and system.inspection_cost:
            visits = self._visits(lives, system.inspection_interval)
            cost += system.inspection_cost * by_period(*visits)
        counts = (by_period(run, end, which) for which in (None, ended.failed, bought))
        return np.array([*counts, cost])

    def _visits(self, lives: Record, interval: float) -> tuple[Array, Array, Array]:
        """Return the run, the period's start and the visits, for each life in each period."""
        first = self._period_of(lives.born)
        spans = np.minimum(self._period_of(lives.end), self._periods - 1) - first + 1
        life = np.arange(len(spans)).repeat(spans)
        starts = (np.arange(len(life)) - (spans.cumsum() - spans - first)[life]) * self._period
        ages = np.clip([starts, starts + self._period], lives.born[life], lives.end[life])
        before, after = np.maximum(
            visits_in(ages - lives.born[life], interval), lives.visited[life]
        )
        return lives.run[life], starts + self._period / 2, after - before

    def _period_of(self, times: Array) -> Array:
        """Return each time's period, with one more for all that come after the last."""
        return np.asarray(np.clip(times / self._period + _TIE, 0, self._periods).astype(int))
