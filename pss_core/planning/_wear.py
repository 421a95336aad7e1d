"""Kolmogorov's forward equations for units in service, each from its own age and condition.

    pⱼ′ = inflow from better states − (νⱼ + Ψ(j)h₀)·pⱼ

Every unit takes steps of its own length through the propagator of `cycle`. The chances are
rescaled after each step, so that no age is too great for them. Chapter 13 works one pump through.
"""

from typing import NamedTuple

import numpy as np

from .._support import laws
from .._support.checks import Array
from ..cycle import Propagator, radau
from ..fitting import UnwornProduct
from ..product import Product, routes_of

# The nodes within each step.
_RULE = radau(10)
# The polynomial through a step's nodes, taken back to its start, shows the error of that step.
_AT_START = _RULE.to_legendre @ (-1.0) ** np.arange(len(_RULE.nodes))
# The most that a state may decay in a step, as an exponent, for the propagator's quick method.
_GENTLE = 3.0

# The error that a step may add to a chance.
_TOLERANCE = 1e-7
# That tolerance grows about this many times by the last step that is allowed.
_LOOSENING = 1000
_MOST_STEPS = 5000
# The next step aims a little inside the tolerance, and its width changes by a limited factor.
_SAFETY = 0.8
_LEAST_FACTOR, _MOST_FACTOR = 0.1, 4

# A unit is followed no further once its chance of being alive is this small.
_NONE_LEFT = 1e-11
# A floor on each chance and a ceiling on a step's hazard, which keep the arithmetic finite.
_LEAST_CHANCE = 1e-300
_MOST_EXPOSURE = 1e100
# An older reading than this many of the longest sojourn says no more than that.
_FORGOTTEN = 200

# Units are followed in groups that have about this many chances, at one for each unit and state.
_CHANCES_AT_ONCE = 6000
_LEAST_UNITS_AT_ONCE = 200

# Near exp(−700), a survival chance that is not computed as a logarithm runs out. So an H₀ in
# this band is doubtful, while one beyond it must have come from a logarithm.
_UNDERFLOW_FROM, _UNDERFLOW_TO = 700, 750
# From here on, H₀ is too large for its differences to keep their digits.
_MOST_CUMULATIVE = 1e5
# The step for the finite differences that stand in for H₀ there, as a share of the age.
_TAIL_STEP = 1e-4


class Followed(NamedTuple):
    """How a span ends: each state's chance if alive, the chance of that, and the time lived."""

    chances: Array
    survival: Array
    lived: Array


class _Step(NamedTuple):
    """What one step would do to each unit, given that it is alive at the start."""

    #: The chance of being alive in each state at the end.
    end: Array
    #: The mean share of the step for which it lives.
    share_lived: Array
    error: Array
    #: Whether it can live no longer.
    doomed: Array


