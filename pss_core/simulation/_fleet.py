"""The simulated fleet, event by event. Nothing here uses M or Q."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from .._support import laws
from .._support.checks import Array
from ..cycle import VISIT_TIE
from ..product import Product, routes_of

_EARLIEST_FAILURE = 1e-300  # a length must be above 0 for its sign to mark a failure

_BLOCK = 2**15  # cycles are drawn, and positions are started, this many at a time
_FEWEST_CYCLES = 2048  # among which the positions are started
_MANY_CYCLES = 4  # a position that expects more than this in a span takes some to spare


class _Arrivals(NamedTuple):
    """Products as they enter a state."""

    products: Array  # their places among all that are drawn
    age: Array
    cumulative: Array  # H₀ at that age
    allowance: Array  # the cumulative hazard that each can still take before it fails
    due: Array  # the age at which each is to be replaced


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
    zeros = np.zeros(count)
    arriving: defaultdict[int, list[_Arrivals]] = defaultdict(list)
    arriving[0].append(_Arrivals(np.arange(count), zeros, zeros, allowance, zeros + thresholds[0]))

    cycles = np.empty(count)
    routes = [*routes_of(product), {}]
    for state, (limit, route) in enumerate(zip(thresholds, routes, strict=True)):
        if not arriving:
            break

        # Draw for every product, whether or not it gets here, so that policies stay in step.
        stays = sojourns[state].draw(count, rng) if route else None
        targets = rng.choice(list(route), count, p=list(route.values())) if len(route) > 1 else None
        if state not in arriving:
            continue

        here = _joined(arriving.pop(state))
        due = here.due if state == 0 else _due_once_seen(here, limit, interval)
        move = math.inf if stays is None else here.age + stays[here.products]
        cycles[here.products], moving = _stay(baseline, product.link[state], here, move, due)

        for target in route:
            going = moving if targets is None else _bound_for(target, moving, targets)
            if going.products.size:
                arriving[target].append(going)

    if not np.isfinite(cycles).all():
        raise ValueError("baseline or sojourns gave a time that is not finite. Check the laws.")
    return cycles


def _joined(groups: list[_Arrivals]) -> _Arrivals:
    """Return as one group the products that come from several states."""
    if len(groups) == 1:
        return groups[0]
    return _Arrivals(*(np.concatenate(columns) for columns in zip(*groups, strict=True)))


def _bound_for(target: int, moving: _Arrivals, targets: Array) -> _Arrivals:
    """Return those of the `moving` products that have drawn this target."""
    chosen = np.flatnonzero(targets[moving.products] == target)
    return _Arrivals(*(column[chosen] for column in moving))


def _due_once_seen(here: _Arrivals, limit: float, interval: float | None) -> Array:
    """Return when each is to be replaced, since its new `limit` applies only once it is seen."""
    seen = here.age if interval is None else _after_next_visit(here.age, interval)
    return np.asarray(np.minimum(here.due, np.maximum(seen, limit)))


def _stay(
    baseline: laws.CheckedLaw, link: float, here: _Arrivals, move: Array | float, due: Array
) -> tuple[Array, _Arrivals]:
    """Follow each product until it fails, is `due`, or reaches the age of its `move`.

    Returns each one's cycle if it goes no further, and those that do move on.
    """
    end = np.minimum(move, due)
    fatal = here.cumulative + here.allowance / link  # the value of H₀ at which it fails
    with np.errstate(all="ignore"):
        cumulative = -baseline.logsf(end)

    moves = np.flatnonzero((end == move) & (cumulative <= fatal))
    allowance = (fatal[moves] - cumulative[moves]) * link
    moving = _Arrivals(here.products[moves], end[moves], cumulative[moves], allowance, due[moves])

    fails = np.flatnonzero(cumulative > fatal)
    if fails.size:
        failure_age = baseline.ppf(-np.expm1(-fatal[fails]))
        end[fails] = -np.clip(failure_age, _EARLIEST_FAILURE, end[fails])
    return end, moving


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
        self._interval = interval
        self.visits = 0.0
        self._seeds = np.random.SeedSequence(seed)
        self._waiting = np.empty(0)

    def take(self, count: int) -> Array:
        """Return the next `count` cycles."""
        short = count - len(self._waiting)
        if short > 0:
            seeds = self._seeds.spawn(math.ceil(short / _BLOCK))
            blocks = [self._draw(np.random.default_rng(seed)) for seed in seeds]
            self._waiting = np.concatenate([self._waiting, *blocks])

        taken = self._waiting[:count]
        self._waiting = self._waiting[count:]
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
        self._supply = supply
        self._mean_cycle = mean_cycle
        counts = [min(_BLOCK, size - done) for done in range(0, size, _BLOCK)]
        self._next = np.concatenate([self._steady_state(count, rng) for count in counts])

    def _steady_state(self, count: int, rng: np.random.Generator) -> Array:
        """Lay many cycles end to end, and start each position at a random moment among them."""
        cycles = self._supply.take(max(2 * count, _FEWEST_CYCLES))
        ends = np.abs(cycles).cumsum()
        moments = np.sort(rng.uniform(0, ends[-1], count))
        current = ends.searchsorted(moments)
        return np.asarray(np.copysign(ends[current] - moments, cycles[current]))

    def advance(self, span: float) -> tuple[Array, Array]:
        """Return the times of the replacements in the next `span`, and which were failures."""
        due = np.flatnonzero(np.abs(self._next) < span)
        events = [np.empty(0)]
        while due.size:
            events += self._renew(due, span)
            due = due[np.abs(self._next[due]) < span]

        # Counting time from the start of each span keeps its digits on a long run.
        self._next = np.copysign(np.abs(self._next) - span, self._next)
        return _in_order(np.concatenate(events))

    def _renew(self, due: Array, span: float) -> list[Array]:
        """Move these positions on by several cycles, and return the replacements they pass."""
        first = self._next[due]
        expected = (span - np.abs(first).mean()) / self._mean_cycle
        spare = 2 * math.sqrt(expected) if expected > _MANY_CYCLES else 0
        ahead = 1 + int(expected + spare)

        cycles = self._supply.take(due.size * ahead).reshape(due.size, ahead)
        times = np.abs(cycles).cumsum(axis=1)
        times += np.abs(first)[:, None]
        # A position stops at its first replacement past the span, or else at the last one drawn.
        passed = times < span
        passed[:, -1] = False
        np.copysign(times, cycles, out=times)
        self._next[due] = times[np.arange(due.size), passed.sum(axis=1)]

        if ahead > 1:
            never_begun = ~passed[:, :-1]
            self._supply.put_back(cycles[:, 1:][never_begun])
        return [first, times[passed]]


def _in_order(events: Array) -> tuple[Array, Array]:
    """Return the times of these signed events in order, and which of them were failures."""
    # Rotating the sign into the last bit lets one plain sort carry it along.
    one = np.uint64(1)
    bits = events.view(np.uint64)
    keys = (bits << one) | (bits >> np.uint64(63))
    keys.sort()

    times = (keys >> one).view(np.float64)
    failed = (keys & one).astype(bool)
    return times, failed
