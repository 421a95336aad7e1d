"""Do the failures depend on an unused column of numbers? A score test, as in Cox's regression.

    z = Σ x·M / √(Σ x²·E)  over the lives

Here x is the column's centred rank, E the failures expected of a life, and M its martingale
residual, which is those observed less E. The test assumes that x was settled when the life began,
so it passes over a column that seems to follow from the life's length or from how it ended.
"""

import numpy as np
from scipy import special, stats

from .._support.checks import Array
from .._support.markdown import code, figure
from ..histories import LifeTable, Quantities
from ._exposure import Exposure
from ._likelihood import TINY

_FEWEST_FAILURES, _FEWEST_SURVIVORS = 8, 6  # among the lives that have a value
# With these rank correlations, among the failures or the survivors, a column restates the age.
_SAME_ORDER, _SAME_ORDER_IN_SURVIVORS = 0.98, 0.85
# So does one that grows in proportion to it, as distance does. These bound the power of the age,
# and the correlation of the logarithms.
_LEAST_POWER, _MOST_POWER, _CLOSELY = 0.7, 1.4, 0.6
_TELLING = 2  # standard errors, from which an effect should show among lives that are alike
# A column that ranks this share of failures above survivors, or below, must show it by this many.
_SEPARATES, _CLEAR = 0.9, 3


class _Column:
    """The lives that have a value in a column, with their residuals and the score `z`."""

    def __init__(self, exposure: Exposure, quantities: Quantities, heading: str) -> None:
        filled = ~np.isnan(quantities.columns[heading])
        self.values = quantities.columns[heading][filled]
        self.lives = quantities.lives[filled]
        self.sampled = quantities.weights[filled]
        self.weights = self.sampled * exposure.counts[self.lives]
        self.ranks = stats.rankdata(self.values)

        failed, expected = exposure.by_life
        self.failed = failed[self.lives]
        self.expected = expected[self.lives]
        self.residuals = self.failed - self.expected
        self.ages = exposure.ages[self.lives]
        self.z = self._score() if self.failed.sum() >= _FEWEST_FAILURES else 0.0

    def _score(self) -> float:
        centred = self.ranks - np.average(self.ranks, weights=self.weights)
        terms = self.weights * centred * self.residuals
        variance = self.weights @ (centred**2 * self.expected)
        if self.weights.max() > 1:  # a row then stands for several units, but has only one value
            variance = max(variance, terms @ terms)
        return float(terms.sum() / np.sqrt(max(variance, TINY)))

    def within(self, groups: Array) -> tuple[float, float]:
        """Return the score within groups, and the score to expect there if the column is a cause.

        The first is positive if it points the same way as `z`.
        """
        _, place = np.unique(groups, return_inverse=True)

        def centred(values: Array) -> Array:
            means = np.bincount(place, self.weights * values) / np.bincount(place, self.weights)
            return np.asarray(values - means[place])

        residuals = centred(self.residuals)
        terms = self.weights * centred(self.ranks) * residuals
        shown = np.sign(self.z) * terms.sum() / np.sqrt(max(terms @ terms, TINY))
        share = (self.weights @ residuals**2) / (self.weights @ self.residuals**2)
        return float(shown), float(abs(self.z) * np.sqrt(share))

    def fades_within(self, groups: Array) -> bool:
        shown, foreseen = self.within(groups)
        return foreseen > _TELLING and shown < foreseen / 2

    def relative_hazard(self, chosen: Array) -> float:
        weights = self.weights * chosen
        return float((weights @ self.failed + 1) / (weights @ self.expected + 1))


def explaining_quantity(exposure: Exposure, lives: LifeTable, heading: str, level: float) -> str:
    """Return a warning if the lives are longer at one end of the column than at the other."""
    assert lives.quantities is not None
    column = _Column(exposure, lives.quantities, heading)
    if 2 * special.ndtr(-abs(column.z)) > level or not np.ptp(column.values):
        return ""
    if _restates_the_age(column) or _grows_with_age(column) or _restates_the_ending(column):
        return ""

    low, high = _thirds(column.values)
    ends = column.values <= low, column.values >= high
    hazards = [column.relative_hazard(end) for end in ends]
    if not exposure.matters(max(hazards) / min(hazards)):
        return ""

    medians = []
    for end in ends:
        weights = np.zeros(len(lives.positions))
        weights[column.lives] = column.sampled * end
        medians.append(exposure.median_life(weights))
    pooled = "remove the column" if lives.where else "pass `where={}`"
    return (
        f"The column {code(heading)} was not used, but the failures depend on it. The median life "
        f"is {medians[0]} where it is {figure(low, 3)} or less, and {medians[1]} where it is "
        f"{figure(high, 3)} or more. Add a column that sorts its values into a few bands, and fit "
        "each band alone with `where=`. To pool them on purpose, or if the value is only known "
        f"once a life has ended, {pooled}."
    )


def _thirds(values: Array) -> tuple[float, float]:
    """Return the values at which the lowest third ends and the highest begins."""
    low, high = np.quantile(values, [1 / 3, 2 / 3], method="nearest")
    if low < high:
        return low, high

    # Many lives share that value, so it joins the end that has fewer others.
    below, above = values[values < low], values[values > high]
    return (below.max(), high) if len(below) > len(above) else (low, above.min())


def _restates_the_age(column: _Column) -> bool:
    """Return whether the failures' values follow from their ages."""
    values, ages = column.values[column.failed], column.ages[column.failed]
    if not np.ptp(ages) or not np.ptp(values):
        return False

    steps = np.diff(values[ages.argsort(kind="stable")])
    in_order = (steps >= 0).all() or (steps <= 0).all()
    if in_order or abs(stats.spearmanr(values, ages).statistic) > _SAME_ORDER:
        return True

    positive = values > 0
    if values.min() < 0 or not np.ptp(ages[positive]):
        return False
    line = stats.linregress(np.log(ages[positive]), np.log(values[positive]))
    return bool(_LEAST_POWER < line.slope < _MOST_POWER and line.rvalue > _CLOSELY)


def _grows_with_age(column: _Column) -> bool:
    """A meter is higher after a long life, but at one age it does not tell which units fail."""
    if column.z > 0 or column.failed.all():
        return False

    # A survivor's age owes little to any cause of failure.
    values, ages = column.values[~column.failed], column.ages[~column.failed]
    telling = len(ages) >= _FEWEST_SURVIVORS and np.ptp(ages) and np.ptp(values)
    if telling and stats.spearmanr(values, ages).statistic > _SAME_ORDER_IN_SURVIVORS:
        return True

    lives_in_a_band = np.sqrt(len(column.ages))
    return column.fades_within(stats.rankdata(column.ages) // lives_in_a_band)


def _restates_the_ending(column: _Column) -> bool:
    """A cost is higher at a failure, but unlike a load it is no higher at an early failure."""
    failed, ranks = column.failed, column.ranks
    if failed.all():
        return False

    above = 0.5 + (ranks[failed].mean() - ranks[~failed].mean()) / len(ranks)
    shown, _ = column.within(failed)
    separates = max(above, 1 - above) > _SEPARATES
    return bool(separates and shown < _CLEAR) or column.fades_within(failed)
