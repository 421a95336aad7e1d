"""One product: how it ages, how its condition worsens, and how both make it fail."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._support import checks, laws, markdown
from ._support.checks import Array
from ._support.laws import Law
from .cycle import Baseline, Cycle, CycleTable, InspectedTable, NotTabulated, Routes

__all__ = ["Product"]

_LINK_TOLERANCE = 1e-12  # how far from 1 rounding may leave the first link
_JUMPS_TOLERANCE = 1e-6  # and the sum of a row of jumps, whose chances may have been typed
_MOST_WAYS_SHOWN = 4  # out of one state, in a table


@dataclass(frozen=True, repr=False)
class Product(markdown.Shown):
    """A product whose hazard at age t in condition state i is h₀(t)Ψ(i): equation (1).

    The first calculation tabulates the product, and later ones reuse the tables. Keep one
    `Product` when you vary costs or the fleet. Two products are equal if their links and jumps
    are, and their laws have the same families and parameters.

    A law is any continuous one from `scipy.stats`: frozen, as ``stats.gamma(2)`` is, or a newer
    object from ``make_distribution``, ``truncate`` or ``Mixture``. Your own subclass of
    ``rv_continuous`` may define only ``_pdf`` or only ``_cdf``, and an error names the other if
    it is needed. Without ``_cdf`` and ``_ppf``, a simulation takes minutes and not seconds.

    Parameters
    ----------
    baseline
        Life of a product that stayed in state 0. Its hazard, h₀, must not fall.
    link
        Ψ(0), …, Ψ(n−1): the factor by which each state multiplies the hazard. It starts at 1
        and does not fall. At most 1,000 states.
    sojourns
        Time spent in each state but the last, as n − 1 independent laws on [0, ∞).
    jumps
        For a product that can skip states. Row i holds the chance of each of the n states on
        leaving state i, so there are n − 1 rows, such as ``[[0, 0.3, 0.7], [0, 0, 1]]``. With
        `None`, each state leads to the next.

    Examples
    --------
    >>> from scipy import stats
    >>> product = Product(stats.weibull_min(2), [1, 4], [stats.expon(scale=0.5)])
    >>> round(product.cycle([0.6, 0.15]).length, 4)
    0.3417
    """

    baseline: Law
    link: Sequence[float]
    sojourns: Sequence[Law] = ()
    jumps: Sequence[Sequence[float]] | None = None

    def __post_init__(self) -> None:
        link = _checked_link(self.link)
        sojourns = checks.per_state("sojourns", self.sojourns)
        if len(sojourns) != len(link) - 1:
            raise ValueError(
                f"sojourns has {len(sojourns)} laws, but a link of {len(link)} states needs "
                f"{len(link) - 1}. Give one for each state but the last, which is never left."
            )

        object.__setattr__(self, "link", link)
        object.__setattr__(self, "sojourns", sojourns)
        if self.jumps is not None:
            object.__setattr__(self, "jumps", _checked_jumps(self.jumps, len(link)))
        self._check_laws()

    def _check_laws(self) -> None:
        # Reading this checks the laws now, not at the first calculation.
        _ = self._baseline

    def hazard(self, age: ArrayLike, state: int = 0) -> Array:
        """Return the failure rate h₀(t)Ψ(i) at one age or an array of ages."""
        state = checks.whole_number("state", state, 0, len(self.link) - 1)
        hazard, _ = self._baseline.hazards(_checked_ages("age", age))
        if np.isnan(hazard).any():
            raise ValueError("age lies past every possible life, where there is no hazard.")
        return self.link[state] * hazard

    def state_probabilities(self, ages: ArrayLike) -> Array:
        """Return Pᵢ(t), the chance of being alive and in state i if only failure ends a life.

        The result has the shape of `ages`, and one more axis for the state.
        """
        return self._table.probabilities(_checked_ages("ages", ages))

    def cycle(self, thresholds: Sequence[float]) -> Cycle:
        """Return M and Q when the product is replaced at age `thresholds[i]` in state i."""
        ages = checks.thresholds(thresholds, len(self.link))
        return self._table.cycle(ages)

    def equal_hazard_thresholds(self, level: float) -> tuple[float, ...]:
        """Return the age at which each state's hazard reaches `level`.

        It is 0 where the hazard starts above the level, and `math.inf` where it stays below.
        """
        log_level = math.log(checks.number("level", level, positive=True, infinite=True))
        return tuple(self._baseline.age_at(log_level - np.log(self.link)).tolist())

    @cached_property
    def _laws(self) -> list[laws.CheckedLaw]:
        return laws.check_all(self.baseline, self.sojourns)

    @cached_property
    def _baseline(self) -> Baseline:
        return Baseline(self._laws[0])

    @cached_property
    def _table(self) -> CycleTable:
        return CycleTable(self._baseline, self.link, self._laws[1:], routes_of(self))

    @cached_property
    def _flows(self) -> list[dict[int, float]]:
        flows = []
        for state, (law, route) in enumerate(zip(self._laws[1:], routes_of(self), strict=True)):
            rate = law.constant_rate()
            if rate is None:
                raise NotTabulated(
                    f"sojourns[{state}] is {laws.describe(law.given)}, but with an "
                    "inspection_interval, evaluate and optimize need exponential sojourns. Use "
                    "simulate and optimize_by_simulation, which take any."
                )
            flows.append({target: rate * chance for target, chance in route.items()})
        return flows

    @cached_property
    def _inspected(self) -> Callable[[float], InspectedTable]:
        # Only the last interval's table is kept, since one can be large.
        return lru_cache(1)(partial(InspectedTable, self._baseline, self.link, self._flows))

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        routes = tuple(tuple(route.items()) for route in routes_of(self))
        return self.link, routes, *(law.identity() for law in self._laws)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Product):
            return NotImplemented
        return self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __getstate__(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, object]) -> None:
        # The first release pickled its tables too. They are made again when needed.
        for name, value in state.items():
            if not name.startswith("_"):
                object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        link = ", ".join(f"{factor:.6g}" for factor in self.link)
        sojourns = ", ".join(map(laws.describe, self.sojourns))
        baseline = laws.describe(self.baseline)
        jumps = f", jumps={self.jumps}" if self.jumps else ""
        return f"Product(baseline={baseline}, link=({link}), sojourns=({sojourns}){jumps})"

    def _rows(self) -> list[tuple[str, str]]:
        stays = [f"sojourn {markdown.escape(laws.describe(law))}" for law in self.sojourns]
        if self.jumps:
            for state, route in enumerate(routes_of(self)):
                stays[state] += f", then state {_ways_on(route)}"

        states = [
            f"link {markdown.figure(factor)}, {stay}"
            for factor, stay in zip(self.link, [*stays, "never left"], strict=True)
        ]
        baseline = markdown.escape(laws.describe(self.baseline))
        return [("baseline life", baseline), *markdown.state_rows("state {}", states)]

    def _repr_markdown_(self) -> str:
        return markdown.table(["Product", "value"], self._rows())


def cycle_table(product: Product) -> CycleTable:
    """Return the product's tables, for a search or a figure that needs many cycles at once."""
    return product._table


