"""The plan's account of what it took the log to mean, and its picture of the lives."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from fleets import DIRTY_LOGS, PUMPS, fit, markdown, section
from hypothesis import given, settings
from hypothesis import strategies as st

import pss_core as pss
from pss_core.planning.report._blocks import Chart

CASES = json.loads((DIRTY_LOGS / "cases.json").read_bytes())
STATED = {case["file"]: case for case in CASES if "states" in case}


def account(log, fitting=None, **columns):
    return section(pss.plan(PUMPS, fit(log, fitting, **columns)), "How the log was read")


def bands(plan):
    _, reading, *_ = plan._sections
    (chart,) = (block for block in reading.blocks if isinstance(block, Chart))
    return {band.label: band for band in chart.panels[0].bands}


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("failures_only.csv", "all 34 ended in failure and none is still running"),
        ("left_word.csv", "| `Left` | 6 | a failure at exactly that time |"),
        ("windows.csv", "| `Start` | 9 | a planned replacement, which ends one life"),
    ],
)
def test_a_misreading_that_no_check_can_see_is_stated_before_the_rule(file, words):
    plan = pss.plan(PUMPS, fit(DIRTY_LOGS / file, **STATED[file]["read"]))
    before, _ = markdown(plan).split("### The rule and the stock")
    assert words in before and STATED[file]["states"] in before


def test_each_value_is_counted_under_what_it_was_taken_to_mean():
    events = ["Broke", "broke ", "PM", "sold", "Broke", None, "in use", "BROKE"]
    log = pd.DataFrame(dict(unit=list("AAAABBBC"), age=[5, 9, 12, 20, 7, 11, 15, 6], event=events))
    words = dict(failed_if=["broke"], retired_if=["sold"], running_if=["in use"])
    text = account(log, failed="event", renewals=True, **words)
    assert "| `Broke` | 4 | a failure" in text and "| `sold` | 1 | a removal" in text
    assert "| `in use` | 1 | a unit that is still in service" in text
    assert "| (blank) | 1 | a planned replacement" in text


def test_free_text_is_summed_up_by_its_meaning():
    remarks = [f"remark {k}" for k in range(50)] + ["broke"] * 20
    log = pd.DataFrame(dict(age=np.arange(70.0)[::-1] + 30, failed=remarks))
    assert "| (39 other values) | 39 | a unit that had" in account(
        log, unit=None, failed_if="broke"
    )


def test_found_failures_and_late_entries_are_stated():
    log = pd.DataFrame(dict(age=np.arange(20.0, 50), failed=[1, 1, 0] * 10, entry=[0, 5] * 15))
    assert "in mid-life for 15 units" in account(log, unit=None, start="entry")
    assert "since the unit last worked" in account(
        log.assign(entry=log.age - 3), unit=None, last_ok="entry"
    )


def test_the_picture_keeps_a_few_failures_and_the_oldest_among_100_000_lives():
    rng = np.random.default_rng(0)
    ages = np.append(rng.uniform(1, 10, 99_993), [99, 6, 7, 8, 8.5, 9, 9.5])
    log = pd.DataFrame(dict(age=ages, failed=np.arange(10**5) >= 99_994))
    drawn = bands(pss.plan(PUMPS, fit(log, dict(shape=2), unit=None)))
    assert drawn["failed\n(6)"].ends.tolist() == [6, 7, 8, 8.5, 9, 9.5]
    survivors = drawn["not failed\n(99,994)"].ends
    assert len(survivors) == 30 and survivors[-1] == 99
    assert survivors[:-1] == pytest.approx(np.linspace(1, 10, 30)[:-1], abs=0.1)


@settings(max_examples=8)
@given(st.lists(st.integers(1, 40), min_size=6, max_size=6))
def test_a_counted_row_is_drawn_as_its_units_would_be(counts):
    log = pd.DataFrame(dict(age=[20, 25, 30, 35, 40, 45], failed=[1, 0] * 3, n=counts))
    one_by_one = log.loc[log.index.repeat(counts), ["age", "failed"]].reset_index(drop=True)
    grouped = bands(pss.plan(PUMPS, fit(log, dict(shape=2), unit=None, count="n")))
    single = bands(pss.plan(PUMPS, fit(one_by_one, dict(shape=2), unit=None)))
    assert {label: band.ends.tolist() for label, band in grouped.items()} == {
        label: band.ends.tolist() for label, band in single.items()
    }


def test_a_fit_that_was_stored_without_an_account_still_has_its_lives_stated(sample):
    older = replace(sample, histories=replace(sample.histories, _account=None))
    plan = pickle.loads(pickle.dumps(pss.plan(PUMPS, older)))
    assert "59 ended in failure, 21 were removed" in section(plan, "How the log was read")
