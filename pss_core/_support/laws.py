"""Call a frozen law without SciPy's argument handling, which costs more than most formulas."""

from typing import Any

import numpy as np
from scipy import stats

from .checks import Array, Law

# These families' formulas take plain arrays, and are right at both ends of [0, ∞].
_DIRECT = {type(family) for family in (stats.weibull_min, stats.expon, stats.gompertz)}


def call(law: Law, method: str, values: Array) -> Any:
    """Return `law.method(values)` for cdf, logsf, logpdf, ppf or isf, at values in range."""
    family = law.dist
    if type(family) not in _DIRECT:
        return getattr(law, method)(values)
    shapes, start, scale = family._parse_args(*law.args, **law.kwds)
    if start:
        return getattr(law, method)(values)
    shapes, scale = map(float, shapes), float(scale)
    # The underscored methods are the hooks that SciPy documents for defining a law.
    formula = getattr(family, "_" + method)
    if method in ("ppf", "isf"):
        return formula(values, *shapes) * scale
    result = formula(values / scale, *shapes)
    return result - np.log(scale) if method == "logpdf" else result
