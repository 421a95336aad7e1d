"""The rhythm of a log's rows, which shows whether its events were found on rounds of visits."""

from typing import NamedTuple

import numpy as np
from scipy import special

from .._support.checks import Array
from ..histories import Readings, read_at_starts, worst_so_far

_ROWS_TO_LOOK_AT = 50_000
FEWEST = 10  # steps or events, from which a pattern is looked for
CLEAR = 3  # standard errors, from which a difference is not put down to chance
# Visits this share of a life apart lengthen it by half as much, if failures wait for them.
_COARSE_ROUNDS = 0.05
# The step before a move is a whole routine one if moves are found, and half of one if they are
# logged at once. The line is drawn midway.
_FOUND_STEP = 0.75
_MOST = 0.8  # the share that makes a pattern, which leaves room for a few odd rows
_SHORTER = 0.85  # a step is short below this share of the usual, since real rounds vary a little
# A run of readings that should have held this many changes has none in under 1 log in 500.
_CHANGES_DUE = 6.5
_DUE_FOR_EACH_SEEN = 10  # and it may show one change for each this many that were due beyond those
_FEWEST_AGES = 3  # of the survivors, so that they can be split into young, middle and old

# The visits that found no change have no rows, if all three of these are reached.
_CHANGES_AT_AN_AGE = 3  # on average
_CHANGES_TO_A_ROUTINE_ROW = 10
_VISITS_TO_A_CHANGE = 1.5  # the mean step before a change, in intervals between visits

# A failure comes soon if it is within this share of the routine steps at this quantile.
_JUST_UNDER, _SHORTEST = 0.9, 0.1
_CAUTION = 0.9  # the chance of coming soon is taken as this share of what an even spread gives
_LEAST_CHANCE = 0.25  # with a lower chance, too few would do so to tell
_RARE = 0.2  # such failures are rare below this share, or less if their chance is under a half
_LEVEL = 1e-4  # and too rare if a binomial count would be as low with this probability


class _Steps(NamedTuple):
    """The times since the row before, and how many units each stands for."""

    lengths: Array
    weights: Array

    def units(self) -> float:
        return float(self.weights.sum())

    def mean(self) -> float:
        return float(self.lengths @ self.weights / self.units())


