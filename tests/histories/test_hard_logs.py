"""Small made-up logs that are easy to misread, with what an independent implementation gave."""

import json
import warnings
from pathlib import Path

import pytest
from pytest import approx

import pss_core as pss

LOGS = Path(__file__).with_name("hard_logs")
CASES = json.loads((LOGS / "cases.json").read_bytes())


def cases(outcome):
    chosen = [case for case in CASES if outcome in case]
    return pytest.mark.parametrize("case", chosen, ids=[case["file"] for case in chosen])


def read(case):
    return pss.read_histories(LOGS / case["file"], **case["read"])


@cases("gives")
def test_the_right_call_gives_the_fit_and_no_warning(case):
    fitted = pss.fit(read(case))
    assert {"shape": fitted.shape, "scale": fitted.scale} == approx(case["gives"], rel=1e-5)


@cases("totals")
def test_the_totals(case):
    found = read(case)
    totals = found.units, sum(found.failures), sum(found.time_at_risk)
    assert totals == approx(tuple(case["totals"].values()))


@cases("says")
def test_a_message_names_the_mend(case):
    said = []
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        try:
            histories = read(case)
            said += histories.notes
            said += pss.fit(histories, **case.get("fit", {})).notes
        except ValueError as error:
            said.append(str(error))
    assert case["says"] in " ".join(said)
