"""Turn times into ages, and names into lives: one product each, from its installation."""

from collections.abc import Container
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .._support.checks import Array
from ._cells import refuse
from ._times import Times


@dataclass
class Lives:
    """Rows whose `unit` numbers a life and whose times are ages. `names` has one for each life."""

    columns: dict[str, Array]
    names: Array
    notes: list[str] = field(default_factory=list)
    adjustments: dict[str, int] = field(default_factory=dict)


def lives_of(
    cells: dict[str, pd.Series], columns: dict[str, Array], names: Array, times: Times
) -> Lives:
    """`columns` holds the `cells` as numbers, with the times still as the log gives them."""
    lives = Lives(columns | {"row": np.arange(len(columns["age"]))}, names)
    _end_the_records(lives, cells, times)
    _check_order(cells, lives.columns)
    if "installed" in columns:
        _count_from_installation(lives)
        lives.notes.append(f"Ages count from {cells['installed'].name}.")
    columns = lives.columns
    instant = np.zeros(len(cells["age"]), bool)
    instant[columns["row"][(columns["age"] == 0) & (columns["failed"] == 1)]] = True
    refuse(cells["age"], instant, _NEVER_RAN)
    if times.step != 1:
        columns |= {role: columns[role] / times.step for role in _present(columns, "age", "start")}
    return lives


def _end_the_records(lives: Lives, cells: dict[str, pd.Series], times: Times) -> None:
    """Fill each blank age with the end of the records."""
    columns, until = lives.columns, times.until
    running = np.isnan(columns["age"])
    refuse(cells["age"], running & (columns["failed"] == 1), " at a failure. Fill in when it came.")
    if until is None:
        refuse(cells["age"], running, _NO_END)
        return
    # A date with no time of day takes in the whole of that day.
    last = until + (86_399 if times.kind == "dates" else 0)
    for role in _present(columns, "age", "installed", "start"):
        refuse(cells[role], columns[role] > last, _PAST_THE_END)
    begun = np.fmax(columns.get("installed", until), columns.get("start", until))
    columns["age"] = np.where(running, np.fmax(until, begun), columns["age"])
    if running.any():
        lives.notes.append(
            f"Blank cells of {cells['age'].name} that until filled: {running.sum():,}."
        )


def _check_order(cells: dict[str, pd.Series], columns: dict[str, Array]) -> None:
    if "start" in cells:
        refuse(cells["start"], np.isnan(columns["start"]), ". Fill it in, or remove the row.")
    if "installed" in cells:
        refuse(cells["installed"], np.isnan(columns["installed"]), ". Fill it in on every row.")
    else:
        for role in _present(cells, "age", "start"):
            refuse(
                cells[role], columns[role] < 0, ", which is negative. Count ages from 0 when new."
            )
    for role in _present(cells, "installed", "start"):
        advice = (
            f", after the row's {cells['age'].name}. Correct it, or see if the two are swapped."
        )
        refuse(cells[role], columns[role] > columns["age"], advice)


def _count_from_installation(lives: Lives) -> None:
    columns = lives.columns
    installed = columns.pop("installed")
    columns["age"] = columns["age"] - installed
    if "start" in columns:  # records that began before the installation saw the unit from new
        columns["start"] = np.maximum(columns["start"] - installed, 0)
    if len(lives.names) < len(installed):
        codes, values = pd.factorize(installed, sort=True)
        columns["unit"], pairs = pd.factorize(columns["unit"] * len(values) + codes, sort=True)
        lives.names = lives.names[pairs // len(values)]


def _present(columns: Container[str], *roles: str) -> list[str]:
    return [role for role in roles if role in columns]


_NO_END = (
    ". If the unit is still running, say when the records end with until=. Otherwise fill it in, "
    "or remove the row."
)
_PAST_THE_END = ", after the records end. Correct it, or pass a later until=."
_NEVER_RAN = (
    " at a failure, which makes a life of no length. Give the age that the unit reached, or remove "
    "it if it never ran."
)
