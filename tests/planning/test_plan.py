"""What a plan works out, and that its words agree with its numbers."""

import math
import pickle
from dataclasses import replace
from pathlib import Path

import logs
import numpy as np
import pandas as pd
import pytest
from fleets import PUMPS, TODAY, WORDS, first_page, fit, markdown, section
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from strategies import system_builders

import pss_core as pss
from pss_core._support import progress

HERE = Path(__file__).parent


def test_the_sample_plan_leads_with_the_riskiest_overdue_pumps(planned, sample):
    log = pd.read_csv(pss.SAMPLE_FLEET_LOG)
    last = log[log.failed == "in service"].set_index("pump")
    worst = log.groupby("pump").vibration.max()[last.index]
    states = np.searchsorted([4.5, 7.1], worst, "right")
    due = np.array(planned.best.policy.thresholds)[states]

    units = planned.units()
    overdue, rest = units[units.replace_now], units[~units.replace_now]
    assert set(overdue.unit) == set(last.index[last.months >= due]) and len(units) == 40
    assert overdue.failure_chance.is_monotonic_decreasing and rest.due_in.is_monotonic_increasing

    listed = [line.split("`")[1] for line in section(planned, "Now").split("\n") if "| `" in line]
    assert listed == units.unit[units.due_in <= 3].tolist()
    titles = [line[4:] for line in markdown(planned).split("\n") if line.startswith("###")]
    assert titles[1:4] == ["How the log was read", "Now", "The next twelve months"]
    assert titles[-2:] == ["Where to be careful", "For the analyst"]


def test_the_budget_and_the_backlog_are_the_forecasts_for_those_pumps(planned, sample):
    units = planned.units()
    system = replace(PUMPS, product=sample.product)
    for wait, ours in [(False, planned.forecast), (True, planned.waiting)]:
        ahead = pss.forecast(
            system, planned.best.policy, units.age, units.state, period=1, periods=12, wait=wait
        )
        assert ours.cost.sum() == approx(ahead.cost.sum(), rel=0.03)
        assert ours.replacements.sum() == approx(ahead.replacements.sum(), rel=0.02)

    saving = planned.forecast.cost.sum() - planned.waiting.cost.sum()
    assert f"would cost {saving:.1f} k€ more" in first_page(planned)
    assert planned.waiting.failures.sum() > planned.forecast.failures.sum()
    assert "because there is a backlog" in markdown(planned)

    today = pss.forecast(
        system, pss.Policy(6, [24] * 3), units.age, units.state, period=12, periods=1
    )
    quoted = first_page(planned).split("at once, would cost ")[1].split()[0]
    assert float(quoted) + planned.budget == approx(today.cost[0], rel=0.04)


def test_a_fleet_that_falls_due_together_is_told_why_it_buys_new(planned):
    plan = pss.plan(PUMPS, in_service=dict(unit=range(40), age=[22] * 40, state=[0] * 40), **WORDS)
    assert plan.forecast.purchases.sum() > 10 and not plan.waiting
    assert "fall due together" in markdown(plan) and "fall due together" not in markdown(planned)


def test_waiting_is_not_advised_where_failures_are_very_expensive():
    system = replace(PUMPS, failure_penalty=2000, remanufacture_rate=0.2)
    fleet = dict(unit=range(40), age=[30] * 40, state=[2] * 40)
    plan = pss.plan(system, in_service=fleet, base_stock=5, **WORDS)
    assert plan.budget == approx(plan.forecast.cost.sum()) and plan.budget < plan.waiting.cost.sum()
    assert "due now, buying 35 of their replacements new" in first_page(plan)
    assert "The saved plan has 10 more rows" in section(plan, "Now")


def test_waiting_is_not_advised_where_it_only_puts_the_work_off():
    fleet = dict(unit=range(40), age=[45] * 40, state=[0] * 40)
    slow = replace(PUMPS, remanufacture_rate=0.01)
    plan = pss.plan(slow, in_service=fleet, base_stock=1, time_unit="year")
    assert plan.waiting.cost.sum() < plan.forecast.cost.sum()
    assert "no real gain" in first_page(plan) and plan.budget == approx(plan.forecast.cost.sum())


