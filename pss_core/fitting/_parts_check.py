"""Are a position's work orders for several parts? A permutation test on each unused column.

If a column names the part, it splits the orders into series whose gaps are more regular than those
that the same values give when they are shuffled within each position.
"""

import numpy as np
from scipy import special

from .._support.checks import Array
from .._support.markdown import code, figure
from ..histories import Grouping, LifeTable, Orders
from ._column_check import CODE_LIMIT, MOST_SHOWN, advice, by_value, records_the_ending
from ._likelihood import TINY

_ORDERS_TO_LOOK_AT = 3_000
_FEWEST_GAPS = 8
_ORDER_SHUFFLES = 100
# The chance of a false alarm over all the columns, if the shuffles' results were normal. Their tail
# is longer, so it is really about 0.005, which `make bench ONLY=checks` measures with the others.
_LEVEL = 0.0005
_MORE_REGULAR = 0.1  # split orders must beat shuffled ones by this much in the log of a gamma shape
_LONGER = 1.3  # their gaps must grow by this factor, as they do not for a column of years


def interleaved_parts(lives: LifeTable) -> list[str]:
    """Warn of each column that seems to tell apart the orders for several parts in one position."""
    orders = lives.orders
    if orders is None:
        return []
    warnings = [_interleaved(lives, orders, column) for column in orders.groupings]
    return [warning for warning in warnings if warning]


def _interleaved(lives: LifeTable, orders: Orders, column: Grouping) -> str:
    """Warn if each position's orders fall into more regular series when the column splits them."""
    dated = np.flatnonzero(~np.isnan(orders.time))
    if not len(dated) or records_the_ending(column.codes[dated], orders.failed[dated]):
        return ""

    position, time, codes = _first_orders(orders, column, dated)
    gaps, owners = _gaps(position, time, codes)
    if len(gaps) < _FEWEST_GAPS:
        return ""
    unsplit, _ = _gaps(position, time, np.zeros_like(codes))
    if gaps.mean() < _LONGER * unsplit.mean():
        return ""

    by_chance = _shuffled_regularities(position, time, codes)
    gain = _regularity(gaps, owners) - np.mean(by_chance)
    deviations = -special.ndtri(_LEVEL / len(orders.groupings))
    if gain < max(deviations * np.std(by_chance), _MORE_REGULAR):
        return ""

    shown = [owner - 1 for owner in np.unique(owners)[:MOST_SHOWN]]
    typical = {value: figure(np.median(gaps[owners == value + 1]), 3) for value in shown}
    return (
        f"The column {code(column.heading)} was not used, but it splits each position's orders "
        "into regular series, so they seem to be for separate parts. Read as one, they make lives "
        f"look far too short. The median time between orders is {by_value(column, typical)}. "
        f"{advice(lives, column, shown[0])}"
    )


def _first_orders(orders: Orders, column: Grouping, dated: Array) -> tuple[Array, Array, Array]:
    """Return the first positions' distinct orders, sorted. Codes rise by 1, so a blank's is 0."""
    share = min(_ORDERS_TO_LOOK_AT / len(dated), 1)
    last_position = np.quantile(orders.position[dated], share)
    kept = dated[orders.position[dated] <= last_position]

    rows = np.unique([orders.position[kept], orders.time[kept], column.codes[kept]], axis=1)
    position, time, codes = rows[:, :_ORDERS_TO_LOOK_AT]
    return position, time, codes.astype(int) + 1


def _shuffled_regularities(position: Array, time: Array, codes: Array) -> list[float]:
    """Return how regular the series are when the codes are shuffled within each position."""
    rng = np.random.default_rng(0)
    regularities = []
    for _ in range(_ORDER_SHUFFLES):
        shuffled = codes[np.argsort(position + rng.random(len(codes)))]
        regularities.append(_regularity(*_gaps(position, time, shuffled)))
    return regularities


def _gaps(position: Array, time: Array, codes: Array) -> tuple[Array, Array]:
    """Return the times between a position's orders that share a code, and that code."""
    series = position * CODE_LIMIT + codes
    order = series.argsort(kind="stable")
    same = np.diff(series[order]) == 0
    return np.diff(time[order])[same], codes[order][1:][same]


def _regularity(gaps: Array, codes: Array) -> float:
    """Return about the log of a gamma shape for the gaps, with a mean for each code."""
    means = np.bincount(codes, gaps)[codes] / np.bincount(codes)[codes]
    ratios = 0.99 * gaps / means.clip(TINY) + 0.01  # two orders on one day have no logarithm
    spread = 1e-9 - np.log(ratios).mean()  # never 0, even if the gaps are all equal
    return float(-np.log(spread))
