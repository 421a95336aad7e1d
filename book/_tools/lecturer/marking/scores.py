"""Mark one student's numbers in order, so that each slip costs its marks only once.

A wrong number is tried against each known slip. A slip that explains it is carried forward, and
a later number earns its marks if the solver gives it with that slip in place.
"""

import math
import re
from collections.abc import Iterator
from itertools import combinations, takewhile
from typing import NamedTuple

import numpy as np

from . import expected
from .expected import PARTS, Answers
from .fleets import Fleet
from .slips import IN_THE_SAVING, Slip
from .solver import Slips, Solver, subsets, with_all_of

_RESOLUTION = (
    2e-4  # closer than this, four or five digits cannot tell two slips apart
)
_CALLED = {
    "stock": "The stock",
    "cost": "The cost",
    "t0": "t₀",
    "t1": "t₁",
    "saving": "The saving",
    "from_stock": "The saving from the stock",
}


class Score(NamedTuple):
    marks: int
    comment: str = ""
    impossible: bool = False


class _Explanation(NamedTuple):
    miss: float
    cause: str
    slips: Slips  # all that are carried on, if this explanation is taken


def _number(text: str) -> float | None:
    # `quad` returns its error beside the integral, and an array is printed in brackets.
    text = re.sub(r"^\((.+), [\d.]+e-\d+\)$", r"\1", text[:200])
    try:
        number = float(text.strip("[](), ").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _further(name: str, carried: Slips) -> list[Slip]:
    spoiled = {slip.step for slip in carried}
    return [slip for slip in PARTS[name].slips if slip.step not in spoiled]


class _Script:
    """One student's answers."""

    def __init__(self, fleet: Fleet, saved: dict[str, str]) -> None:
        self.fleet = fleet
        self.saved = saved
        self.right = expected.right_answers(fleet)
        self.numbers: Answers = {}
        self.impossible: dict[str, str] = {}
        # The student's numbers, with ours wherever theirs cannot be built on.
        self.earlier = dict(self.right)
        for name, right in self.right.items():
            if (number := _number(saved.get(name, ""))) is None:
                continue
            self.numbers[name] = number
            # A part of the saving is held to the student's own whole, and never to ours.
            limits = self.earlier | {"saving": self.numbers.get("saving", math.inf)}
            if reason := expected.why_impossible(name, number, fleet, limits):
                self.impossible[name] = reason
            elif expected.can_build_on(name, number, right):
                self.earlier[name] = number

    def _values(self, name: str, slips: Slips) -> list[float]:
        return [
            float(value)
            for solver in with_all_of(self.fleet, slips)
            for value in PARTS[name].follows(solver, self.earlier)
        ]

    def _miss(self, name: str, values: list[float]) -> float:
        """Return the relative distance to the nearest value that passes, or infinity."""
        answer = self.numbers.get(name, math.nan)
        passing = (value for value in values if PARTS[name].accepts(answer, value))
        nearest = min((abs(answer - value) for value in passing), default=math.inf)
        return nearest / (abs(answer) or 1) if name in self.numbers else math.inf

    def _miss_with(self, name: str, carried: Slips, *new: Slip) -> float:
        """The new slips are certainly in the solver, and any of the carried ones may be."""
        values = [self._values(name, some.union(new)) for some in subsets(carried)]
        return self._miss(name, [value for each in values for value in each])

    def _miss_of_the_stock(self, carried: Slips, slip: Slip) -> float:
        """Many slips give one stock, so it is the cost that tells them apart."""
        solver = Solver(self.fleet, frozenset([slip]))
        cycle = self.earlier["M"], self.earlier["Q"]
        theirs = solver.cost(round(self.earlier["stock"]), *cycle)
        best = PARTS["stock"].follows(Solver(self.fleet), self.earlier)[0]
        if not theirs < solver.cost(round(best), *cycle):
            return math.inf
        miss = self._miss_with("cost", carried, slip)
        miss_without_it = self._miss_with("cost", carried)
        # With no spares every demand is lost, so the cost may not show the slip.
        if miss < miss_without_it or self.earlier["stock"] == 0:
            return miss
        if miss_without_it < math.inf:
            return math.inf
        others = _further("cost", carried | {slip})
        return min(
            (self._miss_with("cost", carried, slip, other) for other in others),
            default=math.inf,
        )

    def _miss_of_a_slip(self, name: str, carried: Slips, slip: Slip) -> float:
        if name == "stock":
            return self._miss_of_the_stock(carried, slip)
        # A slip in the solver can first show in a saving only if it was too slight for task 3.
        is_late = PARTS[name].task == 4 and slip not in IN_THE_SAVING
        if is_late and self._miss_with("t0", carried, slip) == math.inf:
            return math.inf
        return self._miss_with(name, carried, slip)

    def _explanations(self, name: str, carried: Slips) -> Iterator[_Explanation]:
        for some in subsets(carried):
            for solver in with_all_of(self.fleet, some):
                mix_ups = expected.mix_ups(name, solver, self.earlier)
                for cause, value in mix_ups.items():
                    miss = self._miss(name, [value])
                    # A stock matches by chance so easily that any slip is more likely.
                    miss += 1 if name == "stock" else 0
                    yield _Explanation(miss, cause, carried)
        for slip in _further(name, carried):
            miss = self._miss_of_a_slip(name, carried, slip)
            yield _Explanation(miss, slip.cause, carried | {slip})

    def _pairs_in_the_cost(self, carried: Slips) -> Iterator[_Explanation]:
        """Two slips can first show in one cost. Among so many pairs, a match must be close."""
        for one, other in combinations(_further("cost", carried), 2):
            if one.step != other.step:
                miss = self._miss_with("cost", carried, one, other)
                if miss < _RESOLUTION:
                    cause = f"{one.cause}, and also {other.cause}"
                    yield _Explanation(miss, cause, carried | {one, other})

    def _is_rounded(self, name: str, carried: Slips) -> bool:
        values = [self.right[name], *self._values(name, carried)]
        roundings = (float(f"{value:.{k}g}") for value in values for k in (2, 3))
        return name != "stock" and self.numbers[name] in roundings

    def _run_explained(self, names: list[str], carried: Slips) -> int:
        """Return how many of these answers, in a row, hold no further mistake."""
        explained = (
            self._without_blame(name, carried) is not None for name in names
        )
        return len(list(takewhile(bool, explained)))

    def _blame(
        self, name: str, later: list[str], carried: Slips
    ) -> tuple[str, Slips]:
        """Return a sentence on what went wrong, and the slips to carry on."""
        explanations = self._explanations(name, carried)
        fitting = [each for each in explanations if each.miss < math.inf]
        if name == "cost" and all(each.miss > _RESOLUTION for each in fitting):
            fitting += self._pairs_in_the_cost(carried)
        if not fitting and self._is_rounded(name, carried):
            return "Probably it is rounded too far.", carried
        if not fitting:
            return "It matches no slip that we know.", carried

        # Where several slips fit, we take those that best fit the later answers, and then this one.
        readings = {each.slips for each in fitting}
        runs = {slips: self._run_explained(later, slips) for slips in readings}
        fitting = [
            each for each in fitting if runs[each.slips] == max(runs.values())
        ]
        nearest = min(each.miss for each in fitting)
        best = [each for each in fitting if each.miss <= nearest + _RESOLUTION]
        rivals = list({each.cause: each.slips for each in best}.items())[:3]
        causes = ", or else ".join(cause for cause, _ in rivals)
        return f"Probably {causes}.", carried.union(*(slips for _, slips in rivals))

    def _without_blame(self, name: str, carried: Slips) -> Score | None:
        """Return the score of an answer that holds no new mistake in a number."""
        part, called = PARTS[name], _CALLED.get(name, name)
        if name not in self.saved:
            return Score(0, f"{called} is not answered.")
        if name not in self.numbers:
            typed = self.saved[name][:60]
            return Score(0, f"{called} is “{typed}”, which is not a number.")
        if part.accepts(self.numbers[name], self.right[name]):
            return Score(part.marks)
        if self._miss_with(name, carried) == math.inf:
            return None
        if name in self.impossible:
            verdict = (
                "So it earns nothing, although it follows from the earlier work."
            )
            return Score(0, f"{self._compared(name)} {verdict}", True)
        verdict = "It follows from the earlier work, so it keeps its marks."
        if self.numbers[name] < -part.absolute:
            verdict += (
                " But a negative saving should have made you look for a mistake."
            )
        return Score(part.marks, f"{self._compared(name)} {verdict}")

    def _compared(self, name: str) -> str:
        right = round(self.right[name], 6)
        called = _CALLED.get(name, name)
        said = f"{called} is {self.numbers[name]:.5g}, and should be {right:z.5g}."
        if name in self.impossible:
            said += f" That answer is impossible, because {self.impossible[name]}."
        return said

    def scores(self) -> dict[str, Score]:
        scores = {}
        carried: Slips = frozenset()
        names = list(PARTS)
        for place, name in enumerate(names):
            found = self._without_blame(name, carried)
            if found is None:
                verdict, carried = self._blame(name, names[place + 1 :], carried)
                comment = f"{self._compared(name)} {verdict}"
                found = Score(0, comment, name in self.impossible)
            scores[name] = found
        return scores


def score(fleet: Fleet, saved: dict[str, str]) -> dict[str, Score]:
    # A slip can overflow, or leave a search with no root. Such a value then matches nothing.
    with np.errstate(all="ignore"):
        return _Script(fleet, saved).scores()
