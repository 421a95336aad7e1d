"""Maximise a `PanelLikelihood` with SLSQP, and estimate the covariance there (chapter 14).

The covariance is the inverse of the observed information, which is minus the Hessian of log L.
The outer product of the units' gradients, Σ ggᵀ, estimates the same matrix more cheaply, so it
whitens the search. L-BFGS-B's bounds allow no such rotation, and without it small logs can end at
a different maximum. Source: SciPy's manual for `minimize`.
"""

import warnings
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ..._support.checks import Array
from ._likelihood import PanelLikelihood
from ._parameters import Parameters

_GRADIENT_STEP, _HESSIAN_STEP = 2e-7, 2e-5  # for finite differences
_USUAL_SHAPE, _STEEP_SHAPE = 1.5, 4  # from which searches start
_DEADLY = 3  # how much more log θ rises, in a start that blames the last state
_HIGHER = 1e-6  # a rival maximum must beat the first by this much in log L

_ROUNDS = 5
_ITERATIONS = 40  # of SLSQP, in a round
_TOLERANCE = 1e-9  # in log L
_ROUNDING = 1e-12  # the tolerance grows by this for each term, as the sum's rounding error does
_STALLED = 10  # a round that gains less than this many tolerances is the last
_CONVERGED = 1e5  # a search has converged if it has less than this many left to gain
_FINER = 100  # SLSQP's own tolerance is this many times smaller
_ON_A_BOUND = 1e-9  # a parameter that is this near to its bound is put on it

# A standard error of a logarithm above the first leaves room for a second maximum, and one above
# the second means that there is hardly a maximum at all.
_BLUNT, FLAT = 0.7, 3.0
_RIDGE = 2e-4  # an eigenvalue of the scaled information marks a ridge if it is no greater
_FAR = 1e6  # the variance along a ridge


class Maximum(NamedTuple):
    point: Array
    log_likelihood: float
    converged: bool


def first_maximum(likelihood: PanelLikelihood) -> tuple[Maximum, Array]:
    """Return the maximum that is reached from a rough guess, and its covariance."""
    found = local_maximum(likelihood, likelihood.guess(_USUAL_SHAPE))
    return found, _covariance(likelihood, found.point)


def highest_maximum(
    likelihood: PanelLikelihood, first: Maximum, covariance: Array
) -> tuple[Maximum, Array]:
    """Return the same if it is sharp, or else the best of it and of searches from other sides."""
    if first.converged and covariance.diagonal().max() < _BLUNT**2:
        return first, covariance

    rivals = [local_maximum(likelihood, start) for start in _other_starts(likelihood)]
    best = max(rivals, key=lambda rival: rival.log_likelihood)
    higher = best.log_likelihood > first.log_likelihood + _HIGHER
    if higher or (best.converged and not first.converged):
        return best, _covariance(likelihood, best.point)
    return first, covariance


def _other_starts(likelihood: PanelLikelihood) -> list[Array]:
    """Blame the failures on age alone, and then on quick, unseen moves to a deadly state."""
    places = likelihood.parameters
    by_age = likelihood.guess(_STEEP_SHAPE)
    by_age[places.rises] = 0

    # The whole rise goes to the last state, with fewer failures before it and quicker moves.
    by_wear = likelihood.guess(1)
    rise = by_wear[places.rises].sum()
    by_wear[places.rises] = 0
    by_wear[places.log_theta] -= 1
    by_wear[places.rises.stop - 1] += rise + _DEADLY
    by_wear[places.log_leaving] += 1
    return [start.clip(places.low, places.high) for start in (by_age, by_wear)]


def local_maximum(
    likelihood: PanelLikelihood, point: Array, tolerance: float = _TOLERANCE
) -> Maximum:
    """Search from `point`, in rounds, because the quadrature is adapted to where each begins."""
    parameters = likelihood.parameters
    tolerance += _ROUNDING * np.abs(likelihood.weights).sum()
    before = -np.inf
    for rounds_left in reversed(range(_ROUNDS)):
        likelihood.adapt(point)
        value, gradient, by_term = _gradient(likelihood, point)
        information = _outer_product(likelihood, by_term) + np.eye(len(gradient))

        moving = ~_active_bounds(parameters, point, gradient)
        step = np.linalg.lstsq(information[moving][:, moving], gradient[moving], rcond=None)[0]
        to_gain = gradient[moving] @ step  # twice what a Newton step would add
        stalled = abs(value - before) < _STALLED * tolerance
        if to_gain < tolerance or stalled or not rounds_left:
            break

        # Whiten the search, with a step of about one standard error along each axis.
        eigenvalues, axes = np.linalg.eigh(information)
        steps = np.zeros((len(point), len(gradient)))
        steps[parameters.free] = axes / np.sqrt(np.maximum(eigenvalues, 1))
        point = _search(likelihood, point, value, steps, tolerance / _FINER)
        before = value
    return Maximum(point, value, bool(to_gain < _CONVERGED * tolerance))


