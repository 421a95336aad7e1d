"""Small made-up logs that are easy to misread, with what an independent implementation gave."""

import json
import warnings
from pathlib import Path

import pytest
from pytest import approx

import pss_core as pss

FOLDERS = [Path(__file__).with_name(name) for name in ("hard_logs", "dirty_logs")]
CASES = [
    case | {"path": folder / case["file"]}
    for folder in FOLDERS
    for case in json.loads((folder / "cases.json").read_bytes())
]


def cases(outcome):
    chosen = [case for case in CASES if outcome in case]
    return pytest.mark.parametrize("case", chosen, ids=[case["file"] for case in chosen])


def read(case):
    return pss.read_histories(case["path"], **case["read"])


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


def complaints(case):
    """Return the warnings and any error of reading and fitting the log, but not its notes."""
    errors = []
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            pss.fit(read(case))
        except ValueError as error:
            errors.append(str(error))
    return [str(warning.message) for warning in caught] + errors


@cases("running")
def test_the_lives_that_still_run(case):
    assert read(case).lives().running.sum() == case["running"]


@cases("warns")
def test_a_warning_names_the_mistake(case):
    assert case["warns"].lower() in " ".join(complaints(case)).lower()


@cases("quiet")
def test_a_sound_log_is_quiet(case):
    assert complaints(case) == []
