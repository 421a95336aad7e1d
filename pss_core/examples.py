"""The fleet that the book follows from its first page."""

from scipy import stats

from .product import Product
from .system import System

__all__ = ["pumps"]


def pumps() -> System:
    """Return the book's 40 pumps, in months and thousands of euros. They are made up.

    A pump runs smoothly (state 0), vibrates (state 1) or shakes (state 2).

    Examples
    --------
    >>> import pss_core as pss
    >>> best = pss.optimize(pumps())
    >>> best.policy.base_stock, round(best.cost_rate, 1)
    (10, 10.7)
    """
    return System(
        product=Product(
            baseline=stats.weibull_min(2.5, scale=60),
            link=[1, 4, 20],
            sojourns=[stats.expon(scale=30), stats.expon(scale=15)],
        ),
        fleet_size=40,
        remanufacture_cost=3,
        new_cost=9,
        failure_penalty=20,
        remanufacture_rate=0.5,
        stock_holding_cost=0.10,
        wip_holding_cost=0.06,
    )
