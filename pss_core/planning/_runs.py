"""Play the fleet forward from now, many runs at a time. Times count from now."""

import math
from typing import NamedTuple

import numpy as np

from .._support.checks import Array
from ..simulation import draw_cycles, job_times, stockouts, times_left
from ..system import Cost, Policy, System
from ._lives import LifeSampler
from ._units import Units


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
        self._system, self._policy, self._units, self._rng = system, policy, units, rng
        self._horizon, self._wait = horizon, wait
        self._sampler = LifeSampler(system, policy, units, wait, rng)
        self._job_means = np.array(Cost(system).job_means)
        self.mean_cycle = float(np.abs(self._new_cycles(1024)).mean())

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
        first = self._sampler.present(runs)
        run, born = np.arange(runs).repeat(len(self._units.ages)), -np.tile(self._units.ages, runs)
        end = born + np.minimum(first.due, first.failure)
        parts = [(run, born, end, first.failure < first.due, first.visited)]
        while (going := np.flatnonzero(end < self._horizon)).size:
            run, end = run[going], end[going]
            ahead = math.ceil((self._horizon - end.mean()) / self.mean_cycle)
            cycles = self._new_cycles(len(run) * ahead).reshape(-1, ahead)
            times = np.column_stack([end, np.abs(cycles)]).cumsum(axis=1)
            begun = times[:, :-1] < self._horizon
            lives = run.repeat(begun.sum(axis=1)), times[:, :-1][begun], times[:, 1:][begun]
            parts.append((*lives, cycles[begun] < 0, np.zeros(begun.sum())))
            end = times[:, -1]
        columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
        return Record(*columns, np.full(len(columns[0]), np.nan))  # type: ignore[call-arg]

    def _serve(self, record: Record, jobs: Array) -> None:
        """Fill in `rebuilt`. The runs are laid end to end, and pass the simulator's loop as one."""
        if not (stock := self._policy.base_stock):
            return
        demands = np.flatnonzero(record.end < self._horizon)
        ready = record.end[demands] + self._job_times(record.failed[demands])
        run = np.append(np.arange(len(jobs)).repeat(jobs.shape[1]), record.run[demands])
        starts = 3 * run + np.append(np.full(jobs.size, -0.5), record.end[demands] / self._horizon)
        ends = 3 * run + np.minimum(np.append(jobs, ready) / self._horizon, 2)
        order = starts.argsort(kind="stable")
        starts, ends = starts[order], np.maximum(ends, np.nextafter(starts, np.inf))[order]
        busy = np.arange(len(order)) - np.sort(ends).searchsorted(starts, "right")
        lost = stockouts(np.flatnonzero(busy >= stock), starts, ends, busy, stock, [])
        ready[order[lost] - jobs.size] = np.nan
        record.rebuilt[demands] = ready

    def _waiting(self, jobs: Array) -> Record:
        """Return the lives when planned replacements wait. Each pass makes one in every run."""
        runs, ages, wear = np.arange(len(jobs)), self._units.ages, self._sampler.wear
        first = self._sampler.present(len(runs))
        born = np.tile(-ages, (len(runs), 1))
        due, failure = (born + age.reshape(born.shape) for age in (first.due, first.failure))
        visited, seen = first.visited.reshape(born.shape), first.seen.reshape(*born.shape, -1)
        # When each spare is next on the shelf. The last never is, and stands in for a stock of 0.
        shelf = np.zeros((len(runs), self._policy.base_stock - jobs.shape[1]))
        spares, parts = np.column_stack([jobs, shelf, np.full(len(runs), np.inf)]), []
        while True:
            ready, breaks = spares.min(axis=1), failure.min(axis=1)
            planned = np.maximum(due.min(axis=1), ready)
            if not (run := runs[np.minimum(planned, breaks) < self._horizon]).size:
                break
            now, failed = np.minimum(planned, breaks)[run], (breaks < planned)[run]
            row, place = np.nonzero(due[run] <= now[:, None])
            age, risk = now[row] - born[run[row], place], np.full((len(run), len(ages)), -1.0)
            link = (wear.link * (seen[run[row], place] <= age[:, None])).max(axis=1)
            with np.errstate(over="ignore"):
                risk[row, place] = link * wear.hazards(age)[0]
            unit = run, np.where(failed, failure[run].argmin(axis=1), risk.argmax(axis=1))
            served = ready[run] <= now
            rebuilt = np.where(served, now + self._job_times(failed), np.nan)
            spares[run[served], spares[run[served]].argmin(axis=1)] = rebuilt[served]
            parts.append((run, born[unit], now, failed, visited[unit], rebuilt))
            new = self._sampler.new(len(run))
            born[unit], due[unit], failure[unit] = now, now + new.due, now + new.failure
            visited[unit], seen[unit] = 0, new.seen
        never, run = np.full(born.size, np.inf), runs.repeat(len(ages))
        parts.append((run, born.ravel(), never, never < 0, visited.ravel(), never * np.nan))
        return Record(*map(np.concatenate, zip(*parts, strict=True)))

    def _new_cycles(self, count: int) -> Array:
        product, interval = self._system.product, self._system.inspection_interval
        return draw_cycles(product, self._policy.thresholds, count, self._rng, interval)

    def _job_times(self, failed: Array) -> Array:
        return job_times(self._job_means[failed.astype(int)], self._system.job_time_cv, self._rng)
