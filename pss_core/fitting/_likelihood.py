"""Maximum likelihood for Weibull proportional hazards θᵢ·k·tᵏ⁻¹, which chapter 13 derives.

    log L = Σᵢ [Dᵢ log θᵢ − θᵢXᵢ(k)] + Σ [log k + (k − 1) log t]  over the failures

For a given shape k, the best θᵢ is failures Dᵢ over exposure Xᵢ, pooled by isotonic regression
where it would fall. The likelihood is concave in k and log θ, so one root in k finds its maximum.
Source: Cox and Oakes (1984), as cited by Wu and Ryan.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq, isotonic_regression

from .._support.checks import Array

MIN_SHAPE, MAX_SHAPE = 1 / 64, 128
# Counts and chances are kept at least this large where 0 would be divided by, or have no logarithm.
TINY = 1e-300
LEAST_EXPOSURE = 1e-200
# These caps on an exponent keep its power finite, for a scale and for a number of failures.
MAX_LOG_SCALE = 600
_MAX_LOG_EXPECTED = 300
_SPACING = 0.03  # between the logs of the shapes at which a profile sums the exposures
_MANY = 20_000  # terms, from which it pays to merge those with the same age
WHY_IT_FALLS = (
    "A hazard can seem to fall if old and young units are of different makes, or if start= names "
    "the last time that a unit was seen to work, which belongs in last_ok=."
)


class NoFiniteShape(ValueError):
    """The likelihood keeps rising toward a shape of 0 or infinity."""


@dataclass(frozen=True)
class Estimates:
    """A shape, a scale and a link, with the standard error of each one's logarithm."""

    shape: float
    scale: float
    link: Array
    shape_error: float
    scale_error: float
    link_errors: Array
    #: States whose hazard the data would put below that of the state before.
    pooled: list[int]


def groups_of(watched: Array) -> Array:
    """Number the watched states from 0. Any other joins the one before, or else the first."""
    return np.asarray(np.maximum(watched.cumsum() - 1, 0))


