import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import minimize_scalar

import pss_core as pss


@pytest.mark.parametrize(
    ("scale", "shape", "planned", "failed", "age"),
    [(1000, 2.5, 1, 5, 493.0469576), (1, 2, 5, 30, 0.4548037651), (0.01, 6, 1, 1.5, 0.00862350669)],
)
def test_classical_age_replacement(scale, shape, planned, failed, age):
    product = pss.Product(stats.weibull_min(shape, scale=scale), [1])
    system = pss.System(product, 1, 0, planned, failed - planned, 1, 0, 0)
    assert pss.optimize(system, base_stock=0).policy.thresholds[0] == approx(age, rel=1e-7)


def test_free_failures_mean_never_replacing(example):
    assert pss.optimize(replace(example, failure_penalty=0)).policy.thresholds == (math.inf,) * 3


def test_cheap_failures_keep_equal_hazards_past_any_life(example):
    ages = pss.optimize(replace(example, failure_penalty=0.1)).policy.thresholds
    assert ages[0] > 40
    assert np.multiply(ages, example.product.link) == approx(ages[0])


def test_a_bounded_hazard_leaves_the_good_state_alone(example):
    product = pss.Product(stats.gamma(2, scale=5), [1, 50], [stats.expon()])
    first, second = pss.optimize(replace(example, product=product)).policy.thresholds
    assert first == math.inf
    assert 0 < second < 5


def test_a_failure_free_period_is_used_to_its_end(example):
    system = replace(example, product=pss.Product(stats.expon(loc=0.7, scale=0.1), [1]))
    assert pss.optimize(system).policy.thresholds[0] == approx(0.7, rel=1e-9)


def test_an_optimum_inside_a_stretch_of_constant_hazard(example):
    # Dear shelves and free work in process reward keeping a fixed stock busy.
    system = replace(
        example,
        product=pss.Product(stats.expon(), [1]),
        remanufacture_rate=1,
        stock_holding_cost=12,
        wip_holding_cost=0,
    )
    direct = minimize_scalar(
        lambda age: pss.evaluate(system, pss.Policy(40, [age])).cost_rate, bounds=(0.01, 5)
    )
    best = pss.optimize(system, base_stock=40)
    assert best.policy.thresholds[0] == approx(direct.x, rel=1e-3)
    assert best.cost_rate <= direct.fun * (1 + 1e-10)


@pytest.mark.parametrize("holding", [1.5, 20, 35, 38, 41, 44, 60])
def test_the_stock_is_the_best_of_all_even_where_zero_competes(example, holding):
    system = replace(example, stock_holding_cost=holding, wip_holding_cost=0.9 * holding)
    costs = [pss.optimize(system, stock).cost_rate for stock in range(20)]
    assert pss.optimize(system).policy.base_stock == np.argmin(costs)


def test_no_neighbouring_stock_beats_a_fleet_of_a_million(example):
    system = replace(example, fleet_size=10**6)
    best = pss.optimize(system)
    for step in (-1000, -30, -1, 1, 30, 1000):
        assert pss.optimize(system, best.policy.base_stock + step).cost_rate > best.cost_rate


def test_cheaper_failures_are_run_to_failure(example):
    system = replace(
        example, failure_penalty=0, failed_remanufacture_cost=0, failed_remanufacture_rate=5
    )
    assert pss.optimize(system).policy.thresholds == (math.inf,) * 3


def test_failures_that_pay_are_refused(example):
    system = replace(
        example,
        failure_penalty=0,
        stock_holding_cost=20,
        wip_holding_cost=0,
        failed_remanufacture_cost=0,
        failed_remanufacture_rate=0.5,
    )
    with pytest.raises(ValueError, match="failure costs less than a preventive"):
        pss.optimize(system, base_stock=60)


def test_free_stock_is_explained_and_a_fixed_stock_still_solves(example):
    system = replace(example, stock_holding_cost=0)
    with pytest.raises(ValueError, match="stock_holding_cost is 0.*base_stock="):
        pss.optimize(system)
    assert pss.optimize(system, base_stock=0).stockout_probability == 1


def test_a_vast_penalty_warns(example):
    with pytest.warns(pss.AccuracyWarning, match="failure_penalty"):
        pss.optimize(replace(example, failure_penalty=1e10))


def test_results_hold_plain_numbers_and_survive_pickling(example):
    best = pss.optimize(example)
    numbers = [*best.policy.thresholds, *vars(best.cost_parts).values(), best.cost_rate]
    assert {type(number) for number in numbers} == {float}
    assert type(best.policy.base_stock) is int
    assert pss.optimize(pickle.loads(pickle.dumps(example))) == best


@pytest.mark.parametrize("stock", range(16_700, 17_500, 200))
def test_an_optimum_just_short_of_the_end_of_a_flat_stretch(stock):
    product = pss.Product(stats.uniform(0.3, 2), [1])
    system = pss.System(product, 3400, 1.3, 4.1, 60, 0.68, 1.4, 0.17)
    direct = minimize_scalar(
        lambda age: pss.evaluate(system, pss.Policy(stock, [age])).cost_rate, bounds=(0.25, 0.3)
    )
    assert pss.optimize(system, stock).cost_rate <= direct.fun * (1 + 1e-7)
