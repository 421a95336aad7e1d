"""`outlook`: the conditional failure chance and the mean residual life of each unit in service.

    F(w) = 1 − Σⱼ pⱼ(a + w),    m = ∫ Σⱼ pⱼ(t) dt from a to ∞

Here pⱼ solves the forward equations from the chance of each state at the present age, a.
Chapter 13 uses both.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks, markdown
from .._support.checks import Array
from ..system import Policy, System
from ._units import check_policy, checked_units
from ._wear import Wear

# A notebook shows this many units.
_SHOWN = 12
# The units go in blocks that have at most this many chances, at one for each unit and state.
_CHANCES_IN_MEMORY = 2_000_000
# The number of ages from which a large fleet shares the work on its remaining lives.
_ANCHORS = 64


@dataclass(frozen=True, eq=False)
class Outlook(markdown.Shown):
    """What lies ahead of each unit. The arrays are in the order of the `ages` that were given.

    Attributes
    ----------
    replace_now : numpy.ndarray
        Whether the unit has reached the policy's age for its state.
    due_in : numpy.ndarray
        Time until it does, if its reading does not change. It is 0 if the unit is overdue,
        and infinite if the policy keeps it until it fails.
    failure_chance : numpy.ndarray
        Chance that it fails within `within`, if it is left in service.
    remaining_life : numpy.ndarray
        Mean time until it fails, if it is left to fail.
    within : float
        The span for `failure_chance`.
    """

    replace_now: Array
    due_in: Array
    failure_chance: Array
    remaining_life: Array
    within: float

    def _repr_markdown_(self) -> str:
        header = ["unit", "due in", f"chance of failing within {self.within:g}", "remaining life"]
        units = len(self.due_in)

        rows = []
        for unit in range(min(units, _SHOWN)):
            due = markdown.age(self.due_in[unit])
            chance = f"{self.failure_chance[unit]:.2%}"
            life = markdown.figure(self.remaining_life[unit])
            rows.append([unit, due, chance, life])
        if units > _SHOWN:
            rows.append([f"and {units - _SHOWN:,} more", "…", "…", "…"])
        return markdown.table(header, rows)


def outlook(
    system: System,
    policy: Policy,
    ages: ArrayLike,
    states: ArrayLike | None = None,
    *,
    within: float,
    read_at: ArrayLike | None = None,
) -> Outlook:
    """Return when each unit falls due, and its risk and remaining life if it is left in service.

    The risk and the remaining life allow for the condition worsening. A unit that is older than
    the baseline allows, or so old that its hazard overflows, is taken to fail at once.

    Parameters
    ----------
    system
        The fleet. Its product must have exponential sojourns.
    policy
        The policy that says when a unit is due.
    ages
        The age of each unit now. They need not be the whole fleet.
    states
        The state of each unit, or its last reading if the fleet is inspected. By default, 0.
    within
        The span of time for `failure_chance`.
    read_at
        The age at which each reading was taken. The unit may have worsened since, and is known to
        be still working. By default it is the unit's last scheduled inspection, or now if the
        fleet is watched.

    Examples
    --------
    >>> from pss_core import examples
    >>> ahead = outlook(examples.pumps(), Policy(10, [27, 11, 4]), [9, 20], [1, 1], within=3)
    >>> ahead.due_in.tolist(), ahead.failure_chance.round(3).tolist()
    ([2.0, 0.0], [0.049, 0.134])
    """
    check_policy(system, policy)
    within = checks.number("within", within)
    wear = Wear(system.product)
    units = checked_units(system, ages, states, read_at)

    count = len(units.ages)
    failure_chance = np.empty(count)
    remaining_life = np.empty(count)
    block_size = _CHANCES_IN_MEMORY // len(wear.link)
    for first in range(0, count, block_size):
        block = slice(first, first + block_size)
        now = units.ages[block]
        chances = wear.chances_now(now, units.states[block], units.read_at[block])
        later = wear.follow(chances, now, np.full(len(now), within))
        failure_chance[block] = 1 - later.survival
        remaining_life[block] = _remaining_life(wear, chances, now)

    due_at = np.array(policy.thresholds)[units.states]
    due_in = np.maximum(due_at - units.ages, 0)
    replace_now = due_in == 0
    return Outlook(replace_now, due_in, failure_chance, remaining_life, within)


def _remaining_life(wear: Wear, chances: Array, ages: Array) -> Array:
    """Many units are followed only to the next of a few ages, from which they share the work."""
    states = len(chances)
    # Sharing follows each state from each anchor, which is too much work for a few units.
    if len(ages) < 2 * _ANCHORS * states:
        return wear.follow(chances, ages, np.full(len(ages), np.inf)).lived

    # Find the life that is left from each anchor, in each state.
    levels = np.arange(1, _ANCHORS + 1) / _ANCHORS
    anchors = np.unique(np.quantile(ages, levels, method="higher"))
    each_state = np.tile(np.eye(states), len(anchors))
    from_anchor = _remaining_life(wear, each_state, anchors.repeat(states)).reshape(-1, states)

    # Follow each unit to its next anchor, and add the life from there if it survives.
    next_anchor = anchors.searchsorted(ages)
    there = wear.follow(chances, ages, anchors[next_anchor] - ages)
    onward = (there.chances * from_anchor[next_anchor].T).sum(axis=0)
    return np.asarray(there.lived + there.survival * onward)
