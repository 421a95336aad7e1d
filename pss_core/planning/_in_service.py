"""The plan's units in service, from a table or the log."""

from typing import Any, NamedTuple

import numpy as np

from .._support import checks
from .._support.checks import Array
from ..fitting import Fit
from ..histories import life_table_of
from ..system import System
from ._grades import Grades, read_grades
from ._units import Units, checked_units


class InService(NamedTuple):
    """Each row's name and number of units. If `logged`, some others may be `undecided`."""

    names: Array
    counts: Array
    units: Units
    undecided: int
    logged: bool
    grades: Grades | None = None


def from_log(system: System, fitted: Fit) -> InService | None:
    """Return the running lives, or None for a fit from a release that did not keep them."""
    import pandas as pd  # it is slow to load

    table = life_table_of(fitted.histories)
    if table is None:
        return None

    lives = fitted.histories.lives()
    running = lives[lives["running"].fillna(False).astype(bool)]
    if table.just_renewed:
        new = {"unit": table.just_renewed, "age": 0.0, "state": 0, "read_at": 0.0, "count": 1}
        running = pd.concat([running[list(new)], pd.DataFrame(new)])
    if not system.inspection_interval:  # the last reading then still holds
        running = running.drop(columns="read_at")
    names, counts, units = _columns(system, running)

    undecided = int(lives["count"][lives["running"].isna()].sum())
    return InService(names, counts, units, undecided, logged=True)


def from_table(system: System, table: Any, fitted: Fit | None) -> InService:
    """With a fit, the words of its log may stand for the states' numbers."""
    needed = ["unit", "age"]
    if len(system.product.link) > 1:
        needed.append("state")
    frame = _frame_with(needed, table)
    _check_rows(frame)

    grades = None
    if fitted and "state" in frame:
        grades = read_grades(fitted.histories, frame["state"].tolist(), frame["unit"].tolist())
        frame = frame.assign(state=grades.states)
    names, counts, units = _columns(system, frame)
    return InService(names, counts, units, undecided=0, logged=False, grades=grades)


def _frame_with(needed: list[str], table: Any) -> Any:
    """Return the table as a pandas DataFrame, which has each of the `needed` columns once."""
    import pandas as pd  # it is slow to load

    if type(table).__module__.startswith("polars"):
        table = table.to_dict(as_series=False)
    try:
        frame = pd.DataFrame(table)
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"in_service must be a DataFrame, or a dict of equally long lists, with {needed}. "
            "Read a file with pandas first."
        ) from error

    columns = list(frame.columns)
    if any(columns.count(name) != 1 for name in needed):
        raise ValueError(f"in_service needs one each of {needed}, but has {columns}.")
    return frame


def _check_rows(frame: Any) -> None:
    """Refuse the first unit that has no name, is listed twice or has failed."""
    names = frame["unit"]
    unnamed = np.flatnonzero(names.isna())
    if unnamed.size:
        row = unnamed[0] + 1
        raise ValueError(f"in_service has no unit in row {row}. Give each unit its name.")

    # With counts, a name may stand for a group that takes several rows.
    if "count" not in frame:
        repeated = list(names[frame.duplicated("unit")])
        if repeated:
            raise ValueError(
                f"in_service lists unit {repeated[0]!r:.60} twice. Give only its latest row."
            )

    if "failed" in frame:
        failed = list(names[frame["failed"].isin([True])])
        if failed:
            raise ValueError(
                f"in_service says that unit {failed[0]!r:.60} has failed. Leave it out."
            )


def _columns(system: System, frame: Any) -> tuple[Array, Array, Units]:
    names = [str(name) for name in frame["unit"]]
    units = checked_units(system, frame["age"], frame.get("state"), frame.get("read_at"), names)

    counts = np.array(frame.get("count", np.ones(len(names), int)))
    for row in np.flatnonzero(counts != 1):
        label = f"in_service['count'] of unit {names[row]!r:.60}"
        checks.whole_number(label, counts[row], 1, checks.MAX_STOCK)
    return np.array(names, object), counts.astype(np.int64), units
