"""A misread log warns, the named argument silences it, and a clean log is quiet.

Any warning that a test does not expect fails it.
"""

import ast
import re

import logs
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pss_core as pss

SEEDS = st.integers(0, 10_000)


def lives(seed=0, units=60):
    rng = np.random.default_rng(seed)
    life = 50 * rng.weibull(2, units) + 1
    end = rng.uniform(10, 90, units)
    rows = {"unit": range(units), "age": np.minimum(life, end).round(1), "failed": life < end}
    return pd.DataFrame(rows), rng


def visits(seed, gaps, entry=lambda rng: 0, units=40):
    """Inspect each unit at the given gaps after its entry, until it fails or is 150 old."""
    rng = np.random.default_rng(seed)
    rows = []
    for unit in range(units):
        life = 100 * rng.weibull(2.5)
        worn = rng.exponential(60)
        ages = entry(rng) + np.cumsum(gaps(rng))
        end = min(life, 150)
        if ages[0] < end or not entry(rng):
            rows += [(unit, age, int(age > worn), False) for age in ages[ages < end]]
            rows.append((unit, end, int(end > worn), life < 150))
    return pd.DataFrame(rows, columns=["unit", "age", "condition", "failed"])


def assert_doubted(rows, message, *settlements, **options):
    with pytest.warns(pss.DataWarning, match=message) as caught:
        histories = pss.read_histories(rows, **options)
    assert [warning.filename for warning in caught] == [__file__]
    doubt = str(caught[0].message)
    assert doubt in histories.notes and doubt in histories._repr_markdown_()
    for settled in settlements:
        assert doubt not in pss.read_histories(rows, **options | settled).notes


@pytest.mark.parametrize(
    "name", ["count", "Qty", "n", "No. of units", "pumpCount", "Anzahl", "数量", "weight", "freq"]
)
def test_a_column_named_like_a_count(name):
    rows, rng = lives()
    rows[name] = rng.integers(1, 30, len(rows))
    assert_doubted(rows, f"from 1 to 29.*count='{name}'", {"count": name}, {"count": None})


def test_a_life_table_is_known_by_its_counts_under_any_name():
    rows, rng = lives()
    rows["darab"] = np.where(rows.failed, 1, rng.integers(5, 200, len(rows)))
    assert_doubted(rows, "count='darab'", {"count": "darab"})


@pytest.mark.parametrize(
    "name", ["entry", "Age at entry", "first_seen", "startHours", "Eintrittsalter", "from", "t0"]
)
def test_a_column_named_like_an_age_at_entry(name):
    rows, rng = lives(units=8)
    rows[name] = rows.age * rng.uniform(0, 1, 8)
    assert_doubted(rows, f"start='{name}'", {"start": name}, {"start": None}, {"from_new": True})


def test_an_age_at_entry_is_known_by_its_values_under_any_name():
    rows, rng = lives()
    assert_doubted(rows.assign(belépés=rows.age * rng.uniform(0.3, 1, 60)), "start='belépés'")


def test_a_column_that_mostly_equals_the_age_is_no_entry():
    rows, rng = lives()
    rows["leak"] = np.where(rng.random(60) < 0.25, rows.age * rng.uniform(0.3, 1, 60), rows.age)
    assert "Columns not used: leak." in pss.read_histories(rows).notes


def test_a_date_of_entry():
    rows = pd.DataFrame({"in": ["2001-01-01", "2019-01-01"], "age": "2020-01-01", "failed": 1})
    rows["records from"] = "2015-01-01"
    options = {"unit": None, "installed": "in", "time_unit": "day"}
    assert_doubted(rows, "start='records from'", {"start": "records from"}, **options)


def test_work_orders_with_a_date_of_installation():
    rows = pd.DataFrame({"unit": "F1", "age": ["2021-01-01", "2022-01-01"], "failed": [1, 0]})
    options = {"renewals": True, "until": "2024-01-01", "time_unit": "day"}
    settlements = {"installed": "Install date"}, {"installed": None}
    dated = rows.assign(**{"Install date": "2020-01-01"})
    assert_doubted(dated, "installed='Install date'", *settlements, **options)
    others = {"work started": ["2020-12-30", "2021-12-29"], "installed by": "Lund"}
    assert pss.read_histories(rows.assign(**others), **options).units == 2


