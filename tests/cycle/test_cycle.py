"""M and Q against closed forms, quadrature and a differential equation."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special, stats

import pss_core as pss
from pss_core.cycle import _panels

AWKWARD_SOJOURNS = {
    "unbounded at 0": stats.gamma(0.1, scale=3),
    "unbounded at a shifted start": stats.gamma(0.05, loc=0.12, scale=2),
    "unbounded at both ends": stats.beta(0.3, 0.25, scale=0.4),
    "nearly fixed": stats.lognorm(1e-5, scale=0.2),
    "bounded": stats.uniform(0.1, 0.15),
    "kinked": stats.triang(0.3, scale=0.5),
    "no mean": stats.halfcauchy(scale=0.1),
}


@pytest.mark.parametrize("shape", [1, 1.05, 2.5, 30])
@pytest.mark.parametrize("exposure", [1e-5, 0.3, 5, math.inf])
def test_one_weibull_state_has_a_closed_form(shape, exposure):
    cycle = pss.Product(stats.weibull_min(shape), [1]).cycle([exposure ** (1 / shape)])
    length = special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, exposure)
    assert cycle.length == approx(length, rel=1e-8)
    assert cycle.failure_probability == approx(-math.expm1(-exposure), rel=1e-7)


@pytest.mark.parametrize("name", AWKWARD_SOJOURNS)
@pytest.mark.parametrize("position", [0, 1])
def test_constant_hazard_follows_the_sojourns_laplace_transforms(name, position):
    sojourns = [stats.uniform(0.3, 0.01)] * 2
    sojourns[position] = AWKWARD_SOJOURNS[name]
    link = [1, 2.5, 40]
    arriving = 1.0
    length = 0.0
    for rate, law in zip(link, sojourns, strict=False):
        passing = integrate.quad(lambda u, r=rate, g=law: math.exp(-r * g.ppf(u)), 0, 1, limit=200)
        length += arriving * (1 - passing[0]) / rate
        arriving *= passing[0]
    cycle = pss.Product(stats.expon(), link, sojourns).cycle([math.inf, math.inf, 0])
    assert cycle.length == approx(length, rel=1e-7)
    assert cycle.failure_probability == approx(1 - arriving, rel=1e-7)


@pytest.mark.parametrize(
    "baseline",
    [
        stats.gamma(3, scale=0.3),
        stats.gompertz(0.2),
        stats.uniform(0, 2),
        stats.expon(loc=0.25),
        stats.weibull_min(1.3, loc=0.1),
        stats.truncnorm(-2, np.inf, loc=1, scale=0.5),
    ],
    ids=lambda law: law.dist.name,
)
def test_exponential_sojourns_follow_kolmogorovs_equations(baseline):
    link = np.array([1, 1, 4, 30])
    rates = np.array([2, 1, 3, 0])
    thresholds = [1.2, 0.9, 0.5, 0.3]

    def change(age, values):
        alive = values[:4]
        failing = link * baseline.pdf(age) / baseline.sf(age) * alive
        moving = rates * alive
        return [*(np.append(0, moving[:-1]) - moving - failing), *alive, *failing]

    path = integrate.solve_ivp(
        change, (0, 1.2), np.eye(12)[0], "DOP853", dense_output=True, rtol=1e-11, atol=1e-13
    ).sol
    product = pss.Product(baseline, link, [stats.expon(scale=1 / rate) for rate in rates[:-1]])
    cycle = product.cycle(thresholds)
    totals = path(thresholds)
    assert cycle.length == approx(np.trace(totals[4:8]), rel=1e-7)
    assert cycle.failure_probability == approx(np.trace(totals[8:]), rel=1e-7)
    assert product.state_probabilities(thresholds) == approx(totals[:4].T, abs=1e-7)


def test_a_state_that_no_product_reaches_changes_nothing():
    alone = pss.Product(stats.weibull_min(2), [1])
    late = pss.Product(stats.weibull_min(2), [1, 5, 9], [stats.expon(loc=100)] * 2)
    assert late.cycle([1, 0.5, 0.2]).length == approx(alone.cycle([1]).length)
    assert late.state_probabilities(0.5) == approx([math.exp(-0.25), 0, 0])


def test_a_thousand_equal_states_are_one():
    many = pss.Product(stats.weibull_min(2), [1] * 1000, [stats.expon(scale=0.001)] * 999)
    assert many.cycle([1.2] * 1000).length == approx(math.erf(1.2) * math.sqrt(math.pi) / 2, 1e-7)


def test_it_warns_when_it_runs_out_of_panels(monkeypatch):
    monkeypatch.setattr(_panels, "_MAX_PANELS", 3)
    product = pss.Product(stats.weibull_min(2), [1, 50], [stats.lognorm(0.3, scale=0.3)])
    with pytest.warns(pss.AccuracyWarning, match="may be wrong"):
        product.cycle([1, 0.5])


def test_it_refuses_a_product_beyond_its_reach():
    product = pss.Product(stats.weibull_min(115), [1, 1e28], [stats.expon(scale=3)])
    with pytest.raises(ValueError, match="link is too vast"):
        product.cycle([1, 0.5])


def test_equal_hazard_thresholds_invert_a_bounded_hazard():
    product = pss.Product(stats.gamma(2), [1, 4], [stats.expon()])  # h₀ = t/(1 + t)
    assert product.equal_hazard_thresholds(0.8) == approx((4, 0.25), rel=1e-5)
    assert product.equal_hazard_thresholds(2) == approx((math.inf, 1), rel=1e-5)
    assert product.hazard(0.25, state=1) == approx(0.8)
