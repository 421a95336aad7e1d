"""Fitting a log whose moves or failures were found at visits."""

import json
import math
import warnings
from dataclasses import replace
from pathlib import Path

import logs
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from logs import ROUNDS, SKIPPER
from pytest import approx
from scipy import integrate, linalg, optimize, stats

import pss_core as pss
from pss_core import plots
from pss_core.fitting.panel import _maximum
from pss_core.fitting.panel._likelihood import PanelLikelihood
from pss_core.fitting.panel._paths import Paths, Rates

LOGS = Path(__file__).with_name("logs")
CASES = json.loads((LOGS / "cases.json").read_bytes())


def fit(log, read=None, **options):
    histories = pss.read_histories(pd.DataFrame(log), **read or {})
    return pss.fit(histories, **{"moves": "found"} | options)


def estimates(fitted):
    return [value for value, _, _ in fitted.intervals.values()]


def quietly(log, read=None, **options):
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        return fit(log, read, **options)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_it_matches_the_reference(case):
    fitted = fit(pd.read_csv(LOGS / case["file"]), skips=case["skips"])
    values = [case["shape"], case["scale"], *case["link"][1:], *case["mean_sojourns"]]
    assert estimates(fitted)[:6] == approx(values, rel=1e-4)
    if case["skips"]:
        assert np.array(fitted.product.jumps) == approx(np.array(case["jumps"]), abs=1e-5)


def by_matrix_exponentials(log, logs_of_rates, moves, failures):
    """The log-likelihood at shape 1, row by row, with failure as a fourth state."""
    *hazards, first, second, skip = np.exp(logs_of_rates)
    flows = np.zeros((4, 4))
    flows[:3, 3] = hazards
    flows[0, 1] = first
    flows[1, 2] = second
    flows[0, 2] = skip
    flows -= np.diag(flows.sum(axis=1))

    # If every move is logged, none came between two rows.
    unseen = flows if moves == "found" else flows * (np.eye(4) + (np.arange(4) == 3))
    rows = log.assign(step=log.age - log.groupby("unit").age.shift(fill_value=0))
    steps = linalg.expm(unseen * rows.step.to_numpy()[:, None, None])

    total = 0
    unit = None
    for row, step in zip(rows.itertuples(), steps, strict=True):
        if row.unit != unit:
            unit = row.unit
            belief = np.eye(4)[0]
        after = belief @ step
        if row.failed:
            after = np.eye(4)[3] * (after[3] if failures == "found" else after @ flows[:, 3])
        elif math.isnan(row.condition):
            after[3] = 0
        elif moves == "exact" and row.condition != belief.argmax():
            after = after @ flows * (np.arange(4) == row.condition)
        else:
            after *= np.arange(4) == row.condition
        total += math.log(after.sum())
        belief = after / after.sum()
    return total


@pytest.mark.parametrize(
    ("moves", "failures"), [("found", "exact"), ("found", "found"), ("exact", "found")]
)
def test_at_shape_one_it_is_the_peak_of_a_likelihood_by_matrix_exponentials(moves, failures):
    ageless = replace(SKIPPER, baseline=stats.expon(scale=100))
    blank = 0.2 if moves == "found" else 0
    log = logs.visit_log(ageless, 150, 3, 6, uneven=0.5, blank=blank, found=failures == "found")
    fitted = quietly(log, shape=1, moves=moves, failures=failures, skips=True)

    first, second = 1 / np.array(estimates(fitted)[4:6])
    _, near, far = fitted.product.jumps[0]
    ours = np.log([*np.divide(fitted.link, fitted.scale), first * near, second, first * far])
    slope = optimize.approx_fprime(
        ours, lambda x: by_matrix_exponentials(log, x, moves, failures), 1e-6
    )
    assert slope == approx(0, abs=2e-3)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("shape", [0.6, 1.3, 6])
