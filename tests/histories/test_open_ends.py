"""A bracket with no upper end is a unit that was still working at its lower end."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import pss_core as pss

BRACKETS = {"unit": None, "age": "upper", "last_ok": "lower"}
TABLE = "lower,upper,failed\n0,10,1\n10,20.5,1\n30,{},{}\n"


@pytest.mark.parametrize("mark", ["inf", "Inf", " +INF", "Infinity", "∞", "*", "", "NA"])
def test_a_survivor_may_have_an_open_end(read, mark):
    histories = read(TABLE.format(mark, 0), **BRACKETS)
    assert histories.lives().age.tolist() == [10, 20.5, 30]
    assert "Open ends of upper, read as still working at lower: 1." in histories.notes


@pytest.mark.parametrize("mark", ["inf", "*"])
def test_a_failure_at_any_later_time_is_a_survivor(read, mark):
    histories = read(TABLE.format(mark, 1), **BRACKETS)
    assert histories.lives().failed.tolist() == [True, True, False]
    assert "still working at lower: 1, including 1 marked as failed." in " ".join(histories.notes)


def test_until_fills_a_blank_end_but_not_an_open_one(read):
    lives = read(TABLE.format("", 0) + "35,inf,0", until=50, **BRACKETS).lives()
    assert lives.age.tolist() == [10, 20.5, 50, 35]
    assert lives.running.tolist() == [False, False, True, True]


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ("30,,1", {}, "Row 3: upper is blank at a failure"),
        (",,0", {}, "Row 3: upper is blank.*until="),
        (",inf,0", {}, "Row 3: lower is blank.*neither end"),
        ("*,*,1", {}, r"Row 3: lower is '\*'.*neither end"),
        ("30,-inf,0", {}, "Row 3: upper is '-inf', not a number"),
        ("30,inf,0", {"last_ok": None}, "Row 3: upper is 'inf'.*open end.*last_ok="),
        ("30,*,0", {"last_ok": None, "start": "lower"}, "Row 3: upper.*open end.*last_ok="),
    ],
)
def test_ends_that_cannot_be_read(read, row, options, message):
    with pytest.raises(ValueError, match=message):
        read(f"lower,upper,failed\n0,10,1\n{row}", **BRACKETS | options)


@pytest.mark.parametrize("mark", ["*", "-inf"])
def test_an_open_lower_end_is_a_blank(read, mark):
    with pytest.warns(pss.DataWarning, match="row `2`.*since it was new"):
        histories = read(f"lower,upper,failed\n{mark},10,1\n10,20,1", **BRACKETS)
    assert histories.failures == (2,)


def test_open_ends_among_dates_that_where_chose(read):
    log = (
        "site;new;lower;upper;failed\nA;01/01/2020;11/01/2020;21/01/2020;1\n"
        "A;01/01/2020;31/01/2020;*;0\nA;01/01/2020;01/02/2020;*;0\nB;01/01/2020;05/01/2020;*;0"
    )
    histories = read(log, installed="new", time_unit="day", where={"site": "A"}, **BRACKETS)
    assert histories.lives().age.tolist() == [20, 30, 31]


def test_an_open_end_among_work_orders_starts_no_new_life(read):
    log = "unit,lower,upper,failed\nA,8,10,1\nA,25,inf,0"
    lives = read(log, age="upper", last_ok="lower", renewals=True, until=30).lives()
    assert lives.age.tolist() == [10, 20]


@pytest.mark.parametrize("kind", [float, "Float64", object, str, "category"])
def test_the_fit_is_scipys(kind):
    rng = np.random.default_rng(0)
    lower = np.minimum(40 * rng.weibull(2, 200) // 10 * 10, 50)
    upper = np.where(lower < 50, lower + 10, np.inf)
    log = pd.DataFrame({"lower": lower, "upper": upper}).astype(kind).assign(failed=1)
    fitted = pss.fit(pss.read_histories(log, **BRACKETS))
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.interval_censored(lower, upper), floc=0
    )
    assert (fitted.shape, fitted.scale) == approx((shape, scale), rel=1e-4)
