"""What a log of visits holds, beside what its fit expects: failures and moves, by last reading."""

from typing import NamedTuple

import numpy as np

from ..._support.checks import Array
from ...histories import Histories, spells_of
from ...product import Product, routes_of
from .._likelihood import TINY
from .._risk import hazard_before_failure
from .._settings import Settings
from ._paths import Paths, Rates
from ._stretches import Stretches, stretches_of

_PIECES = 8  # of a stretch, over which its expected failures are spread


class Tally(NamedTuple):
    """Counts of the units whose last reading was `state`, up to each of `ages`."""

    event: str
    state: int
    ages: Array
    observed: Array
    expected: Array


def panel_tallies(histories: Histories, settings: Settings, product: Product) -> list[Tally]:
    """Return the tallies, or none if the fit took each event's age as known."""
    states = len(histories.states)
    if not settings.hides_events(states):
        return []
    each = stretches_of(histories, settings)
    weights = spells_of(histories).unit_counts()[each.unit]

    # Failures that were found are counted at the visit, and others where they came.
    found = settings.failures == "found"
    pieces = 1 if found else _PIECES
    ages = each.start + np.outer(np.linspace(0, 1, pieces + 1), each.stop - each.start)

    if not settings.hides_moves(states):
        hazard = np.take(product.link, each.state) * -product.baseline.logsf(ages)
        return _failure_tallies(each, weights, ages, hazard, found)

    chances = [_alive(product, each, row) for row in ages]
    hazard = -np.log(np.sum(chances, axis=1).clip(TINY))
    failures = _failure_tallies(each, weights, ages, hazard, found)
    return failures + _move_tallies(each, weights, chances[-1])


def expected_failures(
    histories: Histories, settings: Settings, product: Product, edges: Array
) -> Array:
    """Return the failures that are expected between ages, of units whose moves were found."""
    each = stretches_of(histories, settings)
    weights = spells_of(histories).unit_counts()[each.unit]

    # Each stretch's chance of being alive at each bound. It changes only within the stretch.
    at_start = _alive(product, each, each.start).sum(axis=0)
    at_stop = _alive(product, each, each.stop).sum(axis=0)
    bounds = np.r_[-1, edges, np.inf]  # the first is before every age
    alive = np.where(each.stop <= bounds[:, None], at_stop, at_start)

    edge, cut = np.nonzero((each.start < edges[:, None]) & (edges[:, None] < each.stop))
    if len(cut):  # only the stretches that an edge cuts need their chances there
        alive[edge + 1, cut] = _alive(product, each.take(cut), edges[edge]).sum(axis=0)
    return np.asarray(-np.diff(np.log(alive.clip(TINY)), axis=0) @ weights)


def _failure_tallies(
    each: Stretches, weights: Array, ages: Array, hazard: Array, found: bool
) -> list[Tally]:
    """`hazard` is the cumulative one, at `ages` that cut each stretch into pieces."""
    expected = np.diff(hazard, axis=0).clip(0)
    if found:  # a unit that failed was at risk for only part of its last stretch
        expected[0] = np.where(each.failed, hazard_before_failure(expected[0]), expected[0])
        counted_at = ages[1:]
    else:
        counted_at = (ages[1:] + ages[:-1]) / 2

    # A row for each piece holds what was expected, and a last row holds what happened.
    when = np.vstack([counted_at, each.stop])
    observed = np.vstack([np.zeros_like(expected), each.failed])
    expected = np.vstack([expected, np.zeros_like(each.stop)])
    return _by_state("failures", each.state, when, observed * weights, expected * weights)


def _move_tallies(each: Stretches, weights: Array, chances: Array) -> list[Tally]:
    """`chances` are those of being alive in each state at each stretch's end."""
    staying = chances[each.state, np.arange(len(each.state))] / chances.sum(axis=0).clip(TINY)
    observed = (each.found > each.state) * weights
    expected = (1 - staying) * weights

    read = (each.found >= 0) & (each.state < len(chances) - 1)
    return _by_state(
        "moves found", each.state[read], each.stop[read], observed[read], expected[read]
    )


def _by_state(
    event: str, states: Array, ages: Array, observed: Array, expected: Array
) -> list[Tally]:
    """Add up the counts from age 0, for each state apart."""
    tallies = []
    for state in np.unique(states).tolist():
        here = states == state
        distinct, place = np.unique(np.append(0, ages[..., here]), return_inverse=True)
        seen = np.bincount(place[1:], observed[..., here].ravel())
        due = np.bincount(place[1:], expected[..., here].ravel())
        tallies.append(Tally(event, state, distinct, seen.cumsum(), due.cumsum()))
    return tallies


def _alive(product: Product, each: Stretches, ages: Array) -> Array:
    """Return each stretch's chance of being alive in each state at these ages, from its reading."""
    scale = product.baseline.kwds["scale"]
    rates = _rates_of(product, scale)

    # Equal runs are worked out once.
    runs = np.array([each.state, each.read_at / scale, ages / scale])
    (state, start, stop), which = np.unique(runs, axis=1, return_inverse=True)
    paths = Paths(state.astype(int), start, stop, rates, exact=False)
    return np.asarray(paths.alive(rates)[:, 0, which.ravel()])


def _rates_of(product: Product, scale: float) -> Rates:
    """Return a fitted product's rates, with its baseline's `scale` as the unit of time."""
    states = len(product.link)
    jumps = np.zeros((1, states, states))
    for state, route in enumerate(routes_of(product)):
        jumps[0, state, list(route)] = list(route.values())

    shape = product.baseline.args[0]
    leaving = [scale / law.mean() for law in product.sojourns] + [0]
    return Rates(np.array([shape]), np.array([product.link]), np.array([leaving]), jumps)
