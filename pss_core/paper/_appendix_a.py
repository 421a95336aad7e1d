"""Appendix A's five integrals for M and five for Q, sharing no numerics with `Product.cycle`."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._support import checks, laws
from .._support.checks import Array
from ..cycle import AccuracyWarning, Baseline, Cycle
from ..product import Product, routes_of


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
    if len(checks.instance("product", product, Product).link) != 3:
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
        rough, terms = (_Integrals(product, step).terms(ages, misprint) for step in (1 / 9, 1 / 11))
    error = np.max(np.abs(rough - terms).sum(axis=0) / [terms[:, 0].sum(), 1])
    if not error < 1e-6:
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
        grid = np.arange(-3, 3 + step / 2, step)
        stretched = np.pi / 2 * np.sinh(grid)
        self._nodes = (1 + np.tanh(stretched)) / 2
        self._weights = step * np.pi / 4 * np.cosh(grid) / np.cosh(stretched) ** 2

    def terms(self, thresholds: Array, misprint: bool) -> Array:
        t0, t1, t2 = thresholds
        first, second = self._sojourns
        case, mean = self._case, self._mean

        def second_move(low: float, high: float, outcome: Callable[..., Array]) -> Array:
            def given(s0: Array) -> Array:
                s = s0[..., None]
                return mean(second, low - s0, high - s0, lambda stay: outcome(s, s + stay))

            # The inner range bends where s₀ passes `low`.
            return np.asarray(mean(first, 0, low, given) + mean(first, low, high, given))

        return np.array(
            [
                case(t0) * np.exp(first.logsf(t0)),
                mean(first, t1, t0, case),
                mean(first, 0, t1, lambda s0: case(s0, t1) * np.exp(second.logsf(t1 - s0))),
                second_move(t2, t1, case),
                second_move(0, t2, lambda s0, s1: case(s0, s1, t2, slip=t1 if misprint else None)),
            ]
        )

    def _mean(
        self, law: laws.CheckedLaw, low: Any, high: Any, function: Callable[[Array], Array]
    ) -> Array:
        """Return ∫ function·density from `low` to `high`, with the law's cdf as the variable."""
        low, high = np.maximum(low, 0.0), np.maximum(high, 0.0)
        below, mass = np.asarray(law.cdf(low)), np.asarray(law.cdf(high) - law.cdf(low))
        times = law.ppf(below[..., None] + mass[..., None] * self._nodes)
        times = np.clip(times, low[..., None], high[..., None])
        return np.asarray(function(times) @ self._weights * mass)

    def _case(self, *ends: Any, slip: float | None = None) -> Array:
        """Return (Mₖ, Qₖ) for a path whose stay in state j ends at age `ends[j]`."""
        baseline = self._baseline
        ends = tuple(np.broadcast_arrays(*ends))
        start = exposure = failed_early = np.zeros(ends[0].shape)
        for state, end in enumerate(ends):
            link = self._link[state]
            width = (slip if slip is not None and state == 1 else end) - start
            age = start[..., None] + width[..., None] * self._nodes
            at_start, log_survival = baseline.logsf(start), baseline.logsf(age)
            alive = np.exp(link * (log_survival - at_start[..., None]) - exposure[..., None])
            density = link * np.exp(baseline.logpdf(age) - log_survival) * alive
            failed_early = failed_early + (age * density) @ self._weights * width  # ∫ t dFⱼ
            start, exposure = end, exposure + link * (at_start - baseline.logsf(end))
        return np.array([failed_early + start * np.exp(-exposure), -np.expm1(-exposure)])