def test_the_range_of_the_budget_grows_with_the_doubt_in_the_fit():
    """A large fleet averages chance away, so a range without that doubt would miss the truth."""
    system = replace(PUMPS, fleet_size=4000)
    fleet = dict(unit=["all"], age=[0], state=[0], count=[4000])
    fitted = pss.fit(logs.read_sample(logs.sample_log(120, 1)))
    doubted = pss.plan(system, fitted, in_service=fleet, **WORDS)
    certain = pss.plan(replace(system, product=fitted.product), in_service=fleet, **WORDS)

    _, *doubted_range = doubted.forecast.totals["cost"]
    _, *certain_range = certain.forecast.totals["cost"]
    assert np.ptp(doubted_range) > 2 * np.ptp(certain_range)


def test_the_savings_against_today_and_against_running_to_failure(planned, sample):
    system = replace(PUMPS, product=sample.product)
    today = pss.evaluate(system, pss.Policy(6, [24] * 3)).cost_rate
    assert planned.saving == approx(1 - pss.optimize(system).cost_rate / today)
    failing = min(pss.evaluate(system, pss.Policy(c, [math.inf] * 3)).cost_rate for c in range(20))
    assert f"| running to failure | 6 | {failing:.1f} | 100% | 61% |" in markdown(planned)
    assert "**37% less**" in first_page(planned)

    worse = pss.plan(PUMPS, today=pss.optimize(PUMPS).policy, base_stock=1)
    assert (
        worse.saving < 0
        and "**loses" in markdown(worse)
        and "more** than today" in first_page(worse)
    )
    same = pss.plan(PUMPS, today=pss.optimize(PUMPS).policy)
    assert same.saving == 0 and "costs the same as today's practice" in markdown(same)


@settings(max_examples=10)
@given(system_builders(), st.sampled_from([0, 0.5, 0.9, 0.999]))
def test_a_fill_rate_chooses_the_least_stock_that_reaches_it(build, fill_rate):
    system = build()
    system = replace(system, fleet_size=min(system.fleet_size, 7))
    try:
        best = pss.plan(system, fill_rate=fill_rate).best
    except ValueError as error:
        assert "costs more on the shelf than in the workshop" in str(error)
        assert 1 - pss.optimize(system, 100 * system.fleet_size).stockout_probability < fill_rate
        return

    fills = [
        1 - pss.optimize(system, c).stockout_probability for c in range(best.policy.base_stock)
    ]
    assert 1 - best.stockout_probability >= fill_rate > max(fills, default=-1)


def test_a_fill_rate_that_only_an_absurd_stock_would_reach_is_refused_with_its_cause():
    """The best policy sends spares round the workshop to keep them off so expensive a shelf."""
    system = pss.System(pss.Product(stats.weibull_min(8), [1]), 7, 4, 5, 0, 0.2, 3, 0.2)
    assert pss.plan(system, fill_rate=0.8).best.policy.base_stock < 50
    with pytest.raises(ValueError, match="even 1,024 spares do not reach"):
        pss.plan(system, fill_rate=0.999)


def test_a_held_stock_has_its_own_ages_and_intervals(sample):
    plan = pss.plan(PUMPS, sample, base_stock=3, **WORDS)
    assert plan.best == pss.optimize(replace(PUMPS, product=sample.product), 3)
    text = section(plan, "The rule")
    assert "The cheapest stock is 10" in text and "\n| 3 |" in text and "\n| 10 |" in text
    interval = text.split("per month** (95% interval: ")[1].split(")")[0]
    low, high = interval.split(" to ")
    assert float(low) < plan.best.cost_rate < float(high)


def test_a_fleet_that_only_buys_new_hears_nothing_of_a_workshop(sample):
    plan = pss.plan(replace(PUMPS, stock_holding_cost=0), sample, base_stock=0, **WORDS)
    assert plan.forecast.purchases == approx(plan.forecast.replacements) and not plan.waiting
    assert "| running to failure | 0 |" in markdown(plan)
    assert not any(word in markdown(plan) for word in ("shelf", "remanufactur", "fill rate"))


def test_no_saving_rests_on_an_age_that_no_unit_has_reached():
    fitted = fit(HERE / "young_fleet.csv", unit=None, age="months", count="qty", running_if=[0])
    plan = pss.plan(replace(PUMPS, fleet_size=958), fitted, today=TODAY, **WORDS)
    assert plan.best.policy.thresholds[0] > 13 and plan.saving is None
    assert "provisional" in first_page(plan) and "less**" not in first_page(plan)
    assert "No saving is claimed" in markdown(plan) and "%" not in section(plan, "The saving")
    assert plan.units()["count"].tolist() == [958] and plan.forecast.failures.sum() > 50