def test_found_failures_agree_with_lifelines(shape, lifelines):
    product = pss.Product(stats.expon(), [1])
    object.__setattr__(product, "baseline", stats.weibull_min(shape, scale=40))
    log = logs.visit_log(product, 600, 0, 10, uneven=0.5, found=True)
    last = log.assign(before=log.groupby("unit").age.shift(fill_value=0)).groupby("unit").last()
    bounds = last.before.where(last.failed, last.age), last.age.where(last.failed, np.inf)
    peer = lifelines.WeibullFitter().fit_interval_censoring(*bounds)
    fitted = fit(log, failures="found")
    assert (fitted.shape, fitted.scale) == approx((peer.rho_, peer.lambda_), rel=2e-4)
    value, _, high = fitted.intervals["shape"]
    assert value * math.log(high / value) / 1.96 == approx(peer.summary["se(coef)"].rho_, rel=2e-3)


@pytest.mark.parametrize("shape", [0.7, 2.5])
def test_everything_at_once_recovers_a_known_product(shape):
    product = replace(SKIPPER)
    object.__setattr__(product, "baseline", stats.weibull_min(shape, scale=60))
    log = logs.visit_log(product, 40_000, 1, 5, late=20, blank=0.3, found=True)
    fitted = fit(log, {"from_new": False}, failures="found", skips=True)
    for (_, low, high), true in zip(
        fitted.intervals.values(), [shape, 60, 4, 20, 30, 15, 0.6, 0.4], strict=True
    ):
        assert abs((low + high) / 2 - true) < 0.8 * (high - low) < 0.3 * true


@pytest.mark.parametrize("shape", [0.5, 1.2, 2.5, 9])
@pytest.mark.parametrize(("start", "link"), [(0, 5), (0.4, 5), (0.4, 5000)])
def test_a_hidden_move_has_the_chance_that_quadrature_gives(shape, start, link):
    def moves_at(age):
        return 2 * math.exp(
            -2 * (age - start) - age**shape + start**shape - link * (1 - age**shape)
        )

    rates = Rates(
        np.array([shape]), np.array([[1, link]]), np.array([[2, 0]]), np.eye(2, k=1)[None]
    )
    paths = Paths(np.zeros(1, int), np.array([start]), np.ones(1), rates, exact=False)
    exact, _ = integrate.quad(moves_at, start, 1, epsabs=1e-14, points=[0.99, 0.999])
    assert paths.alive(rates)[1].item() == approx(exact, rel=2e-5)


def test_a_reading_on_a_failures_row_is_not_used():
    log = logs.visit_log(logs.PUMP, 200, 0, 8)
    assert estimates(fit(log.fillna({"condition": 2}))) == approx(estimates(fit(log)), rel=1e-6)


def test_a_count_is_that_many_units():
    log = logs.visit_log(logs.PUMP, 100, 0, 8, uneven=0.3, found=True)
    odd = log[log.unit % 2 == 1]
    copied = fit(pd.concat([log, odd.assign(unit=-odd.unit)]), failures="found")
    counted = fit(log.assign(n=1 + log.unit % 2), {"count": "n"}, failures="found")
    assert np.array([*counted.intervals.values()]) == approx(
        np.array([*copied.intervals.values()]), rel=1e-4
    )


@pytest.mark.parametrize("end", ["began", "ended"])
def test_intervals_give_the_same_fit_wherever_their_readings_were_taken(end):
    log = logs.visit_log(logs.PUMP, 200, 0, 8, uneven=0.3)
    log.loc[~log.duplicated("unit", keep="last"), "condition"] = np.nan
    earlier = log.groupby("unit")[["age", "condition"]].shift(fill_value=0)
    rows = log.assign(start=earlier.age, condition=(earlier if end == "began" else log).condition)
    fitted = fit(rows)
    assert estimates(fitted) == approx(estimates(fit(log)), rel=1e-4)
    assert f"when its interval {end}" in fitted.notes[-1]


