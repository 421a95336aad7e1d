"""Carry the names, the kinds of failure and the unused columns from the rows to the lives."""

import numpy as np
import pandas as pd

from .._support.checks import Array
from ._arguments import Request
from ._life_table import Grouping, LifeTable, Orders, Quantities
from ._lives import Lives
from ._spells import Readings
from .columns import grouping, is_a_numbering, quantity

# A column describes whole lives if fewer than this share of its rows differ within their own.
_SHARE_OF_SLIPS = 0.02
# This many failures, and as many survivors, show any effect of a column that is worth a warning.
_MOST_SAMPLED = 5_000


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
    tested = [] if pooled_on_purpose else unused
    steady, varying = _steady_and_varying(tested, as_filed["unit"])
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
        rows=np.asarray(lives.labels[ends["row"]]),
        first_orders=_first_orders(lives, as_filed)[positions] if request.clock.renewals else None,
        quantities=_quantities(tested, lives, rows, ends, request) if tested else None,
    )


def _first_orders(lives: Lives, orders: dict[str, Array]) -> Array:
    """Return what the user calls the earliest row of each position."""
    position = orders["unit"]
    earliest = np.full(len(lives.names.values), np.inf)
    np.fmin.at(earliest, position, orders["age"])

    is_earliest = orders["age"] == earliest[position]
    row = np.zeros(len(earliest), int)
    row[position[is_earliest]] = np.flatnonzero(is_earliest)
    return np.asarray(lives.labels[row])


def _quantities(
    unused: list[pd.Series], lives: Lives, rows: Readings, ends: dict[str, Array], request: Request
) -> Quantities:
    """Keep the columns that have one number for each life. `ends` holds the lives' last rows."""
    chosen, weights = _sample(ends["failed"] == 1)
    first_rows = lives.columns["row"][rows.first][chosen]
    last_rows = ends["row"][chosen]
    read, places = np.unique([first_rows, last_rows], return_inverse=True)
    first, last = places.reshape(2, -1)

    columns = {}
    for column in unused:
        values = quantity(column.iloc[read], request.decimal)
        if values is None or is_a_numbering(values[np.unique(last)]):
            continue

        if _often_differ(values[first], values[last]):
            continue

        by_life = np.where(np.isnan(values[first]), values[last], values[first])
        if request.clock.renewals:
            # A running life has only the row of the order before it, which may describe that order.
            same_position = np.diff(lives.positions[ends["unit"][chosen]]) == 0
            if _often_differ(by_life[1:][same_position], by_life[:-1][same_position]):
                by_life[ends["running"][chosen] == 1] = np.nan
        columns[str(column.name)] = by_life
    return Quantities(chosen, weights, columns)


def _often_differ(these: Array, those: Array) -> bool:
    differ = np.abs(these - those) > 0  # unlike !=, this is false for a blank
    return bool(differ.sum() > _SHARE_OF_SLIPS * len(differ))


def _sample(failed: Array) -> tuple[Array, Array]:
    """Return some lives, in order, and how many each stands for. Rare failures are all kept."""
    rng = np.random.default_rng(0)
    weights = np.ones(len(failed))
    for alike in (np.flatnonzero(failed), np.flatnonzero(~failed)):
        if len(alike) > _MOST_SAMPLED:
            weights[alike] = 0
            weights[rng.choice(alike, _MOST_SAMPLED, replace=False)] = len(alike) / _MOST_SAMPLED
    chosen = np.flatnonzero(weights)
    return chosen, weights[chosen]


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
