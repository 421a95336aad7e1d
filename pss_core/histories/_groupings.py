"""Carry the names, the kinds of failure and the unused columns from the rows to the lives."""

import numpy as np
import pandas as pd

from .._support.checks import Array
from ._arguments import Request
from ._life_table import Grouping, LifeTable, Orders
from ._lives import Lives
from ._spells import Readings
from .columns import grouping

# A column describes whole lives if fewer than this share of its rows differ within their own.
_SHARE_OF_SLIPS = 0.02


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
    last = np.flatnonzero(np.roll(rows.first, -1))
    ends = {role: values[last] for role, values in lives.columns.items()}
    positions = lives.positions[ends["unit"]]
    succeeded = np.append(positions[1:] == positions[:-1], False)
    ended = (ends["failed"] == 1) | succeeded

    pooled_on_purpose = request.where == {}
    steady, varying = _steady_and_varying([] if pooled_on_purpose else unused, as_filed["unit"])
    by_life = [Grouping(each.heading, each.values, each.codes[ends["row"]]) for each in steady]
    if modes:
        modes = Grouping(modes.heading, modes.values, ends["mode"])

    orders = None
    if varying and request.clock.renewals:
        times = np.where(as_filed.get("running", 0) == 1, np.nan, as_filed["age"] / step)
        orders = Orders(as_filed["unit"], times, as_filed["failed"] == 1, tuple(varying))

    age_heading = str(request.names["age"]) if step == 1 else ""
    return LifeTable(
        names=lives.names.values[positions],
        positions=positions,
        running=np.where(ended, 0, ends.get("running", -1)).astype(np.int8),
        groupings=tuple(by_life),
        modes=modes,
        orders=orders,
        where=request.where or {},
        said_last_ok="last_ok" in request.said,
        measures=(age_heading, request.clock.time_unit or ""),
        just_renewed=tuple(lives.names.values[lives.just_renewed]),
    )


def _steady_and_varying(
    columns: list[pd.Series], unit: Array
) -> tuple[list[Grouping], list[Grouping]]:
    """Return the columns with few values: those that have one for each unit, and the others."""
    steady = []
    varying = []
    for column in columns:
        found = grouping(column)
        if found is None:
            continue

        last_of_unit = np.empty(unit.max() + 1, int)
        last_of_unit[unit] = found.codes
        if np.mean(last_of_unit[unit] != found.codes) < _SHARE_OF_SLIPS:
            steady.append(found)
        else:
            varying.append(found)
    return steady, varying
