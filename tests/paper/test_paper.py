"""The paper's route and the general engine check each other, and an outside reference."""

import math
from dataclasses import replace

import pytest
from pytest import approx
from scipy import stats

import pss_core as pss
from pss_core import paper

FIGURE_3 = [
    *(425.208050, 389.689844, 358.096921, 331.117829, 309.139619, 292.121402, 279.628838),
    *(270.990077, 265.460878, 262.330171, 260.965571, 260.826972, 261.473417, 262.572390),
]


def test_table_1(example):
    trace = paper.algorithm_1(example, 10, 12)
    first_ages = [row.thresholds[0] for row in trace]
    assert first_ages == approx([0.385272, 0.570519, 0.544444, 0.544069], abs=1e-6)
    assert [row.u for row in trace] == approx([4.492376, -0.675012, -0.009643, 0], abs=3e-6)
    assert [row.v for row in trace] == approx(
        [26.409843, 24.757325, 24.733022, 24.733017], abs=1e-6
    )


def test_figure_3_and_the_bound(example):
    search = paper.algorithm_2(example, 10, 12)
    costs = [row.cost_rate for row in search.by_stock]
    assert costs[:14] == approx(FIGURE_3, abs=1e-6)
    assert costs == approx([pss.optimize(example, c).cost_rate for c in range(1, 16)], rel=1e-10)
    assert search.no_stockouts.v == approx(24.130240, abs=1e-6)
    assert search.best.policy.base_stock == 12


@pytest.mark.parametrize(
    ("gap", "stock", "cost", "single_cost"),
    [
        (0.2, 12, 266.663300, 266.847783),
        (0.5, 13, 283.545571, 286.739169),
        (0.8, 17, 341.987120, 374.241567),
    ],
)
def test_table_2(gap, stock, cost, single_cost):
    system = paper.example(gap)
    best = pss.optimize(system)
    planned = pss.optimize(paper.single_category(system, best.policy)).policy
    assert (best.policy.base_stock, best.cost_rate) == approx((stock, cost), abs=1e-6)
    assert pss.evaluate(system, planned).cost_rate == approx(single_cost, abs=1e-4)


def test_the_algorithms_agree_with_optimize_on_another_product(example):
    product = pss.Product(stats.gamma(4, scale=0.3), [1, 2, 2, 9], [stats.lognorm(0.7)] * 3)
    system = replace(example, product=product)
    assert paper.algorithm_2(system, 5, 20).best.cost_rate == approx(
        pss.optimize(system).cost_rate, rel=1e-9
    )


@pytest.mark.parametrize("thresholds", [(0.9, 0.5, 0.3), (math.inf, 0.4, 0), (math.inf,) * 3])
def test_appendix_a_agrees_with_the_engine(thresholds):
    sojourns = [stats.weibull_min(0.7, scale=0.5), stats.gamma(2, scale=0.1)]
    product = pss.Product(stats.weibull_min(2.5), [1, 2, 5], sojourns)
    terms = paper.appendix_a(product, thresholds)
    cycle = product.cycle(thresholds)
    assert sum(term.length for term in terms) == approx(cycle.length, rel=1e-7)
    failure = sum(term.failure_probability for term in terms)
    assert failure == approx(cycle.failure_probability, rel=1e-7)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"failure_penalty": 0}, "failure_penalty above 0"),
        ({"stock_holding_cost": 9, "remanufacture_rate": 1}, "b1 = -3"),
        ({"product": pss.Product(stats.expon(), [1])}, "assumption 7"),
    ],
)
def test_the_algorithms_refuse_what_the_paper_excludes(example, change, message):
    with pytest.raises(ValueError, match=message):
        paper.algorithm_2(replace(example, **change), 10, 12)