def _search(
    likelihood: PanelLikelihood, origin: Array, base: float, steps: Array, tolerance: float
) -> Array:
    """Return the best point that SLSQP meets, as it moves from `origin` by multiples of `steps`."""
    low, high = likelihood.parameters.low, likelihood.parameters.high
    free = likelihood.parameters.free
    met = [(base, origin)]

    def loss(moves: Array) -> tuple[float, Array]:
        point = np.nan_to_num(origin + steps @ moves).clip(low, high)
        value, gradient, _ = _gradient(likelihood, point)
        met.append((value, point))
        return base - value, -gradient @ steps[free]

    # Along the rotated axes, the parameters' bounds are linear constraints.
    walls = np.vstack([steps[free], -steps[free]])
    room = np.append((origin - low)[free], (high - origin)[free])
    inside = {"type": "ineq", "fun": lambda moves: room + walls @ moves, "jac": lambda _: walls}

    start = np.zeros(steps.shape[1])
    options = {"ftol": tolerance, "maxiter": _ITERATIONS}
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        minimize(loss, start, jac=True, method="SLSQP", constraints=inside, options=options)
    _, point = max(met, key=lambda each: each[0])

    # A rounding error must not keep a parameter off its bound.
    return np.select([point - low < _ON_A_BOUND, high - point < _ON_A_BOUND], [low, high], point)


def _differences(parameters: Parameters, point: Array, size: float) -> tuple[Array, Array]:
    """Return a step for each free parameter that stays in bounds, as rows and as lengths."""
    lengths = np.where(point + 2 * size > parameters.high, -size, size)
    return np.diag(lengths)[parameters.free], lengths[parameters.free]


def _gradient(likelihood: PanelLikelihood, point: Array) -> tuple[float, Array, Array]:
    """Return the log-likelihood, its gradient in the free parameters, and each term's gradient."""
    steps, lengths = _differences(likelihood.parameters, point, _GRADIENT_STEP)
    terms, penalty = likelihood.values(np.vstack([point, point + steps]))
    by_term = (terms[1:] - terms[0]) / lengths[:, None]
    gradient = by_term @ likelihood.weights + (penalty[1:] - penalty[0]) / lengths
    return float(terms[0] @ likelihood.weights + penalty[0]), gradient, by_term


def _outer_product(likelihood: PanelLikelihood, by_term: Array) -> Array:
    by_unit = likelihood.units @ by_term.T
    return np.asarray(by_unit.T * likelihood.unit_weights @ by_unit)


def _active_bounds(parameters: Parameters, point: Array, gradient: Array) -> Array:
    """Return which free parameters are held back by a bound."""
    at_low, at_high = point <= parameters.low, point >= parameters.high
    return np.asarray(np.where(gradient > 0, at_high[parameters.free], at_low[parameters.free]))


def _covariance(likelihood: PanelLikelihood, point: Array) -> Array:
    """Return the inverse of the observed information, with a vast variance along any ridge."""
    information = _observed_information(likelihood, point)

    # With a diagonal of 1, one threshold tells a ridge whatever the parameters' sizes.
    scale = np.sqrt(np.maximum(information.diagonal(), 1 / _FAR))
    eigenvalues, axes = np.linalg.eigh(information / np.outer(scale, scale))
    variances = np.where(eigenvalues > _RIDGE, 1 / np.maximum(eigenvalues, _RIDGE), _FAR)

    free = likelihood.parameters.free
    covariance = np.zeros((len(point), len(point)))
    covariance[np.ix_(free, free)] = (axes * variances) @ axes.T / np.outer(scale, scale)
    return covariance


def _observed_information(likelihood: PanelLikelihood, point: Array) -> Array:
    """Return minus the Hessian in the free parameters, by finite differences."""
    likelihood.adapt(point)
    steps, lengths = _differences(likelihood.parameters, point, _HESSIAN_STEP)
    terms, penalty = likelihood.values(np.vstack([point, point + steps]))

    def rises(terms_there: Array, penalty_there: Array) -> Array:
        by_terms = (terms_there - terms[0]) @ likelihood.weights
        return np.asarray(by_terms + penalty_there - penalty[0])

    single = rises(terms[1:], penalty[1:])
    hessian = np.zeros((len(steps), len(steps)))
    for k, step in enumerate(steps):
        double = rises(*likelihood.values(point + step + steps[k:]))
        second = double - (single[k] + single[k:])
        hessian[k, k:] = hessian[k:, k] = second / lengths[k] / lengths[k:]

    information = -hessian
    active = _active_bounds(likelihood.parameters, point, single / lengths)
    if active.any() and np.linalg.eigvalsh(information)[0] <= 0:
        # At a bound the Hessian need not be negative definite. The outer product always serves.
        outer = _outer_product(likelihood, (terms[1:] - terms[0]) / lengths[:, None])
        touched = np.logical_or.outer(active, active)
        return np.where(touched, np.diag(outer.diagonal()), information)
    return information


def score_test_for_skips(likelihood: PanelLikelihood, point: Array) -> tuple[float, float]:
    """Return one Newton step in the share of jumps, from none, and its standard error."""
    likelihood.adapt(point)
    _, _, by_term = _gradient(likelihood, point)

    # The jumps' shares come last, and are tested as one.
    others = len(by_term) - len(likelihood.parameters.jumps)
    by_term = np.vstack([by_term[:others], by_term[others:].sum(axis=0)])

    covariance = np.linalg.pinv(_outer_product(likelihood, by_term), hermitian=True)
    step = covariance[-1] @ by_term @ likelihood.weights
    return float(step), float(np.sqrt(abs(covariance[-1, -1])))
