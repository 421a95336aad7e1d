"""Read an unused column that measures something, such as a load, for the fit's checks."""

import re

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ._date_formats import calendar_of
from ._numbers import decimal_mark, numbers

_LIKE_A_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d[-+\d.,\s'’eE]*")
_CELLS_TRIED_FIRST = 50  # which spares us reading a long column of dates
_FEWEST_VALUES = 3  # with two, the column is no more than a grouping
_SERIAL_SPREAD = 1.5  # distinct whole numbers that lie closer than this on average are a numbering


def quantity(column: pd.Series, decimal: str | None) -> Array | None:
    """Return a column as numbers, with NaN for a blank, unless it holds words or dates."""
    if column.dtype.kind not in "iufO":
        return None
    try:
        _numbers(column.dropna().iloc[:_CELLS_TRIED_FIRST], decimal)
        values = _numbers(column, decimal)
    except (TypeError, ValueError):  # cells that cannot be hashed, or read
        return None

    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) < _FEWEST_VALUES or calendar_of(values):
        return None
    return values


def _numbers(column: pd.Series, decimal: str | None) -> Array:
    """A remark, such as "unknown" or "over 100", is a blank."""
    if column.dtype.kind == "O":
        column = column.astype(object)
        remarks = [cell for cell in column.unique() if not _LIKE_A_NUMBER.fullmatch(str(cell))]
        column = column.mask(column.isin(remarks))

    # Only the order of the values is tested, so a mark that could be either does no harm.
    mark = decimal or decimal_mark([column]) or "."
    return numbers({"condition": column}, mark)["condition"]


def is_a_numbering(values: Array) -> bool:
    """Return whether values, in the file's order, only number the rows, the units or the orders."""
    values = values[~np.isnan(values)]
    if (values % 1).any() or len(np.unique(values)) < len(values):
        return False

    steps = np.diff(values)
    in_order = (steps > 0).all() or (steps < 0).all()
    return bool(in_order or np.ptp(values) < _SERIAL_SPREAD * len(values))
