"""Play a large fleet whose planned replacements wait, by discrete-event simulation with heaps.

`Runs` scans every position for each replacement, which is quick for many runs of a small fleet,
but its work grows with the square of the fleet. Here the same rules cost about the same for each
replacement, whatever the fleet's size.

The units that wait stand in a queue for each state, oldest first. The hazard never falls with age,
so the riskiest unit of all is at the head of one of those queues.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from .._support.checks import Array
from ._lives import Lives
from ._runs import Record, Runs, joined_records
from ._wear import Wear

# The kinds of event. A kind from 0 up is the state whose queue a unit joins.
_FAILURE = -1
_SPARE_READY = -2

# New lives and job times are drawn this many at a time.
_BULK = 2048

# One call to a distribution takes longer than a whole replacement, so the hazard is tabulated at
# these multiples of the median life. It only ranks units, and a smooth one keeps four digits.
_TABLE_AGES = np.append(0, np.geomspace(1e-6, 1e6, 4096))
# This stands for an infinite hazard, and keeps the arithmetic finite.
_MOST_HAZARD = 1e100


class QueuedRuns(Runs):
    """Runs in which planned replacements wait, played one after another."""

    def _waiting(self, jobs: Array) -> Record:
        hazards = _HazardTable(self._sampler.wear)
        new_lives = self._new_lives()
        job_times = self._endless_jobs(failed=False), self._endless_jobs(failed=True)

        records = []
        for number, under_way in enumerate(jobs.tolist()):
            run = _Run(self._horizon, hazards, new_lives, job_times)
            run.stock_up(self._policy.base_stock, under_way)
            present = self._sampler.present(1)
            for age, life in zip(self._units.ages.tolist(), _event_ages(present), strict=True):
                run.install(-age, life)
            run.play()
            records.append(run.record(number, present.visited))
        return joined_records(records)

    def _new_lives(self) -> Iterator[list[float]]:
        while True:
            yield from _event_ages(self._sampler.new(_BULK))

    def _endless_jobs(self, failed: bool) -> Iterator[float]:
        while True:
            yield from self._job_times(np.full(_BULK, failed)).tolist()


def _event_ages(lives: Lives) -> list[list[float]]:
    """Return a row for each life: the age at which it fails, and then joins each state's queue."""
    joins = np.maximum(lives.due[:, None], lives.seen)
    rows: list[list[float]] = np.column_stack([lives.failure, joins]).tolist()
    return rows


class _HazardTable:
    """The baseline hazard at one age at a time, by linear interpolation."""

    def __init__(self, wear: Wear) -> None:
        ages = wear.median * _TABLE_AGES
        hazards = np.fmin(wear.hazards(ages)[0], _MOST_HAZARD)
        slopes = np.append(np.diff(hazards) / np.diff(ages), 0)  # it is level past the last age

        self.link: list[float] = wear.link.tolist()
        self._ages: list[float] = ages.tolist()
        self._hazards: list[float] = hazards.tolist()
        self._slopes: list[float] = slopes.tolist()

    def at(self, age: float) -> float:
        node = bisect_right(self._ages, age) - 1
        return self._hazards[node] + self._slopes[node] * (age - self._ages[node])


class _Run:
    """One run. Its units are numbered in the order in which they were installed."""

    def __init__(
        self,
        horizon: float,
        hazards: _HazardTable,
        new_lives: Iterator[list[float]],
        job_times: tuple[Iterator[float], Iterator[float]],
    ) -> None:
        self._horizon = horizon
        self._hazards = hazards
        self._new_lives = new_lives
        #: For a planned replacement's return, and for a failure's.
        self._job_times = job_times

        self._on_shelf = 0
        #: A heap of (time, kind, unit). An event at infinity keeps it from running empty.
        self._events = [(math.inf, _SPARE_READY, 0)]
        #: For each state, a heap of (born, unit). A unit may stay in the queue of a state that it
        #: has left, since it ranks at least as high in its new one.
        self._queues: list[list[tuple[float, int]]] = [[] for _ in hazards.link]
        #: The units that wait. The heaps also hold some that have gone, which are passed over.
        self._overdue: set[int] = set()

        self._born: list[float] = []
        self._end: list[float] = []
        self._failed: list[int] = []
        self._rebuilt: dict[int, float] = {}

    def stock_up(self, stock: int, under_way: list[float]) -> None:
        """Put the stock on the shelf, but for the jobs that will end at these times."""
        self._on_shelf = stock - len(under_way)
        for ready in under_way:
            heappush(self._events, (ready, _SPARE_READY, 0))

    def install(self, born: float, event_ages: list[float]) -> None:
        unit = len(self._born)
        self._born.append(born)
        self._end.append(math.inf)
        for kind, age in enumerate(event_ages, _FAILURE):
            if born + age < self._horizon:
                heappush(self._events, (born + age, kind, unit))

    def play(self) -> None:
        events = self._events
        while events[0][0] < self._horizon:
            # Take in all that happens at one moment, so that the spares go to the riskiest units.
            now = events[0][0]
            failing = []
            while events[0][0] == now:
                _, kind, unit = heappop(events)
                if kind == _SPARE_READY:
                    self._on_shelf += 1
                elif kind == _FAILURE:
                    failing.append(unit)
                elif self._end[unit] > now:
                    self._overdue.add(unit)
                    heappush(self._queues[kind], (self._born[unit], unit))

            while self._on_shelf and self._overdue:
                self._replace(self._riskiest(now), now, failed=False)
            for unit in failing:
                if self._end[unit] > now:
                    self._failed.append(unit)
                    self._replace(unit, now, failed=True)

    def record(self, number: int, visited: Array) -> Record:
        """Return the run's lives. `visited` is for the units with which it began."""
        count = len(self._born)
        failed = np.zeros(count, bool)
        failed[self._failed] = True
        rebuilt = np.full(count, np.nan)
        rebuilt[list(self._rebuilt)] = list(self._rebuilt.values())
        return Record(
            run=np.full(count, number),
            born=np.array(self._born),
            end=np.array(self._end),
            failed=failed,
            visited=np.append(visited, np.zeros(count - len(visited))),
            rebuilt=rebuilt,
        )

    def _riskiest(self, now: float) -> int:
        """Return the waiting unit with the highest hazard, by its readings."""
        riskiest = 0
        highest = -math.inf
        for state, queue in enumerate(self._queues):
            while queue and queue[0][1] not in self._overdue:
                heappop(queue)
            if queue:
                born, unit = queue[0]
                risk = self._hazards.link[state] * self._hazards.at(now - born)
                if risk > highest:
                    riskiest, highest = unit, risk
        return riskiest

    def _replace(self, unit: int, now: float, failed: bool) -> None:
        """If a spare is ready, the return takes its place, and otherwise a new unit is bought."""
        self._end[unit] = now
        self._overdue.discard(unit)
        if self._on_shelf:
            self._on_shelf -= 1
            ready = now + next(self._job_times[failed])
            self._rebuilt[unit] = ready
            heappush(self._events, (ready, _SPARE_READY, 0))
        self.install(now, next(self._new_lives))
