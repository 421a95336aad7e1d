"""Kolmogorov's forward equations with exponential sojourns, solved by Radau IIA collocation.

    pⱼ′ = inflow from better states − (νⱼ + Ψ(j)h₀)·pⱼ

Condition only worsens, so the states are solved one after another, on all cells of age at once.
The inspected cycle and the panel likelihood of chapter 14 both rest on this. Source: Hairer and
Wanner, section IV.8, as cited by SciPy's `integrate.Radau`.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import lapack

from .._support.checks import Array

_BATCH_VALUES = 20_000  # about how many values a state holds for one batch of rows
_GROUP_STATES = 32  # with many jumps, it is far quicker to feed this many states in one product
_NEGLIGIBLE = 1e-30  # a smaller inflow is not followed to later states


class Rule(NamedTuple):
    """Radau's nodes on (0, 1], with matrices that act on the values there, from the right."""

    nodes: Array
    integral: Array
    derivative: Array
    to_legendre: Array


@cache
def radau(order: int) -> Rule:
    """Return the rule with `order` nodes. With none at 0, it loses no mass in an instant move."""
    # The nodes are the roots of the difference of the last two Legendre polynomials.
    difference = np.zeros(order + 1)
    difference[-2:] = -1, 1
    # The roots are real, but from NumPy 2.5 they come in a complex array.
    roots = np.sort(legendre.legroots(difference).real)
    roots[-1] = 1

    to_legendre = np.linalg.inv(legendre.legvander(roots, order - 1)).T
    antiderivatives = legendre.legint(np.eye(order), lbnd=-1)
    integral = to_legendre @ legendre.legval(roots, antiderivatives) / 2
    return Rule((roots + 1) / 2, integral, np.linalg.inv(integral), to_legendre)


