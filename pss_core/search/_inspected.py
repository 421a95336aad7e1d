"""Branch and bound over an inspected product's thresholds, whose cost jumps at every visit.

The Lagrangian bound W ≥ min(W − γM) + γM limits the cost of all the policies along an edge. Edges
that could beat the best policy so far are divided, until none is left. Source: Fisher (1985).
Chapter 14 uses the result.
"""

import math
import warnings

import numpy as np

from .._support.checks import Array
from ..cycle import AccuracyWarning, ReadingTable, plain_thresholds
from ..system import Cost, System
from ._frontier import Edge, Frontier, along

# An edge is divided if it could save this share of the cost, which leaves room in what we promise.
_TOLERANCE = 2e-6
_PROMISED = 1e-5
_MAX_ROUNDS = 80  # in one branch and bound
_MAX_EDGES = 64  # that are divided in one round
_MAX_DIVISIONS = 6_000  # in all passes together; an ordinary search makes under 100

# With two categories, a pass is a search at one price of a failure.
_MAX_PASSES = 8  # from each first price
_SAME_PRICE = 1e-3  # prices that differ by less than this share need only one pass
_LIFE_SHARES = np.geomspace(0.02, 0.999, 30)  # of the longest M, where first prices are sought

# A threshold is polished by trying these multiples of its reach, which then shrinks.
_AROUND = np.linspace(-1, 1, 41)
_SHRINKS = (1, 0.25, 0.01)
_LEAST_REACH = 0.008  # as a share of the threshold

_ROUNDING = 1e-14  # costs that differ by less than this share are equal
_PLAINNESS = 1e-9  # the share of the cost that a plainer policy may add
_REMOTE = 1e-6  # an age is remote if less than this share of all working time comes after it