class Wear:
    """A product with exponential sojourns. Arrays of chances have the axes (state, unit)."""

    def __init__(self, product: Product) -> None:
        self.law, *sojourns = laws.check_all(product.baseline, product.sojourns)
        self.median = float(self.law.isf(np.array([0.5]))[0])
        #: Whether the hazard falls with age, from ∞ at age 0.
        self.falling = isinstance(product, UnwornProduct)
        self.link = np.array(product.link)
        self.routes = routes_of(product)

        rates = [law.constant_rate() for law in sojourns]
        if None in rates:
            state = rates.index(None)
            raise ValueError(
                f"sojourns[{state}] is {laws.describe(product.sojourns[state])}, but outlook and "
                "forecast need exponential sojourns, since they do not know how long a unit has "
                "been in its state. Use stats.expon with the same mean."
            )

        #: The rate at which a unit moves on from each state.
        self.leaving = np.array([*rates, 0.0])
        self._flows = [
            {target: self.leaving[state] * chance for target, chance in route.items()}
            for state, route in enumerate(self.routes)
        ]

    @np.errstate(all="ignore")
    def hazards(self, ages: Array) -> tuple[Array, Array]:
        """Return h₀ and its integral. Past every possible life, both are infinite."""
        cumulative = self._cumulative(ages)
        hazard = np.exp(self.law.logpdf(ages) + cumulative)
        far = np.isinf(cumulative)
        if far.any():
            hazard[far] = self._tail_hazard(ages[far])
        return hazard, cumulative

    def chances_now(self, ages: Array, states: Array, read_at: Array) -> Array:
        """Return each state's chance, for units that still work and were last read in `states`."""
        all_states = np.arange(len(self.link))
        when_read = (all_states[:, None] == states).astype(float)

        slowest_rate = self.leaving[:-1].min(initial=np.inf)
        since = np.minimum(ages - read_at, _FORGOTTEN / slowest_rate)
        return self.follow(when_read, ages - since, since, states).chances

    def follow(
        self, chances: Array, ages: Array, spans: Array, readings: Array | None = None
    ) -> Followed:
        """Leave the units in service for `spans`, which may be infinite.

        With `readings`, only the chances are wanted, so the hazard that all the states from a
        unit's reading on have in common is left out.
        """
        result = Followed(chances.copy(), np.ones(len(ages)), np.zeros(len(ages)))
        wanted = np.flatnonzero(spans > 0)
        size = max(_CHANCES_AT_ONCE // len(self.link), _LEAST_UNITS_AT_ONCE)
        for first in range(0, len(wanted), size):
            self._march(result, wanted[first : first + size], ages, spans, readings)
        return result

    @np.errstate(all="ignore")
    def _march(
        self, result: Followed, units: Array, ages: Array, spans: Array, readings: Array | None
    ) -> None:
        """Step these `units` to the ends of their spans, and keep `result` up to date."""
        chances, survival, lived = result
        elapsed = np.zeros(len(units))
        widths = self._first_widths(chances[:, units], ages[units])

        for number in range(_MOST_STEPS):
            left = spans[units] - elapsed
            widths = np.minimum(widths, left)
            shared_link = 0 if readings is None else self.link[readings[units]]
            step = self._try_step(chances[:, units], ages[units] + elapsed, widths, shared_link)

            # An error matters less for a unit that has probably failed already.
            error = step.error * (survival[units] / _tolerance(number))
            doomed = step.doomed | ~np.isfinite(error)
            accepted = (error < 1) & ~doomed

            # Only the units whose steps were accepted move on. The others try a shorter one.
            moved = units[accepted]
            kept = step.end.sum(axis=0)
            lived[moved] += (survival[units] * widths * step.share_lived)[accepted]
            chances[:, moved] = (step.end / kept)[:, accepted]
            if readings is None:
                survival[moved] *= kept[accepted].clip(0, 1)
                survival[units[doomed]] = 0

            arrived = accepted & (widths == left)
            going = ~doomed & ~arrived & (survival[units] > _NONE_LEFT)
            if not going.any():
                return

            elapsed = np.where(accepted, elapsed + widths, elapsed)
            widths = _next_widths(widths, error)
            units, elapsed, widths = units[going], elapsed[going], widths[going]

        raise ValueError(
            f"A unit of age {ages[units[0]]:g} could not be followed in {_MOST_STEPS:,} steps. "
            "Check that ages and read_at use the product's time unit."
        )

    def _first_widths(self, chances: Array, ages: Array) -> Array:
        """Return steps that are within both twice the time to a change and the median life."""
        hazard, _ = self.hazards(ages)
        if self.falling:  # an infinite hazard would give a step of no width
            hazard = np.where(ages > 0, hazard, 0)
        decay = (self.link @ chances) * hazard + self.leaving @ chances
        return np.asarray(2 / (decay + 2 / self.median))

    def _try_step(
        self, start: Array, ages: Array, widths: Array, shared_link: Array | float
    ) -> _Step:
        """Take one step from the chances in `start`, with `shared_link` left out of each link."""
        exposure, doomed = self._exposure(ages, widths)
        link = [np.maximum(factor - shared_link, 0) for factor in self.link]
        solver = Propagator(_RULE, widths, exposure, link, self._flows, _GENTLE)
        starts = {state: mass for state, mass in enumerate(start) if mass.any()}
        joined = np.zeros(len(ages), bool)  # each cell is another unit's, so none follows on
        paths = solver.follow(starts, joined)

        end = np.zeros_like(start)
        alive = np.zeros_like(exposure)
        error = np.zeros(len(ages))
        for state, path in paths.items():
            end[state] = path[-1].clip(_LEAST_CHANCE)
            alive = alive + path
            error = np.maximum(error, np.abs(_AT_START @ path - start[state]))

        share_lived = _RULE.integral[:, -1] @ alive
        return _Step(end, share_lived, error, doomed)

    def _exposure(self, ages: Array, widths: Array) -> tuple[Array, Array]:
        """Return the rise in H₀ to each node of a step, and which units can live no longer."""
        nodes = ages + np.outer(np.append(0, _RULE.nodes), widths)
        cumulative = self._cumulative(nodes)
        exposure = cumulative[1:] - cumulative[0]
        doomed = np.zeros(len(ages), bool)

        # Where H₀ gives out, integrate the hazard instead.
        far = np.isinf(cumulative).any(axis=0)
        if far.any():
            hazard, _ = self.hazards(nodes[:, far])
            per_step = np.fmin(hazard[1:] * widths[far], _MOST_EXPOSURE)
            exposure[:, far] = _RULE.integral.T @ per_step
            doomed[far] = ~np.isfinite(hazard[0] * self.link[-1])
        return np.abs(exposure), doomed

    def _cumulative(self, ages: Array) -> Array:
        """Return H₀, or ∞ where it is too large for its differences to keep their digits."""
        value = -self.law.logsf(ages)
        before_underflow = value < _UNDERFLOW_FROM
        from_logarithm = (value > _UNDERFLOW_TO) & (value < _MOST_CUMULATIVE)
        return np.where(before_underflow | from_logarithm, value, np.inf)

    def _tail_hazard(self, ages: Array) -> Array:
        """With g = −(log f)′, the hazard far out is g + g′/g, which needs only the density."""
        step = _TAIL_STEP * ages
        before = self.law.logpdf(ages - step)
        at = self.law.logpdf(ages)
        after = self.law.logpdf(ages + step)

        g = (before - after) / (2 * step)
        slope_of_g = (2 * at - before - after) / step**2
        hazard = g + slope_of_g / g
        return np.where(hazard > 0, hazard, np.inf)


def _tolerance(steps_taken: int) -> float:
    """Loosen the tolerance late on, or a noisy distribution would hold its steps down for ever."""
    return _TOLERANCE * (1 + _LOOSENING * (steps_taken / _MOST_STEPS) ** 4)


def _next_widths(widths: Array, error: Array) -> Array:
    """Scale each step towards the width at which its `error`, in tolerances, would be 1."""
    factor = _SAFETY * error ** (-1 / len(_RULE.nodes))
    return np.asarray(widths * np.clip(factor, _LEAST_FACTOR, _MOST_FACTOR))
