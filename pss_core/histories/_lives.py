"""Turn times into ages, and names into lives: one product each, from its installation."""

from collections.abc import Container
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .._support.checks import Array
from .._support.markdown import code
from ._arguments import TIME_ROLES, Clock
from ._cells import refuse
from ._spells import first_of_runs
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
    lives = Lives(
        columns=columns | {"row": np.arange(rows)},
        names=names,
        positions=np.arange(len(names.values)),
        labels=cells["age"].index,
        from_new=clock.from_new is not False,
        intervals="start" in cells and not clock.renewals,
    )

    # Complete the times, and check them.
    _end_the_records(lives, cells, times)
    _check_order(cells, lives.columns, bool(clock.renewals))
    if "last_ok" in cells:
        _fill_last_ok(lives, cells["last_ok"])
    says_which_run = "running" in lives.columns or clock.renewals

    # Count them from the beginning of each life.
    if clock.renewals:
        if "unit" not in cells:
            raise ValueError(_NO_POSITIONS)
        _split_at_renewals(lives, times)
    elif "installed" in cells:
        _count_from_installation(lives)
        lives.notes.append(f"Ages count from {cells['installed'].name}.")

    one_row_each = len(lives.positions) == rows
    lives.shape = _shape(cells, clock, one_row_each)
    if times.until and not says_which_run and one_row_each:
        # Each row is then a life's end, and one before the end of the records is a removal.
        until, _ = times.until
        lives.columns["running"] = np.where(times.columns["age"] < until, 0, -1)

    _refuse_failures_at_age_0(lives, cells["age"])
    if times.step != 1:
        for role in _present(lives.columns, *TIME_ROLES):
            lives.columns[role] = lives.columns[role] / times.step
    return lives


def _refuse_failures_at_age_0(lives: Lives, cells: pd.Series) -> None:
    columns = lives.columns
    never_ran = (columns["age"] == 0) & (columns["failed"] == 1)
    in_table = np.zeros(len(cells), bool)
    in_table[columns["row"][never_ran]] = True
    refuse(cells, in_table, _NEVER_RAN)


def _shape(roles: Container[str], clock: Clock, one_row_each: bool) -> str:
    if clock.renewals:
        return "Each row ends one life and starts the next."
    if "start" in roles:
        return "Rows are intervals."
    if "unit" not in roles or ("installed" in roles and one_row_each):
        return "Each row is a whole life."
    if clock.from_new is False:
        return "Rows are inspections. Each unit was watched from its first row."
    return "Rows are inspections."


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

    # A bare date takes in its whole day, so a life may have begun after `until` itself.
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
    before_the_age = ["installed", "last_ok"]
    if not renewals:
        before_the_age.append("start")
    advice = f", after the row's {cells['age'].name}. Correct it, or see if the two are swapped."
    for role in _present(cells, *before_the_age):
        refuse(cells[role], columns[role] > columns["age"], advice)


def _fill_last_ok(lives: Lives, cells: pd.Series) -> None:
    """With no value, nothing is known of a unit after its row before."""
    columns = lives.columns
    unknown = np.isnan(columns["last_ok"]) & (columns["failed"] == 1)
    if unknown.any():
        row = code(cells.index[unknown.argmax()])
        lives.warnings.append(_NO_LAST_OK.format(code(cells.name), row, unknown.sum()))
    columns["last_ok"] = np.nan_to_num(columns["last_ok"], nan=-np.inf)


def _count_from_installation(lives: Lives) -> None:
    columns = lives.columns
    installed = columns.pop("installed")
    columns["age"] = columns["age"] - installed
    for role in _present(columns, "start", "last_ok"):  # either may be from before the installation
        columns[role] = np.maximum(columns[role] - installed, 0)

    # Where names repeat, each pair of a name and a time of installation is a life.
    if len(lives.positions) < len(installed):
        installation, distinct = pd.factorize(installed, sort=True)
        pair = columns["unit"] * len(distinct) + installation
        columns["unit"], pairs = pd.factorize(pair, sort=True)
        lives.positions = pairs // len(distinct)