def test_the_saving_from_the_ages_that_were_reached_is_still_claimed():
    fitted = fit(logs.interval_log(logs.PUMP, 3000, 0, window=(10, 20)))
    plan = pss.plan(PUMPS, fitted, today=pss.Policy(6, [math.inf]), **WORDS)
    first, *others = plan.best.policy.thresholds
    system = replace(PUMPS, product=fitted.product)
    supported = replace(plan.best.policy, thresholds=[math.inf, *others])
    ours = pss.evaluate(system, supported).cost_rate
    theirs = pss.evaluate(system, pss.Policy(6, [math.inf] * 3)).cost_rate
    assert first > 20 > others[0] and plan.saving == approx(1 - ours / theirs)
    assert "even without the ages marked †" in section(plan, "The saving")


def test_a_log_in_miles_is_not_costed_in_months_without_a_word():
    fitted = fit(HERE / "miles.csv", unit=None, age="miles")
    assert "in miles and the costs in months" in first_page(pss.plan(PUMPS, fitted, **WORDS))
    per_mile = dict(remanufacture_rate=1e-4, stock_holding_cost=2e-5, wip_holding_cost=1e-5)
    for unit in ("", "Miles"):
        text = markdown(pss.plan(replace(PUMPS, **per_mile), fitted, time_unit=unit))
        assert "cost per mile" in text and "plan is wrong" not in text
    # With a heading that says nothing, the size of the numbers still shows it.
    unnamed = fit(pd.read_csv(HERE / "miles.csv").rename(columns={"miles": "age"}), unit=None)
    assert "different units of time" in first_page(pss.plan(PUMPS, unnamed, **WORDS))


@pytest.mark.parametrize(
    ("heading", "read_in", "seems"),
    [
        ("hours", "month", "hours"),  # a time_unit leaves plain numbers as they are
        ("cycles", "month", "cycles"),
        ("age", "day", "days"),
        ("Cycle time (days)", None, "days"),
        ("lifeCycleMonths", None, None),
        ("Höchstalter", None, None),
    ],
)
def test_the_unit_of_plain_ages_is_taken_from_their_heading_first(heading, read_in, seems):
    log = pd.read_csv(HERE / "miles.csv").rename(columns={"miles": heading})
    text = markdown(pss.plan(PUMPS, fit(log, unit=None, age=heading, time_unit=read_in), **WORDS))
    if seems:
        assert f"seems to be in {seems} and" in text
    else:
        assert "seems to be in" not in text


def test_converted_ages_are_in_the_time_unit_whatever_their_heading():
    log = pd.read_csv(HERE / "miles.csv")
    log["hours"] = pd.to_timedelta(log.pop("miles"), unit="h")
    text = markdown(pss.plan(PUMPS, fit(log, unit=None, age="hours", time_unit="month")))
    assert "cost per month" in text and "seems to be in" not in text


@pytest.mark.parametrize(
    ("unit", "month"), [("day", 30.4375), ("Years", 1 / 12), ("yr", 1 / 12), ("shift", 1)]
)
def test_a_period_is_a_month_in_any_calendar_unit(unit, month):
    fleet = dict(unit=range(40), age=range(40), state=[0] * 40)
    assert pss.plan(PUMPS, in_service=fleet, time_unit=unit).forecast.period == month


@pytest.mark.parametrize("unit", ["hour", "miles", ""])
def test_per_year_gives_a_log_in_hours_or_miles_the_same_year_as_one_in_months(unit):
    def planned(month, **words):
        product = pss.Product(stats.weibull_min(2.5, scale=60 * month), [1])
        rates = ("remanufacture_rate", "stock_holding_cost", "wip_holding_cost")
        system = replace(PUMPS, product=product, **{r: getattr(PUMPS, r) / month for r in rates})
        return pss.plan(system, in_service=dict(unit=range(40), age=month * np.arange(40)), **words)

    in_months = planned(1, time_unit="month")
    in_use = planned(500, time_unit=unit, per_year=6000)
    assert in_use.forecast.period == 500 and "The next twelve months" in repr(in_use)
    assert in_use.forecast.cost == approx(in_months.forecast.cost, rel=1e-3)
    assert "per_year=" in repr(planned(500, time_unit=unit))


