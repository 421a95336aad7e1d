"""Draw the rest of a life, from any age and condition. Every time here is an age."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._support.checks import Array
from ..cycle import VISIT_TIE
from ..system import Policy, System
from ._units import Units, visits_up_to
from ._wear import Wear

# The fewest new lives that are drawn at a time.
_BULK = 2048
# A survival chance runs out near exp(−700), so `isf` is asked only below this cumulative hazard.
_INVERTIBLE = 600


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
        self.wear = Wear(system.product)
        self._thresholds = np.array(policy.thresholds)
        self._interval = system.inspection_interval
        self._units = units
        self._wait = wait
        self._rng = rng
        self._unused: Lives | None = None

    @cached_property
    def _chances(self) -> Array:  # not before the forecast's size has been accepted
        return self.wear.chances_now(*self._units)

    def present(self, runs: int) -> Lives:
        """Return the units' lives in each run. A unit's true state may be worse than it read."""
        units = self._units
        luck = self._rng.random((runs, len(units.ages)))

        # From its reading on, a unit goes one state further for each cumulative chance it beats.
        states = np.tile(units.states, (runs, 1))
        cumulative_chances = self._chances.cumsum(axis=0)
        for state, so_far in enumerate(cumulative_chances[:-1]):
            states[(luck > so_far) & (state >= units.states)] += 1

        in_every_run = Units(*(np.tile(column, runs) for column in units))
        return self._draw(in_every_run, states.ravel())

    def new(self, count: int) -> Lives:
        """Return the lives of new units. They are drawn in bulk, which is far quicker."""
        if self._unused is None or len(self._unused.due) < count:
            size = max(count, _BULK)
            units = Units(ages=np.zeros(size), states=np.zeros(size, int), read_at=np.zeros(size))
            self._unused = self._draw(units, units.states.copy())

        taken = Lives(*(column[:count] for column in self._unused))
        self._unused = Lives(*(column[count:] for column in self._unused))
        return taken

    @np.errstate(all="ignore")
    def _draw(self, units: Units, states: Array) -> Lives:
        """Take the units through the states in order, from their true `states`, which change."""
        wear = self.wear
        entered = units.ages.copy()  # the age at which each came into its state, or the present
        due = np.maximum(units.ages, self._thresholds[units.states])
        failure = np.empty(len(states))
        visited = self._visits_made(units)
        seen = self._seen_already(units)

        for state, route in enumerate([*wear.routes, {}]):
            here = np.flatnonzero(states == state)
            if not here.size:
                continue

            # The state's replacement age applies only once the state has been read.
            age = entered[here]
            shown = self._next_reading(age, visited[here])
            due[here] = np.minimum(due[here], np.maximum(shown, self._thresholds[state]))
            if self._wait:
                seen[here, state] = np.minimum(seen[here, state], shown)

            # A unit that moves on before it fails gets another failure age in its next state.
            failure[here] = self._failure_age(age, wear.link[state])
            if route:
                entered[here] += self._rng.standard_exponential(here.size) / wear.leaving[state]
                moving = here[entered[here] < failure[here]]
                states[moving] = self._rng.choice(list(route), moving.size, p=list(route.values()))
        return Lives(due, failure, visited, seen)

    def _visits_made(self, units: Units) -> Array:
        """Count the visits so far. One that is due now counts only if it gave the last reading."""
        if not self._interval:
            return np.zeros(len(units.ages))
        before_now = _first_visit_from(units.ages, self._interval) - 1
        up_to_reading = visits_up_to(units.read_at, self._interval)
        return np.asarray(np.maximum(before_now, up_to_reading))

    def _seen_already(self, units: Units) -> Array:
        """Return `Lives.seen` with only the last readings, or with no columns if nothing waits."""
        columns = len(self.wear.link) if self._wait else 0
        is_reading = np.arange(columns) == units.states[:, None]
        return np.where(is_reading, 0, np.inf)

    def _next_reading(self, ages: Array, visited: Array) -> Array:
        """Return when a state that holds at these ages will show."""
        if not self._interval:
            return ages
        visit = np.maximum(_first_visit_from(ages, self._interval), visited + 1)
        # It shows just after the visit, as in `draw_cycles`, so that the visit counts.
        return np.asarray(visit * self._interval * (1 + 2 * VISIT_TIE))

    def _failure_age(self, ages: Array, link: float) -> Array:
        """Draw the age at which the cumulative hazard has risen by an exponential allowance."""
        allowance = self._rng.standard_exponential(len(ages)) / link
        hazard, cumulative = self.wear.hazards(ages)

        # This is an upper bound, unless the hazard falls. It is tight where `isf` gives out.
        failure: Array = ages + allowance / hazard

        near = cumulative < _INVERTIBLE
        survival = np.exp(-(cumulative + allowance)[near])
        inverted = self.wear.law.isf(survival)
        failure[near] = inverted if self.wear.falling else np.fmin(failure[near], inverted)
        return np.asarray(np.maximum(failure, ages))


def _first_visit_from(ages: Array, interval: float) -> Array:
    """Return the number of the first visit at or after each age."""
    return np.asarray(np.ceil(ages * (1 - VISIT_TIE) / interval))
