"""Play the fleet forward from now, many runs at a time. Times count from now."""

import math
from typing import NamedTuple

import numpy as np

from .._support.checks import Array
from ..simulation import draw_cycles, job_times, stockouts, times_left
from ..system import Cost, Policy, System
from ._lives import LifeSampler
from ._units import Units

# So many cycles are drawn to estimate their mean length, which only sizes the work.
_TRIAL_CYCLES = 1024

# `_serve` lays the runs on one clock, whose unit is the horizon. A run's demands come from 0 to 1,
# its jobs under way begin before them, and every job is cut off before the next run's begin.
_UNDER_WAY_AT = -0.5
_CUT_OFF_AT = 2
_RUN_SPACING = 3


class Record(NamedTuple):
    """An entry for each life, up to the one that outlasts the forecast in each position."""

    run: Array
    born: Array
    end: Array
    failed: Array
    #: The visits that it had had before the forecast began.
    visited: Array
    #: When its return leaves the workshop. It is NaN if a new unit had to be bought.
    rebuilt: Array


class Runs:
    """The units now in service, played forward up to the `horizon`."""

    def __init__(
        self,
        system: System,
        policy: Policy,
        units: Units,
        horizon: float,
        wait: bool,
        rng: np.random.Generator,
    ) -> None:
        self._system = system
        self._policy = policy
        self._units = units
        self._horizon = horizon
        self._wait = wait
        self._rng = rng
        self._sampler = LifeSampler(system, policy, units, wait, rng)
        self._job_means = np.array(Cost(system).job_means)
        self.mean_cycle = float(np.abs(self._new_cycles(_TRIAL_CYCLES)).mean())

    def play(self, runs: int, in_workshop: int) -> tuple[Record, Array]:
        """Return the lives, and when the jobs that were under way end, by run and job."""
        means = np.full(runs * in_workshop, self._job_means[0])
        jobs = times_left(means, self._system.job_time_cv, self._rng).reshape(runs, in_workshop)
        if self._wait:
            return self._waiting(jobs), jobs

        record = self._on_time(runs)
        self._serve(record, jobs)
        return record, jobs

    def _on_time(self, runs: int) -> Record:
        """Return the lives when nothing waits, so that no position depends on another."""
        present = self._sampler.present(runs)
        run = np.arange(runs).repeat(len(self._units.ages))
        born = -np.tile(self._units.ages, runs)
        end = born + np.minimum(present.due, present.failure)
        failed = present.failure < present.due
        parts = [Record(run, born, end, failed, present.visited, np.full(len(run), np.nan))]

        while (end < self._horizon).any():
            going = np.flatnonzero(end < self._horizon)
            run = run[going]
            lives, end = self._next_lives(run, end[going])
            parts.append(lives)
        return joined_records(parts)

    def _next_lives(self, run: Array, start: Array) -> tuple[Record, Array]:
        """Give each position about enough new lives to reach the horizon from its `start`.

        Return those that begin before the horizon, and how far each position has now got.
        """
        ahead = math.ceil((self._horizon - start.mean()) / self.mean_cycle)
        cycles = self._new_cycles(len(run) * ahead).reshape(-1, ahead)
        times = np.column_stack([start, np.abs(cycles)]).cumsum(axis=1)
        born, end = times[:, :-1], times[:, 1:]

        begun = born < self._horizon
        count = begun.sum()
        lives = Record(
            run=run.repeat(begun.sum(axis=1)),
            born=born[begun],
            end=end[begun],
            failed=cycles[begun] < 0,
            visited=np.zeros(count),
            rebuilt=np.full(count, np.nan),
        )
        return lives, end[:, -1]

    def _serve(self, record: Record, jobs: Array) -> None:
        """Fill in `rebuilt`. The runs are laid end to end, and pass the simulator's loop as one."""
        stock = self._policy.base_stock
        if not stock:
            return

        demands = np.flatnonzero(record.end < self._horizon)
        asked = record.end[demands]
        ready = asked + self._job_times(record.failed[demands])

        # The jobs under way come first in these arrays, and the demands follow.
        runs, under_way = jobs.shape
        run = np.append(np.arange(runs).repeat(under_way), record.run[demands])
        starts = np.append(np.full(jobs.size, _UNDER_WAY_AT), asked / self._horizon)
        ends = np.minimum(np.append(jobs, ready) / self._horizon, _CUT_OFF_AT)
        shift = _RUN_SPACING * run

        lost = _find_shelf_empty(shift + starts, shift + ends, stock)
        ready[lost - jobs.size] = np.nan
        record.rebuilt[demands] = ready

    def _waiting(self, jobs: Array) -> Record:
        """Return the lives when planned replacements wait. Each pass makes one in every run."""
        runs, under_way = jobs.shape
        fleet = _Positions(self._sampler, self._units.ages, runs)

        # When each spare is next on the shelf. The last never is, and stands in for a stock of 0.
        shelf = np.zeros((runs, self._policy.base_stock - under_way))
        spares = np.column_stack([jobs, shelf, np.full(runs, np.inf)])

        parts = []
        while True:
            # The next replacement follows a failure, or comes once a due unit has a spare.
            next_spare = spares.min(axis=1)
            next_failure = fleet.failure.min(axis=1)
            next_planned = np.maximum(fleet.due.min(axis=1), next_spare)
            next_replacement = np.minimum(next_planned, next_failure)
            run = np.flatnonzero(next_replacement < self._horizon)
            if not run.size:
                break

            now = next_replacement[run]
            failed = next_failure[run] < next_planned[run]
            first_to_fail = fleet.failure[run].argmin(axis=1)
            position = np.where(failed, first_to_fail, fleet.riskiest_due(run, now))

            # If a spare is ready, the return takes its place, and otherwise a new unit is bought.
            served = next_spare[run] <= now
            rebuilt = np.where(served, now + self._job_times(failed), np.nan)
            taken = spares[run[served]].argmin(axis=1)
            spares[run[served], taken] = rebuilt[served]

            born = fleet.born[run, position]
            visited = fleet.visited[run, position]
            parts.append(Record(run, born, now, failed, visited, rebuilt))
            fleet.renew(run, position, now)

        parts.append(fleet.still_running())
        return joined_records(parts)

    def _new_cycles(self, count: int) -> Array:
        product = self._system.product
        interval = self._system.inspection_interval
        return draw_cycles(product, self._policy.thresholds, count, self._rng, interval)

    def _job_times(self, failed: Array) -> Array:
        return job_times(self._job_means[failed.astype(int)], self._system.job_time_cv, self._rng)