def test_where_the_units_are_not_known_it_says_how_to_tell_and_gives_the_rest(sample):
    weibull = replace(PUMPS.product, sojourns=[stats.weibull_min(2, scale=30)] * 2)
    one = dict(unit=["A"], age=[1], state=[0])
    for plan, advice in [
        (pss.plan(PUMPS, pss.fit(logs.read_sample(pss.SAMPLE_LOG))), "running_if="),
        (pss.plan(PUMPS), "in_service="),
        (pss.plan(replace(PUMPS, product=weibull), in_service=one), 'sojourns="exponential"'),
    ]:
        assert advice in section(plan, "For the analyst") and "How many spares" in markdown(plan)
        assert plan.forecast is None and plan.units().empty
    short = pss.plan(replace(PUMPS, fleet_size=50), sample)
    assert "`fleet_size=40`" in markdown(short) and len(short.units()) == 40 and not short.forecast


def test_a_position_that_was_renewed_as_the_records_end_holds_a_new_unit():
    lives = {"A": 9, "B": 7, "C": 8}
    times = [(name, k * life, k % 2) for name, life in lives.items() for k in (1, 2, 3)]
    orders = pd.DataFrame([*times, ("A", 30, 1)], columns=["unit", "age", "failed"])
    plan = pss.plan(replace(PUMPS, fleet_size=3), fit(orders, renewals=True, until=30))
    assert plan.units().set_index("unit").age.to_dict() == {"A": 0, "B": 9, "C": 6}
    assert plan.forecast


def test_an_inspected_unit_may_have_worsened_since_its_reading():
    fleet = dict(unit=["fresh", "stale"], age=[20, 20], state=[0, 0], read_at=[20, 6])
    plan = pss.plan(replace(logs.ROUNDS, fleet_size=2), in_service=fleet)
    assert plan.units().unit.tolist() == ["stale", "fresh"]


@pytest.mark.parametrize(
    ("cost", "advice"),
    [(0.01, "**more often** would pay"), (0.2, "would save as much as 1%"), (9, "pay at none")],
)
def test_it_says_whether_to_inspect_more_or_less_often(cost, advice):
    assert advice in markdown(pss.plan(replace(logs.ROUNDS, inspection_cost=cost)))


def test_a_log_from_inspections_gives_a_plan_for_inspections():
    fitted = fit(logs.visit_log(logs.PUMP, 300, 0, every=12), dict(moves="found"))
    text = markdown(pss.plan(replace(logs.ROUNDS, inspection_interval=3), fitted))
    assert "Inspect each unit at the ages 3, 6" in text and "| inspections |" in text
    assert "**less often** would pay: an interval of 6" in text
    assert "logged when it happened" not in text and "Read this first" not in text
    assert "always watched" in first_page(pss.plan(PUMPS, fitted))


def test_the_fits_warnings_come_first_and_are_announced_at_the_top():
    log = logs.interval_log(logs.PUMP, 60, seed=0)
    fitted = fit(log.assign(failed=log.failed & (log.condition == 2)))
    plan = pss.plan(PUMPS, fitted)
    assert plan.cautions[: len(fitted.notes)] == fitted.notes
    assert "no failures in states 0 and 1" in plan.cautions[0]
    assert "raised 1 warning" in first_page(plan)
    assert "no failures in states 0 and 1" in first_page(plan)
    assert "How many spares" in markdown(plan) and "logged when it happened" in markdown(plan)


def test_a_doubt_about_the_reading_reaches_the_plan():
    log = HERE.parent / "histories/logs/counts.csv"
    assert "`count='quantity'`" in section(pss.plan(PUMPS, fit(log)), "For the analyst")
    assert "count=" not in markdown(pss.plan(PUMPS, fit(log, count="quantity")))


def test_naming_the_logs_own_time_unit_ends_the_caution_about_it():
    columns = dict(unit="asset", age="date", failed="type", failed_if=["breakdown"])
    columns |= dict(renewals=True, until="2024-01-01", time_unit="day")
    fitted = fit(HERE.parent / "histories/logs/work_orders.csv", **columns)
    text = markdown(pss.plan(PUMPS, fitted, time_unit="day", currency="k€"))
    assert "time_unit" not in text and "k€ per day" in text


