"""A product that skips states, against methods that share nothing with its tables."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats
from strategies import jump_tables, system_builders

import pss_core as pss

JUMPS = [[0, 0.3, 0.7], [0, 0, 1]]
LAWS = [stats.lognorm(0.6, scale=0.4), stats.uniform(0.1, 0.3)]


def product(jumps=JUMPS):
    return pss.Product(stats.weibull_min(2), [1, 3, 20], LAWS, jumps)


def test_it_is_a_mixture_of_the_paths_that_it_can_take():
    through = product(None).cycle([0.9, 0.5, 0.3])
    around = pss.Product(stats.weibull_min(2), [1, 20], LAWS[:1]).cycle([0.9, 0.3])
    mixed = {name: 0.3 * x + 0.7 * vars(around)[name] for name, x in vars(through).items()}
    assert vars(product().cycle([0.9, 0.5, 0.3])) == approx(mixed, rel=1e-7)
    assert vars(product([[0, 0, 1]] * 2).cycle([0.9, 0.5, 0.3])) == approx(vars(around), rel=1e-7)


@pytest.mark.parametrize("states", [4, 25])
def test_with_exponential_sojourns_it_solves_the_forward_equations(states):
    rng = np.random.default_rng(states)
    jumps = np.triu(rng.random((states - 1, states)) ** 4, 1)
    jumps /= jumps.sum(axis=1, keepdims=True)
    rates = rng.uniform(1, 9, states - 1)
    link = np.geomspace(1, 50, states)
    flows = np.vstack([rates[:, None] * (jumps - np.eye(states)[:-1]), np.zeros(states)])
    ours = pss.Product(stats.weibull_min(2), link, [stats.expon(0, 1 / r) for r in rates], jumps)
    ages = [0.1, 0.4, 1]
    theirs = integrate.solve_ivp(
        lambda t, p: p @ flows - 2 * t * link * p,
        (0, 1),
        np.eye(states)[0],
        t_eval=ages,
        rtol=1e-10,
        atol=1e-12,
    )
    assert ours.state_probabilities(ages) == approx(theirs.y.T, abs=1e-7)


@given(system_builders(), st.data())
def test_any_laws_agree_with_the_simulator(build, data):
    system = build()
    skipping = replace(system.product, jumps=data.draw(jump_tables(len(system.product.link))))
    system = replace(system, product=skipping, fleet_size=5)
    policy = pss.Policy(0, np.geomspace(1.5, 0.4, len(skipping.link)))
    exact, run = pss.evaluate(system, policy), pss.simulate(system, policy, 50_000)
    for name in ("cycle_length", "failure_probability"):
        estimate = getattr(run, name)
        assert getattr(exact, name) == approx(estimate.mean, abs=2.5 * estimate.half_width)


def test_the_papers_algorithms_follow_jumps_and_appendix_a_refuses_them(example):
    system = replace(example, product=product())
    theirs = pss.paper.algorithm_2(system, 10, 12).best
    assert theirs.cost_rate == approx(pss.optimize(system).cost_rate, rel=1e-9)
    with pytest.raises(ValueError, match="jumps"):
        pss.paper.appendix_a(system.product, [1, 1, 1])


def test_jumps_are_part_of_what_a_product_is():
    assert product() == product(pd.DataFrame(JUMPS)) == pickle.loads(pickle.dumps(product()))
    assert product() != product(None) == product([[0, 1, 0], [0, 0, 1]])
    assert "then state 1 (30%) or 2 (70%)" in product()._repr_markdown_()


@pytest.mark.parametrize(
    ("jumps", "message"),
    [
        ([[0, 0.3, 0.7]], "jumps has 1 rows"),
        ([[0.3, 0.7], [0, 1]], r"jumps\[0\] has 2 entries"),
        ([[0, 0.3, 0.6], [0, 0, 1]], r"jumps\[0\] adds up to 0.9"),
        ([[0, 0.3, 0.7], [0, 0.5, 0.5]], r"jumps\[1\] gives a chance to state 1"),
        ([[0, -0.3, 1.3], [0, 0, 1]], r"jumps\[0\]\[1\] must be 0 or more"),
        ([[0, math.nan, 1], [0, 0, 1]], r"jumps\[0\]\[1\] is NaN"),
        ([0.3, 0.7], r"jumps\[0\] must be a flat list"),
    ],
)
def test_a_bad_row_is_named(jumps, message):
    with pytest.raises((TypeError, ValueError), match=message):
        product(jumps)
