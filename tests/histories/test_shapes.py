"""`last_ok`, `where`, `retired_if`, `running_if`, and what `Histories.lives` shows of them."""

import pickle
import warnings

import logs
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import pss_core as pss


def lives(histories, *columns):
    return histories.lives()[list(columns)].astype(object).replace({pd.NA: None}).values.tolist()


def brackets(seed=0, units=80):
    """Each unit has visits of its own, and a fifth of the failures are noticed at once."""
    rng = np.random.default_rng(seed)
    life = 100 * rng.weibull(2.5, units)
    every = rng.uniform(10, 50, units)
    before = every * (life // every)
    exact = rng.random(units) < 0.2
    rows = {"seen": np.where(exact, life, before), "age": np.where(exact, life, before + every)}
    log = pd.DataFrame(rows).assign(failed=lambda log: log.seen < 120)
    return log.assign(age=log.age.where(log.failed, 120), seen=log.seen.where(log.failed))


@pytest.mark.parametrize("entry", [0, 5])
def test_brackets_and_exact_failures_maximise_the_interval_censored_likelihood(entry):
    log = brackets().query("age > @entry").assign(start=entry)

    def loss(logs_of_both):
        law = stats.weibull_min(np.exp(logs_of_both[0]), scale=np.exp(logs_of_both[1]))
        inside = law.sf(log.seen.clip(lower=entry)) - law.sf(log.age)
        failing = np.where(log.seen == log.age, law.pdf(log.age), inside)
        return -np.log(np.where(log.failed, failing, law.sf(log.age)) / law.sf(entry)).sum()

    direct = optimize.minimize(loss, [1, 4.5], method="Nelder-Mead", tol=1e-9).x
    fitted = pss.fit(pss.read_histories(log, unit=None, last_ok="seen"))
    assert (fitted.shape, fitted.scale) == approx(np.exp(direct), rel=1e-5)


def test_last_ok_is_a_visit_that_read_nothing():
    log = logs.visit_log(logs.PUMP, 150, 0, 8, uneven=0.3)
    before = log.groupby("unit").age.shift(fill_value=0)
    log = log.assign(seen=(before + log.age) / 2)
    visits = log[log.failed].assign(age=log.seen, failed=False)
    rows = pd.concat([log, visits]).drop(columns="seen")
    for moves in ("found", "exact"):
        with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
            ours = pss.fit(pss.read_histories(log, last_ok="seen"), moves=moves)
            theirs = pss.fit(pss.read_histories(rows), moves=moves, failures="found")
        assert (ours.shape, ours.scale, *ours.link) == approx(
            (theirs.shape, theirs.scale, *theirs.link), rel=1e-4
        )


def test_last_ok_as_dates_and_whatever_a_survivor_has():
    log = brackets().round()
    day = np.datetime64("2020-01-01") + log[["seen", "age"]].fillna(0).to_numpy("timedelta64[D]")
    seen = np.where(log.failed, day[:, 0].astype(str), "still fine")
    dated = log.assign(seen=seen, age=day[:, 1], fitted="2020-01-01")
    options = {"unit": None, "last_ok": "seen"}
    weeks = pss.fit(pss.read_histories(dated, installed="fitted", time_unit="week", **options))
    assert 7 * weeks.scale == approx(pss.fit(pss.read_histories(log, **options)).scale, rel=1e-5)


def test_last_ok_with_renewals(read):
    text = "unit,age,failed,seen\nA,10,1,6\nA,25,1,20\nA,31,1,20\nB,14,1,14\nB,30,0,"
    apart = "unit,age,failed,seen\na,10,1,6\nb,15,1,10\nc,6,1,0\nd,14,1,14\ne,16,0,"
    ours = pss.fit(read(text, renewals=True, last_ok="seen"))
    assert ours.shape == approx(pss.fit(read(apart, last_ok="seen")).shape)


def test_a_last_ok_that_is_late_or_blank_is_named(read):
    with pytest.raises(ValueError, match="Row 3: seen is '9', after the row's age"):
        read("unit,age,failed,seen\nA,5,1,2\nB,8,1,9", last_ok="seen")
    with pytest.warns(pss.DataWarning, match="`seen` is blank at the failure in row `3`"):
        read("unit,age,failed,seen\nA,5,1,2\nB,8,1,", last_ok="seen")


@pytest.mark.parametrize("survivors", ["blank", "age", "last visit"])
@pytest.mark.parametrize("name", ["seen", "last check"])
def test_an_unused_column_of_brackets_is_noticed(name, survivors):
    log = brackets(units=200).round(1)
    filling = {"blank": np.nan, "age": log.age, "last visit": log.age - 7.5}[survivors]
    log[name] = log.pop("seen").fillna(filling)
    with pytest.warns(pss.DataWarning, match=f"last_ok='{name}'"):
        pss.read_histories(log, unit=None)
    pss.read_histories(log, unit=None, last_ok=None, start=None)


@pytest.mark.parametrize("survivors", [0, 120])
def test_brackets_are_not_taken_for_late_entry(survivors):
    log = brackets().fillna(survivors)
    with pytest.warns(pss.DataWarning, match="last_ok='seen', start=None"):
        pss.read_histories(log, unit=None, start="seen")
    pss.read_histories(log, unit=None, start="seen", last_ok=None)


@pytest.mark.parametrize("units", [8, 30, 200])
def test_real_late_entry_is_not_taken_for_brackets(units):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        start = rng.uniform(0, 60, units) * rng.integers(2, size=units)
        life = 100 * ((start / 100) ** 3 + rng.exponential(size=units)) ** (1 / 3)
        log = pd.DataFrame({"start": start, "age": np.minimum(life, 130), "failed": life < 130})
        pss.read_histories(log.round(), unit=None)


def test_a_failure_at_the_first_visit_may_not_be_exact(read):
    text = "seen,age,failed\n{},1,1\n1,2,1\n2,3,1\n3,3,0"
    with pytest.warns(pss.DataWarning, match="at 1, the first visit.*set `seen` to 0"):
        read(text.format(1), unit=None, last_ok="seen")
    read(text.format(0), unit=None, last_ok="seen")


PARTS = "unit;part;site;age;failed\nA;Seal;007;5;1\nB;seal ;8;7;0\nC;belt;007;?;lost\nD;;8;2;1\n"


@pytest.mark.parametrize(
    ("where", "units"),
    [
        ({"part": "seal"}, "AB"),
        ({"Part": ["seal", None]}, "ABD"),
        ({"part": "seal", "site": "007"}, "A"),
        ({"part": "seal", "site": 7}, "A"),
        ({"unit": ("A", "D"), "failed": True}, "AD"),
    ],
)
def test_where_reads_only_its_rows(read, where, units):
    assert "".join(read(PARTS, where=where).lives().unit) == units


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"part": ["seal", "motor"]}, "'motor' in part, but no row has it.*'belt'"),
        ({"kind": "seal"}, "no column 'kind'.*where="),
        ({"part": "belt", "site": 8}, "No row has all"),
        ({"part": []}, r"where\['part'\] is empty"),
        ("seal", "where must be like"),
    ],
)
def test_a_wrong_where_is_named(read, where, message):
    with pytest.raises((TypeError, ValueError), match=message):
        read(PARTS, where=where)


