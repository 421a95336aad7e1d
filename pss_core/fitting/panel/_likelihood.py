"""The multi-state likelihood for panel data, which chapter 14 derives.

    L = Π Pᵢⱼ(s, t)  over successive readings i at age s and j at age t

A failure at a known age adds the factor Σⱼ Pᵢⱼ(s, t)·Ψ(j)h₀(t), and one that was found the fall in
Σⱼ Pᵢⱼ between two ages. Source: Jackson (2011). States in which no unit was seen are left out, and
ages are divided by `time_scale`, a typical age at failure.
"""

import math

import numpy as np

from ..._support.checks import Array
from .._likelihood import LEAST_EXPOSURE, TINY, groups_of
from .._settings import Settings
from ._parameters import Parameters
from ._paths import Paths, Rates, log, power
from ._terms import ALIVE, FAILED_AT, FAILED_SINCE, MOVED_AT, Terms

_AT_ONCE = 2_000_000  # values in one array
# Dividing by a chance that is lost in rounding would make a false maximum.
_LEAST_DIVISOR = 1e-9
_LEAST_LOG = -1e12  # stands in for a term's logarithm where that is −∞ or undefined


class PanelLikelihood:
    """The terms that `unit_weights` leave in play. Call `adapt` before `values`."""

    def __init__(self, terms: Terms, unit_weights: Array, states: int, settings: Settings) -> None:
        self._exact = not settings.hides_moves(states)
        self._skips = settings.skips and not self._exact
        self.unit_weights = unit_weights

        weights = unit_weights @ terms.units
        used = weights != 0
        self.seen = _seen(terms, used, states, self._exact)
        self.group = groups_of(self.seen)
        self.groups = int(self.seen.sum())
        # A move into a state that was never watched still counts, if it was logged.
        last_is_left = self._exact and not self.seen[-1]
        self.leavers = self.groups if last_is_left else self.groups - 1

        # From here on, a state is numbered among those that were seen.
        used &= (terms.outcome != MOVED_AT) | self.seen[terms.state]
        self.units = terms.units[:, np.flatnonzero(used)]
        self.weights = weights[used]
        self._state = self.group[terms.state[used]]
        outcome = terms.outcome[used]
        self._outcome = np.where(outcome >= 0, self.group[outcome.clip(0)], outcome)

        failed = np.isin(outcome, [FAILED_AT, FAILED_SINCE])
        log_ages = np.log(terms.stop[used][failed])
        self.time_scale = math.exp(np.average(log_ages, weights=self.weights[failed]))
        self._start = terms.start[used] / self.time_scale
        self._since = terms.since[used] / self.time_scale
        self._stop = terms.stop[used] / self.time_scale
        self._log_start, self._log_stop = log(self._start), log(self._stop)

        self.failures = np.bincount(self._state, self.weights * failed, self.groups)
        self.moves = self._moves_seen()[: self.leavers]
        self.parameters = Parameters(self.groups, self.leavers, self._skips, settings.shape)
        #: Which of the θ, and then of the rates of leaving, get half an event and half a survival.
        self.penalised = np.zeros(self.groups + self.leavers, bool)

    def guess(self, shape: float) -> Array:
        """Return rough parameters, from counts over exposures by last reading."""
        parameters = self.parameters
        shape = parameters.held_shape or shape
        watched = np.maximum(self._by_state(np.ones(len(self._state))), 1)
        exposure = self._exposures(np.array([shape]))[0] * watched
        time = self._exposures(np.ones(1))[0] * watched

        # With half an event more, every rate has a logarithm.
        theta = np.maximum.accumulate(np.log((self.failures + 0.5) / exposure))
        leaving = np.log((self.moves + 0.5) / time[: self.leavers])
        shares = np.array([0.5 / (target - state) for state, target in parameters.jumps])
        point = parameters.vector(math.log(shape), theta[0], np.diff(theta), leaving, shares)
        return np.asarray(point.clip(parameters.low, parameters.high))

    def adapt(self, point: Array) -> None:
        """Cut the ages into cells that suit parameters near these."""
        outcome = self._outcome
        # The terms with no closed form, and those of them that also need a path to `since`.
        self._runs = np.flatnonzero((outcome != self._state) & (outcome != MOVED_AT))
        self._waits = np.flatnonzero((outcome == FAILED_SINCE) & (self._since > self._start))

        both = np.append(self._runs, self._waits)
        stops = np.append(self._stop[self._runs], self._since[self._waits])
        near = self.parameters.rates(point[None])
        self._paths = Paths(self._state[both], self._start[both], stops, near, self._exact)

    def values(self, points: Array) -> tuple[Array, Array]:
        """Return, for each row of parameters, the log of each term, and the penalty."""
        size = max(_AT_ONCE // (len(self.weights) * self.groups), 1)
        batches = [
            self.parameters.rates(points[first : first + size])
            for first in range(0, len(points), size)
        ]
        with np.errstate(all="ignore"):
            logs = np.vstack([self._log_terms(rates) for rates in batches])
            return logs, self._penalty(points)

    def _log_terms(self, rates: Rates) -> Array:
        theta = rates.theta[:, self._state]
        leaving = rates.leaving[:, self._state]
        at_stop = power(self._log_stop, rates.shape)

        # Each term is first taken for a stay, in which the unit neither failed nor moved.
        logs = theta * (power(self._log_start, rates.shape) - at_stop)
        logs -= leaving * (self._stop - self._start)

        moved = self._outcome == MOVED_AT
        logs[:, moved] = np.log(leaving[:, moved])

        runs = self._runs
        least = np.where(self.weights[runs] < 0, _LEAST_DIVISOR, TINY)
        logs[:, runs] = np.log(np.fmax(self._run_chances(rates, at_stop[:, runs]), least))
        return np.asarray(np.fmax(logs, _LEAST_LOG))

    def _run_chances(self, rates: Rates, at_stop: Array) -> Array:
        """Return the value of each term that has no closed form, given tᵏ at its stop."""
        runs = self._runs
        ends, waits = np.split(self._paths.alive(rates), [len(runs)], axis=-1)
        alive = ends.sum(axis=0)
        alive_since = np.ones_like(alive)
        alive_since[:, runs.searchsorted(self._waits)] = waits.sum(axis=0)

        if self._exact:
            failing = rates.theta[:, self._state[runs]] * ends[0]
        else:
            failing = (rates.theta.T[..., None] * ends).sum(axis=0)
        failing *= rates.shape[:, None] * at_stop / self._stop[runs]

        outcome = self._outcome[runs]
        in_that_state = ends[outcome.clip(0), :, np.arange(len(runs))].T
        chances = np.select(
            [outcome == ALIVE, outcome == FAILED_AT, outcome == FAILED_SINCE],
            [alive, failing, alive_since - alive],
            in_that_state,
        )
        return np.asarray(chances)

    def _penalty(self, points: Array) -> Array:
        """Return the log-likelihood of half an event and half a survival at each penalised rate."""
        if not self.penalised.any():
            return np.zeros(len(points))

        rates = self.parameters.rates(points)
        failures = rates.theta * self._exposures(rates.shape)
        moves = (rates.leaving * self._exposures(np.ones(1)))[:, : self.leavers]
        events = np.hstack([failures, moves])[:, self.penalised]
        return np.asarray((np.log(events) - events).sum(axis=1) / 2)

    def _exposures(self, shapes: Array) -> Array:
        """Return the mean rise in tᵏ over each state's terms, or over all where it has none."""
        rises = power(self._log_stop, shapes) - power(self._log_start, shapes)
        totals = np.array([self._by_state(each) for each in rises])
        counts = self._by_state(np.ones(len(self._state)))
        overall = totals.sum(axis=1, keepdims=True) / counts.sum()
        means = np.where(counts > 0, totals / np.maximum(counts, 1), overall)
        return np.asarray(means.clip(LEAST_EXPOSURE))

    def _by_state(self, values: Array) -> Array:
        watched = self.weights.clip(0) * (self._stop > self._start)
        return np.bincount(self._state, watched * values, self.groups)

    def _moves_seen(self) -> Array:
        """Count the moves out of each state."""
        moved = self.weights * ((self._outcome == MOVED_AT) | (self._outcome > self._state))
        left = np.bincount(self._state, moved, self.groups)
        if self._exact or self._skips:
            return left

        # A unit that was found two states on has left the one between too.
        arrived = np.bincount(self._outcome.clip(0), moved, self.groups)
        return np.asarray((left - arrived).cumsum())


def _seen(terms: Terms, used: Array, states: int, exact: bool) -> Array:
    """Return the states that some unit was in. That a new one is in state 0 does not count."""
    known = terms.stop > terms.start if exact else (terms.start > 0) | (terms.state > 0)
    seen = np.zeros(states, bool)
    seen[terms.state[used & known]] = True
    seen[terms.outcome[used & (terms.outcome >= 0)]] = True
    if not seen.any():
        seen[0] = True
    return seen
