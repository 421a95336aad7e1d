"""The section on the units in service: those to replace now, and those that fall due soon."""

import math
from collections.abc import Iterator

import numpy as np

from ..._support.checks import Array
from .._findings import Findings
from ._blocks import Block, Cell, Name, Number, Table, amount, share
from ._words import Words, counted

# A unit is due soon within this many periods, but also within this share of a cycle, beyond
# which the list would hold most of the fleet.
_SOON = 3
_SOON_SHARE_OF_CYCLE = 1 / 4


def now(found: Findings, words: Words) -> Iterator[Block]:
    if found.runs_to_failure:
        yield "**No unit is due for replacement**, since each is left to run until it fails."
    else:
        yield from _overdue(found, words)
        yield from _due_soon(found, words)


def _overdue(found: Findings, words: Words) -> Iterator[Block]:
    age = "the replacement age"
    if words.has_states:
        age += " for its condition"
    if not found.overdue:
        yield f"**No unit needs replacing now**, since none has reached {age}."
        return

    due = counted(found.overdue, "unit")
    table = unit_table(found.units, found.units["replace_now"], words)
    if found.waits:
        order = f"**Replace {due} in this order**, as spares become ready."
        table = _with_turns(table, found)
    else:
        order = f"**Replace {due} now.**"
    yield (
        f"{order} Each has reached {age}. The riskiest come first, and the chance of failing "
        "and the life left are those of a unit that is left in service."
    )
    yield table


def _with_turns(table: Table, found: Findings) -> Table:
    """Add a column that says which units the shelf can serve now."""
    counts = found.units["count"][found.units["replace_now"]].tolist()
    on_shelf = found.stock
    rows = []
    for row, count in zip(table.rows, counts, strict=True):
        served = min(count, on_shelf)
        on_shelf -= served
        if served == count:
            turn = "now"
        elif served:
            turn = f"{served:,} now, the rest in turn"
        else:
            turn = "in turn"
        rows.append([*row, turn])
    return Table([*table.header, "replace"], rows)


def _due_soon(found: Findings, words: Words) -> Iterator[Block]:
    units = found.units
    periods = int(found.best.cycle_length * _SOON_SHARE_OF_CYCLE / found.period)
    periods = min(max(periods, 1), _SOON)
    soon = ~units["replace_now"] & (units["due_in"] <= periods * found.period)

    proviso = ", if no condition changes before then" if words.has_states else ""
    if soon.any():
        count = counted(units["count"][soon].sum(), "unit")
        yield f"**Due soon.** Within {words.periods(periods)}, {count} will fall due{proviso}."
        yield unit_table(units, soon, words)
    elif found.overdue < found.running:
        subject = "No other unit" if found.overdue else "No unit"
        yield f"{subject} falls due within {words.periods(periods)}{proviso}."


def unit_table(units: dict[str, Array], chosen: Array, words: Words) -> Table:
    shown = {name: column[chosen].tolist() for name, column in units.items()}
    # The ages are all rounded like the median, or each by itself if that is 0.
    typical_age = float(np.median(units["age"])) or None

    columns: dict[str, list[Cell]] = {"unit": [Name(name) for name in shown["unit"]]}
    if (units["count"] > 1).any():
        columns["how many"] = [Number(count) for count in shown["count"]]
    columns[f"age ({words.times})"] = [amount(age, like=typical_age) for age in shown["age"]]
    if words.has_states:
        columns[words.state_heading] = [words.state(state) for state in shown["state"]]
    if any(shown["due_in"]) and np.isfinite(units["due_in"]).any():
        columns[f"due in ({words.times})"] = [_due_in(time) for time in shown["due_in"]]
    risk = f"chance of failing within {words.periods(1)}"
    columns[risk] = [share(chance, 1) for chance in shown["failure_chance"]]
    columns[f"mean life left ({words.times})"] = [amount(life) for life in shown["remaining_life"]]

    rows = list(zip(*columns.values(), strict=True))
    return Table(list(columns), rows)


def _due_in(time: float) -> Cell:
    if time == 0:
        return "now"
    if math.isinf(time):
        return "at failure"
    return amount(time, like=max(time, 1))
