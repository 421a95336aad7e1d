"""The systems of sections 5 and 6.2."""

import math
from dataclasses import replace

from scipy import stats

from .._support import checks
from ..product import Product
from ..system import Cost, Policy, System, evaluate


def example(quality_gap: float | None = None) -> System:
    """Return the example of section 5.

    Parameters
    ----------
    quality_gap
        The x of section 6, as a fraction below 1. If given, failed returns are a second
        category, and cost and take 1/(1 − x) times as much to remanufacture.

    Examples
    --------
    >>> example().fleet_size, example(quality_gap=0.2).failed_remanufacture_cost
    (10, 6.25)
    """
    cost = 5.0  # C₁
    rate = 5.0  # μ
    basic_holding = 0.5  # h
    cost_of_capital = 0.2  # α
    value_added = 0.5  # β

    system = System(
        product=Product(
            baseline=stats.weibull_min(2),
            link=[math.exp(2 * state) for state in range(3)],
            sojourns=[stats.expon(scale=-1 / math.log(0.4))] * 2,
        ),
        fleet_size=10,
        remanufacture_cost=cost,
        new_cost=15,
        failure_penalty=25,
        remanufacture_rate=rate,
        stock_holding_cost=basic_holding + cost_of_capital * cost,
        wip_holding_cost=basic_holding + value_added * cost_of_capital * cost,
    )
    if quality_gap is None:
        return system

    gap = checks.number("quality_gap", quality_gap)
    if gap >= 1:
        raise ValueError(f"quality_gap must be below 1, not {gap:g}. Write 20% as 0.2.")
    return replace(
        system,
        failed_remanufacture_cost=cost / (1 - gap),
        failed_remanufacture_rate=rate * (1 - gap),
    )


def single_category(system: System, policy: Policy) -> System:
    """Return the one-category system that a planner infers from watching `policy`: section 6.2.

    Examples
    --------
    >>> seen = single_category(example(0.2), Policy(12, [0.5, 0.07, 0.01]))
    >>> round(seen.remanufacture_cost, 2), round(seen.remanufacture_rate, 2)
    (5.21, 4.8)
    """
    # The paper's λ(1 − p_L)/E(W) is, by Little's law, one over the mean time.
    failure = evaluate(system, policy).failure_probability
    cost, time = Cost(system).mean_return(failure)
    return replace(
        system,
        remanufacture_cost=cost,
        remanufacture_rate=1 / time,
        failed_remanufacture_cost=None,
        failed_remanufacture_rate=None,
    )
