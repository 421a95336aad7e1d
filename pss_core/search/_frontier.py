"""Lagrangian relaxation of the cycle's length, over an inspected product's candidate thresholds.

Let W be what a cycle's failures and visits cost. M and W are sums of one term a reading, so for a
multiplier γ, one pass of dynamic programming minimises W − γM and keeps the thresholds in order.
No policy lies below the line of slope γ through that one. Source: Fisher (1985). Chapter 14.
"""

import math
from typing import NamedTuple

import numpy as np

from .._support.checks import Array

_LENGTH, _FAILURE, _VISITS, _COST = range(4)  # the measures in a frontier's terms
_ROUNDING = 1e-12  # a smaller gain, or a shorter edge, is only rounding error

_ALONG = np.linspace(0, 1, 11)  # where each of an edge's two parts is sampled
_STEEP = 1e9  # a line that is this many times steeper than an edge's scale counts as upright
_PARALLEL = 1e-30  # the least difference of two slopes, as a share of that steepness


class Box(NamedTuple):
    """For each reading, the places of the first and last candidate that are allowed."""

    low: Array
    high: Array


class Vertex(NamedTuple):
    """The policy that is best in its box at this `multiplier`, which may be ±∞ at a corner."""

    length: float
    failure: float
    visits: float
    cost: float
    multiplier: float
    places: Array


class Edge(NamedTuple):
    """The policies in `box` whose M lies from `shortest` to `longest`, between two vertices."""

    box: Box
    left: Vertex
    right: Vertex
    shortest: float
    longest: float


class _Part(NamedTuple):
    """What an edge is divided into, before its range of M is known."""

    box: Box
    left: Vertex
    right: Vertex


class Frontier:
    """`terms` holds each reading's (M, Q, visits), shaped (measure, reading, candidate)."""

    def __init__(self, terms: Array, failure_price: float, visit_price: float) -> None:
        costs = failure_price * terms[_FAILURE] + visit_price * terms[_VISITS]
        self._terms = np.concatenate([terms, [costs]])
        self._readings = np.arange(terms.shape[1])
        # Unless failures pay, going as early as a box allows makes W least.
        self._least_multiplier = 0.0 if failure_price >= 0 else -math.inf

    def whole(self) -> Edge:
        """Return all the policies. Only a worn product may go at age 0."""
        _, readings, candidates = self._terms.shape
        low = np.zeros(readings, int)
        low[0] = 1
        high = np.full(readings, candidates - 1)

        left = self._vertex(low, self._least_multiplier)
        right = self._vertex(high, math.inf)
        return Edge(Box(low, high), left, right, left.length, right.length)

    def divided(self, edge: Edge) -> list[Edge]:
        """Cut an edge at a vertex below it. If there is none, cut its box between its ends."""
        edges = []
        for box, left, right in self._parts(edge.box, edge.left, edge.right):
            shortest = max(left.length, edge.shortest)
            longest = min(right.length, edge.longest)
            if longest > shortest * (1 + _ROUNDING):
                edges.append(Edge(box, left, right, shortest, longest))
        return edges

    def _parts(self, box: Box, left: Vertex, right: Vertex) -> list[_Part]:
        # The policy that lies farthest below the chord is the best one at the chord's slope.
        multiplier = (right.cost - left.cost) / (right.length - left.length)
        middle = self._best(box, multiplier)
        gain = left.cost + multiplier * (middle.length - left.length) - middle.cost
        between = left.length < middle.length < right.length
        if between and gain > _ROUNDING * abs(multiplier) * right.length:
            return [_Part(box, left, middle), _Part(box, middle, right)]

        # Nothing lies below the chord, so both of its ends are best at that slope.
        left = self._vertex(left.places, multiplier)
        right = self._vertex(right.places, multiplier)
        return self._branches(box, left, right)

    def _branches(self, box: Box, left: Vertex, right: Vertex) -> list[_Part]:
        """Part the two on the threshold that moves M the most, which fills the gap between them."""
        lengths = self._terms[_LENGTH]
        moved = lengths[self._readings, right.places] - lengths[self._readings, left.places]
        reading = int(moved.argmax())
        cut = (left.places[reading] + right.places[reading]) // 2

        # Thresholds never rise, so a ceiling also holds for worse readings, and a floor for better.
        high = np.where(self._readings >= reading, np.minimum(box.high, cut), box.high)
        low = np.where(self._readings <= reading, np.maximum(box.low, cut + 1), box.low)
        return [
            _Part(Box(box.low, high), left, self._vertex(high, math.inf)),
            _Part(Box(low, box.high), self._vertex(low, self._least_multiplier), right),
        ]

    def _best(self, box: Box, multiplier: float) -> Vertex:
        """Return the policy in the box with the least W − γM."""
        lengths = self._terms[_LENGTH]
        costs = self._terms[_COST]
        starts = box.low.tolist()
        stops = (box.high + 1).tolist()

        # From the worst reading back: its term, and the best that worse ones can do below it.
        totals: list[Array] = []
        for reading in reversed(range(len(starts))):
            start, stop = starts[reading], stops[reading]
            total = costs[reading, start:stop] - multiplier * lengths[reading, start:stop]
            if totals:
                below = np.minimum.accumulate(totals[-1])
                shared = below[start - starts[reading + 1] :]
                total[: len(shared)] += shared
                total[len(shared) :] += below[-1]
            totals.append(total)

        # From the best reading on: its best candidate that is no later than the one before.
        places = []
        latest = stops[0]
        for start, total in zip(starts, reversed(totals), strict=True):
            latest = start + int(total[: latest + 1 - start].argmin())
            places.append(latest)
        return self._vertex(np.array(places), multiplier)

    def _vertex(self, places: Array, multiplier: float) -> Vertex:
        length, failure, visits, cost = self._terms[:, self._readings, places].sum(axis=1).tolist()
        return Vertex(length, failure, visits, cost, multiplier, places)


