"""`simulate`: independent replications of the fleet and the loop, with ratio estimates Σx/Σy.

Each has a Student's t interval from the residuals x − y·Σx/Σy. Chapter 11 uses them.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import special

from .._support import checks
from .._support.checks import Array
from .._support.progress import Progress
from ..system import Cost, Policy, System
from ._fleet import CycleSupply, Fleet
from ._loop import Loop
from ._results import Estimate, Simulation

_REPLICATIONS = 20
_UPPER_TAIL = 0.975  # where a 95% interval ends
_MEASURES = 6  # the totals that a replication keeps for each stock, as `_summary` names them

MAX_REPLACEMENTS = 10**12
_FEWEST_REPLACEMENTS = 1000
# Every product, and every job in progress, is held in memory.
_MAX_FLEET = 10**7
_MAX_LOAD = 10**7
_SHORTEST_INTERVAL = 1e-15  # as a share of the median life; a float could not count more visits

# Each use of random numbers adds its own number to the seed.
_CYCLE_STREAM = 1
_OTHER_STREAM = 2  # for the fleet's start and the jobs

_PILOT_CYCLES = 8192
_WARM_UP = 6  # in the slowest job's mean times; a heavy load adds to it

# A run advances by spans. Each scans the fleet and the workshop, so to pay for that it has at
# least this many demands, and at least one for so many products or jobs.
_SPAN_DEMANDS = 2**15
_SCANNED_PER_DEMAND = 8

# With fewer independent events than this, the spread between replications is no guide.
_FEW_EVENTS = 25


def simulate(
    system: System, policy: Policy, replacements: int = 1_000_000, seed: int = 0
) -> Simulation:
    """Run the fleet product by product, with no Poisson approximation.

    The intervals come from 20 independent replications. Each starts the fleet in its steady
    state, and discards a warm-up in which the workshop fills.

    Parameters
    ----------
    system
        The fleet, of up to 10⁷ products and as many returns in one remanufacturing time.
    policy
        The policy to run.
    replacements
        About how many replacements to measure. The run is made longer if that would be under
        1,000, or would be shorter than the warm-up, as with a large fleet.
    seed
        The same seed gives the same result.

    Examples
    --------
    >>> from pss_core import paper
    >>> run = simulate(paper.example(), Policy(12, [0.5, 0.07, 0.01]), seed=0)
    >>> round(run.stockout_probability.mean, 3)
    0.001
    """
    checks.instance("system", system, System)
    checks.instance("policy", policy, Policy)
    checks.thresholds(policy.thresholds, len(system.product.link))
    replacements = checks.whole_number("replacements", replacements, 1, MAX_REPLACEMENTS)

    with Progress("Simulating") as progress:
        experiment = Experiment(system, policy.thresholds, replacements, [checks.seed(seed)])
        return experiment.run([policy.base_stock], progress.advance)[0]


class Experiment:
    """Replications of one set of thresholds."""

    def __init__(
        self, system: System, thresholds: Sequence[float], replacements: int, seed: Sequence[int]
    ) -> None:
        _check_limits(system)
        self._system = system
        self._thresholds = thresholds
        self._replacements = replacements
        self._supply = CycleSupply(
            system.product, thresholds, [*seed, _CYCLE_STREAM], system.inspection_interval
        )
        self._rng = np.random.default_rng([*seed, _OTHER_STREAM])

        # A pilot sizes the run. None of it enters the results.
        pilot = self._supply.take(_PILOT_CYCLES)
        self._mean_cycle = float(np.abs(pilot).mean())
        self._demand = system.fleet_size / self._mean_cycle
        self._failing = float(np.mean(pilot < 0))
        _, mean_job = Cost(system).mean_return(self._failing)
        self._load = self._demand * mean_job

    def run(self, stocks: Sequence[int], advance: Callable[[float], None]) -> list[Simulation]:
        """Return a result for each stock, all from the same demands."""
        warm_up = self._warm_up() if any(stocks) else 0.0
        replacements = max(self._replacements, _FEWEST_REPLACEMENTS)
        duration = max(replacements / _REPLICATIONS / self._demand, warm_up)
        whole_run = (warm_up + duration) * _REPLICATIONS

        totals = np.zeros((len(stocks), _MEASURES, _REPLICATIONS))
        for replication in range(_REPLICATIONS):
            fleet, loop = self._start(stocks)
            for span in self._spans(warm_up, stocks):
                self._play(fleet, loop, span)
                advance(span / whole_run)
            for span in self._spans(duration, stocks):
                totals[..., replication] += self._play(fleet, loop, span)
                advance(span / whole_run)

        return [
            self._summary(stock, its_totals, duration)
            for stock, its_totals in zip(stocks, totals, strict=True)
        ]

    def _start(self, stocks: Sequence[int]) -> tuple[Fleet, Loop]:
        """Return the fleet and the loop as a replication begins."""
        system = self._system
        fleet = Fleet(system.fleet_size, self._supply, self._mean_cycle, self._rng)
        loop = Loop(system, stocks, self._rng)
        if system.job_time_cv < 1 and any(stocks):
            loop.start_busy(self._demand, self._failing)
        return fleet, loop

    def _spans(self, time: float, stocks: Sequence[int]) -> Iterator[float]:
        """Yield the equal spans into which this much time is cut."""
        jobs = self._load if any(stocks) else 0
        scanned = max(self._system.fleet_size, jobs)
        demands_in_a_span = max(_SPAN_DEMANDS, scanned / _SCANNED_PER_DEMAND)
        count = math.ceil(time * self._demand / demands_in_a_span)
        for _ in range(count):
            yield time / count

    def _play(self, fleet: Fleet, loop: Loop, span: float) -> list[list[float]]:
        """Run one span, and return what it adds to each stock's totals."""
        # Each replacement starts a cycle, and is charged with that cycle's visits.
        self._supply.visits = 0
        times, failed = fleet.advance(span)
        counts = [len(times), int(failed.sum()), self._supply.visits]
        return [counts + tally for tally in loop.serve(times, failed, span)]

    def _warm_up(self) -> float:
        """Return the time in which an empty workshop's shortfall fades far below its noise."""
        slowest = min(self._system.remanufacture_rate, Cost(self._system).failed_rate)
        slowest /= max(self._system.job_time_cv, 1) ** 2  # a gamma law's tail fades at this rate
        if self._demand / slowest > _MAX_LOAD:
            raise ValueError(
                f"About {self._demand / slowest:.1e} demands arrive in one remanufacturing time, "
                f"past the limit of {_MAX_LOAD:,} for a simulation. Check that thresholds and "
                "remanufacture_rate use the product's time unit. A job_time_cv above 1 "
                "multiplies the count by its square."
            )
        return (_WARM_UP + math.log1p(self._load) / 2) / slowest

    def _summary(self, stock: int, totals: Array, duration: float) -> Simulation:
        system = self._system
        demands, failures, visits, lost, failed_rebuilt, job_time = totals
        failed_cost = Cost(system).failed_cost
        spent = (
            (demands - lost - failed_rebuilt) * system.remanufacture_cost
            + failed_rebuilt * failed_cost
            + lost * system.new_cost
            + failures * system.failure_penalty
            + (stock * duration - job_time) * system.stock_holding_cost
            + job_time * system.wip_holding_cost
            + visits * system.inspection_cost
        )

        # Where events are few, an interval is at least as wide as their count implies.
        count = demands.sum()
        failure_margin = self._failure_margin(failures.sum(), count)
        stockout_margin = self._stockout_margin(stock, lost.sum(), count)
        failure_price = system.failure_penalty + abs(failed_cost - system.remanufacture_cost)
        stockout_price = system.new_cost - system.remanufacture_cost
        cost_margin = self._demand * math.hypot(
            failure_margin * failure_price, stockout_margin * stockout_price
        )
        length_margin = failure_margin * self._mean_cycle

        time = np.full(_REPLICATIONS, duration)
        return Simulation(
            policy=Policy(stock, self._thresholds),
            cost_rate=_ratio(spent, time, cost_margin),
            cycle_length=_ratio(system.fleet_size * time, demands, length_margin),
            failure_probability=_ratio(failures, demands, failure_margin),
            stockout_probability=_ratio(lost, demands, stockout_margin),
            mean_wip=_ratio(job_time, time, 0),
            replacements=int(count),
            inspections_per_cycle=_ratio(visits, demands, 0),
        )

    def _failure_margin(self, failures: float, demands: float) -> float:
        if math.isinf(self._thresholds[-1]):
            return 0.0  # every cycle is sure to end in failure
        return _poisson_margin(failures, demands, burst=1)

    def _stockout_margin(self, stock: int, lost: float, demands: float) -> float:
        if not stock:
            return 0.0  # every demand is sure to find the shelf empty

        # Stock-outs come in bursts, which lengthen as the load nears the stock.
        gap = max(abs(stock - self._load), math.sqrt(stock))
        burst = (stock + min(self._load, stock)) / gap
        return _poisson_margin(lost, demands, max(burst, 1))


