"""Read names, groups and counts out of cells as people type them."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.checks import Array
from .._cells import comparable, listed, refuse, tidy
from .._life_table import Grouping

_MAX_COUNT, _MOST_GROUPS = 10**12, 30
_NO_NAME = (
    ". Fill in the unit's name on every row. If these were merged cells, read the workbook itself, "
    "and if each row is a whole life, pass unit=None."
)


class Names(NamedTuple):
    """The units' names as the user gave them, and keys that sort them as text."""

    values: Array
    keys: Array


def units(column: pd.Series) -> tuple[Array, Names]:
    """Return each row's unit as a number, and the units' names."""
    codes, values = pd.factorize(column)
    if column.dtype.kind in "iu" and codes.min() >= 0 and 0 <= values.min() <= values.max() < 1e16:
        # Filled out with zeros, whole numbers sort as their text does, and need not be spelt.
        whole = values.to_numpy("int64")
        digits = np.searchsorted(10 ** np.arange(1, 17), whole, "right") + 1
        return codes, Names(whole, whole * 10 ** (16 - digits) * 20 + digits)
    cells = values.tolist()
    merged, texts = pd.factorize(np.array([*map(tidy, cells), ""], dtype=object))
    codes = merged[codes]
    refuse(column, codes == merged[-1], _NO_NAME)
    texts = names = np.delete(texts, merged[-1])
    if pd.api.types.infer_dtype(cells) != "string":
        names = np.asarray(values)[np.unique(merged[:-1], return_index=True)[1]]
    return codes, Names(names, texts)


def grouping(column: pd.Series) -> Grouping | None:
    """Return the column as a few values and each row's place among them, if it has only a few."""
    try:
        if column.iloc[:1000].nunique() > 3 * _MOST_GROUPS:
            return None
        codes, cells = pd.factorize(column)
    except TypeError:  # lists or the like
        return None
    keys = [comparable(cell) for cell in cells[: 3 * _MOST_GROUPS]]
    values = {key: cell for key, cell in zip(keys, cells.tolist(), strict=False) if key}
    if len(keys) < len(cells) or not 1 < len(values) + (codes.min() < 0) <= _MOST_GROUPS:
        return None
    places = np.array([list(values).index(key) if key else -1 for key in [*keys, ""]], np.int8)
    plain = (cell if isinstance(cell, int | float) else tidy(cell) for cell in values.values())
    return Grouping(column.name, tuple(plain), places[codes])


def chosen_rows(column: pd.Series, wanted: Sequence[Any]) -> Array:
    """Return the rows that hold one of the values which `where` gives for this column."""
    codes, cells = pd.factorize(column)
    keys = pd.Series([*map(comparable, cells), ""], dtype=object)
    as_numbers = pd.to_numeric(keys.str.replace(",", "."), errors="coerce")
    chosen = np.zeros(len(keys), bool)
    for value in wanted:
        matches = np.asarray(keys == comparable(value))
        if isinstance(value, Real) and not matches[codes].any():  # 7 also finds 007
            matches = np.asarray(as_numbers == value)
        if not matches[codes].any():
            raise ValueError(
                f"where asks for {value!r:.60} in {column.name}, but no row has it. The column "
                f"holds {listed(cells) or 'only blanks'}."
            )
        chosen |= matches
    return np.asarray(chosen[codes])


def counts(column: pd.Series, numbers: Array) -> Array:
    """Return how many identical units each row stands for."""
    whole = (numbers >= 0) & (numbers == np.floor(numbers))
    refuse(column, ~whole, ". Give the number of units that the row stands for, a whole number.")
    refuse(column, numbers > _MAX_COUNT, f", past the limit of {_MAX_COUNT:,} units in a row.")
    if not numbers.any():
        raise ValueError(f"{column.name} is 0 on every row, so the log has no units. Check count=.")
    return numbers
