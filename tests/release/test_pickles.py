"""Inputs and results that each release pickled open whole, and still work."""

import gzip
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy import stats

import pss_core as pss

WITH_INSPECTIONS = ["bad13cc", "530c968"]


class ReleasedPickle(pickle.Unpickler):
    """The file holds a recipe for each SciPy law, so that it does not depend on SciPy's version."""

    def persistent_load(self, recipe):
        name, args, kwds = recipe
        return getattr(stats, name)(*args, **kwds)


def stored_by(commit):
    with gzip.open(Path(__file__).with_name(f"{commit}.pickle.gz")) as file:
        return ReleasedPickle(file).load()


def test_inputs_and_results_from_131b377():
    old = stored_by("131b377")
    system, best, fitted = old["system"], old["best"], old["fit"]
    assert pss.optimize(system).cost_rate == approx(best.cost_rate, rel=1e-12)
    assert vars(system.product.cycle([0.5, 0.07, 0.01])) == approx(vars(old["cycle"]), rel=1e-12)
    run = pss.simulate(system, best.policy, 2000)
    assert run.cost_rate.mean == approx(old["run"].cost_rate.mean, rel=1e-9)
    assert pss.fit(fitted.histories).link == approx(fitted.link, rel=1e-9)
    assert fitted.bootstrap(system, 20).cost_rate == approx(old["doubt"].cost_rate, rel=1e-9)
    assert old["summary"].text.startswith("| Fit |") and old["search"].best.policy.base_stock == 12
    with pytest.raises(ValueError, match="shape=1"):
        pss.optimize(replace(system, product=old["unworn"].product))
    with pytest.raises(ValueError, match="Read the log again"):
        pss.fit(fitted.histories, moves="found")


@pytest.mark.parametrize("commit", WITH_INSPECTIONS)
def test_everything_prints_as_it_did(commit):
    old = stored_by(commit)
    printed = old.pop("printed")
    assert {name: str(value) for name, value in old.items()} == printed
    assert "count='quantity'" in pss.fit(old["doubted"]).notes[0]


@pytest.mark.parametrize("commit", WITH_INSPECTIONS)
@pytest.mark.parametrize("kind", ["watched", "inspected"])
def test_a_system_gives_its_stored_result(commit, kind):
    old = stored_by(commit)
    then, now = old[f"{kind}_best"], pss.optimize(old[kind])
    assert now.policy.base_stock == then.policy.base_stock
    assert now.policy.thresholds == approx(then.policy.thresholds, rel=1e-6)
    assert vars(now.cost_parts) == approx(vars(then.cost_parts), rel=1e-6)
    assert now.inspections_per_cycle == approx(then.inspections_per_cycle, rel=1e-6)
    run = pss.simulate(old["inspected"], old["run"].policy, 2000)
    assert run.cost_rate.mean == approx(old["run"].cost_rate.mean, rel=1e-9)


@pytest.mark.parametrize("commit", WITH_INSPECTIONS)
def test_fits_keep_their_records_and_their_arguments(commit):
    old = stored_by(commit)
    found, counted = old["found_fit"], old["counted_fit"]
    again = pss.fit(found.histories, moves="found", skips=True)
    assert again.link == approx(found.link, rel=1e-4)
    assert np.array(again.product.jumps) == approx(np.array(found.product.jumps), rel=1e-4)
    assert found.bootstrap(old["inspected"], 20).cost_rate == approx(
        old["doubt"].cost_rate, rel=1e-4
    )
    assert pss.fit(counted.histories).scale == approx(counted.scale, rel=1e-9)


def test_an_outlook_and_a_forecast_from_530c968_hold_what_the_same_calls_give():
    old = stored_by("530c968")
    fleet = pss.examples.pumps(), pss.Policy(6, [36, 18, 9]), list(range(40)), [0, 0, 1, 2] * 10
    outlook = pss.outlook(*fleet, within=3)
    for name in ("replace_now", "due_in", "failure_chance", "remaining_life", "within"):
        assert getattr(old["outlook"], name) == approx(getattr(outlook, name), rel=1e-6)
    forecast = pss.forecast(*fleet, period=1, periods=12)
    for name in ("replacements", "failures", "purchases", "cost"):
        assert getattr(old["forecast"], name) == approx(getattr(forecast, name), rel=1e-6)
        assert old["forecast"].ranges[name] == approx(forecast.ranges[name], rel=1e-6)
        assert old["forecast"].totals[name] == approx(forecast.totals[name], rel=1e-6)


def test_a_plan_from_530c968_keeps_its_results_and_can_still_be_saved(tmp_path):
    old = stored_by("530c968")
    plan = old["plan"]
    assert (plan.best.policy.base_stock, round(plan.saving, 2)) == (10, 0.37)
    assert [round(each.totals["cost"][0]) for each in (plan.forecast, plan.waiting)] == [286, 196]
    assert len(plan.units()) == 40 and old["plan_without_a_log"].units().empty
    assert plan.budget is None
    plan.save(tmp_path / "plan.html")
    plan.save(tmp_path / "plan.xlsx")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "P062" in page and "<img" in page and "0.3.0" in page
    sheets = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert any("P062" in row for sheet in sheets for row in sheet.values)


@pytest.mark.parametrize(("commit", "name"), [("131b377", "fit"), ("bad13cc", "counted_fit")])
def test_old_histories_say_what_they_cannot_show_or_check(commit, name):
    histories = stored_by(commit)[name].histories
    assert "so those were not checked" in " ".join(pss.fit(histories).notes)
    with pytest.raises(ValueError, match="Read the log again"):
        histories.lives()
