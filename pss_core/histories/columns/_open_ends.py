"""Read brackets with an open end, as tables of failures that were found at visits write them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..._support.checks import Array
from .._arguments import Clock
from .._cells import NO_TIME, OPEN_ABOVE, OPEN_BELOW, by_row, refuse
from ._failures import Endings

_NO_END_AT_ALL = ", and so the bracket has neither end. Give the last time that the unit worked."


class Brackets:
    """The cells of `age` and `last_ok`. A unit with no upper end survived until its lower end."""

    def __init__(self, upper: pd.Series, lower: pd.Series, failed: Array, clock: Clock) -> None:
        open_above, blank_above = _open_and_blank(upper, OPEN_ABOVE)
        open_below, blank_below = _open_and_blank(lower, OPEN_BELOW)
        has_lower_end = ~(open_below | blank_below)
        refuse(lower, open_above & ~has_lower_end, _NO_END_AT_ALL)

        # `until` fills a blank, and at a failure a blank may be a time that nobody entered.
        if clock.until is None:
            open_above |= blank_above & has_lower_end & ~failed

        self.is_open = open_above
        self.lower = lower.astype(object).mask(open_below) if open_below.any() else lower
        self.upper = _mixed(upper, lower, open_above) if open_above.any() else upper
        self._clock = clock

    def as_survivors(self, ends: Endings) -> Endings:
        """To fail at some time after `last_ok` is only to have survived until then."""
        if not self.is_open.any():
            return ends

        flags = ends.columns | {"failed": np.where(self.is_open, 0, ends.columns["failed"])}
        # In these logs, a row that is not said to be running would be taken for a removal.
        if self._clock.renewals or self._clock.until is not None:
            in_service = self.is_open & (flags.get("retired", 0) != 1)
            flags.setdefault("running", in_service.astype(np.int8))

        note = f"Open ends of {self.upper.name}, read as still working at {self.lower.name}: "
        note += f"{self.is_open.sum():,}"
        marked = np.sum(self.is_open & (ends.columns["failed"] == 1))
        if marked:
            note += f", including {marked:,} marked as failed"
        return replace(ends, columns=flags, notes=[*ends.notes, f"{note}."])


def _mixed(column: pd.Series, other: pd.Series, rows: Array) -> pd.Series:
    """Return the `column`, with the `other`'s cells in these `rows`."""
    are_numbers = column.dtype.kind in "iuf" and other.dtype.kind in "iuf"
    kind = float if are_numbers else object
    values = np.where(rows, other.astype(kind), column.astype(kind))
    return pd.Series(values, column.index, kind, column.name)


def _open_and_blank(column: pd.Series, marks: set[str]) -> tuple[Array, Array]:
    """Return where a column holds one of the `marks` of an open end, and where it holds no time."""
    if column.dtype.kind in "iuMm":
        return np.zeros(len(column), bool), np.array(column.isna())
    if column.dtype.kind == "f":
        values = column.to_numpy(float, na_value=np.nan)
        infinity = np.inf if "inf" in marks else -np.inf
        return values == infinity, np.isnan(values)

    codes, cells = pd.factorize(column)
    texts = [str(cell).strip().lower() for cell in cells.tolist()]
    is_open = by_row([text in marks for text in texts], codes, if_empty=False)
    is_blank = by_row([text in NO_TIME for text in texts], codes, if_empty=True)
    return is_open, is_blank
