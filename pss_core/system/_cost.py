"""The cost as a function of stock, M and Q: its slopes, its bounds and the best stock."""

from typing import Any

import numpy as np

from .._support.checks import MAX_STOCK, Array
from ..erlang import _loss, _loss_and_service, _loss_slope
from ._inputs import System, _cost_parts, _load


def cost(system: System, stock: Any, length: Any, failure: Any) -> Any:
    """Return φ for numbers or arrays."""
    loss, served = _loss_and_service(stock, _load(system, length, failure))
    return sum(_cost_parts(system, stock, length, failure, loss, served))


def saving(system: System, failure: Any) -> Any:
    """Return what a demand saves by finding a spare: b₂ in equation (12)."""
    unit_cost, time = system._mean_return(failure)
    holding = system.wip_holding_cost - system.stock_holding_cost
    return system.new_cost - unit_cost - holding * time


def cost_and_slope(
    system: System, stock: int, length: Any, failure: Any, level: Any
) -> tuple[Any, Any]:
    """Return φ and M·dφ/dM, where Q grows by `level` for each unit of M: equation (24)."""
    demand, time = system.fleet_size / length, system._mean_return(failure)[1]
    load, gain = demand * time, saving(system, failure)
    loss, served = _loss_and_service(stock, load)
    # φ = h_S·c + λ(C₂ + KQ − b₂(1 − B)), where b₂ and the time are linear in Q.
    running = demand * (system.new_cost + system.failure_penalty * failure - gain * served)
    crowding = demand * gain * load * _loss_slope(stock, load, loss, served)
    extra_time = 1 / system._failed_return[1] - 1 / system.remanufacture_rate
    extra_gain = saving(system, 1.0) - saving(system, 0.0)
    per_failure = demand * (system.failure_penalty - extra_gain * served)
    per_failure += crowding * extra_time / time
    slope = per_failure * level * length - running - crowding
    return system.stock_holding_cost * stock + running, slope


def lower_bound(system: System, length: Array, failure: Array) -> Array:
    """Return the least cost if demand were steady, so that no spare waited on the shelf."""
    demand, time = system.fleet_size / length, system._mean_return(failure)[1]
    gain = np.maximum(saving(system, failure) - system.stock_holding_cost * time, 0)
    return np.asarray(demand * (system.new_cost + system.failure_penalty * failure - gain))


def best_stock(system: System, length: Array, failure: Array) -> Array:
    """Return the cheapest stock at each (M, Q), by bisection, since φ is convex in c."""
    load = _load(system, length, failure)
    worth = system.fleet_size / length * saving(system, failure)
    holding = system.stock_holding_cost

    def another_pays(stock: Array) -> Array:
        loss = _loss(stock, load)
        drop = loss * (stock + 1 - load * (1 - loss)) / (stock + 1 + load * loss)
        return np.asarray(worth * drop > holding)

    # Start from a normal tail's guess at the safety stock, and widen where it falls short.
    reach = np.sqrt(2 * load * np.log(np.maximum(worth, 0) / (holding + 1e-200) / load + 2)) + 3
    high = np.ceil(np.minimum(load + reach, MAX_STOCK))
    while (short := another_pays(high) & (high < MAX_STOCK)).any():
        high = np.minimum(high + short * np.ceil(reach), MAX_STOCK)
    low = np.floor(np.minimum(load, high))
    low *= another_pays(low)
    for _ in range(int((high - low).max()).bit_length()):
        middle = (low + high) // 2
        pays = another_pays(middle)
        low, high = np.where(pays, np.minimum(middle + 1, high), low), np.where(pays, high, middle)
    return np.asarray(high)


def failures_always_cost_more(system: System) -> bool:
    """Return whether ∂φ/∂Q ≥ 0 wherever the stock could be worth holding."""
    (_, time), (_, failed_time) = system._mean_return(0.0), system._mean_return(1.0)
    gain, failed_gain = saving(system, 0.0), saving(system, 1.0)
    # A load a moves B by at most a·∂B/∂a ≤ 1 − B.
    relief = max(
        (failed_time - time) * -g / t for g, t in [(gain, time), (failed_gain, failed_time)]
    )
    return bool(system.failure_penalty + gain - failed_gain >= max(relief, 0))
