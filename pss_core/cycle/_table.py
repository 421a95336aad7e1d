"""The renewal cycle for any thresholds: M = Σᵢ ∫Pᵢ and Q = Σᵢ ∫Ψ(i)h₀Pᵢ, each from age 0 to tᵢ.

It also gives the equal-hazard curve. Source: Wu and Ryan (2014), Appendix A and equations (14)
to (16). Chapters 3 and 10.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .._support.checks import Array
from .._support.laws import CheckedLaw
from .._support.progress import Progress
from . import _panels
from ._baseline import EARLY_SHARES, Baseline, steps_between
from ._occupancy import ALIVE, FAILING, Occupancy, Routes
from ._panels import Panels
from ._result import Cycle, refuse_if_useless, warn_if_rough

_DEGREES = np.arange(_panels.ORDER + 1)
_STEPS = np.arange(24) / 24  # shares of the way from each of a life's landmarks to the next

# The curve keeps this many points for each unit of Q or of M, as a share of the longest M.
_POINTS_PER_SHARE = 30
_POINTS_PER_LOG = 1.5  # and this many for each unit of log M, which covers the short cycles
_LEAST_LENGTH = 1e-14  # so that a length of 0 has a log


class CycleTable:
    """∫Pᵢ and ∫Ψ(i)h₀Pᵢ for all states in one array, so that M and Q are one look-up."""

    # SciPy's laws overflow harmlessly in their tails; the table checks its own result.
    @np.errstate(all="ignore")
    def __init__(
        self,
        baseline: Baseline,
        link: Sequence[float],
        sojourns: Sequence[CheckedLaw],
        routes: Routes,
    ) -> None:
        self._baseline = baseline
        self._log_link = np.log(link)

        keys = []
        widths = []
        integrals = []
        errors = []
        ends = []
        with Progress("Tabulating the states") as progress:
            for state, table in enumerate(Occupancy(baseline, link, sojourns, routes)):
                width = np.diff(table.edges)
                # Complex numbers sort by real part first: here by state, then by age.
                keys.append(state + 1j * table.edges[:-1])
                widths.append(width)
                integrals.append(_integrated(table, width))
                errors.append(table.errors.sum())
                ends.append(table.edges[[0, -1]])
                progress.advance(1 / len(link))

        self._keys = np.concatenate(keys)
        self._widths = np.concatenate(widths)
        self._integrals = np.concatenate(integrals)
        self._first_ages, self._last_ages = np.array(ends).T
        self._states = np.arange(len(ends))  # those that a product can reach

        # Left alone, every product fails, which tests the whole chain of tables.
        unaccounted = abs(self.by_state(self._last_ages)[:, FAILING].sum() - 1)
        # Integration averages an interpolation error, which swings in sign, down by the order.
        self._error = float(np.max([unaccounted, sum(errors) / _panels.ORDER]))
        stand_ins = [law.stand_in for law in [baseline.law, *sojourns] if law.stand_in]
        self._advice = f" {stand_ins[0].advice}" if stand_ins else ""
        refuse_if_useless(self._error, self._advice)

    def by_state(self, thresholds: Array) -> Array:
        """Return each reachable state's share of (M, Q), for thresholds along the last axis."""
        panel, position = self._locate(thresholds)
        return np.asarray((self._integrals[panel] @ _monomials(position)[..., None])[..., 0])

    def on_curve(self, log_level: Array | float) -> Array:
        """Return (M, Q) along the last axis, for the equal-hazard thresholds of each level."""
        totals = self.by_state(self.thresholds(log_level)).sum(axis=-2)
        # A Q that rounds to below 0 would turn a vast penalty into a reward.
        return np.asarray(np.maximum(totals, 0))

    def cycle(self, thresholds: Sequence[float]) -> Cycle:
        """Return M and Q for one policy, with a warning if the tables are not good enough."""
        warn_if_rough(self._error, self._advice)
        length, failure = self.by_state(np.array(thresholds)).sum(axis=0).tolist()
        return Cycle(length, min(max(failure, 0.0), 1.0))

    def probabilities(self, ages: Array) -> Array:
        """Return Pᵢ at each age, with the states along the last axis."""
        ages = np.repeat(ages[..., None], len(self._log_link), axis=-1)
        panel, position = self._locate(ages)
        slopes = self._integrals[panel, ALIVE, 1:] * _DEGREES[1:]
        alive = (slopes * _monomials(position)[..., :-1]).sum(axis=-1) / self._widths[panel]

        reachable = ages[..., : len(self._states)]
        inside = (reachable >= self._first_ages) & (reachable <= self._last_ages)
        result = np.zeros_like(ages)
        result[..., : len(self._states)] = np.where(inside, alive.clip(0, 1), 0)
        return result

    def thresholds(self, log_level: Array | float) -> Array:
        """Return the ages at which log Ψ(i)h₀ reaches `log_level`, states along the last axis."""
        return self._baseline.age_at(np.subtract.outer(log_level, self._log_link))

    @cached_property
    def curve(self) -> tuple[Array, Array, Array]:
        """Return the log level, M and Q at points along the equal-hazard curve, end to end."""
        log_levels, length, failure = self._rough_curve()

        # Keep a point wherever M or Q has moved on by a few percent, and the point before it.
        share = length / length[-1]
        travel = _POINTS_PER_SHARE * (share + failure)
        travel += _POINTS_PER_LOG * np.log(share + _LEAST_LENGTH)
        kept = np.append(True, np.diff(np.floor(travel)) > 0)
        kept[:-1] |= kept[1:]

        # The last point lies above every hazard, so its policy runs to failure.
        beyond = self._baseline.log_levels[-1] + self._log_link[-1] + 1
        log_levels = np.unique(np.append(log_levels[kept], beyond))
        length, failure = self.on_curve(log_levels).T
        has_length = length > 0
        return log_levels[has_length], length[has_length], failure[has_length]

    def _rough_curve(self) -> tuple[Array, Array, Array]:
        """Return many log levels in order, each with a rough M and Q."""
        baseline = self._baseline
        marks = np.unique([0, baseline.start, *baseline.landmarks])
        steps = steps_between(marks, _STEPS)[1:]
        ages = np.unique(np.concatenate([baseline.median * EARLY_SHARES, steps, marks[-1:]]))

        # Raising the level admits these slices of each state's time in order of their hazard.
        log_levels = np.add.outer(baseline.log_level(ages), self._log_link[self._states]).ravel()
        shares = self.by_state(np.repeat(ages[:, None], len(self._states), axis=1))
        order = log_levels.argsort()
        gains = np.diff(shares, axis=0, prepend=0).reshape(-1, 2)[order]
        length, failure = np.maximum(gains, 0).cumsum(axis=0).T
        return log_levels[order], length, failure

    def _locate(self, ages: Array) -> tuple[Array, Array]:
        """Return the panel that holds each state's age, and the position in it, from 0 to 1."""
        ages = np.maximum(ages[..., : len(self._states)], self._first_ages)
        ages = np.minimum(ages, self._last_ages)
        panel = self._keys.searchsorted(self._states + 1j * ages, "right") - 1
        return panel, (ages - self._keys.imag[panel]) / self._widths[panel]


def _integrated(table: Panels, widths: Array) -> Array:
    """Return a state's share of M and Q as polynomials, shaped (panel, M or Q, power)."""
    values = table.values[[ALIVE, FAILING]].transpose(1, 0, 2) * widths[:, None, None]
    integral = np.zeros((len(widths), 2, _panels.ORDER + 1))
    integral[..., 1:] = _panels.powers(values) / _DEGREES[1:]
    # Each constant term is what the earlier panels add up to.
    integral[1:, :, 0] = np.cumsum(values[:-1] @ _panels.WEIGHTS, axis=0)
    return integral


def _monomials(position: Array) -> Array:
    """Return 1, x, x², … along a new last axis."""
    terms = np.empty((*position.shape, _panels.ORDER + 1))
    terms[..., 0] = 1
    terms[..., 1:] = position[..., None]
    return np.multiply.accumulate(terms, axis=-1, out=terms)
