"""The plan's budget: what its cost is made of, and how it plays a large fleet."""

import math
from dataclasses import replace

import logs
import numpy as np
import pytest
from fleets import plain_runs
from pytest import approx
from scipy import stats

import pss_core as pss
from pss_core.planning import _budget
from pss_core.planning._forecaster import Forecaster
from pss_core.planning._in_service import from_table
from pss_core.planning._units import checked_units

PUMPS = pss.examples.pumps()
AGES = [27.4, 10.9, 3.7]
SLOW_REPAIRS = dict(failed_remanufacture_cost=7, failed_remanufacture_rate=0.1)


def backlog(count, seed=0, states=3):
    """Return the ages and states of a fleet in which about half of the units are overdue."""
    rng = np.random.default_rng(seed)
    return rng.uniform(0, 45, count), rng.binomial(states - 1, 0.2, count)


def budget(system, policy, ages, states, wait, period=1, resampled=()):
    table = dict(unit=range(len(ages)), age=ages, state=states)
    system = replace(system, fleet_size=len(ages))
    return _budget.budget(system, from_table(system, table, ()), resampled, period, policy, wait)


@pytest.mark.parametrize("wait", [False, True])
@pytest.mark.parametrize("count", [1, 150])
def test_the_parts_for_units_that_never_fail_are_costed_by_hand(count, wait):
    """Each goes at 3 and 9, has a job of 2.5 each time, and is visited at 1, 5, 7 and 11."""
    system = pss.System(
        pss.Product(stats.expon(100), [1]),
        fleet_size=1,
        remanufacture_cost=3,
        new_cost=9,
        failure_penalty=20,
        remanufacture_rate=0.4,
        stock_holding_cost=10,
        wip_holding_cost=2,
        job_time_cv=0,
        inspection_interval=2,
        inspection_cost=1000,
    )
    parts = budget(system, pss.Policy(count, [6]), [3] * count, [0] * count, wait).parts
    each = dict(replacements=2 * 3, holding=5 * 2 + 7 * 10, inspections=4 * 1000, failures=0)
    assert parts == approx({part: count * cost for part, cost in each.items()})


@pytest.mark.parametrize("wait", [False, True])
@pytest.mark.parametrize("count", [20, 150])
def test_the_parts_add_up_and_agree_with_the_counts(count, wait):
    products = [logs.PUMP, logs.SKIPPER, replace(logs.PUMP, link=[1, 2, 3])]
    policy = pss.Policy(count // 7, AGES)
    ahead, parts = budget(logs.ROUNDS, policy, *backlog(count), wait, resampled=products)

    bought = ahead.purchases.sum()
    assert sum(parts.values()) == approx(ahead.totals["cost"][0])
    assert parts["failures"] == approx(20 * ahead.failures.sum())
    assert parts["replacements"] == approx(9 * bought + 3 * (ahead.replacements.sum() - bought))


@pytest.mark.parametrize(
    "product",
    [
        logs.PUMP,
        logs.SKIPPER,
        replace(logs.PUMP, baseline=stats.gamma(3, scale=20)),
        replace(logs.PUMP, baseline=stats.uniform(0, 70)),
        pss.Product(stats.weibull_min(4, scale=40), [1]),
    ],
    ids=["pump", "skipper", "gamma", "bounded", "one state"],
)
@pytest.mark.parametrize("every", [None, 4])
def test_the_queues_make_the_very_same_replacements_as_the_scan(product, every):
    """With one run and fixed job times, the two methods draw the same lives from a seed."""
    rounds = dict(inspection_interval=every, inspection_cost=1.5 if every else 0)
    system = replace(PUMPS, product=product, job_time_cv=0, **rounds, **SLOW_REPAIRS)
    states = len(product.link)

    for seed, stock in enumerate([0, 1, 5, 12, 20, 100]):
        ages, readings = backlog(120, seed, states)
        ages[0] = 1e9
        units = checked_units(system, ages, readings, None)
        policy = pss.Policy(stock, AGES[:states])

        tallies = []
        for queued in (False, True):
            rng = np.random.default_rng(seed)
            forecaster = Forecaster(system, policy, units, 1, 12, stock // 3, True, rng, queued)
            tallies.append(forecaster.tally(1, lambda share: None))
        scanned, queued = tallies
        assert queued.counts == approx(scanned.counts)


@pytest.mark.parametrize("every", [None, 4])
def test_the_queues_match_a_plain_model_over_several_lives(every, monkeypatch):
    monkeypatch.setattr(_budget, "_LARGEST_SCANNED", 0)
    monkeypatch.setattr(_budget, "_RUNS", 4000)
    rounds = dict(inspection_interval=every, inspection_cost=1.5 if every else 0)
    system = replace(PUMPS, product=logs.SKIPPER, remanufacture_rate=0.2, **rounds, **SLOW_REPAIRS)
    policy = pss.Policy(2, [26.3, 9, 0])
    ages = np.array([35.1, 14.3, 22.7, 3.3, 7.9, 31.7])
    states = [0, 2, 1, 0, 1, 0]
    units = list(zip(ages, states, ages // 4 * 4 if every else ages, strict=True))

    plain = plain_runs(system, policy, units, 3.1, 12, in_workshop=0, wait=True, runs=1000)
    ahead = budget(system, policy, ages, states, wait=True, period=3.1).forecast

    for (mean, _, _), totals in zip(ahead.totals.values(), plain.sum(axis=2), strict=True):
        error = totals.std() * math.sqrt(1 / 1000 + 1 / 4000)
        assert mean == approx(totals.mean(), abs=3.5 * error)


def test_a_larger_fleet_gets_fewer_runs_but_enough_for_a_range_and_every_product(monkeypatch):
    played = []
    tally = Forecaster.tally

    def counted(forecaster, runs, advance):
        played.append(runs)
        return tally(forecaster, runs, advance)

    monkeypatch.setattr(Forecaster, "tally", counted)
    for count, runs_each in [(40, 10), (200, 5), (1000, 2)]:
        played.clear()
        budget(PUMPS, pss.Policy(10, AGES), *backlog(count), False, resampled=[logs.PUMP] * 200)
        assert played == [runs_each] * 100


def test_ten_thousand_inspected_units_get_a_budget_for_waiting():
    """None fails, so the one spare makes a replacement each time that its job of 2.5 ends."""
    product = pss.Product(stats.expon(100), [1])
    system = replace(logs.ROUNDS, product=product, remanufacture_rate=0.4, job_time_cv=0)
    ahead = budget(system, pss.Policy(1, [20]), [30] * 10_000, [0] * 10_000, wait=True).forecast
    assert ahead.replacements.tolist() == [1, 0, 1, 0, 1, 0, 0, 1, 0, 1, 0, 0]
