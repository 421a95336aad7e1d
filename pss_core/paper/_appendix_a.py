"""Appendix A's five integrals for M and five for Q, sharing no numerics with `Product.cycle`."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._support import checks, laws
from .._support.checks import Array
from ..cycle import AccuracyWarning, Baseline, Cycle
from ..product import Product, routes_of

# The integrals are taken with two steps, and the difference estimates their error.
_ROUGH_STEP = 1 / 9
_FINE_STEP = 1 / 11
_TOLERANCE = 1e-6
_REACH = 3  # of the rule's grid, whose last nodes then lie about 1e-14 from the ends


def appendix_a(
    product: Product, thresholds: Sequence[float], *, misprint: bool = False
) -> tuple[Cycle, ...]:
    """Return the five terms of Appendix A, whose lengths add up to M and probabilities to Q.

    Parameters
    ----------
    product
        A product with three states, which skips none.
    thresholds
        t₀, t₁ and t₂.
    misprint
        End the middle integral of M₄ at t₁, as printed, and not at s₁.

    Examples
    --------
    >>> from pss_core import paper
    >>> terms = appendix_a(paper.example().product, [0.5, 0.07, 0.01])
    >>> round(sum(term.length for term in terms), 4)
    0.3756
    """
    checks.instance("product", product, Product)
    if len(product.link) != 3:
        raise ValueError(
            f"product has {len(product.link)} states, but Appendix A is written for 3. "
            "Use product.cycle for any number."
        )
    if 2 in routes_of(product)[0]:
        raise ValueError(
            "product has jumps, but Appendix A lets each state lead only to the next. "
            "Use product.cycle, which follows them."
        )

    baseline = Baseline(laws.CheckedLaw("baseline", product.baseline))
    ages = np.minimum(checks.thresholds(thresholds, 3), baseline.horizon)
    with np.errstate(all="ignore"):
        rough = _Integrals(product, _ROUGH_STEP).terms(ages, misprint)
        terms = _Integrals(product, _FINE_STEP).terms(ages, misprint)

    length_error, failure_error = np.abs(rough - terms).sum(axis=0)
    error = np.max([length_error / terms[:, 0].sum(), failure_error])
    if not error < _TOLERANCE:
        warnings.warn(
            f"Appendix A's integrals may be wrong by about {error:.0e} for these laws. "
            "Use product.cycle, which adapts to them.",
            AccuracyWarning,
            stacklevel=2,
        )
    return tuple(Cycle(*term) for term in terms.tolist())


class _Integrals:
    """Nested tanh-sinh quadrature. Each integral adds a last axis and then sums it away."""

    def __init__(self, product: Product, step: float) -> None:
        self._link = product.link
        self._baseline, *self._sojourns = laws.check_all(product.baseline, product.sojourns)

        grid = np.arange(-_REACH, _REACH + step / 2, step)
        stretched = np.pi / 2 * np.sinh(grid)
        self._nodes = (1 + np.tanh(stretched)) / 2
        self._weights = step * np.pi / 4 * np.cosh(grid) / np.cosh(stretched) ** 2

    def terms(self, thresholds: Array, misprint: bool) -> Array:
        """Return (Mₖ, Qₖ) for the five cases. The product moves at the ages s₀ and s₁."""
        t0, t1, t2 = thresholds
        first, second = self._sojourns

        def kept_to_t1(s0: Array) -> Array:
            return np.asarray(self._case(s0, t1) * np.exp(second.logsf(t1 - s0)))

        def kept_to_t2(s0: Array, s1: Array) -> Array:
            return self._case(s0, s1, t2, slip=t1 if misprint else None)

        due_in_0 = self._case(t0) * np.exp(first.logsf(t0))
        on_entering_1 = self._mean(first, t1, t0, self._case)
        due_in_1 = self._mean(first, 0, t1, kept_to_t1)
        on_entering_2 = self._mean_over_both_moves(t2, t1, self._case)
        due_in_2 = self._mean_over_both_moves(0, t2, kept_to_t2)
        return np.array([due_in_0, on_entering_1, due_in_1, on_entering_2, due_in_2])

    def _mean_over_both_moves(
        self, low: float, high: float, outcome: Callable[[Array, Array], Array]
    ) -> Array:
        """Return the integral of `outcome(s₀, s₁)` over paths whose s₁ is from `low` to `high`."""
        first, second = self._sojourns

        def given(s0: Array) -> Array:
            moved = s0[..., None]
            return self._mean(
                second, low - s0, high - s0, lambda stay: outcome(moved, moved + stay)
            )

        # The inner range bends where s₀ passes `low`.
        return np.asarray(self._mean(first, 0, low, given) + self._mean(first, low, high, given))

    def _mean(
        self, law: laws.CheckedLaw, low: Any, high: Any, function: Callable[[Array], Array]
    ) -> Array:
        """Return ∫ function·density from `low` to `high`, with the law's cdf as the variable."""
        low, high = np.maximum(low, 0.0), np.maximum(high, 0.0)
        below = np.asarray(law.cdf(low))
        mass = np.asarray(law.cdf(high) - below)
        times = law.ppf(below[..., None] + mass[..., None] * self._nodes)
        times = np.clip(times, low[..., None], high[..., None])
        return np.asarray(function(times) @ self._weights * mass)

    def _case(self, *ends: Any, slip: float | None = None) -> Array:
        """Return (Mₖ, Qₖ) for a path whose stay in state j ends at age `ends[j]`.

        The misprint ends state 1's integral at the age `slip` instead.
        """
        baseline = self._baseline
        ends = tuple(np.broadcast_arrays(*ends))
        start = np.zeros(ends[0].shape)
        exposure = np.zeros_like(start)  # the cumulative hazard up to `start`
        failed_early = np.zeros_like(start)  # ∫ t dFⱼ, added up over the states so far

        for state, end in enumerate(ends):
            link = self._link[state]
            upper_limit = slip if slip is not None and state == 1 else end
            width = upper_limit - start
            age = start[..., None] + width[..., None] * self._nodes

            at_start = baseline.logsf(start)
            log_survival = baseline.logsf(age)
            alive = np.exp(link * (log_survival - at_start[..., None]) - exposure[..., None])
            density = link * np.exp(baseline.logpdf(age) - log_survival) * alive
            failed_early = failed_early + (age * density) @ self._weights * width

            exposure = exposure + link * (at_start - baseline.logsf(end))
            start = end

        length = failed_early + start * np.exp(-exposure)
        failure = -np.expm1(-exposure)
        return np.array([length, failure])
