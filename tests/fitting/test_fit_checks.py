"""The checks of a fit: what they catch, what they leave alone, and what they say."""

import re

import checked_logs
import logs
import numpy as np
import pandas as pd
import pytest
from checked_logs import censored, fired, orders
from pytest import approx
from scipy import stats

import pss_core as pss
from pss_core.fitting import _column_check
from pss_core.fitting._exposure import Exposure
from pss_core.fitting._model import Model
from pss_core.fitting._settings import Settings

LIVES = {"unit": None}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def exposure_of(log, **read):
    histories = pss.read_histories(log, **read)
    settings = Settings(None, "exponential", "exact", "exact", False)
    return Exposure(histories, Model(histories, np.ones(histories.units), settings).hazard, False)


def warning_about(log, read, sign):
    with pytest.warns(pss.DataWarning) as caught:
        fitted = pss.fit(pss.read_histories(log, **read))
    (said,) = (str(each.message) for each in caught if sign in str(each.message))
    assert said in fitted.notes
    return said


def test_clean_logs_seldom_warn():
    alarms = [
        bool(fired(*make(size, np.random.default_rng([size, seed]))))
        for make in checked_logs.CLEAN
        for size, runs in [(40, 20), (200, 20), (10_000, 1)]
        for seed in range(runs)
    ]
    assert np.mean(alarms) <= 0.05


@pytest.mark.parametrize("make", checked_logs.FAULTY)
def test_each_fault_is_caught(make):
    size = 1000 if make is checked_logs.lognormal else 200
    caught = [fired(*make(size, np.random.default_rng(seed))) for seed in range(10)]
    assert sum(checked_logs.FAULTY[make] in each for each in caught) >= 9


def test_a_difference_too_small_to_matter_is_left_alone_however_sure(rng):
    assert not fired(*checked_logs.two_groups(100_000, rng, ratio=1.08))
    assert not fired(*checked_logs.shrinking(50_000, rng, factor=0.99))
    assert not fired(censored(rng.gamma(1.5, 50, 100_000), rng), LIVES)


def test_the_expected_failures_in_a_band_are_the_hazard_added_up_over_those_at_risk():
    log = logs.interval_log(logs.PUMP, 300, 0, late=15)
    exposure = exposure_of(log)
    edges = np.array([0, 12, 30, np.inf])
    hazard = exposure.hazard
    ends = edges[:, None].clip(log.start.to_numpy(), log.age.to_numpy())
    rises = np.diff((ends / hazard.scale) ** hazard.shape, axis=0)
    (observed,), (expected,) = exposure.table(edges[1:-1])
    assert expected == approx(rises @ hazard.link[log.condition])
    assert observed.tolist() == np.histogram(log.age[log.failed], edges)[0].tolist()


def test_the_statistic_for_a_column_is_close_to_the_log_rank_tests(rng):
    log, _ = checked_logs.two_groups(3000, rng, ratio=1.1)
    exposure = exposure_of(log, **LIVES)
    table = exposure.table(exposure.edges(np.arange(1, 10) / 10), log.maker.to_numpy(), 2)
    groups = (stats.CensoredData.right_censored(g.age, ~g.failed) for _, g in log.groupby("maker"))
    peer = stats.logrank(*groups).statistic ** 2
    assert peer > 20 and _column_check._likelihood_ratio(*table)[0] == approx(peer, rel=0.03)


def test_the_warning_gives_each_groups_median_and_a_call_that_ends_it(rng):
    log, read = checked_logs.two_groups(4000, rng)
    log["maker"] = log.maker.map({0: "<b>`A`", 1: "B's"})
    said = warning_about(log, read, "`maker`")
    medians = sorted(map(float, re.findall(r"([\d.]+) for `", said)))
    assert medians == approx(np.array([100, 200]) * np.log(2) ** (1 / 3), rel=0.04)
    assert "`` <b>`A` ``" in said
    where = eval(re.search(r"where=(\{.+?\})", said)[1])
    assert not fired(log, read | {"where": where})
    assert "column" not in fired(log, read | {"where": {}})


@pytest.mark.parametrize("kind", ["late entry", "counts", "states", "moves", "found", "positions"])
def test_groups_are_told_apart_in_each_kind_of_log(kind, rng):
    def log_of(scale, seed):
        baseline = stats.weibull_min(2.5, scale=scale)
        product = pss.Product(baseline, logs.PUMP.link, logs.PUMP.sojourns)
        life = baseline.rvs(300, random_state=rng)
        if kind == "late entry":
            return censored(life, rng, start=rng.uniform(0, 40, 300)).query("start < age"), LIVES
        if kind == "counts":
            table = pd.DataFrame({"age": life.round().clip(1, 50), "failed": life < 50})
            return table.value_counts().reset_index(), LIVES | {"count": "count"}
        if kind == "positions":
            return orders(life.reshape(30, 10), rng)[0], {"renewals": True}
        if kind == "states":
            return logs.interval_log(product, 300, seed, late=10), {}
        return logs.visit_log(product, 300, seed, 4 + 4 * seed, found=kind == "found"), {}

    fit = {"moves": {"moves": "found"}, "found": {"moves": "found", "failures": "found"}}.get(kind)
    for scale, expected in [(30, True), (60, False)]:
        first, read = log_of(60, 0)
        second, _ = log_of(scale, 1)
        if "unit" in second:
            second = second.assign(unit=second.unit + 1000)
        both = pd.concat([first.assign(maker="A"), second.assign(maker="B")])
        assert ("column" in fired(both, read, fit)) == expected


