"""The simulated fleet and loop, event by event. Nothing here uses M, Q or Erlang B."""

import math
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

import numpy as np

from .._support import laws
from .._support.checks import Array
from ..product import Product
from ..system import System

_BLOCK = 2**15


def draw_cycles(
    product: Product, thresholds: Sequence[float], count: int, rng: np.random.Generator
) -> Array:
    """Return the lengths of `count` cycles, negated for those that end in failure.

    A product's random numbers do not depend on the thresholds, so policies can share them.
    """
    baseline = product.baseline
    # A product fails when its cumulative hazard has used up this allowance.
    allowance = rng.standard_exponential(count)
    running, cycles = np.arange(count), np.empty(count)
    age = cumulative = np.zeros(count)
    for state, (link, limit) in enumerate(zip(product.link, thresholds, strict=True)):
        move: Array | float = math.inf
        if state < len(product.sojourns):
            move = age + product.sojourns[state].rvs(count, random_state=rng)[running]
        end = np.minimum(move, np.maximum(age, limit))
        fatal = cumulative + allowance / link
        with np.errstate(all="ignore"):
            cumulative = -laws.call(baseline, "logsf", end)
        cycles[running] = end
        fails = np.flatnonzero(cumulative > fatal)
        if fails.size:
            failure_age = laws.call(baseline, "ppf", -np.expm1(-fatal[fails]))
            cycles[running[fails]] = -np.clip(failure_age, 1e-300, end[fails])
        going = np.flatnonzero((end == move) & (cumulative <= fatal))
        if not going.size:
            break
        running, age, cumulative = running[going], end[going], cumulative[going]
        allowance = (fatal[going] - cumulative) * link
    if not np.isfinite(cycles).all():
        raise ValueError("baseline or sojourns gave a time that is not finite. Check the laws.")
    return cycles


class CycleSupply:
    """An endless sequence of independent cycles, the same products for the same seed."""

    def __init__(self, product: Product, thresholds: Sequence[float], seed: Sequence[int]) -> None:
        self._product, self._thresholds = product, thresholds
        self._seeds = np.random.SeedSequence(seed)
        self._waiting = np.empty(0)

    def take(self, count: int) -> Array:
        if (short := count - len(self._waiting)) > 0:
            generators = map(np.random.default_rng, self._seeds.spawn(math.ceil(short / _BLOCK)))
            blocks = [draw_cycles(self._product, self._thresholds, _BLOCK, g) for g in generators]
            self._waiting = np.concatenate([self._waiting, *blocks])
        taken, self._waiting = self._waiting[:count], self._waiting[count:]
        return taken

    def put_back(self, unused: Array) -> None:
        """Return cycles that nothing has depended on, so that rival policies stay in step."""
        self._waiting = np.concatenate([unused, self._waiting])


class Fleet:
    """N positions, each holding the time of its next replacement, negated for a failure."""

    def __init__(
        self, size: int, supply: CycleSupply, mean_cycle: float, rng: np.random.Generator
    ) -> None:
        self._supply, self._mean_cycle = supply, mean_cycle
        counts = [min(_BLOCK, size - done) for done in range(0, size, _BLOCK)]
        self._next = np.concatenate([self._steady_state(count, rng) for count in counts])

    def _steady_state(self, count: int, rng: np.random.Generator) -> Array:
        """Lay many cycles end to end, and start each position at a random moment among them."""
        cycles = self._supply.take(max(2 * count, 2048))
        ends = np.abs(cycles).cumsum()
        moments = np.sort(rng.uniform(0, ends[-1], count))
        current = ends.searchsorted(moments)
        return np.asarray(np.copysign(ends[current] - moments, cycles[current]))

    def advance(self, span: float) -> tuple[Array, Array]:
        """Return the times of the replacements in the next `span`, and which were failures."""
        due = np.flatnonzero(np.abs(self._next) < span)
        events = [np.empty(0)]
        while due.size:
            first = self._next[due]
            expected = (span - np.abs(first).mean()) / self._mean_cycle
            ahead = 1 + int(expected + 2 * math.sqrt(expected) * (expected > 4))
            cycles = self._supply.take(due.size * ahead).reshape(due.size, ahead)
            times = np.abs(cycles).cumsum(axis=1)
            times += np.abs(first)[:, None]
            inside = times < span
            inside[:, -1] = False
            np.copysign(times, cycles, out=times)
            events += [first, times[inside]]
            self._next[due] = times[np.arange(due.size), inside.sum(axis=1)]
            if ahead > 1:
                self._supply.put_back(cycles[:, 1:][~inside[:, :-1]])
            due = due[np.abs(self._next[due]) < span]
        # Counting time from the start of each span keeps its digits on a long run.
        self._next = np.copysign(np.abs(self._next) - span, self._next)
        # Rotating the sign into the last bit lets one plain sort carry it along.
        bits = np.concatenate(events).view(np.uint64)
        keys = (bits << np.uint64(1)) | (bits >> np.uint64(63))
        keys.sort()
        return (keys >> np.uint64(1)).view(np.float64), (keys & np.uint64(1)).astype(bool)


class Loop:
    """The remanufacturing loop, run at several base stocks on the same demands.

    It first admits every return, which NumPy can count in bulk. Only a demand that then sees
    a full workshop needs a closer look, to discount the returns that were really discarded.
    """

    def __init__(self, system: System, stocks: Sequence[int], rng: np.random.Generator) -> None:
        self._stocks, self._rng = stocks, rng
        self._job_time = 1 / system.remanufacture_rate
        self._failed_job_time = 1 / (system.failed_remanufacture_rate or system.remanufacture_rate)
        self._finishing = np.empty(0)
        self._discarded: list[list[float]] = [[] for _ in stocks]

    def serve(self, times: Array, failed: Array, span: float) -> Iterator[list[float]]:
        """Yield for each stock: stock-outs, failed returns rebuilt, and workshop time used."""
        failures = np.count_nonzero(failed)
        mean_jobs = np.where(failed, self._failed_job_time, self._job_time)
        jobs = self._rng.standard_exponential(len(times)) * mean_jobs
        ends = np.maximum(times + jobs, np.nextafter(times, np.inf))
        finishing = np.concatenate([self._finishing, ends])
        finishing.sort()
        busy = np.arange(len(self._finishing), len(finishing))
        busy -= finishing.searchsorted(times, "right")
        self._finishing = finishing[finishing.searchsorted(span, "right") :] - span
        if not any(self._stocks):
            self._finishing = self._finishing[:0]
        for stock, discarded in zip(self._stocks, self._discarded, strict=True):
            if not stock:
                yield [len(times), 0, 0]
                continue
            lost = _stockouts(np.flatnonzero(busy >= stock), times, ends, busy, stock, discarded)
            discarded[:] = sorted(end - span for end in discarded if end > span)
            yield [len(lost), failures - failed[lost].sum(), jobs.sum() - jobs[lost].sum()]


def _stockouts(
    suspects: Array, times: Array, ends: Array, busy: Array, stock: int, discarded: list[float]
) -> Array:
    """Return the demands that find the shelf empty. `discarded` is a heap of phantom job ends."""
    lost = []
    columns = suspects, times[suspects], ends[suspects], busy[suspects] - stock
    for demand, now, end, excess in zip(*(column.tolist() for column in columns), strict=True):
        while discarded and discarded[0] <= now:
            heappop(discarded)
        if excess >= len(discarded):
            heappush(discarded, end)
            lost.append(demand)
    return np.array(lost, dtype=int)
