"""Estimate a product from a log in which moves or failures were found at visits."""

import copy
import math
from dataclasses import replace

import numpy as np

from ..._support.checks import Array
from ...histories import Histories
from .._likelihood import MAX_LOG_SCALE, Estimates, NoFiniteShape
from .._model import NEVER_LEFT, Model, Sojourn, Z, exponential, in_words
from .._settings import Settings
from ._likelihood import PanelLikelihood
from ._maximum import (
    FLAT,
    Maximum,
    first_maximum,
    highest_maximum,
    local_maximum,
    score_test_for_skips,
)
from ._parameters import Parameters
from ._terms import Terms

_MAX_STATES, _MAX_STATES_WITH_SKIPS = 20, 10
_NO_INFORMATION = 10  # as the standard error of a logarithm
_NUDGE = 1e-7  # the step in each parameter, for a gradient by finite differences
_ATTEMPTS = 3  # at a maximum, each with more of the rates penalised
_PROFILE_TOLERANCE = 1e-4  # in log L
# A profile's search starts along the covariance's ridge, as far as these changes in the logarithm
# that is held and in any other parameter.
_LONGEST_STEP, _LONGEST_MOVE = 0.5, 2


class PanelModel(Model):
    """A `Model` whose estimates come from a numerical search."""

    precision = 1e-2

    def __init__(
        self, histories: Histories, terms: Terms, weights: Array, settings: Settings
    ) -> None:
        self._terms = terms
        self._profiled: dict[str, dict[float, Array]] = {}
        super().__init__(histories, weights, settings)

    def _estimate(self, states: int) -> None:
        settings = self._settings
        self._likelihood = PanelLikelihood(self._terms, self._unit_weights, states, settings)
        self._refuse_too_many_states()
        seen = self._likelihood.seen
        group = self._likelihood.group

        vague = self._maximize()
        self.hazard = self._hazard()
        self._check_the_hazard(seen, self._likelihood.failures[group])
        if vague.any():
            self.warnings.append(
                f"The visits do not pin down the rates in {in_words(vague[group] & seen)}: very "
                "different ones explain the log about as well. Half an event and half a survival "
                "were added to keep the estimates finite, and they could be wrong by a factor of "
                "ten or more. Merge states, hold the shape with shape=, or add records."
            )

        self.sojourns = [self._sojourn(state) for state in range(states - 1)]
        if settings.skips:
            found = settings.moves == "found"
            jumps = self._found_jumps(states) if found else self._counted_jumps(states)
            self._set_jumps(jumps, seen)

    def _refuse_too_many_states(self) -> None:
        count = self._likelihood.groups
        if self._likelihood.parameters.jumps:
            most = _MAX_STATES_WITH_SKIPS
            condition = " with skips=True"
        else:
            most = _MAX_STATES
            condition = ""
        if count > most:
            raise ValueError(
                f"The log has {count} states, past the limit of {most} for moves or failures that "
                f"were 'found'{condition}. Merge neighbouring states with cutoffs= or order=."
            )

    def profile(self, name: str, value: float) -> float:
        """Search from the nearest maximum so far, moved as the covariance says that it should."""
        usual = self._likelihood
        skips = bool(usual.parameters.jumps)
        if name == "shape":
            held = Parameters(usual.groups, usual.leavers, skips, math.exp(value))
            nearby = self._nearby()[:, held.log_shape]
        else:
            value -= math.log(usual.time_scale)
            held = Parameters(usual.groups, usual.leavers, skips, self._settings.shape)
            held.hold_scale(value)
            nearby = self._log_scales()

        solved = self._profiled.setdefault(name, {nearby[0]: self._point})
        nearest = min(solved, key=lambda each: abs(each - value))
        step = np.clip(value - nearest, -_LONGEST_STEP, _LONGEST_STEP)
        gradient = (nearby[1:] - nearby[0]) / _NUDGE
        ridge = self._covariance @ gradient / (gradient @ self._covariance @ gradient)
        start = solved[nearest] + np.clip(ridge * step, -_LONGEST_MOVE, _LONGEST_MOVE)
        if name == "scale":  # beyond such a step, it is safer to keep the worse states' hazards
            start[held.rises][:1] += np.exp(start[held.log_shape]) * (value - nearest - step)

        likelihood = copy.copy(usual)
        likelihood.parameters = held
        found = local_maximum(likelihood, start.clip(held.low, held.high), _PROFILE_TOLERANCE)
        solved[value] = found.point
        return found.log_likelihood

    def unexplained_skips(self) -> tuple[float, float]:
        """Return a rough share of moves that skip a state, and its standard error."""
        settings = replace(self._settings, skips=True)
        wider = PanelLikelihood(self._terms, self._unit_weights, len(self._time), settings)
        count = len(wider.parameters.jumps)
        if not count:
            return 0.0, math.inf
        return score_test_for_skips(wider, np.append(self._point, np.zeros(count)))

    def _maximize(self) -> Array:
        """Penalise the rates that the records leave open. Return the states where that is news."""
        likelihood = self._likelihood
        count = likelihood.groups
        spared = not likelihood.failures.all()
        likelihood.penalised = np.append(np.full(count, spared), likelihood.moves == 0)

        vague = np.zeros(count, bool)
        for _ in range(_ATTEMPTS):
            found = first_maximum(likelihood)
            loose = self._adopt(*found)
            if not loose.any():
                loose = self._adopt(*highest_maximum(likelihood, *found))
            if not loose.any():
                break

            # `loose` has each state's θ, and then its rate of leaving. The θ are penalised as one.
            vague |= loose[:count]
            vague[: likelihood.leavers] |= loose[count:]
            loose[:count] = loose[:count].any()
            likelihood.penalised |= loose

        self._refuse_a_poor_maximum()
        return vague

    def _refuse_a_poor_maximum(self) -> None:
        places = self._likelihood.parameters
        at_a_bound = (self._point == places.low) | (self._point == places.high)
        flat = self._covariance.diagonal() > FLAT**2
        if self._settings.shape is None and (at_a_bound | flat)[places.log_shape]:
            raise NoFiniteShape(
                "The shape has no finite estimate, because the visits cannot tell at what ages "
                "the failures came, or they all came between the same two. Hold it at a value "
                "that you trust for this kind of product, such as shape=2."
            )
        if not self._converged:
            raise ValueError(
                "The search for the most likely product did not converge, so there is no estimate. "
                "Hold the shape with shape=, merge states with cutoffs= or order=, or add records."
            )

    def _adopt(self, maximum: Maximum, covariance: Array) -> Array:
        """Take this as the estimate, and return the unpenalised rates that it leaves open."""
        self._point = maximum.point
        self._converged = maximum.converged
        self._covariance = covariance

        errors = self._errors(self._log_rates(self._nearby()))
        left_open = (errors > FLAT) | (not maximum.converged)
        return np.asarray(left_open & ~self._likelihood.penalised)

    def _nearby(self) -> Array:
        """Return the estimate, then a small step from it in each parameter."""
        return np.vstack([self._point, self._point + _NUDGE * np.eye(len(self._point))])

    def _errors(self, nearby_values: Array) -> Array:
        """Return the standard errors of quantities that were worked out at `_nearby`."""
        # This is the delta method.
        gradients = np.moveaxis(nearby_values[1:] - nearby_values[0], 0, -1) / _NUDGE
        errors = np.sqrt(np.abs((gradients @ self._covariance * gradients).sum(axis=-1)))
        return np.where(errors < _NO_INFORMATION, errors, np.inf)

    def _log_rates(self, points: Array) -> Array:
        rates = self._likelihood.parameters.rates(points)
        leaving = rates.leaving[:, : self._likelihood.leavers]
        return np.asarray(np.log(np.hstack([rates.theta, leaving])))

    def _log_scales(self) -> Array:
        rates = self._likelihood.parameters.rates(self._nearby())
        return np.asarray(-np.log(rates.theta[:, 0]) / rates.shape)

    def _hazard(self) -> Estimates:
        likelihood = self._likelihood
        places = likelihood.parameters
        seen = likelihood.seen
        group = likelihood.group

        rates = places.rates(self._nearby())
        log_scale = self._log_scales()[:, None]
        link = rates.theta / rates.theta[:, :1]
        tied = np.append(False, self._point[places.rises] == 0)
        return Estimates(
            shape=float(rates.shape[0]),
            scale=likelihood.time_scale * math.exp(min(log_scale[0, 0], MAX_LOG_SCALE)),
            link=link[0, group],
            shape_error=math.sqrt(self._covariance.diagonal()[places.log_shape]),
            scale_error=float(self._errors(log_scale)[0]),
            link_errors=np.where(seen & (group > 0), self._errors(np.log(link))[group], np.inf),
            pooled=np.flatnonzero(seen)[tied].tolist(),
        )

    def _sojourn(self, state: int) -> Sojourn:
        likelihood = self._likelihood
        group = likelihood.group[state]
        if not likelihood.seen[state]:
            return self._instant_sojourn()

        if group == likelihood.leavers or not likelihood.moves[group]:
            self.warnings.append(NEVER_LEFT.format(state))
        if group == likelihood.leavers:  # no worse state was seen, so this rests on half a move
            return exponential(2 * float(self._time[state] or self._time.sum()), math.sqrt(2))

        place = likelihood.parameters.log_leaving.start + group
        mean = likelihood.time_scale * math.exp(-self._point[place])
        return exponential(mean, float(self._errors(self._nearby())[place]))

    def _found_jumps(self, states: int) -> Array:
        """Return each jump's chance and interval. An unseen state leads to the next."""
        nearby = self._likelihood.parameters.rates(self._nearby()).jumps[:, :-1]
        share = nearby[0]
        reach = Z * self._errors(nearby)

        # Until it is filled in, each chance may be anywhere from 0 to 1.
        to_the_next = np.eye(states)[1:]
        low, high = np.zeros_like(to_the_next), np.ones_like(to_the_next)
        jumps = np.stack([to_the_next, low, high], axis=-1)

        seen = np.flatnonzero(self._likelihood.seen)
        jumps[seen[:-1], :, 0] = 0
        jumps[np.ix_(seen[:-1], seen)] = np.stack([share, share - reach, share + reach], axis=-1)
        return np.asarray(jumps.clip(0, 1))
