"""The percentile bootstrap of chapter 13: refit and re-solve on units drawn with replacement.

An interval runs from the 2.5% to the 97.5% quantile of the resamples' optima. Source: SciPy's
manual for `stats.bootstrap`, whose "percentile" method this is.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._support import markdown
from .._support.checks import Array
from .._support.progress import Progress
from ..cycle import AccuracyWarning
from ..product import Product
from ..search import optimize
from ..system import Performance, System, evaluate

_TAIL = 0.025  # the share of the resamples beyond each end of an interval


@dataclass(frozen=True)
class Uncertainty(markdown.Shown):
    """The policy for a fitted product, with 95% bootstrap intervals as (low, high).

    Attributes
    ----------
    best : Performance
        The optimum for the product as fitted.
    thresholds : tuple
        An interval for each state's best threshold.
    base_stock : tuple
        An interval for the best stock.
    cost_rate : tuple
        An interval for the least cost.
    expected_cost : float
        Mean cost of following `best.policy`, over the products that the resamples gave.
    expected_regret : float
        How far that lies above the mean of their least costs: the price of not knowing.
    resamples : int
        Number of resamples that could be fitted.
    """

    best: Performance
    thresholds: tuple[tuple[float, float], ...]
    base_stock: tuple[int, int]
    cost_rate: tuple[float, float]
    expected_cost: float
    expected_regret: float
    resamples: int

    def _repr_markdown_(self) -> str:
        policy = self.best.policy
        rows = [("base stock", f"{policy.base_stock:,}", "{:,} to {:,}".format(*self.base_stock))]
        for state, age in enumerate(policy.thresholds):
            ages = " to ".join(map(markdown.age, self.thresholds[state]))
            rows.append((f"replacement age in state {state}", markdown.age(age), ages))
        costs = " to ".join(map(markdown.figure, self.cost_rate))
        rows.append(("cost per unit time", markdown.figure(self.best.cost_rate), costs))

        table = markdown.table(["Policy", "estimate", "95% interval"], rows)
        acting = markdown.figure(self.expected_cost)
        least = markdown.figure(self.expected_cost - self.expected_regret)
        return (
            f"{table}\n\nOver the resamples, this policy costs {acting} on average, against "
            f"{least} for each resample's own optimum."
        )


def bootstrap(
    system: System,
    refit: Callable[[Array], Product],
    counts: Array,
    resamples: int,
    seed: int,
    stock: int | None = None,
    solve: Callable[[System, int | None], Performance] = optimize,
) -> Uncertainty:
    """Resample groups of `counts` units. `refit` takes the number drawn from each group."""
    best = solve(system, stock)
    rng = np.random.default_rng(seed)

    optima = []
    acting = []  # the cost of following `best`, if each resample were the truth
    # An extreme resample's sixth digit cannot move a percentile.
    quiet = warnings.catch_warnings(action="ignore", category=AccuracyWarning)
    with Progress("Resampling") as progress, quiet:
        for _ in range(resamples):
            progress.advance(1 / resamples)
            draws = _draw(rng, counts)
            try:
                world = replace(system, product=refit(draws.astype(float)))
                optima.append(solve(world, stock))
            except ValueError:  # no failures, or no usable shape; the caller reports how many
                continue
            acting.append(evaluate(world, best.policy).cost_rate)

    if len(optima) < resamples / 2:
        raise ValueError(
            f"Only {len(optima)} of {resamples} resamples could be fitted, so the log has too few "
            "failures for intervals. Hold the shape with shape=, or add records."
        )

    least = [optimum.cost_rate for optimum in optima]
    ages = zip(*(optimum.policy.thresholds for optimum in optima), strict=True)
    return Uncertainty(
        best=best,
        thresholds=tuple(map(_interval, ages)),
        base_stock=_interval([optimum.policy.base_stock for optimum in optima]),
        cost_rate=_interval(least),
        expected_cost=float(np.mean(acting)),
        expected_regret=max(float(np.mean(acting) - np.mean(least)), 0.0),
        resamples=len(optima),
    )


def _draw(rng: np.random.Generator, counts: Array) -> Array:
    """Draw the units one by one, at a cost that depends only on the number of groups."""
    units = int(counts.sum())
    if units == len(counts):  # the same law, and the stream that a seed has always given
        return np.bincount(rng.integers(units, size=units), minlength=units)
    return rng.multinomial(units, counts / units)


def _interval(values: Sequence[Any]) -> tuple[Any, Any]:
    """Return the middle 95% without interpolating, since a threshold may be infinite."""
    ordered = sorted(values)
    outside = max(int(_TAIL * (len(values) + 1)) - 1, 0)
    return ordered[outside], ordered[-1 - outside]
