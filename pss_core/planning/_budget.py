"""The plan's budget: a forecast of twelve periods that allows for the doubt in the fit."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._support.progress import Progress
from ..product import Product
from ..system import Policy, System
from ._forecast import Forecast, summary
from ._forecaster import Forecaster, TooLarge, joined
from ._in_service import InService
from ._units import Units

PERIODS = 12
# The budget shares its runs among at most this many resampled products.
_PRODUCTS = 100
# It makes at most this many runs in all.
_RUNS = 2000
# A larger fleet averages chance away, so its runs need only play this many units between them.
_UNITS_IN_ALL_RUNS = 100_000
# But the ends of a 90% range need this many runs, which leave ten beyond each end.
_FEWEST_RUNS = 200
# It makes at most a fifth of the runs that the size limit allows, but one for each product.
_LIMIT_DIVISOR = 5
# In a larger fleet than this, queues are quicker than a scan for the riskiest unit that waits.
_LARGEST_SCANNED = 100
# A larger fleet gets no budget, so its counts are never expanded into single units.
_LARGEST_FLEET = 10**6


class Budget(NamedTuple):
    """The twelve periods, and what their mean total cost is made of."""

    forecast: Forecast
    #: The mean cost of "replacements" (remanufacturing and new units), "holding" (on the shelf
    #: and in the workshop), "inspections" and "failures" (their penalties).
    parts: dict[str, float]


def budget(
    system: System,
    fleet: InService,
    resampled: Sequence[Product],
    period: float,
    policy: Policy,
    wait: bool,
) -> Budget | None:
    """Share the runs among the `resampled` products. Return None if the fleet is too large."""
    if system.fleet_size > _LARGEST_FLEET:
        return None
    units = Units(*(column.repeat(fleet.counts) for column in fleet.units))
    queued = system.fleet_size > _LARGEST_SCANNED

    def forecaster(product: Product, seed: int) -> Forecaster:
        world = replace(system, product=product)
        rng = np.random.default_rng(seed)
        return Forecaster(
            world, policy, units, period, PERIODS, in_workshop=0, wait=wait, rng=rng, queued=queued
        )

    most = forecaster(system.product, 0).most_runs()
    if most < _PRODUCTS:
        return None
    products = resampled[:_PRODUCTS] or [system.product]
    needed = max(_UNITS_IN_ALL_RUNS // system.fleet_size, _FEWEST_RUNS)
    allowed = max(most // _LIMIT_DIVISOR, _PRODUCTS)
    runs = min(needed, allowed, _RUNS)
    runs_each = runs // len(products)

    tallies = []
    with Progress("Forecasting") as progress:

        def advance(share: float) -> None:
            progress.advance(share / len(products))

        for seed, product in enumerate(products):
            try:
                tallies.append(forecaster(product, seed).tally(runs_each, advance))
            except TooLarge:
                return None

    counts, spent = joined(tallies)
    parts = {part: total / (runs_each * len(products)) for part, total in spent.items()}
    return Budget(summary(counts, period), parts)
