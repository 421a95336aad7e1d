"""The transition probabilities Pᵢⱼ(s, t) of the panel likelihood, for a Weibull baseline."""

from typing import NamedTuple

import numpy as np

from ..._support.checks import Array
from ...cycle import Propagator, radau
from .._likelihood import TINY

_RULE = radau(6)
_GENTLE = 4.0  # the most that a state should decay within a cell, as an exponent
_MARGIN = 1.1  # on that decay, since the rates will stray from those that the cells were cut for
_MOST_CELLS = 24  # of equal width, in a run
_CELLS_TO_SETTLE = 4  # the most that a later state's quick decay adds, besides those for the shape
_MAX_LOG_POWER = 200
_RUNS_AT_ONCE = 600  # so that their arrays stay in the processor's cache
# A first cell that begins near age 0 is cut again, at these shares of its width.
_NEAR_ZERO = np.array([1 / 100, 1 / 10])


class Rates(NamedTuple):
    """Sets of parameters, along the first axis. State i has the hazard θᵢ·k·tᵏ⁻¹."""

    shape: Array
    theta: Array
    #: The rate of leaving each state for another, and the chance that it is for each one.
    leaving: Array
    jumps: Array


def power(log_ages: Array, shape: Array) -> Array:
    """Return tᵏ for each shape, along a new first axis, held short of overflow."""
    return np.asarray(np.exp(np.minimum(np.multiply.outer(shape, log_ages), _MAX_LOG_POWER)))


def log(ages: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(ages))


class Paths:
    """Runs from a `state` at `start` to `stop`, cut into cells that suit rates like `near`.

    With `exact` moves, a run ends at its first move, which would have been logged.
    """

    def __init__(self, state: Array, start: Array, stop: Array, near: Rates, exact: bool) -> None:
        parts = np.array_split(np.arange(len(state)), 1 + len(state) // _RUNS_AT_ONCE)
        self._blocks = [_Block(state[k], start[k], stop[k], near, exact) for k in parts]

    def alive(self, rates: Rates) -> Array:
        """Return the chance of ending alive in each state, shaped (state, set of rates, run)."""
        return np.concatenate([block.alive(rates) for block in self._blocks], axis=-1)


def _cell_counts(state: Array, start: Array, stop: Array, near: Rates, exact: bool) -> Array:
    """Return how many equal cells each run needs."""
    # The rise in tᵏ over a run, or what it would be at the run's last slope if that is more.
    at_start, at_stop = power(log(np.array([start, stop])), near.shape)[0]
    growth = near.shape[0] * (1 - start / stop.clip(TINY))
    steepest = np.maximum(at_stop - at_start, growth * at_stop)

    # By state and run.
    decays = np.outer(near.theta[0], steepest) + np.outer(near.leaving[0], stop - start)
    wanted = np.ceil(_MARGIN * decays / _GENTLE).clip(1, _MOST_CELLS).astype(int)
    own = wanted[state, np.arange(len(state))]
    if exact:
        return np.asarray(own)

    # A later state that empties quickly soon settles, and then follows the hazard.
    enough = _CELLS_TO_SETTLE + growth.astype(int)
    return np.asarray(np.maximum(own, np.minimum(wanted.max(axis=0), enough)))


class _Block:
    """Some of the runs, with all their cells in one row."""

    def __init__(self, state: Array, start: Array, stop: Array, near: Rates, exact: bool) -> None:
        self._exact = exact
        length = stop - start
        pieces = _cell_counts(state, start, stop, near, exact)

        # Near age 0, a low power of age is far from any polynomial.
        counts = pieces
        if near.shape[0] < 2 and near.shape[0] != 1:
            near_zero = start < length / pieces / 10  # within a tenth of a cell
            counts = np.where(near_zero, pieces + len(_NEAR_ZERO), pieces)

        # A run's equal cells have the places 1 to `pieces`. Any extra ones come before them.
        run = np.repeat(np.arange(len(state)), counts)
        self._state = state[run]
        self._ends = counts.cumsum() - 1
        self._joined = np.diff(run, prepend=-1) == 0
        place = np.arange(len(run)) - self._ends[run] + pieces[run]
        share = np.where(place > 0, place, _NEAR_ZERO[np.minimum(place - 1, -1)]) / pieces[run]

        right = start[run] + length[run] * share
        left = np.where(self._joined, np.roll(right, 1), start[run])
        self._widths = right - left
        self._log_lefts = log(left)[None]
        self._log_nodes = log(left + np.outer(_RULE.nodes, self._widths))

    def alive(self, rates: Rates) -> Array:
        shapes, which = np.unique(rates.shape, return_inverse=True)
        exposure = (power(self._log_nodes, shapes) - power(self._log_lefts, shapes))[which]

        first = ~self._joined
        if self._exact:
            # The second state stands for having moved, after which no failure is in question.
            link = [rates.theta[:, None, self._state], 0.0]
            flows = [{1: rates.leaving[:, None, self._state]}]
            starts = {0: first}
        else:
            link = list(rates.theta.T[..., None, None])
            flows = _flows(rates)
            starts = {state: first & (self._state == state) for state in range(len(link))}

        solver = Propagator(_RULE, self._widths, exposure, link, flows, _GENTLE)
        chances = solver.follow(starts, self._joined)
        return np.array([each[:, -1, self._ends] for each in chances.values()])


def _flows(rates: Rates) -> list[dict[int, Array]]:
    """Return, for each state but the last, its rate of moving to each state that it can reach."""
    onward = rates.leaving[..., None] * rates.jumps
    onward = onward.transpose(1, 2, 0)[..., None, None]  # (from, to, set of rates, node, cell)
    return [{target: rate for target, rate in enumerate(row) if rate.any()} for row in onward[:-1]]