def test_a_note_lists_what_where_left_out(read):
    notes = read(PARTS.replace("seal ", "seal."), where={"part": "seal"}).notes
    assert "Rows that where chose: 1 of 4. Other values of part: 'seal.', 'belt'." in notes


def test_the_whole_file_settles_the_order_the_mark_and_the_states(read):
    text = "unit;in;age;failed\nA;01/02/2020;01/03/2020;1\nB;01/02/2020;13/02/2020;1"
    assert read(text, installed="in", time_unit="day", where={"unit": "A"}).oldest == 29
    one = read("unit;age;condition;failed\nA;1,234;0;1\nB;2,5;2;1", where={"unit": "A"})
    assert one.time_at_risk == (1.234, 0, 0)


ORDERS = "unit,age,event\nA,10,broke\nA,14,running\nA,25,broke\nA,30,sold\nB,8,swap\nB,20,running\n"
WORDS = {"failed": "event", "failed_if": "broke", "retired_if": "sold", "running_if": "running"}


@pytest.mark.parametrize(("until", "last"), [(None, 12), (40, 32)])
def test_a_retirement_or_a_row_in_service_starts_no_life(read, until, last):
    histories = read(ORDERS, renewals=True, until=until, **WORDS)
    assert lives(histories, "unit", "age", "failed", "running") == [
        ["A", 10, True, False],
        ["A", 15, True, False],
        ["A", 5, False, False],
        ["B", 8, False, False],
        ["B", last, False, True],
    ]


def test_after_a_retirement_nothing_says_when_the_next_life_began(read):
    histories = read(ORDERS + "A,50,broke\nA,57,broke", renewals=True, **WORDS)
    assert histories.lives().query("unit == 'A'").age.tolist() == [10, 15, 5, 7]
    assert histories.adjustments["first lives of unknown age, left out"] == 1


