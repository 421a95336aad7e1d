"""Simulating an inspected product whose sojourns the tables cannot take."""

from dataclasses import replace

import numpy as np
import pytest
from logs import ROUNDS
from pytest import approx
from scipy import stats

import pss_core as pss
from pss_core.product import inspected_table
from pss_core.simulation._sampled import SampledTable


def with_sojourns(*laws):
    return replace(ROUNDS, product=replace(ROUNDS.product, sojourns=laws))


@pytest.mark.parametrize(
    ("thresholds", "length", "visits"),
    [([40, 0, 0], 12, 2), ([40, 15, 0], 15, 2), ([11, 0, 0], 11, 1), ([40, 40, 0], 24, 4)],
)
def test_a_known_path_is_acted_on_only_when_seen(thresholds, length, visits):
    # It wears at 7 and again at 19, and hardly ever fails.
    stays = [stats.uniform(7, 0.1), stats.uniform(12, 0.1)]
    product = pss.Product(stats.weibull_min(9, scale=1e4), [1, 2, 3], stays)
    run = pss.simulate(replace(ROUNDS, product=product), pss.Policy(5, thresholds), 20_000)
    assert run.cycle_length.mean == approx(length, rel=0.01)
    assert run.inspections_per_cycle.mean == visits


def test_sampled_lives_give_the_tables_values():
    product = replace(ROUNDS.product, jumps=[[0, 0.4, 0.6], [0, 0, 1]])
    policies = np.array([[27, 11, 4], [24, 12, 12], [np.inf, np.inf, 30]])
    sampled = SampledTable(product, 6, [0]).by_state(policies)
    assert sampled == approx(inspected_table(product, 6).by_state(policies), rel=0.01, abs=0.01)


@pytest.mark.parametrize("shape", [1, 1.001], ids=["tabulated", "sampled"])
def test_the_search_finds_the_optimum_of_a_product_that_is_all_but_exponential(shape):
    system = with_sojourns(stats.gamma(shape, scale=30), stats.gamma(shape, scale=15))
    found = pss.optimize_by_simulation(system, replacements=100_000)
    assert pss.evaluate(ROUNDS, found.policy).cost_rate < 1.004 * pss.optimize(ROUNDS).cost_rate


def test_the_search_beats_a_policy_that_takes_the_sojourns_for_exponential():
    system = with_sojourns(stats.uniform(14, 2), stats.uniform(1, 1))
    taken_for = with_sojourns(stats.expon(scale=15), stats.expon(scale=1.5))
    found = pss.optimize_by_simulation(system, replacements=100_000, base_stock=9)
    naive = pss.simulate(system, pss.optimize(taken_for, 9).policy, 100_000)
    assert found.policy.base_stock == 9 and found.cost_rate.mean < 0.95 * naive.cost_rate.mean


def test_visits_too_close_to_count_are_refused():
    with pytest.raises(ValueError, match="inspection_interval.*too short"):
        pss.simulate(replace(ROUNDS, inspection_interval=1e-320), pss.Policy(5, [20, 9, 0]))
