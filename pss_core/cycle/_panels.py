"""Piecewise Chebyshev interpolation: f ≈ Σ cₙTₙ on panels that split until the last cₙ vanish.

Source: NumPy's manual for `polynomial.chebyshev`. It holds the curves of chapter 3.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from .._support.checks import Array

ORDER = 16  # nodes in a panel, and so coefficients
# Chebyshev points with both ends, so that no step can hide between two panels.
NODES = (1 - np.cos(np.pi * np.arange(ORDER) / (ORDER - 1))) / 2

# These matrices take values at the nodes to Chebyshev coefficients, and those to powers.
_BASIS = [Chebyshev.basis(degree, domain=[0, 1]) for degree in range(ORDER)]
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, ORDER - 1)).T
_TAIL = _TO_CHEBYSHEV[:, -2:].copy()
_TO_POWERS = np.array(
    [np.pad(b.convert(kind=Polynomial).coef, (0, ORDER - 1 - b.degree())) for b in _BASIS]
)

# These give the slope at each node, and the integral, on a panel of width 1.
DERIVATIVE = (_TO_CHEBYSHEV @ np.array([b.deriv()(NODES) for b in _BASIS])).T
WEIGHTS = _TO_CHEBYSHEV @ np.array([b.integ(lbnd=0)(1.0) for b in _BASIS])

# An age times one of these is a float or two away from it.
JUST_BEFORE = 1 - 4e-16
_JUST_AFTER = 1 + 4e-16
_OFF_ZERO = 1e-100  # the share of a panel's right end that moves its first node off age 0
_INWARD = 1e-6  # how far a node is moved towards its panel's middle, to see where it lies

# The budget of `refine`.
_MAX_ROUNDS = 40
_MAX_PANELS = 250
_MAX_SPLITS = 30  # in one round, which bounds its memory
_NARROWEST = 1e-13  # as a share of a panel's age; its nodes could not be told apart in less

# The shares of a panel's width at which it is cut.
_HALVES = np.array([0.5])
_QUARTERS = np.array([0.25, 0.5, 0.75])
_GRADED = 4.0 ** -np.arange(1, 5)
_FAR_TOO_ROUGH = 1e5  # a panel whose error is this many tolerances is cut in quarters

# Takes panels' left and right ends. Returns values, shaped (function, panel, node), and errors.
Sampler: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Panels:
    """Several functions of age, sampled at `NODES` between each pair of edges."""

    edges: Array
    values: Array
    errors: Array

    def at(self, function: int, left: Array, right: Array) -> Array:
        """Return one function at the nodes of other panels. Past these, it keeps its end values."""
        ages = nodes(left, right)
        # A node on an edge belongs to the side that its own panel is on.
        inside = ages + (0.5 - NODES) * (right - left)[:, None] * _INWARD
        panel = locate(self.edges, inside)
        position = (ages - self.edges[panel]) / np.diff(self.edges)[panel]
        coefficients = powers(self.values[function]).T[:, panel]
        return horner(coefficients, position.clip(0, 1))

    def trimmed(self, matters: Array) -> "Panels":
        """Drop the panels before the first, and after the last, that `matters`."""
        start = int(matters.argmax())
        stop = len(matters) - int(matters[::-1].argmax())
        return Panels(
            self.edges[start : stop + 1], self.values[:, start:stop], self.errors[start:stop]
        )


def nodes(left: Array, right: Array) -> Array:
    """Return each panel's nodes, the ends nudged inward so that a jump is seen from one side."""
    ages = left[:, None] + (right - left)[:, None] * NODES
    ages[:, 0] = left * _JUST_AFTER + right * _OFF_ZERO
    ages[:, -1] = right * JUST_BEFORE
    return np.asarray(ages)


def locate(edges: Array, ages: Array) -> Array:
    """Return the panel that each age lies in, or the nearest."""
    return edges[1:-1].searchsorted(ages)


def powers(values: Array) -> Array:
    """Return coefficients in powers of the position within a panel, which runs from 0 to 1."""
    # Two products, not one: the merged matrix would magnify rounding errors by 10¹⁰.
    return np.asarray((values @ _TO_CHEBYSHEV) @ _TO_POWERS)


def horner(coefficients: Array, position: Array) -> Array:
    """Evaluate polynomials whose coefficients run along the first axis."""
    total: Array = coefficients[-1] * position
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= position
    total += coefficients[0]
    return total


def roughness(values: Array) -> Array:
    """Estimate each panel's interpolation error by its last two Chebyshev coefficients."""
    return np.asarray(np.abs(values @ _TAIL).sum(axis=-1))


def refine(sample: Sampler, edges: Array, tolerance: float, *, local: bool = True) -> Panels:
    """Split panels until each error is below `tolerance`, or the budget is spent.

    Unless the values are `local`, a split changes later panels too, and all are sampled again.
    """
    values, errors = sample(edges[:-1], edges[1:])
    for _ in range(_MAX_ROUNDS):
        rough = _to_split(edges, errors, tolerance)
        if not rough.any():
            break

        cuts = [_cuts(edges, k, errors[k] / tolerance) for k in np.flatnonzero(rough).tolist()]
        previous = edges
        edges = np.unique(np.concatenate([previous, *cuts]))
        left, right = edges[:-1], edges[1:]

        if local:
            # Each panel starts as a copy of the one that it came from.
            parent = previous.searchsorted(left, "right") - 1
            values = values[:, parent]
            errors = errors[parent]
            new = rough[parent]
            values[:, new], errors[new] = sample(left[new], right[new])
        else:
            values, errors = sample(left, right)
    return Panels(edges, values, errors)


def _to_split(edges: Array, errors: Array, tolerance: float) -> Array:
    """Return which panels the next round splits: the roughest, while the budget lasts."""
    rough: Array = errors > tolerance
    if not rough.any() or len(errors) > _MAX_PANELS:
        return np.zeros(len(errors), bool)

    left, right = edges[:-1], edges[1:]
    rough &= right - left > _NARROWEST * left
    if rough.sum() > _MAX_SPLITS:
        rough &= errors >= np.sort(errors[rough])[-_MAX_SPLITS]
    return rough


def _cuts(edges: Array, panel: int, excess: float) -> Array:
    """Return the ages at which to cut a panel whose error is `excess` tolerances."""
    if panel == 0:
        # Trouble in the first panel is nearly always a power of age, which grading resolves.
        shares = _GRADED
    elif excess > _FAR_TOO_ROUGH:
        shares = _QUARTERS
    else:
        shares = _HALVES
    return np.asarray(edges[panel] + (edges[panel + 1] - edges[panel]) * shares)