class Propagator:
    """Solves the forward equations on cells of these `widths`.

    Arrays end in the axes (node, cell). Any axes before those hold separate problems.

    Parameters
    ----------
    exposure
        H₀ at each node, less H₀ where its cell begins.
    link
        Each state's factor on that exposure.
    flows
        For each state but the last, its rate of moving to each other one.
    gentle
        The most that a state may decay within a cell, as an exponent, for the quick method.
    """

    def __init__(
        self,
        rule: Rule,
        widths: Array,
        exposure: Array,
        link: Sequence[Any],
        flows: Sequence[Mapping[int, Any]],
        gentle: float,
    ) -> None:
        self._flows = [*flows, {}]  # the last state is never left
        self._widths = widths
        elapsed = np.outer(rule.nodes, widths)
        self._states = [
            _Decay(rule, factor * exposure + sum(onward.values()) * elapsed, gentle)
            for factor, onward in zip(link, self._flows, strict=True)
        ]

    def follow(self, starts: Mapping[int, Array], joined: Array) -> dict[int, Array]:
        """Return each reachable state's probability at the nodes.

        `starts` gives the mass that is put into a state where each cell begins. A cell that
        is `joined` also takes over what the cell before it ended with.
        """
        inflows: dict[int, Array] = {}
        result = {}
        for state in range(min(starts), len(self._states)):
            if state not in starts and state not in inflows:
                continue
            inflow = inflows.pop(state) * self._widths if state in inflows else None
            chance = self._states[state].solved(starts.get(state, 0), inflow, joined)
            result[state] = chance

            for target, rate in self._flows[state].items():
                if target in inflows:
                    inflows[target] = inflows[target] + rate * chance
                else:
                    inflows[target] = rate * chance
        return result

    def follow_each(self, starts: Array, joined: Array) -> Iterator[tuple[slice, slice, Array]]:
        """Follow each state's row of `starts` apart from the others, a batch of rows at a time.

        Yields the rows, the states that they reach, and the probabilities by state and by row.
        """
        count = len(starts)
        rates = np.zeros((count, count))
        for state, onward in enumerate(self._flows):
            rates[state, list(onward)] = list(onward.values())

        one_row = self._states[0].kept
        batch = min(count, 1 + _BATCH_VALUES // one_row.size)
        chances = np.empty((count, batch, *one_row.shape))  # each batch overwrites the last
        for first in range(0, count, batch):
            last_reached = self._follow_batch(first, starts, joined, rates, chances)
            reached = slice(first, last_reached + 1)
            yield slice(first, first + batch), reached, chances[reached, : count - first]

    def _follow_batch(
        self, first: int, starts: Array, joined: Array, rates: Array, chances: Array
    ) -> int:
        """Fill `chances` for the rows from `first` on, and return the last state they reach."""
        count = len(starts)
        batch = len(chances[0])
        rows = np.arange(first, first + batch)[:, None]
        reach = min(first + batch, count) - 1

        for state in range(first, count):
            # A group is fed at once by the states before it, and then state by state from within.
            place = (state - first) % _GROUP_STATES
            if place == 0:
                group = slice(state, state + _GROUP_STATES)
                from_earlier = _inflows(rates, chances, first, state, group)
            (inflow,) = _inflows(rates, chances, state - place, state, slice(state, state + 1))
            inflow += from_earlier[place]
            inflow *= self._widths

            added = np.where(rows == state, starts[state], 0)
            chances[state] = self._states[state].solved(added, inflow, joined)

            if state < first + batch or inflow.max() > _NEGLIGIBLE:
                reach = max([reach, *self._flows[state]])
            if state == reach:
                break
        return reach


def _inflows(rates: Array, chances: Array, start: int, stop: int, targets: slice) -> Array:
    """Return what flows into each of the `targets` from the states in `range(start, stop)`."""
    # Skip to the first state that feeds any of them, or to `stop` if none does.
    feeds = rates[start:stop, targets].any(axis=1)
    start += int(np.append(feeds, True).argmax())
    return np.tensordot(rates[start:stop, targets].T, chances[start:stop], 1)


class _Decay:
    """y′ = inflow − Λ′y on each cell: by an integrating factor, or by collocation if stiff.

    `exponent` is Λ, and is overwritten. `kept` is the solution that starts from 1, with no inflow.
    """

    def __init__(self, rule: Rule, exponent: Array, gentle: float) -> None:
        self._integral = rule.integral.T
        self._stiff = np.nonzero(exponent[..., -1, :] > gentle)
        steep = _by_cell(exponent)[self._stiff]

        # The integrating factor is exp(−Λ), and is left at 1 on the stiff cells.
        _by_cell(exponent)[self._stiff] = 0
        np.negative(exponent, out=exponent)
        self._factor = np.exp(exponent, out=exponent)
        self.kept = self._factor

        self._inverse = None
        if len(steep):
            rates = np.maximum(steep @ rule.derivative, 0)[..., None] * np.eye(len(rule.nodes))
            self._inverse = np.linalg.inv(rule.derivative.T + rates)
            self.kept = self._factor.copy()
            _by_cell(self.kept)[self._stiff] = self._inverse @ rule.derivative.sum(axis=0)

    def solved(self, added: Any, inflow: Array | None, joined: Array) -> Array:
        """Return y at the nodes, with `added` put in where each cell begins."""
        chance = np.zeros_like(self.kept) if inflow is None else self._fed(inflow)
        first = _carried(added, self.kept[..., -1, :], chance[..., -1, :], joined)
        chance += self.kept * first[..., None, :]
        return chance

    def _fed(self, inflow: Array) -> Array:
        """Return the solution that starts from 0."""
        gained: Array = self._integral @ (inflow / self._factor)
        gained *= self._factor
        if self._inverse is not None:
            stiff: Any = (..., *self._stiff, slice(None))
            columns = _by_cell(inflow)[stiff][..., None]
            _by_cell(gained)[stiff] = (self._inverse @ columns)[..., 0]
        return gained


def _by_cell(values: Array) -> Array:
    """Return a view that ends in the axes (cell, node)."""
    return values.swapaxes(-1, -2)


def _carried(added: Any, kept: Array, gained: Array, joined: Array) -> Array:
    """Return where each cell starts. Joined cells make a recurrence, or a bidiagonal system."""
    first = np.zeros(gained.shape) + added
    if not joined.any():
        return np.asarray(first)

    # A joined cell starts with what the one before it gained, and kept of its own start.
    first[..., 1:] += gained[..., :-1] * joined[1:]
    bands = np.zeros((*first.shape, 2))
    bands[..., :-1, 1] = -kept[..., :-1] * joined[1:]
    solved, _ = lapack.dtbtrs(bands.reshape(-1, 2).T, first.reshape(-1, 1), uplo="L", diag="U")
    return np.asarray(solved.reshape(first.shape))
