"""The cost of replacing at each age, from the Kaplan–Meier survival curve beside the Weibull's.

    S(t) = Π (1 − failures / units at risk)  over the ages before t,    M = ∫S,    Q = 1 − S(t)

The page "Your own fleet" draws it for a log with one state.
Source: SciPy's manual for `stats.ecdf`, which takes no late entry.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from .._support.checks import Array
from ..fitting import Fit, cumulative_hazard, risk_table
from ..system import Cost, System

_FEW_AT_RISK = 5  # with fewer units at risk than this, the records are not trusted
_POINTS = 300  # evenly spaced ages on a curve, and at most as many more at failures
# The curves disagree at an age if they are this far apart, and chance does not explain it.
_APART, _LEVEL = 0.1, 0.0025
_FEW_FAILURES = 5  # with fewer seen or expected, a dip in the records' cost is only luck


class AgeCurves(NamedTuple):
    """The cost at each age by both methods, without any visits."""

    ages: Array
    records: Array
    weibull: Array
    #: The place of the plan's age, or else of the oldest.
    planned: int
    #: The place of the cheapest age by Kaplan–Meier, or `planned` if that would say no more.
    cheapest: int
    #: Whether they are a tenth apart at either place, and chance does not explain it.
    disagree: bool
    #: Whether they are within a tenth at both. If neither holds, the records are too few to tell.
    close: bool
    #: The failures that the log holds before each age.
    failures: Array


def age_curves(system: System, fitted: Fit, age: float, stock: int | None) -> AgeCurves:
    """Compare them at the plan's `age` and at Kaplan–Meier's best. Each age has its best stock."""
    oldest = fitted.histories.oldest
    age = min(age, oldest)
    grid = np.append(np.linspace(0, oldest, _POINTS), age)
    ages, at_risk, failures = risk_table(fitted.histories, grid)
    cumulative = cumulative_hazard(ages, fitted.shape, fitted.scale)
    rise = np.diff(cumulative, prepend=0)
    survival, last_trusted = _survival(at_risk, failures, rise)
    shown = _places_to_show(ages, grid, failures)

    # M and Q at each age that is shown, first from the records and then from the Weibull.
    lived = np.cumsum(survival * np.diff(ages, prepend=0))
    lengths = np.append(lived[shown], _weibull_cycle_lengths(fitted, cumulative[shown]))
    failed = np.append(1 - survival[shown], -np.expm1(-cumulative[shown]))

    cost = Cost(system)
    stocks = cost.best_stock(lengths, failed) if stock is None else np.full(len(lengths), stock)
    records, weibull = cost.total(stocks, lengths, failed).reshape(2, -1)
    prices = cost.failure_price(stocks, lengths, failed)

    observed = (failures.cumsum() - failures)[shown]
    expected = np.cumsum(at_risk * rise)[shown]
    apart = np.abs(records / weibull - 1) > _APART

    def differs(place: int) -> bool:
        """Chance must fail to explain either the number of failures or how early they came."""
        if not apart[place]:
            return False

        # More hazard at an earlier age raises the cost through both Q and M.
        end = shown[place]
        through_q = system.fleet_size * prices[place] * survival[end]
        through_m = records[place] * (lived[end] - lived[:end])
        harm = np.maximum(through_q + through_m, 0)
        weighted = _weighted_counts(harm, at_risk[:end], failures[:end], rise[:end])
        return _beyond_chance(observed[place], expected[place]) or _beyond_chance(*weighted)

    planned = int(ages[shown].searchsorted(age))
    cheapest = int(np.where(shown <= last_trusted, records, np.inf).argmin())
    # In a small log, the least cost often comes just before the first failure, wherever that is.
    founded = max(observed[cheapest], expected[cheapest]) >= _FEW_FAILURES
    cheaper = records[cheapest] < records[planned]
    if not (differs(cheapest) or (founded and cheaper)):
        cheapest = planned

    disagree = differs(planned) or differs(cheapest)
    close = not (apart[planned] or apart[cheapest])
    return AgeCurves(ages[shown], records, weibull, planned, cheapest, disagree, close, observed)


def _survival(at_risk: Array, failures: Array, rise: Array) -> tuple[Array, int]:
    """Return S just before each age, and the place of the last age with enough units at risk.

    Where the records are thin, the `rise` of the Weibull's cumulative hazard stands in for them.
    """
    enough = at_risk >= min(_FEW_AT_RISK, at_risk.max())
    last_trusted = int(np.flatnonzero(enough)[-1])
    # Before late entrants have arrived, one failure among a few would empty the whole curve.
    earlier = np.arange(len(at_risk)) < last_trusted
    thin = (at_risk == 0) | (~enough & earlier)

    kept = np.where(thin, np.exp(-rise), 1 - failures / np.maximum(at_risk, 1))
    return np.append(1, kept.cumprod()[:-1]), last_trusted


def _places_to_show(ages: Array, grid: Array, failures: Array) -> Array:
    """Return the places of the grid's ages and of a sample of the failures, without age 0."""
    failing = np.flatnonzero(failures)
    stride = 1 + len(failing) // _POINTS
    places = np.union1d(ages.searchsorted(grid), failing[::stride])
    return np.asarray(places[places > 0])


def _weibull_cycle_lengths(fitted: Fit, cumulative: Array) -> Array:
    """Return M = ∫S for the Weibull, up to the ages that have this cumulative hazard."""
    mean_life = fitted.scale * special.gamma(1 + 1 / fitted.shape)
    return np.asarray(mean_life * special.gammainc(1 / fitted.shape, cumulative))


def _weighted_counts(
    harm: Array, at_risk: Array, failures: Array, rise: Array
) -> tuple[float, float]:
    """Return the failures observed and expected, each weighted by the `harm` of hazard at its age.

    Over all ages, a fitted Weibull expects just as many failures as there are, even if they come
    much earlier. Both sums are scaled so that the variance equals the mean, as for a Poisson count.
    """
    weights = np.where(at_risk >= _FEW_AT_RISK, harm / np.maximum(at_risk, 1), 0)
    mean = weights @ (at_risk * rise)
    variance = weights**2 @ (at_risk * rise)
    if not variance:
        return 0.0, 0.0
    scaling = mean / variance
    return float(scaling * weights @ failures), float(scaling * mean)


def _beyond_chance(observed: float, expected: float) -> bool:
    """Return whether a Poisson count would seldom be as high, or as low, as the one observed."""
    as_high = stats.poisson.sf(math.floor(observed) - 1, expected)
    as_low = stats.poisson.cdf(math.ceil(observed), expected)
    return bool(min(as_high, as_low) < _LEVEL)
