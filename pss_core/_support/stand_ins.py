"""Numerical stand-ins, for a subclass of `rv_continuous` with only a density or only a cdf."""

import warnings
from itertools import takewhile
from typing import Any

import numpy as np
from scipy import integrate, stats

from .checks import Array

# The methods that SciPy asks a subclass to define, each with all those that can take its place.
_HOOKS = {"_pdf": ("_pdf", "_logpdf", "pdf"), "_cdf": ("_cdf", "cdf")}
_STEP = 5e-4  # of a difference, as a share of the distance to the nearer end of the law
_LEAST_STEP = 1e-300  # so that a difference never divides by 0
_LADDER = 4.0 ** -np.arange(20)  # shares of the greatest age, at which an integrated cdf is checked
_CDF_DROP = 1e-4  # a cdf that falls by this much has missed some of the mass
_CDF_ERROR = 1e-8  # about the tolerance of SciPy's quad, which integrates the density
_ROUNDING_ERROR = 1e-15  # in a cdf that the law itself gives
_LEAST_SURVIVAL = 1e-9  # the farthest into its tail that an integrated cdf is inverted


def missing_method(law: Any) -> str | None:
    """Return `_pdf` or `_cdf` if a frozen law leaves that to SciPy."""
    for method, hooks in _HOOKS.items():
        if not any(_defines(law, hook) for hook in hooks):
            return method
    return None


def _defines(law: Any, hook: str) -> bool:
    """Return whether the law's class has its own `hook`, in place of SciPy's generic one."""
    subclasses = takewhile(lambda kind: kind is not stats.rv_continuous, type(law.dist).__mro__)
    return any(hook in vars(kind) for kind in subclasses)


class StandIn:
    """A law's methods, with a bound on their noise, and an error that names the one to add."""

    def __init__(self, name: str, law: Any, start: float, end: float) -> None:
        self._law = law
        self._start, self._end = start, end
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
        if not (np.diff(chances) > -_CDF_DROP).all():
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
        near = self.cdf(ages + step) - self.cdf(ages - step)
        far = self.cdf(ages + 2 * step) - self.cdf(ages - 2 * step)
        # This is the five-point central difference.
        return np.log(np.maximum(8 * near - far, 0) / (12 * step))

    def ppf(self, chances: Array) -> Any:
        return self._try("ppf", chances)

    def isf(self, chances: Array) -> Any:
        if self._integrates:
            chances = np.maximum(chances, _LEAST_SURVIVAL)
        return self._try("isf", chances)

    @np.errstate(all="ignore")
    def noise(self, ages: Array, log_hazard: Array, cumulative: Array) -> Any:
        """Return a bound on the error in the log hazard."""
        if self._integrates:
            return _CDF_ERROR * np.expm1(cumulative)
        return _ROUNDING_ERROR * np.exp(cumulative - log_hazard) / self._step(ages)

    def _step(self, ages: Array) -> Any:
        to_nearer_end = np.minimum(ages - self._start, self._end - ages)
        return np.maximum(_STEP * to_nearer_end, _LEAST_STEP)

    def _try(self, method: str, values: Array) -> Any:
        try:
            with warnings.catch_warnings(action="ignore", category=integrate.IntegrationWarning):
                return getattr(self._law, method)(values)
        except (ArithmeticError, RuntimeError, ValueError) as error:
            raise ValueError(self.advice) from error