class _Ends(NamedTuple):
    """One vertex of each edge, with each of its numbers in a column."""

    length: Array
    failure: Array
    visits: Array
    cost: Array
    multiplier: Array


def _ends(vertices: list[Vertex]) -> _Ends:
    numbers = np.array([vertex[:-1] for vertex in vertices])  # all but the places
    return _Ends(*numbers.T[..., None])


def along(edges: list[Edge], shortest: float, money: float) -> tuple[Array, Array, Array, Array]:
    """Return M, Q and the visits on each edge's chord, and how far below it W could lie.

    Each row holds the two ends, then points on each side of where the ends' lines meet, from
    an M of `shortest` on. `money` is any sum of money of the size of a replacement.
    """
    left = _ends([edge.left for edge in edges])
    right = _ends([edge.right for edge in edges])
    span = right.length - left.length
    low, high = np.array([(edge.shortest, edge.longest) for edge in edges]).T[..., None]
    low = np.clip(shortest, low, high)

    # A corner's line is upright. One that is steep enough does as well, and stays finite.
    steep = _STEEP * (np.abs(right.cost) + money) / span
    left_slope = np.clip(left.multiplier, -steep, steep)
    right_slope = np.clip(right.multiplier, -steep, steep)

    # The floor under W has a kink where the two lines meet.
    above = left.cost + left_slope * span - right.cost
    closing = np.maximum(right_slope - left_slope, _PARALLEL * steep)
    meet = np.clip(right.length + above / closing, low, high)
    before = low + (meet - low) * _ALONG
    after = meet + (high - meet) * _ALONG
    length = np.hstack([left.length, right.length, before, after])

    share = (length - left.length) / span
    failure = left.failure + share * (right.failure - left.failure)
    visits = left.visits + share * (right.visits - left.visits)
    cost = left.cost + share * (right.cost - left.cost)

    left_line = left.cost + left_slope * (length - left.length)
    right_line = right.cost + right_slope * (length - right.length)
    floor = np.maximum(left_line, right_line)
    return length, failure, visits, np.maximum(cost - floor, 0)
