"""Turn times into ages, and names into lives: one product each, from its installation."""

from collections.abc import Container
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .._support.checks import Array
from .._support.markdown import code
from ._arguments import TIME_ROLES, Clock
from ._cells import refuse
from .columns import Names, Times


@dataclass
class Lives:
    """Rows whose `unit` numbers a life and whose times are ages. −1 is a blank state or flag."""

    columns: dict[str, Array]
    names: Names
    #: For each life, the place of its name. Lives that share one follow each other in a position.
    positions: Array
    #: What the user calls each of the table's rows.
    labels: pd.Index
    from_new: bool
    intervals: bool
    #: What a row was taken to be, as a sentence.
    shape: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    adjustments: dict[str, int] = field(default_factory=dict)
    just_renewed: list[int] = field(default_factory=list)

    def keep(self, rows: Array) -> None:
        self.columns = {role: values[rows] for role, values in self.columns.items()}

    def total(self, rows: Array) -> int:
        """Count the `rows`, each as the number of units that it stands for."""
        count = self.columns.get("count")
        return int(np.count_nonzero(rows) if count is None else rows @ count)


def lives_of(
    cells: dict[str, pd.Series], columns: dict[str, Array], names: Names, times: Times, clock: Clock
) -> Lives:
    """`columns` holds the `cells` as numbers, with the times still as the log gives them."""
    rows = len(columns["age"])
    columns, positions = columns | {"row": np.arange(rows)}, np.arange(len(names.values))
    intervals, from_new = "start" in cells and not clock.renewals, clock.from_new is not False
    lives = Lives(columns, names, positions, cells["age"].index, from_new, intervals)
    _end_the_records(lives, cells, times)
    _check_order(cells, lives.columns, bool(clock.renewals))
    if "last_ok" in cells:
        _fill_last_ok(lives, cells["last_ok"])
    if clock.renewals:
        if "unit" not in cells:
            raise ValueError(_NO_POSITIONS)
        _split_at_renewals(lives, times)
    elif "installed" in columns:
        _count_from_installation(lives)
        lives.notes.append(f"Ages count from {cells['installed'].name}.")
    one_row_each = len(lives.positions) == rows
    lives.shape = _shape(cells, clock, one_row_each)
    if times.until and "running" not in columns and one_row_each:
        # Each row is then a life's end, and one before the end of the records is a removal.
        lives.columns["running"] = np.where(times.columns["age"] < times.until[0], 0, -1)
    columns = lives.columns
    instant = np.zeros(rows, bool)
    instant[columns["row"][(columns["age"] == 0) & (columns["failed"] == 1)]] = True
    refuse(cells["age"], instant, _NEVER_RAN)
    if times.step != 1:
        columns |= {role: columns[role] / times.step for role in _present(columns, *TIME_ROLES)}
    return lives


def _shape(roles: Container[str], clock: Clock, one_row_each: bool) -> str:
    if clock.renewals:
        return "Each row ends one life and starts the next."
    if "start" in roles:
        return "Rows are intervals."
    if "unit" not in roles or ("installed" in roles and one_row_each):
        return "Each row is a whole life."
    watched = " Each unit was watched from its first row." * (clock.from_new is False)
    return f"Rows are inspections.{watched}"


def _end_the_records(lives: Lives, cells: dict[str, pd.Series], times: Times) -> None:
    """Fill each blank age with the end of the records."""
    columns = lives.columns
    running = np.isnan(columns["age"])
    refuse(cells["age"], running & (columns["failed"] == 1), " at a failure. Fill in when it came.")
    if "retired" in columns:
        refuse(cells["age"], running & (columns["retired"] == 1), " at a retirement. Fill it in.")
    if times.until is None:
        refuse(cells["age"], running, _NO_END)
        return
    until, last = times.until
    for role in _present(columns, "age", "installed", "start"):
        refuse(cells[role], columns[role] > last, _PAST_THE_END)
    begun = np.fmax(columns.get("installed", until), columns.get("start", until))
    columns["age"] = np.where(running, np.fmax(until, begun), columns["age"])
    if running.any():
        columns["running"] = np.where(running, 1, columns.get("running", 0))
        lives.notes.append(
            f"Blank cells of {cells['age'].name} that until filled: {running.sum():,}."
        )


def _check_order(cells: dict[str, pd.Series], columns: dict[str, Array], renewals: bool) -> None:
    if "start" in cells:
        refuse(cells["start"], np.isnan(columns["start"]), ". Fill it in, or remove the row.")
    if "installed" in cells:
        refuse(cells["installed"], np.isnan(columns["installed"]), ". Fill it in on every row.")
    else:
        for role in _present(cells, "age", "start", "last_ok"):
            refuse(cells[role], columns[role] < 0, _NEGATIVE)
    # An order from before the watching began still says when the next life did.
    for role in _present(cells, "installed", "last_ok", *[] if renewals else ["start"]):
        advice = (
            f", after the row's {cells['age'].name}. Correct it, or see if the two are swapped."
        )
        refuse(cells[role], columns[role] > columns["age"], advice)


def _fill_last_ok(lives: Lives, cells: pd.Series) -> None:
    """With no value, nothing is known of a unit after its row before."""
    columns = lives.columns
    if (unknown := np.isnan(columns["last_ok"]) & (columns["failed"] == 1)).any():
        row = code(cells.index[unknown.argmax()])
        lives.warnings.append(_NO_LAST_OK.format(code(cells.name), row, unknown.sum()))
    columns["last_ok"] = np.nan_to_num(columns["last_ok"], nan=-np.inf)


