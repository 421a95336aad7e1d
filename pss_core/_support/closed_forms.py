"""The Weibull, exponential and Gompertz laws, as formulas.

A call to a frozen SciPy law spends longer on its arguments than on such a formula. These take
plain arrays of ages from 0 to ∞, or of chances from 0 to 1, and check nothing. Each is worked out
in the same order as SciPy's own, so that the two agree to the last digit.
"""

from typing import Any

import numpy as np
from scipy import special, stats

from .checks import Array


class _Weibull:
    """The survival function is exp(−(t/scale)^shape)."""

    def __init__(self, shape: float, scale: float) -> None:
        self._shape = shape
        self._scale = scale

    def cdf(self, ages: Array) -> Any:
        return -special.expm1(self.logsf(ages))

    def logsf(self, ages: Array) -> Any:
        return -((ages / self._scale) ** self._shape)

    def logpdf(self, ages: Array) -> Any:
        shape = self._shape
        scaled = ages / self._scale
        log_hazard = np.log(shape) + special.xlogy(shape - 1, scaled)
        return log_hazard - scaled**shape - np.log(self._scale)

    def ppf(self, chances: Array) -> Any:
        return (-special.log1p(-chances)) ** (1 / self._shape) * self._scale

    def isf(self, chances: Array) -> Any:
        return (-np.log(chances)) ** (1 / self._shape) * self._scale


class _Exponential:
    """The survival function is exp(−t/scale)."""

    def __init__(self, scale: float) -> None:
        self._scale = scale

    def cdf(self, ages: Array) -> Any:
        return -special.expm1(self.logsf(ages))

    def logsf(self, ages: Array) -> Any:
        return -(ages / self._scale)

    def logpdf(self, ages: Array) -> Any:
        return self.logsf(ages) - np.log(self._scale)

    def ppf(self, chances: Array) -> Any:
        return -special.log1p(-chances) * self._scale

    def isf(self, chances: Array) -> Any:
        return -np.log(chances) * self._scale


class _Gompertz:
    """The survival function is exp(−shape·(exp(t/scale) − 1))."""

    def __init__(self, shape: float, scale: float) -> None:
        self._shape = shape
        self._scale = scale

    def cdf(self, ages: Array) -> Any:
        return -special.expm1(-self._cumulative_hazard(ages))

    def logsf(self, ages: Array) -> Any:
        # SciPy takes the log of a chance, so its result is −∞ once that chance underflows.
        cumulative = self._cumulative_hazard(ages)
        with np.errstate(divide="ignore"):
            early = np.log1p(special.expm1(-cumulative))
            late = np.log(np.exp(-cumulative))
        past_median = ages / self._scale > self._scaled_age_at(np.log(2))
        return np.where(past_median, late, early)

    def logpdf(self, ages: Array) -> Any:
        log_hazard = np.log(self._shape) + ages / self._scale
        return log_hazard - self._cumulative_hazard(ages) - np.log(self._scale)

    def ppf(self, chances: Array) -> Any:
        return self._scaled_age_at(-special.log1p(-chances)) * self._scale

    def isf(self, chances: Array) -> Any:
        return special.log1p(-np.log(chances) / self._shape) * self._scale

    def _cumulative_hazard(self, ages: Array) -> Any:
        return self._shape * special.expm1(ages / self._scale)

    def _scaled_age_at(self, cumulative_hazard: Any) -> Any:
        return special.log1p(1 / self._shape * cumulative_hazard)


# For each SciPy family, the class that takes its shapes and then its scale.
CLOSED_FORMS: dict[type, type] = {
    type(stats.weibull_min): _Weibull,
    type(stats.expon): _Exponential,
    type(stats.gompertz): _Gompertz,
}
