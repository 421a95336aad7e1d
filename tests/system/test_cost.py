"""The forms of the cost that the search uses, held to the terms that `evaluate` reports."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from strategies import system_builders

import pss_core as pss
from pss_core.system import Cost

stocks = st.integers(0, 60)
lengths = st.floats(0.05, 20)
failures = st.floats(0.01, 0.99)


def by_terms(cost, stock, length, failure):
    loss = pss.erlang_loss(stock, cost.load(length, failure))
    return sum(cost.parts(stock, length, failure, loss, 1 - loss))


@given(system_builders(), stocks, lengths, failures, st.floats(0, 5))
def test_the_total_and_its_slope_follow_the_terms(build, stock, length, failure, level):
    cost = Cost(build())
    step = 1e-4 * length
    total, slope = cost.total_and_slope(stock, length, failure, level)
    assert total == cost.total(stock, length, failure)
    assert total == approx(by_terms(cost, stock, length, failure), rel=1e-8)
    more, less = (cost.total(stock, length + s, failure + level * s) for s in (step, -step))
    assert slope == approx(length * (more - less) / (2 * step), rel=1e-4, abs=1e-5 * total)


@given(system_builders(), st.floats(1, 20), failures)
def test_no_stock_beats_the_best_one_or_the_lower_bound(build, length, failure):
    cost = Cost(build())
    point = np.array([[length], [failure]])
    every = cost.total(np.arange(2 * cost.load(length, failure) + 50), length, failure)
    assert every[int(cost.best_stock(*point)[0])] == approx(every.min(), rel=1e-12)
    assert cost.lower_bound(*point)[0] <= every.min() * (1 + 1e-12)
