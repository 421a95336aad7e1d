"""The simulated fleet, event by event. Nothing here uses M or Q."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from .._support import laws
from .._support.checks import Array
from ..cycle import VISIT_TIE
from ..product import Product, routes_of

_BLOCK = 2**15


def draw_cycles(
    product: Product,
    thresholds: Sequence[float],
    count: int,
    rng: np.random.Generator,
    interval: float | None = None,
) -> Array:
    """Return the lengths of `count` cycles, negated for those that end in failure.

    A product's random numbers do not depend on the thresholds, so policies can share them.
    If it is inspected every `interval`, a change takes effect just after the next visit, so
    that `visits_in` can tell from a cycle's length whether its last visit was made.
    """
    baseline, *sojourns = laws.check_all(product.baseline, product.sojourns)
    # A product fails when its cumulative hazard has used up this allowance.
    allowance = rng.standard_exponential(count)
    cycles, new = np.empty(count), np.zeros(count)
    arriving = defaultdict(
        list, {0: [(np.arange(count), new, new, allowance, new + thresholds[0])]}
    )
    routes = [*routes_of(product), {}]
    for state, (link, limit, route) in enumerate(
        zip(product.link, thresholds, routes, strict=True)
    ):
        if not arriving:
            break
        stays = sojourns[state].draw(count, rng) if route else None
        targets = rng.choice(list(route), count, p=list(route.values())) if len(route) > 1 else None
        if not (groups := arriving.pop(state, [])):
            continue
        columns = groups[0] if len(groups) == 1 else map(np.concatenate, zip(*groups, strict=True))
        running, age, cumulative, allowance, due = columns
        if state:
            seen = age if interval is None else _after_next_visit(age, interval)
            due = np.minimum(due, np.maximum(seen, limit))
        move = math.inf if stays is None else age + stays[running]
        end = np.minimum(move, due)
        fatal = cumulative + allowance / link
        with np.errstate(all="ignore"):
            cumulative = -baseline.logsf(end)
        cycles[running] = end
        fails = np.flatnonzero(cumulative > fatal)
        if fails.size:
            failure_age = baseline.ppf(-np.expm1(-fatal[fails]))
            cycles[running[fails]] = -np.clip(failure_age, 1e-300, end[fails])
        moving = (end == move) & (cumulative <= fatal)
        for target in route:
            going = np.flatnonzero(
                moving if targets is None else moving & (targets[running] == target)
            )
            if going.size:
                left = (fatal[going] - cumulative[going]) * link
                arriving[target].append(
                    (running[going], end[going], cumulative[going], left, due[going])
                )
    if not np.isfinite(cycles).all():
        raise ValueError("baseline or sojourns gave a time that is not finite. Check the laws.")
    return cycles


def visits_in(cycles: Array, interval: float) -> Array:
    """Return the number of visits that were made in each cycle."""
    return np.asarray(np.floor(np.abs(cycles) * (1 / interval / (1 + VISIT_TIE))))


def _after_next_visit(ages: Array, interval: float) -> Array:
    return np.asarray((np.floor(ages / interval) + 1) * (interval * (1 + 2 * VISIT_TIE)))


class CycleSupply:
    """An endless sequence of independent cycles, the same products for the same seed.

    `visits` counts those in the cycles that have been taken and not put back.
    """

    def __init__(
        self,
        product: Product,
        thresholds: Sequence[float],
        seed: Sequence[int],
        interval: float | None = None,
    ) -> None:
        self._draw = partial(draw_cycles, product, thresholds, _BLOCK, interval=interval)
        self._interval, self.visits = interval, 0.0
        self._seeds = np.random.SeedSequence(seed)
        self._waiting = np.empty(0)

    def take(self, count: int) -> Array:
        if (short := count - len(self._waiting)) > 0:
            generators = map(np.random.default_rng, self._seeds.spawn(math.ceil(short / _BLOCK)))
            self._waiting = np.concatenate([self._waiting, *map(self._draw, generators)])
        taken, self._waiting = self._waiting[:count], self._waiting[count:]
        self.visits += self._visits(taken)
        return taken

    def put_back(self, unused: Array) -> None:
        """Return cycles that nothing has depended on, so that rival policies stay in step."""
        self._waiting = np.concatenate([unused, self._waiting])
        self.visits -= self._visits(unused)

    def _visits(self, cycles: Array) -> float:
        return float(visits_in(cycles, self._interval).sum()) if self._interval else 0.0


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
