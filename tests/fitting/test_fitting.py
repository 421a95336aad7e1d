import warnings
from dataclasses import replace

import logs
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.optimize import minimize

import pss_core as pss
from pss_core import plots

FLEET = pss.System(logs.PUMP, 40, 3, 9, 20, 0.5, 0.1, 0.06)


def fit(rows, **options):
    return pss.fit(pss.read_histories(pd.DataFrame(rows)), **options)


def single_rows(age, failed, **columns):
    return {"unit": range(len(age)), "age": age, "failed": failed, **columns}


@pytest.fixture(scope="module")
def log():
    return logs.interval_log(logs.PUMP, 400, seed=1, late=15)


def test_heavy_censoring():
    fitted = fit(single_rows([1, 2, 3, 4, 5] + [6] * 100, [1] * 5 + [0] * 100))
    assert (fitted.shape, fitted.scale) == approx((1.21554, 71.8322), rel=1e-5)


def test_late_entry():
    fitted = fit(single_rows([3, 5, 6, 8, 10], [1, 1, 1, 1, 0], start=[0, 2, 2, 4, 4]))
    assert (fitted.shape, fitted.scale) == approx((1.70614, 6.64004), rel=1e-5)


def test_a_failure_in_a_row_of_no_length_counts():
    rows = {
        "unit": [1, 1, 2, 3],
        "start": [0, 5, 0, 0],
        "age": [5, 5, 7, 4],
        "failed": [0, 1, 1, 1],
    }
    shape, _, scale = stats.weibull_min.fit([5, 7, 4], floc=0)
    assert (fit(rows).shape, fit(rows).scale) == approx((shape, scale), rel=1e-4)


@pytest.mark.filterwarnings("ignore")
def test_estimates_and_intervals_agree_with_lifelines(log, lifelines):
    frame = log[["start", "age", "failed"]].assign(s1=log.condition == 1, s2=log.condition == 2)
    peer = lifelines.WeibullAFTFitter().fit(frame, "age", "failed", entry_col="start")
    shape = np.exp(peer.params_["rho_"].item())
    scales = peer.params_["lambda_"]

    fitted = fit(log)
    assert fitted.link[1:] == approx(np.exp(-shape * scales[["s1", "s2"]]).tolist(), rel=1e-3)
    for name, parameter in [("shape", "rho_"), ("scale", "lambda_")]:
        ends = peer.confidence_intervals_.loc[parameter, "Intercept"]
        theirs = np.exp([peer.params_[parameter, "Intercept"], *ends])
        assert fitted.intervals[name] == approx(theirs, rel=1e-3)


@pytest.mark.parametrize("law", ["exponential", "weibull"])
def test_a_known_product_is_recovered(law):
    form = 1 if law == "exponential" else 1.8
    product = replace(logs.PUMP, sojourns=[stats.weibull_min(form, scale=s) for s in (30, 15)])
    fitted = fit(logs.interval_log(product, 60_000, seed=2), sojourns=law)
    assert (fitted.shape, fitted.scale, *fitted.link) == approx((2.5, 60, 1, 4, 20), rel=0.04)
    for ours, true in zip(fitted.product.sojourns, product.sojourns, strict=True):
        assert ours.ppf([0.2, 0.8]) == approx(true.ppf([0.2, 0.8]), rel=0.04)


@pytest.mark.filterwarnings("ignore::pss_core.DataWarning")
@pytest.mark.parametrize("law", ["exponential", "weibull"])
def test_missing_rows_do_not_bias_the_sojourns(law):
    rng = np.random.default_rng(0)
    entries, failure = logs.lives(logs.PUMP, 4000, rng)
    unit, month = np.nonzero(np.arange(60) < failure[:, None])
    rows = {"unit": unit, "start": month, "age": np.minimum(month + 1, failure[unit])}
    rows |= {"condition": (entries[1:, unit] <= month + 0.5).sum(axis=0)}
    whole = pd.DataFrame(rows | {"failed": rows["age"] == failure[unit]})
    means = [
        fit(log, sojourns=law).product.sojourns[0].mean()
        for log in (whole, whole.sample(frac=0.7, random_state=0))
    ]
    assert means == approx([30, 30], rel=0.06)


