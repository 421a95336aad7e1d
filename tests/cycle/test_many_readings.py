"""An inspected product with many states, against the matrix exponential."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, stats

import pss_core as pss
from pss_core.cycle import _propagator

STATES = 150
INTERVAL = 0.05
AHEAD = np.arange(STATES) - np.arange(STATES - 1)[:, None]
LAST = np.arange(STATES) == STATES - 1
RARE = np.random.default_rng(1).random(AHEAD.shape) < 0.01
JUMPS = {
    "a chain": AHEAD == 1,
    "to any worse state": np.where(AHEAD > 0, 0.9**AHEAD, 0),
    "past the odd states": (AHEAD == 2) | ((AHEAD == 1) & LAST),
    "now and then to the last": np.where(AHEAD == 1, 1, 0) + np.where(LAST, 0.01, 0),
    "at random": (AHEAD == 1) | ((AHEAD > 0) & RARE),
}


def ageless(example, weights, rate):
    jumps = weights / weights.sum(axis=1, keepdims=True)
    sojourns = [stats.expon(scale=1 / rate)] * (STATES - 1)
    product = pss.Product(stats.expon(), np.geomspace(1, 8, STATES), sojourns, jumps)
    return replace(example, product=product, inspection_interval=INTERVAL)


def by_matrix_exponential(product, rate, visits_allowed):
    """With no ageing, every interval between visits has the same transition matrix."""
    link = np.array(product.link)
    flows = -np.diag(link)
    flows[:-1] += rate * (np.array(product.jumps) - np.eye(STATES)[:-1])
    step = linalg.expm(flows * INTERVAL)
    time_in = np.linalg.solve(flows, step - np.eye(STATES))
    found = np.eye(STATES)[0]
    length = 0
    failure = 0
    for visit in range(visits_allowed[0]):
        kept = np.where(visits_allowed > visit, found, 0)
        length += (kept @ time_in).sum()
        failure += kept @ time_in @ link
        found = kept @ step
    return length, failure


@pytest.mark.parametrize("rate", [3, 150])
@pytest.mark.parametrize("kind", JUMPS)
def test_it_agrees_with_the_matrix_exponential(example, kind, rate):
    system = ageless(example, JUMPS[kind], rate)
    allowed = np.linspace(30, 5, STATES).astype(int)
    ours = pss.evaluate(system, pss.Policy(9, INTERVAL * allowed))
    theirs = by_matrix_exponential(system.product, rate, allowed)
    assert (ours.cycle_length, ours.failure_probability) == approx(theirs, rel=1e-8)


def test_a_long_run_of_instant_stays_loses_nothing(example):
    """Next to nothing is ever in those states, and yet every worn product passes through them."""

    def cost(instant):
        sojourns = [stats.expon(), *[stats.expon(scale=1e-40)] * instant]
        product = pss.Product(example.product.baseline, [1] + [9] * (instant + 1), sojourns)
        system = replace(example, product=product, inspection_interval=0.1)
        return pss.evaluate(system, pss.Policy(9, [0.75] * (instant + 2))).cost_rate

    assert cost(STATES) == approx(cost(0), rel=1e-6)


@pytest.mark.parametrize(("kind", "share"), [("a chain", 0.1), ("to any worse state", 0.4)])
def test_it_solves_far_fewer_equations_than_there_are_pairs_of_states(
    example, monkeypatch, kind, share
):
    solved = _propagator._Decay.solved
    calls = []

    def counted(*arguments):
        calls.append(None)
        return solved(*arguments)

    monkeypatch.setattr(_propagator._Decay, "solved", counted)
    pss.evaluate(ageless(example, JUMPS[kind], 3), pss.Policy(9, [1] * STATES))
    assert 0 < len(calls) < share * STATES**2 / 2
