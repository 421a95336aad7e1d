"""Read names, groups and counts out of cells as people type them."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.checks import Array
from .._cells import comparable, listed, refuse, tidy
from .._life_table import Grouping

_MAX_COUNT = 10**12  # units in one row
_MOST_GROUPS = 30  # a column with more values is not a grouping
_MOST_SPELLINGS = 3 * _MOST_GROUPS  # since one value may be written in several ways
_ROWS_GLANCED_AT = 1000  # to pass over a column of many values without reading it all
_NAME_DIGITS = 16  # a whole number this long still has a sorting key that fits in 64 bits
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
    has_integers = column.dtype.kind in "iu" and codes.min() >= 0
    if has_integers and values.min() >= 0 and values.max() < float(10**_NAME_DIGITS):
        whole = values.to_numpy("int64")
        return codes, Names(whole, _in_text_order(whole))

    # Cells that are the same once tidied name one unit. The "" at the end stands for empty cells.
    cells = values.tolist()
    merged, texts = pd.factorize(np.array([*map(tidy, cells), ""], dtype=object))
    no_name = merged[-1]
    codes = merged[codes]
    refuse(column, codes == no_name, _NO_NAME)
    texts = np.delete(texts, no_name)

    if pd.api.types.infer_dtype(cells) == "string":
        return codes, Names(texts, texts)
    _, first_spellings = np.unique(merged[:-1], return_index=True)
    return codes, Names(np.asarray(values)[first_spellings], texts)


def _in_text_order(whole: Array) -> Array:
    """Return keys that sort whole numbers as their text does, which saves spelling them out."""
    powers_of_ten = 10 ** np.arange(1, _NAME_DIGITS + 1)
    digits = np.searchsorted(powers_of_ten, whole, "right") + 1
    filled_with_zeros = whole * 10 ** (_NAME_DIGITS - digits)
    # That makes 7 and 70 alike, so the number of digits, which is below 20, breaks the tie.
    return np.asarray(filled_with_zeros * 20 + digits)


def grouping(column: pd.Series) -> Grouping | None:
    """Return the column as a few values and each row's place among them, if it has only a few."""
    try:
        if column.iloc[:_ROWS_GLANCED_AT].nunique() > _MOST_SPELLINGS:
            return None
        codes, cells = pd.factorize(column)
    except TypeError:  # lists or the like
        return None
    if len(cells) > _MOST_SPELLINGS:
        return None

    keys = [comparable(cell) for cell in cells]
    values = {key: cell for key, cell in zip(keys, cells.tolist(), strict=True) if key}
    groups = len(values)
    if codes.min() < 0:  # the empty cells are a group too
        groups += 1
    if not 1 < groups <= _MOST_GROUPS:
        return None

    place_of = {key: place for place, key in enumerate(values)}
    places = np.array([place_of.get(key, -1) for key in [*keys, ""]], np.int8)
    plain = (cell if isinstance(cell, int | float) else tidy(cell) for cell in values.values())
    return Grouping(column.name, tuple(plain), places[codes])


def chosen_rows(column: pd.Series, wanted: Sequence[Any]) -> Array:
    """Return the rows that hold one of the values which `where` gives for this column."""
    codes, cells = pd.factorize(column)
    keys = pd.Series([*map(comparable, cells), ""], dtype=object)  # an empty cell has the code −1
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