def test_wald_intervals_cover_the_truth():
    truth = {"shape": 2.5, "scale": 60, "link, state 2": 20, "mean sojourn, state 1": 15}
    fits = [fit(logs.interval_log(logs.PUMP, 400, seed, late=10)) for seed in range(200)]
    for name, value in truth.items():
        intervals = [fitted.intervals[name] for fitted in fits]
        assert 0.91 <= np.mean([low < value < high for _, low, high in intervals]) <= 0.99


@given(st.sampled_from([1e-9, 1 / 12, 730, 1e12]), st.booleans())
def test_the_time_unit_changes_only_the_scale(log, unit, spare_state_0):
    log = log.assign(failed=log.failed & ~(spare_state_0 & (log.condition == 0)))
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        first = fit(log)
        second = fit(log.assign(start=log.start * unit, age=log.age * unit))
    assert (second.shape, second.scale / unit, *second.link) == approx(
        (first.shape, first.scale, *first.link), rel=1e-8
    )


def test_a_state_with_no_failures_gets_half_of_one():
    rows = single_rows([10, 10, 4, 3], [0, 0, 1, 1], start=[0, 0, 1, 1], condition=[0, 0, 1, 1])
    with pytest.warns(pss.DataWarning) as caught:
        fitted = fit(rows, shape=1)
    assert (fitted.scale, fitted.link[1]) == approx((20 / 0.5, (2.5 / 5) / (0.5 / 20)))
    assert "no failures in state 0" in str(caught[0].message)
    assert "State 0 was never left" in str(caught[1].message)
    assert pss.optimize(replace(FLEET, product=fitted.product)).policy.thresholds[1] == 0


def test_a_falling_link_gives_the_constrained_maximum():
    log = logs.interval_log(logs.PUMP, 300, seed=3)
    log = log.assign(failed=log.failed & ((log.condition < 2) | (log.unit % 10 == 0)))
    with pytest.warns(pss.DataWarning, match="link fall at state 2"):
        fitted = fit(log)

    def loss(x):
        rate = np.exp(np.cumsum(x[1:]))[log.condition]
        start, age = log.start / 50, log.age / 50
        events = log.failed * np.log(rate * x[0] * age ** (x[0] - 1))
        return np.sum(rate * (age ** x[0] - start ** x[0]) - events)

    direct = minimize(loss, [2, 0, 1, 1], bounds=[(1, 9), (-9, 9), (0, 9), (0, 9)], tol=1e-12).x
    assert (fitted.shape, *fitted.link[1:]) == approx(
        (direct[0], *np.exp(np.cumsum(direct[2:]))), rel=1e-4
    )


def test_a_shape_below_one_is_reported_and_leads_to_shape_one():
    ages = stats.weibull_min(0.6).rvs(200, random_state=np.random.default_rng(0))
    fitted = fit(single_rows(ages, 1))
    system = replace(FLEET, product=fitted.product)
    assert fitted.shape == approx(0.6, abs=0.1)
    assert "age does not wear" in repr(fitted.summary())
    with pytest.raises(ValueError, match="age does not wear.*shape=1"):
        pss.optimize(system)
    ageless = replace(FLEET, product=fit(single_rows(ages, 1), shape=1).product)
    assert pss.optimize(ageless).policy.thresholds == (np.inf,)


@pytest.mark.parametrize("states", [[0, 1, 3], [1, 2, 3]], ids=["skipped", "numbered from 1"])
@pytest.mark.parametrize("law", ["exponential", "weibull"])
def test_an_unwatched_state_leaves_the_others_alone(states, law):
    log = logs.interval_log(logs.PUMP, 300, seed=4)
    with pytest.warns(pss.DataWarning) as caught:
        fitted = fit(log.assign(condition=np.take(states, log.condition)), sojourns=law)
    assert "No unit spent time in state" in str(caught[0].message)
    assert np.take(fitted.link, states) == approx(fit(log).link)
    assert "no information" in repr(fitted.summary())
    if law == "exponential":
        costs = [
            pss.optimize(replace(FLEET, product=f.product)).cost_rate for f in (fitted, fit(log))
        ]
        assert costs[0] == approx(costs[1], rel=1e-6)


