"""The search along the equal-hazard curve, Ψ(i)h₀(tᵢ) = one level for all i, and over the stock.

Brent's method finds the level that solves equation (17). Source: Wu and Ryan (2014), Theorem 1.
Chapters 6 and 7.
"""

import math

import numpy as np
from scipy.optimize import brentq

from .._support.checks import MAX_STOCK, Array
from ..cycle import CycleTable
from ..system import Cost

_ROUNDING = 1e-9  # a bound must exceed a cost by this share to rule a point out
_SPARE_POINTS = 2  # kept on each side of the hopeful points, so that a dip has neighbours

# A zoom puts these points from a dip's left neighbour, at −1, to its right one, at 1.
_ZOOM_STEPS = np.linspace(-1, 1, 25)
_MAX_ZOOMS = 20  # each is 12 times closer, so these outlast the digits of a level
_NEAR_STOCKS = 6  # a zoom ends when the neighbours' best stocks differ by no more than this

# Where h₀ is flat, a tiny step in level is a long one in age. So Brent's method stops when the
# slope is this share of the cost, and its own limits are set too far to stop it first.
_FLAT_SLOPE = 1e-9
_LEVEL_TOLERANCE = 1e-16
_MAX_BRENT_STEPS = 300


class CurveSearch:
    """Points on the equal-hazard curve, each named by the log of its hazard level."""

    def __init__(self, cost: Cost, table: CycleTable) -> None:
        self._cost = cost
        self._table = table
        self.log_levels, self._lengths, self._failures = table.curve
        self._solved: dict[int, tuple[float, float]] = {}

    def best_stock(self) -> int:
        """Return the stock of the global optimum."""
        self._drop_hopeless_points()
        log_levels = self.log_levels  # as they are before any zoom adds to them
        stocks, costs = self._best_stocks(self._lengths, self._failures)

        # Dips that want the same stock lead to the same answer, so one of them is enough.
        dip_by_stock = {stocks[point]: point for point in _hopeful_dips(costs)}
        found = []
        for point in dip_by_stock.values():
            nearly_best = self._zoom(log_levels, stocks, point)
            found.append(self._descend(nearly_best))
        return min(found, key=self.best_point)

    def best_point(self, stock: int, to_beat: float = math.inf) -> tuple[float, float]:
        """Return the least cost at this stock and its log level, or ∞ if above `to_beat`."""
        if stock in self._solved:
            return self._solved[stock]

        minima = self._local_minima(stock, to_beat)
        cost, log_level = min(minima, default=(math.inf, math.nan))
        best = float(cost), float(log_level)
        if cost <= to_beat:
            self._solved[stock] = best
        return best

    def _drop_hopeless_points(self) -> None:
        """Cut off the ends of the curve, where a lower bound exceeds a cost that can be reached."""
        bounds = self._cost.lower_bound(self._lengths, self._failures)
        point = int(bounds.argmin())
        to_beat = max(self._reachable_cost(point), bounds[point])
        hopeful = np.flatnonzero(bounds <= to_beat * (1 + _ROUNDING))

        first = max(hopeful[0] - _SPARE_POINTS, 0)
        last = hopeful[-1] + _SPARE_POINTS
        self._keep(slice(first, last + 1))

    def _reachable_cost(self, point: int) -> float:
        """Return the cost at a point with no stock or with a square-root rule's, if lower."""
        length = float(self._lengths[point])
        failure = float(self._failures[point])
        load = self._cost.load(length, failure)
        ample = math.ceil(min(load + math.sqrt(load), MAX_STOCK))
        return float(min(self._cost.total(stock, length, failure) for stock in (0, ample)))

    def _keep(self, points: slice) -> None:
        self.log_levels = self.log_levels[points]
        self._lengths = self._lengths[points]
        self._failures = self._failures[points]

    def _add(self, log_levels: Array, lengths: Array, failures: Array) -> None:
        all_levels = np.append(self.log_levels, log_levels)
        self.log_levels, order = np.unique(all_levels, return_index=True)
        self._lengths = np.append(self._lengths, lengths)[order]
        self._failures = np.append(self._failures, failures)[order]

    def _best_stocks(self, lengths: Array, failures: Array) -> tuple[Array, Array]:
        """Return the best stock at each point, and its cost."""
        stocks = self._cost.best_stock(lengths, failures)
        return stocks, self._cost.total(stocks, lengths, failures)

    def _zoom(self, log_levels: Array, stocks: Array, point: int) -> int:
        """Close in on a dip until its neighbours want nearly the same stock."""
        for _ in range(_MAX_ZOOMS):
            low = max(point - 1, 0)
            high = min(point + 1, len(log_levels) - 1)
            if abs(stocks[low] - stocks[high]) <= _NEAR_STOCKS:
                break

            log_levels = np.interp(_ZOOM_STEPS, [-1, 0, 1], log_levels[[low, point, high]])
            lengths, failures = self._table.on_curve(log_levels).T
            stocks, costs = self._best_stocks(lengths, failures)
            point = int(costs.argmin())
            # The new points also give the final root-finding a tight bracket.
            self._add(log_levels, lengths, failures)
        return int(stocks[point])

    def _descend(self, stock: int) -> int:
        """Step the stock while that lowers the cost, with the thresholds chosen afresh.

        The step doubles until it first fails, and then halves, so a long way takes few steps.
        """
        cost, _ = self.best_point(stock)
        step = 1
        growing = True
        while step:
            cheaper = self._cheaper_neighbour(stock, step, cost)
            if cheaper is None:
                growing = False
            else:
                stock, cost = cheaper
            step = 2 * step if growing else step // 2
        return stock

    def _cheaper_neighbour(self, stock: int, step: int, cost: float) -> tuple[int, float] | None:
        """Return a stock that is one `step` away and beats `cost`, with its own cost."""
        for rival in (min(stock + step, MAX_STOCK), max(stock - step, 0)):
            rival_cost, _ = self.best_point(rival, to_beat=cost)
            if rival_cost < cost:
                return rival, rival_cost
        return None

    def _local_minima(self, stock: int, to_beat: float) -> list[tuple[float, float]]:
        """Return the cost and log level of each minimum along the curve that could matter."""
        log_levels = self.log_levels
        lengths = self._lengths
        costs, slopes = self._cost.total_and_slope(
            stock, lengths, self._failures, np.exp(log_levels)
        )
        falling = slopes <= 0

        # An end of the curve is a minimum if the cost falls towards it.
        minima = []
        if falling[-1]:
            minima.append((costs[-1], log_levels[-1]))
        if not falling[0]:
            minima.append((costs[0], log_levels[0]))

        # Any other lies between a point where the cost falls and the next, where it rises.
        for low in np.flatnonzero(falling[:-1] & ~falling[1:]).tolist():
            high = low + 1
            # The cost cannot dip below where either end's tangent meets the other end.
            width = lengths[high] / lengths[low] - 1
            floor = max(costs[low] + slopes[low] * width, costs[high] - slopes[high] * width)
            if floor <= to_beat:
                ends = {log_levels[end]: (costs[end], slopes[end]) for end in (low, high)}
                minima.append(self._stationary_point(stock, ends))
        return minima

    def _stationary_point(
        self, stock: int, known: dict[float, tuple[float, float]]
    ) -> tuple[float, float]:
        """Return cost and log level where the slope is 0, between two of known cost and slope."""

        def slope_at(log_level: float) -> float:
            if log_level not in known:
                length, failure = self._table.on_curve(log_level).tolist()
                level = math.exp(log_level)
                known[log_level] = self._cost.total_and_slope(stock, length, failure, level)
            cost, slope = known[log_level]
            return slope if abs(slope) > _FLAT_SLOPE * cost else 0.0

        low, high = known.keys()
        log_level = brentq(slope_at, low, high, xtol=_LEVEL_TOLERANCE, maxiter=_MAX_BRENT_STEPS)
        cost, _ = known[log_level]
        return cost, log_level


def _hopeful_dips(costs: Array) -> list[int]:
    """Return the points that are no higher than their neighbours, and could hide the least cost."""
    padded = np.concatenate([costs[:1], costs, costs[-1:]])
    before, after = padded[:-2], padded[2:]
    is_dip = costs <= np.minimum(before, after)
    # A dip between grid points is no deeper than the rise to the higher neighbour.
    deepest = 2 * costs - np.maximum(before, after)
    points: list[int] = np.flatnonzero(is_dip & (deepest <= costs.min())).tolist()
    return points
