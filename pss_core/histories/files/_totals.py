"""Find rows of totals: anywhere by their label, and at the end in any language by their sums."""

import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import code
from .._arguments import TIME_ROLES
from .._cells import blank, by_row, first_few, fold, tidy
from ._table import Table

_WORD_FOR_TOTAL = (
    r"(?:sub|grand)?-?tota\w*|sum|summ[ae]|summary|suma|som+[ae]?|gesamt\w*|"
    r"insgesamt|zwischensumme|ergebnis|razem|celkem|toplam|yhteensä|összesen|i alt|ukupno|jumlah|"
    r"σ|σύνολο|итого?|всего|разом|сумма|[合总總小共][计計]|합계|총계|المجموع|average|mean|"
    r"mittelwert|moyenne"
)
_LABEL = re.compile(
    r"(?:[^\d]+ )?"  # any words before it, as in "North total"
    rf"(?:{_WORD_FOR_TOTAL})"
    r"(?:\W*|\W+[^\d\W]\D*|\W*\(.*\)\W*)"  # then punctuation, more words or a remark in brackets
)
_LABEL_LENGTH = 60  # a text this long is a remark
_MOST_CLOSING_ROWS = 3  # that are tried as totals by their sums
_END_ROWS = 5  # at each end of the log, in which a label is first sought
_LAST_FEW_ROWS = 30  # that are added up before the whole column is
_MOST_ROWS_LISTED = 10

# The share by which a total may miss its sum, as it does if the cells were rounded.
_SUM_TOLERANCE = 0.002
# The share by which twice a stray total may miss the sum of all the rows, itself included.
_STRAY_TOLERANCE = 1e-3

# The rows that must lie above a total with no label. The more there are, the less likely that one
# unit's age is the sum of the others', so it takes fewer if the failure cell is a sign too.
_ROWS_IF_FLAG_IS_ODD = 3
_ROWS_IF_FLAG_IS_BLANK_OR_A_SUM = 5
_ROWS_WITH_NO_OTHER_SIGN = 8
# What a row of totals may have in the column of failures: nothing, a number or a percentage.
_BLANK_OR_AMOUNT = re.compile(r"|[\d.,% ]+")

#: Reads cells as numbers, or raises a `ValueError` if they have no sum.
Amounts = Callable[[pd.Series], Array]


def is_label(cell: object) -> bool:
    """Return whether a cell says something like "Total", "Grand total:" or "Summe"."""
    if not isinstance(cell, str) or len(cell) >= _LABEL_LENGTH:
        return False
    return bool(_LABEL.fullmatch(fold(cell)))


def without_totals(table: Table, amounts: Amounts) -> Table:
    """Return the table without the rows that sum up the others."""
    totals = _labelled_sums(table, amounts)
    rest = table.without(totals) if totals.any() else table

    # The closing rows are totals too if each sums up the body above them, of two rows or more.
    size = len(rest.frame)
    for body in range(max(size - _MOST_CLOSING_ROWS, 2), size):
        if all(_sums_up(rest, row, body, amounts) for row in range(body, size)):
            closing_rows = np.flatnonzero(~totals)[body:]
            totals[closing_rows] = True
            break

    if not totals.any():
        return table
    rows = first_few([str(row) for row in table.frame.index[totals]], _MOST_ROWS_LISTED)
    return table.without(totals, f"Left out as totals: row {rows}.")


def _labelled_sums(table: Table, amounts: Amounts) -> Array:
    """Find the rows that say "total", and sum the group above or below them, or all the rows."""
    frame = table.frame
    places = _label_places(table)
    totals = np.zeros(len(frame), bool)

    # Totals head or close their groups, so a log with none at either end needs no search.
    ends = pd.concat([frame.head(_END_ROWS), frame.tail(_END_ROWS)])
    if not _labelled(ends, places).any():
        return totals
    labelled = _labelled(frame, places)
    rows = np.flatnonzero(labelled)

    times = [frame[table.positions[role]] for role in TIME_ROLES if role in table.positions]
    timed = np.any([column.iloc[rows].map(_holds_a_time) for column in times], axis=0)
    readable = ~labelled
    readable[rows] = timed
    ages = np.zeros(len(frame))
    with suppress(ValueError):  # dates, which have no sum
        ages[readable] = np.nan_to_num(amounts(times[0][readable]))

    # A labelled row is a total if it has no time or is a sum, unless it names a unit.
    found = ~timed | _equal_their_sums(ages, labelled)
    if "unit" in table.positions:
        unit = table.positions["unit"]
        found &= blank(frame[unit].iloc[rows]) | _labelled(frame.iloc[rows], [unit])

    # If most do not add up, the word is a name, such as a customer's.
    if 2 * found.sum() >= len(rows) and not labelled.all():
        totals[rows] = found
    return totals


