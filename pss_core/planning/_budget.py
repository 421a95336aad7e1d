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
# It makes at most a fifth of those that the size limit allows, but at least one for each product.
_LIMIT_DIVISOR = 5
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

    def forecaster(product: Product, seed: int) -> Forecaster:
        world = replace(system, product=product)
        rng = np.random.default_rng(seed)
        return Forecaster(world, policy, units, period, PERIODS, in_workshop=0, wait=wait, rng=rng)

    most = forecaster(system.product, 0).most_runs()
    if most < _PRODUCTS:
        return None
    products = resampled[:_PRODUCTS] or [system.product]
    runs = min(max(most // _LIMIT_DIVISOR, _PRODUCTS), _RUNS)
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