def _count_from_installation(lives: Lives) -> None:
    columns = lives.columns
    installed = columns.pop("installed")
    columns["age"] = columns["age"] - installed
    for role in _present(columns, "start", "last_ok"):  # either may be from before the installation
        columns[role] = np.maximum(columns[role] - installed, 0)
    if len(lives.positions) < len(installed):
        codes, values = pd.factorize(installed, sort=True)
        columns["unit"], pairs = pd.factorize(columns["unit"] * len(values) + codes, sort=True)
        lives.positions = pairs // len(values)


def _split_at_renewals(lives: Lives, times: Times) -> None:
    """Make a life of the time before each order of a position, and one of that after its last."""
    columns, origin = lives.columns, np.nan if times.kind == "dates" else 0
    keys = [columns[role] for role in _present(columns, "age", "installed", "unit")]
    rows = pd.DataFrame({"running": 0, "retired": 0} | columns).iloc[np.lexsort(keys)]
    rows = _with_beginnings(rows, origin, lives.from_new)
    last = rows[(rows["unit"] != rows["unit"].shift(-1)) & ~rows["retired"]]
    renewed = last[last["running"] == 0]
    if times.until:
        until = times.until[0]
        fitted = renewed.assign(began=renewed["age"], life=renewed["life"] + 1)
        going_on = last[(last["running"] == 1) & (last["age"] < until)]
        unread = -1 if rows["state"].max() > 0 else 0
        ends = pd.concat([fitted, going_on]).assign(age=until, failed=0, state=unread, running=1)
        rows = pd.concat([rows, ends])
        lives.just_renewed = fitted["unit"][fitted["age"] >= until].tolist()
    elif len(renewed) and times.kind == "dates":
        lives.warnings.append(_LAST_LIVES_MISSING)
    elif len(renewed):
        lives.notes.append("With no until, each position's record ends at its last row.")

    began = rows.pop("began")
    lives.adjustments["first lives of unknown age, left out"] = rows["life"][began.isna()].nunique()
    for role in rows.columns.intersection(["age", "start", "last_ok"]):
        rows[role] = rows[role] - began
    # A row at the very start or end of a record marks it, and is no life.
    rows = rows[(rows["age"] > 0) | ((rows["age"] == 0) & (rows["failed"] == 1))]
    if "start" in rows:
        watched = rows[(rows["start"] <= 0) | (rows["start"] < rows["age"])]
        early = rows["life"].nunique() - watched["life"].nunique()
        lives.adjustments["lives that ended before the watching began, left out"] = early
        rows = watched.assign(start=watched["start"].clip(lower=0))
    if rows.empty:
        raise ValueError(_NO_WHOLE_LIFE)
    columns = {name: column.to_numpy() for name, column in rows.items()}
    _, heads, unit = np.unique(columns.pop("life"), return_index=True, return_inverse=True)
    lives.columns, lives.positions = columns | {"unit": unit}, columns["unit"][heads]
    lives.from_new = True


def _with_beginnings(rows: pd.DataFrame, origin: float, from_new: bool) -> pd.DataFrame:
    """Give each row an even number for its `life`, and the time when that `began`."""
    position, time = rows["unit"].to_numpy(), rows["age"].to_numpy()
    first = installation = np.append(True, np.diff(position) != 0)
    if "installed" in rows:
        origin = rows.pop("installed").to_numpy()
        installation = first | np.append(True, np.diff(origin) != 0)
    # Rows at one time end the same life, and are merged later like any others.
    distinct = installation | (time != np.roll(time, 1))
    replaced, retired = (
        np.maximum.reduceat(flags.to_numpy(), np.flatnonzero(distinct))[distinct.cumsum() - 1]
        for flags in (rows["running"] != 1, rows["retired"] == 1)
    )
    begins = installation | (distinct & np.roll(replaced, 1))
    began = np.where(installation, origin, np.roll(np.where(retired, np.nan, time), 1))
    began[first & (not from_new)] = np.nan
    life = begins.cumsum() - 1
    began = began[begins][life]
    return rows.assign(running=1 - replaced, retired=retired, life=2 * life, began=began)


def _present(columns: Container[str], *roles: str) -> list[str]:
    return [role for role in roles if role in columns]


_NO_END = (
    ". If the unit is still running, say when the records end with until=. Otherwise fill it in, "
    "or remove the row."
)
_NEGATIVE = ", which is negative. Count ages from 0 when new."
_PAST_THE_END = ", after the records end. Correct it, or pass a later until=."
_NEVER_RAN = (
    " at a failure, which makes a life of no length. Give the age that the unit reached, or remove "
    "it if it never ran."
)
_NO_POSITIONS = "renewals=True needs unit= to name the position in which one life follows another."
_NO_LAST_OK = (
    "{} is blank at the failure in row {} ({:,} in all), which was taken to have come at any time "
    "since the unit's row before, or since it was new. If so, write that time in. If the failure's "
    "own time is exact, copy that."
)
_LAST_LIVES_MISSING = (
    "The unit now running in each position was left out, which makes lives look shorter than they "
    "are. Say when the records end with `until=`."
)
_NO_WHOLE_LIFE = (
    "With renewals=True, no life has both a beginning and an end. Name the column of first "
    "installations with installed=, or say when the records end with until=."
)