class _Positions:
    """The unit that now holds each position. Every array begins with the axes (run, position)."""

    def __init__(self, sampler: LifeSampler, ages: Array, runs: int) -> None:
        self._sampler = sampler
        present = sampler.present(runs)
        shape = (runs, len(ages))
        self.born = np.tile(-ages, (runs, 1))
        self.due = self.born + present.due.reshape(shape)
        self.failure = self.born + present.failure.reshape(shape)
        self.visited = present.visited.reshape(shape)
        #: The age at which each state is first read.
        self._seen = present.seen.reshape(*shape, -1)

    def riskiest_due(self, run: Array, now: Array) -> Array:
        """Return the position of each run's due unit with the highest hazard, by its readings."""
        wear = self._sampler.wear
        is_due = self.due[run] <= now[:, None]
        row, position = np.nonzero(is_due)
        age = now[row] - self.born[run[row], position]
        has_shown = self._seen[run[row], position] <= age[:, None]
        link = np.where(has_shown, wear.link, 0).max(axis=1)

        risk = np.full(is_due.shape, -1.0)  # below any hazard, for the units that are not due
        with np.errstate(over="ignore"):
            hazard, _ = wear.hazards(age)
            risk[row, position] = link * hazard
        return np.asarray(risk.argmax(axis=1))

    def renew(self, run: Array, position: Array, now: Array) -> None:
        """Put a new unit into one position of each run."""
        new = self._sampler.new(len(run))
        self.born[run, position] = now
        self.due[run, position] = now + new.due
        self.failure[run, position] = now + new.failure
        self.visited[run, position] = 0
        self._seen[run, position] = new.seen

    def still_running(self) -> Record:
        """Return the present lives, as ones that outlast the forecast."""
        runs, positions = self.born.shape
        count = runs * positions
        return Record(
            run=np.arange(runs).repeat(positions),
            born=self.born.ravel(),
            end=np.full(count, np.inf),
            failed=np.zeros(count, bool),
            visited=self.visited.ravel(),
            rebuilt=np.full(count, np.nan),
        )


def _find_shelf_empty(starts: Array, ends: Array, stock: int) -> Array:
    """Return which jobs find no spare as they would start. They may come in any order."""
    # Rounding must not make a job end as it starts.
    ends = np.maximum(ends, np.nextafter(starts, np.inf))
    order = starts.argsort(kind="stable")
    starts, ends = starts[order], ends[order]

    # Only a job that would find the whole stock busy, if none had been lost, can be lost itself.
    finished = np.sort(ends).searchsorted(starts, "right")
    busy = np.arange(len(order)) - finished
    suspects = np.flatnonzero(busy >= stock)
    lost = stockouts(suspects, starts, ends, busy, stock, [])
    return np.asarray(order[lost])


def joined_records(parts: list[Record]) -> Record:
    columns = zip(*parts, strict=True)
    return Record(*(np.concatenate(column) for column in columns))
