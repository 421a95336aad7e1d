import math
from dataclasses import replace

import pytest
from scipy import stats

LAW = stats.expon()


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
def test_bad_input(example, change, error, message):
    with pytest.raises(error, match=message):
        replace(example.product, **change)
