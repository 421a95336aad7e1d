"""The outlook, against an independent implementation, closed forms and the cycle's tables."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from fleets import CASES, system_and_policy
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import special, stats
from strategies import inspected_systems

import pss_core as pss

PUMPS = pss.examples.pumps()
RULE = pss.Policy(10, [27, 11, 4])


def alone(baseline, ages, within=1):
    system = replace(PUMPS, product=pss.Product(baseline, [1]))
    return pss.outlook(system, pss.Policy(0, [math.inf]), ages, within=within)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_it_matches_the_reference(case):
    reference = case["outlook"]
    ahead = pss.outlook(*system_and_policy(case), **case["units"], within=reference["within"])
    assert ahead.replace_now.tolist() == reference["replace_now"]
    assert ahead.failure_chance == approx(reference["failure_chance"], abs=2e-9)
    assert ahead.remaining_life == approx(reference["remaining_life"], rel=1e-7)


def test_a_unit_is_due_at_the_age_for_its_state():
    ahead = pss.outlook(
        PUMPS, pss.Policy(1, [math.inf, 11, 0]), [90, 9, 11, 0], [0, 1, 1, 2], within=0
    )
    assert ahead.due_in.tolist() == [math.inf, 2, 0, 0]
    assert ahead.replace_now.tolist() == [False, False, True, True]
    assert not ahead.failure_chance.any()


@pytest.mark.parametrize("shape", [1, 1.05, 2.5, 8])
def test_a_weibull_has_its_closed_form(shape):
    ages = np.append(0, 60 * np.geomspace(1e-9, 500, 300) ** (1 / shape))
    used = (ages / 60) ** shape
    ahead = alone(stats.weibull_min(shape, scale=60), ages, 5)
    life = 60 * special.gamma(1 + 1 / shape) * special.gammaincc(1 / shape, used) * np.exp(used)
    assert ahead.remaining_life == approx(life, rel=1e-7)
    assert ahead.failure_chance == approx(-np.expm1(used - ((ages + 5) / 60) ** shape), abs=1e-9)


def test_a_hazard_that_jumps_or_has_an_end():
    ages = np.array([0, 7, 19.9, 19.999, 20, 99.9999])
    delayed = alone(stats.expon(20, 50), ages)
    assert delayed.remaining_life == approx(50 + np.maximum(20 - ages, 0), rel=1e-7)
    assert alone(stats.uniform(0, 100), ages).remaining_life == approx((100 - ages) / 2, rel=1e-6)


def test_a_very_old_unit_gets_an_answer():
    ages = np.array([1e5, 1e6, 1e12])
    hazard = 2.5 / 60 * (ages / 60) ** 1.5
    for read_at in (None, 0 * ages):
        ahead = pss.outlook(PUMPS, RULE, ages, [0, 1, 2], within=1, read_at=read_at)
        assert ahead.remaining_life * hazard * [1, 4, 20] == approx(1, rel=1e-4)
        assert ahead.failure_chance == approx(1)
    # SciPy's gamma has no survival chance left at these ages.
    x = np.array([720, 1e3, 1e6])
    life = 20 * (x**2 + 4 * x + 6) / (x**2 + 2 * x + 2)
    assert alone(stats.gamma(3, scale=20), 20 * x).remaining_life == approx(life, rel=1e-7)
    for baseline in (stats.uniform(0, 100), stats.gompertz(0.1, scale=30), stats.weibull_min(3)):
        ahead = alone(baseline, [1e300])
        assert (ahead.failure_chance[0], ahead.remaining_life[0]) == (1, 0)


@given(inspected_systems(), st.floats(0, 0.6), st.floats(0.01, 1))
def test_a_unit_unread_since_new_follows_the_cycles_tables(system, age, within):
    product = system.product
    never = pss.Policy(0, [math.inf] * len(product.link))
    alive, later = product.state_probabilities([age, age + within]).sum(axis=1)
    if alive > 1e-3:
        ahead = pss.outlook(system, never, [age], within=within, read_at=[0])
        lived = product.cycle([age] * len(product.link)).length if age > 1e-9 else 0
        life = (product.cycle(never.thresholds).length - lived) / alive
        assert ahead.failure_chance[0] == approx(1 - later / alive, abs=2e-6 / alive)
        assert ahead.remaining_life[0] == approx(life, abs=2e-6 / alive)


def test_a_crowd_gets_the_answers_that_each_unit_gets_alone():
    rng = np.random.default_rng(0)
    system = replace(PUMPS, inspection_interval=6)
    ages = rng.exponential(40, 5000)
    states = rng.integers(3, size=5000)
    crowd = pss.outlook(system, RULE, ages, states, within=3)
    few = pss.outlook(system, RULE, ages[:99], states[:99], within=3, read_at=ages[:99] // 6 * 6)
    assert crowd.remaining_life[:99] == approx(few.remaining_life, rel=1e-8)
    assert crowd.failure_chance[:99] == approx(few.failure_chance, rel=1e-8)


def test_it_shows_itself_and_can_be_stored():
    original = pss.outlook(PUMPS, RULE, pd.Series(range(9, 40)), within=3)
    ahead = pickle.loads(pickle.dumps(original))
    assert f"| 0 | 18.00 | {ahead.failure_chance[0]:.2%} |" in ahead._repr_markdown_()
    assert "and 19 more" in ahead._repr_markdown_()
    assert pss.outlook(PUMPS, RULE, [], within=3).remaining_life.size == 0


WEIBULL_STAYS = replace(PUMPS.product, sojourns=[stats.expon(), stats.weibull_min(2)])
BAD = [
    (dict(ages=[1, -2]), r"ages\[1\] must be 0 or more"),
    (dict(ages=np.array([1, np.nan])), r"ages\[1\] is NaN"),
    (dict(ages=np.ma.array([1, 2], mask=[0, 1])), r"ages\[1\] is NaN"),
    (dict(ages=[math.inf, 1]), r"ages\[0\] must be finite"),
    (dict(ages=[1, "2"]), r"ages\[1\] must be a number"),
    (dict(ages=[1, True]), r"ages\[1\] must be a number"),
    (dict(ages=pd.to_timedelta([1, 2], "D")), "ages holds dates or durations"),
    (dict(ages=np.array([1, 2], "timedelta64[ns]")), "ages holds dates or durations"),
    (dict(ages=5), "ages must be a flat list"),
    (dict(states=[0, 3]), r"states\[1\] is 3, but the product has the states 0 to 2"),
    (dict(states=[0.5, 0]), r"states\[0\] is 0.5"),
    (dict(states=[0, -1]), r"states\[1\] must be 0 or more"),
    (dict(states=[0]), "states has 1 entries, but ages has 2"),
    (dict(read_at=[0, 0, 0]), "read_at has 3 entries, but ages has 2"),
    (dict(read_at=[1, 2.5]), r"read_at\[1\] is 2.5, .* from the future"),
    (dict(policy=pss.Policy(1, [5])), "policy has 1 thresholds"),
    (dict(policy=[27, 11, 4]), "policy must be a Policy"),
    (dict(system=replace(PUMPS, fleet_size=2, product=WEIBULL_STAYS)), r"sojourns\[1\] is weibull"),
]


@pytest.mark.parametrize(("change", "message"), BAD, ids=[message for _, message in BAD])
def test_bad_units_are_named_by_both_functions(change, message):
    arguments = dict(system=replace(PUMPS, fleet_size=2), policy=RULE, ages=[1, 2]) | change
    with pytest.raises((ValueError, TypeError), match=message):
        pss.outlook(**arguments, within=1)
    with pytest.raises((ValueError, TypeError), match=message):
        pss.forecast(**arguments, period=1, periods=1)
