"""Unused columns of numbers, groups whose hazards cross, and two like parts under one name."""

import re
from pathlib import Path

import checked_logs
import logs
import numpy as np
import pandas as pd
import pytest
from checked_logs import censored, fired, loaded, orders
from pytest import approx
from scipy import stats
from test_fit_checks import exposure_of, warning_about

import pss_core as pss
from pss_core.fitting._crossing_check import compare_shapes
from pss_core.fitting._quantity_check import _Column
from pss_core.histories import life_table_of

LOGS = Path(__file__).with_name("logs")
LIVES = {"unit": None}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_a_load_is_noticed_unless_the_lives_are_pooled_on_purpose():
    assert "`load`" in warning_about(LOGS / "load_column.csv", LIVES, "was not used")
    assert not fired(LOGS / "load_column.csv", LIVES | {"where": {}})


def test_the_score_is_close_to_the_log_rank_tests_for_two_bands(rng):
    log, _ = checked_logs.two_groups(3000, rng, ratio=1.1)
    log.loc[0, "maker"] = 2  # a third value makes it a quantity
    quantities = life_table_of(pss.read_histories(log, **LIVES)).quantities
    z = _Column(exposure_of(log, **LIVES), quantities, "maker").z
    groups = (each for _, each in log.groupby(log.maker == 0))
    peer = stats.logrank(*(stats.CensoredData.right_censored(g.age, ~g.failed) for g in groups))
    assert abs(z) > 4 and z == approx(peer.statistic, rel=0.03)


@pytest.mark.parametrize("size", [4000, 60_000])
def test_the_warning_gives_the_median_life_at_each_end_even_from_a_sample(size, rng):
    said = warning_about(*loaded(size, rng), "`load`")
    figures = re.findall(r"([\d.]+) where it is ([\d.]+)", said)
    (long, low), (short, high) = np.array(figures, float)
    assert 60 < low < 70 and 80 < high < 90

    load = rng.uniform(50, 100, 100_000)
    life = 100 * rng.weibull(3, len(load)) * (75 / load) ** 2
    medians = np.median(life[load < low]), np.median(life[load > high])
    assert [long, short] == approx(medians, rel=0.05)


def test_rare_failures_are_all_tested_in_a_long_log(rng):
    load = rng.uniform(50, 100, 200_000)
    life = 100 * rng.weibull(3, len(load)) * (75 / load) ** 2
    log = pd.DataFrame({"age": life.clip(0, 7), "failed": life < 7, "load": load})
    assert log.failed.sum() < 200 and fired(log, LIVES) == {"column"}


def test_a_load_too_small_to_matter_is_left_alone_however_sure(rng):
    assert not fired(*loaded(20_000, rng, power=0.25))


def test_numbers_are_read_from_text_with_commas_blanks_and_remarks(rng, tmp_path):
    log, read = loaded(200, rng)
    text = log.load.astype(str).str.replace(".", ",")
    log["load"] = text.where(rng.random(200) > 0.2, rng.choice(["", "n/a", "unknown"], 200))
    log.to_csv(tmp_path / "log.csv", sep=";", index=False)
    assert "`load`" in warning_about(tmp_path / "log.csv", read, "was not used")


@pytest.mark.parametrize("kind", ["sorted", "protects", "counts", "states", "positions", "found"])
def test_a_load_is_noticed_in_each_kind_of_log(kind, rng):
    log, read = loaded(300, rng)
    if kind == "sorted":
        log = log.sort_values("load").round({"load": 0})
    if kind == "protects":
        log["load"] = 1000 / log.load
    if kind == "counts":
        log, read = log.assign(n=rng.integers(1, 4, 300)), read | {"count": "n"}
    if kind == "found":
        log, read = log.assign(seen=(log.age - 20).clip(0)), read | {"last_ok": "seen"}
    if kind == "states":
        rows = logs.interval_log(logs.PUMP, 300, 0, late=10)
        load = log.load.to_numpy()[rows.unit]
        stretch = (75 / load) ** 2
        log, read = rows.assign(load=load, start=rows.start * stretch, age=rows.age * stretch), {}
    if kind == "positions":
        load = log.load.to_numpy()[:40]
        rows, read = orders(100 * rng.weibull(3, (40, 14)) * (75 / load[:, None]) ** 2, rng)
        log = rows.assign(load=load[rows.unit])
    assert "`load`" in warning_about(log, read, "was not used")


