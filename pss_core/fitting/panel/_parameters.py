"""The panel likelihood's parameters as one vector, whose order only this file knows (chapter 14).

Jumps are written by stick-breaking: each state's longest jump takes a share of its moves, the
next longest a share of the rest, and so on. Any shares from 0 to 1 then give chances that sum to 1.
"""

import math

import numpy as np

from ..._support.checks import Array
from .._likelihood import MAX_SHAPE, MIN_SHAPE
from ._paths import Rates

# The search's bounds on log θ₀, on a rise in log θ, and on the log of a rate of leaving.
_LOG_THETA_LIMIT = 60
_MOST_RISE = 60
_LEAST_LOG_LEAVING, _MOST_LOG_LEAVING = -30, 20
# Every state's log θ is kept between these, so that θ is neither 0 nor near an overflow.
_LEAST_LOG_THETA, _MOST_LOG_THETA = -600, 100


class Parameters:
    """Places and bounds, for `states` that were seen, of which the first `leavers` can be left."""

    def __init__(self, states: int, leavers: int, skips: bool, held_shape: float | None) -> None:
        self._states = states
        self._leavers = leavers
        self.held_shape = held_shape
        self._held_log_scale: float | None = None

        #: Each jump over a state, as (from, to), with a state's longest first.
        self.jumps: list[tuple[int, int]] = []
        if skips:
            self.jumps = [(i, j) for i in range(states) for j in range(states - 1, i + 1, -1)]

        self.log_shape, self.log_theta = 0, 1
        #: The rise in log θ at each later state. Its bound of 0 keeps the link from falling.
        self.rises = slice(2, 1 + states)
        self.log_leaving = slice(1 + states, 1 + states + leavers)
        self.jump_shares = slice(1 + states + leavers, None)

        least_shape = math.log(held_shape or MIN_SHAPE)
        most_shape = math.log(held_shape or MAX_SHAPE)
        self.low = self.vector(least_shape, -_LOG_THETA_LIMIT, 0, _LEAST_LOG_LEAVING, 0)
        self.high = self.vector(most_shape, _LOG_THETA_LIMIT, _MOST_RISE, _MOST_LOG_LEAVING, 1)
        self.free = self.low < self.high

    def hold_scale(self, log_scale: float) -> None:
        """Make θ₀ follow from the shape and this scale."""
        self.low[self.log_theta] = self.high[self.log_theta] = 0
        self.free[self.log_theta] = False
        self._held_log_scale = log_scale

    def vector(self, *parts: Array | float) -> Array:
        """Join log k, log θ₀, the rises, the logs of the rates of leaving, and the jump shares."""
        sizes = 1, 1, self._states - 1, self._leavers, len(self.jumps)
        filled = [np.broadcast_to(part, size) for part, size in zip(parts, sizes, strict=True)]
        return np.concatenate(filled, dtype=float)

    def rates(self, points: Array) -> Rates:
        """Return the rates at each row of parameters."""
        if self.held_shape:
            shapes = np.full(len(points), self.held_shape)
        else:
            shapes = np.exp(points[:, self.log_shape])

        steps = np.column_stack([points[:, self.log_theta], points[:, self.rises]])
        if self._held_log_scale is not None:
            steps[:, 0] = -shapes * self._held_log_scale
        theta = np.exp(steps.cumsum(axis=1).clip(_LEAST_LOG_THETA, _MOST_LOG_THETA))

        leaving = np.zeros((len(points), self._states))
        leaving[:, : self._leavers] = np.exp(points[:, self.log_leaving])
        return Rates(shapes, theta, leaving, self._jump_chances(points))

    def _jump_chances(self, points: Array) -> Array:
        """Start with every move going to the next state, and let each jump take its share."""
        chances = np.zeros((len(points), self._states, self._states))
        chances += np.eye(self._states, k=1)
        for (state, target), share in zip(self.jumps, points[:, self.jump_shares].T, strict=True):
            chances[:, state, target] = share * chances[:, state, state + 1]
            chances[:, state, state + 1] *= 1 - share
        return chances
