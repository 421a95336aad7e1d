"""The semi-Markov state probabilities: Pᵢ(t), that a product left to fail is alive and in i.

Three probabilities carry the work from each state to the next. None is a density, so a
sojourn may be nearly fixed or have a density without bound.

    reached(t)  it has entered state i and is alive, if its hazard stayed at Ψ(i)h₀ since
    passed(t)   as `reached`, and it has also left state i
    Pᵢ(t)       reached(t) − passed(t)

`passed` is an average of `reached` over the sojourn. The next state's `reached` has the same
inflow as `passed` and a higher hazard, which makes it a linear differential equation. With
jumps, a state's inflow is a share of that of each state that leads to it. Source of the
model: Wu and Ryan (2014), Appendix A. Chapters 3 and 10.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._support.checks import Array
from .._support.laws import CheckedLaw
from . import _panels
from ._baseline import Baseline
from ._panels import Panels
from ._result import AGE_FLOOR, HAZARD_FLOOR

# A panel's error may be the first of these, or else its state's share of the second.
_PANEL_TOLERANCE = 1e-8
_TOTAL_TOLERANCE = 1e-6
_SOJOURN_MARGIN = 10  # a sojourn's own table is this many times more accurate
_EASY = 1e-4  # two panels whose errors are below this share of the tolerance are merged
_NEGLIGIBLE = 1e-13  # a smaller probability is dropped
_NEGLIGIBLE_SOJOURN = _NEGLIGIBLE / 100  # and so is a smaller mass at an end of a sojourn

# The first edges of a table, as shares of its range.
_SOJOURN_SEEDS = np.array([0, 1 / 256, 1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1])
_FINE_SEEDS = 0.5 ** np.arange(1, 20)
_MAX_CORNERS = 16  # they can double with each state, so past this only the outer two are kept
_MAX_MERGED_EDGES = 80  # that a state takes over from all its sources together

# The average over a sojourn is taken in pieces, each by a Gauss–Legendre rule on [0, 1].
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(10)
_GAUSS_NODES = (_LEGENDRE_NODES[:, None] + 1) / 2
_GAUSS_WEIGHTS = _LEGENDRE_WEIGHTS / 2
_DECAY_LENGTHS = np.array([5.0, 14.0, 30.0, 70.0])  # more cuts, in mean lives at today's hazard
_LEAST_HAZARD = 1e-300  # so that a mean life never divides by 0
# The range that the log of a survival chance is held to. Interpolation can put it just above 0.
_LOG_SURVIVAL_RANGE = -200, 1e-3

_IDENTITY = np.eye(_panels.ORDER - 1)

# The functions in a state's table, and in a table of `reached`.
ALIVE, FAILING, _PASSED, _CUMULATIVE_HAZARD = range(4)
_NEVER_REACHED = Panels(np.array([0.0, 1.0]), np.zeros((3, 1, _panels.ORDER)), np.zeros(1))

# For each state but the last, the states that can follow it, and their chances.
Routes: TypeAlias = Sequence[dict[int, float]]


class _Source(NamedTuple):
    """A state that leads to another with this `chance`. Its table bends at `corners`."""

    chance: float
    link: float
    table: Panels
    corners: Array


class Occupancy:
    """Tabulates Pᵢ and the failure density Ψ(i)h₀Pᵢ, one state after another."""

    def __init__(
        self,
        baseline: Baseline,
        link: Sequence[float],
        sojourns: Sequence[CheckedLaw],
        routes: Routes,
    ) -> None:
        self._baseline = baseline
        self._link = link
        self._sojourns = sojourns
        self._routes = routes
        self._supports = [(law.start, law.end) for law in sojourns]
        # Errors add up over the states.
        self._tolerance = min(_PANEL_TOLERANCE, _TOTAL_TOLERANCE / len(link))
        # Errors count relative to age, down to this one.
        self._floor = AGE_FLOOR * baseline.shortest_life(link[-1])
        self._distributions: dict[CheckedLaw, Panels] = {}

    def __iter__(self) -> Iterator[Panels]:
        """Yield the states' tables, and stop early if no product lives to reach the next."""
        corners = np.array(self._supports[0]) if self._supports else np.empty(0)
        table = self._first_state(corners)
        yield table

        waiting: defaultdict[int, list[_Source]] = defaultdict(list)
        for previous, route in enumerate(self._routes):
            # Hand the state that has just been tabulated to each one that it leads to.
            passed = table.values[_PASSED].max(axis=1)
            for target, chance in route.items():
                matters = chance * passed > _NEGLIGIBLE
                if matters.any():
                    source = _Source(chance, self._link[previous], table.trimmed(matters), corners)
                    waiting[target].append(source)
            if not waiting:
                return

            state = previous + 1
            sources = waiting.pop(state, [])
            if not sources:
                table = _NEVER_REACHED
            elif state == len(self._sojourns):
                table = self._reached(state, sources)  # the last state is never left
            else:
                corners = _later_corners(sources, self._supports[state])
                table = self._later_state(state, self._reached(state, sources), corners)
            yield table

    def _errors(self, left: Array, right: Array, values: Array, cumulative: Array) -> Array:
        """Return each panel's error, as a share of M or Q for a threshold at its right end."""
        rough = _panels.roughness(values[:_CUMULATIVE_HAZARD])
        in_time = np.maximum(rough[ALIVE], rough[_PASSED]) / (right + self._floor)
        in_failures = rough[FAILING] / (np.minimum(cumulative[:, -1], 1) + HAZARD_FLOOR)
        return np.asarray((right - left) * np.maximum(in_time, in_failures))

    def _first_state(self, corners: Array) -> Panels:
        """Tabulate state 0, whose probabilities have a closed form."""
        baseline = self._baseline

        def sample(left: Array, right: Array) -> tuple[Array, Array]:
            ages = _panels.nodes(left, right)
            hazard, cumulative = baseline.hazards(ages)
            moved = self._sojourns[0].cdf(ages) if self._sojourns else 0.0
            reached = np.exp(-cumulative)
            alive = reached * (1 - moved)
            values = np.array([alive, hazard * alive, reached * moved])
            return values, self._errors(left, right, values, cumulative)

        seeds = [0, baseline.start, *baseline.landmarks[1:], *corners[corners < baseline.horizon]]
        if not self._sojourns:
            # No later state inherits these panels, so many are cheaper than a second round.
            seeds += list(baseline.start + (baseline.horizon - baseline.start) * _FINE_SEEDS)
        return _panels.refine(sample, np.unique(seeds), self._tolerance)

    def _reached(self, state: int, sources: Sequence[_Source]) -> Panels:
        """Solve reached′ + Ψ(i)h₀·reached = passed′ + Ψ(i−1)h₀·passed by collocation."""
        link = self._link[state]

        def sample(left: Array, right: Array) -> tuple[Array, Array]:
            hazard, cumulative = self._baseline.hazards(_panels.nodes(left, right))
            passed, weighted = _inflow(sources, left, right)
            exposure = hazard * (right - left)[:, None]
            reached = _collocated(link, exposure, passed, weighted)
            values = np.array([reached, link * hazard * reached, reached, cumulative])

            # `_later_state` interpolates H₀ on these panels, so they must resolve it too.
            drift = link * reached.max(axis=1) * _panels.roughness(cumulative - cumulative[:, :1])
            drift *= (right - left) / (right + self._floor)
            return values, np.maximum(self._errors(left, right, values, cumulative), drift)

        table = _panels.refine(sample, _merged_edges(sources), self._tolerance, local=False)

        peaks = np.abs(table.values[:_PASSED]).max(axis=2)
        matters = np.maximum(peaks[ALIVE], peaks[FAILING] * np.diff(table.edges)) > _NEGLIGIBLE
        return table.trimmed(matters)

    def _later_state(self, state: int, reached: Panels, corners: Array) -> Panels:
        """Tabulate a state that can be left, from its table of `reached`."""
        link = self._link[state]
        sojourn = self._sojourn_distribution(state)

        def sample(left: Array, right: Array) -> tuple[Array, Array]:
            ages = _panels.nodes(left, right)
            hazard, cumulative = self._baseline.hazards(ages)
            passed = _passed(ages, link, hazard, cumulative, reached, sojourn)
            alive = reached.at(ALIVE, left, right) - passed
            values = np.array([alive, link * hazard * alive, passed])
            return values, self._errors(left, right, values, cumulative)

        corners = np.append(corners, self._baseline.start)
        corners = corners[(corners > reached.edges[0]) & (corners < reached.edges[-1])]
        edges = np.union1d(self._coarser_edges(reached), corners)
        table = _panels.refine(sample, edges, self._tolerance)

        inherited = reached.errors.sum() + sojourn.errors.sum()
        return Panels(table.edges, table.values, table.errors + inherited / len(table.errors))

    def _coarser_edges(self, table: Panels) -> Array:
        """Merge pairs of easy panels, or the mesh would only grow from state to state."""
        easy = table.errors < _EASY * self._tolerance
        keep = np.ones(len(table.edges), bool)
        for edge in np.flatnonzero(easy[:-1] & easy[1:]) + 1:
            keep[edge] = not keep[edge - 1]
        return table.edges[keep]

    def _sojourn_distribution(self, state: int) -> Panels:
        """Tabulate a sojourn's distribution function over the times that a product can live."""
        law = self._sojourns[state]
        if law in self._distributions:
            return self._distributions[law]

        def sample(left: Array, right: Array) -> tuple[Array, Array]:
            times = left[:, None] + (right - left)[:, None] * _panels.NODES
            times[:, -1] = right
            moved = np.where(times >= law.end * _panels.JUST_BEFORE, 1.0, law.cdf(times))
            errors = _panels.roughness(moved) * (right - left) / (right + self._floor)
            return moved[None], errors

        span = min(law.end - law.start, self._baseline.horizon)
        edges = np.unique(law.start + span * _SOJOURN_SEEDS)
        table = _panels.refine(sample, edges, self._tolerance / _SOJOURN_MARGIN)

        mass = table.values[0, :, -1] - table.values[0, :, 0]
        self._distributions[law] = table.trimmed(mass > _NEGLIGIBLE_SOJOURN)
        return self._distributions[law]


