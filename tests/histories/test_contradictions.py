"""A log that contradicts itself or the model gets a warning that names the row, and no other does.

Any warning that a test does not expect fails it.
"""

import math

import contradictions as made
import numpy as np
import pandas as pd
import pytest

import pss_core as pss


@pytest.mark.parametrize("make", made.SOUND)
@pytest.mark.parametrize("size", [30, 300])
def test_sound_logs_are_quiet(make, size):
    found = [made.fired(*make(size, np.random.default_rng(seed))) for seed in range(12)]
    assert not any(found)


@pytest.mark.parametrize("make", made.SPOILT)
def test_each_mistake_is_caught_by_its_own_check(make):
    """With no dates, a meter that is soon past its old reading looks like a late entry."""
    found = [made.fired(*make(200, np.random.default_rng(seed))) for seed in range(10)]
    misses_allowed = 1 if make is made.meter_reset_with_no_dates else 0
    assert found.count({made.SPOILT[make]}) >= len(found) - misses_allowed


@pytest.mark.parametrize("make", [made.respelt, made.chosen_by_cause, made.stand_in])
def test_a_glance_at_a_large_log_finds_a_mistake(make):
    assert made.fired(*make(25_000, np.random.default_rng(0))) == {made.SPOILT[make]}


@pytest.mark.parametrize("name", ["fan-08", "FAN 08", "FAN08", "FAN_8", "FAN - 08", "FAN–08"])
def test_a_name_that_is_spelt_in_two_ways(read, name):
    log = f"unit,age,failed\nFAN-08,5,1\nFAN-09,6,1\n{name},9,1"
    with pytest.warns(pss.DataWarning, match=f"'FAN-08'` in row `2` and `'{name}'` in row `4`"):
        read(log, renewals=True)


@pytest.mark.parametrize(
    "names", [("1-11", "11-1"), ("P1.01", "P1.1"), ("A-", "A"), ("-1", "1"), ("P100", "P10")]
)
def test_names_that_only_look_alike(names):
    log = pd.DataFrame({"unit": names, "age": 5, "failed": 1})
    assert pss.read_histories(log, renewals=True).units == 2


def test_names_do_not_matter_if_each_has_one_row(read):
    assert read("unit,age,failed\nA,5,1\na,6,1").units == 2


def test_random_codes_may_differ_in_case_alone():
    letters = np.random.default_rng(0).choice(list("abcdefghijklmABCDEFGHIJKLM"), (5000, 6))
    names = pd.Series(map("".join, letters)).drop_duplicates()
    assert names.str.lower().duplicated().any()
    log = pd.DataFrame({"unit": names, "age": 5, "failed": 1})
    assert pss.read_histories(log, renewals=True).units == len(names)


CAUSES = "age,failed,cause,site\n5,1,wear,A\n6,1,shock,B\n7,0,,A\n8,1,wear,B\n9,0,,B"


@pytest.mark.parametrize("where", [{"cause": "wear"}, {"cause": ["wear", ""]}])
def test_the_advice_on_a_cause_keeps_every_unit(read, where):
    advice = r"row `3`.*failed='cause', failed_if=\['wear'\]"
    with pytest.warns(pss.DataWarning, match=advice):
        read(CAUSES, unit=None, where=where)
    mended = read(CAUSES, unit=None, failed="cause", failed_if=["wear"])
    assert (mended.units, mended.failures) == (5, (2,))


def test_where_may_choose_every_cause_and_the_survivors(read):
    assert read(CAUSES, unit=None, where={"cause": ["wear", "shock", ""]}).units == 5


def test_where_that_keeps_only_the_failures(read):
    with pytest.warns(pss.DataWarning, match=r"how each life ended.*row `4` \(2 in all\)"):
        read(CAUSES, unit=None, where={"failed": 1})


def test_a_cause_on_every_row_of_a_failed_unit(read):
    log = "unit,age,failed,cause\nA,2,0,wear\nA,4,1,wear\nB,2,0,\nB,4,0,\nC,2,0,shock\nC,3,1,shock"
    with pytest.warns(pss.DataWarning, match="failed_if="):
        read(log, where={"cause": "wear"})