def test_a_column_that_only_records_the_end_of_a_life_explains_nothing(rng):
    log = censored(100 * rng.weibull(3, 2000), rng)
    log["job"] = np.where(log.failed, "corrective", "planned")
    log["remark"] = np.where(log.failed & (rng.random(2000) < 0.3), "seal leak", None)
    log["band"] = pd.cut(log.age, 5).astype(str)
    assert not fired(log, LIVES)


def test_a_column_with_nearly_a_value_for_each_life_is_not_tested():
    for rng in map(np.random.default_rng, range(60)):
        log = censored(100 * rng.weibull(2, 30), rng, cost=rng.integers(50, size=30))
        assert "column" not in fired(log, LIVES)


def test_a_label_on_the_rows_of_a_life_table_is_not_a_label_on_each_unit():
    rows = {"age": [*range(1, 13), 13], "failed": [1] * 12 + [0], "n": [*range(3, 39, 3), 5000]}
    assert not fired(pd.DataFrame(rows).assign(clerk=[*"abbabaabbabaa"]), LIVES | {"count": "n"})


def test_the_year_of_an_order_is_not_a_part(rng):
    log, read = orders(100 * rng.weibull(3, (40, 14)), rng)
    assert not fired(log.assign(year=log.age // 365, weekday=log.age.round() % 7), read)


def test_positions_that_differ_are_no_trend(rng):
    lives = 100 * rng.weibull(2, (300, 40)) * rng.uniform(0.5, 2, (300, 1))
    assert "trend" not in fired(*orders(lives, rng))


@pytest.mark.parametrize(("factor", "word"), [(0.85, "shorter"), (1.2, "longer")])
def test_a_trend_is_found_in_lives_that_have_a_column_of_installations(factor, word, rng):
    log, _ = checked_logs.shrinking(200, rng, factor)
    log["fitted"] = log.groupby("unit").age.shift(fill_value=0)
    assert word in warning_about(log, {"installed": "fitted"}, "trend")


def test_a_trend_is_sized_by_its_failures_where_most_lives_are_cut_short(rng):
    # Nearly all these lives end at the planned age, so the halves differ only in their failures.
    lives = 100 * rng.weibull(3, (400, 14)) * 0.93 ** np.arange(14)
    assert "shorter" in warning_about(*orders(lives, rng, planned=25), "trend")


def test_start_leaves_out_the_time_before_a_change(rng):
    before, after = 200 * rng.weibull(3, (30, 40)), 80 * rng.weibull(3, (30, 40))
    log, read = orders(np.where(before.cumsum(axis=1) - before < 1000, before, after), rng)
    assert "trend" in fired(log, read) and not fired(log.assign(start=1400), read)


@pytest.mark.parametrize("moves", ["exact", "found"])
def test_a_baseline_that_is_not_weibull_is_noticed_among_states(moves):
    product = pss.Product(stats.expon(15, 60), logs.PUMP.link, logs.PUMP.sojourns)
    visits = logs.visit_log(product, 600, 0, 6)
    log = visits if moves == "found" else logs.interval_log(product, 600, 0, late=10)
    assert fired(log, {}, {"moves": moves}) == {"Weibull"}


def test_kinds_of_failure_with_their_own_shapes(rng):
    shock, wear = 400 * rng.weibull(0.7, 80), 300 * rng.weibull(4, 80)
    log = pd.DataFrame(
        {"age": np.fmin(shock, wear), "failed": np.where(shock < wear, "hit", "worn")}
    )
    said = warning_about(log, LIVES | {"failed_if": ["hit", "worn"]}, "failed_if=['worn']")
    alone = pss.fit(pss.read_histories(log, **LIVES, failed_if=["worn"]))
    assert f"a shape of {alone.shape:.2g}" in said


def test_a_note_says_what_was_not_checked(rng):
    def notes(log, read=LIVES, **options):
        return " ".join(pss.fit(pss.read_histories(log, **read), **options).notes)

    log = censored(100 * rng.weibull(3, 300), rng)
    assert notes(log) == "" and "fewer than 15 failures" in notes(log[:12])
    assert "Weibull fits was not checked" in notes(
        log.assign(seen=log.age / 2), LIVES | {"last_ok": "seen"}
    )
    assert "shape that was held fits these records poorly" in notes(log, shape=1)
    assert "Too few whole lives" in notes(*orders(rng.weibull(2, (2, 3)), rng))
