"""The cheapest policy for the simulated system, by common random numbers (chapter 11)."""

import math
from functools import cached_property
from typing import cast

import numpy as np
from scipy.optimize import brentq

from .._support import checks
from .._support.progress import Progress
from ..cycle import NotTabulated, ReadingTable, plain_thresholds
from ..product import cycle_table, inspected_table
from ..search import best_inspected_policy, optimize
from ..system import Cost, Performance, Policy, System
from ._experiment import MAX_REPLACEMENTS, Experiment
from ._results import Simulation
from ._sampled import SampledTable

# The moves that are tried in turn, as (stretch, tilt): three ever finer stretches, then a tilt.
_MOVES = np.array([[0.12, 0], [0.06, 0], [0.03, 0], [0, 0.3]])
_DECIMALS = 6  # a point is rounded, so that a step there and back finds the run already made
_EXPECTED_RUNS = 16  # for the progress bar

# A window of stocks lies mostly below the formula's best, since real demand is steadier.
_STOCK_OFFSETS = np.arange(-4, 2)
_STOCKS_PER_DEVIATION = 6  # how many of its steps make one standard deviation of the load

# Where h₀ is flat, a tiny step in level is a long one in age, so Brent's method must go far.
_LEVEL_TOLERANCE = 1e-14
_MAX_BRENT_STEPS = 300

_STATES_TO_NUDGE = 3  # only the first thresholds are moved to the visits beside them
_AT_A_VISIT = 1e-6  # a threshold within this share of an interval of a visit is at it

# Each use of random numbers adds its own number to the seed.
_SEARCH_STREAM = 3
_FRESH_STREAM = 4
_SAMPLE_STREAM = 5


def optimize_by_simulation(
    system: System, seed: int = 0, *, replacements: int = 1_000_000, base_stock: int | None = None
) -> Simulation:
    """Search the simulated system for its best policy, and measure the winner afresh.

    This is a local search from the answer of `optimize`, and refuses what that refuses. It
    varies the stock, the hazard level, and how much sooner worn products go than healthy
    ones. Every candidate meets the same products. The result comes from new random numbers,
    so it does not share the luck that helped the winner to win.

    An inspected product may have sojourns of any law. Where `optimize` cannot tabulate it, the
    start is the best policy for a large sample of lives.

    Parameters
    ----------
    system
        The fleet, within the limits of `simulate`.
    seed
        The same seed gives the same result.
    replacements
        Length of each run. The search makes about 16.
    base_stock
        Hold the stock at this level, and choose only the thresholds.

    Examples
    --------
    >>> from pss_core import paper
    >>> round(optimize_by_simulation(paper.example(), replacements=200_000).cost_rate.mean, -1)
    260.0
    """
    replacements = checks.whole_number("replacements", replacements, 1, MAX_REPLACEMENTS)
    seed = checks.seed(seed)

    with Progress("Searching by simulation") as progress:
        checks.instance("system", system, System)
        kind = _PatternSearch if system.inspection_interval is None else _InspectedSearch
        search = kind(system, base_stock, replacements, seed, progress)
        winner = search.best_policy()

        fresh = Experiment(system, winner.thresholds, replacements, [seed, _FRESH_STREAM])
        return fresh.run([winner.base_stock], search.advance)[0]