def test_the_words_may_stand_among_yes_and_no_and_a_failure_may_retire(read):
    text = "unit,age,failed\nA,3,yes\nA,8,sold\nB,4,no"
    assert read(text, renewals=True, until=10, retired_if=["sold"]).time_at_risk == (18,)
    assert read(text.replace("sold", "no"), renewals=True, until=10, retired_if="no").units == 3
    assert read("unit,age,failed\nA,3,1", renewals=True, until=9, retired_if=[1]).units == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (WORDS, "retired_if needs renewals=True"),
        (WORDS | {"renewals": True, "running_if": "broke"}, "running_if lists 'broke'"),
    ],
)
def test_words_that_cannot_be_meant(read, options, message):
    with pytest.raises(ValueError, match=message):
        read(ORDERS, **options)


@given(st.integers(0, 1000))
def test_start_with_renewals_is_late_entry_for_the_life_then_running(seed):
    rng = np.random.default_rng(seed)
    ends = rng.integers(1, 20, (4, 6)).cumsum(axis=1)
    begins = np.hstack([np.zeros((4, 1)), ends[:, :-1]])
    start = rng.integers(0, 30, (4, 1))
    rows = {"unit": np.repeat(range(4), 6), "age": ends.ravel(), "start": np.repeat(start, 6)}
    histories = pss.read_histories(pd.DataFrame(rows).assign(failed=1), renewals=True)
    expected = np.stack([(start - begins).clip(0), ends - begins], axis=-1)[ends > start]
    assert lives(histories, "entry", "age") == expected.tolist()


def test_lives_shows_each_units_last_reading(read):
    text = "unit,age,condition,failed\nP9,4,1,0\nP9,6,0,0\nP9,9,,0\n007,3,,1\nP10,5,2,0"
    histories = pickle.loads(pickle.dumps(read(text)))
    assert histories.lives().astype(object).replace({pd.NA: None}).to_dict("list") == {
        "unit": ["P9", "007", "P10"],
        "entry": [0, 0, 0],
        "age": [9, 3, 5],
        "state": [1, 0, 2],
        "read_at": [6, 0, 5],
        "failed": [False, True, False],
        "running": [None, False, None],
        "count": [1, 1, 1],
    }


def test_lives_keeps_the_users_names_and_counts():
    log = pd.DataFrame({"unit": [10, 9, 100], "age": [5, 6, 7], "failed": 1, "n": [2, 0, 3]})
    assert lives(pss.read_histories(log, count="n"), "unit", "count") == [[10, 2], [100, 3]]
    assert lives(pss.read_histories(log[1:], unit=None, count="n"), "unit") == [[2]]


@pytest.mark.parametrize(
    ("text", "options", "running"),
    [
        ("A,0,,no\nB,0,4,no\nC,0,5,yes", {"until": 9}, [True, False, False]),
        ("A,0,9,no\nB,0,4,no", {"until": 9}, [None, False]),
        ("A,0,4,no\nA,4,7,no", {}, [False, None]),
        ("A,0,4,up\nB,0,4,no\nC,0,5,", {"running_if": ["up"]}, [True, False, None]),
        ("A,0,4,no\nB,0,,no", {"renewals": True, "until": 9}, [False, True, True]),
    ],
)
def test_running_is_missing_where_the_log_cannot_tell(read, text, options, running):
    histories = read("unit,in,age,failed\n" + text, installed="in", **options)
    assert sum(lives(histories, "running"), []) == running


@pytest.mark.parametrize("value", ["failed.", "faild", "fialed", "fail"])
def test_a_value_that_is_nearly_a_failure(read, value):
    text = f"unit,age,failed\nA,3,failed\nB,4,{value}"
    with pytest.warns(pss.DataWarning, match="nearly a value in `failed_if`"):
        read(text, failed_if=["failed"])
    assert read(text, failed_if=["failed", value]).failures == (2,)


@pytest.mark.parametrize(
    ("word", "other"),
    [
        ("failed", "not failed"),
        ("failed", "unfailed"),
        ("seal", "seal housing"),
        ("failed", "fitted"),
        ("comp1", "comp2"),
        ("comp1", "comp10"),
        ("mode A", "mode B"),
        ("1", "-1"),
    ],
)
def test_another_word_or_code_is_no_slip(read, word, other):
    assert read(f"unit,age,failed\nA,3,{word}\nB,4,{other}", failed_if=[word]).failures == (1,)
