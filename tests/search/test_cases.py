"""Systems solved by an independent implementation."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx
from reference_cases import system_of

import pss_core as pss

CASES = json.loads(Path(__file__).with_name("cases.json").read_text(encoding="utf-8"))
INSPECTED = json.loads(Path(__file__).with_name("inspected_cases.json").read_bytes())


@pytest.mark.parametrize("case", INSPECTED, ids=lambda case: case["name"])
def test_jumps_and_inspections_match_the_reference(case):
    system = system_of(case)
    given = dict(case["given"])
    reference = case["optimum"]
    there = pss.evaluate(system, pss.Policy(given.pop("base_stock"), given.pop("thresholds")))
    assert {name: getattr(there, name) for name in given} == approx(given, rel=1e-8)
    best = pss.optimize(system)
    assert best.policy.base_stock == reference["base_stock"]
    assert best.cost_rate == approx(reference["cost_rate"], rel=1e-8)
    assert best.policy.thresholds == approx(reference["thresholds"], rel=1e-4)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_optimum_matches_the_reference(case):
    system = system_of(case)
    reference = case["optimum"]
    thresholds = [math.inf if age is None else age for age in reference["thresholds"]]

    best = pss.optimize(system)
    assert best.policy.base_stock == reference["base_stock"]
    assert best.cost_rate == approx(reference["cost_rate"], rel=1e-8)
    assert best.policy.thresholds == approx(thresholds, rel=1e-5)

    there = pss.evaluate(system, pss.Policy(reference["base_stock"], thresholds))
    for name in ("cost_rate", "cycle_length", "failure_probability", "stockout_probability"):
        assert getattr(there, name) == approx(reference[name], rel=1e-7)