class Rounds:
    """The steps before rows that bring no news, before moves, and before failures."""

    def __init__(self, rows: Readings, counts: Array) -> None:
        head = slice(_ROWS_TO_LOOK_AT)
        first = rows.first[head]
        last = np.roll(first, -1)
        start, stop = rows.start[head], rows.stop[head]
        step = stop - start
        timed = stop > start
        failed = rows.failed[head]
        weights = counts[rows.units[first.cumsum() - 1]]

        # For each step: the state in which it began, and whether it ended in a worse one.
        state = worst_so_far(rows.state[head], first)
        before = np.where(first, 0, np.roll(state, 1))
        moved = state > before
        read_at_stop = rows.state[head] >= 0
        if read_at_starts(rows):
            before = state
            moved = np.roll(moved & ~first, -1)
            read_at_stop = np.zeros_like(read_at_stop)

        def steps(chosen: Array) -> _Steps:
            return _Steps(step[timed & chosen], weights[timed & chosen])

        self.routine = steps(~last & ~moved)
        self.moves = steps(moved & ~failed)
        self.failures = steps(failed & ~first)
        self.failure_ages = stop[failed]
        self.visit_ages = np.unique(stop[~failed])

        self._stop = stop
        self._step = step
        self._moved = moved
        self._last = last
        self._weights = weights
        self._failed = failed
        #: The steps that began in state 0, and did not end in a failure.
        self._healthy = timed & ~failed & (before == 0)
        #: With readings at the ends of the steps: those that could have found a change.
        self._could = timed & ~failed & read_at_stop & (before < state.max())
        #: Whether each unit has one row, from new, and no wear.
        self._alone = (first & last & (start == 0)).all() and not state.any()

    def finds_moves(self) -> bool:
        """A move that is logged at once comes, on average, half-way between routine rows."""
        if self.routine.units() < FEWEST or not self.moves.units() or self.follows_moves():
            return False
        return self.moves.mean() > _FOUND_STEP * self.routine.mean()

    def follows_moves(self) -> bool:
        """On rounds, a longer step is likelier to hold a move. A move that cuts it short shows."""
        moved = self._step[self._healthy & self._moved]
        stayed = self._step[self._healthy & ~self._moved]
        if min(len(moved), len(stayed)) < FEWEST:
            return False

        # Visits may be timed by the wear that is due, so only a log of little but moves is held
        # to the lengthening that uneven steps would bring.
        expected = stayed.mean()
        if self.routine.units() < self.moves.units():
            expected += stayed.var() / stayed.mean() / 2
        error = np.sqrt(moved.var() / len(moved) + stayed.var() / len(stayed))
        return bool(moved.mean() < min(_SHORTER * expected, expected - CLEAR * error))

    def unlogged_interval(self) -> float:
        """Return the time between visits, if changes fall on them and no other visit has a row."""
        changes = self._could & self._moved & ~self._last
        count = changes.sum()
        ages = np.unique(self._stop[changes])
        shared = len(ages) > 1 and count >= max(FEWEST, _CHANGES_AT_AN_AGE * len(ages))
        if not shared or count < _CHANGES_TO_A_ROUTINE_ROW * len(self.routine.lengths):
            return 0.0

        interval = float(np.median(np.diff(ages)))
        return interval if self._step[changes].mean() > _VISITS_TO_A_CHANGE * interval else 0.0

    def copies_last_readings(self) -> bool:
        """Return whether removals between visits show far fewer changes than their steps should."""
        visits = self._could & ~self._last
        if visits.sum() < FEWEST:
            return False

        short = self._step < _SHORTER * np.median(self._step[visits])
        removals = self._could & self._last & short
        rate = self._moved[visits].sum() / self._step[visits].sum()
        due = rate * self._step[removals].sum()
        seen = self._moved[removals].sum()
        return bool(due >= _CHANGES_DUE and seen <= (due - _CHANGES_DUE) / _DUE_FOR_EACH_SEEN)

    def shares_ages(self) -> bool:
        """Return whether each unit has one row, and failures fall at the survivors' few ages."""
        lost = self._weights * self._failed
        if not self._alone or len(self.visit_ages) < _FEWEST_AGES or lost.sum() < FEWEST:
            return False

        coarse = _COARSE_ROUNDS * (lost @ self._stop) / lost.sum()
        at_visits = lost @ np.isin(self._stop, self.visit_ages)
        return bool(
            np.median(np.diff(self.visit_ages)) > coarse and at_visits >= _MOST * lost.sum()
        )

    def looks_once(self) -> bool:
        """One visit finds ever more units failed, where a table of lives thins out with age."""
        ages, place = np.unique(self._stop, return_inverse=True)
        units = np.bincount(place, self._weights)
        lost = np.bincount(place, self._weights * self._failed)

        thirds = np.array_split(np.arange(len(ages)), 3)
        young, middle, old = (lost[each].sum() / units[each].sum() for each in thirds)
        thick = units[thirds[2]].mean() >= units.mean() / 2
        return bool(thick and young < middle < old and lost[-1] / units[-1] > middle)

    def finds_failures(self) -> bool:
        """Return whether the failures seem to have waited for a visit."""
        if self.routine.units() < FEWEST or not self.failures.units():
            return False

        # If the units share their visits' ages, the failures should fall on those.
        coarse = _COARSE_ROUNDS * self.failure_ages.mean()
        gaps = np.diff(self.visit_ages, prepend=0)
        if np.median(gaps) > coarse and self.failures.units() >= FEWEST:
            return bool(np.isin(self.failure_ages, self.visit_ages).mean() >= _MOST)
        return bool(self.routine.mean() > coarse and self._few_fail_soon())

    def _few_fail_soon(self) -> bool:
        """A failure that is logged when it happens often comes sooner than any visit would.

        That is not so in a unit's first step, where the hazard may start from nothing.
        """
        # `soon` is just under the shortest steps, and the share `chance` should come by then.
        soon = _JUST_UNDER * np.quantile(self.routine.lengths, _SHORTEST)
        chance = min(_CAUTION * soon / self.routine.mean(), 1)
        if chance < _LEAST_CHANCE:
            return False

        steps = self.failures.lengths
        early = np.count_nonzero(steps < soon)
        rare = early <= _RARE * len(steps) * min(2 * chance, 1)
        return bool(rare and special.bdtr(early, len(steps), chance) < _LEVEL)
