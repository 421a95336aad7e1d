"""How a plan reads the conditions in its table of units."""

import warnings
from dataclasses import replace

import logs
import pandas as pd
import pytest
from fleets import fit

import pss_core as pss

THREE = replace(pss.examples.pumps(), fleet_size=3)
LOG = logs.interval_log(logs.PUMP, 200, seed=0)


def graded(order):
    return fit(LOG.assign(condition=[order[state] for state in LOG.condition]), order=order)


def planned(fitted, states):
    fleet = dict(unit=list("ABC"), age=[8, 8, 8], state=states)
    return pss.plan(THREE, fitted, in_service=fleet, time_unit="month")


def read(fitted, states):
    with warnings.catch_warnings(action="error"):
        return planned(fitted, states).units().sort_values("unit").state.tolist()


@pytest.mark.parametrize(
    ("order", "given"),
    [
        (["good", "worn", "very bad"], ["Very  Bad", "Good", " WORN "]),
        (["good", "worn", "very bad"], pd.Categorical(["very bad", "GOOD", "worn"])),
        (["good", "worn", "very bad"], [2, "good", 1]),
        (["iyi", "aşınmış", "kötü"], ["KÖTÜ", "İYİ", "AŞINMIŞ"]),
        ([1, 2, 3], ["3", "1", "2"]),
        ([1.0, 2.0, 3.0], ["3", "1.0", "2"]),
        ([1, 2, 3], [2, 0, 1]),  # no grade is 0, so these can only be states
        ([0, 1, 2], [2, 0, 1]),
    ],
)
def test_words_are_read_as_the_log_read_them(order, given):
    assert read(graded(order), given) == [2, 0, 1]


def test_a_log_of_state_numbers_takes_them_as_text_too():
    assert read(fit(LOG), ["2", "0", "condition 1"]) == [2, 0, 1]


@pytest.mark.parametrize(
    ("order", "given"),
    [([1, 2, 3], [1, 2, 2]), ([2, 1, 0], [0, 1, 2.0]), (["1", "2", "3"], [1] * 3)],
)
def test_numbers_stay_states_with_a_warning_where_they_could_be_grades(order, given):
    with pytest.warns(pss.DataWarning, match="could also be the log's grades"):
        plan = planned(graded(order), given)
    assert plan.units().sort_values("unit").state.tolist() == given


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([1, 2, 3], "unit 'C' is 3, but a number means a state from 0 to 2. To give the log's"),
        (["1", "poor", "2"], "unit 'B' is 'poor', which is none of the log's conditions: '1', '2'"),
        (["1", None, "2"], "unit 'B' is (None|nan|NaN)"),
        ([0, 7, 1], "unit 'B' is 7, but the product has the states 0 to 2"),
    ],
)
def test_a_condition_that_cannot_be_read_is_refused_by_its_unit(given, message):
    with pytest.raises(ValueError, match=message):
        planned(graded([1, 2, 3]), given)
