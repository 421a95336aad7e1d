"""M, Q and the number of visits, for a product that is seen only every so often.

Readings never improve and thresholds never rise, so a product whose last reading is i is still
in service at age t exactly if it is alive and t < tᵢ. Each reading thus has curves of its own,
which its threshold cuts off. Chapter 14 derives them.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from .._support.checks import Array
from .._support.progress import Progress
from . import _panels
from ._baseline import MAX_STAND_IN_ROUNDS, Baseline
from ._propagator import Propagator, Rule, radau
from ._result import AGE_FLOOR, HAZARD_FLOOR, refuse_if_useless, warn_if_rough

# A product that is due to go this near the age of a visit goes without it.
VISIT_TIE = 1e-9
MAX_VISITS_TIMES_STATES = 1_500_000  # which bounds the table's size

_ALIVE, _FAILING = range(2)  # a reading's two curves, whose integrals are its M and Q

# The nodes in a cell. Many visits make the cells short, and a lower order is then enough.
_ORDER = 10
_LOW_ORDER = 5
_MANY_VISITS = 600
_GENTLE_DIVISOR = 40  # the propagator's quick method takes a decay of up to order² over this

# The first cells shrink towards 0 from an early age, and grow from there to the horizon.
_EARLY = 1 / 8  # as a share of the shortest life
_SHRINKING = 3.0 ** -np.arange(1, 16)
_GROWTH = 1.15
_NONE_LEFT = 1e-10  # the table ends where the chance of being alive, times age, is this share of M

# Cells are split until their errors add up to less than the tolerance, within a budget.
_TOLERANCE = 1e-6
_MAX_ROUNDS = 25
_MAX_EXTRA_CELLS = 20_000
_MAX_PIECES = 6  # into which one round cuts a cell
_FEWEST_SHARES = 30  # the cells share the tolerance equally, as if there were at least this many
_MARGIN = 1.5  # a split aims this many times below a cell's share
_NARROWEST = 1e-12  # a cell that is this share of its age is not split
_AVERAGING = 1000  # integration is taken to make the cells' errors this many times smaller
_IMBALANCE_WEIGHT = 100  # failures that are missing from a cell count this many times as its error
_ROUNDING = 1e-14  # but not those that rounding explains

# The steps between candidate thresholds, in the logarithms of the age and of Q.
_AGE_STEP = 0.004
_FAILURE_STEP = 0.015
# These are added before the logarithms are taken, so that the steps stay finite near 0.
_TOOTHLESS = 0.3  # as a share of the interval, or of the shortest life if that is less
_FEW_FAILURES = 1e-5


class NotTabulated(ValueError):
    """An inspected product can only be simulated."""


class ReadingTable(Protocol):
    """What a search needs to know of an inspected product."""

    interval: float
    states: int

    @property
    def candidates(self) -> Array:
        """Thresholds from 0 to ∞, with each visit among them, close enough to find the best."""

    def by_state(self, thresholds: Array) -> Array:
        """Return each reading's share of (M, Q, visits), for thresholds along the last axis."""


