"""Does an unused column explain the failures? The log-rank test, in its likelihood-ratio form.

    G = 2·Σ O·log(aᵍbʲ/b₀ʲ)  over groups g and bands of age j

A cell's failures O are taken as Poisson, with the fit's expectation times aᵍbʲ, or times b₀ʲ if the
groups are alike. Work orders get a permutation test too. Source: lifelines' manual for
`multivariate_logrank_test`. Chapter 13 draws an example.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from .._support.checks import Array
from .._support.markdown import code, figure
from ..histories import Grouping, LifeTable, Orders
from ._exposure import Exposure
from ._likelihood import TINY

# The chance of a false alarm, over all the columns. `make bench ONLY=checks` measures it.
_LEVEL = 0.002
_FAILURES_IN_A_BAND, _MOST_BANDS = 10, 10
_FAILURES_IN_A_GROUP = 4  # on average, for a column to be tested
_SHUFFLES = 300  # of a table of counts
_ROUNDING = 1e-9  # a difference this small is only a rounding error
_SWEEPS = 30  # of iterative proportional fitting
_LEAST_DIVISOR = 1e-100
_PADDING = 3  # failures added to each group, so that a tiny group cannot set the range
CODE_LIMIT = 128  # above every code of a column's values
_SLIPS = 0.02  # the share of lives by which a column may stray from how they ended
_TOUCHING = 1.25  # a band of ages begins within this factor of where the last one ended
MOST_SHOWN = 8  # values, in a warning

_ORDERS_TO_LOOK_AT = 3_000
_FEWEST_GAPS = 8
_ORDER_SHUFFLES = 100
# Split orders must beat shuffled ones by this many standard deviations, and by this much in the log
# of a gamma shape.
_DEVIATIONS, _MORE_REGULAR = 4.5, 0.1
_LONGER = 1.3  # their gaps must grow by this factor, as they do not for a column of years


def explaining_columns(exposure: Exposure, lives: LifeTable) -> list[str]:
    """Warn of each column whose values go with lives of different lengths."""
    level = _LEVEL / max(len(lives.groupings), 1)
    return [
        _describe(exposure, lives, column)
        for column in lives.groupings
        if _differs(exposure, column, level)
    ]


def _differs(exposure: Exposure, column: Grouping, level: float) -> bool:
    failed, _ = exposure.by_life
    if records_the_ending(column.codes, failed) or _records_the_age(exposure, column.codes):
        return False

    # Found failures have no exact ages to put in bands.
    bands = 1 if exposure.found else min(exposure.failures // _FAILURES_IN_A_BAND, _MOST_BANDS)
    edges = exposure.edges(np.arange(1, bands) / max(bands, 1))
    groups = len(column.values) + 1  # the blanks come first

    def test(codes: Array) -> tuple[float, int, float]:
        group = codes[exposure.life].astype(int) + 1
        return _likelihood_ratio(*exposure.table(edges, group, groups))

    statistic, freedom, hazard_ratio = test(column.codes)
    if not 0 < freedom <= exposure.failures / _FAILURES_IN_A_GROUP:
        return False

    # Williams's correction, since G runs high where groups have few failures.
    correction = 1 + (freedom + 2) / 6 / exposure.failures
    if special.chdtrc(freedom, statistic / correction) > level:
        return False

    if exposure.spells.counts is not None:
        # The units of one row all have its value, so the rows must also beat every shuffle.
        for shuffled in _shuffles(column.codes, failed):
            by_chance, _, _ = test(shuffled)
            if by_chance > statistic * (1 + _ROUNDING):
                return False
    return exposure.matters(hazard_ratio)


def _shuffles(codes: Array, failed: Array) -> Iterator[Array]:
    """Yield the codes in random orders, with the failures' and the survivors' shuffled apart."""
    rng = np.random.default_rng(0)
    places = np.argsort(failed, kind="stable")
    for _ in range(_SHUFFLES):
        shuffled = np.empty_like(codes)
        shuffled[places] = codes[np.argsort(failed + rng.random(len(failed)))]
        yield shuffled


def _likelihood_ratio(observed: Array, expected: Array) -> tuple[float, int, float]:
    """Return G, its degrees of freedom, and the ratio of the highest hazard to the lowest."""
    # Keep the groups that were at risk, and the bands that have a failure.
    watched = (expected.sum(axis=1) > _ROUNDING) | observed.any(axis=1)
    struck = observed.any(axis=0)
    observed = observed[watched][:, struck]
    expected = expected[watched][:, struck]
    if not observed.any():
        return 0.0, 0, 1.0

    by_group, by_band = observed.sum(axis=1), observed.sum(axis=0)
    alike = by_band / expected.sum(axis=0)
    band = alike
    for _ in range(_SWEEPS):
        group = by_group / (expected @ band).clip(_LEAST_DIVISOR)
        band = by_band / (group @ expected).clip(_LEAST_DIVISOR)

    statistic = special.xlogy(by_group, group).sum() + special.xlogy(by_band, band / alike).sum()
    ratios = (by_group + _PADDING) / (expected @ alike + _PADDING)
    return 2 * float(statistic), len(by_group) - 1, float(ratios.max() / ratios.min())


def records_the_ending(codes: Array, failed: Array) -> bool:
    """A cause or a kind of job has values that go only with failures, or only with survivors."""
    filled = codes >= 0
    failures = np.bincount(codes[filled & failed], minlength=CODE_LIMIT)
    survivors = np.bincount(codes[filled & ~failed], minlength=CODE_LIMIT)
    overlap = np.minimum(failures, survivors).sum()
    fewer = min(failed.sum(), (~failed).sum())
    return bool(fewer and overlap <= _SLIPS * fewer)


def _records_the_age(exposure: Exposure, codes: Array) -> bool:
    """Bands of the age at removal lie end to end."""
    ages = np.zeros(len(codes))
    ages[exposure.life] = exposure.spells.stop
    groups = [ages[codes == value] for value in range(codes.max() + 1)]
    ranges = sorted((group.min(), group.max()) for group in groups if len(group))
    if len(ranges) < 2:
        return False

    low, high = np.transpose(ranges)
    apart = (low[1:] > high[:-1]).all()
    touching = (low[1:] <= _TOUCHING * high[:-1]).all() or (low == high).all()
    return bool(apart and touching)


def _describe(exposure: Exposure, lives: LifeTable, column: Grouping) -> str:
    sizes = np.bincount(column.codes + 1)
    commonest = np.argsort(-sizes, kind="stable")[:MOST_SHOWN]
    shown = [place - 1 for place in commonest if sizes[place]]
    typical = {value: exposure.median_life(column.codes == value) for value in shown}
    return (
        f"The column {code(column.heading)} was not used, but the failures depend on it. The "
        f"median life is {by_value(column, typical)}. {advice(lives, column, shown[0])}"
    )


def by_value(column: Grouping, figures: Mapping[int, str]) -> str:
    """Return each code's figure beside the value that the code stands for."""
    names = [*map(code, column.values), "blanks"]  # a blank's code is −1
    return "; ".join(f"{text} for {names[place]}" for place, text in sorted(figures.items()))


def advice(lives: LifeTable, column: Grouping, example: int) -> str:
    """Return how to end a column's warning, with a call that keeps the code `example` alone."""
    chosen = {key: each[0] if len(each) == 1 else list(each) for key, each in lives.where.items()}
    value = column.values[example] if example >= 0 else None
    call = chosen | {column.heading: value}
    pooled = "list all its values in `where`" if chosen else "pass `where={}`"
    return (
        f"Fit each alone, as with {code(f'where={call!r}')}. To pool them on purpose, or if the "
        f"column only records how a life ended, {pooled}."
    )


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
    if gain < max(_DEVIATIONS * np.std(by_chance), _MORE_REGULAR):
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