def _check_limits(system: System) -> None:
    """Refuse a system that is too large to simulate, or too often visited."""
    if system.fleet_size > _MAX_FLEET:
        raise ValueError(
            f"fleet_size is {system.fleet_size:,}, past the limit of {_MAX_FLEET:,} for a "
            "simulation, which holds every product in memory. Use evaluate: for such a "
            "fleet the stock's safety margin is a negligible part of the cost."
        )

    interval = system.inspection_interval
    if interval and interval < _SHORTEST_INTERVAL * system.product.baseline.median():
        raise ValueError(
            f"inspection_interval is {interval:g}, too short beside a life to count the "
            "visits. Check its time unit, or leave it out for a product that is watched."
        )


def _ratio(top: Array, bottom: Array, least_half_width: float) -> Estimate:
    """Return Σtop/Σbottom, with Student's interval from the replications' residuals."""
    mean = top.sum() / bottom.sum()
    error = np.std(top - mean * bottom, ddof=1) / bottom.mean() / math.sqrt(len(top))
    half_width = special.stdtrit(len(top) - 1, _UPPER_TAIL) * error
    return Estimate(float(mean), float(max(half_width, least_half_width)))


def _poisson_margin(events: float, trials: float, burst: float) -> float:
    """Return how far the exact Poisson limit lies from a share whose events, or misses, are few."""
    clusters = min(events, trials - events) / burst
    if clusters >= _FEW_EVENTS:
        return 0.0
    upper_limit = special.gammaincinv(clusters + 1, _UPPER_TAIL)
    return float(min((upper_limit - clusters) * burst / trials, 1))