class InspectedTable:
    """The `ReadingTable` of a product whose states are left at constant rates, the `flows`."""

    # SciPy's laws overflow harmlessly in their tails; the table checks its own result.
    @np.errstate(all="ignore")
    def __init__(
        self,
        baseline: Baseline,
        link: Sequence[float],
        flows: Sequence[Mapping[int, float]],
        interval: float,
    ) -> None:
        self._baseline = baseline
        self._link = link
        self._flows = flows
        self.interval = interval
        self.states = len(link)
        self._shortest = baseline.shortest_life(link[-1])

        life = self._edges_of_a_life()
        self._visits = self._visits_before(life[-1])
        self._edges = np.union1d(life, self._visits)
        rule = radau(_LOW_ORDER if len(self._visits) > _MANY_VISITS else _ORDER)
        values, errors = self._refined(rule)

        # On each cell, a curve's integral is the way gone times a polynomial: its mean so far.
        means = rule.integral / rule.nodes
        to_powers = np.linalg.inv(np.vander(2 * rule.nodes - 1, increasing=True)).T
        self._means = np.moveaxis(values @ (means @ to_powers), -1, 0)
        whole = values @ means[:, -1] * np.diff(self._edges)
        self._before = whole.cumsum(axis=-1) - whole

        # A visit is made to each product that is alive as the cell before it ends.
        alive_at_ends = values[_ALIVE, ..., -1]
        visited = alive_at_ends[:, self._edges.searchsorted(self._visits) - 1]
        self._visited = np.pad(visited.cumsum(axis=1), [(0, 0), (1, 0)])

        # Left alone, every product fails, which tests the whole table.
        unaccounted = abs(whole[_FAILING].sum() - 1)
        self._error = float(np.max([unaccounted, errors.sum() / _AVERAGING]))
        self._advice = f" {baseline.law.stand_in.advice}" if baseline.law.stand_in else ""
        refuse_if_useless(self._error, self._advice)

    def by_state(self, thresholds: Array) -> Array:
        """Return each reading's share of (M, Q, visits), for thresholds along the last axis."""
        readings = np.arange(self.states)
        ages = np.minimum(thresholds, self._edges[-1])
        cell = _panels.locate(self._edges, ages)
        gone = ages - self._edges[cell]
        position = 2 * gone / (self._edges[cell + 1] - self._edges[cell]) - 1

        means = _panels.horner(self._means[:, :, readings, cell], position)
        length, failure = self._before[:, readings, cell] + gone * means
        visits_due = self._visits.searchsorted(thresholds / (1 + VISIT_TIE))
        visits = self._visited[readings, visits_due]
        return np.stack([length, failure, visits], axis=-1)

    def totals(self, thresholds: Sequence[float]) -> tuple[float, float, float]:
        """Return M, Q and the visits for one policy, with a warning if the table is rough."""
        warn_if_rough(self._error, self._advice)
        length, failure, visits = self.by_state(np.array(thresholds)).sum(axis=0).tolist()
        return length, min(max(failure, 0.0), 1.0), max(visits, 0.0)

    @cached_property
    def candidates(self) -> Array:
        """Thresholds from 0 to ∞, with each visit among them, close enough to find the best."""
        # Before the first visit the cost has no teeth, and a search can close in from afar.
        toothless = _TOOTHLESS * min(self.interval, self._shortest)
        by_age = np.diff(np.log(self._edges + toothless)) / _AGE_STEP

        failed = np.append(self._before[_FAILING].sum(axis=0), 1).clip(0)
        by_failures = np.diff(np.log(failed + _FEW_FAILURES)) / _FAILURE_STEP

        pieces = np.maximum(by_age, by_failures).clip(1).round().astype(int)
        return np.append(_split(self._edges, pieces)[:-1], math.inf)

    def _edges_of_a_life(self) -> Array:
        """Return cells that grow with age, up to an age that next to no product reaches."""
        baseline = self._baseline
        early = _EARLY * min(self._shortest, baseline.horizon)
        count = 2 + math.ceil(math.log(baseline.horizon / early) / math.log(_GROWTH))
        growing = np.geomspace(early, baseline.horizon, count)
        marks = [0, baseline.start, *baseline.landmarks]
        edges = np.unique(np.concatenate([marks, early * _SHRINKING, growing]))

        solver, _, _ = self._propagator(radau(_ORDER), edges)
        by_state = _from_new(solver, len(edges) - 1)
        alive = np.abs(sum(by_state.values()))[-1]  # as each cell ends
        mean_life = alive @ np.diff(edges)
        none_left = alive * edges[1:] <= _NONE_LEFT * mean_life
        # Keep one more cell after the last that matters.
        last_cell = np.flatnonzero(~none_left)[-1] + 1
        return edges[: last_cell + 2]

    def _visits_before(self, end: float) -> Array:
        most = MAX_VISITS_TIMES_STATES // self.states
        if end / self.interval > most:
            raise NotTabulated(
                f"inspection_interval is {self.interval:g}, which makes {end / self.interval:.2g} "
                f"visits in the longest life, past the limit of {most:,} for {self.states} "
                "states. Check its time unit. A product that is seen so often is as good as "
                "watched, so leave inspection_interval out, or use simulate."
            )
        visits = self.interval * np.arange(1, end / self.interval + 1)
        return np.asarray(visits[visits < end])

    def _propagator(self, rule: Rule, edges: Array) -> tuple[Propagator, Array, Array]:
        """Return the solver for these cells, and h₀ and H₀ at their nodes."""
        widths = np.diff(edges)
        # Just short of each end, where the hazard may jump.
        ages = (edges[:-1] + np.outer(rule.nodes, widths)) * _panels.JUST_BEFORE
        hazard, cumulative = self._baseline.hazards(ages)

        at_starts = np.append(0, cumulative[-1, :-1])
        exposure = np.maximum(cumulative - at_starts, 0)
        gentle = len(rule.nodes) ** 2 / _GENTLE_DIVISOR
        solver = Propagator(rule, widths, exposure, self._link, self._flows, gentle)
        return solver, hazard, cumulative

    def _refined(self, rule: Rule) -> tuple[Array, Array]:
        """Split the cells until the curves are accurate, or the budget is spent."""
        budget = len(self._edges) + _MAX_EXTRA_CELLS
        rounds = MAX_STAND_IN_ROUNDS if self._baseline.law.stand_in else _MAX_ROUNDS
        for rounds_left in reversed(range(rounds)):
            solver, hazard, cumulative = self._propagator(rule, self._edges)
            values = self._curves(solver, hazard)
            errors = self._errors(rule, values, cumulative)
            if not rounds_left or errors.sum() < _TOLERANCE:
                break

            pieces = self._pieces(errors, len(rule.nodes))
            if not len(errors) < pieces.sum() < budget:
                break
            self._edges = _split(self._edges, pieces)
        return values, errors

    def _pieces(self, errors: Array, order: int) -> Array:
        """Return into how many pieces to cut each cell, if its error falls as width^(order − 2)."""
        excess = np.nan_to_num(errors) * max(len(errors), _FEWEST_SHARES) / _TOLERANCE
        excess[np.diff(self._edges) < _NARROWEST * self._edges[1:]] = 0
        pieces = np.ceil((_MARGIN * excess) ** (1 / (order - 2)))
        return np.asarray(pieces.clip(1, _MAX_PIECES).astype(int))

    def _curves(self, solver: Propagator, hazard: Array) -> Array:
        """Return the curves, shaped (alive or failing, reading, cell, node)."""
        cells = len(self._edges) - 1
        visited = np.zeros(cells, bool)  # whether the cell begins with a visit
        visited[self._edges.searchsorted(self._visits)] = True

        # A new product reads 0, and each visit reads the state that the product is truly in.
        found = np.zeros((self.states, cells))
        found[0, 0] = 1
        for state, chance in _from_new(solver, cells).items():
            found[state, 1:] = np.where(visited[1:], chance[-1, :-1], 0)

        # Follow the products with each reading until the next visit, whatever their true state.
        values = np.zeros((2, self.states, *hazard.shape))
        weights = np.array([np.ones(self.states), self._link])
        with Progress("Tabulating the readings") as progress:
            for readings, states, chances in solver.follow_each(found, ~visited):
                values[:, readings] = np.tensordot(weights[:, states], chances, 1)
                progress.advance(chances.shape[1] / self.states)
        values[_FAILING] *= hazard
        return values.swapaxes(-1, -2)

    def _errors(self, rule: Rule, values: Array, cumulative: Array) -> Array:
        """Return each cell's error, as a share of M or Q for a threshold at its end."""
        widths = np.diff(self._edges)
        last_coefficients = values @ rule.to_legendre[:, -1]
        in_time, in_failures = np.abs(last_coefficients).sum(axis=1) * widths

        # What is no longer alive must have failed. This finds a jump in h₀ that the nodes miss.
        lost = -np.diff(values[_ALIVE, ..., -1].sum(axis=0), prepend=1)
        failed = values[_FAILING].sum(axis=0) @ rule.integral[:, -1] * widths
        imbalance = np.abs(failed - lost) - _ROUNDING
        in_failures = np.maximum(in_failures, _IMBALANCE_WEIGHT * imbalance)

        in_time /= self._edges[1:] + AGE_FLOOR * self._shortest
        in_failures /= np.minimum(cumulative[-1], 1) + HAZARD_FLOOR
        return np.asarray(np.maximum(in_time, in_failures))


def plain_thresholds(ages: Array, interval: float) -> Array:
    """Return them in order, and as 0 where a worn product goes at the first visit that finds it."""
    ages = np.minimum.accumulate(ages)
    worn = ages[1:]
    ages[1:] = np.where(worn > interval * (1 + VISIT_TIE), worn, 0)
    return ages


def _split(edges: Array, pieces: Array) -> Array:
    """Return the edges with each cell cut into its number of equal `pieces`."""
    cell = np.repeat(np.arange(len(pieces)), pieces)
    place = np.arange(len(cell)) - (pieces.cumsum() - pieces)[cell]
    return np.append(edges[cell] + (np.diff(edges) / pieces)[cell] * place, edges[-1])


def _from_new(solver: Propagator, cells: int) -> dict[int, Array]:
    """Return the chance of each true state, for a product that only failure ends."""
    first = np.arange(cells) == 0
    return solver.follow({0: first}, ~first)
