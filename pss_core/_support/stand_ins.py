"""Numerical stand-ins, for a subclass of `rv_continuous` with only a density or only a cdf."""

import warnings
from typing import Any

import numpy as np
from scipy import integrate, stats

from .checks import Array

_HOOKS = {"_pdf": ("_pdf", "_logpdf", "pdf"), "_cdf": ("_cdf", "cdf")}
_STEP = 5e-4  # of a difference, as a share of the distance to the nearer end of the law
_LADDER = 4.0 ** -np.arange(20)


def missing_method(law: Any) -> str | None:
    """Return `_pdf` or `_cdf` if a frozen law leaves that to SciPy."""
    for method, hooks in _HOOKS.items():
        if not any(_defines(law, hook) for hook in hooks):
            return method
    return None


def _defines(law: Any, hook: str) -> bool:
    return getattr(type(law.dist), hook) is not getattr(stats.rv_continuous, hook)


class StandIn:
    """A law's methods, with a bound on their noise, and an error that names the one to add."""

    def __init__(self, name: str, law: Any, start: float, end: float) -> None:
        self._law, self._start, self._end = law, start, end
        self._missing = missing_method(law)
        self._integrates = self._missing == "_cdf"
        self.advice = (
            f"{name} defines no {self._missing}, and the numerical stand-in is too rough for it. "
            f"Add {self._missing} to its class."
        )
        if not any(_defines(law, hook) for hook in ("_pdf", "pdf", "_cdf", "cdf")):
            raise TypeError(f"{name} defines neither _pdf nor _cdf. Add them to its class.")

    def cdf(self, ages: Array) -> Any:
        if not self._integrates:
            return self._law.cdf(ages)
        # Over a long range, quad can miss the mass. Earlier ages then show a cdf that drops.
        span = np.max(ages, initial=self._start, where=np.isfinite(ages)) - self._start
        points = np.union1d(ages, self._start + span * _LADDER)
        chances = self._try("cdf", points)
        if not (np.diff(chances) > -1e-4).all():
            raise ValueError(self.advice)
        return chances.clip(0, 1)[points.searchsorted(ages)]

    def logsf(self, ages: Array) -> Any:
        if _defines(self._law, "_sf") or _defines(self._law, "_logsf"):
            return self._try("logsf", ages)
        return np.log1p(-self.cdf(ages))

    def logpdf(self, ages: Array) -> Any:
        if self._integrates:
            return self._law.logpdf(ages)
        # SciPy's own difference has a fixed step, which suits one time unit and crosses age 0.
        step = self._step(ages)
        near, far = (self.cdf(ages + k * step) - self.cdf(ages - k * step) for k in (1, 2))
        return np.log(np.maximum(8 * near - far, 0) / (12 * step))

    def ppf(self, chances: Array) -> Any:
        return self._try("ppf", chances)

    def isf(self, chances: Array) -> Any:
        return self._try("isf", np.maximum(chances, 1e-9) if self._integrates else chances)

    @np.errstate(all="ignore")
    def noise(self, ages: Array, log_hazard: Array, cumulative: Array) -> Any:
        """Return a bound on the error in the log hazard."""
        if self._integrates:
            return 1e-8 * np.expm1(cumulative)
        return 1e-15 * np.exp(cumulative - log_hazard) / self._step(ages)

    def _step(self, ages: Array) -> Any:
        return np.maximum(_STEP * np.minimum(ages - self._start, self._end - ages), 1e-300)

    def _try(self, method: str, values: Array) -> Any:
        try:
            with warnings.catch_warnings(action="ignore", category=integrate.IntegrationWarning):
                return getattr(self._law, method)(values)
        except (ArithmeticError, RuntimeError, ValueError) as error:
            raise ValueError(self.advice) from error