class _PatternSearch:
    """Steps from the formula's best policy, for as long as the simulated cost falls.

    A candidate is a *stretch*, the log change in cycle length, and a *tilt*, the log change in
    the worn states' thresholds.
    """

    def __init__(
        self, system: System, stock: int | None, replacements: int, seed: int, progress: Progress
    ) -> None:
        self._system = system
        self._stock = stock
        self._replacements = replacements
        self._seed = seed
        self._progress = progress
        self._tried: dict[tuple[float, ...], Simulation] = {}

    @cached_property
    def _start(self) -> Performance:
        return optimize(self._system, self._stock)

    def advance(self, share: float) -> None:
        self._progress.advance(share / _EXPECTED_RUNS)

    def best_policy(self) -> Policy:
        point = np.zeros(2)
        for move in _MOVES:
            for direction in (move, -move):
                while self._cost(point + direction) < self._cost(point):
                    point = point + direction
        return min(self._tried.values(), key=lambda run: run.cost_rate.mean).policy

    def _cost(self, point: checks.Array) -> float:
        stretch, tilt = point.round(_DECIMALS).tolist()
        return self._cost_of(self._thresholds(stretch, tilt))

    def _cost_of(self, thresholds: tuple[float, ...]) -> float:
        if thresholds not in self._tried:
            self._tried[thresholds] = self._best_run(thresholds)
        return self._tried[thresholds].cost_rate.mean

    def _thresholds(self, stretch: float, tilt: float) -> tuple[float, ...]:
        ages = self._stretched(stretch)
        ages[1:] *= math.exp(tilt)
        return self._plain(ages)

    def _stretched(self, stretch: float) -> checks.Array:
        """Return the thresholds on the equal-hazard curve that give this change in M."""
        if stretch == 0:
            return np.array(self._start.policy.thresholds)

        table = cycle_table(self._system.product)
        target = self._start.cycle_length * math.exp(stretch)
        log_levels, lengths, _ = table.curve
        if target >= lengths[-1]:
            return table.thresholds(log_levels[-1])

        def excess(log_level: float) -> float:
            length, _ = table.on_curve(log_level)
            return float(length - target)

        log_level = brentq(
            excess, log_levels[0], log_levels[-1], xtol=_LEVEL_TOLERANCE, maxiter=_MAX_BRENT_STEPS
        )
        return table.thresholds(log_level)

    def _plain(self, ages: checks.Array) -> tuple[float, ...]:
        """Return these ages as thresholds, which never rise."""
        return tuple(np.minimum.accumulate(ages).tolist())

    def _cycle(self, thresholds: tuple[float, ...]) -> tuple[float, float]:
        """Return M and Q."""
        cycle = self._system.product.cycle(thresholds)
        return cycle.length, cycle.failure_probability

    def _best_run(self, thresholds: tuple[float, ...]) -> Simulation:
        """Try a window of stocks on one stream of demands, and move it if an end wins."""
        if self._stock is not None:
            return self._runs(thresholds, [self._stock])[self._stock]

        centre, spacing = self._first_window(thresholds)
        runs: dict[int, Simulation] = {}
        while True:
            window = np.maximum(centre + spacing * _STOCK_OFFSETS, 0).tolist()
            untried = sorted({0, *window} - runs.keys())
            runs.update(self._runs(thresholds, untried))

            centre = min(runs, key=lambda stock: runs[stock].cost_rate.mean)
            neighbours = {max(centre - spacing, 0), centre + spacing}
            if centre == 0 or neighbours <= runs.keys():
                return runs[centre]

    def _first_window(self, thresholds: tuple[float, ...]) -> tuple[int, int]:
        """Return the formula's best stock for these thresholds, and the step between stocks."""
        cost = Cost(self._system)
        length, failure = self._cycle(thresholds)
        lengths, failures = np.array([length]), np.array([failure])
        (centre,) = cost.best_stock(lengths, failures)
        (load,) = cost.load(lengths, failures)
        spacing = max(round(math.sqrt(load) / _STOCKS_PER_DEVIATION), 1)
        return int(centre), spacing

    def _runs(self, thresholds: tuple[float, ...], stocks: list[int]) -> dict[int, Simulation]:
        """Simulate each stock, on the products that every candidate meets."""
        seed = [self._seed, _SEARCH_STREAM]
        experiment = Experiment(self._system, thresholds, self._replacements, seed)
        return dict(zip(stocks, experiment.run(stocks, self.advance), strict=True))


class _InspectedSearch(_PatternSearch):
    """A candidate scales the first thresholds. The best is then moved to the visits beside it."""

    @cached_property
    def _table(self) -> ReadingTable:
        product = self._system.product
        interval = cast(float, self._system.inspection_interval)
        try:
            return inspected_table(product, interval)
        except NotTabulated:
            return SampledTable(product, interval, [self._seed, _SAMPLE_STREAM])

    @cached_property
    def _first(self) -> Policy:
        return best_inspected_policy(self._system, self._table, self._stock)

    def best_policy(self) -> Policy:
        best = tuple(super().best_policy().thresholds)
        for state in range(min(len(best), _STATES_TO_NUDGE)):
            best = min([best, *self._nudged(best, state)], key=self._cost_of)
        return self._tried[best].policy

    def _nudged(self, thresholds: tuple[float, ...], state: int) -> list[tuple[float, ...]]:
        """Return the policies with this state's threshold at the visits before and after it."""
        interval = self._table.interval
        visits = thresholds[state] / interval
        if math.isinf(visits):
            return []
        if state > 0:
            visits = max(visits, 1)  # no product is found worn before the first visit

        before = math.ceil(visits - _AT_A_VISIT) - 1
        after = math.floor(visits + _AT_A_VISIT) + 1
        rivals = []
        for visit in (before, after):
            if visit != 0:
                ages = np.array(thresholds)
                ages[state] = visit * interval
                rivals.append(self._plain(ages))
        return rivals

    def _stretched(self, stretch: float) -> checks.Array:
        return np.asarray(np.multiply(self._first.thresholds, math.exp(stretch)))

    def _plain(self, ages: checks.Array) -> tuple[float, ...]:
        return tuple(plain_thresholds(ages, self._table.interval).tolist())

    def _cycle(self, thresholds: tuple[float, ...]) -> tuple[float, float]:
        length, failure, _ = self._table.by_state(np.array(thresholds)).sum(axis=0)
        return length, failure
