"""Count and cost the runs of a forecast, period by period, within a limit on its size."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._support.checks import Array
from ..simulation import visits_in
from ..system import Cost, Policy, System
from ._queue import QueuedRuns
from ._runs import Record, Runs
from ._units import Units

# The docstring of `forecast` defines a forecast's size, and quotes the numbers that go into it.
# One of this size takes up to a minute or so.
MAX_SIZE = 10**8
# What each period adds to the size of a run.
_SIZE_OF_PERIOD = 10
# Fewer runs count as this many. With waiting, a pass needs many runs to be worth making.
_LEAST_RUNS = 20
_LEAST_WAITING_RUNS = 200
# Each of those passes scans every unit and spare, and a long run needs many passes. So this many
# units and spares add 1 to the factor on the size, and so does a run of this size.
_SCANNED_PER_EFFORT = 100
_SIZE_PER_EFFORT = 5000
# With queues, each life adds the work of this much size, however large the fleet is.
_SIZE_OF_QUEUED_LIFE = 10

# The size of the runs that are played together, and so held in memory together.
_BATCH_SIZE = 250_000
_WAITING_BATCH_SIZE = 8 * _BATCH_SIZE

# An event that is due at the end of a period falls in the next, whatever the rounding.
_TIE = 1e-9


class TooLarge(ValueError):
    """A forecast is past the limit on its size."""


class Tally(NamedTuple):
    """What some runs came to."""

    #: The replacements, failures, purchases and cost, with the axes (measure, run, period).
    counts: Array
    #: What the money went on, added over all the runs and periods.
    spent: dict[str, float]


def joined(tallies: list[Tally]) -> Tally:
    counts = np.concatenate([tally.counts for tally in tallies], axis=1)
    spent = {part: sum(tally.spent[part] for tally in tallies) for part in tallies[0].spent}
    return Tally(counts, spent)


class Forecaster:
    """Counts and costs the runs of one forecast, whose arguments have been checked.

    If units `wait`, then `queued` chooses the method that suits a large fleet.
    """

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
        queued: bool = False,
    ) -> None:
        self._system = system
        self._stock = policy.base_stock
        self._in_workshop = in_workshop
        self._period = period
        self._periods = periods
        self._horizon = (periods - _TIE) * period
        method = QueuedRuns if queued else Runs
        self._runs = method(system, policy, units, self._horizon, wait, rng)

        fleet_size = len(units.ages)
        lives = fleet_size * (1 + self._horizon / self._runs.mean_cycle)
        self._size = self._size_of_run(fleet_size, lives)
        if wait and not queued:
            scanned = fleet_size + self._stock
            readings = fleet_size * len(policy.thresholds)
            self._least_runs = _LEAST_WAITING_RUNS
            self._effort = 1 + (scanned / _SCANNED_PER_EFFORT + self._size / _SIZE_PER_EFFORT)
            self._runs_in_batch = _WAITING_BATCH_SIZE / (self._size + readings + self._stock)
        else:
            self._least_runs = _LEAST_RUNS
            self._effort = 1.0
            self._runs_in_batch = _BATCH_SIZE / self._size
            if wait:  # the queues take time, but hold only one run in memory
                self._size += _SIZE_OF_QUEUED_LIFE * lives

    def most_runs(self) -> int:
        """Return the most runs that the limit on the size allows, which may be none."""
        most = math.floor(MAX_SIZE / (self._size * self._effort))
        return most if most >= self._least_runs else 0

    def tally(self, runs: int, advance: Callable[[float], None]) -> Tally:
        """Play the runs in batches, and count and cost each period of each."""
        self._check_size(runs)

        batch = max(int(self._runs_in_batch), 1)
        parts = []
        for done in range(0, runs, batch):
            count = min(batch, runs - done)
            lives, jobs = self._runs.play(count, self._in_workshop)
            parts.append(self._tally(lives, jobs))
            advance(count / runs)
        return joined(parts)

    def _size_of_run(self, fleet_size: int, lives: float) -> float:
        size_of_period = _SIZE_OF_PERIOD
        if self._system.inspection_cost:
            size_of_period += fleet_size
        return lives + self._in_workshop + self._periods * size_of_period

    def _check_size(self, runs: int) -> None:
        most = self.most_runs()
        if runs > most:
            size = max(runs, self._least_runs) * self._size * self._effort
            advice = f"Use runs={most} or fewer" if most else "Use a smaller fleet"
            raise TooLarge(
                f"This forecast has a size of {size:.1e}, past the limit of {MAX_SIZE:.0e}. "
                f"{advice}, or fewer periods, and check that period is in the product's time unit."
            )

    @np.errstate(over="ignore", invalid="ignore")
    def _tally(self, lives: Record, jobs: Array) -> Tally:
        system = self._system
        runs = len(jobs)
        inside = np.flatnonzero(lives.end < self._horizon)
        ended = Record(*(column[inside] for column in lives))
        bought = np.isnan(ended.rebuilt)

        replacements = self._by_period(runs, ended.run, ended.end)
        failures = self._by_period(runs, ended.run, ended.end, ended.failed)
        purchases = self._by_period(runs, ended.run, ended.end, bought)

        rebuilding = np.where(ended.failed, Cost(system).failed_cost, system.remanufacture_cost)
        price = np.where(bought, system.new_cost, rebuilding)

        time_in_workshop = self._time_in_workshop(ended, ~bought, jobs)
        time_on_shelf = np.maximum(self._stock * self._period - time_in_workshop, 0)
        holding = system.wip_holding_cost * time_in_workshop
        holding += system.stock_holding_cost * time_on_shelf

        visits = np.zeros_like(replacements)
        if system.inspection_interval and system.inspection_cost:
            visits = self._visits(runs, lives, system.inspection_interval)

        costs = {
            "replacements": self._by_period(runs, ended.run, ended.end, price),
            "holding": holding,
            "inspections": system.inspection_cost * visits,
            "failures": system.failure_penalty * failures,
        }
        counts = np.array([replacements, failures, purchases, sum(costs.values())])
        return Tally(counts, {part: float(cost.sum()) for part, cost in costs.items()})

    def _time_in_workshop(self, ended: Record, returned: Array, jobs: Array) -> Array:
        """Return the time that all the spares together spend there, by run and period."""
        runs, under_way = jobs.shape
        run = ended.run[returned]

        # Count each job as if it never ended, and then take off the time after its end.
        time = self._time_since(runs, run, ended.end[returned]) + under_way * self._period
        time -= self._time_since(runs, run, ended.rebuilt[returned])
        time -= self._time_since(runs, np.arange(runs).repeat(under_way), jobs.ravel())
        return np.asarray(time)

    def _time_since(self, runs: int, run: Array, times: Array) -> Array:
        """Return the time in each period that comes after these moments, added over them."""
        rest_of_period = (self._period_of(times) + 1) * self._period - times
        from_this_period = self._by_period(runs, run, times, rest_of_period)

        moments = self._by_period(runs, run, times)
        earlier_moments = moments.cumsum(axis=1) - moments
        return np.asarray(from_this_period + self._period * earlier_moments)

    def _visits(self, runs: int, lives: Record, interval: float) -> Array:
        """Return the number of visits, by run and period."""
        first = self._period_of(lives.born)
        last = np.minimum(self._period_of(lives.end), self._periods - 1)
        spans = last - first + 1

        # Make an entry for each life in each period that it touches.
        life = np.arange(len(spans)).repeat(spans)
        first_entry = spans.cumsum() - spans
        period = np.arange(len(life)) + (first - first_entry)[life]
        starts = period * self._period

        # An entry has the visits that were made by its end, less those made by its start.
        born = lives.born[life]
        ages = np.clip([starts, starts + self._period], born, lives.end[life]) - born
        before, after = np.maximum(visits_in(ages, interval), lives.visited[life])
        middles = starts + self._period / 2
        return self._by_period(runs, lives.run[life], middles, after - before)

    def _by_period(
        self, runs: int, run: Array, times: Array, amounts: Array | None = None
    ) -> Array:
        """Count the events in each run and period, or add up their `amounts`."""
        columns = self._periods + 1  # the last takes whatever comes after the forecast
        cells = run * columns + self._period_of(times)
        totals = np.bincount(cells, amounts, runs * columns).astype(float)
        return totals.reshape(runs, columns)[:, :-1]

    def _period_of(self, times: Array) -> Array:
        """Return each time's period, with one more for all that come after the last."""
        return np.asarray(np.clip(times / self._period + _TIE, 0, self._periods).astype(int))
