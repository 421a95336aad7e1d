"""Estimate a whole product from spells, and say where the data fall short."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import stats
from scipy.optimize import minimize_scalar

from .._support import markdown
from .._support.checks import Array
from .._support.laws import Law
from ..cycle import Baseline
from ..histories import Histories, spells_of, warnings_of
from ..product import Product
from ._likelihood import MAX_SHAPE, MIN_SHAPE, WHY_IT_FALLS, Estimates, Likelihood, NoFiniteShape
from ._settings import Settings

NO_WEAR = (
    "The fitted shape is {:.3g}, below 1, so this Weibull's hazard falls. If it is right, age does "
    "not wear the product, and no replacement age can pay. That holds only for the fitted Weibull: "
    "a mix of batches or of kinds of failure can hide wear. If there is none, plan gives the stock "
    "for running to failure, and a fit with shape=1 gives a policy on condition alone."
)
NEVER_LEFT = (
    "State {} was never left, so its mean sojourn is known only to be long. It is set to twice "
    "the time watched there. Merge the worse states into it, or add records."
)
Z = 1.959964  # standard errors on each side of a 95% interval
_FAR_OUT = 1_000  # how many times beyond the log's ages a scale may lie without a warning
# A shape above the first draws a warning, if the standard error of its log is above the second.
_EXTREME_SHAPE, _VAGUE_SHAPE = 15, 0.3
_SHAPE_REACH = 10  # standard errors within which a profile of the scale looks for its shape
_INSTANT = 1e-9  # the sojourn in a state with no time in it, as a share of the greatest age
_MOST_JUMPS_NAMED = 4  # in a warning


class UnwornProduct(Product):
    """A fitted product whose hazard falls. It can be simulated and planned for, but not solved."""

    def _check_laws(self) -> None:
        pass

    @cached_property
    def _baseline(self) -> Baseline:
        raise ValueError(NO_WEAR.format(self.baseline.args[0]))


@dataclass(frozen=True)
class Sojourn:
    """A fitted sojourn law, and each of its parameters with the standard error of its log."""

    law: Law
    parameters: dict[str, tuple[float, float]]


def exponential(mean: float, log_error: float) -> Sojourn:
    return Sojourn(stats.expon(scale=mean), {"mean sojourn": (mean, log_error)})


class Model:
    """The estimates for one weighting of the units. `warnings` says what the data leave open."""

    hazard: Estimates
    sojourns: list[Sojourn]
    #: With `skips`: each jump's chance and the ends of its interval, shaped (from, to, 3).
    jumps: Array | None = None
    #: How closely a profile's ends are worth finding, in standard errors.
    precision = 1e-6

    def __init__(self, histories: Histories, weights: Array, settings: Settings) -> None:
        spells = spells_of(histories)
        states = len(histories.states)
        self._spells = spells
        self._settings = settings
        self._unit_weights = weights
        self._weights = weights[spells.unit]

        def total(values: Array, by_state: Array = spells.state) -> Array:
            return np.bincount(by_state, self._weights * values, states)

        self._failures = total(spells.failed)
        self._time = total(spells.stop - spells.start)
        if settings.skips:
            self._moves = total(spells.next_state > spells.state)
        else:
            self._moves = spells.moves(states, self._weights)
        # A unit that is seen again spent the gap in some state. A move is put in its middle.
        in_gaps = total(spells.gap / 2) + total(spells.gap / 2, spells.next_state)
        self._stay_time = self._time + in_gaps

        if not self._time.any():
            raise ValueError(
                "The log has no time in service, so it cannot say when products fail. Check the "
                "age and start columns, add records, or type in a Product."
            )
        if not self._failures.any():
            raise ValueError(" ".join([_no_failures(self._time.sum()), *warnings_of(histories)]))

        self.warnings: list[str] = []
        self._estimate(states)

    def _estimate(self, states: int) -> None:
        spells = self._spells
        settings = self._settings
        watched = self._time > 0

        self._exact = Likelihood(
            spells.state, spells.start, spells.stop, spells.failed, self._weights, states
        )
        self.hazard = self._exact.maximize(settings.shape)
        self._check_the_hazard(watched, self._failures)

        weibull = settings.sojourns == "weibull"
        estimate = self._weibull_sojourn if weibull else self._exponential_sojourn
        self.sojourns = [estimate(state) for state in range(states - 1)]
        if settings.skips:
            self._set_jumps(self._counted_jumps(states), watched)

    def profile(self, name: str, value: float) -> float:
        """Return the greatest log-likelihood with log "shape" or log "scale" held at `value`."""
        if name == "shape":
            return self._exact.profile(math.exp(value))

        shape = self.hazard.shape
        reach = _SHAPE_REACH * self.hazard.shape_error
        if not reach:  # the shape is held too
            return self._exact.profile(shape, value)

        bounds = math.log(shape) + np.array([-reach, reach])
        bounds = bounds.clip(*np.log([MIN_SHAPE, MAX_SHAPE]))
        best = minimize_scalar(lambda x: -self._exact.profile(math.exp(x), value), bounds=bounds)
        return float(-best.fun)

    def product(self) -> Product:
        baseline = stats.weibull_min(self.hazard.shape, scale=self.hazard.scale)
        kind = Product if self.hazard.shape >= 1 else UnwornProduct
        laws = [stay.law for stay in self.sojourns]
        jumps = None if self.jumps is None else self.jumps[..., 0].tolist()
        return kind(baseline, self.hazard.link.tolist(), laws, jumps)

    def _counted_jumps(self, states: int) -> Array:
        """Return each state's share of the moves out of another, with Wilson's interval."""
        counts = np.zeros((states, states))
        np.add.at(counts, (self._spells.state, self._spells.next_state), self._weights)
        counts = np.triu(counts, 1)[:-1]
        total = counts.sum(axis=1, keepdims=True)
        to_the_next = np.eye(states)[1:]  # for a state that was never left
        share = np.where(total > 0, counts / np.maximum(total, 1), to_the_next)

        middle = (counts + Z**2 / 2) / (total + Z**2)
        reach = Z * np.sqrt(counts * (1 - share) + Z**2 / 4) / (total + Z**2)
        low = np.where(share > 0, np.minimum(middle - reach, share), 0)
        high = np.maximum(middle + reach, share)
        return np.stack([share, low, high], axis=-1).clip(0, 1)

    def _set_jumps(self, jumps: Array, watched: Array) -> None:
        """Keep the jumps, and warn of any between watched states that was never seen."""
        self.jumps = jumps
        was_left = watched[:-1] & (self._moves[:-1] > 0)
        possible = np.triu(np.outer(was_left, watched), 1)
        never = np.argwhere(possible & (jumps[..., 0] == 0))
        if not len(never):
            return

        ways = ", or ".join(f"{state} to {target}" for state, target in never[:_MOST_JUMPS_NAMED])
        if len(never) > _MOST_JUMPS_NAMED:
            ways += ", among others"
        self.warnings.append(
            f"The records show no jump from state {ways}, so its chance is set to 0. Its interval "
            "says how large it could still be."
        )

    def _check_the_hazard(self, watched: Array, failures: Array) -> None:
        if self.hazard.shape > _EXTREME_SHAPE and self.hazard.shape_error > _VAGUE_SHAPE:
            self.warnings.append(
                "The shape is extreme and rests on very few failures. Hold it at a value that you "
                "trust for this kind of product, such as shape=2."
            )

        scale = self.hazard.scale
        first_failure = self._spells.stop[self._spells.failed].min()
        if not first_failure / _FAR_OUT < scale < self._spells.stop.max() * _FAR_OUT:
            self.warnings.append(
                f"The scale, {scale:.3g}, is far from every age in the log, so it describes no "
                "real life. Failures may be very rare, or the hazard may fall steeply with age. "
                f"Hold the shape, as with shape=1. {WHY_IT_FALLS}"
            )

        if unwatched := in_words(~watched):
            self.warnings.append(
                f"No unit spent time in {unwatched} (never reached, skipped, or left at once), so "
                "the link there is copied from a neighbour. Do not rely on its threshold: replace "
                "on reaching it, or merge it with a neighbour by changing cutoffs= or order=."
            )

        if spared := in_words((failures == 0) & watched):
            self.warnings.append(
                f"There are no failures in {spared}, so the data give only a rough ceiling for "
                "the hazard there. Half a failure was added to every state to keep the estimates "
                "finite. The link and the scale could be wrong by a factor of ten or more."
            )

        for state in self.hazard.pooled:
            self.warnings.append(
                f"The data would have the link fall at state {state}, so it shares one estimate "
                "with the state before (assumption 9). Check the order of the states, or merge "
                "the two."
            )

    def _instant_sojourn(self) -> Sojourn:
        """A state with no time in it is passed through in an instant."""
        return exponential(_INSTANT * float(self._spells.stop.max()), math.inf)

    def _exponential_sojourn(self, state: int) -> Sojourn:
        time = self._stay_time[state]
        if not time:
            return self._instant_sojourn()

        if not self._moves[state]:
            self.warnings.append(NEVER_LEFT.format(state))
        moves = max(self._moves[state], 0.5)  # half a move keeps the mean finite
        return exponential(float(time / moves), 1 / math.sqrt(moves))

    def _weibull_sojourn(self, state: int) -> Sojourn:
        spells = self._spells
        here = (spells.state == state) & (self._weights > 0)
        known = here & ~np.isnan(spells.entered)
        unseen = int(self._unit_weights[np.unique(spells.unit[here & ~known])].sum())
        if unseen:
            self.warnings.append(
                f"The start of {unseen:,} of the stays in state {state} was not seen, so they are "
                "left out of its Weibull sojourn. An exponential sojourn can use them."
            )

        stay = self._fit_stays(state, known)
        if stay is None:
            self.warnings.append(
                f"Too few whole stays in state {state} were seen for a Weibull sojourn, so it is "
                "exponential."
            )
            return self._exponential_sojourn(state)

        parameters = {
            "sojourn shape": (stay.shape, stay.shape_error),
            "sojourn scale": (stay.scale, stay.scale_error),
        }
        return Sojourn(stats.weibull_min(stay.shape, scale=stay.scale), parameters)

    def _fit_stays(self, state: int, known: Array) -> Estimates | None:
        """Fit a Weibull to the `known` spells and the skipped stays, or return None if too few."""
        spells = self._spells
        moved_on = spells.next_state > state

        # Time runs from the entry into the state. A move during a gap is put in its middle.
        end = spells.stop + np.where(moved_on, spells.gap / 2, spells.gap)
        start = (spells.start - spells.entered)[known]
        stop = (end - spells.entered)[known]
        moved = moved_on[known]
        weights = self._weights[known]

        if not self._settings.skips:
            # A skipped stay fell within one step of the log, and is given half of that step.
            skipped = (spells.state < state) & moved_on & (spells.last_step > 0)
            start = np.append(start, np.zeros(skipped.sum()))
            stop = np.append(stop, spells.last_step[skipped] / 2)
            moved = np.append(moved, moved_on[skipped])
            weights = np.append(weights, self._weights[skipped])

        moved &= stop > 0
        if not (self._time[state] and weights @ moved and weights @ (stop - start)):
            return None
        try:
            return Likelihood(np.zeros(len(stop), int), start, stop, moved, weights, 1).maximize()
        except NoFiniteShape:
            return None


def _no_failures(time: float) -> str:
    # At a mean life m, the chance of no failure is exp(−time/m). The bound makes that 5%.
    least = markdown.figure(time / math.log(20))
    return (
        f"The log has no failures in a total time at risk of {markdown.figure(time)}, so no life "
        f"can be fitted. If the hazard is constant, the mean life is at least {least}, with 95% "
        "confidence; if the product wears out, it may be less. To plan anyway, type in a Product "
        "from what you know of such products. If some units did fail, check failed= and failed_if=."
    )


def in_words(chosen: Array) -> str:
    """Return the chosen states in words, or nothing if there are none."""
    states = [str(state) for state in np.flatnonzero(chosen)]
    if not states:
        return ""
    if len(states) == 1:
        return f"state {states[0]}"
    return f"states {', '.join(states[:-1])} and {states[-1]}"