def inspected_table(product: Product, interval: float) -> InspectedTable:
    """Return the product's tables for visits this far apart, or raise `NotTabulated`."""
    return product._inspected(interval)


def routes_of(product: Product) -> Routes:
    """Return, for each state but the last, the states that can follow and their chances."""
    if product.jumps is None:
        return [{state + 1: 1.0} for state in range(len(product.sojourns))]

    routes = []
    for row in product.jumps:
        total = math.fsum(row)
        routes.append({target: chance / total for target, chance in enumerate(row) if chance})
    return routes


def _ways_on(route: dict[int, float]) -> str:
    """Return the states that can follow one, with their chances, in words."""
    ways = [f"{target} ({100 * chance:.3g}%)" for target, chance in route.items()]
    if len(ways) > _MOST_WAYS_SHOWN:
        ways = [*ways[:_MOST_WAYS_SHOWN], "…"]
    return " or ".join(ways)


def _checked_jumps(values: Any, states: int) -> tuple[tuple[float, ...], ...]:
    # Iterating over a DataFrame would give its column names.
    rows = np.asarray(values).tolist() if getattr(values, "ndim", 1) == 2 else values
    rows = checks.per_state("jumps", rows)
    if len(rows) != states - 1:
        raise ValueError(
            f"jumps has {len(rows)} rows, but a link of {states} states needs {states - 1}. "
            "Give one for each state but the last, which is never left."
        )
    return tuple(_checked_jump_row(state, row, states) for state, row in enumerate(rows))


def _checked_jump_row(state: int, values: Any, states: int) -> tuple[float, ...]:
    name = f"jumps[{state}]"
    entries = checks.per_state(name, values)
    row = tuple(checks.number(f"{name}[{target}]", each) for target, each in enumerate(entries))

    if len(row) != states:
        raise ValueError(
            f"{name} has {len(row)} entries, but the product has {states} states. Give a chance "
            f"for each, with 0 for state {state} and any better one."
        )
    if any(row[: state + 1]):
        raise ValueError(
            f"{name} gives a chance to state {np.flatnonzero(row)[0]}, but a product that leaves "
            f"state {state} must get worse (assumption 8). Make that entry 0."
        )
    if abs(math.fsum(row) - 1) > _JUMPS_TOLERANCE:
        raise ValueError(
            f"{name} adds up to {math.fsum(row):.7g}, but it holds the chances of each state on "
            f"leaving state {state}, so it must add up to 1. Divide the row by its sum."
        )
    return row


def _checked_link(values: Sequence[float]) -> tuple[float, ...]:
    entries = checks.per_state("link", values)
    link = tuple(checks.number(f"link[{state}]", factor) for state, factor in enumerate(entries))

    if not link:
        raise ValueError("link is empty. A product with one state has link=[1].")
    if abs(link[0] - 1) > _LINK_TOLERANCE:
        raise ValueError(
            f"link starts at {link[0]:g}, but state 0 has the baseline hazard, so it must start "
            "at 1 (assumption 9). Divide the link by its first entry, and rescale the baseline."
        )
    for state in range(1, len(link)):
        if link[state] < link[state - 1]:
            raise ValueError(
                f"link falls from {link[state - 1]:g} in state {state - 1} to {link[state]:g} in "
                f"state {state}, but a worse state must not lower the hazard (assumption 9). "
                "Order the states from best to worst."
            )
    return link


def _checked_ages(name: str, values: ArrayLike) -> Array:
    ages = np.asarray(values)
    if ages.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be a number or an array of numbers.")
    if not (np.isfinite(ages) & (ages >= 0)).all():
        raise ValueError(f"{name} must be finite and 0 or more.")
    return ages.astype(float)