def test_a_stay_whose_start_was_not_seen_is_left_out_of_a_weibull_sojourn(log):
    with pytest.warns(pss.DataWarning, match="stays in state 1 was not seen"):
        fitted = fit(log, sojourns="weibull")
    _, low, high = fitted.intervals["sojourn shape, state 1"]
    assert low < 1 < high


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (single_rows([70, 80, 120, 130, 140], [0, 0, 0, 0, 1]), {}, "no finite estimate.*shape="),
        (single_rows([70, 80], 0), {}, "no failures"),
        (single_rows([70, 80], 1), {"shape": 0}, "shape must be above 0"),
        (single_rows([70, 80], 1), {"sojourns": "gamma"}, "sojourns must be"),
    ],
)
def test_what_cannot_be_fitted(rows, options, message):
    with pytest.raises(ValueError, match=message):
        fit(rows, **options)


def test_with_no_failures_the_error_bounds_the_mean_life():
    rows = pd.DataFrame(single_rows([70, 80], 0, start=[20, 0], n=[2, 10]))
    bound = 2 * 900 / stats.chi2(2).ppf(0.95)
    with pytest.raises(ValueError, match=f"no failures.*at least {bound:.1f}, with 95%.*Product"):
        pss.fit(pss.read_histories(rows, count="n"))


def test_the_plot_draws_nelson_aalen(log, lifelines):
    figure = plots.plot_fit(fit(log))
    rows = log[log.condition == 1]
    peer = lifelines.NelsonAalenFitter().fit(rows.age, rows.failed, entry=rows.start)
    records, model = figure.axes[1].lines
    assert records.get_ydata() == approx(peer.predict(records.get_xdata()).to_numpy())
    assert np.interp(30, *model.get_data()) == approx(np.interp(30, *records.get_data()), rel=0.3)
    plt.close(figure)


def test_the_bootstrap_is_seeded_and_covers_the_true_optimum():
    truth = pss.optimize(FLEET)
    covered = []
    for seed in range(20):
        fitted = fit(logs.interval_log(logs.PUMP, 300, seed))
        result = fitted.bootstrap(FLEET, resamples=40)
        intervals = [result.cost_rate, result.base_stock, *result.thresholds]
        values = [truth.cost_rate, truth.policy.base_stock, *truth.policy.thresholds]
        covered += [low <= x <= high for x, (low, high) in zip(values, intervals, strict=True)]
        assert result.cost_rate[1] < 1.6 * result.cost_rate[0]
        assert 0 < result.expected_regret < 0.05 * result.expected_cost
    assert np.mean(covered) >= 0.85
    assert result == fitted.bootstrap(FLEET, 40) != fitted.bootstrap(FLEET, 40, seed=1)


def test_too_few_units_get_no_bootstrap():
    with pytest.raises(ValueError, match="fewer than 5"):
        fit(single_rows([2, 3], 1), shape=2).bootstrap(FLEET)


def test_resamples_that_cannot_be_fitted_are_counted():
    fitted = fit(single_rows([2, 3, 4, 5, 6, 7], [1, 1, 0, 0, 0, 0]), shape=2)
    with pytest.warns(pss.DataWarning, match="of 100 resamples had no failures"):
        assert fitted.bootstrap(FLEET, 100).resamples < 100


def test_a_large_log_of_whole_days_gives_the_fit_of_its_distinct_rows():
    log = logs.interval_log(logs.PUMP, 30_000, 0, late=10).drop(columns="unit")
    log = log.assign(start=np.floor(log.start) + 1, age=np.ceil(log.age) + 1)
    table = log.value_counts().reset_index()
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        many = pss.fit(pss.read_histories(log, unit=None))
        few = pss.fit(pss.read_histories(table, unit=None, count="count"))
    assert (many.shape, many.scale, *many.link) == approx((few.shape, few.scale, *few.link))
