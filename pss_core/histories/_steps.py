"""Take a source through the reader's steps: a table, then lives, then spells."""

import os
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import Array
from . import checks, columns, files
from ._account import Account
from ._arguments import TIME_ROLES, IfPresent, Request
from ._cells import listed, tidy
from ._groupings import failure_modes, life_table
from ._lives import lives_of
from ._result import Histories
from ._rows import readings_and_spells
from ._spells import Spells


def read(source: Any, request: Request, encoding: str | None, sheet: str | None) -> Histories:
    clock = request.clock
    said = request.said

    # Files. The rows that `where` leaves out still show how the numbers and dates are written.
    table = _load(source, request, encoding, sheet)
    all_cells = table.cells(request.names) if request.where else {}
    whole = _numeric(all_cells, request)
    all_rows = len(table.frame)
    table = _selected(table, request)
    cells = table.cells(request.names)

    # Columns.
    ends = columns.endings(cells["failed"], request.endings)
    failed = ends.columns["failed"] == 1
    brackets = None
    if "last_ok" in cells:
        brackets = columns.Brackets(cells["age"], cells["last_ok"], failed, clock)
        ends = brackets.as_survivors(ends)
        failed = ends.columns["failed"] == 1
        cells |= {"age": brackets.upper, "last_ok": brackets.lower.where(failed)}
    times = columns.read_times(_numeric(cells, request), clock, request.decimal, whole)
    rows = times.columns | ends.columns
    rows["unit"], names = _units(cells)
    if "count" in cells:
        rows["count"] = columns.counts(cells["count"], rows["count"])
    modes = failure_modes(cells["failed"], failed) if "failed_if" in said else None
    if modes:
        rows["mode"] = modes.codes
    rows["state"] = columns.states(cells, rows.pop("condition", None), request)
    meanings = columns.meanings(request, whole.get("condition"), int(rows["state"].max()))

    # Lives. The checks need a copy in the file's order, and under renewals by whole positions.
    lives = lives_of(cells, rows, names, times, clock)
    filed = replace(lives)
    if clock.renewals:
        filed.columns = rows
        filed.positions = np.arange(len(names.values))

    # Rows.
    readings, spells = readings_and_spells(lives)

    # Checks.
    unused = table.unused()
    warnings = (
        *table.warnings,
        *checks.about_headings(cells, said),
        *checks.about_where(all_cells, request),
        *checks.about_names(rows["unit"], names, lives.labels, bool(clock.renewals)),
        *ends.warnings,
        *times.warnings,
        *checks.about_unused_columns(unused, times, filed, clock, said),
        *checks.about_ages(cells["age"], unused, filed, times, clock, said),
        *checks.about_brackets(cells, readings, spells.unit_counts(), said),
        *checks.about_survivors(brackets, cells["failed"], times, lives, readings),
        *checks.about_conditions(cells, times, rows["state"], lives, readings, clock),
        *lives.warnings,
        *files.stray_total(table, rows),
    )
    notes = (lives.shape, *times.notes, *lives.notes, *ends.notes, *table.description())

    file = Path(source).expanduser() if isinstance(source, str | os.PathLike) else None
    account = Account(
        name=file.name if file else "",
        path=str(file.resolve()) if file else None,
        sheet=sheet,
        rows=len(table.frame),
        all_rows=all_rows,
        headings={role: str(column.name) for role, column in cells.items()},
        unused=tuple(column.name for column in unused),
        shape=lives.shape,
        renewals=bool(clock.renewals),
        endings=ends.tally,
        grades=request.order or (),
        end=_end_of_records(cells["age"], times, clock.until),
        dated=times.kind == "dates",
    )

    failures, time_at_risk, moves = _totals_by_state(spells, len(meanings))
    return Histories(
        units=int(spells.unit_counts().sum()),
        oldest=float(spells.stop.max()),
        states=meanings,
        failures=tuple(map(int, failures)),
        time_at_risk=tuple(time_at_risk.tolist()),
        moves=tuple(map(int, moves)),
        adjustments=lives.adjustments,
        notes=(*notes, *warnings),
        _spells=spells,
        _doubts=warnings,
        _readings=readings,
        _lives=life_table(lives, readings, filed.columns, unused, modes, request, times.step),
        _account=account,
    )


def _load(source: Any, request: Request, encoding: str | None, sheet: str | None) -> files.Table:
    """Return the source's table, without its rows of totals."""
    optional = {role for role, name in request.names.items() if isinstance(name, IfPresent)}
    words = [str(word) for word in chain(request.order or (), *request.endings.values())]
    wanted = files.Wanted(request.names, optional, words)

    parsed_at_once = set() if request.decimal == "," else _numeric_roles(request)
    table = files.load(source, wanted, encoding, sheet, parsed_at_once)
    return files.without_totals(table, partial(columns.amounts, decimal=request.decimal))


def _numeric_roles(request: Request) -> set[str]:
    """Return the roles whose columns hold times or other numbers, and not words."""
    roles = {*TIME_ROLES, "count"}
    if request.order is None:
        roles.add("condition")
    return roles


def _numeric(cells: dict[str, pd.Series], request: Request) -> dict[str, pd.Series]:
    roles = _numeric_roles(request)
    return {role: column for role, column in cells.items() if role in roles}


def _selected(table: files.Table, request: Request) -> files.Table:
    """Keep the rows that `where` asks for."""
    if not request.where:
        return table

    cells = table.cells(request.names)
    kept = np.ones(len(table.frame), bool)
    others = ""
    for heading, values in request.where.items():
        column = cells[f"where {heading}"]
        chosen = columns.chosen_rows(column, values)
        kept &= chosen
        others += f" Other values of {heading}: {listed(column[~chosen].unique()) or 'none'}."

    if not kept.any():
        raise ValueError("No row has all the values that where asks for. Ask for fewer columns.")
    return table.without(~kept, f"Rows that where chose: {kept.sum():,} of {len(kept):,}.{others}")


def _units(cells: dict[str, pd.Series]) -> tuple[Array, columns.Names]:
    """Return each row's unit, and their names. With no such column, each row names itself."""
    if "unit" in cells:
        return columns.units(cells["unit"])
    labels = cells["age"].index.to_numpy()
    numbers = np.arange(len(labels))
    return numbers, columns.Names(labels, numbers)


def _end_of_records(cells: pd.Series, times: columns.Times, until: Any) -> str:
    if until is None and times.kind == "dates":
        until = cells.iloc[np.nanargmax(times.columns["age"])]
    return "" if until is None else tidy(until).removesuffix(" 00:00:00")


def _totals_by_state(spells: Spells, states: int) -> tuple[Array, Array, Array]:
    """Return the failures, the time at risk and the moves in each state."""
    weights = spells.unit_counts()[spells.unit]
    failures = np.bincount(spells.state, weights * spells.failed, states)
    time_at_risk = np.bincount(spells.state, weights * (spells.stop - spells.start), states)
    return failures, time_at_risk, spells.moves(states, weights)