@pytest.mark.parametrize("survivor", ["30,30,Right", "30,inf,Right"])
def test_a_bracket_whose_word_was_not_listed(read, survivor):
    log = f"lower,age,failed\n10,20,Interval\n0,10,Left\n{survivor}"
    with pytest.warns(pss.DataWarning, match=r"Row `3` \(1 in all\) has a bracket"):
        read(log, unit=None, last_ok="lower", failed_if=["Interval"])
    assert read(log, unit=None, last_ok="lower", failed_if=["Interval", "Left"]).failures == (2,)


@pytest.mark.parametrize(
    "log",
    [
        "unit,age,condition,failed\nA,0,1,0\nA,5,1,1\nB,0,1,0\nB,7,1,0\nC,0,0,0\nC,4,0,1",
        "unit,start,age,condition,failed\nA,0,5,1,1\nB,0,7,1,0\nC,0,2,0,0\nC,2,4,1,1",
    ],
)
def test_units_that_are_worn_when_new(read, log):
    with pytest.warns(pss.DataWarning, match="2 of 3 units were already worn at age 0.*row `2`"):
        read(log)
    assert read(log, from_new=True).units == 3


@pytest.mark.parametrize("value", [9999, -999, 99, 1e30])
def test_a_stand_in_is_named_and_a_blank_mends_it(value):
    log, read = made.sensor(40, np.random.default_rng(0))
    log.loc[[3, 8], "condition"] = value
    with pytest.warns(pss.DataWarning, match=rf"is `{value:.0f}` in row `3` \(2 in all\)"):
        pss.read_histories(log, **read)
    assert pss.read_histories(log.replace(value, np.nan), **read).units == 40


def test_stand_ins_at_both_ends():
    log, read = made.sensor(40, np.random.default_rng(0))
    log.loc[:5, "condition"] = [9999, 9999, 9998, -999, -999, 9998]
    with pytest.warns(pss.DataWarning) as caught:
        pss.read_histories(log, **read)
    high, low = (str(warning.message) for warning in caught)
    assert "`9998` or `9999`" in high and "`-999`" in low


def test_one_stand_in_but_not_a_reading_that_runs_away_at_a_failure():
    log, read = made.sensor(40, np.random.default_rng(0))
    log.loc[log.failed.idxmax(), "condition"] = 500
    assert pss.read_histories(log, **read).units == 40
    log, read = made.sensor(40, np.random.default_rng(0))
    log.loc[40, "condition"] = 500
    with pytest.warns(pss.DataWarning, match="`500` in row `40`"):
        pss.read_histories(log, **read)


def test_0_among_readings_that_fall_with_wear():
    log, _ = made.sensor(40, np.random.default_rng(0))
    log["condition"] = 16 - log.condition
    log.loc[[3, 8, 20], "condition"] = 0
    with pytest.warns(pss.DataWarning, match="is `0` in row `3`.*state 1"):
        pss.read_histories(log, cutoffs=[math.inf, 11.5])


def test_a_stand_in_among_state_numbers():
    log, _ = made.visits(40, np.random.default_rng(0))
    log.loc[[3, 8], "condition"] = 99
    with pytest.warns(pss.DataWarning, match="is `99` in row `3`"):
        pss.read_histories(log)


@pytest.mark.parametrize("order", ["date", "age", "audited"])
def test_dates_show_a_reset_in_any_order_of_the_rows(order):
    log, read = made.metered_orders(80, np.random.default_rng(0))
    log.loc[7, "age"] = 40
    with pytest.warns(pss.DataWarning, match="row `6` to `40` in row `7`, although `date`"):
        pss.read_histories(log.sort_values(order), **read)


@pytest.mark.parametrize("step", [1, -1])
def test_the_files_order_shows_a_reset_but_not_a_late_entry(step):
    log, read = made.metered_orders(80, np.random.default_rng(0))
    log = log.drop(columns="date")
    assert pss.read_histories(pd.concat([log[1:], log[:1]])[::step], **read).units == 80
    log.loc[[6, 7], "age"] = [40, 900]
    with pytest.warns(pss.DataWarning, match="row `5` to `40` in row `6`, and then rises"):
        pss.read_histories(log[::step], **read)