def test_a_meter_reading_at_installation():
    rows, rng = lives()
    rows["fitted"] = rng.uniform(0, 500, len(rows))
    rows["age"] += rows.fitted
    assert_doubted(rows, "installed='fitted'", {"installed": "fitted"})
    assert_doubted(rows, "installed='fitted'", {"installed": None}, start="fitted")


@given(SEEDS, st.sampled_from([6, 60, 600]), st.sampled_from([1, 1000]))
def test_ordinary_columns_raise_no_doubt(seed, units, scale):
    rows, rng = lives(seed, units)
    rows["age"] *= scale

    def whole(low, high):
        return rng.integers(low, high, units)

    others = {
        "No": range(1, units + 1),
        "number": range(1, units + 1),
        "serial number": whole(1, 9999),
        "bay number": whole(1, 5),
        "site": whole(1, 4),
        "size": whole(1, 4),
        "install year": whole(2005, 2020),
        "start temperature": whole(0, 9),
        "initial pressure": rng.uniform(0, 1, units),
        "cycle count": whole(1, 900),
        "number of repairs": whole(0, 4),
        "starts": whole(0, 9),
        "frequency": rng.choice([50, 60], units),
        "weight": whole(80, 900),
        "qty": 1,
        "cost": whole(1, 40),
        "downtime": rows.age * rng.uniform(0, 0.9, units),
        "age in other units": rows.age / 2,
        "installed": "2020-01-01",
        "notes": [["a list"]] * units,
        "spare": None,
    }
    notes = pss.read_histories(rows.assign(**others)).notes
    assert f"Columns not used: {', '.join(others)}." in notes


@pytest.mark.parametrize(
    "name",
    [
        "censored",
        "isCensored",
        "Still running?",
        "survived",
        "suspension",
        "not failed",
        "zensiert",
        "Planned",
    ],
)
def test_a_failure_column_named_for_the_survivors(name):
    rows = lives()[0].rename(columns={"failed": name})
    assert_doubted(rows, r"failed_if=\[0\]", {"failed_if": [0]}, {"failed_if": [1]}, failed=name)


@pytest.mark.parametrize(
    "marks", [("no", "yes"), ("N", "Y"), (False, True), ("F", "T"), (None, 1), ("nein", "ja")]
)
def test_the_advice_on_survivors_can_be_pasted(marks):
    rows = pd.DataFrame({"unit": list("ABC"), "age": [3, 5, 8], "running": [marks[0], *marks]})
    with pytest.warns(pss.DataWarning) as caught:
        pss.read_histories(rows, failed="running")
    advice = map(ast.literal_eval, re.findall(r"failed_if=(.*?)`", str(caught[0].message)))
    results = [pss.read_histories(rows, failed="running", failed_if=values) for values in advice]
    assert [result.failures for result in results] == [(2,), (1,)]


def test_a_lone_f_is_refused_under_a_heading_for_survivors_too():
    rows = pd.DataFrame({"unit": list("ABC"), "age": [3, 5, 8], "censored": ["F", "0", "F"]})
    with pytest.raises(ValueError, match="could mean false or failed"):
        pss.read_histories(rows, failed="censored")


@pytest.mark.parametrize(
    "name",
    [
        "unplanned",
        "event",
        "status",
        "uncensored",
        "not censored",
        "failed in service",
        "sensor",
        "broken",
    ],
)
def test_other_failure_columns_raise_no_doubt(name):
    rows = lives()[0]
    histories = pss.read_histories(rows.rename(columns={"failed": name}), failed=name)
    assert histories.failures == (rows.failed.sum(),)


SCHEDULES = {
    "regular": lambda rng: np.full(60, 3.0),
    "rare": lambda rng: np.full(9, 60.0),
    "at random": lambda rng: rng.exponential(8, 90),
    "erratic": lambda rng: rng.lognormal(1.5, 1, 90),
    "each unit at its own pace": lambda rng: np.full(200, rng.choice([1.0, 24.0])),
    "ever more often": lambda rng: np.maximum(24 / 2.0 ** np.arange(90), 2),
}
ORDERS = {
    "by unit": lambda rows: rows,
    "by age": lambda rows: rows.sort_values("age"),
    "newest first": lambda rows: rows[::-1],
    "shuffled": lambda rows: rows.sample(frac=1, random_state=0),
    "exported twice": lambda rows: pd.concat([rows, rows]),
    "each row twice": lambda rows: pd.concat([rows, rows]).sort_index(),
    "one row entered late": lambda rows: pd.concat([rows[1:], rows[:1]]),
}