def test_a_log_too_small_to_resample_still_gets_a_plan():
    fitted = fit(
        pd.DataFrame(dict(age=[20, 30, 45, 25], failed=[1, 1, 1, 0])), unit=None, running_if=[0]
    )
    plan = pss.plan(replace(PUMPS, fleet_size=1), fitted)
    assert "does not allow for the doubt" in markdown(plan) and "chance alone" in markdown(plan)


def test_a_vast_fleet_gets_its_rule_without_a_simulation():
    fleet = dict(unit=["all"], age=[30], state=[0], count=[10**9])
    text = markdown(pss.plan(replace(PUMPS, fleet_size=10**9), in_service=fleet))
    assert "too many to simulate" in text and "too large for a simulation" in text
    twice = dict(unit=["A", "B"], age=[30, 30], state=[0, 0], count=[10**9, 10**9])
    assert "shows 2,000,000,000 in service." in first_page(pss.plan(PUMPS, in_service=twice))


def test_a_slow_plan_shows_one_bar_that_only_moves_forward(sample, monkeypatch):
    drawn = []
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    monkeypatch.setattr(progress, "_REDRAW_EVERY", 0)
    monkeypatch.setattr(progress.Progress, "_draw", lambda _, text: drawn.append(text))
    pss.plan(PUMPS, sample, today=TODAY, **WORDS)

    shares = [int(text.split("]")[1].split("%")[0]) for text in drawn]
    assert all(text.startswith("Planning [") for text in drawn)
    assert shares[0] < 5 and shares[-1] > 90
    assert 0 <= min(np.diff(shares)) <= max(np.diff(shares)) <= 5


def test_a_plan_can_be_stored(planned):
    again = pickle.loads(pickle.dumps(planned))
    assert markdown(again) == markdown(planned) and again.units().equals(planned.units())


def test_a_table_may_use_the_logs_words_for_the_states(sample):
    fleet = dict(unit=["A", "B"], age=[5, 5], state=["below 4.5", "7.1 or more"])
    assert pss.plan(PUMPS, sample, in_service=fleet).units().state.tolist() == [2, 0]


FLEET = dict(unit=["A", "B"], age=[1, 2], state=[0, 1])
BAD = [
    (dict(fitted="log.csv"), "fitted must be a Fit"),
    (dict(today=pss.Policy(1, [5, 4])), "today has 2 thresholds"),
    (dict(today=24), "today must be a Policy"),
    (dict(fill_rate=95), "Write 95% as 0.95"),
    (dict(fill_rate=0.9, base_stock=3), "not both"),
    (dict(base_stock=-1), "base_stock must be 0 or more"),
    (dict(title=7), "title must be a str"),
    (dict(per_year=0), "per_year must be"),
    (dict(per_year="6000 h"), "per_year must be"),
    (dict(per_year=240_000, time_unit="h"), "a year does not have so many hours"),
    (dict(time_unit=None), "time_unit must be a str"),
    (dict(in_service="fleet.csv"), "Read a file with pandas first"),
    (dict(in_service=dict(unit=["A"], age=[1])), "needs one each of .*'state'"),
    (dict(in_service=FLEET | dict(age=[1, -2])), r"in_service\['age'\] of unit 'B' must be 0 or"),
    (dict(in_service=FLEET | dict(age=[1, None])), r"in_service\['age'\] of unit 'B' is NaN"),
    (dict(in_service=FLEET | dict(state=[7, 0])), r"in_service\['state'\] of unit 'A' is 7"),
    (dict(in_service=FLEET | dict(read_at=[0, 3])), "of unit 'B' is 3, .* from the future"),
    (dict(in_service=FLEET | dict(count=[1, 0.5])), "of unit 'B' must be a whole number"),
    (dict(in_service=FLEET | dict(unit=["A", "A"])), "lists unit 'A' twice"),
    (dict(in_service=FLEET | dict(unit=["A", None])), "no unit in row 2"),
    (dict(in_service=FLEET | dict(failed=[0, 1])), "unit 'B' has failed"),
]


@pytest.mark.parametrize(("arguments", "message"), BAD)
def test_bad_arguments_are_refused_by_name(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pss.plan(PUMPS, **arguments)
