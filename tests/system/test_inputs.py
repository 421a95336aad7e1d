import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import pss_core as pss

LAW = stats.expon()


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"new_cost": math.nan}, ValueError, "new_cost is NaN"),
        ({"failure_penalty": -1}, ValueError, "failure_penalty must be 0 or more"),
        ({"failure_penalty": math.inf}, ValueError, "failure_penalty must be finite.*large number"),
        ({"remanufacture_rate": math.inf}, ValueError, "remanufacture_rate.*takes no time"),
        (
            {"failed_remanufacture_cost": 6, "failed_remanufacture_rate": math.inf},
            ValueError,
            "failed_remanufacture_rate.*takes no time",
        ),
        ({"fleet_size": 2.5}, ValueError, "fleet_size must be a whole number"),
        ({"fleet_size": 0}, ValueError, "fleet_size must be at least 1"),
        ({"fleet_size": 10**9 + 1}, ValueError, "fleet_size.*limit of 1,000,000,000"),
        ({"fleet_size": 10**400}, ValueError, "fleet_size is too large"),
        ({"fleet_size": "10"}, TypeError, "fleet_size must be a number"),
        ({"fleet_size": True}, TypeError, "fleet_size must be a number"),
        ({"remanufacture_rate": 0}, ValueError, "remanufacture_rate must be above 0"),
        ({"new_cost": 5}, ValueError, "new_cost.*must exceed remanufacture_cost"),
        ({"failed_remanufacture_cost": 0}, ValueError, "failed_remanufacture_rate is not"),
        ({"failed_remanufacture_rate": 2}, ValueError, "failed_remanufacture_cost is not"),
        ({"product": LAW}, TypeError, "product must be a Product"),
    ],
)
def test_system(example, change, error, message):
    with pytest.raises(error, match=message):
        replace(example, **change)


@pytest.mark.parametrize(
    ("stock", "thresholds", "message"),
    [
        (-1, [1, 1, 1], "base_stock must be 0 or more"),
        (1.5, [1, 1, 1], "base_stock must be a whole"),
        (1, [1, 2, 1], "thresholds rise from 1 in state 0"),
        (1, [0, 0, 0], "no length"),
        (1, [1, math.nan, 0], r"thresholds\[1\] is NaN"),
        (1, [1, 0.5], "thresholds has 2 entries.*3 states"),
        (1, [1e-320, 0, 0], "out of numerical range"),
    ],
)
def test_policy(example, stock, thresholds, message):
    with pytest.raises(ValueError, match=message):
        pss.evaluate(example, pss.Policy(stock, thresholds))


def test_numpy_values_become_plain_ones(example):
    policy = pss.Policy(np.int32(3), np.array([1, 0.5, 0], dtype=np.float32))
    assert repr(policy) == "Policy(base_stock=3, thresholds=(1.0, 0.5, 0.0))"
    assert replace(example, fleet_size=np.float64(10), new_cost=np.array(15)) == example


def test_the_advice_for_instant_remanufacturing_gives_the_limit(example):
    demand = example.fleet_size / pss.optimize(example).cycle_length
    best = pss.optimize(replace(example, remanufacture_rate=1e6 * demand))
    # One spare is always on the shelf, and each replacement costs C₁.
    no_loop = pss.optimize(replace(example, remanufacture_cost=0, new_cost=5), base_stock=0)
    assert best.policy.base_stock == 1
    assert best.cost_rate == pytest.approx(no_loop.cost_rate + 1.5, rel=1e-5)