@pytest.mark.parametrize("order", ORDERS)
@given(SEEDS, st.sampled_from(list(SCHEDULES)), st.sampled_from(["condition", None]))
def test_clean_inspections_raise_no_doubt(order, seed, schedule, condition):
    rows = visits(seed, SCHEDULES[schedule])
    assert pss.read_histories(ORDERS[order](rows), condition=condition).units == 40


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("seed", [43, 48])
def test_failures_soon_after_the_first_visit_do_not_make_it_look_late(order, seed):
    rows = visits(seed, SCHEDULES["ever more often"])
    assert pss.read_histories(ORDERS[order](rows)).notes == ("Rows are inspections.",)


def test_a_log_of_changes_alone_raises_no_doubt():
    rows = [
        (u, 100 + u + step, min(step + 1, 2), step == 2) for u in range(20) for step in range(3)
    ]
    rows = pd.DataFrame(rows, columns=["unit", "age", "condition", "failed"])
    assert pss.read_histories(rows).failures == (0, 0, 20)


@given(SEEDS, st.sampled_from(["regular", "at random"]))
def test_first_rows_that_come_late(seed, schedule):
    rows = visits(seed, SCHEDULES[schedule], lambda rng: rng.uniform(0, 120), units=100)
    assert_doubted(rows, "comes late.*from_new=False", {"from_new": False}, {"from_new": True})


def test_a_meter_that_was_running_before_the_work_orders():
    rows = pd.DataFrame(
        {"unit": list("AAABBB"), "age": [900, 950, 990, 700, 730, 790], "failed": 1}
    )
    assert_doubted(rows, "comes late", {"from_new": False}, renewals=True)


@pytest.mark.parametrize("day_0", [43_000, 19_000, 738_000, 20_200_000, 2_459_000])
def test_ages_that_look_like_day_numbers(day_0):
    rows = lives()[0].assign(began=day_0, age=lambda rows: day_0 + 10 * rows.age)
    rows = rows.rename(columns={"began": "x"})
    assert_doubted(rows, "lies between.*installed=", {"installed": None})
    assert pss.read_histories(rows.rename(columns={"age": "hours"}), age="hours").units == 60


def test_day_numbers_that_time_unit_cannot_convert():
    rows = lives()[0].assign(x=43_000, age=lambda rows: 43_000 + 10 * rows.age)
    assert_doubted(rows, "not in months", {"time_unit": "day"}, installed="x", time_unit="month")


@given(SEEDS)
def test_whole_lives_under_one_name(seed):
    rows = lives(seed)[0].assign(unit=np.arange(60) // 4, failed=False)
    assert_doubted(rows, "go back or repeat.*unit=None", {"unit": None}, {"renewals": False})


@given(SEEDS, st.sampled_from(["condition", None]))
def test_inspections_that_start_again_under_one_name(seed, condition):
    rows = visits(seed, SCHEDULES["regular"]).assign(unit=lambda r: r.unit // 2, failed=False)
    assert_doubted(rows, "go back or repeat.*installed=", {"renewals": False}, condition=condition)


def test_lengths_of_lives_read_as_a_meter():
    rows = lives()[0].assign(unit=np.arange(60) // 4)
    assert_doubted(rows, "meter that runs on.*unit=None", renewals=True)


def test_the_fit_carries_the_doubts_and_a_heading_stays_text():
    rows, rng = lives()
    with pytest.warns(pss.DataWarning):
        histories = pss.read_histories(rows.assign(**{"`<qty>$\n*": rng.integers(1, 9, 60)}))
    assert pss.fit(histories).notes == histories.notes[-1:]
    assert "column `` `<qty>$ * `` was" in pss.fit(histories).summary().text


def test_the_books_own_logs_raise_no_doubt():
    sample = pss.read_histories(pss.SAMPLE_LOG, unit="pump", age="months")
    assert sample.notes[-1] == "Columns not used: vibration."
    assert pss.read_histories(logs.interval_log(logs.PUMP, 99, 0, late=30)).notes == (
        "Rows are intervals.",
    )
