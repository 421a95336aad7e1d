"""Small made-up logs, with the Weibull fits that an independent implementation gave for them."""

import json
import warnings
from pathlib import Path

import pytest
from pytest import approx

import pss_core as pss

LOGS = Path(__file__).with_name("logs")
CASES = json.loads((LOGS / "cases.json").read_bytes())


def cases(outcome):
    chosen = [case for case in CASES if outcome in case]
    return pytest.mark.parametrize("case", chosen, ids=[case["file"] for case in chosen])


@cases("gives")
def test_the_right_call_gives_the_fit_and_no_warning(case):
    fitted = pss.fit(pss.read_histories(LOGS / case["file"], **case["read"]), **case.get("fit", {}))
    assert {"shape": fitted.shape, "scale": fitted.scale} == approx(case["gives"], rel=1e-5)


@cases("says")
def test_the_wrong_call_names_the_mend(case):
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises((ValueError, pss.DataWarning), match=case["says"]),
    ):
        pss.read_histories(LOGS / case["file"], **case["read"])
