"""The plan's units in service, from a table or the log, and what lies ahead of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._support import checks
from .._support.checks import Array
from .._support.progress import Progress
from ..fitting import Fit
from ..histories import life_table_of
from ..product import Product
from ..system import Policy, System
from ._forecast import Forecast, summary
from ._forecaster import Forecaster, TooLarge
from ._units import Units, checked_units

PERIODS = 12
_PRODUCTS, _RUNS, _LARGEST_FLEET = 100, 2000, 10**6


class InService(NamedTuple):
    """Each row's name and number of units. If `logged`, some others may be `undecided`."""

    names: Array
    counts: Array
    units: Units
    undecided: int
    logged: bool


def from_log(system: System, fitted: Fit) -> InService | None:
    """Return the running lives, or None for a fit from a release that did not keep them."""
    import pandas as pd  # it is slow to load

    if (table := life_table_of(fitted.histories)) is None:
        return None
    lives = fitted.histories.lives()
    running = lives[lives["running"].fillna(False).astype(bool)]
    if table.just_renewed:
        new = {"unit": table.just_renewed, "age": 0.0, "state": 0, "read_at": 0.0, "count": 1}
        running = pd.concat([running[list(new)], pd.DataFrame(new)])
    if not system.inspection_interval:  # the last reading then still holds
        running = running.drop(columns="read_at")
    undecided = int(lives["count"][lives["running"].isna()].sum())
    return InService(*_columns(system, running), undecided, logged=True)


def from_table(system: System, table: Any, meanings: Sequence[str]) -> InService:
    """`meanings` are the log's words for the states, which may stand for their numbers."""
    import pandas as pd  # it is slow to load

    if type(table).__module__.startswith("polars"):
        table = table.to_dict(as_series=False)
    needed = ["unit", "age", "state"][: 2 + (len(system.product.link) > 1)]
    try:
        frame = pd.DataFrame(table)
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"in_service must be a DataFrame, or a dict of equally long lists, with {needed}. "
            "Read a file with pandas first."
        ) from error
    if any(list(frame.columns).count(name) != 1 for name in needed):
        raise ValueError(f"in_service needs one each of {needed}, but has {list(frame.columns)}.")
    for row in np.flatnonzero(frame["unit"].isna()):
        raise ValueError(f"in_service has no unit in row {row + 1}. Give each unit its name.")
    for name in frame["unit"][frame.duplicated("unit") & ("count" not in frame)]:
        raise ValueError(f"in_service lists unit {name!r:.60} twice. Give only its latest row.")
    for name in frame["unit"][frame["failed"].isin([True])] if "failed" in frame else ():
        raise ValueError(f"in_service says that unit {name!r:.60} has failed. Leave it out.")
    if "state" in frame:
        states = {meaning: state for state, meaning in enumerate(meanings)}
        frame = frame.assign(state=[states.get(word, word) for word in frame["state"]])
    return InService(*_columns(system, frame), undecided=0, logged=False)


def _columns(system: System, frame: Any) -> tuple[Array, Array, Units]:
    names = [str(name) for name in frame["unit"]]
    units = checked_units(system, frame["age"], frame.get("state"), frame.get("read_at"), names)
    counts = np.array(frame.get("count", np.ones(len(names), int)))
    for row in np.flatnonzero(counts != 1):
        label = f"in_service['count'] of unit {names[row]!r:.60}"
        checks.whole_number(label, counts[row], 1, checks.MAX_STOCK)
    return np.array(names, object), counts.astype(np.int64), units


def budget(
    system: System,
    fleet: InService,
    resampled: Sequence[Product],
    period: float,
    policy: Policy,
    wait: bool,
) -> Forecast | None:
    """Share the runs among the `resampled` products. Return None if the fleet is too large."""
    if system.fleet_size > _LARGEST_FLEET:
        return None
    units = Units(*(column.repeat(fleet.counts) for column in fleet.units))

    def forecaster(product: Product, seed: int) -> Forecaster:
        world, rng = replace(system, product=product), np.random.default_rng(seed)
        return Forecaster(world, policy, units, period, PERIODS, 0, wait, rng)

    products = resampled[:_PRODUCTS] or [system.product]
    most = forecaster(system.product, 0).most_runs()
    if most < _PRODUCTS:
        return None
    runs, counts = min(max(most // 5, _PRODUCTS), _RUNS) // len(products), []
    with Progress("Forecasting") as progress:
        for seed, product in enumerate(products):
            try:
                each = forecaster(product, seed)
                counts.append(
                    each.counts(runs, lambda part: progress.advance(part / len(products)))
                )
            except TooLarge:
                return None
    return summary(np.concatenate(counts, axis=1), period)
