"""The forecast, against an independent implementation, a plain model and the long run."""

import math
import pickle
from dataclasses import replace

import logs
import numpy as np
import pytest
from fleets import CASES, plain_runs, system_and_policy
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from strategies import inspected_systems

import pss_core as pss

PUMPS = pss.examples.pumps()
RULE = pss.Policy(10, [27.4, 10.9, 3.7])
MEASURES = ["replacements", "failures", "purchases", "cost"]
SLOW_REPAIRS = dict(failed_remanufacture_cost=7, failed_remanufacture_rate=0.1, job_time_cv=0.5)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_it_matches_the_reference(case):
    ahead = pss.forecast(*system_and_policy(case), **case["units"], **case["forecast"], runs=10_000)
    for name, means in case["means"].items():
        our_error = np.array(case["deviations"][name]) / math.sqrt(10_000)
        error = np.hypot(case["standard_errors"][name], our_error)
        assert (np.abs(getattr(ahead, name) - means) < 3.5 * error).all(), name


@pytest.mark.parametrize("wait", [False, True])
@pytest.mark.parametrize("every", [None, 4])
def test_it_matches_a_plain_model_with_jumps_two_categories_and_visits(every, wait):
    rounds = dict(inspection_interval=every, inspection_cost=1.5 if every else 0)
    fleet = dict(product=logs.SKIPPER, fleet_size=6, remanufacture_rate=0.2, stock_holding_cost=2)
    system = replace(PUMPS, **fleet, **rounds, **SLOW_REPAIRS)
    policy = pss.Policy(2, [26.3, 9, 0])
    ages = np.array([35.1, 14.3, 22.7, 3.3, 7.9, 31.7])
    states = [0, 2, 1, 0, 1, 0]
    read_at = ages // 4 * 4 if every else ages
    times = dict(period=5.5, periods=4, in_workshop=1, wait=wait)
    units = list(zip(ages, states, read_at, strict=True))

    plain = plain_runs(system, policy, units, **times, runs=2500)
    ahead = pss.forecast(system, policy, ages, states, **times, runs=20_000)

    for name, counts in zip(MEASURES, plain, strict=True):
        # This is the standard error of 2,500 runs, and a tenth more for the forecast's own.
        error = 1.1 * counts.std(axis=0) / 50
        assert (np.abs(getattr(ahead, name) - counts.mean(axis=0)) <= 3.5 * error).all(), name
        low, high = (ahead.ranges[name] + [-1e-9, 1e-9]).T  # a cost can tie but for rounding
        assert (((low <= counts) & (counts <= high)).mean(axis=0) > 0.88).all()
    assert ahead.totals["cost"][1:] == approx(np.quantile(plain[3].sum(1), [0.05, 0.95]), rel=0.04)


@pytest.mark.parametrize(
    "system", [PUMPS, replace(logs.ROUNDS, product=logs.SKIPPER, **SLOW_REPAIRS)]
)
def test_a_long_forecast_settles_to_the_simulation(system):
    policy = replace(RULE, base_stock=6)
    ahead = pss.forecast(system, policy, np.zeros(40), period=1500, periods=2, runs=50)
    run = pss.simulate(system, policy, 400_000)
    demand = ahead.replacements[1]
    assert ahead.cost[1] / 1500 == approx(run.cost_rate.mean, rel=0.01)
    assert 40 * 1500 / demand == approx(run.cycle_length.mean, rel=0.005)
    assert ahead.failures[1] / demand == approx(run.failure_probability.mean, rel=0.03)
    assert ahead.purchases[1] / demand == approx(run.stockout_probability.mean, rel=0.03)


@pytest.mark.parametrize("wait", [False, True])
def test_a_unit_that_never_fails_is_costed_by_hand(wait):
    """It goes at 0.3 and 0.9, and is visited at 0.1, 0.5, 0.7 and 1.1, but not as it goes."""
    product = pss.Product(stats.expon(100), [1])
    system = pss.System(
        product,
        fleet_size=1,
        remanufacture_cost=3,
        new_cost=9,
        failure_penalty=20,
        remanufacture_rate=4,
        stock_holding_cost=10,
        wip_holding_cost=2,
        job_time_cv=0,
        inspection_interval=0.2,
        inspection_cost=1000,
    )
    ahead = pss.forecast(
        system, pss.Policy(1, [0.6]), [0.3], period=0.3, periods=4, wait=wait, runs=3
    )
    assert ahead.replacements.tolist() == [0, 1, 0, 1]
    rebuilding = 3 + 0.25 * 2 + 0.05 * 10
    assert ahead.cost == approx(np.array([3, rebuilding, 3, rebuilding]) + 1000)