def test_gaps_and_late_entry_with_no_reading_leave_no_bias():
    log = logs.visit_log(logs.PUMP, 30_000, 2, 6)
    rows = log.assign(start=log.groupby("unit").age.shift(fill_value=0))
    fitted = fit(rows.sample(frac=0.6, random_state=0))
    assert estimates(fitted) == approx([2.5, 60, 4, 20, 30, 15], rel=0.06)


@given(st.sampled_from([1e-9, 730, 1e12]))
def test_the_time_unit_changes_only_the_times(unit):
    log = logs.visit_log(logs.PUMP, 100, 0, 8)
    scaled = estimates(fit(log.assign(age=log.age * unit), {"installed": None}))
    assert np.divide(scaled, [1, unit, 1, 1, unit, unit]) == approx(estimates(fit(log)), rel=1e-4)


def test_the_intervals_cover_the_truth():
    fits = [quietly(logs.visit_log(SKIPPER, 300, seed, 8), skips=True) for seed in range(60)]
    _, low, high = np.array([list(each.intervals.values()) for each in fits]).T
    truth = np.array([2.5, 60, 4, 20, 30, 15, 0.6, 0.4])[:, None]
    covered = (low <= truth) & (truth <= high)
    assert covered.mean(axis=1).min() >= 0.85 and 0.92 <= covered.mean() <= 0.98


def test_the_bootstrap_refits_in_the_same_way():
    doubt = fit(logs.visit_log(SKIPPER, 2000, 0, 8), skips=True).bootstrap(ROUNDS, 40)
    truth = pss.optimize(replace(ROUNDS, product=SKIPPER))
    assert doubt.cost_rate[0] < truth.cost_rate < doubt.cost_rate[1] < 1.15 * doubt.cost_rate[0]


def misfits(fitted):
    """Return each panel's largest gap between the records and the fit, in Poisson errors."""
    figure = plots.plot_fit(fitted)
    curves = [[line.get_ydata() for line in ax.lines] for ax in figure.axes]
    plt.close(figure)
    return [np.abs(records - model).max() / math.sqrt(model[-1]) for records, model in curves]


@pytest.mark.parametrize("failures", ["exact", "found"])
def test_the_plot_shows_a_wrong_shape_and_a_wrong_sojourn(failures):
    def plotted(product, **options):
        log = logs.visit_log(product, 2000, 0, 8, found=failures == "found")
        return misfits(quietly(log, failures=failures, **options))

    steady = replace(logs.PUMP, sojourns=[stats.gamma(4, scale=7.5), stats.expon(scale=15)])
    assert max(plotted(logs.PUMP)) < 2.5
    assert plotted(logs.PUMP, shape=1)[0] > 5 and plotted(steady)[3] > 5


@pytest.fixture(scope="module")
def log():
    return logs.visit_log(logs.PUMP, 200, 5, 8)


def with_reading_before(log):
    return log.groupby("unit").condition.shift(fill_value=0)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (
            lambda log: log.assign(failed=log.failed & (with_reading_before(log) > 0)),
            {},
            "no failures in state 0",
        ),
        (
            lambda log: log.assign(
                failed=log.failed & ((with_reading_before(log) < 2) | (log.unit % 9 == 0))
            ),
            {},
            "link fall at state 2",
        ),
        (
            lambda log: log.assign(condition=log.condition.replace(2, 3)),
            {"skips": True},
            "No unit spent time in state 2",
        ),
        (lambda log: log.assign(condition=log.condition + 1), {}, "No unit spent time in state 0"),
        (lambda log: log.assign(condition=log.condition.clip(0, 1)), {}, "State 1 was never left"),
        (
            lambda log: logs.visit_log(logs.PUMP, 100, 1, 0.1),
            {"skips": True},
            "no jump from state 0 to 2",
        ),
        (
            lambda log: log[log.groupby("unit").cumcount() == 0].assign(age=8),
            {"shape": 2, "failures": "found"},
            "no failures|do not pin down",
        ),
    ],
    ids=["spared", "falling", "unseen", "numbered from 1", "never left", "no jump", "one look"],
)
def test_an_awkward_log_gets_a_warning_and_a_product_that_can_be_solved(
    log, change, options, message
):
    rows = change(log)
    order = list(range(max(int(rows.condition.max()), 2) + 1))
    fitted = quietly(rows, {"order": order}, **options)
    assert pd.Series(fitted.notes).str.contains(message).any(), fitted.notes
    assert np.isfinite(estimates(fitted)).all() and not np.isnan([*fitted.intervals.values()]).any()
    assert math.isfinite(pss.optimize(replace(ROUNDS, product=fitted.product)).cost_rate)
    plt.close(plots.plot_fit(fitted))


