"""The simulated remanufacturing loop, demand by demand. Nothing here uses Erlang B."""

from collections.abc import Sequence
from heapq import heappop, heappush

import numpy as np

from .._support.checks import Array
from ..system import Cost, System

# A fixed job can end at the very moment of a demand. It is then on time, whatever the rounding.
_TIE = 1e-9


class Loop:
    """The remanufacturing loop, run at several base stocks on the same demands.

    It first admits every return, which NumPy can count in bulk. Only a demand that then sees
    a full workshop needs a closer look, to discount the returns that were really discarded.
    """

    def __init__(self, system: System, stocks: Sequence[int], rng: np.random.Generator) -> None:
        self._stocks = stocks
        self._cv = system.job_time_cv
        self._rng = rng
        self._means = np.array(Cost(system).job_means)
        # When each job in progress ends, and for each stock, which of those were never begun.
        self._finishing = np.empty(0)
        self._discarded: list[list[float]] = [[] for _ in stocks]

    def serve(self, times: Array, failed: Array, span: float) -> list[list[float]]:
        """Return for each stock: stock-outs, failed returns rebuilt, and workshop time used."""
        planned_mean, failed_mean = self._means.tolist()
        mean_jobs = np.where(failed, failed_mean, planned_mean)
        jobs = job_times(mean_jobs, self._cv, self._rng)
        return self._admit(times, failed, jobs, span)

    def start_busy(self, demand: float, failure_probability: float) -> None:
        """Fill the workshop with jobs that are part done.

        Jobs of nearly equal length that start together also end together, and a busy workshop
        would keep that beat long after the warm-up.
        """
        loads = demand * self._means * [1 - failure_probability, failure_probability]
        mean_jobs = self._rng.permutation(np.repeat(self._means, loads.round().astype(int)))
        left = times_left(mean_jobs, self._cv, self._rng)
        self._admit(np.zeros(len(left)), np.zeros(len(left), bool), left, span=0)

    def _admit(self, times: Array, failed: Array, jobs: Array, span: float) -> list[list[float]]:
        """Take in these returns, move the clock on by `span`, and return each stock's tally."""
        ends = np.maximum(times + jobs, np.nextafter(times, np.inf))
        finishing = np.concatenate([self._finishing, ends])
        finishing.sort()

        # Each demand sees the jobs that came before it, less those that have ended.
        busy = np.arange(len(self._finishing), len(finishing))
        busy -= finishing.searchsorted(times, "right")
        if any(self._stocks):
            self._finishing = finishing[finishing.searchsorted(span, "right") :] - span

        failures = np.count_nonzero(failed)
        tallies: list[list[float]] = []
        for stock, discarded in zip(self._stocks, self._discarded, strict=True):
            if not stock:
                tallies.append([len(times), 0, 0])
                continue
            lost = stockouts(np.flatnonzero(busy >= stock), times, ends, busy, stock, discarded)
            discarded[:] = sorted(end - span for end in discarded if end > span)

            failed_rebuilt = failures - failed[lost].sum()
            job_time = jobs.sum() - jobs[lost].sum()
            tallies.append([len(lost), failed_rebuilt, job_time])
        return tallies


def job_times(means: Array, cv: float, rng: np.random.Generator) -> Array:
    """Return a gamma remanufacturing time for each of these means."""
    if cv < _TIE:
        return means * (1 - _TIE)
    return means * rng.gamma(cv**-2, cv**2, len(means))


def times_left(means: Array, cv: float, rng: np.random.Generator) -> Array:
    """Return what is left of jobs caught in progress, whose gamma shape is greater by 1."""
    count = len(means)
    variance = max(cv, _TIE) ** 2
    return rng.random(count) * rng.gamma(1 / variance + 1, variance, count) * means


def stockouts(
    suspects: Array, times: Array, ends: Array, busy: Array, stock: int, discarded: list[float]
) -> Array:
    """Return the demands that find the shelf empty. `discarded` is a heap of phantom job ends."""
    # Plain lists are quicker than arrays to go through one by one.
    demands = suspects.tolist()
    arrivals = times[suspects].tolist()
    job_ends = ends[suspects].tolist()
    excesses = (busy[suspects] - stock).tolist()

    lost = []
    for demand, now, end, excess in zip(demands, arrivals, job_ends, excesses, strict=True):
        while discarded and discarded[0] <= now:
            heappop(discarded)
        if excess >= len(discarded):
            heappush(discarded, end)
            lost.append(demand)
    return np.array(lost, dtype=int)
