"""`optimize`, and the systems that it refuses."""

import warnings

import numpy as np

from .._support import checks
from ..cycle import AccuracyWarning
from ..product import cycle_table
from ..system import Cost, Performance, Policy, System, evaluate
from ._curve import CurveSearch


def optimize(system: System, base_stock: int | None = None) -> Performance:
    """Return the performance of the policy with the least long-run cost.

    A threshold is `math.inf` where never replacing in that state is best, and 0 where the
    product should go as soon as it gets there.

    Parameters
    ----------
    system
        The fleet and its costs.
    base_stock
        Hold the stock at this level, and choose only the thresholds.

    Raises
    ------
    ValueError
        If holding stock is free, so that no stock is best, or if failures are so cheap that
        a policy which seeks them could win.

    Examples
    --------
    >>> from pss_core import paper
    >>> best = optimize(paper.example())
    >>> best.policy.base_stock, round(best.cost_rate, 3)
    (12, 260.827)
    """
    cost = Cost(checks.instance("system", system, System))
    search = CurveSearch(cost, cycle_table(system.product))
    if base_stock is None:
        if not system.stock_holding_cost and max(cost.saving(0), cost.saving(1)) > 0:
            raise ValueError(
                "stock_holding_cost is 0, so one more spare always lowers the cost and no stock "
                "is best. Give a holding cost above 0, or fix the stock with base_stock=."
            )
        stock = search.best_stock()
    else:
        stock = checks.whole_number("base_stock", base_stock, 0, checks.MAX_STOCK)
    least, rank = search.best_point(stock)
    if not cost.rises_with_failures():
        _refuse_if_failures_pay(system, cost, None if base_stock is None else stock, least)
    if rank == search.ranks[0]:
        warnings.warn(
            "The cost is still falling at the shortest cycle tried, 1e-12 of the baseline's "
            "median life. Check the costs and their units.",
            AccuracyWarning,
            stacklevel=2,
        )
    return evaluate(system, Policy(stock, cycle_table(system.product).thresholds(rank).tolist()))


def _refuse_if_failures_pay(system: System, cost: Cost, stock: int | None, least: float) -> None:
    """Check the policies off the curve, which have more failures at the same M."""
    _, lengths, failures = cycle_table(system.product).curve
    failures = (failures + np.linspace(0, 1, 33)[1:, None] ** 2 * (1 - failures)).ravel()
    lengths = np.tile(lengths, 32)
    stocks = cost.best_stock(lengths, failures) if stock is None else stock
    if cost.total(stocks, lengths, failures).min() < least * (1 - 1e-9):
        raise ValueError(
            "A failure costs less than a preventive replacement here: failure_penalty does not "
            "make up for what failed_remanufacture_cost and failed_remanufacture_rate save. The "
            "best policy may then seek failures and leave the equal-hazard curve that optimize "
            "searches. Check those three values, or compare policies with evaluate."
        )
