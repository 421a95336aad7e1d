"""The Erlang loss formula, or Erlang B, for any number of servers c and any load a.

    B(c, a) = (aᶜ/c!) / Σₖ aᵏ/k!,  with k from 0 to c

Source: Wu and Ryan (2014), equation (10). Chapter 4 derives it.
"""

import math
from typing import Any

import numpy as np
from scipy import special

from ._support import checks
from ._support.checks import Array

__all__ = ["erlang_loss"]

# Below these, the Poisson terms neither underflow nor lose digits to large logarithms.
_FEW_SERVERS = 1_000
_LIGHT_LOAD = 500

_SWAMPED = 300  # standard deviations by which the load exceeds the servers
_LEAST_VARIANCE = 100  # added to the servers, so that a few need a heavy load too

# A larger system is integrated by a Gauss–Legendre rule on [0, 1].
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(48)
_NODES = (_LEGENDRE_NODES + 1) / 2
_WEIGHTS = _LEGENDRE_WEIGHTS / 2
# Its window ends where the integrand has fallen to about exp(−36) of its peak.
_REACH_BEFORE = 8.5  # in standard deviations
_REACH_AFTER = 90  # twice the fall in the exponent, with room for the longer tail on that side


def erlang_loss(servers: int, load: float) -> float:
    """Return the share of demands that find the stock empty: p_L in equation (10).

    Parameters
    ----------
    servers
        Base stock level, c, from 0 to 10¹².
    load
        Demand rate times mean remanufacturing time, λ/μ.

    Examples
    --------
    >>> round(erlang_loss(2, 1.0), 3)
    0.2
    """
    servers = checks.whole_number("servers", servers, 0, checks.MAX_STOCK)
    load = checks.number("load", load)
    if load == 0:
        return float(servers == 0)
    return float(loss_and_service(servers, load)[0])


def loss_and_service(servers: Any, load: Any) -> tuple[Any, Any]:
    """Return B and 1 − B. A last step of the recursion keeps both accurate near 0."""
    # This is max(c − 1, 0), in a form that takes arrays and leaves a plain number plain.
    one_fewer = servers - (servers > 0)
    overflow = load * _loss(one_fewer, load)
    return overflow / (servers + overflow), servers / (servers + overflow)


def loss_slope(servers: Any, load: Any, loss: Any, served: Any) -> Any:
    """Return ∂B/∂load, given B and 1 − B."""
    return loss * idle_servers(servers, load, served) / load


def idle_servers(servers: Any, load: Any, served: Any) -> Any:
    """Return the mean number of idle servers, c − a(1 − B), given 1 − B."""
    idle = servers - load * served
    excess = load - servers
    swamped = excess > _SWAMPED * (servers + _LEAST_VARIANCE) ** 0.5
    if not np.count_nonzero(swamped):
        return idle

    # That difference is then all rounding, but its continued fraction settles in two terms.
    excess = np.abs(excess) + 1
    fraction = servers / (excess + 1 + 2 * (servers - 1) / (excess + 3))
    return np.where(swamped, fraction, idle)


def _loss(servers: Any, load: Any) -> Any:
    """Return B for numbers or arrays, unchecked."""
    small = (servers <= _FEW_SERVERS) & (load <= _LIGHT_LOAD)
    if isinstance(small, bool):  # plain numbers, for which NumPy's `all` would be slow
        all_small = any_small = small
    else:
        all_small = small.all()
        any_small = all_small or small.any()

    if all_small:
        return _poisson_ratio(servers, load)
    if not any_small:
        return _peak_integral(np.asarray(servers, float), np.asarray(load, float))

    servers, load = np.broadcast_arrays(servers, load)
    loss = np.empty(load.shape)
    loss[small] = _poisson_ratio(servers[small], load[small])
    loss[~small] = _peak_integral(servers[~small], load[~small])
    return loss


def _poisson_ratio(servers: Any, load: Any) -> Any:
    """B = P(X = c) / P(X ≤ c), for X Poisson with the load as its mean."""
    log_mass = servers * np.log(load) - load - special.gammaln(servers + 1)
    return np.exp(log_mass) / special.gammaincc(servers + 1, load)


def _peak_integral(servers: Array, load: Array) -> Array:
    """1/B = ∫ (x/a)ᶜ exp(a − x) dx over x > a, by quadrature around the integrand's peak."""
    peak = np.maximum(servers, load)
    spread = peak / np.sqrt(np.maximum(servers, 1))
    decay = 1 - servers / peak
    before = np.minimum(peak - load, _REACH_BEFORE * spread)
    after = _REACH_AFTER / (decay + np.sqrt(decay**2 + _REACH_AFTER / spread / spread))

    # The area under the integrand, if its peak had a height of 1.
    offset = (before + after)[..., None] * _NODES - before[..., None]
    log_height = servers[..., None] * np.log1p(offset / peak[..., None]) - offset
    area = np.exp(log_height) @ _WEIGHTS * (before + after)

    # B is one over that area, and over the peak's true height.
    shortfall = np.maximum((load - peak) / peak, math.nextafter(-1, 0))
    loss: Array = np.exp(servers * (np.log1p(shortfall) - shortfall)) / area
    return np.minimum(loss, 1.0)
