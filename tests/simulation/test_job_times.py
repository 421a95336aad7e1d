"""Remanufacturing times that are not exponential."""

import heapq
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import pss_core as pss

MEMORYLESS = pss.Product(stats.expon(), [1, 1], [stats.expon()])
MEASURES = ["cost_rate", "stockout_probability", "mean_wip"]


def assert_erlang_b_holds(system, stock, replacements, slack=2):
    policy = pss.Policy(stock, [math.inf] * 2)
    run = pss.simulate(system, policy, replacements)
    exact = pss.evaluate(system, policy)
    for name in MEASURES:
        estimate = getattr(run, name)
        assert estimate.mean == approx(getattr(exact, name), abs=slack * estimate.half_width), name


@pytest.mark.parametrize("cv", [0, 1e-200, 0.05, 0.5, 2, 10])
@pytest.mark.parametrize("second_category", [(), (12, 3.2)])
def test_under_poisson_demand_only_the_mean_counts(cv, second_category):
    system = pss.System(MEMORYLESS, 30, 5, 15, 25, 5, 1.5, 1, *second_category, job_time_cv=cv)
    assert_erlang_b_holds(system, 8, 200_000)


@settings(max_examples=15)
@given(st.floats(0, 3), st.integers(1, 60), st.integers(1, 12))
def test_erlang_b_holds_for_any_spread_fleet_and_stock(cv, fleet, stock):
    system = pss.System(MEMORYLESS, fleet, 5, 15, 25, 5, 1.5, 1, job_time_cv=cv)
    assert_erlang_b_holds(system, stock, 40_000, slack=2.5)


@pytest.mark.parametrize("cv", [0, 0.03])
def test_a_swamped_workshop_does_not_keep_the_beat_of_its_start(cv):
    system = pss.System(MEMORYLESS, 10_000, 5, 15, 25, 5, 1.5, 1, job_time_cv=cv)
    assert_erlang_b_holds(system, 1000, 1000)


def plain_event_loop(cv, fleet, stock, age, job, demands=150_000):
    """Return the share of demands lost, for Weibull lives of shape 3 that are cut off at `age`."""
    rng = np.random.default_rng(1)
    cycles = iter(np.minimum(rng.weibull(3, demands), age))
    jobs = stats.gamma(cv**-2, scale=job * cv**2).rvs(demands, rng) if cv else [job] * demands
    due = sorted(rng.uniform(0, age, fleet))
    workshop = []
    lost = 0
    for length in jobs:
        now = due[0]
        heapq.heapreplace(due, now + next(cycles))
        while workshop and workshop[0] <= now:
            heapq.heappop(workshop)
        if len(workshop) < stock:
            heapq.heappush(workshop, now + length)
        else:
            lost += 1
    return lost / demands


def test_planned_demand_agrees_with_a_plain_event_loop(example):
    product = pss.Product(stats.weibull_min(3), [1])
    seen = []
    for cv in (0, 0.5, 1, 2):
        system = replace(
            example, product=product, fleet_size=4, remanufacture_rate=2.5, job_time_cv=cv
        )
        seen.append(pss.simulate(system, pss.Policy(4, [0.7]), 300_000).stockout_probability.mean)
        assert seen[-1] == approx(plain_event_loop(cv, 4, 4, 0.7, 0.4), abs=0.005)
    # The laws differ by more than the tolerance, so ignoring the spread could not pass.
    assert np.diff(seen).min() > 0.015


def test_a_fixed_job_that_ends_as_the_next_demand_comes_is_on_time(example):
    never_fails = pss.Product(stats.uniform(1, 1), [1])
    system = replace(example, product=never_fails, fleet_size=1, remanufacture_rate=10)
    run = pss.simulate(replace(system, job_time_cv=0), pss.Policy(1, [0.1]), 100_000)
    assert run.stockout_probability.mean == 0


def test_with_fixed_jobs_the_example_wants_two_spares_fewer(example):
    best = pss.optimize_by_simulation(replace(example, job_time_cv=0), replacements=200_000)
    assert best.policy.base_stock == 10


def test_the_formulas_ignore_it_and_the_table_shows_it(example):
    fixed = replace(example, job_time_cv=0)
    assert pss.optimize(fixed) == pss.optimize(example)
    assert pickle.loads(pickle.dumps(fixed)) == fixed != example
    assert "job time" in fixed._repr_markdown_() and "job time" not in example._repr_markdown_()


@pytest.mark.parametrize("cv", [-0.1, 50, math.nan, math.inf, None, "1"])
def test_a_bad_spread_is_named(example, cv):
    with pytest.raises((ValueError, TypeError), match="job_time_cv"):
        replace(example, job_time_cv=cv)
