"""The search for an inspected product, against brute force."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.optimize import minimize
from strategies import inspected_systems

import pss_core as pss
from pss_core.product import inspected_table
from pss_core.system import Cost


def brute_force(system, held):
    """Price every ordered policy on a grid, then try random steps from the best."""
    table = inspected_table(system.product, system.inspection_interval)
    cost = Cost(system)

    def ranked(policies):
        policies = policies[policies[:, 0] > 0]
        length, failure, visits = table.by_state(policies).sum(axis=1).T
        stock = cost.best_stock(length, failure) if held is None else np.full(len(length), held)
        costs = cost.total(stock, length, failure) + cost.visiting(length, visits)
        return costs.min(), policies[costs.argmin()]

    ages = np.unique([0, *np.geomspace(0.05, 3, 8), *table.interval * np.arange(1, 7), math.inf])
    grid = np.array(list(combinations_with_replacement(ages[::-1], table.states)))
    least, best = ranked(grid)

    rng = np.random.default_rng(0)
    for spread in np.geomspace(0.3, 1e-3, 10):
        shape = (100, len(best))
        steps = spread * rng.normal(size=shape)
        steps *= rng.integers(2, size=shape)  # about half of the thresholds stay put
        least, best = ranked(np.minimum.accumulate([best, *best * np.exp(steps)], axis=1))
    return least


@given(inspected_systems(), st.sampled_from([None, None, 0, 0.7, 1.2]))
def test_brute_force_finds_nothing_better(system, share_of_stock):
    best = pss.optimize(system)
    held = None
    if share_of_stock is not None:
        held = round(share_of_stock * best.policy.base_stock)
        best = pss.optimize(system, held)
    assert best.cost_rate <= brute_force(system, held) * (1 + 1e-5)


@pytest.mark.parametrize(
    ("interval", "cost", "stock"), [(0.3, 0, 500), (0.15, 1, 550), (0.3, 1, 450)]
)
def test_a_held_stock_can_want_a_policy_that_no_price_of_time_picks(example, interval, cost, stock):
    system = replace(example, fleet_size=1000, new_cost=60)
    system = replace(system, inspection_interval=interval, inspection_cost=cost)
    assert pss.optimize(system, stock).cost_rate <= brute_force(system, stock) * (1 + 1e-6)


def test_a_vast_fleet_with_a_held_stock_is_followed_along_its_valley():
    system = replace(pss.examples.pumps(), fleet_size=10**6, new_cost=30, inspection_interval=3)
    best = pss.optimize(system, 90_000)

    def cost(ages):
        return pss.evaluate(system, pss.Policy(90_000, ages)).cost_rate / best.cost_rate

    rival = minimize(cost, best.policy.thresholds, method="Nelder-Mead", tol=1e-9)
    assert rival.fun > 1 - 2e-6


@pytest.mark.parametrize("rate", [0.05, 0.1, 0.2])
def test_failures_that_cost_only_workshop_time_are_still_weighed(example, rate):
    system = replace(example, failure_penalty=0, inspection_interval=0.2, fleet_size=500)
    system = replace(system, failed_remanufacture_cost=5, failed_remanufacture_rate=rate)
    assert pss.optimize(system).cost_rate <= brute_force(system, None) * (1 + 1e-5)


@pytest.mark.parametrize(
    ("interval", "visits", "cost"), [(0.2, [2, 1, 1], 29.4829), (0.01, [48, 6, 1], 24.6698)]
)
def test_one_product_with_no_stock(example, interval, visits, cost):
    system = pss.System(example.product, 1, 0, 5, 25, 1, 0, 0, inspection_interval=interval)
    on_the_rounds = pss.evaluate(system, pss.Policy(0, interval * np.array(visits)))
    assert on_the_rounds.cost_rate == approx(cost, abs=5e-5)
    assert pss.optimize(system, 0).cost_rate <= on_the_rounds.cost_rate


def test_a_product_that_does_not_age_is_never_replaced_by_age(example):
    product = pss.Product(stats.expon(scale=10), [1, 30], [stats.expon()])
    system = replace(example, product=product, inspection_interval=0.1, inspection_cost=0.05)
    assert pss.optimize(system).policy.thresholds == (math.inf, 0)


def test_a_reading_that_is_hardly_ever_seen_late_still_gets_an_age(example):
    stays = [stats.expon(scale=0.01), stats.expon()]
    system = replace(example, product=replace(example.product, sojourns=stays))
    assert pss.optimize(replace(system, inspection_interval=0.1)).policy.thresholds[0] < 3


@given(st.sampled_from([1e-6, 730, 1e9]))
def test_the_time_unit_does_not_matter(unit):
    def best(unit):
        stays = [stats.expon(scale=30 * unit), stats.expon(scale=15 * unit)]
        product = pss.Product(stats.weibull_min(2.5, scale=60 * unit), [1, 4, 20], stays)
        rates = 0.5 / unit, 0.1 / unit, 0.06 / unit
        visits = {"inspection_interval": 3 * unit, "inspection_cost": 0.2}
        result = pss.optimize(pss.System(product, 40, 3, 9, 20, *rates, **visits))
        return result.cost_rate * unit, *np.divide(result.policy.thresholds, unit)

    assert best(unit) == approx(best(1), rel=1e-4)
