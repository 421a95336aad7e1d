"""Do successive lives in a position get shorter or longer? A rank form of the Lewis–Robinson test.

    z = Σ j·r / √(Σ Sⱼⱼ·Sᵣᵣ/(n − 1))

Here j is a life's turn and r the rank of its martingale residual, each centred within its position
of n lives, and S is a sum of squares there. Under renewal any order of the lives is as likely,
whatever their distribution. Source: Kvaløy and Lindqvist (2019). Chapter 13 draws an example.
"""

import numpy as np
from scipy import special, stats

from .._support.checks import Array
from ._exposure import Exposure
from ._likelihood import TINY

_LEVEL = 0.002  # the chance of a false alarm, which `make bench ONLY=checks` measures
_FEWEST = 6  # lives that follow another
_DECIMALS = 9  # of a residual, so that rounding errors break no ties
_MIDDLE = 0.1  # a life whose centred turn is this near to 0 is neither earlier nor later


def trend(exposure: Exposure, positions: Array) -> tuple[list[str], list[str]]:
    """Return a warning if there is a trend, and a note if that cannot be told."""
    last = np.append(positions[1:] != positions[:-1], True)
    if last.all():
        return [], []

    whole = _whole_lives(exposure, last)
    _, place, sizes = np.unique(positions[whole], return_inverse=True, return_counts=True)
    freedom = (sizes - 1).sum()
    if freedom < _FEWEST:
        return [], ["Too few whole lives follow one another to check whether they are changing."]

    def centred(values: Array) -> Array:
        return np.asarray(values - (np.bincount(place, values) / sizes)[place])

    failed, expected = exposure.by_life
    turn = centred(np.arange(len(place)))
    rank = centred(stats.rankdata((failed - expected)[whole].round(_DECIMALS)))
    variance = np.bincount(place, turn**2) * np.bincount(place, rank**2) / (sizes - 1).clip(1)
    z = turn @ rank / np.sqrt(max(variance.sum(), TINY))

    earlier = whole.copy()
    earlier[whole] = turn < -_MIDDLE
    later = whole.copy()
    later[whole] = turn > _MIDDLE
    before = _relative_hazard(exposure, earlier)
    after = _relative_hazard(exposure, later)
    ratio = after / before if z > 0 else before / after
    if _p_value(z, freedom) > _LEVEL or not exposure.matters(ratio):
        return [], []

    warning = (
        f"Successive lives show a trend: they get {'shorter' if z > 0 else 'longer'}, with a "
        f"median of {exposure.median_life(earlier)} for each position's earlier lives and "
        f"{exposure.median_life(later)} for its later ones. The model takes every life to start as "
        "new. If some rows are repairs, keep only the replacements with `where=`. If the product "
        "or its duty has changed, fit only the time since: put that date or meter reading in a "
        "column, and name it with `start=`."
    )
    return [warning], []


def _whole_lives(exposure: Exposure, last: Array) -> Array:
    """Return which lives can be compared, given which are the `last` in their positions.

    A life that was joined late, or that the end of the records may have cut short, is unlike the
    others. To keep only those last lives that failed would favour the short ones.
    """
    failed, _ = exposure.by_life
    whole = np.bincount(exposure.life, exposure.spells.start == 0) > 0
    if not failed[last].all():
        whole &= ~last
    return whole


def _p_value(z: float, freedom: int) -> float:
    """Return the chance of a z as far from 0, by Student's t, as for a correlation."""
    unexplained = max(freedom - z**2, 1e-9)  # never 0, even if the lives are in perfect order
    t = abs(z) * np.sqrt((freedom - 1) / unexplained)
    return float(2 * special.stdtr(freedom - 1, -t))


def _relative_hazard(exposure: Exposure, lives: Array) -> float:
    """Return the chosen lives' failures over those expected. Adding 1 keeps both above 0."""
    failed, expected = exposure.by_life
    return float((failed[lives].sum() + 1) / (lives @ expected + 1))
