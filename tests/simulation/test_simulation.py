import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy import integrate, special, stats
from strategies import system_builders

import pss_core as pss
from pss_core.simulation import _loop

POLICY = pss.Policy(12, [0.5, 0.07, 0.01])
MEASURES = ["cost_rate", "cycle_length", "failure_probability", "stockout_probability", "mean_wip"]


def covers(estimate, exact, slack=1):
    return abs(estimate.mean - exact) <= slack * estimate.half_width + 1e-9 * abs(exact)


def takacs(system, policy):
    """The exact results for one product with one state: a GI/M/c/c queue."""
    law = system.product.baseline
    age = policy.thresholds[0]
    rate = system.remanufacture_rate
    stock = policy.base_stock
    length = integrate.quad(law.sf, 0, age)[0]
    transforms = [
        1 - s * integrate.quad(lambda t, s=s: math.exp(-s * t) * law.sf(t), 0, age)[0]
        for s in rate * np.arange(1, stock + 1)
    ]
    products = np.cumprod([1, *((1 - value) / value for value in transforms)])
    loss = 1 / (special.comb(stock, np.arange(stock + 1)) @ products)
    wip = (1 - loss) / length / rate
    cost = (5 + 10 * loss + 25 * law.cdf(age)) / length + 1.5 * (stock - wip) + wip
    return dict(zip(MEASURES, [cost, length, law.cdf(age), loss, wip], strict=True))


def test_intervals_cover_takacs_about_95_times_in_100(example):
    system = replace(example, fleet_size=1, product=pss.Product(stats.weibull_min(2), [1]))
    policy = pss.Policy(1, [0.5])
    runs = [pss.simulate(system, policy, 4000, seed) for seed in range(300)]
    for name, exact in takacs(system, policy).items():
        coverage = np.mean([covers(getattr(run, name), exact) for run in runs])
        assert 0.91 <= coverage <= 0.985, name


def test_rare_stockouts_are_covered_even_when_none_is_seen(example):
    system = replace(example, fleet_size=1, product=pss.Product(stats.weibull_min(2), [1]))
    policy = pss.Policy(3, [0.5])
    exact = takacs(system, policy)["stockout_probability"]
    estimates = [
        pss.simulate(system, policy, 4000, seed).stockout_probability for seed in range(60)
    ]
    assert any(estimate.mean == 0 for estimate in estimates)
    assert np.mean([covers(estimate, exact) for estimate in estimates]) >= 0.93


def test_a_failure_too_rare_to_be_seen_is_in_the_costs_interval(example):
    system = replace(example, failure_penalty=1e5)
    policy = pss.Policy(0, [0.002] * 3)
    run = pss.simulate(system, policy, 2000)
    assert run.failure_probability.mean == 0
    assert covers(run.cost_rate, pss.evaluate(system, policy).cost_rate)


@pytest.mark.parametrize(("fleet", "stock"), [(1, 2), (30, 9), (3000, 930)])
def test_memoryless_products_make_erlang_b_exact(fleet, stock):
    product = pss.Product(stats.expon(), [1, 1], [stats.expon()])
    system = pss.System(product, fleet, 5, 15, 25, 5, 1.5, 1, 12, 3.2)
    policy = pss.Policy(stock, [math.inf] * 2)
    run = pss.simulate(system, policy, 200_000)
    exact = pss.evaluate(system, policy)
    for name in MEASURES:
        assert covers(getattr(run, name), getattr(exact, name), slack=2), name


def test_a_large_fleet_on_a_short_run_is_in_steady_state(example):
    system = replace(example, fleet_size=100_000)
    policy = replace(POLICY, base_stock=0)
    run = pss.simulate(system, policy, 50_000)
    exact = pss.evaluate(system, policy)
    for name in MEASURES:
        assert covers(getattr(run, name), getattr(exact, name), slack=2), name


@settings(max_examples=15)
@given(system_builders())
def test_with_ample_stock_any_system_agrees_with_evaluate(build):
    system = replace(build(), fleet_size=7)
    policy = pss.Policy(10**6, pss.optimize(system).policy.thresholds)
    run, exact = pss.simulate(system, policy, 40_000), pss.evaluate(system, policy)
    for name in MEASURES:
        assert covers(getattr(run, name), getattr(exact, name), slack=2.5), name


@pytest.mark.parametrize("stock", [1, 4, 9])
def test_the_bulk_loop_loses_the_same_demands_as_a_plain_one(example, stock):
    times = np.sort(np.random.default_rng(0).uniform(0, 200, 5000))
    jobs = np.random.default_rng(1).standard_exponential(5000) * 0.2

    ready = np.zeros(stock)
    lost = 0
    for now, job in zip(times, jobs, strict=True):
        if ready.min() <= now:
            ready[ready.argmin()] = now + job
        else:
            lost += 1

    loop = _loop.Loop(example, [stock], np.random.default_rng(1))
    counted = 0
    for start in range(0, 200, 2):
        part = times[(times >= start) & (times < start + 2)] - start
        (tally,) = loop.serve(part, np.zeros(len(part), bool), 2)
        stockouts, _, _ = tally
        counted += stockouts
    assert counted == lost


def test_a_seed_fixes_the_result_and_no_global_state_moves(example):
    before = stats.expon.random_state.get_state()[1:3]
    first, again, other = (pss.simulate(example, POLICY, 5000, seed) for seed in (7, 7, 8))
    assert first == again != other
    np.testing.assert_equal(stats.expon.random_state.get_state()[1:3], before)


def test_memory_does_not_grow_with_the_run(example):
    peaks = []
    for replacements in (1_300_000, 6_500_000):
        tracemalloc.start()
        pss.simulate(example, POLICY, replacements)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


def test_the_real_system_wants_one_spare_fewer(example):
    best = pss.optimize_by_simulation(example, replacements=400_000)
    assert best.policy.base_stock == 11
    assert best.cost_rate.mean == approx(258.9, abs=1.5 * best.cost_rate.half_width)


def test_the_search_takes_a_constant_hazard_and_a_fixed_stock(example):
    system = replace(example, product=replace(example.product, baseline=stats.expon(scale=10)))
    best = pss.optimize_by_simulation(system, replacements=20_000, base_stock=6)
    assert best.policy.base_stock == 6
    assert best.cost_rate.mean == approx(pss.optimize(system).cost_rate, rel=0.03)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({}, {"replacements": 0}, "replacements must be at least 1"),
        ({}, {"seed": -1}, "seed must be 0 or more"),
        ({"fleet_size": 10**9}, {}, "fleet_size.*limit of 10,000,000"),
        ({"remanufacture_rate": 1e-9}, {}, "remanufacture_rate"),
    ],
)
def test_bad_input(example, change, options, message):
    with pytest.raises(ValueError, match=message):
        pss.simulate(replace(example, **change), POLICY, **options)
