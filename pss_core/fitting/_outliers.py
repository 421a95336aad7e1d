"""Find the lives that lie far from the rest, by a likelihood-ratio test for a block of outliers.

The k longest lives, or the k earliest failures, are drawn in until they meet the next one. If they
belong with the rest, that raises the greatest log-likelihood by about a gamma variable of shape k,
because the hazard that a life meets is exponential. To take the k together keeps them from masking
each other.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from .._support.checks import Array
from ._exposure import Exposure
from ._likelihood import TINY, Likelihood, NoFiniteShape

_LEVEL = 0.002  # the chance of a false alarm for each k; `make bench ONLY=checks` measures them all
_MOST_LIVES = 200  # at either end, since any more are a population and no slip
_MOST_SHARE = 0.25  # of the lives, or of the failures, for the same reason
_APART = 1.5  # the least factor between them and the next life, in hazard met or in age
_FAR_APART = 2  # the factor in age that needs no test
_MOST_TRIED = 5  # of those gaps, at either end
# Lives that could not move an estimate by this share, at a rough guess, are not worth a test.
_LEAST_PULL = 0.005
_NONE = np.array([], int)


class _Block(NamedTuple):
    """Some lives, the `rise` when they are drawn in, and the shape of its gamma distribution."""

    lives: Array
    rise: float
    freedom: float


def longest_lives(exposure: Exposure, shape: float | None) -> Array:
    """Return the lives that met far too much hazard. `shape` is given if it was held."""
    return _unlikely(exposure, _long_blocks(exposure, shape))


def earliest_failures(exposure: Exposure, shape: float | None) -> Array:
    """Return the lives that failed far too young."""
    return _unlikely(exposure, _early_blocks(exposure, shape))


def oldest_lives(exposure: Exposure) -> Array:
    """Return the lives far older than the rest, even if the fit has bent enough to explain them."""
    ranked = _lowest(-exposure.ages, _MOST_LIVES + 1)
    ages = exposure.ages[ranked]
    few = exposure.counts[ranked].cumsum() <= _MOST_SHARE * exposure.counts.sum()
    gaps = np.flatnonzero((ages[:-1] > _FAR_APART * ages[1:]) & few[:-1])
    if not len(gaps):
        return _NONE
    lives = ranked[: gaps[-1] + 1]
    return lives if _could_matter(exposure, _pull_of_long(exposure, lives)) else _NONE


def _unlikely(exposure: Exposure, blocks: Iterable[_Block]) -> Array:
    """The blocks grow. A larger one must be unlikely beyond the last, or it names sound lives."""
    found = _Block(_NONE, 0, 0)
    for block in blocks:
        # The lives already found are drawn in further too, so only part of the rise is news.
        added = max(block.freedom - found.freedom, 1)
        rise = max(block.rise - found.rise, 0) * added / block.freedom
        batch = exposure.batch_size  # units that fail together are one piece of evidence
        if special.gammaincc(max(added / batch, 1), rise / batch) <= _LEVEL:
            found = block
    return found.lives


def _long_blocks(exposure: Exposure, shape: float | None) -> Iterator[_Block]:
    """Rank the lives by the hazard that they met, which allows for late entry and for states."""
    failed, met = exposure.by_life
    most = min(int(_MOST_SHARE * len(met)), _MOST_LIVES)
    ranked = _lowest(-met, most + 1)
    levels = met[ranked]

    apart = (levels[:-1] > _APART * levels[1:]) & (levels[1:] > 0)
    for size in np.flatnonzero(apart)[:_MOST_TRIED] + 1:
        lives = ranked[:size]
        if not _could_matter(exposure, _pull_of_long(exposure, lives)):
            continue

        # Both fits leave out these lives' own failures, which a shorter life would not reach.
        chosen = np.isin(exposure.life, lives)
        failures = exposure.spells.failed & ~chosen
        shortened = _cut_short(exposure, chosen, levels[size])
        rise = _rise(exposure, shortened, failures, shape)
        failed_units = float(exposure.counts[lives] @ failed[lives])
        yield _Block(lives, rise, max(len(lives), failed_units))


def _cut_short(exposure: Exposure, chosen: Array, level: float) -> Array:
    """Return each spell's end, if the lives with `chosen` spells had met only this much hazard."""
    spells, hazard = exposure.spells, exposure.hazard
    stop = exposure.stop.copy()
    for life in np.unique(exposure.life[chosen]):
        own = np.flatnonzero(exposure.life == life)
        met = np.diff(exposure.expected[own].cumsum().clip(max=level), prepend=0)
        reached = exposure.cumulative(spells.start[own]) + met / hazard.link[spells.state[own]]
        stop[own] = np.maximum(hazard.scale * reached ** (1 / hazard.shape), spells.start[own])
    return stop


def _early_blocks(exposure: Exposure, shape: float | None) -> Iterator[_Block]:
    ranked = exposure.failed[_lowest(exposure.spells.stop[exposure.failed], _MOST_LIVES + 1)]
    ages = exposure.spells.stop[ranked]
    units = exposure.weights[ranked].cumsum()

    apart = (ages[1:] > _APART * ages[:-1]) & (units[:-1] <= _MOST_SHARE * exposure.failures)
    for size in np.flatnonzero(apart)[-_MOST_TRIED:] + 1:
        # If ages were rounded, the next failure may have come a whole step earlier.
        steps = np.diff(np.unique(ages[size:]))
        next_age = ages[size] - steps.min(initial=ages[size])
        early = ranked[:size]
        met = exposure.cumulative(ages[:size]).clip(TINY)
        pull = exposure.weights[early] @ np.abs(np.log(met))
        if next_age <= ages[size - 1] or not _could_matter(exposure, pull):
            continue

        delayed = exposure.stop.copy()
        delayed[early] += next_age - ages[:size]
        rise = _rise(exposure, delayed, exposure.spells.failed, shape)
        yield _Block(exposure.life[early], rise, units[size - 1])


def _lowest(values: Array, count: int) -> Array:
    """Return the places of the lowest values, in order, without sorting a long log."""
    count = min(count, len(values))
    bound = np.partition(values, count - 1)[count - 1]
    places = np.flatnonzero(values <= bound)
    return places[values[places].argsort(kind="stable")][:count]


def _pull_of_long(exposure: Exposure, lives: Array) -> float:
    _, met = exposure.by_life
    logs = np.log(met[lives].clip(1))
    return float(exposure.counts[lives] @ (met[lives] * (1 + logs)))


def _could_matter(exposure: Exposure, pull: float) -> bool:
    """One Newton step gives a move of about the score, or `pull`, times the variance."""
    variance = max(exposure.hazard.shape_error**2, 1 / exposure.failures)
    return pull * variance > _LEAST_PULL


def _rise(exposure: Exposure, stop: Array, failed: Array, shape: float | None) -> float:
    """Return how much more likely the log becomes if its spells end at `stop`, as a logarithm."""
    spells = exposure.spells
    states = len(exposure.hazard.link)
    if exposure.found:  # the failures' expected ages lie too close together to give a shape
        shape = exposure.hazard.shape

    def greatest(ends: Array) -> float:
        likelihood = Likelihood(spells.state, spells.start, ends, failed, exposure.weights, states)
        return likelihood.profile(likelihood.maximize(shape).shape)

    if not failed.any():
        return 0.0
    try:
        return max(greatest(stop) - greatest(exposure.stop), 0.0)
    except NoFiniteShape:
        return 0.0
