"""The inspected cycle, against an ODE solver, the simulator and its two limits."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats
from strategies import inspected_systems

import pss_core as pss

POLICY = pss.Policy(12, [0.55, 0.25, 0.05])
MEASURES = ("cycle_length", "failure_probability", "inspections_per_cycle")


class SteppedHazard(stats.rv_continuous):
    """A hazard of 0.5 that jumps to 3 at age 0.37."""

    def _logsf(self, age):
        return -0.5 * age - 2.5 * np.maximum(age - 0.37, 0)

    def _cdf(self, age):
        return -np.expm1(self._logsf(age))

    def _logpdf(self, age):
        return np.log(np.where(age < 0.37, 0.5, 3)) + self._logsf(age)

    def _isf(self, chance):
        return np.minimum(-np.log(chance) / 0.5, (0.925 - np.log(chance)) / 3)


def visit_by_visit(product, rates, interval, thresholds):
    """Follow the rule as it is worded: read, keep or replace, and wait for the next visit."""
    flows = np.diag(rates, 1) - np.diag([*rates, 0])
    link = np.array(product.link)

    def slopes(age, values):
        chances = values[:-2]
        hazard = product.hazard(age) * link
        return [*(chances @ flows - hazard * chances), chances.sum(), chances @ hazard]

    totals = np.zeros(3)
    found = np.eye(len(link))[0]
    for visit in range(math.ceil(thresholds[0] / interval)):
        start = visit * interval
        stop = (visit + 1) * interval
        later = np.zeros(len(link))
        for mass, limit, state in zip(found, thresholds, np.eye(len(link)), strict=True):
            if limit > start:
                span = (start, min(stop, limit))
                first = [*(mass * state), 0, 0]
                end = integrate.solve_ivp(slopes, span, first, "LSODA", rtol=1e-11, atol=1e-14).y
                totals[:2] += end[-2:, -1]
                if limit > stop:
                    later += end[:-2, -1]
        found = later
        totals[2] += later.sum()
    return totals


@pytest.mark.parametrize(
    ("baseline", "link", "rates"),
    [
        (stats.weibull_min(1.1), [1, 3, 20], [1, 2]),
        (stats.weibull_min(12, scale=0.8), [1, 3, 1e4], [2, 1]),
        (stats.expon(), [1, 1e3, 1e6], [1, 500]),
        (stats.gamma(3, scale=0.3), [1, 2, 9], [3, 1e6]),
        (stats.uniform(0.2, 0.8), [1, 1, 5], [1e5, 2]),
        (SteppedHazard(a=0)(), [1, 4, 30], [1, 1]),
    ],
    ids=["steep at 0", "steep later", "vast link", "instant stay", "bounded", "stepped"],
)
@pytest.mark.parametrize("interval", [0.21, 5])
def test_it_agrees_with_an_ode_solver(example, baseline, link, rates, interval):
    product = pss.Product(baseline, link, [stats.expon(scale=1 / rate) for rate in rates])
    system = replace(example, product=product, inspection_interval=interval)
    ours = pss.evaluate(system, pss.Policy(9, [0.9, 0.5, 0.23]))
    theirs = visit_by_visit(product, rates, interval, [0.9, 0.5, 0.23])
    assert [getattr(ours, name) for name in MEASURES] == approx(theirs, rel=1e-7)


@given(inspected_systems(), st.lists(st.sampled_from([1, 1.5, 2, 3, 7.2, math.inf]), min_size=4))
def test_it_agrees_with_the_simulator(system, visits):
    ages = sorted(system.inspection_interval * np.array(visits[: len(system.product.link)]))
    system, policy = replace(system, fleet_size=5), pss.Policy(0, ages[::-1])
    exact, run = pss.evaluate(system, policy), pss.simulate(system, policy, 50_000)
    for name in (*MEASURES, "cost_rate"):
        estimate = getattr(run, name)
        slack = 2.5 * estimate.half_width + 1e-4
        # A failure that is too rare for the run to meet still moves the exact value a little.
        assert getattr(exact, name) == approx(estimate.mean, abs=slack, rel=1e-4), name


def test_frequent_visits_approach_the_paper_in_proportion(example):
    watched = pss.optimize(example).cost_rate
    gaps = [
        pss.optimize(replace(example, inspection_interval=interval)).cost_rate - watched
        for interval in (1e-2, 1e-3, 1e-4)
    ]
    assert gaps == approx([1000 * gaps[2] * share for share in (0.1, 0.01, 0.001)], rel=0.01)
    assert 0 < gaps[2] < 2e-4 * watched


def test_rare_visits_leave_replacement_by_age(example):
    blind = replace(example, inspection_interval=50, inspection_cost=3)
    by_age = pss.evaluate(example, pss.Policy(12, [0.55] * 3))
    assert pss.evaluate(blind, POLICY).cost_rate == approx(by_age.cost_rate, rel=1e-8)
    assert pss.optimize(blind).policy.thresholds[1:] == (0, 0)


@pytest.mark.parametrize(("age", "made"), [(0.3, 2), (0.3 + 1e-10, 2), (0.3 + 1e-9, 3)])
def test_a_product_that_is_due_at_a_visit_goes_without_it(example, age, made):
    product = pss.Product(stats.expon(), [1])
    system = replace(example, product=product, inspection_interval=0.1, inspection_cost=2)
    result = pss.evaluate(system, pss.Policy(9, [age]))
    visits = np.exp(-0.1 * np.arange(1, 4))
    assert result.inspections_per_cycle == approx(visits[:made].sum())
    assert result.cost_parts.inspections == approx(20 * visits[:made].sum() / (1 - visits[2]))
    assert sum(vars(result.cost_parts).values()) == approx(result.cost_rate)
    run = pss.simulate(system, result.policy, 20_000)
    assert run.inspections_per_cycle.mean == approx(visits[:made].sum(), rel=0.02)


def test_only_an_inspected_result_shows_visits(example):
    system = replace(example, inspection_interval=0.1, inspection_cost=0.3)
    result = pss.evaluate(system, POLICY)
    watched = pss.evaluate(example, POLICY)
    assert watched.cost_parts.inspections == watched.inspections_per_cycle == 0
    assert "visits" in result._repr_markdown_() and "visits" not in watched._repr_markdown_()
    assert "| inspections |" in result.cost_parts._repr_markdown_()
    assert pickle.loads(pickle.dumps((system, result))) == (system, result)


def test_an_exponential_sojourn_may_go_by_another_name(example):
    system = replace(example, inspection_interval=0.1)
    mean = example.product.sojourns[0].mean()
    laws = [stats.gamma(1, scale=mean), stats.weibull_min(1, scale=mean)]
    renamed = replace(system, product=replace(system.product, sojourns=laws))
    assert pss.evaluate(renamed, POLICY).cost_rate == approx(pss.evaluate(system, POLICY).cost_rate)


@pytest.mark.parametrize("law", [stats.gamma(1.001), stats.expon(0.1), stats.truncexpon(30)])
@pytest.mark.parametrize("solve", [pss.optimize, lambda system: pss.evaluate(system, POLICY)])
def test_other_sojourns_are_sent_to_the_simulator(example, law, solve):
    product = replace(example.product, sojourns=[stats.expon(), law])
    with pytest.raises(ValueError, match=r"sojourns\[1\].*simulate and optimize_by_simulation"):
        solve(replace(example, product=product, inspection_interval=0.1))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"inspection_interval": 0}, "inspection_interval must be above 0"),
        ({"inspection_interval": math.inf}, "inspection_interval must be finite"),
        ({"inspection_cost": 0.3}, "inspection_cost is 0.3, but there is no inspection_interval"),
        ({"inspection_interval": 1, "inspection_cost": -1}, "inspection_cost must be 0 or more"),
        ({"inspection_interval": 1e-12}, "inspection_interval is 1e-12.*limit of 500,000"),
    ],
)
def test_bad_visits_are_named(example, change, message):
    with pytest.raises(ValueError, match=message):
        pss.evaluate(replace(example, **change), POLICY)


@pytest.mark.parametrize("name", ["lambda_step", "algorithm_1", "algorithm_2"])
def test_the_papers_algorithms_refuse_visits(example, name):
    with pytest.raises(ValueError, match="inspection_interval"):
        getattr(pss.paper, name)(replace(example, inspection_interval=0.1), 10, 12)