def _split_at_renewals(lives: Lives, times: Times) -> None:
    """Make a life of the time before each order of a position, and one of that after its last."""
    # Sort by position, then by installation, and then by time.
    keys = [lives.columns[role] for role in _present(lives.columns, "age", "installed", "unit")]
    rows = pd.DataFrame({"running": 0, "retired": 0} | lives.columns).iloc[np.lexsort(keys)]

    origin = np.nan if times.kind == "dates" else 0  # a meter starts at 0, but a calendar does not
    rows = _with_beginnings(rows, origin, lives.from_new)
    rows = _with_last_lives(rows, lives, times)
    rows = _as_ages(rows, lives)
    if rows.empty:
        raise ValueError(_NO_WHOLE_LIFE)

    # From here on, `unit` numbers the lives and not the positions.
    columns = {name: column.to_numpy() for name, column in rows.items()}
    _, heads, unit = np.unique(columns.pop("life"), return_index=True, return_inverse=True)
    lives.positions = columns["unit"][heads]
    lives.columns = columns | {"unit": unit}
    lives.from_new = True


def _with_beginnings(rows: pd.DataFrame, origin: Array | float, from_new: bool) -> pd.DataFrame:
    """Give each row an even number for its `life`, and the time when that `began`, or NaN.

    The odd numbers are left for the lives that follow each position's last order.
    """
    time = rows["age"].to_numpy()
    first = first_of_runs(rows["unit"].to_numpy())
    installation = first
    if "installed" in rows:
        origin = np.asarray(rows.pop("installed"))
        installation = first | first_of_runs(origin)

    # Rows at one time end the same life, and are merged later like any others.
    new_time = installation | (time != np.roll(time, 1))
    replaced = _any_in_run(rows["running"] != 1, new_time)
    retired = _any_in_run(rows["retired"] == 1, new_time)
    begins = installation | (new_time & np.roll(replaced, 1))
    life = begins.cumsum() - 1

    # A life begins at its installation, or else at the row before, unless that was a retirement.
    renewal = np.where(retired, np.nan, time)
    began = np.where(installation, origin, np.roll(renewal, 1))
    if not from_new:
        began[first] = np.nan
    began = began[begins][life]
    return rows.assign(running=1 - replaced, retired=retired, life=2 * life, began=began)


def _any_in_run(flags: pd.Series, first: Array) -> Array:
    """Return whether any row of each row's run is flagged. `first` marks where runs begin."""
    by_run = np.maximum.reduceat(flags.to_numpy(), np.flatnonzero(first))
    return np.asarray(by_run[first.cumsum() - 1])


def _with_last_lives(rows: pd.DataFrame, lives: Lives, times: Times) -> pd.DataFrame:
    """Add a row at the end of the records for the unit that is then running in each position."""
    is_last = rows["unit"] != rows["unit"].shift(-1)
    last = rows[is_last & ~rows["retired"]]
    renewed = last[last["running"] == 0]
    if times.until is None:
        if len(renewed) and times.kind == "dates":
            lives.warnings.append(_LAST_LIVES_MISSING)
        elif len(renewed):
            lives.notes.append("With no until, each position's record ends at its last row.")
        return rows

    until, _ = times.until
    fitted = renewed.assign(began=renewed["age"], life=renewed["life"] + 1)
    going_on = last[(last["running"] == 1) & (last["age"] < until)]
    in_service = pd.concat([fitted, last[last["running"] == 1]])
    lives.just_renewed = in_service["unit"][in_service["began"] >= until].tolist()

    unread = -1 if rows["state"].max() > 0 else 0  # with one state, no reading is missing
    ends = pd.concat([fitted, going_on]).assign(age=until, failed=0, state=unread, running=1)
    return pd.concat([rows, ends])


def _as_ages(rows: pd.DataFrame, lives: Lives) -> pd.DataFrame:
    """Count each time from when its life `began`, and leave out the lives that cannot be used."""
    began = rows.pop("began")
    lives.adjustments["first lives of unknown age, left out"] = rows["life"][began.isna()].nunique()
    for role in _present(rows.columns, "age", "start", "last_ok"):
        rows[role] = rows[role] - began

    # A row at the very start or end of a record marks it, and is no life.
    rows = rows[(rows["age"] > 0) | ((rows["age"] == 0) & (rows["failed"] == 1))]
    if "start" not in rows:
        return rows

    watched = rows[(rows["start"] <= 0) | (rows["start"] < rows["age"])]
    early = rows["life"].nunique() - watched["life"].nunique()
    lives.adjustments["lives that ended before the watching began, left out"] = early
    return watched.assign(start=watched["start"].clip(lower=0))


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