class ThresholdSearch:
    """Finds the best thresholds, and the stock too unless it is `held`."""

    def __init__(self, system: System, table: ReadingTable, held: int | None) -> None:
        self._system = system
        self._table = table
        self._held = held
        self._cost = Cost(system)
        self._ages = table.candidates
        self._terms = self._terms_at(self._ages)
        self._divisions = 0
        # The cost is at least this over M. It is the bound at an M of 1, and a Q of 0 or 1.
        self._least_spend = self._cost.lower_bound(np.ones(2), np.array([0.0, 1.0])).min()

    def solve(self) -> tuple[int, list[float]]:
        """Return the stock and the thresholds."""
        found: dict[float, Array] = {}
        for price in self._first_prices():
            self._follow_price(price, found)

        _, ages = self._cheapest(np.array(list(found.values())))
        stock, ages = self._cheapest(self._plainer(ages), slack=_PLAINNESS)

        shortest_tried = self._ages[1]
        if ages[0] <= shortest_tried:
            warnings.warn(
                "The cost is still falling at the shortest cycle tried. Check the costs' units.",
                AccuracyWarning,
                stacklevel=4,
            )
        return stock, ages.tolist()

    def _first_prices(self) -> list[float]:
        """Return prices of a failure that span the ways in which the loop can be run."""
        if self._system.failed_remanufacture_cost is None:
            return [self._system.failure_penalty]

        by_age = self._terms.sum(axis=1)  # (M, Q, visits) if every reading has the same threshold
        lengths = by_age[0]
        spread = lengths.searchsorted(lengths[-1] * _LIFE_SHARES)
        prices = self._failure_prices(by_age[:, spread])
        return [prices.max(), prices.min()]

    def _follow_price(self, price: float, found: dict[float, Array]) -> None:
        """Add to `found` the best thresholds at this price, and at the prices that it leads to.

        With two categories a failure's price depends on the loop, and so on the answer.
        """
        low, high = -math.inf, math.inf
        for _ in range(_MAX_PASSES):
            if np.isclose(price, list(found), rtol=_SAME_PRICE, atol=0).any():
                return
            found[price] = self._best_at(price)

            # Go on to the price that this answer implies, or bisect if that overshoots.
            (wanted,) = self._failure_prices(self._cycles(found[price][None]))
            if wanted > price:
                low = price
            else:
                high = price
            price = wanted if low <= wanted <= high else (low + high) / 2

    def _failure_prices(self, cycles: Array) -> Array:
        length, failure, visits = cycles
        stocks, _ = self._costs(length, failure, visits)
        return self._cost.failure_price(stocks, length, failure)

    def _best_at(self, failure_price: float) -> Array:
        """Return the best thresholds if a failure has this price."""
        visit_price = self._system.inspection_cost
        frontier = Frontier(self._terms, failure_price, visit_price)
        ages = self._ages[self._branch_and_bound(frontier)]

        if self._held:
            # A held stock makes a narrow valley in M, which no one threshold can follow.
            finer = self._candidates_around(ages)
            frontier = Frontier(self._terms_at(finer), failure_price, visit_price)
            ages = finer[self._branch_and_bound(frontier)]
        return self._polished(ages)

    def _candidates_around(self, ages: Array) -> Array:
        """Return finer candidates near these thresholds, with 0, the shortest and ∞."""
        extremes = self._ages[[0, 1, -1]]
        near = [age + 2 * reach * _AROUND for age, reach in self._reaches(ages)]
        return np.unique(np.concatenate([extremes, ages, *near]).clip(0))

    def _branch_and_bound(self, frontier: Frontier) -> Array:
        """Return the places, among the frontier's candidates, of the best thresholds."""
        edges = [frontier.whole()]
        best = edges[0].right  # running to failure is the first policy to beat
        _, (least,) = self._costs(*np.array([[best.length], [best.failure], [best.visits]]))
        dropped = math.inf  # the lowest bound of any edge that there was no room to divide

        for rounds_left in reversed(range(_MAX_ROUNDS)):
            end_costs, bounds = self._bounds(edges, least)
            edge, side = np.unravel_index(end_costs.argmin(), end_costs.shape)
            if end_costs[edge, side] < least:
                least = end_costs[edge, side]
                best = edges[edge].left if side == 0 else edges[edge].right

            # Divide the edges that could beat it, the most hopeful first.
            count = np.count_nonzero(bounds < least * (1 - _TOLERANCE))
            hopeful = bounds.argsort()[:count]
            room = _MAX_EDGES if rounds_left and self._divisions < _MAX_DIVISIONS else 0
            chosen, left_out = hopeful[:room], hopeful[room:]
            self._divisions += len(chosen)
            dropped = bounds[left_out].min(initial=dropped)
            edges = [part for place in chosen for part in frontier.divided(edges[place])]
            if not edges:
                break

        if dropped < least * (1 - _PROMISED):
            shortfall = 1 - max(dropped, 0) / least
            warnings.warn(
                f"A policy may exist that costs up to {shortfall:.0e} less, against the "
                "usual 1e-5. Merge neighbouring states, or leave base_stock free.",
                AccuracyWarning,
                stacklevel=7,
            )
        return best.places

    def _bounds(self, edges: list[Edge], to_beat: float) -> tuple[Array, Array]:
        """Return the cost at both ends of each edge, and a floor for the cost along it."""
        # No shorter cycle can win. Leaving those out spares Erlang's formula its vast loads.
        hopeless = self._least_spend / to_beat if to_beat else 0.0
        length, failure, visits, relief = along(edges, hopeless, self._system.new_cost)
        _, costs = self._costs(np.maximum(length, hopeless), failure, visits)
        end_costs = np.where(length[:, :2] < hopeless, math.inf, costs[:, :2])

        # After its two ends, each row has samples on the two sides of the edge's kink.
        floors = costs - self._system.fleet_size / length * relief
        floors = floors[:, 2:].reshape(len(edges), 2, -1)
        # Between samples, the cost dips by about an eighth of its second difference.
        # We allow for twice that.
        bend = np.diff(floors, 2).clip(0)
        floors -= np.concatenate([bend[..., :1], bend, bend[..., -1:]], axis=-1) / 4

        too_short = [edge.longest < hopeless for edge in edges]
        return end_costs, np.where(too_short, math.inf, floors.min(axis=(1, 2)))

    def _polished(self, ages: Array) -> Array:
        """Leave the candidates: move each threshold, with those that equal it, in finer steps."""
        groups = [(ages == age, reach) for age, reach in self._reaches(ages)]
        for shrink in _SHRINKS:
            for tied, reach in groups:
                trials = ages[tied][0] + shrink * reach * _AROUND
                trials = trials[trials > 0]
                policies = np.where(tied, trials[:, None], ages)
                in_order = np.minimum.accumulate(policies, axis=1)
                _, ages = self._cheapest(np.vstack([ages, in_order]))
        return ages

    def _reaches(self, ages: Array) -> list[tuple[float, float]]:
        """Return each threshold that can move, and the span of the candidates around it."""
        movable = np.unique(ages[(ages > 0) & (ages < math.inf)])[::-1]
        finite = self._ages[:-1]
        places = finite.searchsorted(movable)
        spans = finite.take(places + 1, mode="clip") - finite.take(places - 1, mode="clip")
        reaches = np.maximum(spans, _LEAST_REACH * movable)
        return list(zip(movable.tolist(), reaches.tolist(), strict=True))

    def _plainer(self, ages: Array) -> Array:
        """Return policies that may be the same in effect as this one, the plainest first."""
        ages = plain_thresholds(ages, self._table.interval)

        # An age that next to no product lives to see may stand for never.
        lived = self._terms[0].sum(axis=0)
        first_remote_age = self._ages[np.argmax(lived >= lived[-1] * (1 - _REMOTE))]
        remote = np.count_nonzero(ages >= first_remote_age)

        # The first policy says never for all those thresholds, and each later one for one fewer.
        nevers = np.arange(remote, -1, -1)
        says_never = np.arange(len(ages)) < nevers[:, None]
        return np.where(says_never, math.inf, ages)

    def _cheapest(self, policies: Array, slack: float = _ROUNDING) -> tuple[int, Array]:
        """Return the stock and thresholds of the first policy within `slack` of the least cost."""
        stocks, costs = self._costs(*self._cycles(policies))
        least = costs.min()
        first = np.argmax(costs <= least + slack * abs(least))
        return int(stocks[first]), policies[first]

    def _costs(self, length: Array, failure: Array, visits: Array) -> tuple[Array, Array]:
        """Return the stocks and the costs. Each stock is the best one, unless it is held."""
        cost = self._cost
        failure = failure.clip(0, 1)
        if self._held is None:
            stocks = cost.best_stock(length, failure)
        else:
            stocks = np.full(length.shape, self._held)
        return stocks, cost.total(stocks, length, failure) + cost.visiting(length, visits)

    def _cycles(self, policies: Array) -> Array:
        """Return (M, Q, visits), shaped (measure, policy)."""
        return np.asarray(self._table.by_state(policies).sum(axis=1).T)

    def _terms_at(self, ages: Array) -> Array:
        """Return each reading's share of (M, Q, visits), shaped (measure, reading, age)."""
        return np.ascontiguousarray(self._table.by_state(ages[:, None]).T)
