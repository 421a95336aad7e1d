"""Draw the rest of a life, from any age and condition. Every time here is an age."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._support.checks import Array
from ..cycle import VISIT_TIE
from ..system import Policy, System
from ._units import Units
from ._wear import Wear


class Lives(NamedTuple):
    """When each unit falls due, when it would fail if it were kept, and the visits it has had."""

    due: Array
    failure: Array
    visited: Array
    #: When each state is first read, by unit and state. Only a unit that can wait needs it.
    seen: Array


class LifeSampler:
    """Draws lives under one policy. If units can `wait`, it also keeps their readings."""

    def __init__(
        self, system: System, policy: Policy, units: Units, wait: bool, rng: np.random.Generator
    ) -> None:
        self.wear, self._thresholds = Wear(system.product), np.array(policy.thresholds)
        self._interval, self._wait, self._rng = system.inspection_interval, wait, rng
        self._units = units
        self._unused: Lives | None = None

    @cached_property
    def _chances(self) -> Array:  # not before the forecast's size has been accepted
        return self.wear.chances_now(*self._units)

    def present(self, runs: int) -> Lives:
        """Return the units' lives in each run. A unit's true state may be worse than it read."""
        units = self._units
        luck = self._rng.random((runs, len(units.ages)))
        states = units.states + np.zeros(luck.shape, int)
        for state, so_far in enumerate(self._chances.cumsum(axis=0)[:-1]):
            states += (luck > so_far) & (state >= units.states)
        return self._draw(Units(*(np.tile(column, runs) for column in units)), states.ravel())

    def new(self, count: int) -> Lives:
        """Return the lives of new units. They are drawn in bulk, which is far quicker."""
        if self._unused is None or len(self._unused.due) < count:
            zeros = np.zeros(max(count, 2048), int)
            self._unused = self._draw(Units(zeros * 0.0, zeros, zeros), zeros.copy())
        taken = Lives(*(column[:count] for column in self._unused))
        self._unused = Lives(*(column[count:] for column in self._unused))
        return taken

    @np.errstate(all="ignore")
    def _draw(self, units: Units, states: Array) -> Lives:
        wear, rng, count = self.wear, self._rng, len(states)
        entered, failure, visited = units.ages.copy(), np.empty(count), np.zeros(count)
        if self._interval:
            made = np.floor(units.read_at / self._interval * (1 + VISIT_TIE))
            visited = np.maximum(self._first_visit_from(units.ages) - 1, made)
        due = np.maximum(units.ages, self._thresholds[units.states])
        seen = np.where(np.arange(len(wear.link) * self._wait) == units.states[:, None], 0, np.inf)
        for state, route in enumerate([*wear.routes, {}]):
            if not (here := np.flatnonzero(states == state)).size:
                continue
            shown = age = entered[here]
            if self._interval:  # just after the visit, as in `draw_cycles`, so that it counts
                visit = np.maximum(self._first_visit_from(age), visited[here] + 1)
                shown = visit * self._interval * (1 + 2 * VISIT_TIE)
            due[here] = np.minimum(due[here], np.maximum(shown, self._thresholds[state]))
            if self._wait:
                seen[here, state] = np.minimum(seen[here, state], shown)
            failure[here] = self._failure_age(age, wear.link[state])
            if route:
                entered[here] += rng.standard_exponential(here.size) / wear.leaving[state]
                moving = here[entered[here] < failure[here]]
                states[moving] = rng.choice(list(route), moving.size, p=list(route.values()))
        return Lives(due, failure, visited, seen)

    def _first_visit_from(self, ages: Array) -> Array:
        return np.asarray(np.ceil(ages * (1 - VISIT_TIE) / (self._interval or 1)))

    def _failure_age(self, ages: Array, link: float) -> Array:
        allowance = self._rng.standard_exponential(len(ages)) / link
        hazard, cumulative = self.wear.hazards(ages)
        # The hazard never falls, so this is an upper bound. It is tight where `isf` gives out.
        failure: Array = ages + allowance / hazard
        near = cumulative < 600
        exact = self.wear.law.isf(np.exp(-(cumulative + allowance)[near]))
        failure[near] = np.fmin(failure[near], exact)
        return np.asarray(np.maximum(failure, ages))
