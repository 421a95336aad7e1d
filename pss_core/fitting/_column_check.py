"""Does an unused column explain the failures? The log-rank test, in its likelihood-ratio form.

    G = 2·Σ O·log(aᵍbʲ/b₀ʲ)  over groups g and bands of age j

A cell's failures O are taken as Poisson, with the fit's expectation times aᵍbʲ, or times b₀ʲ if the
groups are alike. Source: lifelines' manual for `multivariate_logrank_test`. Chapter 13 draws an
example. Groups that pass go on to `_crossing_check.py`, and numbers to `_quantity_check.py`.
"""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
from scipy import special

from .._support.checks import Array
from .._support.markdown import code
from ..histories import Grouping, LifeTable
from ._crossing_check import compare_shapes, could_cross
from ._exposure import Exposure
from ._quantity_check import explaining_quantity

# The chance of a false alarm in each test, over all the columns of groups and over all those of
# numbers. `make bench ONLY=checks` measures it.
_LEVEL, _QUANTITY_LEVEL = 0.002, 0.004
_FAILURES_IN_A_BAND = 10
_MOST_BANDS = 10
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


def explaining_columns(exposure: Exposure, lives: LifeTable) -> list[str]:
    """Warn of each column whose values go with lives of different lengths or shapes."""
    warnings = {}
    for column in lives.groupings:
        level = _LEVEL / len(lives.groupings)
        if warning := _explaining_groups(exposure, lives, column, level):
            warnings[column.heading] = warning

    # A column of a few numbers is tested both ways, but needs only one warning.
    headings = lives.quantities.columns if lives.quantities else {}
    for heading in headings:
        if heading not in warnings:
            level = _QUANTITY_LEVEL / len(headings)
            warnings[heading] = explaining_quantity(exposure, lives, heading, level)
    return [warning for warning in warnings.values() if warning]


def _explaining_groups(exposure: Exposure, lives: LifeTable, column: Grouping, level: float) -> str:
    failed, _ = exposure.by_life
    if records_the_ending(column.codes, failed) or _records_the_age(exposure, column.codes):
        return ""

    # Found failures have no exact ages to put in bands.
    bands = 1 if exposure.found else min(exposure.failures // _FAILURES_IN_A_BAND, _MOST_BANDS)
    edges = exposure.edges(np.arange(1, bands) / max(bands, 1))
    groups = len(column.values) + 1  # the blanks come first

    def table(codes: Array) -> tuple[Array, Array]:
        group = codes[exposure.life].astype(int) + 1
        return exposure.table(edges, group, groups)

    def beats_every_shuffle(statistic: float, test: Callable[[Array], float]) -> bool:
        """The units of one row all have its value, so with counts the rows must differ too."""
        if exposure.spells.counts is None:
            return True
        by_chance = map(test, _shuffles(column.codes, failed))
        return all(each <= statistic * (1 + _ROUNDING) for each in by_chance)

    observed, expected = table(column.codes)
    statistic, freedom, hazard_ratio = _likelihood_ratio(observed, expected)
    if not 0 < freedom <= exposure.failures / _FAILURES_IN_A_GROUP:
        return ""

    # Williams's correction, since G runs high where groups have few failures.
    correction = 1 + (freedom + 2) / 6 / exposure.failures
    differ = special.chdtrc(freedom, statistic / correction) <= level
    differ = differ and exposure.matters(hazard_ratio)
    if differ and beats_every_shuffle(statistic, lambda codes: _likelihood_ratio(*table(codes))[0]):
        return _describe(exposure, lives, column, crossing=False)

    if could_cross(observed, expected):
        shapes = compare_shapes(exposure, column.codes)
        cross = shapes.differ(level)
        if cross and beats_every_shuffle(shapes.q, lambda codes: compare_shapes(exposure, codes).q):
            return _describe(exposure, lives, column, crossing=True)
    return ""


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
    groups = [exposure.ages[codes == value] for value in range(codes.max() + 1)]
    ranges = sorted((group.min(), group.max()) for group in groups if len(group))
    if len(ranges) < 2:
        return False

    low, high = np.transpose(ranges)
    apart = (low[1:] > high[:-1]).all()
    touching = (low[1:] <= _TOUCHING * high[:-1]).all() or (low == high).all()
    return bool(apart and touching)


def _describe(exposure: Exposure, lives: LifeTable, column: Grouping, crossing: bool) -> str:
    sizes = np.bincount(column.codes + 1)
    commonest = np.argsort(-sizes, kind="stable")[:MOST_SHOWN]
    shown = [place - 1 for place in commonest if sizes[place]]
    typical = {value: exposure.median_life(column.codes == value, crossing) for value in shown}
    how = ", since its groups age in different ways" if crossing else ""
    return (
        f"The column {code(column.heading)} was not used, but the failures depend on it{how}. The "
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
