"""Carry the names, the kinds of failure and the unused columns from the rows to the lives."""

import numpy as np
import pandas as pd

from .._support.checks import Array
from ._arguments import Request
from ._life_table import Grouping, LifeTable, Orders
from ._lives import Lives
from ._spells import Readings
from .columns import grouping


def failure_modes(column: pd.Series, failed: Array) -> Grouping | None:
    """Return the values that mean a failure, with each row's, if there are several."""
    modes = grouping(column[failed]) if failed.any() else None
    if modes is None or len(modes.values) < 2:
        return None
    codes = np.full(len(column), -1)
    codes[failed] = modes.codes
    return Grouping(modes.heading, modes.values, codes)


def life_table(
    lives: Lives,
    rows: Readings,
    as_filed: dict[str, Array],
    unused: list[pd.Series],
    modes: Grouping | None,
    request: Request,
    step: float,
) -> LifeTable:
    """`as_filed` has the table's rows, numbered by life, or by position under `renewals`."""
    last, renewals = np.flatnonzero(np.roll(rows.first, -1)), request.clock.renewals
    ends = {role: values[last] for role, values in lives.columns.items()}
    positions = lives.positions[ends["unit"]]
    ended = (ends["failed"] == 1) | np.append(positions[1:] == positions[:-1], False)

    by_life, varying = [], []
    pooled_on_purpose = request.where == {}
    for found in [] if pooled_on_purpose else filter(None, map(grouping, unused)):
        shared = np.empty(as_filed["unit"].max() + 1, int)
        shared[as_filed["unit"]] = found.codes
        if np.mean(shared[as_filed["unit"]] != found.codes) < 0.02:  # a few slips are allowed
            by_life.append(Grouping(found.heading, found.values, found.codes[ends["row"]]))
        elif renewals:
            varying.append(found)
    orders = None
    if varying:
        times = np.where(as_filed.get("running", 0) == 1, np.nan, as_filed["age"] / step)
        orders = Orders(as_filed["unit"], times, as_filed["failed"] == 1, tuple(varying))
    return LifeTable(
        names=lives.names.values[positions],
        positions=positions,
        running=np.where(ended, 0, ends.get("running", -1)).astype(np.int8),
        groupings=tuple(by_life),
        modes=modes and Grouping(modes.heading, modes.values, ends["mode"]),
        orders=orders,
        where=request.where or {},
        said_last_ok="last_ok" in request.said,
        measures=(str(request.names["age"]) if step == 1 else "", request.clock.time_unit or ""),
        just_renewed=tuple(lives.names.values[lives.just_renewed]),
    )