def _later_corners(sources: Sequence[_Source], support: tuple[float, float]) -> Array:
    """Return where a state's table can bend: its sources' corners, plus each end of its sojourn."""
    earlier = np.concatenate([source.corners for source in sources])
    corners = np.unique(np.add.outer(earlier, support))
    return corners if len(corners) <= _MAX_CORNERS else corners[[0, -1]]


def _merged_edges(sources: Sequence[_Source]) -> Array:
    """Return the sources' edges, thinned if many sources would make them pile up."""
    if len(sources) == 1:
        return sources[0].table.edges
    edges = np.unique(np.concatenate([source.table.edges for source in sources]))
    stride = 1 + len(edges) // _MAX_MERGED_EDGES
    return np.union1d(edges[::stride], edges[-1:])


def _inflow(sources: Sequence[_Source], left: Array, right: Array) -> tuple[Array, Array]:
    """Return the sources' shares of `passed` added up, and the same weighted by their links."""
    total, weighted = np.zeros((2, len(left), _panels.ORDER))
    for chance, link, table, _ in sources:
        if len(sources) == 1 and len(left) == len(table.errors):
            passed = table.values[_PASSED]  # these are still the source's own panels
        else:
            passed = table.at(_PASSED, left, right)
            passed[(right <= table.edges[0]) | (left >= table.edges[-1])] = 0
        total += chance * passed
        weighted += chance * link * passed
    return total, weighted


