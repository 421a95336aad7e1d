"""The baseline hazard h₀: its values, its inverse, and the check that it does not fall."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._support.checks import Array
from .._support.laws import CheckedLaw, describe

# Survival chances that mark out a life. Past the last, the horizon, no product is left.
_LANDMARKS = np.array([1 - 1e-6, 0.98, 0.5, 0.02, 1e-5, 1e-12])
_MEDIAN = 2  # its place among them
_SHORT_OF_THE_END = 1 - 1e-14  # a bounded life's hazard is infinite at its very end

# The first ages at which h₀ is sampled.
EARLY_SHARES = np.geomspace(1e-12, 1, 41)[:-1]  # of the way to the median
_STEPS = np.arange(8) / 8  # shares of the way from each landmark to the next
_LATE = np.geomspace(1, 1e9, 61)[1:]  # multiples of the horizon
# Just short of each landmark: where two parts of a mixture meet, the density is doubled.
_SHORT_OF_A_LANDMARK = 1 - 1e-13
_SHORT_OF_THE_START = 1 - 1e-12  # where a life that cannot end early still has no hazard

# An age's log level is log h₀ + _TILT·log age. The tilt orders the ages of equal hazard, so
# that one number walks the equal-hazard curve even where h₀ is constant or zero.
_TILT = 1e-9
_LOG_ZERO = -60.0  # stands for the log of no hazard, with the median life as the time unit

# The values of H₀ at which a sample of h₀ can be trusted.
_UNDERFLOW_FROM, _UNDERFLOW_TO = 700, 750  # between these, sf = exp(−H₀) runs out of digits
_CANCELLATION = 1e7  # past this, log pdf − log sf cancels
_MAX_NOISE = 1e-3  # in a stand-in's log h₀

# Ages are added until straight lines give the log of a threshold to within this tolerance.
_INVERSE_TOLERANCE = 1e-6
_MAX_ROUNDS = 8
MAX_STAND_IN_ROUNDS = 3  # later rounds would only chase a stand-in's noise
_MAX_AGES = 30_000
_MAX_PIECES = 32  # into which one round cuts a step
_SAME_LOG_AGE = 1e-13
_LEAST_SLOPE = 1e-5  # added to a slope before its log is taken, since h₀ may be flat
_MAX_BEND = 8  # the most that the change in that log counts for, as at a jump
_REFINED_UP_TO = 16  # in H₀; about one product in ten million lives longer

# A drop in log h₀ is noise if it is below a fixed part, plus the rounding of 1 − cdf over sf.
_LEAST_FALL = 1e-6
_CDF_ROUNDING = 1e-14
_CDF_IS_ONE = 40  # in H₀; a law that still has a value there does not compute sf as 1 − cdf
_FIRST_FEW = 3  # a fall among so many of the first ages is one "from the start"

# For a stand-in, a fall counts only where it is this deep and steep, and if it lasts this long.
_DEEP_FALL = 0.01  # in log h₀
_STEEP_FALL = 1e-3  # in log h₀, for each unit of H₀
_LONG_FALL = 0.05  # in H₀
_MAIN_LIFE = 5  # in H₀; later falls are left out


class Baseline:
    """A lifetime law whose hazard never falls."""

    def __init__(self, law: CheckedLaw) -> None:
        self.law = law
        self.start = law.start
        with np.errstate(all="ignore"):
            self.landmarks: Array = np.minimum(law.isf(_LANDMARKS), law.end * _SHORT_OF_THE_END)
        self.median = float(self.landmarks[_MEDIAN])
        self.horizon = float(self.landmarks[-1])
        if not 0 < self.median < self.horizon < math.inf:
            raise ValueError(
                f"baseline {describe(law.given)} has no usable range of lifetimes. "
                "Check its shape and scale."
            )

        self._refine(self._first_ages())

    def hazards(self, ages: Array) -> tuple[Array, Array]:
        """Return h₀ and its integral H₀."""
        log_hazard, cumulative = self._log_hazards(ages)
        return np.exp(log_hazard), cumulative

    def log_level(self, ages: Array) -> Array:
        """Return the log hazard level at which a product in state 0 has these thresholds."""
        return np.asarray(np.interp(np.log(ages / self.median), self._log_ages, self.log_levels))

    def age_at(self, log_level: Array) -> Array:
        """Return the age at which log h₀ reaches `log_level`: 0 if it starts above, ∞ if never."""
        log_age = np.interp(log_level, self.log_levels, self._log_ages, left=-np.inf, right=np.inf)
        return np.asarray(self.median * np.exp(log_age))

    def shortest_life(self, link: float) -> float:
        """Return a rough life for a product whose hazard is `link` times h₀ from new."""
        return min(self.median, float(np.interp(1 / link, self._cumulative, self._ages)))

    def _log_hazards(self, ages: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            cumulative = -self.law.logsf(ages)
            return self.law.logpdf(ages) + cumulative, cumulative

    def _first_ages(self) -> Array:
        early = self.start + (self.median - self.start) * EARLY_SHARES
        middle = steps_between(self.landmarks, _STEPS) * _SHORT_OF_A_LANDMARK
        parts: list[ArrayLike] = [early, middle, [self.horizon]]
        if self.start:
            parts += [self.start * EARLY_SHARES, [self.start * _SHORT_OF_THE_START]]
        if math.isinf(self.law.end) and not self.law.stand_in:
            parts.append(self.horizon * _LATE)

        ages = np.unique(np.concatenate(parts))
        return ages[ages > 0]

    def _refine(self, ages: Array) -> None:
        """Sample h₀ until straight lines in log–log axes invert it."""
        for _ in range(MAX_STAND_IN_ROUNDS if self.law.stand_in else _MAX_ROUNDS):
            ages, log_hazard, cumulative, noise = self._usable_samples(ages)
            self._tabulate(ages, log_hazard, cumulative, noise)

            extra = self._ages_at_bends()
            if not extra.size or ages.size > _MAX_AGES:
                return
            ages = np.union1d(ages, extra)

    def _usable_samples(self, ages: Array) -> tuple[Array, Array, Array, Array]:
        """Return the ages where log h₀ can be trusted, with log h₀, H₀ and the noise there."""
        log_hazard, cumulative = self._log_hazards(ages)
        stand_in = self.law.stand_in
        noise = stand_in.noise(ages, log_hazard, cumulative) if stand_in else 0 * ages

        far_out = (cumulative > _UNDERFLOW_TO) & (cumulative < _CANCELLATION)
        usable = (cumulative < _UNDERFLOW_FROM) | far_out
        usable &= log_hazard < np.inf
        usable &= (noise < _MAX_NOISE) | (cumulative == 0)
        return ages[usable], log_hazard[usable], cumulative[usable], noise[usable]

    def _tabulate(self, ages: Array, log_hazard: Array, cumulative: Array, noise: Array) -> None:
        """Keep these samples, as log levels that rise with age."""
        zero = _LOG_ZERO - math.log(self.median)
        log_hazard = np.maximum(log_hazard, zero)
        ceiling = np.maximum.accumulate(np.maximum(log_hazard - noise, zero))
        self._refuse_a_fall(ages, ceiling - log_hazard - noise, cumulative)

        log_ages = np.log(ages / self.median)
        log_levels = ceiling + _TILT * log_ages
        distinct = np.append(True, np.diff(log_ages) > _SAME_LOG_AGE)
        self._ages = ages[distinct]
        self._cumulative = cumulative[distinct]
        self._log_ages = log_ages[distinct]
        self.log_levels = log_levels[distinct]

    def _ages_at_bends(self) -> Array:
        """Return new ages, within the steps over which a straight line is too rough."""
        step = np.diff(self._log_ages)
        slope = np.diff(self.log_levels) / step
        turn = np.abs(np.diff(np.log(slope + _LEAST_SLOPE)))
        # A step's bend is the greater of the turns at its two ends.
        bend = np.minimum(np.maximum(np.append(turn, 0), np.append(0, turn)), _MAX_BEND)

        # A chord misses by about an eighth of step × bend. Twice the tolerance is let pass.
        excess = step * bend / (8 * _INVERSE_TOLERANCE)
        rough = np.flatnonzero((excess > 2) & (self._cumulative[:-1] < _REFINED_UP_TO))
        if not rough.size:
            return np.empty(0)

        # The miss falls with the square of the number of pieces.
        pieces = np.minimum(np.ceil(np.sqrt(excess[rough])), _MAX_PIECES).astype(int)
        share = np.concatenate([np.arange(1, count) / count for count in pieces])
        left = np.repeat(rough, pieces - 1)
        return np.asarray(self._ages[left] * np.exp(step[left] * share))

    def _refuse_a_fall(self, ages: Array, drop: Array, cumulative: Array) -> None:
        """Raise if log h₀ lies below its highest earlier value, by a `drop` that is not noise."""
        # Some laws compute sf as 1 − cdf, which is noisy in the tail.
        magnified = np.exp(np.where(cumulative < _CDF_IS_ONE, cumulative, 0))
        falls = drop > _LEAST_FALL + _CDF_ROUNDING * magnified
        if not falls.any():
            return

        # A stand-in stumbles at a kink or a jump, but only a real fall goes on for long.
        if self.law.stand_in and _length_of_fall(drop, cumulative) < _LONG_FALL:
            raise ValueError(self.law.stand_in.advice)

        first = int(falls.argmax())
        where = "from the start" if first < _FIRST_FEW else f"from about age {ages[first - 1]:.3g}"
        raise ValueError(
            f"baseline {describe(self.law.given)} has a hazard that falls {where}, but age "
            "must not make a product safer (assumption 7). Use a Weibull or gamma law of "
            "shape 1 or more; stats.expon gives a policy on condition alone."
        )


def steps_between(marks: Array, shares: Array) -> Array:
    """Return the ages at these shares of the way from each mark to the next."""
    return np.asarray(marks[:-1, None] + np.diff(marks)[:, None] * shares).ravel()


def _length_of_fall(drop: Array, cumulative: Array) -> float:
    """Return how much H₀ grows while the hazard is clearly falling."""
    steps = np.where(cumulative[1:] < _MAIN_LIFE, np.diff(cumulative), 0)
    sinking = (np.diff(drop) > _STEEP_FALL * steps) & (drop[1:] > _DEEP_FALL)
    return float(steps @ sinking)
