"""The fit names the few rows on which it hangs."""

import copy
import re
import warnings
from pathlib import Path

import checked_logs
import logs
import numpy as np
import pandas as pd
import pytest
from checked_logs import censored, fired
from pytest import approx
from scipy import stats

import pss_core as pss
from pss_core.fitting import warning_count
from pss_core.histories import life_table_of

LOGS = Path(__file__).with_name("logs")
LIVES = {"unit": None}
ORDERS = {"age": "date", "renewals": True, "until": "2024-12-31", "time_unit": "day"}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def warnings_about(log, read, **options):
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        fitted = pss.fit(pss.read_histories(log, **read), **options)
    return fitted.notes[: warning_count(fitted)]


def named(warning):
    return sorted(map(int, re.findall(r"row (\d+) \(", warning)))


def test_a_typo_is_named_by_its_line_in_the_file_with_the_fit_without_it():
    with pytest.warns(pss.DataWarning, match="row 34") as caught:
        pss.fit(pss.read_histories(LOGS / "one_typo.csv", **LIVES))
    (said,) = (str(each.message) for each in caught)

    rest = pd.read_csv(LOGS / "one_typo.csv")[:-1]
    lives = stats.CensoredData.right_censored(rest.age, rest.failed == 0)
    shape, _, scale = stats.weibull_min.fit(lives, floc=0)
    figures = re.findall(r"from [\d.,]+ to ([\d.,]*\d)", said)
    assert [float(each.replace(",", "")) for each in figures] == approx([shape, scale], rel=0.005)


def test_repeated_orders_are_named_with_the_orders_that_they_repeat():
    (said,) = warnings_about(LOGS / "orders_repeat.csv", ORDERS)
    assert named(said) == [9, 32, 37, 51, 59]
    assert "row 9 (`FAN-08` failed at age 1.00, counted from row 8)" in said
    assert not warnings_about(LOGS / "orders_clean.csv", ORDERS)


def test_a_mistyped_year_is_named_though_it_only_begins_a_life():
    log = pd.read_csv(LOGS / "orders_clean.csv")
    log.loc[0, "date"] = "2002-01-06"
    assert "counted from row 0)" in warnings_about(log, ORDERS)[0]


@pytest.mark.parametrize("failed", [True, False])
@pytest.mark.parametrize("kind", ["lives", "counts", "late entry", "states", "held", "found"])
def test_an_extra_zero_is_named_in_each_kind_of_log(kind, failed, rng):
    log, read, options = censored(100 * rng.weibull(3, 150), rng), LIVES, {}
    if kind == "counts":
        log, read = checked_logs.counted(300, rng)
    if kind == "late entry":
        log = log.assign(start=rng.uniform(0, 60, 150)).query("start < age")
    if kind == "states":
        log, read = logs.interval_log(logs.PUMP, 150, 0, late=10), {}
    if kind == "held":
        options = {"shape": 3}
    if kind == "found":
        log, read = log.assign(seen=(log.age - 10).clip(0)), LIVES | {"last_ok": "seen"}
    log = log.sample(frac=1, random_state=rng)  # the labels are then not the places
    assert "rows" not in fired(log, read, options)

    last = log.sort_values("age").drop_duplicates("unit", keep="last") if "unit" in log else log
    ages = last.age[last.failed == failed].sort_values()
    row = ages.index[len(ages) // 2]
    log.loc[row, log.columns.intersection(["age", "seen"])] *= 10
    assert named(warnings_about(log, read, **options)[0]) == [row]
    assert fired(log, read, options) == {"rows"}


def test_two_extra_zeros_are_named_though_a_short_log_bends_to_explain_them():
    caught = 0
    for rng in map(np.random.default_rng, range(20)):
        log = censored(100 * rng.weibull(2.5, 15), rng)
        rows = log.age.argsort()[7:9]
        log.loc[rows, "age"] *= 10
        caught += named(" ".join(warnings_about(log, LIVES))) == sorted(rows)
    assert caught >= 18


def test_a_smaller_slip_is_named_where_lives_are_much_alike(rng):
    log = pd.DataFrame({"age": 1000 * rng.weibull(8, 60), "failed": True})
    log.loc[7, "age"] = 1.6 * log.age.max()
    assert named(warnings_about(log, LIVES)[0]) == [7]


def test_a_dropped_digit_is_named_only_where_it_matters(rng):
    for size, expected in [(25, {"rows"}), (2000, set())]:
        log = pd.DataFrame({"age": 1000 * rng.weibull(7, size), "failed": True})
        log.loc[3, "age"] /= 10
        assert fired(log, LIVES) == expected


def test_slips_at_both_ends_are_named_together_and_before_the_falling_hazard(rng):
    log = pd.DataFrame({"age": 1000 * rng.weibull(3, 50), "failed": True})
    log.loc[[4, 5, 6, 20, 30], "age"] = [1, 1, 2, 90_000, 120_000]
    first, second = warnings_about(log, LIVES)
    assert named(first) == [4, 5, 6, 20, 30] and "below 1" in second


def test_repeats_seldom_take_a_sound_life_with_them():
    exact = 0
    for rng in map(np.random.default_rng, range(20)):
        log = pd.DataFrame({"age": 400 * rng.weibull(2, 70), "failed": True})
        log.loc[:5, "age"] = rng.integers(1, 4, 6)
        exact += named(warnings_about(log, LIVES)[0]) == [*range(6)]
    assert exact >= 17


def test_the_other_checks_still_see_the_other_lives(rng):
    log, read = checked_logs.two_groups(300, rng)
    log["load"] = log.maker + rng.random(300)
    log.loc[0, "age"] = 5000
    rows, maker, load = warnings_about(log, read)[:3]
    assert named(rows) == [0] and "`maker`" in maker and "`load`" in load


def test_a_kind_of_failure_that_strikes_early_is_no_slip(rng):
    ages = [*rng.uniform(0.1, 5, 12), *300 * rng.weibull(5, 60)]
    log = pd.DataFrame({"age": ages, "failed": ["hit"] * 12 + ["worn"] * 60})
    assert fired(log, LIVES | {"failed_if": ["hit", "worn"]}) == {"Weibull"}


def test_rounded_ages_and_large_groups_are_no_slips():
    for rng in map(np.random.default_rng, range(40)):
        life = np.ceil(6 * rng.weibull(rng.uniform(1, 3), 200))
        log = pd.DataFrame({"age": life.clip(0, 9), "failed": life <= 9})
        table = log.value_counts().reset_index()
        assert "rows" not in fired(table, LIVES | {"count": "count", "last_ok": None})


def test_units_that_were_looked_at_once_are_no_slips():
    for rng in map(np.random.default_rng, range(15)):
        age = rng.uniform(10, 200, 30)
        log = pd.DataFrame({"age": age, "failed": 100 * rng.weibull(2, 30) < age})
        assert "rows" not in fired(log, LIVES, {"failures": "found"})


def test_names_and_labels_stay_text():
    log = pd.read_csv(LOGS / "one_typo.csv")
    log["unit"] = [f"<b>{k}" for k in log.index]
    log.index = [f"*{k}*" for k in log.index]
    assert r"row \*32\* (`<b>32` reached age 16,000)" in warnings_about(log, {})[0]


def test_histories_that_were_pickled_with_no_rows_are_still_fitted():
    histories = copy.deepcopy(pss.read_histories(LOGS / "one_typo.csv", **LIVES))
    for name in ("rows", "first_orders", "quantities"):
        del vars(life_table_of(histories))[name]
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        assert "hangs on" not in " ".join(pss.fit(histories).notes)