def _collocated(link: float, exposure: Array, passed: Array, weighted: Array) -> Array:
    """Return `reached` at the nodes, given `_inflow` and h₀ times each panel's width."""
    # The equation holds at every node but the first, where the panel takes over from the last.
    exposure = exposure[:, 1:]
    operator = _panels.DERIVATIVE[1:, 1:] + _IDENTITY * (link * exposure)[..., None]

    # Each panel is solved twice: from 0 with the inflow, and from 1 without it.
    sides = np.empty((*exposure.shape, 2))
    sides[..., 0] = passed @ _panels.DERIVATIVE[1:].T + exposure * weighted[:, 1:]
    sides[..., 1] = -_panels.DERIVATIVE[1:, 0]
    solved = np.linalg.solve(operator, sides)

    # A steep enough density puts real mass within a rounding error of an edge.
    starts = passed[:, 0].copy()
    starts[1:] -= passed[:-1, -1]
    # Each panel also starts with what the one before it ends with.
    for panel, (gained, kept) in enumerate(solved[:-1, -1].tolist()):
        starts[panel + 1] += gained + kept * starts[panel]

    reached = np.empty_like(passed)
    reached[:, 0] = starts
    reached[:, 1:] = solved[..., 0] + solved[..., 1] * starts[:, None]
    return reached


