"""Signs that a meter which should run on was reset, or swapped for one that read less."""

import numpy as np
import pandas as pd
from scipy.special import bdtr

from ..._support.checks import Array
from ..._support.markdown import code
from .._cells import tidy
from ._unused import values_of

_ROWS_LOOKED_AT = 5_000  # in a large log, to keep the check quick
# An order of the rows is that of time if the meter seldom falls along it, and not by a fluke.
_SHARE_OF_FALLS = 0.35
_FLUKE = 0.02
_ROUNDING = 0.1  # a fall of less than this share of the usual rise is no reset
_LATE_ENTRY = 0.25  # dates closer than this share of their usual step may be in the wrong order


class Meters:
    """The readings under each name. `rows` groups the table's rows by name, in the file's order."""

    def __init__(self, cells: pd.Series, readings: Array, unit: Array, rows: Array) -> None:
        self._cells = cells
        self._readings = readings
        self._unit = unit
        rows = rows[:_ROWS_LOOKED_AT]
        self._rows = rows[~np.isnan(readings[rows])]

    def resets_by_date(self, unused: list[pd.Series], dayfirst: bool | None) -> list[str] | None:
        """Follow the column of dates that agrees best with the meter. With none, return None."""
        found = []
        for column in unused:
            dates = values_of(column.iloc[self._rows], "dates", dayfirst)
            resets = None if dates is None else self._falls_along(dates)
            if resets is not None:
                found.append((resets, column.name))
        if not found:
            return None

        resets, heading = min(found, key=lambda each: len(each[0]))
        sign = f"although {code(heading)} moves on"
        return self._warning(resets, sign, f"If {code(heading)} is wrong, correct it or remove it.")

    def resets_down_the_file(self) -> list[str]:
        """One low reading may be a row that was entered late, so look for two in a row."""
        rows = self._rows
        same, rise = self._steps(rows)
        if np.sum(rise[same] < 0) > np.sum(rise[same] > 0):  # the newest row comes first
            rows = rows[::-1]
            same, rise = self._steps(rows)
        if not _follows_time(rise[same]):
            return []

        stays_below = np.append(same[1:] & (rise[1:] > 0) & (rise[:-1] + rise[1:] < 0), False)
        resets = _pairs(rows, same & stays_below)
        advice = "If the rows are only out of order, sort them."
        return self._warning(resets, "and then rises from there", advice)

    def _falls_along(self, dates: Array) -> Array | None:
        """Return the rows before and after each fall, or None if these are not the rows' dates."""
        rows, dates = self._rows[~np.isnan(dates)], dates[~np.isnan(dates)]
        order = np.lexsort((self._readings[rows], dates, self._unit[rows]))
        same, rise = self._steps(rows[order])
        wait = np.diff(dates[order])
        later = same & (wait > 0)
        if not _follows_time(rise[later]):
            return None

        usual_rise = np.median(rise[later & (rise > 0)])
        surely_later = wait > _LATE_ENTRY * np.median(wait[later])
        least_fall = np.where(surely_later, _ROUNDING * usual_rise, usual_rise)
        return _pairs(rows[order], later & (rise < -least_fall))

    def _steps(self, rows: Array) -> tuple[Array, Array]:
        """Return whether each step stays under one name, and how far the meter rises in it."""
        return np.diff(self._unit[rows]) == 0, np.diff(self._readings[rows])

    def _warning(self, resets: Array, sign: str, otherwise: str) -> list[str]:
        if not len(resets):
            return []
        before, after = (
            f"{code(tidy(self._cells.iloc[row]))} in row {code(self._cells.index[row])}"
            for row in resets[0]
        )
        others = f" It falls like this {len(resets):,} times or more." if len(resets) > 1 else ""
        return [
            f"Under one name, {code(self._cells.name)} falls from {before} to {after}, {sign}, as "
            f"if the meter was reset or swapped.{others} The rows were put in order of their "
            "readings, so the lives there are wrong, and mostly too short. Add the old meter's "
            f"last reading to each later one. {otherwise}"
        ]


def _follows_time(rises: Array) -> bool:
    falls, steps = np.sum(rises < 0), np.count_nonzero(rises)
    return bool(steps and falls <= _SHARE_OF_FALLS * steps and bdtr(falls, steps, 0.5) < _FLUKE)


def _pairs(rows: Array, steps: Array) -> Array:
    return np.column_stack([rows[:-1][steps], rows[1:][steps]])
