"""`forecast`: independent runs of the real system from now, counted by period (chapter 13)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks, markdown
from .._support.checks import Array
from .._support.progress import Progress
from ..system import Policy, System
from ._forecaster import MAX_SIZE, Forecaster
from ._units import check_policy, checked_units

MEASURES = ("replacements", "failures", "purchases", "cost")
# A notebook shows this many periods, and then the totals.
_SHOWN = 24
# A 90% range leaves out one run in this many at each end.
_ONE_IN = 20


@dataclass(frozen=True, eq=False)
class Forecast(markdown.Shown):
    """What the fleet will need and cost. Each array has an entry for each period.

    Attributes
    ----------
    replacements : numpy.ndarray
        Mean number of replacements, whether planned or after a failure.
    failures : numpy.ndarray
        Mean number of those that follow a failure.
    purchases : numpy.ndarray
        Mean number of those that find the shelf empty, so that a new unit is bought.
    cost : numpy.ndarray
        Mean cost. A return is paid for as it enters the workshop, and holding as time passes.
    ranges : dict
        For each of those four names, an array with a row (low, high) for each period. At least
        90% of the runs lie in that range.
    totals : dict
        For each name, the mean of its sum over all periods, and the ends of that sum's 90% range.
    period : float
        The length of a period.
    """

    replacements: Array
    failures: Array
    purchases: Array
    cost: Array
    ranges: dict[str, Array]
    totals: dict[str, tuple[float, float, float]]
    period: float

    def _repr_markdown_(self) -> str:
        header = [f"period of {self.period:g}", *MEASURES]
        periods = len(self.cost)

        rows = []
        for k in range(min(periods, _SHOWN)):
            cells = [
                _cell(name, getattr(self, name)[k], *self.ranges[name][k]) for name in MEASURES
            ]
            rows.append([k + 1, *cells])
        if periods > _SHOWN:
            rows.append(["…"] * len(header))
        totals = [_cell(name, *self.totals[name]) for name in MEASURES]
        rows.append(["all", *totals])

        table = markdown.table(header, rows)
        return f"{table}\n\nEach mean is followed by its 90% range."


def _cell(measure: str, mean: float, low: float, high: float) -> str:
    if measure == "cost":
        figures = [markdown.figure(value, 3) for value in (mean, low, high)]
        return "{} ({} to {})".format(*figures)
    return f"{mean:,.1f} ({low:,.0f} to {high:,.0f})"


def forecast(
    system: System,
    policy: Policy,
    ages: ArrayLike,
    states: ArrayLike | None = None,
    *,
    period: float,
    periods: int,
    read_at: ArrayLike | None = None,
    in_workshop: int = 0,
    wait: bool = False,
    runs: int = 1000,
    seed: int = 0,
) -> Forecast:
    """Play the real system forward from the units now in service, and count by period.

    A unit that is overdue goes at time 0. An inspected unit is visited at its own ages Δ, 2Δ, ….
    The ranges allow for chance, but take the product as known; `plan` allows for the fit too.

    The size of a forecast may be up to 10⁸, which takes up to a minute or so. The size of one run
    is the sum of its units, jobs in the workshop, expected replacements and ten for each period.
    If visits have a cost, each period also adds the units. That is multiplied by the runs, counted
    as at least 20. With `wait`, they count as at least 200, and there is a further factor of
    1 + (units + spares)/100 + (size of one run)/5,000. The error says how many runs would fit.

    Parameters
    ----------
    system
        The fleet. Its product must have exponential sojourns.
    policy
        The policy to run.
    ages, states, read_at
        The units in service, as in `outlook`. There must be `system.fleet_size` of them.
    period
        The length of a period, which includes its start and not its end.
    periods
        The number of periods.
    in_workshop
        Returns from planned replacements that are being remanufactured now. The rest of the base
        stock is on the shelf.
    wait
        Whether a planned replacement waits while the shelf is empty. The next spare then goes to
        the waiting unit with the highest hazard, judged by its last reading. A failure never waits.
    runs
        Number of independent runs.
    seed
        The same seed gives the same result.

    Examples
    --------
    >>> from pss_core import examples
    >>> year = forecast(examples.pumps(), Policy(10, [27, 11, 4]), [30] * 40, period=3, periods=4)
    >>> year.ranges["purchases"][0].tolist()
    [30.0, 30.0]
    """
    check_policy(system, policy)
    units = checked_units(system, ages, states, read_at)
    if len(units.ages) != system.fleet_size:
        raise ValueError(
            f"ages has {len(units.ages):,} entries, but the system's fleet_size is "
            f"{system.fleet_size:,}. List every unit in service, or change fleet_size."
        )

    period = checks.number("period", period, positive=True)
    periods = checks.whole_number("periods", periods, 1, MAX_SIZE)
    runs = checks.whole_number("runs", runs, 1, MAX_SIZE)
    in_workshop = checks.whole_number("in_workshop", in_workshop, 0, checks.MAX_STOCK)
    if in_workshop > policy.base_stock:
        raise ValueError(
            f"in_workshop is {in_workshop:,}, but the policy's base_stock is only "
            f"{policy.base_stock:,}, and that counts the workshop and the shelf together."
        )
    if not isinstance(wait, bool | np.bool_):
        raise TypeError(f"wait must be True or False, not {wait!r:.60}.")

    rng = np.random.default_rng(checks.seed(seed))
    forecaster = Forecaster(system, policy, units, period, periods, in_workshop, bool(wait), rng)
    with Progress("Forecasting") as progress:
        counts = forecaster.tally(runs, progress.advance).counts
        return summary(counts, period)


def summary(counts: Array, period: float) -> Forecast:
    """Return the means and ranges of `counts`, whose axes are (measure, run, period)."""
    if not np.isfinite(counts).all():
        raise ValueError(checks.OUT_OF_RANGE)

    means = {}
    ranges = {}
    totals = {}
    for name, values in zip(MEASURES, counts, strict=True):
        means[name] = values.mean(axis=0)
        ranges[name] = _range(values)

        sums = values.sum(axis=1)
        low, high = _range(sums).tolist()
        totals[name] = (float(sums.mean()), low, high)
    return Forecast(**means, ranges=ranges, totals=totals, period=period)


def mean_total(ahead: Forecast, measure: str) -> float:
    """Return the mean of a measure's sum over all the periods."""
    mean, _, _ = ahead.totals[measure]
    return mean


def _range(values: Array) -> Array:
    """Return the ends of the 90% range over the first axis. They lie along the result's last."""
    left_out = len(values) // _ONE_IN
    ordered = np.sort(values, axis=0)
    return ordered[[left_out, -1 - left_out]].T