def _passed(
    ages: Array, link: float, hazard: Array, cumulative: Array, reached: Panels, sojourn: Panels
) -> Array:
    """Return ∫ reached(t − x)·exp(−Ψ[H₀(t) − H₀(t − x)]) dG(x) at each age t."""
    target, short, long = _smooth_pieces(ages, link * hazard, reached, sojourn)
    age = ages.ravel()[target]

    # The sojourn's density, dG.
    panel, position, share = _gauss_positions(sojourn.edges, short, long)
    slopes = _panels.powers(sojourn.values[0])[:, 1:] * np.arange(1, _panels.ORDER)
    integrand = _panels.horner(slopes.T.take(panel, axis=1), position)

    # Times the chance of having reached the state by age t − x.
    panel, position, _ = _gauss_positions(reached.edges, age - short, age - long)
    entered, entry_hazard = _panels.powers(reached.values[[ALIVE, _CUMULATIVE_HAZARD]])
    integrand *= _panels.horner(entered.T.take(panel, axis=1), position)

    # Times the chance of living from then to t. The arrays are large, so this works in place.
    exponent = _panels.horner(entry_hazard.T.take(panel, axis=1), position)
    exponent -= cumulative.ravel()[target]
    exponent *= link
    exponent.clip(*_LOG_SURVIVAL_RANGE, out=exponent)
    integrand *= np.exp(exponent, out=exponent)

    by_piece = _GAUSS_WEIGHTS @ integrand * share
    return np.bincount(target, by_piece, ages.size).reshape(ages.shape)


def _smooth_pieces(
    ages: Array, hazard: Array, reached: Panels, sojourn: Panels
) -> tuple[Array, Array, Array]:
    """Return for each piece of `_passed` the place of its age, and its least and greatest x.

    The range of x is cut at the edges of both tables, and along the exponential's decay,
    so that every factor is smooth on every piece.
    """
    age = ages.reshape(-1, 1)
    decay = _DECAY_LENGTHS / (hazard.reshape(-1, 1) + _LEAST_HAZARD)
    edges = np.broadcast_to(sojourn.edges, (len(age), len(sojourn.edges)))
    cuts = np.concatenate([age - reached.edges, edges, decay], axis=1)

    longest = np.minimum(age - reached.edges[0], sojourn.edges[-1])
    cuts = np.minimum(np.maximum(cuts, sojourn.edges[0]), longest)
    cuts.sort(axis=1)

    target, piece = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
    return target, cuts[target, piece], cuts[target, piece + 1]


def _gauss_positions(edges: Array, start: Array, stop: Array) -> tuple[Array, Array, Array]:
    """Return each piece's panel, its Gauss nodes as positions there, and its share of it."""
    panel = _panels.locate(edges, (start + stop) / 2)
    width = np.diff(edges)[panel]
    share = (stop - start) / width
    positions = (start - edges[panel]) / width + share * _GAUSS_NODES
    return panel, positions, share
