"""The page that a manager signs: one sum, and above it whatever undermines that sum."""

import math
import re
from dataclasses import replace

import logs
import numpy as np
import pandas as pd
import pytest
from fleets import DIRTY_LOGS, PUMPS, TODAY, WORDS, first_page, fit, markdown, section
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import special, stats

import pss_core as pss
from pss_core.planning.report._blocks import Chart, Table, first_sentence, percent

GEARBOXES = dict(age="removed", installed="fitted", until="2024-12-31", time_unit="month")
TWELVE = replace(PUMPS, fleet_size=12)


@pytest.fixture(scope="module")
def gearboxes():
    return fit(DIRTY_LOGS / "gearboxes.csv", **GEARBOXES)


def blocks(plan, sheet, kind):
    chosen = [each for each in plan._sections if each.sheet == sheet]
    return [block for each in chosen for block in each.blocks if isinstance(block, kind)]


def lines_of_the_sum(plan):
    (table,) = blocks(plan, "Summary", Table)
    return {label.split(" (")[0]: cost.value for label, cost in table.rows}


def above_the_answer(plan):
    before, _ = first_page(plan).split("**Recommendation.**")
    _, _, headlines = before.partition("**Read this first.**")
    return headlines


def test_the_sample_asks_for_the_year_of_waiting_and_four_spares(planned):
    mean, low, high = planned.waiting.totals["cost"]
    assert planned.budget == approx(mean + 4 * 9) == approx(232, rel=0.02)
    assert f"The budget is {planned.budget:.0f} k€" in first_page(planned)
    assert f"90% range: {low + 36:.0f} to {high + 36:.0f}" in first_page(planned)
    assert markdown(planned).startswith("### Cooling pumps: ") and not above_the_answer(planned)

    for rival_sum in (mean, planned.forecast.cost.sum()):
        assert f"{rival_sum:.0f}" not in first_page(planned) + section(planned, "The next")


def test_each_line_of_the_sum_is_what_the_forecast_counts(planned):
    ahead = planned.waiting
    bought = ahead.purchases.sum()
    lines = lines_of_the_sum(planned)
    assert lines.pop("Total") == approx(planned.budget) == approx(sum(lines.values()))
    assert lines["Extra spares"] == 36
    assert lines["Expected cost of failures"] == approx(20 * ahead.failures.sum())
    rebuilt = ahead.replacements.sum() - bought
    assert lines["Replacements and purchases"] == approx(3 * rebuilt + 9 * bought)
    assert 10 * 12 * 0.06 < lines["Holding the spares"] < 10 * 12 * 0.10


def test_the_list_the_table_and_the_chart_are_those_of_the_advised_option(planned):
    overdue, _ = blocks(planned, "Now", Table)
    assert [row[-1] for row in overdue.rows] == ["now"] * 10 + ["in turn"] * 17

    (table,) = blocks(planned, "Budget", Table)
    *months, total = (row[-1].mean.value for row in table.rows)
    expected = planned.waiting.cost + 36 * (np.arange(12) == 0)
    assert months == approx(expected) and total == approx(planned.budget)
    (chart,) = blocks(planned, "Budget", Chart)
    assert chart.panels[0].series[""] == approx(planned.waiting.replacements)
    assert chart.panels[-1].series[""] == approx(expected)


def test_a_group_may_be_served_in_part():
    fleet = dict(unit=["old", "new"], age=[50, 0], state=[0, 0], count=[30, 10])
    assert "| 10 now, the rest in turn |" in markdown(pss.plan(PUMPS, in_service=fleet, **WORDS))


@settings(max_examples=10)
@given(st.integers(0, 20), st.integers(0, 40), st.sampled_from([0, 20, 500]), st.booleans())
def test_the_lines_add_up_to_the_budget_of_one_of_the_two_options(stock, old, penalty, visits):
    system = replace(logs.ROUNDS if visits else PUMPS, failure_penalty=penalty)
    fleet = dict(unit=range(40), age=[45] * old + [2] * (40 - old), state=[0] * 40)
    plan = pss.plan(system, in_service=fleet, today=pss.Policy(stock, [24]), **WORDS)

    extra = 9 * max(plan.best.policy.base_stock - stock, 0)
    waits = "as spares become ready" in first_page(plan)
    advised = plan.waiting if waits else plan.forecast
    lines = lines_of_the_sum(plan)
    assert lines.pop("Total") == approx(sum(lines.values())) == approx(plan.budget)
    assert plan.budget == approx(advised.cost.sum() + extra)
    assert "Inspections" in lines or "Inspect each" not in first_page(plan)
    assert 0 not in lines.values()


def test_the_range_of_the_saving_is_that_of_the_resampled_logs(planned):
    low, high = re.search(r"saving is between (\d+)% and (\d+)%", first_page(planned)).groups()
    assert 20 < int(low) < 100 * planned.saving < int(high) < 55


def test_it_says_what_it_covers(tmp_path):
    log = pd.read_csv(DIRTY_LOGS / "two_parts_alike.csv")
    log.to_excel(tmp_path / "seals_$1$.xlsx", sheet_name="North", index=False)
    columns = dict(age="date", renewals=True, time_unit="day", where={"part": "left seal"})
    fitted = fit(tmp_path / "seals_$1$.xlsx", sheet="North", until="2023-12-31", **columns)
    page = first_page(pss.plan(PUMPS, fitted))
    assert "the sheet `North` of `seals_$1$.xlsx` in which `part` is `left seal`" in page
    assert "The records end on `2023-12-31`" in page and str(tmp_path) not in page

    latest = log.date[log.part == "left seal"].max()
    assert f"end on `{latest}`" in first_page(pss.plan(PUMPS, fit(log, **columns)))


