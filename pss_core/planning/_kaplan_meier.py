"""The cost of replacing at each age, from the Kaplan–Meier survival curve beside the Weibull's.

    S(t) = Π (1 − failures / units at risk)  over the ages before t,    M = ∫S,    Q = 1 − S(t)

The page "Your own fleet" draws it for a log with one state.
Source: SciPy's manual for `stats.ecdf`, which takes no late entry.
"""

from typing import NamedTuple

import numpy as np
from scipy import special, stats

from .._support.checks import Array
from ..fitting import Fit
from ..histories import spells_of
from ..system import Cost, System

_FEW_AT_RISK, _POINTS = 5, 300
# The curves disagree at an age if they are this far apart, and chance does not explain it.
_APART, _LEVEL = 0.1, 0.0025


class AgeCurves(NamedTuple):
    """The cost at each age by both methods, without any visits."""

    ages: Array
    records: Array
    weibull: Array
    #: The places of the plan's age, or else the oldest, and of the cheapest by Kaplan–Meier.
    planned: int
    cheapest: int
    disagree: bool


def age_curves(system: System, fitted: Fit, age: float, stock: int | None) -> AgeCurves:
    """Compare them at the plan's `age` and at Kaplan–Meier's best. Each age has its best stock."""
    spells, oldest = spells_of(fitted.histories), fitted.histories.oldest
    weights, age = spells.unit_counts()[spells.unit], min(age, oldest)
    grid = np.append(np.linspace(0, oldest, _POINTS), age)
    ages = np.unique(np.concatenate([grid, spells.start, spells.stop]))
    ends = [(spells.start, weights), (spells.stop, weights), (spells.stop, weights * spells.failed)]
    came, went, failures = (np.bincount(ages.searchsorted(at), n, len(ages)) for at, n in ends)
    at_risk = np.append(0, np.cumsum(came - went)[:-1])
    cumulative = (ages / fitted.scale) ** fitted.shape
    rise, enough = np.diff(cumulative, prepend=0), at_risk >= min(_FEW_AT_RISK, at_risk.max())
    # Before late entrants have arrived, one failure among a few would empty the whole curve.
    last = np.flatnonzero(enough)[-1]
    thin = (at_risk == 0) | (~enough & (ages < ages[last]))
    kept = np.where(thin, np.exp(-rise), 1 - failures / np.maximum(at_risk, 1))
    survival = np.append(1, kept.cumprod()[:-1])
    lived = np.cumsum(survival * np.diff(ages, prepend=0))

    failing = np.flatnonzero(failures)
    shown = np.union1d(ages.searchsorted(grid), failing[:: 1 + len(failing) // _POINTS])
    shown = shown[shown > 0]
    mean_life = fitted.scale * special.gamma(1 + 1 / fitted.shape)
    by_weibull = mean_life * special.gammainc(1 / fitted.shape, cumulative[shown])
    lengths = np.append(lived[shown], by_weibull)
    failed, cost = np.append(1 - survival[shown], -np.expm1(-cumulative[shown])), Cost(system)
    stocks = cost.best_stock(lengths, failed) if stock is None else stock
    records, weibull = cost.total(stocks, lengths, failed).reshape(2, -1)

    observed, expected = (failures.cumsum() - failures)[shown], np.cumsum(at_risk * rise)[shown]
    chance = np.minimum(
        stats.poisson.sf(observed - 1, expected), stats.poisson.cdf(observed, expected)
    )
    apart = (chance < _LEVEL) & (np.abs(records / weibull - 1) > _APART)
    cheapest = int(np.where(shown <= last, records, np.inf).argmin())
    planned = int(ages[shown].searchsorted(age))
    disagree = bool(apart[planned] or apart[cheapest])
    return AgeCurves(ages[shown], records, weibull, planned, cheapest, disagree)
