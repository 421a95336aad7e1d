"""The cheapest policy: a search along the equal-hazard curve, and over the stock."""

import math
import warnings

import numpy as np
from scipy.optimize import brentq

from .._support import checks
from .._support.checks import Array
from ..cycle import AccuracyWarning
from ..cycle._table import _CycleTable
from ..system import Cost, Performance, Policy, System, evaluate

_ZOOM_STEPS = np.linspace(-1, 1, 25)
_NEAR_STOCKS = 6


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
    search = _CurveSearch(cost, system.product._table)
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
    return evaluate(system, Policy(stock, system.product._table.thresholds(rank).tolist()))


class _CurveSearch:
    """Points on the equal-hazard curve, each named by its rank: the log of its hazard level."""

    def __init__(self, cost: Cost, table: _CycleTable) -> None:
        self._cost, self._table = cost, table
        self.ranks, self._lengths, self._failures = self._table.curve
        self._solved: dict[int, tuple[float, float]] = {}

    def best_stock(self) -> int:
        """Return the stock of the global optimum."""
        self._drop_hopeless_points()
        ranks = self.ranks
        stocks, costs = self._best_stocks(self._lengths, self._failures)
        # A dip between grid points is no deeper than the rise to the higher neighbour.
        padded = np.concatenate([costs[:1], costs, costs[-1:]])
        before, after = padded[:-2], padded[2:]
        dips = (costs <= np.minimum(before, after)) & (
            2 * costs - np.maximum(before, after) <= costs.min()
        )
        starts = {stocks[point]: point for point in np.flatnonzero(dips).tolist()}
        found = [self._descend(self._zoom(ranks, stocks, point)) for point in starts.values()]
        stock = min(found, key=self.best_point)
        if stock >= checks.MAX_STOCK - 1:
            raise ValueError(
                f"The best stock is past the limit of {checks.MAX_STOCK:,}. Check that "
                "remanufacture_rate uses the product's time unit."
            )
        return stock

    def _drop_hopeless_points(self) -> None:
        cost, lengths, failures = self._cost, self._lengths, self._failures
        bounds = cost.lower_bound(lengths, failures)
        point = bounds.argmin()
        length, failure = float(lengths[point]), float(failures[point])
        load = cost.load(length, failure)
        trials = (0, math.ceil(load + math.sqrt(load)))
        reachable = min(cost.total(stock, length, failure) for stock in trials)
        hopeful = np.flatnonzero(bounds <= max(reachable, bounds[point]) * (1 + 1e-9))
        kept = slice(max(hopeful[0] - 2, 0), hopeful[-1] + 3)
        self.ranks, self._lengths, self._failures = self.ranks[kept], lengths[kept], failures[kept]

    def _best_stocks(self, lengths: Array, failures: Array) -> tuple[Array, Array]:
        stocks = self._cost.best_stock(lengths, failures)
        return stocks, self._cost.total(stocks, lengths, failures)

    def _zoom(self, ranks: Array, stocks: Array, point: int) -> int:
        """Close in on a dip until its neighbours want nearly the same stock."""
        for _ in range(20):
            low, high = max(point - 1, 0), min(point + 1, len(ranks) - 1)
            if abs(stocks[low] - stocks[high]) <= _NEAR_STOCKS:
                break
            ranks = np.interp(_ZOOM_STEPS, [-1, 0, 1], ranks[[low, point, high]])
            lengths, failures = self._table.totals(self._table.thresholds(ranks)).T
            stocks, costs = self._best_stocks(lengths, failures)
            point = int(costs.argmin())
            # The new points also give the final root-finding a tight bracket.
            self.ranks, order = np.unique(np.append(self.ranks, ranks), return_index=True)
            self._lengths = np.append(self._lengths, lengths)[order]
            self._failures = np.append(self._failures, failures)[order]
        return int(stocks[point])

    def _descend(self, stock: int) -> int:
        """Step the stock while that lowers the cost, with the thresholds chosen afresh."""
        cost = self.best_point(stock)[0]
        for step in (1, -1):
            while stock + step >= 0 and (rival := self.best_point(stock + step, cost)[0]) < cost:
                stock, cost = stock + step, rival
        return stock

    def best_point(self, stock: int, to_beat: float = math.inf) -> tuple[float, float]:
        """Return the least cost at this stock and its rank, or ∞ if it cannot beat `to_beat`."""
        if stock in self._solved:
            return self._solved[stock]
        ranks, lengths = self.ranks, self._lengths
        costs, slopes = self._cost.total_and_slope(stock, lengths, self._failures, np.exp(ranks))
        falling = slopes <= 0
        minima = [(costs[-1], ranks[-1])] if falling[-1] else []
        if not falling[0]:
            minima.append((costs[0], ranks[0]))
        for low in np.flatnonzero(falling[:-1] > falling[1:]).tolist():
            high = low + 1
            # The cost cannot dip below where either end's tangent meets the other end.
            width = lengths[high] / lengths[low] - 1
            if max(costs[low] + slopes[low] * width, costs[high] - slopes[high] * width) <= to_beat:
                ends = {ranks[end]: (costs[end], slopes[end]) for end in (low, high)}
                minima.append(self._stationary_point(stock, ends))
        cost, rank = min(minima, default=(math.inf, math.nan))
        if cost <= to_beat:
            self._solved[stock] = float(cost), float(rank)
        return float(cost), float(rank)

    def _stationary_point(
        self, stock: int, known: dict[float, tuple[float, float]]
    ) -> tuple[float, float]:
        """Return cost and rank where the slope is 0, between two ranks of known cost and slope."""

        def slope(rank: float) -> float:
            if rank not in known:
                length, failure = self._table.totals(self._table.thresholds(rank)).tolist()
                known[rank] = self._cost.total_and_slope(stock, length, failure, math.exp(rank))
            cost, change = known[rank]
            return change if abs(change) > 1e-9 * cost else 0.0

        low, high = known
        # Where h₀ is flat, a tiny step in rank is a long one in age. So stop on the slope.
        rank = brentq(slope, low, high, xtol=1e-16, maxiter=300)
        return known[rank][0], rank


def _refuse_if_failures_pay(system: System, cost: Cost, stock: int | None, least: float) -> None:
    """Check the policies off the curve, which have more failures at the same M."""
    _, lengths, failures = system.product._table.curve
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
