"""How rows become lives: one to a row, in groups, from mid-life, or one after another."""

import warnings

import logs
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import pss_core as pss
from pss_core import plots
from pss_core.histories import life_table_of, spells_of


def test_with_no_unit_each_row_is_a_life(read):
    log = "age,failed\n5,1\n5,1\n3,0\n"
    histories = read(log, unit=None)
    assert (histories.units, histories.failures, histories.time_at_risk) == (3, (2,), (13,))
    with pytest.raises(ValueError, match="no column 'unit'.*unit=None"):
        read(log)


def test_every_missing_column_is_named_at_once(read):
    with pytest.raises(ValueError, match="'unit' or 'age' or 'failed'.*unit=.*age=.*failed="):
        read("hours,event\n5,1\n")


def grouped_and_written_out(seed, units=40):
    log = logs.interval_log(logs.PUMP, units, seed, late=10)
    log["n"] = np.random.default_rng(seed).integers(1, 6, units)[log.unit]
    copies = log.loc[log.index.repeat(log.n)]
    copies = copies.assign(unit=10 * copies.unit + copies.groupby(level=0).cumcount())
    return pss.read_histories(log, count="n"), pss.read_histories(copies.drop(columns="n"))


@given(st.integers(0, 1000), st.sampled_from(["exponential", "weibull"]))
def test_a_count_is_that_many_copies(seed, sojourns):
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        ours, copies = (pss.fit(h, sojourns=sojourns) for h in grouped_and_written_out(seed))
    for name in ("units", "failures", "time_at_risk", "moves", "adjustments"):
        assert getattr(ours.histories, name) == approx(getattr(copies.histories, name))
    assert ours.notes == copies.notes
    for name, interval in copies.intervals.items():
        assert ours.intervals[name] == approx(interval, rel=1e-6)


def test_the_plot_counts_each_unit():
    figures = [plots.plot_fit(pss.fit(h)) for h in grouped_and_written_out(0, 100)]
    for ours, copies in zip(*(figure.axes for figure in figures), strict=True):
        assert ours.lines[0].get_xydata() == approx(copies.lines[0].get_xydata())
    plt.close("all")


def test_the_bootstrap_draws_counted_units_one_by_one():
    """With a constant hazard and one age, the resampled failures are binomial."""
    for failures, units in [(100, 1000), (10**11, 10**12)]:
        rows = pd.DataFrame({"age": 1, "failed": [1, 0], "n": [failures, units - failures]})
        fitted = pss.fit(pss.read_histories(rows, unit=None, count="n"), shape=1)
        # Stock is too dear to hold and a new unit costs 1, so the cost is the failure rate.
        system = pss.System(fitted.product, 1, 0.5, 1, 0, 1, 9, 9)
        low, high = fitted.bootstrap(system, 400).cost_rate
        assert (low + high) / 2 == approx(0.1, rel=0.05)
        assert high - low == approx(2 * 1.96 * (0.09 / units) ** 0.5, rel=0.15)


def test_a_count_of_0_adds_nothing(read):
    histories = read("unit;age;failed;n\na;9;1;0\nb;2;1;1.200\nc;3;0;5", count="n")
    assert (histories.units, histories.failures, histories.oldest) == (1205, (1200,), 3)
    assert histories.adjustments["rows with a count of 0, left out"] == 1


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,1,0,2.5", "Row 2: n is '2.5'.*whole number"),
        ("a,1,0,-1", "Row 2: n is '-1'"),
        ("a,1,0,", "Row 2: n is blank"),
        ("a,1,0,many", "Row 2: n is 'many', not a number"),
        ("a,1,0,1e30", "Row 2: n.*past the limit"),
        ("a,1,0,0", "0 on every row"),
        ("a,1,0,5\na,2,1,3", "row 3 counts other units than row 2.*unit=None"),
        ("a,1,0,5\na,1,1,5", "counts other units.*unit=None"),
    ],
)
def test_bad_counts_are_named(read, rows, message):
    with pytest.raises(ValueError, match=message):
        read(f"unit,age,failed,n\n{rows}", count="n")


def test_a_record_that_begins_in_mid_life_is_the_intervals_after_its_first_row(read):
    visits = "unit,age,condition,failed\na,50,1,0\na,53,2,0\na,55,2,1\nb,0,1,0\nb,4,1,0\nc,9,0,1"
    intervals = "unit,start,age,condition,failed\na,50,53,1,0\na,53,55,2,1\nb,0,4,1,0\nc,9,9,0,0"
    ours = read(visits, from_new=False)
    same = read(intervals)
    assert (ours.failures, ours.time_at_risk, ours.moves) == ((0, 0, 1), (0, 7, 2), (1, 1, 0))
    for name in ("unit", "state", "start", "stop", "failed", "next_state", "entered"):
        np.testing.assert_equal(vars(spells_of(ours))[name], vars(spells_of(same))[name])
    assert ours.adjustments["failures on a first row, left out"] == 1


def test_from_new_false_recovers_a_fleet_that_was_first_seen_in_mid_life():
    rng = np.random.default_rng(0)
    life = 100 * rng.weibull(2.5, 20_000)
    entry = rng.uniform(0, 120, 20_000)
    first = pd.DataFrame({"age": entry, "failed": False})[entry < life]
    last = pd.DataFrame({"age": np.minimum(life, entry + 20), "failed": life < entry + 20})
    rows = pd.concat([first, last[entry < life]]).rename_axis("unit")
    fitted = pss.fit(pss.read_histories(rows, from_new=False))
    assert (fitted.shape, fitted.scale) == approx((2.5, 100), rel=0.03)


