"""Check a SciPy law once, then call it the same way whatever its kind."""

import math
import pickle
import re
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from scipy import stats

from .checks import Array
from .closed_forms import CLOSED_FORMS
from .stand_ins import StandIn, missing_method

Law: TypeAlias = Any  # a scipy.stats distribution; SciPy exports no type for it

# What SciPy stores on every family, apart from the ends of its range. The rest is a family's own.
_HOUSEKEEPING = vars(stats.expon().dist).keys() - {"a", "b"}

# A law is exponential if its mean rates, up to the ages of these survival chances, all agree.
_RATE_CHANCES = np.array([0.99, 0.9, 0.5, 0.2, 0.01, 1e-4])
_MEDIAN = 2  # its place among those chances
_SAME_RATE = 1e-7  # as a share of the rate

_IDENTITY_CHANCES = np.arange(1, 16) / 16  # their quantiles tell two newer laws apart
_ROUNDING_MASS = 1e-12  # a law truncated at 0 can start a rounding error below it


class CheckedLaw:
    """A continuous law of a time. Its methods take arrays of values that are in range."""

    cdf: Callable[[Array], Array]
    logsf: Callable[[Array], Array]
    logpdf: Callable[[Array], Array]
    ppf: Callable[[Array], Array]
    isf: Callable[[Array], Array]

    def __init__(self, name: str, law: Law) -> None:
        self.given = law
        self._frozen = _is_frozen(law)
        self.start, self.end = _support(name, law)

        self.stand_in: StandIn | None = None
        source: Law
        if not self._frozen:
            source = _NewerLaw(law)
        elif missing_method(law):
            self.stand_in = StandIn(name, law, self.start, self.end)
            source = self.stand_in
        else:
            source = _closed_form(law) or law

        self.cdf = source.cdf
        self.logsf = source.logsf
        self.logpdf = source.logpdf
        self.ppf = source.ppf
        self.isf = source.isf

    def draw(self, count: int, rng: np.random.Generator) -> Any:
        if self._frozen:
            return self.given.rvs(count, random_state=rng)
        return self.given.sample(count, rng=rng)

    def constant_rate(self) -> float | None:
        """Return the rate of an exponential law, under whatever name, and None for any other."""
        if self.start or math.isfinite(self.end):
            return None

        times = self.isf(_RATE_CHANCES)
        with np.errstate(all="ignore"):
            rates = -self.logsf(times) / times
        if np.ptp(rates) <= _SAME_RATE * rates[_MEDIAN]:
            return float(rates[_MEDIAN])
        return None

    def identity(self) -> object:
        """Return a hashable value that is the same for the same family and parameters."""
        law = self.given
        if not self._frozen:
            # Each make_distribution makes a new class, so a family is known by name and values.
            with np.printoptions(precision=17, threshold=10**9, linewidth=10**9):
                return repr(law), self.ppf(_IDENTITY_CHANCES).tobytes()

        # A family can hold data of its own, as a histogram does.
        data = {key: value for key, value in vars(law.dist).items() if key not in _HOUSEKEEPING}
        try:
            return type(law.dist), _parameters(law), pickle.dumps(data)
        except (pickle.PicklingError, AttributeError, TypeError):
            return id(law)


class _NewerLaw:
    """One of SciPy's newer distribution objects, under the method names of a frozen law."""

    def __init__(self, law: Law) -> None:
        self.cdf = law.cdf
        self.logsf = law.logccdf
        self.logpdf = law.logpdf
        self.ppf = law.icdf
        self.isf = law.iccdf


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
        one_line = " ".join(str(law).split())
        # Drop the space after an opening bracket, and the comma before a closing one.
        return re.sub(r"(?<=[(\[]) |, (?=[)\]])", "", one_line)

    def short(value: Any) -> str:
        return f"{float(value):.6g}" if isinstance(value, Real) else repr(value)

    arguments = [short(value) for value in law.args]
    arguments += [f"{key}={short(value)}" for key, value in law.kwds.items()]
    return f"{law.dist.name}({', '.join(arguments)})"


def _is_frozen(law: Law) -> bool:
    return isinstance(getattr(law, "dist", None), stats.rv_continuous)


def _parameters(law: Law) -> tuple[tuple[Any, ...], float, float]:
    """Return a frozen law's shapes, location and scale, however they were passed."""
    shape_names = (law.dist.shapes or "").replace(",", " ").split()
    values = {"loc": 0, "scale": 1}
    values.update(zip([*shape_names, "loc", "scale"], law.args, strict=False))
    values.update(law.kwds)

    shapes = tuple(float(values[name]) for name in shape_names)
    return shapes, float(values["loc"]), float(values["scale"])


def _closed_form(law: Law) -> Law | None:
    """Return our quicker formulas for a frozen law, if it has some and is not shifted."""
    family = type(law.dist)
    if family not in CLOSED_FORMS:
        return None

    shapes, location, scale = _parameters(law)
    if location != 0:
        return None
    return CLOSED_FORMS[family](*shapes, scale)


def _check_kind(name: str, law: Law) -> None:
    """Raise unless `law` is a continuous SciPy law that has been given its parameters."""
    family = getattr(law, "dist", law)
    # SciPy does not export the base classes of its newer objects, so they are known by name.
    ancestors = {kind.__name__ for kind in type(family).__mro__}
    is_newer = "ContinuousDistribution" in ancestors or "Mixture" in ancestors
    is_newer_family = isinstance(law, type) and hasattr(law, "iccdf")

    if isinstance(family, stats.rv_discrete) or "DiscreteDistribution" in ancestors:
        raise TypeError(f"{name} is a discrete law. Use a continuous one, such as stats.gamma.")
    if isinstance(law, stats.rv_continuous) or is_newer_family:
        raise TypeError(
            f"{name} is not frozen. Call it with its parameters, as in stats.expon(scale=2)."
        )
    if not (_is_frozen(law) or is_newer):
        raise TypeError(
            f"{name} must be a frozen continuous scipy.stats law, such as "
            f"stats.weibull_min(2, scale=1), not {type(law).__name__}."
        )


def _support(name: str, law: Law) -> tuple[float, float]:
    """Return the shortest and longest time that a continuous law on [0, ∞) can take."""
    _check_kind(name, law)
    try:
        with np.errstate(invalid="ignore"):
            lower, upper = law.support()
    except TypeError:
        raise TypeError(f"{name} has a parameter that is not a number: {describe(law)}.") from None

    if np.ndim(lower) or np.ndim(upper):
        raise ValueError(f"{name} has arrays for parameters. Give one law, with single numbers.")
    infinite_scale = _is_frozen(law) and math.isinf(law.kwds.get("scale", 1))
    if not lower < upper or infinite_scale:
        raise ValueError(f"{name} has invalid parameters: {describe(law)}. Check shape and scale.")
    if lower < 0 and (math.isinf(lower) or law.cdf(0) > _ROUNDING_MASS):
        raise ValueError(
            f"{name} has mass below 0, but a time cannot be negative. Use a law that starts at 0 "
            "or later, such as stats.gamma, or stats.truncnorm cut at 0."
        )
    return max(float(lower), 0.0), float(upper)
