"""Choose the checks that a call needs. Naming the argument that settles one turns it off."""

from collections.abc import Container

import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import code
from .._arguments import Clock
from .._headings import says_installation
from .._lives import Lives
from .._spells import Readings
from ..columns import Times
from ._ages import Sequences, day_numbers, unconverted
from ._conditions import stand_ins, worn_when_new
from ._meters import Meters
from ._unused import unused_count, unused_entry, unused_installation, unused_last_ok

_IF_INSPECTIONS = (
    "They were read as one life each. If each row is a whole life, pass `unit=None`. If a column "
    "says when each life began, name it with `installed=`, or else give each life its own name. "
    "If a name is one life, pass `renewals=False`."
)
_IF_RENEWALS = (
    "With `renewals=True` they were read as a meter that runs on. If each is the length of a life, "
    "pass `unit=None` instead. If a meter was reset or swapped, add its last reading to each later "
    "one. If the rows are only out of order, sort them."
)


def about_headings(cells: dict[str, pd.Series], said: Container[str]) -> list[str]:
    """`said` holds the arguments that the call named."""
    warnings = []
    if "start" in cells and "installed" not in said and says_installation(cells["start"].name):
        start = cells["start"].name
        warnings.append(
            f"{code(start)} was read as the age at which a unit was first seen. If it is when the "
            f"unit was new, pass {code(f'installed={start!r}')} in place of `start=`. If not, "
            "pass `installed=None`."
        )
    return warnings


def about_unused_columns(
    unused: list[pd.Series], times: Times, filed: Lives, clock: Clock, said: Container[str]
) -> list[str]:
    """`filed` has the table's rows, numbered by life, or by position under `renewals`."""
    columns = filed.columns
    has_shared_lives = len(filed.positions) < len(columns["unit"])
    lives = columns["unit"] if has_shared_lives else None
    late_entry_open = "start" not in said and "start" not in columns and clock.from_new is None

    warnings = []
    for column in unused:
        if "count" not in said:
            warnings += unused_count(column, columns, lives)
        if clock.renewals:
            if "installed" not in said:
                warnings += unused_installation(column, times)
            continue

        # A column may look like both `last_ok` and `start`, and then gets only the first warning.
        as_entry = unused_entry(column, times, lives)
        as_last_ok = []
        if "last_ok" not in said:
            as_last_ok = unused_last_ok(column, times, columns, like_an_entry=bool(as_entry))
        if as_last_ok:
            warnings += as_last_ok
        elif late_entry_open:
            warnings += as_entry
    return warnings


def about_ages(
    cells: pd.Series,
    unused: list[pd.Series],
    filed: Lives,
    times: Times,
    clock: Clock,
    said: Container[str],
) -> list[str]:
    """`cells` is the age column."""
    heading = cells.name
    values = times.columns["age"]
    has_start = "start" in times.columns
    has_installed = "installed" in times.columns

    # Plain numbers may be a calendar's.
    warnings = []
    if times.kind == "numbers":
        counted_from_0 = not (clock.renewals and clock.from_new is False)
        if "installed" not in said and counted_from_0:
            warnings += day_numbers(heading, values)
            if warnings:
                return warnings  # they would make the first rows look late too
        if clock.time_unit and (has_installed or clock.renewals):
            warnings += unconverted(heading, values, clock.time_unit)

    # The other checks follow a name's ages down the file, as inspections or as a meter.
    if has_start and not clock.renewals:
        return warnings
    if clock.renewals and (times.kind == "dates" or has_installed):
        return warnings

    rows = Sequences(filed.columns, filed.names.values[filed.positions])
    meters = Meters(cells, values, filed.columns["unit"], rows.rows)
    has_meters = times.kind != "dates" and len(filed.positions) < len(values)
    by_date = meters.resets_by_date(unused, clock.dayfirst) if has_meters else None
    if clock.renewals is None:
        warnings += rows.several_lives(_IF_INSPECTIONS) or by_date or []
    elif clock.renewals and by_date is None:
        warnings += rows.several_lives(_IF_RENEWALS) or meters.resets_down_the_file()
    elif clock.renewals:
        warnings += by_date or rows.several_lives(_IF_RENEWALS)

    entry_is_settled = clock.from_new is not None or has_start
    if warnings or entry_is_settled:
        return warnings
    return rows.late_first_rows()


def about_conditions(
    cells: dict[str, pd.Series],
    times: Times,
    states: Array,
    lives: Lives,
    rows: Readings,
    clock: Clock,
) -> list[str]:
    """`states` has those of the table's rows."""
    if "condition" not in cells:
        return []

    warnings = []
    if "condition" in times.columns:  # as numbers, and not as words
        warnings += stand_ins(lives, cells["condition"], times.columns["condition"], states)
    if warnings or clock.from_new:  # a stand-in may be what makes a new unit look worn
        return warnings
    return worn_when_new(lives, rows, cells["condition"].name)