def _equal_their_sums(ages: Array, labelled: Array) -> Array:
    """Return, for each labelled row, whether its age is that of its group or of the whole log."""
    rows = np.flatnonzero(labelled)
    claimed = ages[rows]

    def matches(sums: Array | float) -> Array:
        return np.asarray(np.isclose(claimed, sums, rtol=_SUM_TOLERANCE) & (claimed > 0))

    # The labelled rows cut the others into groups. A log's subtotals all lie on the same side.
    group = labelled.cumsum()
    group_sums = np.bincount(group, weights=np.where(labelled, 0, ages), minlength=len(rows) + 1)
    sums_above = matches(group_sums[:-1])
    sums_below = matches(group_sums[1:])
    subtotal = max(sums_above, sums_below, key=np.count_nonzero)

    # A grand total stands before all the records, or after them.
    records_above = (~labelled).cumsum()[rows]
    outermost = np.isin(records_above, [0, len(ages) - len(rows)])
    grand_total = matches(group_sums.sum()) & outermost
    return np.asarray(subtotal | grand_total)


def _labelled(frame: pd.DataFrame, places: list[int]) -> Array:
    """Return the rows with a label such as "Subtotal" or "Line 2 total" in one of the `places`."""
    found = np.zeros(len(frame), bool)
    for place in places:
        if frame[place].dtype.kind in "OU":  # objects or text
            codes, cells = pd.factorize(frame[place].astype(str))
            without_digits = pd.Series(cells).str.replace(r"\d+", "", regex=True)
            labels = [text for text in without_digits.unique() if is_label(text)]
            found |= by_row(without_digits.isin(labels), codes, if_empty=False)
    return found


def _label_places(table: Table) -> list[int]:
    """Look where a label would be typed: not among the remarks, which may say "total loss"."""
    roles = [role for role in ("unit", *TIME_ROLES) if role in table.positions]
    return sorted({0} | {table.positions[role] for role in roles})


def _holds_a_time(cell: object) -> bool:
    return bool(re.search(r"\d", str(cell))) and not is_label(cell)


def stray_total(table: Table, columns: dict[str, Array]) -> list[str]:
    """Warn of a total above or among the units, which would pass for the oldest of them."""
    ages = np.nan_to_num(columns["age"])
    row = int(ages.argmax())
    label = _label(table, row)
    is_sum = len(ages) > 3 and np.isclose(2 * ages[row], ages.sum(), rtol=_STRAY_TOLERANCE)
    flag_is_blank = columns["failed"][row] < 0
    if label and (is_sum or flag_is_blank):
        return [
            f"Row {code(table.frame.index[row])} says {code(label)} and has the greatest age, but "
            "was read as a unit. If it is a total, remove it and any like it. If not, rename it."
        ]
    return []


def _label(table: Table, row: int) -> str | None:
    cells = (table.frame[place].iloc[row] for place in _label_places(table))
    return next(filter(is_label, cells), None)


def _sums_up(table: Table, row: int, body: int, amounts: Amounts) -> bool:
    """Weigh the signs that `row` sums up the first `body` rows. One sign alone is not enough."""
    columns = {role: table.frame[position] for role, position in table.positions.items()}

    def text(role: str) -> str:
        cell = columns[role].iloc[row] if role in columns else None
        return "" if pd.isna(cell) else tidy(cell)

    def seen_above(role: str) -> bool:
        above = columns[role].iloc[:body].unique()
        return fold(text(role)) in {"" if pd.isna(cell) else fold(tidy(cell)) for cell in above}

    def adds_up(role: str) -> bool:
        return role in columns and _adds_up(columns[role], row, body, amounts)

    labelled = bool(_label(table, row))
    ages_add_up = adds_up("age")
    timeless = not any(_holds_a_time(text(role)) for role in TIME_ROLES)
    if not (labelled or ages_add_up or timeless):
        return False
    if text("unit") and seen_above("unit"):
        return False

    flag = text("failed")
    is_amount = bool(_BLANK_OR_AMOUNT.fullmatch(flag)) and flag not in ("0", "1")
    odd_flag = not seen_above("failed") and is_amount
    if labelled:
        return timeless or ages_add_up or odd_flag
    if timeless:
        return odd_flag and (adds_up("failed") or adds_up("count"))

    # What is left is a row with no label, whose age is the sum of the others'.
    if odd_flag:
        return body >= _ROWS_IF_FLAG_IS_ODD
    if not flag or adds_up("failed"):
        return body >= _ROWS_IF_FLAG_IS_BLANK_OR_A_SUM
    return body >= _ROWS_WITH_NO_OTHER_SIGN


def _adds_up(column: pd.Series, row: int, body: int, amounts: Amounts) -> bool:
    """Return whether the cell in `row` is the sum of the first `body` cells."""
    # Most rows fall short of even the last few, which saves reading the whole column.
    for first in (max(body - _LAST_FEW_ROWS, 0), 0):
        cells = column.iloc[np.append(np.arange(first, body), row)]
        try:
            values = amounts(cells)
        except ValueError:  # words or dates, which have no sum
            return False

        claimed = values[-1]
        total = np.nansum(values[:-1])
        reaches_it = total > 0 and claimed >= (1 - _SUM_TOLERANCE) * total
        if not reaches_it:
            return False
    return bool(claimed <= (1 + _SUM_TOLERANCE) * total)
