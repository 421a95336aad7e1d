"""95% intervals: by profile likelihood for the shape and scale, and Wald's for the rest.

    2·[log L(estimate) − max log L with the parameter held at x] ≤ 1.96²

The values of x that pass make the interval, as chapter 15 explains. Wald's interval takes log L
to be a parabola in log x. Source: Srisuradetchai and others (2025).
"""

import math
from functools import cache, partial
from itertools import combinations

from scipy.optimize import brentq

from ._likelihood import MAX_SHAPE, MIN_SHAPE
from ._model import Model, Z

Interval = tuple[float, float, float]
# Wald's intervals are kept below this standard error of the log shape, which takes some 60 to 100
# failures.
_SHARP_SHAPE = 0.1
# The scale's also needs a small second-order term: its ends are off by about half of it.
_SMALL_TERM = 0.025
_ENDLESS = 1e9  # a scale's interval has no end if none lies within this factor
_LEVEL = 0.02  # or if the profile has levelled off, and gains less than this in a factor of e
_NO_INFORMATION = 100  # from this standard error of a logarithm, Wald's interval is 0 to infinity
# The search for a profile's end starts from Wald's, with a standard error of at most this.
_MOST_ERROR = 0.5
_OVERSHOOT = 1.05  # it first aims this far past where it expects the end
_MOST_GROWTH = 4  # and each try is at most this many times as far out as the last


def intervals_of(model: Model) -> dict[str, Interval]:
    """Return each parameter's estimate, and the ends of its interval."""
    hazard = model.hazard
    states = len(hazard.link)

    intervals = _shape_and_scale(model)
    for state in range(1, states):
        intervals[f"link, state {state}"] = _wald(hazard.link[state], hazard.link_errors[state])
    for state, stay in enumerate(model.sojourns):
        for name, estimate in stay.parameters.items():
            intervals[f"{name}, state {state}"] = _wald(*estimate)
    if model.jumps is not None:
        for state, target in combinations(range(states), 2):
            if state < states - 2:  # the last state but one has only one way on
                chance, low, high = model.jumps[state, target].tolist()
                intervals[f"jump, state {state} to {target}"] = chance, low, high
    return intervals


def _shape_and_scale(model: Model) -> dict[str, Interval]:
    shape, scale = model.hazard.shape, model.hazard.scale
    shape_error, scale_error = model.hazard.shape_error, model.hazard.scale_error
    intervals = {"shape": _wald(shape, shape_error), "scale": _wald(scale, scale_error)}

    # The parabola misses the skew of a small count, and the 1/k by which the scale extrapolates.
    second_order = Z**2 * (shape * scale_error**2 / 6 + shape_error * scale_error)
    if shape_error >= _SHARP_SHAPE:
        intervals["shape"] = _profile(model, "shape", shape, shape_error, MIN_SHAPE, MAX_SHAPE)
    if shape_error >= _SHARP_SHAPE or second_order >= _SMALL_TERM:
        limits = scale / _ENDLESS, scale * _ENDLESS
        intervals["scale"] = _profile(model, "scale", scale, scale_error, *limits)
    return intervals


def _wald(value: float, log_error: float) -> Interval:
    factor = math.exp(Z * log_error) if log_error < _NO_INFORMATION else math.inf
    return float(value), float(value) / factor, float(value) * factor


def _profile(
    model: Model, name: str, value: float, log_error: float, least: float, most: float
) -> Interval:
    """Return the profile's interval. An end that is not between `least` and `most` is 0 or ∞."""
    centre = math.log(value)
    low, high = math.log(least), math.log(most)
    error = min(log_error, _MOST_ERROR)
    held = cache(partial(model.profile, name))

    def excess(x: float) -> float:  # the root makes it nearly a straight line
        return math.sqrt(2 * max(held(centre) - held(x), 0)) - Z

    def end(side: int) -> float:
        near = centre
        step = Z * error
        overshoot = _OVERSHOOT
        while True:
            far = min(max(centre + side * step, low), high)
            if far == near:  # the search has reached its limit
                break
            if excess(far) > 0:
                return math.exp(brentq(excess, near, far, xtol=model.precision * error))
            if abs(far - near) > 1 and excess(far) - excess(near) < _LEVEL:
                break

            # Aim just past where that line crosses, and further each time that it falls short.
            reached = excess(far) + Z + 1e-9  # never 0, even where the profile is flat
            step *= min(overshoot * Z / reached, _MOST_GROWTH)
            overshoot *= 2
            near = far
        return math.inf if side > 0 else 0.0

    return float(value), end(-1), end(1)