@pytest.mark.parametrize("size", [200, 2000])
def test_numbers_that_follow_from_a_life_explain_nothing(size, rng):
    log = censored(100 * rng.weibull(2.5, size), rng).sort_values(["failed", "age"])
    scatter = rng.lognormal(0, 0.3, size)
    day = log.age.round() + rng.integers(100, size=size)
    removed = pd.Timestamp("2020") + pd.to_timedelta(day, "D")
    log = log.assign(
        hours=730 * log.age,
        km=1000 * log.age * scatter,
        meter=10_000 + 100 * log.age + rng.uniform(0, 3000, size),
        warranty=(70 - log.age).clip(0),
        lasted=log.age * log.failed,
        cost=np.where(log.failed, 600, 300) * scatter,
        downtime=log.failed * scatter,
        removed=removed,
        written=removed.dt.strftime("%d.%m.%Y"),
        parts=[[k] for k in range(size)],
    )
    assert not fired(log, LIVES)

    # With no survivors to compare, a date or a number must be known for what it is.
    failures = log[log.failed].assign(day=44_000 + day).sort_values("day")[["age", "failed", "day"]]
    assert not fired(failures.assign(number=7000 + 3 * np.arange(len(failures))), LIVES)


def test_the_time_since_the_last_order_is_not_lent_to_the_running_life(rng):
    log, read = orders(100 * rng.weibull(2, (150, 6)), rng)
    since = log.age - log.groupby("unit").age.shift(fill_value=0)
    assert not fired(log.assign(since=since), read)


def test_hazards_that_cross_are_told_apart_by_their_shapes(rng):
    said = warning_about(*checked_logs.crossing(3000, rng), "`maker`")
    shapes = sorted(map(float, re.findall(r"\(shape ([\d.]+)\)", said)))
    assert shapes == approx([1.2, 5], rel=0.08)


def test_hazards_that_cross_are_noticed_in_a_table_of_counts(rng):
    log, read = checked_logs.crossing(300, rng)
    table = log.assign(age=np.ceil(log.age / 5)).value_counts(["age", "failed", "maker"])
    assert "column" in fired(table.reset_index(), read | {"count": "count"})


def test_the_statistic_for_shapes_is_close_to_the_likelihood_ratio(rng):
    maker = rng.integers(2, size=2000)
    log = pd.DataFrame({"age": rng.weibull(2 + 0.4 * maker), "failed": True})

    def greatest(**held):
        groups = (ages for _, ages in log.age.groupby(maker))
        fits = ((stats.weibull_min.fit(ages, floc=0, **held), ages) for ages in groups)
        return -sum(stats.weibull_min.nnlf(*each) for each in fits)

    peer = 2 * (greatest() - max(greatest(fc=shape) for shape in np.linspace(2, 2.4, 11)))
    assert peer > 15 and compare_shapes(exposure_of(log, **LIVES), maker).q == approx(
        peer, rel=0.05
    )


def test_shapes_that_hardly_differ_are_left_alone_however_sure(rng):
    maker = rng.integers(2, size=30_000)
    assert not fired(censored(100 * rng.weibull(2 + 0.6 * maker), rng, maker=maker), LIVES)


def test_two_parts_with_like_lives_are_told_apart():
    read = {"age": "date", "renewals": True, "until": "2023-12-31", "time_unit": "day"}
    warning_about(LOGS / "two_parts_alike.csv", read, "where={'part': 'left seal'}")
    assert not fired(LOGS / "two_parts_alike.csv", read | {"where": {"part": "left seal"}})