def test_from_new_false_needs_a_second_row(read):
    with pytest.raises(ValueError, match="no unit has a second.*start="):
        read("age,failed\n5,1\n7,0", unit=None, from_new=False)


def lives_in(histories):
    spells = spells_of(histories)
    return sorted(zip(spells.stop.tolist(), spells.failed.tolist(), strict=True))


LIVES = st.lists(st.tuples(st.integers(1, 400), st.booleans()), min_size=1, max_size=5)


@given(st.lists(LIVES, min_size=2, max_size=5), st.sampled_from(["meter", "dates", "installed"]))
def test_work_orders_give_back_the_lives_that_made_them(positions, kind):
    rows = []
    right = []
    for position, lives in enumerate(positions):
        ends = np.cumsum([age for age, _ in lives])
        rows += [(position, end, failed) for end, (_, failed) in zip(ends, lives, strict=True)]
        # With dates alone, nothing says when the first life began.
        known = lives[1:] if kind == "dates" else lives
        right += [*known, (2500 - ends[-1], False)]

    rows = pd.DataFrame(rows, columns=["unit", "age", "failed"])
    options = {"until": 2500}
    if kind != "meter":
        day_0 = pd.Timestamp("2015-01-01")
        rows["age"] = day_0 + pd.to_timedelta(rows.age, "D")
        rows = rows.sample(frac=1, random_state=0)
        options = {"until": day_0 + pd.Timedelta(days=2500), "time_unit": "day"}
    if kind == "installed":
        rows["since"] = day_0
        options["installed"] = "since"

    histories = pss.read_histories(rows, renewals=True, **options)
    assert lives_in(histories) == sorted(right) and histories.units == len(right)
    left_out = histories.adjustments["first lives of unknown age, left out"]
    assert left_out == (len(positions) if kind == "dates" else 0)


ORDERS = st.dictionaries(st.integers(1, 12), st.sampled_from(["yes", "no"]), min_size=1, max_size=4)
LAST_ROWS = st.sampled_from(["an order", "sold", "in service", "repeated"])


@settings(max_examples=100)
@given(st.lists(st.tuples(ORDERS, LAST_ROWS), min_size=1, max_size=4), st.booleans())
def test_every_position_that_is_not_retired_has_one_unit_in_service(positions, dated):
    rows = [("spare", 1, "yes"), ("spare", 2, "sold")]  # so that the log has a whole life
    ages = {}
    for position, (orders, last_row) in enumerate(positions):
        name = f"P{position}"
        last = max(orders)
        rows += [(name, time, failed) for time, failed in orders.items()]
        if last_row == "repeated":
            rows.append((name, last, orders[last]))
        elif last_row != "an order":
            rows.append((name, min(last + 1, 12), last_row))
        if last_row != "sold":
            ages[name] = 12 - last

    log = pd.DataFrame(rows, columns=["unit", "age", "failed"])
    options = {"until": 12, "retired_if": ["sold"], "running_if": ["in service"]}
    if dated:
        log["age"] = [f"2024-01-{day:02}" for day in log.age]
        options |= {"until": "2024-01-12", "time_unit": "day"}
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):  # about the repeats
        histories = pss.read_histories(log, renewals=True, **options)

    lives = histories.lives()
    running = lives[lives.running]
    just_renewed = [(name, 0) for name in life_table_of(histories).just_renewed]
    in_service = [*zip(running.unit, running.age, strict=True), *just_renewed]
    assert sorted(in_service) == sorted(ages.items())


def test_work_orders_with_as_many_lives_as_rows(read):
    orders = "unit,age,failed\nA,3,yes\nA,8,sold\nB,4,no\nA,3,yes"
    lives = read(orders, renewals=True, until=10, retired_if=["sold"]).lives()
    assert lives.age.tolist() == [3, 5, 4, 6]
    assert lives.running.tolist() == [False, False, False, True]


def test_a_unit_that_is_installed_as_the_records_end_is_in_service(read):
    orders = "unit,new,age,failed\nA,0,4,yes\nB,10,,no"
    histories = read(orders, renewals=True, installed="new", until=10)
    assert life_table_of(histories).just_renewed == ("B",)


def test_two_work_orders_at_one_time_end_one_life(read):
    orders = "unit,age,failed\nA,0,0\nA,10,0\nA,10,1\nA,25,0\nA,30,0\nB,,0"
    histories = read(orders, renewals=True, until=30)
    assert lives_in(histories) == [(5, False), (10, True), (15, False), (30, False)]
    assert histories.adjustments["rows merged with a different one at the same age"] == 1


def test_a_meter_that_was_already_running_loses_only_the_first_life(read):
    orders = "unit,age,failed\nA,900,1\nA,910,1\nA,925,0"
    assert lives_in(read(orders, renewals=True, from_new=False)) == [(10, True), (15, False)]


def test_dated_work_orders_with_no_end_are_doubted(read):
    with pytest.warns(pss.DataWarning, match="now running.*until="):
        read("unit,age,failed\nA,2020-01-01,1\nA,2020-02-01,1", renewals=True, time_unit="day")


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("A,5,1", {"unit": None}, "needs unit="),
        ("A,0,1\nA,5,1", {}, "Row 2: age.*life of no length"),
        ("A,2020-01-01,1", {"time_unit": "day"}, "no life has both.*installed=.*until="),
        ("A,5,1\nA,9,1", {"renewals": None}, "after the failure.*unit=None.*renewals=True"),
    ],
)
def test_work_orders_that_cannot_be_read(read, rows, options, message):
    with pytest.raises(ValueError, match=message):
        read(f"unit,age,failed\n{rows}", **{"renewals": True} | options)
