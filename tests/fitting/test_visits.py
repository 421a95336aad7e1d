"""`fit` names the argument that a log needs, and keeps quiet about the others."""

import re
import warnings

import logs
import numpy as np
import pandas as pd
import pytest
from logs import SKIPPER

import pss_core as pss


def advice(log, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        fitted = pss.fit(pss.read_histories(log), **options)
    said = [str(warning.message) for warning in caught]
    assert set(said) <= set(fitted.notes)
    return set(re.findall(r"`(\w+)=", " ".join(said)))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("product", "visits", "needs"),
    [
        (logs.PUMP, {"every": 0.5}, set()),
        (logs.PUMP, {"every": 8}, {"moves"}),
        (logs.PUMP, {"every": 12, "uneven": 0.5, "blank": 0.2}, {"moves"}),
        (logs.PUMP, {"every": 8, "found": True}, {"moves", "failures"}),
        (logs.PUMP, {"every": 8, "uneven": 0.3, "found": True}, {"moves", "failures"}),
        (logs.PUMP, {"every": 20, "uneven": 0.9}, {"moves"}),
        (SKIPPER, {"every": 0.5}, {"skips"}),
        (SKIPPER, {"every": 5}, {"moves", "skips"}),
    ],
)
def test_each_warning_comes_when_it_should_and_its_argument_ends_it(product, visits, needs, seed):
    log = logs.visit_log(product, 400, seed, **visits)
    assert advice(log) == needs
    assert advice(log, **{name: True if name == "skips" else "found" for name in needs}) == set()


def test_found_moves_still_reveal_skips():
    assert advice(logs.visit_log(SKIPPER, 400, 0, 8), moves="found") == {"skips"}


@pytest.mark.parametrize("routine_rows", [False, True])
def test_moves_that_were_logged_when_they_happened_raise_nothing(routine_rows):
    stays = logs.interval_log(logs.PUMP, 2000, 0).sort_values(["unit", "age"])
    following = stays.groupby("unit").condition.shift(-1).fillna(stays.condition)
    parts = [stays.assign(condition=following)]
    if routine_rows:
        for age in range(8, 60, 8):
            running = stays[(stays.start < age) & (age < stays.age)]
            parts.append(running.assign(age=age, failed=False))
    readings = pd.concat(parts).drop(columns="start")

    assert advice(readings) == advice(stays) == set()
    for log in (readings, stays):
        assert "moves" in advice(log, moves="found")


def test_daily_readings_merged_into_intervals_are_not_taken_for_rare_visits():
    stays = logs.interval_log(logs.PUMP, 2000, 0)
    # Some stays are cut in two by a change of reading that is no change of state.
    cut = stays[stays.unit % 5 == 0].assign(middle=lambda rows: (rows.start + rows.age) / 2)
    halves = [cut.assign(age=cut.middle, failed=False), cut.assign(start=cut.middle)]
    assert advice(pd.concat([stays.drop(cut.index), *halves]).drop(columns="middle")) == set()


def said(log, read=None, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        pss.fit(pss.read_histories(log, **read or {}), **options)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("moves", ["exact", "found"])
@pytest.mark.parametrize("seed", range(3))
def test_rows_only_for_the_visits_that_found_a_change(seed, moves):
    log = logs.visit_log(logs.PUMP, 150, seed, 8)
    changed = log.condition > log.groupby("unit").condition.shift(fill_value=0)
    told = said(log[changed | ~log.duplicated("unit", keep="last")], moves=moves)
    assert "a row for every visit" in told and "skips=True" not in told


@pytest.mark.parametrize("seed", range(3))
def test_a_last_reading_copied_onto_a_removal(seed):
    log = logs.visit_log(logs.PUMP, 300, seed, 8, window=(12, 40))
    last = log[~log.duplicated("unit", keep="last") & ~log.failed]
    removals = last.assign(age=last.age + 5)
    assert "Leave the condition blank" in said(pd.concat([log, removals]), moves="found")
    assert not said(pd.concat([log, removals.assign(condition=float("nan"))]), moves="found")


@pytest.mark.parametrize("seed", range(3))
def test_one_visit_to_each_unit_is_told_from_rounded_lives(seed):
    rng = np.random.default_rng(seed)
    life = 30 * rng.weibull(2, 400)
    end = 5 * rng.integers(1, 11, 400)
    once = pd.DataFrame({"age": end, "failed": life < end})
    read = {"unit": None}

    assert 'failures="found"' in said(once, read)
    assert not said(once, read, failures="found")
    assert "found" not in said(once, read | {"last_ok": None})
    assert "found" not in said(once.assign(age=np.minimum(5 * np.ceil(life / 5), end)), read)
