"""Check a SciPy law once, then call it the same way whatever its kind."""

import math
import pickle
import re
from collections.abc import Callable, Sequence
from functools import partial
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from scipy import stats

from .checks import Array
from .stand_ins import StandIn, missing_method

Law: TypeAlias = Any  # a scipy.stats distribution; SciPy exports no type for it

# Each method of a frozen law, and its name on SciPy's newer distribution objects.
_METHODS = {"cdf": "cdf", "logsf": "logccdf", "logpdf": "logpdf", "ppf": "icdf", "isf": "iccdf"}
# These families' formulas take plain arrays, and are right at both ends of [0, ∞].
_DIRECT = {type(family) for family in (stats.weibull_min, stats.expon, stats.gompertz)}
_HOUSEKEEPING = vars(stats.expon().dist).keys() - {"a", "b"}


class CheckedLaw:
    """A continuous law of a time. Its methods take arrays of values that are in range."""

    cdf: Callable[[Array], Array]
    logsf: Callable[[Array], Array]
    logpdf: Callable[[Array], Array]
    ppf: Callable[[Array], Array]
    isf: Callable[[Array], Array]

    def __init__(self, name: str, law: Law) -> None:
        self.given, self._frozen = law, _is_frozen(law)
        self.start, self.end = _support(name, law)
        self.stand_in: StandIn | None = None
        if not self._frozen:
            methods = {method: getattr(law, newer) for method, newer in _METHODS.items()}
        elif type(law.dist) in _DIRECT and not (parameters := _parameters(law))[1]:
            methods = {m: partial(_call_directly, law.dist, m, *parameters) for m in _METHODS}
        else:
            if missing_method(law):
                self.stand_in = StandIn(name, law, self.start, self.end)
            methods = {method: getattr(self.stand_in or law, method) for method in _METHODS}
        vars(self).update(methods)

    def draw(self, count: int, rng: np.random.Generator) -> Any:
        if self._frozen:
            return self.given.rvs(count, random_state=rng)
        return self.given.sample(count, rng=rng)

    def constant_rate(self) -> float | None:
        """Return the rate of an exponential law, under whatever name, and None for any other."""
        if self.start or math.isfinite(self.end):
            return None
        times = self.isf(np.array([0.99, 0.9, 0.5, 0.2, 0.01, 1e-4]))
        with np.errstate(all="ignore"):
            rates = -self.logsf(times) / times
        return float(rates[2]) if np.ptp(rates) <= 1e-7 * rates[2] else None

    def identity(self) -> object:
        """Return a hashable value that is the same for the same family and parameters."""
        law = self.given
        if not self._frozen:
            # Each make_distribution makes a new class, so a family is known by name and values.
            with np.printoptions(precision=17, threshold=10**9, linewidth=10**9):
                return repr(law), self.ppf(np.arange(1, 16) / 16).tobytes()
        # A family can hold data of its own, as a histogram does.
        data = {key: value for key, value in vars(law.dist).items() if key not in _HOUSEKEEPING}
        try:
            return type(law.dist), _parameters(law), pickle.dumps(data)
        except (pickle.PicklingError, AttributeError, TypeError):
            return id(law)


def check_all(baseline: Law, sojourns: Sequence[Law]) -> list[CheckedLaw]:
    """Return the baseline, then the sojourns. A law that is given twice is checked once."""
    checked: dict[int, CheckedLaw] = {}
    for state, law in enumerate(sojourns):
        if id(law) not in checked:
            checked[id(law)] = CheckedLaw(f"sojourns[{state}]", law)
    return [CheckedLaw("baseline", baseline), *(checked[id(law)] for law in sojourns)]


def describe(law: Law) -> str:
    """Return a law much as it would be typed."""
    if not _is_frozen(law):
        return re.sub(r"(?<=[(\[]) |, (?=[)\]])", "", " ".join(str(law).split()))

    def short(value: Any) -> str:
        return f"{float(value):.6g}" if isinstance(value, Real) else repr(value)

    arguments = [*map(short, law.args), *(f"{key}={short(v)}" for key, v in law.kwds.items())]
    return f"{law.dist.name}({', '.join(arguments)})"


def _is_frozen(law: Law) -> bool:
    return isinstance(getattr(law, "dist", None), stats.rv_continuous)


def _parameters(law: Law) -> tuple[tuple[Any, ...], float, float]:
    """Return a frozen law's shapes, location and scale, however they were passed."""
    shapes, start, scale = law.dist._parse_args(*law.args, **law.kwds)
    return tuple(map(float, shapes)), float(start), float(scale)


def _call_directly(
    family: Any, method: str, shapes: tuple[float, ...], _: float, scale: float, values: Array
) -> Any:
    """Skip SciPy's argument handling, which costs more than most formulas."""
    # The underscored methods are the hooks that SciPy documents for defining a law.
    formula = getattr(family, "_" + method)
    if method in ("ppf", "isf"):
        return formula(values, *shapes) * scale
    result = formula(values / scale, *shapes)
    return result - np.log(scale) if method == "logpdf" else result


def _support(name: str, law: Law) -> tuple[float, float]:
    """Return the shortest and longest time that a continuous law on [0, ∞) can take."""
    # SciPy does not export the classes of its newer objects.
    kinds = {kind.__name__ for kind in type(getattr(law, "dist", law)).__mro__}
    if kinds & {"rv_discrete", "DiscreteDistribution"}:
        raise TypeError(f"{name} is a discrete law. Use a continuous one, such as stats.gamma.")
    if isinstance(law, stats.rv_continuous) or (isinstance(law, type) and hasattr(law, "iccdf")):
        raise TypeError(
            f"{name} is not frozen. Call it with its parameters, as in stats.expon(scale=2)."
        )
    if not kinds & {"rv_continuous", "ContinuousDistribution", "Mixture"}:
        raise TypeError(
            f"{name} must be a frozen continuous scipy.stats law, such as "
            f"stats.weibull_min(2, scale=1), not {type(law).__name__}."
        )
    try:
        with np.errstate(invalid="ignore"):
            lower, upper = law.support()
    except TypeError:
        raise TypeError(f"{name} has a parameter that is not a number: {describe(law)}.") from None
    if np.ndim(lower) or np.ndim(upper):
        raise ValueError(f"{name} has arrays for parameters. Give one law, with single numbers.")
    if not lower < upper or (_is_frozen(law) and math.isinf(law.kwds.get("scale", 1))):
        raise ValueError(f"{name} has invalid parameters: {describe(law)}. Check shape and scale.")
    # A law truncated at 0 can start a rounding error below it.
    if lower < 0 and (math.isinf(lower) or law.cdf(0) > 1e-12):
        raise ValueError(
            f"{name} has mass below 0, but a time cannot be negative. Use a law that starts at 0 "
            "or later, such as stats.gamma, or stats.truncnorm cut at 0."
        )
    return max(float(lower), 0.0), float(upper)
