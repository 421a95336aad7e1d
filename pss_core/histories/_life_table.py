"""What is known of each life besides its ages, for `Histories.lives` and the fit's checks."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._support.checks import Array
from ._spells import Readings, Spells, read_at_starts, worst_so_far

if TYPE_CHECKING:  # it is slow to load
    import pandas as pd


class Grouping(NamedTuple):
    """A column's `values`, and each row's or life's place there, with −1 for a blank."""

    heading: str
    values: tuple[Any, ...]
    codes: Array


class Orders(NamedTuple):
    """The rows of a log with `renewals`, and the unused columns that vary within a position."""

    position: Array
    time: Array
    failed: Array
    groupings: tuple[Grouping, ...]


class Quantities(NamedTuple):
    """The unused columns of numbers, by heading, with a value or NaN for each of some `lives`."""

    lives: Array
    #: How many lives each stands for, which is 1 unless a long log was sampled.
    weights: Array
    columns: dict[str, Array]


@dataclass(frozen=True)
class LifeTable:
    """Arrays with an entry for each life, in the order of the `Readings`."""

    names: Array
    #: Lives that share a position stand together, in order of time.
    positions: Array
    #: 1 if the unit is in service, 0 if it is not, and −1 if the log cannot tell.
    running: Array
    #: The unused columns that may explain the failures, and the values that mean a failure.
    groupings: tuple[Grouping, ...]
    modes: Grouping | None
    orders: Orders | None
    #: The call's `where`, and whether it named `last_ok`, even as None.
    where: dict[str, tuple[Any, ...]]
    said_last_ok: bool
    #: What may name the ages' unit: their heading, unless they were converted, then `time_unit`.
    measures: tuple[str, ...] = ()
    #: The names of positions renewed as the records end, whose new units have no life to show.
    just_renewed: tuple[Any, ...] = ()
    #: What the user calls each life's last row. A table that an earlier release pickled has none.
    rows: Array | None = None
    #: With `renewals`, the same for the first order in each life's position.
    first_orders: Array | None = None
    quantities: Quantities | None = None


def as_frame(table: LifeTable, rows: Readings, spells: Spells) -> "pd.DataFrame":
    import pandas as pd

    heads = np.flatnonzero(rows.first)
    last = np.roll(rows.first, -1)
    ages = rows.start if read_at_starts(rows) else rows.stop
    columns = {
        "unit": table.names,
        "entry": rows.start[heads],
        "age": rows.stop[last],
        "state": worst_so_far(rows.state, rows.first)[last].astype(int),
        "read_at": np.maximum.reduceat(np.where(rows.state < 0, 0, ages), heads),
        "failed": rows.failed[last],
        "running": pd.arrays.BooleanArray(table.running == 1, mask=table.running < 0),
        "count": spells.unit_counts()[rows.units].astype(np.int64),
    }
    return pd.DataFrame(columns)
