"""`optimize`, and the systems that it refuses."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .._support import checks
from ..cycle import AccuracyWarning, ReadingTable
from ..product import cycle_table, inspected_table
from ..system import Cost, Performance, Policy, System, evaluate
from ._curve import CurveSearch
from ._inspected import ThresholdSearch

# Off the curve, Q is raised by these shares of the way to 1. They lie closest near the curve.
_MORE_FAILURES = np.linspace(0, 1, 33)[1:] ** 2
_ROUNDING = 1e-9  # a policy off the curve must be cheaper by this share to count


def optimize(system: System, base_stock: int | None = None) -> Performance:
    """Return the performance of the policy with the least long-run cost.

    A threshold is `math.inf` where never replacing in that state is best, and 0 where the
    product should go as soon as it gets there, or is found there at a visit.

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
        a policy which seeks them could win. With inspections, also if a sojourn is not
        exponential: use `optimize_by_simulation` then.

    Examples
    --------
    >>> from pss_core import paper
    >>> best = optimize(paper.example())
    >>> best.policy.base_stock, round(best.cost_rate, 3)
    (12, 260.827)
    """
    checks.instance("system", system, System)
    if system.inspection_interval is not None:
        table = inspected_table(system.product, system.inspection_interval)
        return evaluate(system, best_inspected_policy(system, table, base_stock))

    cost = Cost(system)
    held = _held_stock(system, base_stock)
    curve_table = cycle_table(system.product)
    search = CurveSearch(cost, curve_table)
    with _refusing_overflow():
        stock = _within_limit(search.best_stock()) if held is None else held
        least, log_level = search.best_point(stock)
        if not cost.rises_with_failures():
            _refuse_if_failures_pay(system, cost, held, least)

    if log_level == search.log_levels[0]:
        warnings.warn(
            "The cost is still falling at the shortest cycle tried, 1e-12 of the baseline's "
            "median life. Check the costs and their units.",
            AccuracyWarning,
            stacklevel=2,
        )
    thresholds = curve_table.thresholds(log_level)
    return evaluate(system, Policy(stock, thresholds.tolist()))


def best_inspected_policy(system: System, table: ReadingTable, base_stock: int | None) -> Policy:
    """Return the cheapest policy for an inspected product, whether tabulated or sampled."""
    held = _held_stock(system, base_stock)
    with _refusing_overflow():
        stock, thresholds = ThresholdSearch(system, table, held).solve()
    return Policy(_within_limit(stock) if held is None else held, thresholds)


@contextmanager
def _refusing_overflow() -> Iterator[None]:
    """An infinite cost only rules a policy out, but a NaN would mislead the search."""
    try:
        with np.errstate(over="ignore", divide="ignore", invalid="raise"):
            yield
    except ArithmeticError:
        raise ValueError(checks.OUT_OF_RANGE) from None


def _held_stock(system: System, base_stock: int | None) -> int | None:
    if base_stock is not None:
        return checks.whole_number("base_stock", base_stock, 0, checks.MAX_STOCK)
    if system.stock_holding_cost == 0 and _a_spare_can_save(Cost(system)):
        raise ValueError(
            "stock_holding_cost is 0, so one more spare always lowers the cost and no stock "
            "is best. Give a holding cost above 0, or fix the stock with base_stock=."
        )
    return None


def _a_spare_can_save(cost: Cost) -> bool:
    # The saving is linear in Q, so it is greatest at one end.
    return bool(max(cost.saving(failure=0), cost.saving(failure=1)) > 0)


def _within_limit(stock: int) -> int:
    if stock >= checks.MAX_STOCK - 1:
        raise ValueError(
            f"The best stock is past the limit of {checks.MAX_STOCK:,}. Check that "
            "remanufacture_rate uses the product's time unit."
        )
    return stock


def _refuse_if_failures_pay(system: System, cost: Cost, stock: int | None, least: float) -> None:
    """Check the policies off the curve, which have more failures at the same M."""
    _, lengths, failures = cycle_table(system.product).curve
    failures = (failures + _MORE_FAILURES[:, None] * (1 - failures)).ravel()
    lengths = np.tile(lengths, len(_MORE_FAILURES))

    stocks = cost.best_stock(lengths, failures) if stock is None else stock
    if cost.total(stocks, lengths, failures).min() < least * (1 - _ROUNDING):
        raise ValueError(
            "A failure costs less than a preventive replacement here: failure_penalty does not "
            "make up for what failed_remanufacture_cost and failed_remanufacture_rate save. The "
            "best policy may then seek failures and leave the equal-hazard curve that optimize "
            "searches. Check those three values, or compare policies with evaluate."
        )