def test_a_title_stays_text(tmp_path):
    plan = pss.plan(PUMPS, title="<b>Pumps</b> *A* &\n=1+1")
    plan.save(tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "<h1>&lt;b&gt;Pumps&lt;/b&gt; *A* &amp; =1+1: " in page and "<b>" not in page
    assert str(plan).startswith("<b>Pumps</b> *A* & =1+1: ")


def test_a_fleet_size_that_is_not_the_logs_stands_above_the_answer(gearboxes):
    wrong = pss.plan(PUMPS, gearboxes, **WORDS)
    right = pss.plan(TWELVE, gearboxes, **WORDS)
    assert "a fleet of 40 units, but the log shows 12" in above_the_answer(wrong)
    assert "would need 6 spares, and not 15" in above_the_answer(wrong) and wrong.budget is None
    assert right.best.policy.base_stock == 6 and not above_the_answer(right)
    assert right.budget == approx(right.forecast.cost.sum()) and "add 9 k€" in first_page(right)


def test_today_pays_for_no_visits_that_it_does_not_need_so_the_plan_loses():
    system = replace(PUMPS, inspection_interval=1, inspection_cost=0.5)
    plan = pss.plan(system, today=TODAY, **WORDS)
    today = pss.evaluate(PUMPS, pss.Policy(6, [24] * 3)).cost_rate
    assert today == approx(18.8, abs=0.05) and plan.saving == approx(1 - 30.16 / today, abs=1e-3)
    assert "**60% more** than today's practice" in above_the_answer(plan)
    assert "**5% more** than running to failure" in above_the_answer(pss.plan(system))


@pytest.mark.parametrize("logged", [True, False])
def test_ages_in_hours_against_a_life_in_months_stand_above_the_answer(gearboxes, logged):
    system = replace(TWELVE, product=gearboxes.product)
    for in_a_month, undermined in [(1, False), (730, True)]:
        fleet = dict(unit=list("ABCDEFGHIJKL"), age=in_a_month * np.arange(1, 37, 3))
        plan = pss.plan(system, gearboxes if logged else None, in_service=fleet, **WORDS)
        assert ("The age of `L` is 24,820" in above_the_answer(plan)) == undermined


def test_the_first_page_says_how_numbered_grades_were_read():
    log = logs.interval_log(logs.PUMP, 200, seed=0)
    fitted = fit(log.assign(condition=log.condition + 1), order=[1, 2, 3])
    system = replace(PUMPS, fleet_size=2)
    fleet = dict(unit=["A", "B"], age=[8, 8])
    with pytest.warns(pss.DataWarning):
        unsure = pss.plan(system, fitted, in_service=fleet | dict(state=[1, 2]))
    assert "1 means grade 2 and 2 means grade 3" in above_the_answer(unsure)
    sure = pss.plan(system, fitted, in_service=fleet | dict(state=[0, 2]))
    assert "0 means grade 1 and 2" in first_page(sure) and not above_the_answer(sure)


def test_a_falling_hazard_runs_to_failure_and_says_why():
    fitted = fit(DIRTY_LOGS / "falling.csv", unit=None, running_if=["running"])
    plan = pss.plan(replace(PUMPS, fleet_size=5), fitted, **WORDS)
    assert plan.best.policy.thresholds == (math.inf,) and plan.budget > 0
    assert plan.best.cycle_length == approx(fitted.scale * special.gamma(1 + 1 / fitted.shape))
    assert "risk of failing falls with age" in first_page(plan) and not above_the_answer(plan)
    for sheet in ("Now", "Budget", "Saving"):
        assert not blocks(plan, sheet, Table | Chart)


def test_a_column_or_a_panel_that_shows_nothing_is_left_out():
    system = replace(PUMPS, product=pss.Product(stats.expon(scale=20), [1]))
    plan = pss.plan(system, in_service=dict(unit=range(40), age=range(40)), base_stock=0, **WORDS)
    (table,) = blocks(plan, "Budget", Table)
    (chart,) = blocks(plan, "Budget", Chart)
    assert table.header == ["month", "replacements", "cost (k€)"] and len(chart.panels) == 2
    assert "only at failure" not in markdown(plan) and "No unit is due" in section(plan, "Now")


def test_only_the_closing_section_speaks_of_arguments(planned, gearboxes):
    counts = fit(DIRTY_LOGS.parent / "logs/counts.csv")
    visited = fit(logs.visit_log(logs.PUMP, 100, 0, every=12), dict(failures="found"))
    plans = [planned, pss.plan(PUMPS), pss.plan(logs.ROUNDS, visited, today=TODAY, base_stock=1)]
    plans += [pss.plan(PUMPS, each, time_unit="day") for each in (gearboxes, counts, visited)]
    for plan in plans:
        closing = plan._sections[-1]
        assert closing.title == "For the analyst" and "=" in str(closing.blocks)
        text, _ = markdown(plan).split("### For the analyst")
        assert not re.search(r"=|fleet_size|_rate|_cost|_penalty|_interval|plots\.", text)


def test_a_sentence_ends_only_at_a_full_stop_outside_the_users_text():
    assert first_sentence("The column `no. of` is 4.5. Pass it.") == "The column `no. of` is 4.5."
    assert [percent(x) for x in (0.0004, -0.004, 0.37)] == ["under 0.1%", "0.4%", "37%"]