def test_an_unseen_state_leaves_the_others_alone(log):
    fitted = quietly(log.assign(condition=log.condition.replace(2, 3)))
    assert np.take(fitted.link, [0, 1, 3]) == approx(fit(log).link, rel=1e-5)


def test_units_that_all_fail_before_the_first_visit_give_a_finite_life_and_a_warning():
    rows = {"unit": range(20), "age": 5, "failed": 1}
    with pytest.warns(pss.DataWarning, match="do not pin down the rates in state 0"):
        assert 0 < fit(rows, shape=1, failures="found").scale < 2


@pytest.mark.parametrize("seed", range(4))
def test_the_start_does_not_decide_the_answer(monkeypatch, seed):
    rows = logs.visit_log(logs.PUMP, 40, seed, 12, uneven=0.3)
    usual = estimates(quietly(rows))
    rng = np.random.default_rng(seed)
    guess = PanelLikelihood.guess

    def wild_guess(self, shape):
        low, high = self.parameters.low, self.parameters.high
        return (guess(self, shape) + rng.normal(size=len(low))).clip(low, high)

    monkeypatch.setattr(PanelLikelihood, "guess", wild_guess)
    assert estimates(quietly(rows)) == approx(usual, rel=1e-3)


def test_a_search_that_does_not_converge_is_an_error(monkeypatch, log):
    monkeypatch.setattr(_maximum, "_ROUNDS", 1)
    with pytest.raises(ValueError, match="did not converge"):
        fit(log)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sojourns": "weibull"}, "sojourns='weibull' cannot go with moves='found'"),
        ({"sojourns": "weibull", "moves": "exact", "failures": "found"}, "with failures='found'"),
        ({"moves": "late"}, "moves must be 'exact' or 'found'"),
        ({"failures": True}, "failures must be 'exact' or 'found'"),
        ({"skips": "yes"}, "skips must be True or False"),
    ],
)
def test_bad_arguments_are_named(log, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fit(log, **options)


def test_one_look_at_one_age_cannot_give_a_shape():
    with pytest.raises(ValueError, match="shape has no finite estimate.*shape=2"):
        fit({"unit": range(30), "age": 5, "failed": [0, 0, 1] * 10}, failures="found")


def test_exact_moves_give_the_jumps_as_shares_with_any_sojourns():
    stays = [stats.weibull_min(2, scale=30), stats.weibull_min(2, scale=15)]
    rows = logs.interval_log(replace(SKIPPER, sojourns=stays), 20_000, 0)
    fitted = fit(rows, moves="exact", skips=True, sojourns="weibull")
    assert estimates(fitted) == approx([2.5, 60, 4, 20, 2, 30, 2, 15, 0.6, 0.4], rel=0.07)
    moves = fitted.histories.moves[0]
    peer = stats.binomtest(fitted.histories.adjustments["skipped states"], moves)
    wilson = peer.statistic, *peer.proportion_ci(method="wilson")
    assert fitted.intervals["jump, state 0 to 2"] == approx(wilson)
