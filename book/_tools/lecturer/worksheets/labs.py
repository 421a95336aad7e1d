"""The numbers in the answers to the labs."""

import math
import warnings
from dataclasses import replace
from fractions import Fraction
from typing import Any

import pss_core as pss
from building.questions import solver_steps
from building.questions.kinds import PUMPS
from scipy.optimize import brentq

from .tutorials import GUESS

Numbers = dict[str, Any]


def steps() -> Numbers:
    """The targets of "Build the solver"."""
    targets = solver_steps.answers()
    shares = targets["follow-the-fleet"]
    M, Q = targets["measure-the-areas"]
    (loss,) = targets["find-the-chance-of-an-empty-shelf"]
    (cost,) = targets["write-the-bill"]
    ages = targets["turn-one-age-into-a-policy"]
    (keeping,) = targets["weigh-one-more-month"]
    first, v = targets["drive-the-fee-down"]
    stock, least = targets["try-each-stock"]
    return locals()


def trade() -> Numbers:
    """Exercise 3.2."""
    pump, ages = PUMPS.product, GUESS.thresholds
    guess = pump.cycle(ages)
    prices = [float(pump.hazard(age, state)) for state, age in enumerate(ages)]

    def extra_length(level: float) -> float:
        return pump.cycle(pump.equal_hazard_thresholds(level)).length - guess.length

    level = brentq(extra_length, min(prices), max(prices))
    traded = pump.equal_hazard_thresholds(level)
    Q = pump.cycle(traded).failure_probability
    return locals()


def recursion() -> Numbers:
    """Exercise 4.1."""
    losses = [pss.erlang_loss(stock, 4) for stock in range(3)]
    fraction = Fraction(losses[2]).limit_denominator(100)
    return locals()


def clockwork() -> Numbers:
    """Exercise 4.3, exactly. Its own solution simulates."""
    stock, gap = 4, 0.5
    job = 1 / PUMPS.remanufacture_rate
    poisson = pss.erlang_loss(stock, job / gap)
    fixed = max(1 - stock * gap / job, 0)
    # Takács's formula, in which k jobs all outlast a gap with probability exp(-k gap/job).
    terms = [
        math.comb(stock, n)
        * math.prod(math.expm1(k * gap / job) for k in range(1, n + 1))
        for n in range(stock + 1)
    ]
    exponential = 1 / sum(terms)
    return locals()


def fees() -> Numbers:
    """What step 7 prints, from step 8's first fee."""
    stock = GUESS.base_stock
    tried = [PUMPS.failure_penalty / PUMPS.product.baseline.kwds["scale"]]
    for _ in range(3):
        tried.append(pss.paper.lambda_step(PUMPS, stock, tried[-1]).v)
    best = pss.optimize(PUMPS).policy
    return locals()


def simulated() -> Numbers:
    best = pss.optimize(PUMPS)
    exponential = pss.simulate(PUMPS, best.policy)
    fixed = pss.simulate(replace(PUMPS, job_time_cv=0), best.policy)
    factor = best.stockout_probability / exponential.stockout_probability.mean
    return locals()


def _fit_the_sample(**condition: Any) -> pss.Fit:
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        histories = pss.read_histories(
            pss.SAMPLE_FLEET_LOG,
            unit="pump",
            age="months",
            failed="failed",
            running_if=["in service"],
            **condition,
        )
        return pss.fit(histories)


def _overdue(fitted: pss.Fit, policy: pss.Policy) -> list[str]:
    """Return the units in service that have reached their thresholds, the riskiest first."""
    hazards = {}
    for life in fitted.histories.lives().itertuples():
        if life.running and life.age >= policy.thresholds[life.state]:
            hazards[life.unit] = float(fitted.product.hazard(life.age, life.state))
    return sorted(hazards, key=lambda unit: hazards[unit], reverse=True)


def own_fleet() -> Numbers:
    """The notebook "Your own fleet" as it is shipped, and then with no condition."""
    fitted = _fit_the_sample(condition="vibration", cutoffs=[4.5, 7.1])
    doubt = fitted.bootstrap(PUMPS)
    best = doubt.best
    due = _overdue(fitted, best.policy)
    due_count = len(due)
    regret = doubt.expected_regret / best.cost_rate

    blind_fit = _fit_the_sample()
    blind = pss.optimize(replace(PUMPS, product=blind_fit.product))
    blind_due_count = len(_overdue(blind_fit, blind.policy))
    worth = blind.cost_rate - best.cost_rate
    euros_a_pump = 1000 * worth / PUMPS.fleet_size
    return locals()
