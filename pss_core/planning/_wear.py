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
from ..product import Product, routes_of

_RULE, _GENTLE, _TOLERANCE, _NONE_LEFT = radau(10), 3.0, 1e-7, 1e-11
# The polynomial through a step's nodes, taken back to its start, shows the error of that step.
_AT_START = _RULE.to_legendre @ (-1.0) ** np.arange(len(_RULE.nodes))
_MOST_STEPS, _CHANCES_AT_ONCE, _TAIL_STEP = 5000, 6000, 1e-4
_FORGOTTEN = 200  # an older reading than this many of the longest sojourn says no more than that


class Followed(NamedTuple):
    """How a span ends: each state's chance if alive, the chance of that, and the time lived."""

    chances: Array
    survival: Array
    lived: Array


class Wear:
    """A product with exponential sojourns. Arrays of chances have the axes (state, unit)."""

    def __init__(self, product: Product) -> None:
        self.law, *sojourns = laws.check_all(product.baseline, product.sojourns)
        self.median = float(self.law.isf(np.array([0.5]))[0])
        product.hazard(self.median)  # refuses a fit whose hazard falls
        self.link, self.routes = np.array(product.link), routes_of(product)
        rates = [law.constant_rate() for law in sojourns]
        if None in rates:
            state = rates.index(None)
            raise ValueError(
                f"sojourns[{state}] is {laws.describe(product.sojourns[state])}, but outlook and "
                "forecast need exponential sojourns, since they do not know how long a unit has "
                "been in its state. Use stats.expon with the same mean."
            )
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
        if (far := np.isinf(cumulative)).any():
            # With g = −(log f)′, the hazard far out is g + g′/g, which needs only the density.
            old, step = ages[far], _TAIL_STEP * ages[far]
            before, at, after = (self.law.logpdf(old + side * step) for side in (-1, 0, 1))
            slope = (before - after) / (2 * step)
            tail = slope + (2 * at - before - after) / step**2 / slope
            hazard[far] = np.where(tail > 0, tail, np.inf)
        return hazard, cumulative

    def chances_now(self, ages: Array, states: Array, read_at: Array) -> Array:
        """Return each state's chance, for units that still work and were last read in `states`."""
        read = (np.arange(len(self.link))[:, None] == states).astype(float)
        since = np.minimum(ages - read_at, _FORGOTTEN / self.leaving[:-1].min(initial=np.inf))
        return self.follow(read, ages - since, since, states).chances

    def follow(
        self, chances: Array, ages: Array, spans: Array, readings: Array | None = None
    ) -> Followed:
        """Leave the units in service for `spans`, which may be infinite.

        With `readings`, only the chances are wanted, so the hazard that all the states from a
        unit's reading on have in common is left out.
        """
        result = Followed(chances.copy(), np.ones(len(ages)), np.zeros(len(ages)))
        wanted = np.flatnonzero(spans > 0)
        size = max(_CHANCES_AT_ONCE // len(self.link), 200)
        for first in range(0, len(wanted), size):
            self._march(result, wanted[first : first + size], ages, spans, readings)
        return result

    @np.errstate(all="ignore")
    def _march(
        self, result: Followed, units: Array, ages: Array, spans: Array, readings: Array | None
    ) -> None:
        chances, survival, lived = result
        hazard, elapsed = self.hazards(ages[units])[0], np.zeros(len(units))
        decay = (self.link @ chances[:, units]) * hazard + self.leaving @ chances[:, units]
        widths = 2 / (decay + 2 / self.median)
        for step in range(_MOST_STEPS):
            # A distribution whose values are noisy would otherwise hold its steps down for ever.
            tolerance = _TOLERANCE * (1 + 1000 * (step / _MOST_STEPS) ** 4)
            left, start = spans[units] - elapsed, chances[:, units]
            widths = np.minimum(widths, left)
            exposure, doomed = self._exposure(ages[units] + elapsed, widths)
            shared = 0 if readings is None else self.link[readings[units]]
            link = [np.maximum(factor - shared, 0) for factor in self.link]
            solver = Propagator(_RULE, widths, exposure, link, self._flows, _GENTLE)
            starts = {state: mass for state, mass in enumerate(start) if mass.any()}
            end, alive, error = np.zeros_like(start), np.zeros_like(exposure), np.zeros(len(units))
            for state, path in solver.follow(starts, np.zeros(len(units), bool)).items():
                end[state], alive = path[-1].clip(1e-300), alive + path
                error = np.maximum(error, np.abs(_AT_START @ path - start[state]))
            error *= survival[units] / tolerance
            doomed |= ~np.isfinite(error)
            kept, good = end.sum(axis=0), (error < 1) & ~doomed
            moved = units[good]
            lived[moved] += (survival[units] * widths * (_RULE.integral[:, -1] @ alive))[good]
            chances[:, moved] = (end / kept)[:, good]
            if readings is None:
                survival[units] *= np.where(good, kept.clip(0, 1), ~doomed)
            going = ~(doomed | (good & (widths == left))) & (survival[units] > _NONE_LEFT)
            if not going.any():
                return
            elapsed = elapsed + widths * good
            widths = widths * np.clip(0.8 * error ** (-1 / len(_RULE.nodes)), 0.1, 4)
            units, elapsed, widths = units[going], elapsed[going], widths[going]
        raise ValueError(
            f"A unit of age {ages[units[0]]:g} could not be followed in {_MOST_STEPS:,} steps. "
            "Check that ages and read_at use the product's time unit."
        )

    def _exposure(self, ages: Array, widths: Array) -> tuple[Array, Array]:
        """Return the rise in H₀ to each node of a step, and which units can live no longer."""
        nodes = ages + np.outer(np.append(0, _RULE.nodes), widths)
        cumulative, doomed = self._cumulative(nodes), np.zeros(len(ages), bool)
        exposure = cumulative[1:] - cumulative[0]
        if (far := np.isinf(cumulative).any(axis=0)).any():
            hazard, _ = self.hazards(nodes[:, far])
            exposure[:, far] = _RULE.integral.T @ np.fmin(hazard[1:] * widths[far], 1e100)
            doomed[far] = ~np.isfinite(hazard[0] * self.link[-1])
        return np.abs(exposure), doomed

    def _cumulative(self, ages: Array) -> Array:
        """Return H₀, or ∞ where it is too large for its differences to keep their digits."""
        value = -self.law.logsf(ages)
        # Near exp(−700), a survival chance that is not computed as a logarithm runs out too.
        return np.where((value < 700) | ((value > 750) & (value < 1e5)), value, np.inf)