class Likelihood:
    """Stretches at risk, (start, stop], each in one state and perhaps ending in an event."""

    def __init__(
        self, state: Array, start: Array, stop: Array, event: Array, weights: Array, states: int
    ) -> None:
        # Divided by the greatest age, no power of an age overflows.
        self._time_scale = float(stop[weights > 0].max())
        timed = (stop > start) & (weights > 0)
        self.watched = np.bincount(state[timed], minlength=states) > 0
        self._group = groups_of(self.watched)
        self._groups = int(self.watched.sum())

        # An event in a state with no time at risk counts for the watched state that it joins.
        ended = event & (weights > 0)
        self._events = np.bincount(self._group[state[ended]], weights[ended], self._groups)
        self._log_event_ages = float(weights[ended] @ np.log(stop[ended] / self._time_scale))
        # Firth's correction, for a Poisson count: half an event more in every state.
        self._extra = 0.0 if self._events.all() else 0.5

        # An exposure is a sum of terms: stopᵏ for each stretch, and −startᵏ if it began late.
        late = timed & (start > 0)
        owners = self._group[np.concatenate([state[timed], state[late]])]
        ages = np.concatenate([stop[timed], start[late]])
        signs = np.concatenate([weights[timed], -weights[late]])
        if len(ages) > _MANY:
            owners, ages, signs = _merged(owners, ages, signs)

        # Each state's terms lie together, so that they are summed in one sweep.
        order = owners.astype(np.int16).argsort(kind="stable")
        self._log_ages = np.log(ages[order] / self._time_scale)
        self._signs = signs[order]
        self._firsts = owners[order].searchsorted(np.arange(self._groups))
        self._known: dict[float, tuple[Array, Array, Array]] = {}

    def maximize(self, shape: float | None = None) -> Estimates:
        """Return the estimates, with the shape free or held."""
        held = shape is not None
        if shape is None:
            shape = self._best_shape()
        self._shape = shape

        exposure, mean_log, _ = self._moments(shape)
        rates = self._rates(exposure)
        log_rate = math.log(rates[0])
        counts = self._events + self._extra

        # Each variance has a part from the counts, and a part that comes through the shape.
        shape_variance = 0.0 if held else self._shape_variance(shape, rates)
        scale_variance = 1 / counts[0] + (mean_log[0] + log_rate / shape) ** 2 * shape_variance
        link_variance = 1 / counts + 1 / counts[0]
        link_variance[1:] += (mean_log[1:] - mean_log[0]) ** 2 * shape_variance
        has_own_link = self.watched & (self._group > 0)

        shifted = ~np.isclose(rates, counts / exposure, rtol=1e-9, atol=0)
        tied = shifted & np.append(False, np.diff(rates) == 0)
        return Estimates(
            shape=shape,
            scale=self._time_scale * math.exp(min(-log_rate / shape, MAX_LOG_SCALE)),
            link=(rates / rates[0])[self._group],
            shape_error=math.sqrt(shape_variance) / shape,
            scale_error=math.sqrt(scale_variance) / shape,
            link_errors=np.where(has_own_link, np.sqrt(link_variance)[self._group], np.inf),
            pooled=np.flatnonzero(self.watched)[tied].tolist(),
        )

    def profile(self, shape: float, log_scale: float | None = None) -> float:
        """Return the greatest log-likelihood, less a constant, with whatever is given held."""
        exposure = self._approximate_exposure(shape)
        counts = self._events + self._extra
        if log_scale is None:
            log_rates = np.log(self._rates(exposure))
        else:
            # The scale fixes the first state's rate, and no later one may lie below it.
            log_rates = np.full(self._groups, shape * (math.log(self._time_scale) - log_scale))
            if self._groups > 1:
                later = isotonic_regression((counts / exposure)[1:], weights=exposure[1:]).x
                log_rates[1:] = np.maximum(np.log(later), log_rates[0])

        expected = np.exp(np.minimum(log_rates + np.log(exposure), _MAX_LOG_EXPECTED))
        value = counts @ log_rates - expected.sum() + self._extra * np.log(exposure).sum()
        return float(value + self._events.sum() * math.log(shape) + shape * self._log_event_ages)

    def _shape_variance(self, shape: float, rates: Array) -> float:
        exposure, _, log_variance = self._moments(shape)
        information = self._events.sum() / shape**2
        information += (rates * exposure - self._extra) @ log_variance
        return float(1 / information) if information > 0 else math.inf

    def _approximate_exposure(self, shape: float) -> Array:
        """A profile needs hundreds, so log X is expanded about a few shapes near the best."""
        steps = round(math.log(shape / self._shape) / _SPACING)
        anchor = self._shape * math.exp(steps * _SPACING)
        exposure, mean, variance = self._moments(anchor)
        offset = shape - anchor
        return np.asarray(exposure * np.exp(offset * (mean + variance * offset / 2)))

    def _moments(self, shape: float) -> tuple[Array, Array, Array]:
        """Return each state's exposure X, and the first two derivatives of log X in k."""
        if shape not in self._known:
            exposure, first, second = self._exposures(shape, derivatives=2)
            mean = first / exposure
            self._known[shape] = exposure, mean, second / exposure - mean**2
        return self._known[shape]

    def _exposures(self, shape: float, derivatives: int) -> list[Array]:
        """Return each state's Σ(stopᵏ − startᵏ), and then this many of its derivatives in k."""
        # One array is changed in place, since it may have millions of terms.
        terms = shape * self._log_ages
        np.exp(terms, out=terms)
        terms *= self._signs
        sums = [np.maximum(np.add.reduceat(terms, self._firsts), LEAST_EXPOSURE)]
        for _ in range(derivatives):
            terms *= self._log_ages
            sums.append(np.add.reduceat(terms, self._firsts))
        return sums

    def _rates(self, exposure: Array) -> Array:
        ratios = (self._events + self._extra) / exposure
        return np.asarray(isotonic_regression(ratios, weights=exposure).x)

    def _score(self, shape: float) -> float:
        """Return the slope of log L in k, with each θ at its best."""
        exposure, slope = self._exposures(shape, derivatives=1)
        pull = (self._rates(exposure) - self._extra / exposure) @ slope
        return float(self._events.sum() / shape + self._log_event_ages - pull)

    def _best_shape(self) -> float:
        """Double or halve the shape, from 1, until the score changes sign. Then find its root."""
        score = cache(self._score)
        rising = score(1.0) > 0
        factor = 2.0 if rising else 0.5

        near = 1.0
        while MIN_SHAPE <= near * factor <= MAX_SHAPE:
            far = near * factor
            if (score(far) > 0) != rising:
                return float(brentq(score, near, far, xtol=1e-12))
            near = far

        if rising:
            cause = "the failures all lie at or very near the greatest age in their state"
            hint = ""
        else:
            cause = "the hazard falls with age faster than any Weibull's can"
            hint = f" {WHY_IT_FALLS}"
        raise NoFiniteShape(
            f"The shape has no finite estimate, because {cause}. Hold it at a value that you "
            f"trust for this kind of product, such as shape=2, or shape=1 for no ageing.{hint}"
        )


def _merged(owners: Array, ages: Array, signs: Array) -> tuple[Array, Array, Array]:
    """Add up the terms that share a state and an age, if ages repeat often, as whole days do."""
    import pandas as pd  # slow to load, but reading so large a log has loaded it

    sample = ages[:: len(ages) // _MANY]
    if len(np.unique(sample)) > len(sample) / 2:
        return owners, ages, signs

    # Each pair of a state and an age gets one number, from which both can be read back.
    codes, distinct = pd.factorize(ages)
    places, pairs = pd.factorize(owners * len(distinct) + codes)
    owners, codes = np.divmod(pairs, len(distinct))
    return owners, distinct[codes], np.bincount(places, signs)
