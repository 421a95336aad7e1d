"""Does one Weibull fit? A chi-squared test of its hazard, and a rank test of the kinds of failure.

    G = 2·Σ [O·log(O/E) − O + E]  over bands of age

O/E is about Nelson–Aalen's rise across a band over the fitted one. If several values mean failure,
Kruskal–Wallis asks whether they strike at the same ages, as they would with one shape. Source:
SciPy's manual for `stats.power_divergence` and `stats.kruskal`. Chapter 13 draws the first.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from .._support.checks import Array
from .._support.markdown import code, figure
from ..histories import Grouping
from ._exposure import LEAST_COUNT, Exposure

# The chance of a false alarm in each test. `make bench ONLY=checks` measures them together.
_LEVEL, _MODES_LEVEL = 0.001, 0.01
FEWEST_FAILURES = 15
_SHARES = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # of the failures, at which the bands are cut
# A misfit matters if a band has this many times too many or too few failures, which must also be
# this share of them all.
_MISFIT, _MISPLACED = 1.35, 0.02
_LEAST_DEVIANCE = 4  # in the worst band, which is two standard errors
_EXPLAINED = 0.05  # kinds of failure differ if they explain this much of the variance in rank
_MOST_SHOWN = 5  # kinds of failure, in a warning


def misfit(
    exposure: Exposure, by_band: Callable[[Array], Array] | None, modes: Grouping | None
) -> list[str]:
    """If the states between visits are unknown, `by_band` gives the expected failures."""
    edges = _band_edges(exposure)
    if len(edges) < 2:
        return []

    (observed,), (expected,) = exposure.table(edges)
    if by_band:
        expected = by_band(edges).clip(LEAST_COUNT)
    large = np.abs(np.log(observed.clip(LEAST_COUNT) / expected)) > np.log(_MISFIT)
    large &= np.abs(observed - expected) > _MISPLACED * exposure.failures
    if not large.any():  # which spares a long log the search for batches
        return []

    deviances = 2 * special.kl_div(observed, expected) / exposure.batch_size
    if special.chdtrc(len(edges), deviances.sum()) > _LEVEL:
        return []

    worst = int((deviances * large).argmax())
    if not large[worst] or deviances[worst] < _LEAST_DEVIANCE:
        return []

    bounds = np.r_[0, edges, exposure.stop.max()]
    low, high = figure(bounds[worst], 3), figure(bounds[worst + 1], 3)
    causes = "If the log mixes batches or parts, fit each with `where=`."
    if modes:
        causes = f"Fit each kind of failure alone, as with {_only(modes.values[0])}."
    return [
        f"A Weibull does not fit these records: between the ages {low} and {high} they have "
        f"{observed[worst]:,.0f} failures, where it expects {figure(expected[worst], 3)}. So the "
        "best age and its interval may both be wrong, and `plots.plot_fit` shows where. "
        f"{causes} Otherwise plan with another `scipy.stats` distribution, as in "
        "`dataclasses.replace(fitted.product, baseline=...)`, or `pss.Product`."
    ]


def _band_edges(exposure: Exposure) -> Array:
    edges = exposure.edges(_SHARES)

    # A quiet start shows only in a band of its own. It stops short, in case ages were rounded.
    ages = exposure.stop[exposure.failed]
    first = ages.min()
    second = ages.min(where=ages > first, initial=np.inf)
    quiet = 2 * first - second
    return np.append(quiet, edges) if quiet > 0 else edges


def mixed_modes(exposure: Exposure, modes: Grouping) -> list[str]:
    """Warn if the values that mean a failure come at different ages."""
    mode = np.where(exposure.spells.failed, modes.codes[exposure.life], -1)
    named = mode >= 0
    kinds = mode[named]
    weights = exposure.weights[named]
    counts = np.bincount(kinds, weights)
    seen = np.flatnonzero(counts)
    distinct, place = np.unique(exposure.stop[named], return_inverse=True)
    if len(seen) < 2 or len(distinct) < 2:
        return []

    # The ranks are centred on 0, and failures at one age share their mean rank.
    tied = np.bincount(place, weights)
    ranks = (tied.cumsum() - tied / 2)[place] - weights.sum() / 2
    sums = np.bincount(kinds, weights * ranks)
    explained = (sums[seen] ** 2 / counts[seen]).sum() / (weights @ ranks**2)
    chance = special.chdtrc(len(seen) - 1, (weights.sum() - 1) * explained)
    if chance > _MODES_LEVEL or explained < _EXPLAINED:
        return []

    shown = seen[np.argsort(-counts[seen], kind="stable")][:_MOST_SHOWN]
    shapes = [exposure.weibull(exposure.weights, mode == kind).shape for kind in shown]
    each = (
        f"{code(modes.values[kind])} has {counts[kind]:,.0f} failures and a shape of {shape:.2g}"
        for kind, shape in zip(shown, shapes, strict=True)
    )
    steepest = modes.values[shown[np.argmax(shapes)]]
    return [
        f"The kinds of failure in {code(modes.heading)} come at different ages, so one Weibull "
        f"blurs them: {'; '.join(each)}. Replacing by age prevents only those with a shape above "
        f"1. Fit each kind alone, as with {_only(steepest)}, which counts the others as removals."
    ]


def _only(value: object) -> str:
    return code(f"failed_if={[value]!r}")
