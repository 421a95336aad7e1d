"""A hazard that falls with age, and the cost of today's practice."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from fleets import fit, plain_runs
from pytest import approx
from scipy import special, stats

import pss_core as pss
from pss_core.fitting import UnwornProduct
from pss_core.planning._long_run import LongRun

PUMPS = pss.examples.pumps()
VISITED = replace(PUMPS, inspection_interval=1, inspection_cost=0.5)
SCALE = 60
SHAPES = [0.2, 0.5, 0.9, 0.999]
NEVER = pss.Policy(3, [math.inf])
STAYS = [stats.expon(scale=30), stats.expon(scale=15)]
JUMPS = [[0, 0.6, 0.4], [0, 0, 1]]


def falling(shape, link=(1,), sojourns=(), jumps=None, system=PUMPS):
    baseline = stats.weibull_min(shape, scale=SCALE)
    return replace(system, product=UnwornProduct(baseline, link, sojourns, jumps))


def long_run(system, fitted=None, fill_rate=None, base_stock=None):
    found = LongRun(system, fitted, fill_rate, base_stock)
    if fitted:
        found.resample(fitted)
    return found


def mean_life(shape, scale=SCALE):
    return scale * special.gamma(1 + 1 / shape)


def fitted_to(shape, units, seed=0):
    life = SCALE * np.random.default_rng(seed).weibull(shape, units)
    return fit(pd.DataFrame(dict(age=np.minimum(life, 200), failed=life < 200)), unit=None)


@pytest.mark.parametrize("shape", SHAPES)
def test_it_runs_to_failure_as_any_product_of_that_mean_life_would(shape):
    ageless = replace(PUMPS, product=pss.Product(stats.expon(scale=mean_life(shape)), [1]))
    for held in [{}, {"base_stock": 0}, {"base_stock": 9}, {"fill_rate": 0.999}]:
        found = long_run(falling(shape, system=VISITED), **held)
        expected = long_run(ageless, **held)
        assert found.falling and not expected.falling
        assert found.best.policy == expected.best.policy
        assert found.best.cycle_length == approx(mean_life(shape), rel=1e-6)
        assert found.cheapest.policy == expected.cheapest.policy
        assert found.supported() == found.best and not found.system.inspection_interval
        costs = [point.cost_rate for point in expected.curve()]
        assert [point.cost_rate for point in found.curve()] == approx(costs, rel=1e-6)


def test_states_that_share_one_hazard_leave_the_weibull_mean():
    rng = np.random.default_rng(0)
    for shape in rng.uniform(0.2, 1, 12):
        stays = [stats.weibull_min(rng.uniform(0.7, 4), scale=10 ** rng.uniform(-1, 3))] * 2
        found = long_run(falling(shape, [1, 1, 1], stays, JUMPS))
        assert found.best.cycle_length == approx(mean_life(shape), rel=1e-5)
        assert not found.condition_may_pay


@pytest.mark.parametrize("shape", [0.3, 0.8])
@pytest.mark.parametrize("ages", [[math.inf] * 3, [24] * 3, [40, 10, 0]])
@pytest.mark.parametrize("system", [PUMPS, VISITED], ids=["watched", "visited"])
def test_a_policy_costs_what_the_simulator_finds(shape, ages, system):
    policy = pss.Policy(0, ages)
    found = long_run(falling(shape, [1, 4, 20], STAYS, JUMPS, system))
    cost = found.cost_of(policy)
    run = pss.simulate(found.system_for(policy), policy, 200_000)
    for name in ["cost_rate", "cycle_length", "failure_probability"]:
        estimate = getattr(run, name)
        assert getattr(cost, name) == approx(estimate.mean, abs=2 * estimate.half_width + 1e-6)


@pytest.mark.parametrize("shape", SHAPES)
def test_one_age_has_the_closed_form(shape):
    cost = long_run(falling(shape)).cost_of(pss.Policy(6, [24]))
    cumulative = (24 / SCALE) ** shape
    assert cost.failure_probability == approx(1 - math.exp(-cumulative), rel=1e-6)
    share_lived = special.gammainc(1 / shape, cumulative)
    assert cost.cycle_length == approx(mean_life(shape) * share_lived, rel=1e-6)


def test_only_a_rule_that_reads_the_condition_pays_for_visits():
    found = long_run(VISITED)
    for age in (24, math.inf):
        by_age = pss.Policy(6, [age] * 3)
        assert found.cost_of(by_age) == pss.evaluate(PUMPS, by_age)
    on_condition = pss.Policy(6, [24, 24, 0])
    assert found.cost_of(on_condition) == pss.evaluate(VISITED, on_condition)


def test_condition_may_pay_only_if_a_worse_state_is_much_riskier():
    assert long_run(falling(0.9, [1, 4, 20], STAYS)).condition_may_pay
    assert not long_run(falling(0.9, [1, 1.1, 1.2], STAYS)).condition_may_pay
    assert not long_run(falling(0.9)).condition_may_pay
    assert not long_run(PUMPS).condition_may_pay


def test_resamples_keep_their_own_shape_and_run_to_failure():
    fitted = fitted_to(0.9, 60)
    found = long_run(replace(PUMPS, product=fitted.product), fitted, base_stock=0)
    laws = [product.baseline for product in found.resampled]
    shapes = [law.args[0] for law in laws]
    assert len(laws) == found.resamples and min(shapes) < fitted.shape < 1 < max(shapes)
    assert found.doubt.thresholds == ((math.inf, math.inf),)
    costs = [40 * (9 + 20) / law.mean() for law in laws]
    assert found.doubt.expected_cost == approx(np.mean(costs), rel=1e-6)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_outlook_has_the_closed_forms_from_age_0_on(shape):
    ages = np.array([0, 1e-300, 1e-9, 1, 60, 5000])
    ahead = pss.outlook(falling(shape), NEVER, ages, within=3)
    now, later = (ages / SCALE) ** shape, ((ages + 3) / SCALE) ** shape
    assert ahead.failure_chance == approx(-np.expm1(now - later), rel=1e-6)
    left = mean_life(shape) * special.gammaincc(1 / shape, now) * np.exp(now)
    assert ahead.remaining_life == approx(left, rel=1e-5)


def test_a_new_unit_has_the_mean_life_of_the_long_run():
    system = falling(0.3, [1, 4, 20], STAYS, JUMPS)
    best = long_run(system).best
    ahead = pss.outlook(system, best.policy, [0], within=3)
    assert ahead.remaining_life[0] == approx(best.cycle_length, rel=1e-6)


@pytest.mark.parametrize("wait", [False, True])
def test_the_forecast_matches_a_fleet_played_one_event_at_a_time(wait):
    system = replace(falling(0.5, [1, 4, 20], STAYS), fleet_size=4)
    policy = pss.Policy(1, [math.inf] * 3)
    units = [(0, 0, 0), (0.1, 0, 0.1), (5, 0, 5), (20, 1, 20)]
    ages, states, _ = zip(*units, strict=True)
    ahead = pss.forecast(system, policy, ages, states, period=2, periods=3, wait=wait, runs=20_000)
    _, failures, _, _ = plain_runs(system, policy, units, 2, 3, 0, wait, runs=3000)
    errors = failures.std(axis=0) / math.sqrt(len(failures))
    assert (abs(ahead.failures - failures.mean(axis=0)) < 4 * errors).all()


def test_a_plan_is_the_same_with_the_fit_or_only_its_product():
    fitted = fitted_to(0.6, 100)
    system = replace(PUMPS, product=fitted.product)
    best = pss.plan(PUMPS, fitted).best
    assert best == pss.plan(system).best
    assert best.cycle_length == approx(mean_life(fitted.shape, fitted.scale))
    with pytest.raises(ValueError, match="age does not wear"):
        pss.evaluate(system, best.policy)


def test_what_has_no_answer_is_refused():
    with pytest.raises(ValueError, match=r"shape is 0\.05.*shape=1"):
        long_run(falling(0.05))
    free_shelf = replace(falling(0.5), stock_holding_cost=0)
    with pytest.raises(ValueError, match="stock_holding_cost is 0"):
        long_run(free_shelf)
    assert long_run(free_shelf, base_stock=2).run_to_failure().policy.base_stock == 2
