"""Does an unused column explain the failures? The log-rank test, in its likelihood-ratio form.

    G = 2·Σ O·log(aᵍbʲ/b₀ʲ)  over groups g and bands of age j

A cell's failures O are taken as Poisson, with the fit's expectation times aᵍbʲ, or times b₀ʲ if the
groups are alike. Source: lifelines' manual for `multivariate_logrank_test`. Chapter 13 draws an
example.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from .._support.checks import Array
from .._support.markdown import code
from ..histories import Grouping, LifeTable
from ._exposure import Exposure

# The chance of a false alarm, over all the columns. `make bench ONLY=checks` measures it.
_LEVEL = 0.002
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
