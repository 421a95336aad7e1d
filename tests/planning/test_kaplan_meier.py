"""The cost against the age, from the records alone."""

from dataclasses import replace

import numpy as np
import pandas as pd
from fleets import fit
from pytest import approx
from scipy import stats

import pss_core as pss
from pss_core.planning._kaplan_meier import age_curves

PUMPS = pss.examples.pumps()
WEIBULL = stats.weibull_min(2.5, scale=60)


def log_of(law, units, seed, late=0):
    rng = np.random.default_rng(seed)
    life = law.rvs(units, random_state=rng)
    start = rng.uniform(0, late, units)
    end = start + rng.uniform(20, 90, units)
    log = pd.DataFrame(dict(start=start, age=np.minimum(life, end), failed=life < end))
    return log[log.start < log.age]


def fitted_and_curves(log, stock=None):
    fitted = fit(log, unit=None)
    system = replace(PUMPS, product=fitted.product)
    return fitted, age_curves(system, fitted, pss.optimize(system).policy.thresholds[0], stock)


def test_the_curves_are_those_of_scipy_and_of_evaluate():
    log = log_of(WEIBULL, 80, 0)
    fitted, curves = fitted_and_curves(log, stock=0)
    survival = stats.ecdf(stats.CensoredData.right_censored(log.age, ~log.failed)).sf.evaluate
    system = replace(PUMPS, product=fitted.product)
    for place in range(5, len(curves.ages), 40):
        age = curves.ages[place]
        length = survival(np.linspace(0, age, 20_000)).mean() * age
        cost = 40 * (9 + 20 * (1 - survival(age - 1e-9))) / length
        assert curves.records[place] == approx(cost, rel=1e-3)
        assert curves.weibull[place] == approx(pss.evaluate(system, pss.Policy(0, [age])).cost_rate)


def test_late_entry_is_allowed_for():
    _, curves = fitted_and_curves(log_of(WEIBULL, 20_000, 0, late=60))
    assert curves.records[20:200] == approx(curves.weibull[20:200], rel=0.05)


def test_a_true_weibull_is_seldom_doubted():
    logs = [log_of(WEIBULL, units, seed) for units in (30, 120, 1000) for seed in range(20)]
    assert sum(fitted_and_curves(log)[1].disagree for log in logs) <= 2


def test_a_quiet_start_is_noticed_and_said_at_the_top():
    fitted, curves = fitted_and_curves(log_of(stats.expon(25, 25), 400, 0))
    assert curves.ages[curves.cheapest] == approx(25, abs=1) and curves.disagree
    plan = pss.plan(PUMPS, fitted)
    assert "do not follow the smooth curve" in repr(plan).split("### Now")[0]
    assert "**disagree with the Weibull**" in plan.cautions[len(fitted.notes)]


def test_a_large_true_log_is_close_and_a_small_one_cannot_tell():
    _, large = fitted_and_curves(log_of(WEIBULL, 5000, 0))
    assert large.close and not large.disagree

    small = [fitted_and_curves(log_of(WEIBULL, 30, seed))[1] for seed in range(10)]
    for curves in small:
        places = [curves.planned, curves.cheapest]
        within_a_tenth = curves.records[places] == approx(curves.weibull[places], rel=0.1)
        assert curves.close == within_a_tenth
    assert any(not (curves.close or curves.disagree) for curves in small)


def test_a_dip_before_the_first_failure_is_not_quoted_as_a_best_age():
    ages = [12, 19, 22, 25, 31, 33, 36, 40, 41, 47]
    fitted = fit(pd.DataFrame(dict(age=ages, failed=True)), unit=None)
    system = replace(PUMPS, product=fitted.product, failure_penalty=100)
    curves = age_curves(system, fitted, 15, None)
    dip = curves.records.argmin()
    assert curves.ages[dip] == 12 and curves.failures[dip] == 0
    assert curves.cheapest == curves.planned and curves.failures[curves.planned] == 1


def test_failures_that_come_too_early_disagree_although_their_number_is_right():
    rng = np.random.default_rng(0)
    weak = rng.random(5000) < 0.5
    life = np.where(weak, 3 * rng.weibull(1.5, 5000), rng.exponential(600, 5000))
    end = rng.uniform(20, 90, 5000)
    fitted = fit(pd.DataFrame(dict(age=np.minimum(life, end), failed=life < end)), unit=None)
    curves = age_curves(replace(PUMPS, product=fitted.product), fitted, np.inf, None)
    assert curves.failures[curves.cheapest] == approx(sum(life < end), abs=5)
    assert curves.disagree and not curves.close
