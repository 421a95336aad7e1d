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
        ({"failure_penalty": math.inf}, ValueError, "failure_penalty must be finite"),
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
    ("change", "error", "message"),
    [
        ({"link": [1, 7, 2]}, ValueError, "link falls from 7 in state 1.*assumption 9"),
        ({"link": [2, 3, 4]}, ValueError, "link starts at 2"),
        ({"link": [1, math.nan, 4]}, ValueError, r"link\[1\] is NaN"),
        ({"link": []}, ValueError, "link is empty"),
        ({"link": "123"}, TypeError, "link must be a flat list"),
        ({"link": range(1, 10**9)}, ValueError, "limit of 1,000 states"),
        ({"sojourns": [LAW]}, ValueError, "sojourns has 1 laws.*needs 2"),
        ({"sojourns": LAW}, TypeError, "sojourns must be a flat list"),
        ({"sojourns": [LAW, stats.poisson(2)]}, TypeError, r"sojourns\[1\] is a discrete"),
        ({"sojourns": [stats.expon, LAW]}, TypeError, r"sojourns\[0\] is not frozen"),
        ({"sojourns": [LAW, 1.5]}, TypeError, r"sojourns\[1\] must be a frozen"),
        ({"sojourns": [LAW, stats.norm(5)]}, ValueError, "mass below 0"),
        ({"sojourns": [LAW, stats.expon(scale=-1)]}, ValueError, "invalid parameters"),
        ({"sojourns": [LAW, stats.expon(scale=[1, 2])]}, ValueError, "arrays for parameters"),
        ({"baseline": stats.weibull_min(0.8)}, ValueError, "assumption 7.*stats.expon"),
        ({"baseline": stats.lognorm(0.5)}, ValueError, "assumption 7"),
        ({"baseline": stats.lognorm(0.05)}, ValueError, "assumption 7"),
    ],
)
def test_product(example, change, error, message):
    with pytest.raises(error, match=message):
        replace(example.product, **change)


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


@pytest.mark.parametrize(("servers", "load"), [(-1, 1), (1.5, 1), (1, -1), (1, math.nan)])
def test_erlang_loss(servers, load):
    with pytest.raises(ValueError, match="servers|load"):
        pss.erlang_loss(servers, load)


def test_numpy_values_become_plain_ones(example):
    policy = pss.Policy(np.int32(3), np.array([1, 0.5, 0], dtype=np.float32))
    assert repr(policy) == "Policy(base_stock=3, thresholds=(1.0, 0.5, 0.0))"
    assert replace(example, fleet_size=np.float64(10), new_cost=np.array(15)) == example
