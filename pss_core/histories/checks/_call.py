"""Choose the checks that a call needs. Naming the argument that settles one turns it off."""

from collections.abc import Container

import pandas as pd

from ..._support.markdown import code
from .._arguments import Clock
from .._headings import says_installation
from .._lives import Lives
from ..columns import Times
from ._ages import Sequences, day_numbers, unconverted
from ._unused import unused_count, unused_entry, unused_installation, unused_last_ok

_IF_INSPECTIONS = (
    "They were read as one life each. If each row is a whole life, pass `unit=None`. If a column "
    "says when each life began, name it with `installed=`, or else give each life its own name. "
    "If a name is one life, pass `renewals=False`."
)
_IF_RENEWALS = (
    "With `renewals=True` they were read as a meter that runs on. If each is the length of a life, "
    "pass `unit=None` instead. If not, sort the rows."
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
    heading: str, filed: Lives, times: Times, clock: Clock, said: Container[str]
) -> list[str]:
    """`heading` is that of the age column."""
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
    if clock.renewals is None:
        warnings += rows.several_lives(_IF_INSPECTIONS)
    elif clock.renewals:
        warnings += rows.several_lives(_IF_RENEWALS)

    entry_is_settled = clock.from_new is not None or has_start
    if warnings or entry_is_settled:
        return warnings
    return rows.late_first_rows()