def test_a_visit_that_is_due_now_is_made_unless_it_has_been():
    system = replace(logs.ROUNDS, fleet_size=1)
    for read_at, visits in [([6], 1), ([12], 0), (None, 0)]:
        ahead = pss.forecast(
            system, pss.Policy(0, [math.inf] * 3), [12], period=1e-6, periods=1, read_at=read_at
        )
        assert ahead.cost[0] == approx(0.2 * visits)


@pytest.mark.parametrize("wait", [False, True])
def test_a_very_old_unit_fails_at_once(wait):
    never = pss.Policy(1, [math.inf] * 3)
    ages = [1e4, 1e9, 1e300]
    ahead = pss.forecast(
        replace(PUMPS, fleet_size=3), never, ages, period=0.3, periods=1, wait=wait
    )
    assert ahead.failures[0] == approx(3, abs=0.01)


def test_a_very_old_unit_whose_hazard_levels_off_lives_on():
    system = replace(PUMPS, fleet_size=1, product=pss.Product(stats.gamma(3, scale=20), [1]))
    ahead = pss.forecast(system, pss.Policy(0, [math.inf]), [1e6], period=2, periods=1, runs=40_000)
    assert ahead.failures[0] == approx(1 - math.exp(-0.1), rel=0.05)


@settings(max_examples=15)
@given(inspected_systems(), st.booleans(), st.integers(0, 3))
def test_the_counts_hang_together(system, wait, stock):
    system = replace(system, fleet_size=5)
    states = len(system.product.link)
    policy = pss.Policy(stock, np.linspace(0.7, 0.1, states))
    ahead = pss.forecast(
        system,
        policy,
        np.arange(5) / 4,
        period=0.2,
        periods=3,
        in_workshop=stock,
        wait=wait,
        runs=40,
    )
    assert (ahead.failures <= ahead.replacements).all()
    assert (ahead.purchases <= (ahead.failures if wait else ahead.replacements)).all()
    if not stock:
        assert (ahead.purchases == ahead.replacements).all()
    least = ahead.purchases * system.new_cost + ahead.failures * system.failure_penalty
    assert (ahead.cost >= least * (1 - 1e-9)).all()


def test_the_seed_fixes_the_result_which_shows_itself_and_can_be_stored():
    first, again, other = (
        pss.forecast(PUMPS, RULE, range(40), period=1, periods=30, runs=50, seed=seed)
        for seed in (0, 0, 1)
    )
    assert pickle.loads(pickle.dumps(first)).totals == again.totals != other.totals
    assert "| 24 |" in first._repr_markdown_() and "| all |" in first._repr_markdown_()


BAD = [
    (dict(ages=[1] * 39), "ages has 39 entries, but the system's fleet_size is 40"),
    (dict(in_workshop=11), "in_workshop is 11, but the policy's base_stock is only 10"),
    (dict(period=0), "period must be above 0"),
    (dict(periods=1.5), "periods must be a whole number"),
    (dict(runs=0), "runs must be at least 1"),
    (dict(wait="no"), "wait must be True or False"),
    (dict(runs=10**7), r"past the limit of 1e\+08. Use runs=\d+ or fewer"),
    (dict(period=1e9, runs=1), "past the limit"),
    (dict(period=1e4, wait=True, runs=1), "past the limit"),
    (dict(period=1e308), "past the limit"),
    (dict(periods=10**7, period=1e-9), "past the limit"),
    (dict(policy=pss.Policy(10**12, [27, 11, 4]), wait=True), "past the limit"),
    (dict(policy=pss.Policy(10, [1e-12] * 3)), "past the limit"),
]


@pytest.mark.parametrize(("change", "message"), BAD)
def test_bad_arguments_are_refused_by_name(change, message):
    arguments = dict(policy=RULE, ages=[1] * 40, period=1, periods=12) | change
    with pytest.raises((ValueError, TypeError), match=message):
        pss.forecast(PUMPS, **arguments)
