"""The fleet in motion on the opening page, held to `pss.simulate`."""

import math
import re

import pytest
from playwright.sync_api import expect
from pytest import approx
from sliders import setting, type_in, type_thresholds

import pss_core as pss

PUMPS = pss.examples.pumps()
MOVE_TO = "(slider, place) => { slider.value = place; slider.dispatchEvent(new Event('input')); }"
YEARS = "Number(document.querySelector('[data-years]')?.textContent.replaceAll(',', ''))"


def settings(page):
    return pss.Policy(setting(page, "base_stock"), [setting(page, f"t{k}") for k in range(3)])


@pytest.mark.parametrize(
    "places",
    [
        {},
        {"base_stock": 3, "t0": 26, "t1": 11, "t2": 4},
        {"base_stock": 16, "t0": 11, "t1": 0},
        {"base_stock": 0, "t2": 61},
    ],
    ids=["as it opens", "short of spares", "early swaps", "run to failure"],
)
def test_run_fast_its_cost_is_that_of_the_simulator(visit, places):
    page = visit("book/index.html")
    for name, place in places.items():
        page.locator(f"[name={name}]").evaluate(MOVE_TO, place)
    page.locator("[name=speed]").select_option("flat out")
    page.locator("[name=play]").click()
    page.wait_for_function(f"{YEARS} > 6000", timeout=120_000)
    page.locator("[name=play]").click()
    wanted = pss.simulate(PUMPS, settings(page)).cost_rate.mean
    assert float(page.locator("[data-cost]").inner_text()) == approx(wanted, rel=0.02)

    looks = page.eval_on_selector_all(".pump", "all => all.map(pump => pump.dataset.look)")
    spares = looks.count("shelf") + looks.count("workshop")
    assert (len(looks) - spares, spares) == (PUMPS.fleet_size, settings(page).base_stock)


def test_it_plays_unless_the_reader_prefers_reduced_motion(visit):
    moving = visit("book/index.html", motion="no-preference")
    expect(moving.locator("[data-month]")).to_be_visible()
    moving.get_by_role("button", name="Pause").press("Enter")
    still = visit("book/index.html", motion="reduce")
    for page in (moving, still):
        before = page.locator("[data-live=fleet]").inner_html()
        page.wait_for_timeout(400)
        assert page.locator("[data-live=fleet]").inner_html() == before
        expect(page.locator("[name=play]")).to_have_text("Play")
        expect(page.locator(".tag_live-fleet")).to_be_hidden()


def test_on_a_phone_the_ages_stay_in_order_and_reset_restores_them(visit):
    page = visit("book/index.html", width=375)
    first = settings(page)
    assert pss.evaluate(PUMPS, first).cost_rate > 2 * pss.optimize(PUMPS).cost_rate
    page.locator("[name=t2]").press("End")
    assert settings(page).thresholds == (math.inf,) * 3
    page.locator("[name=t0]").press("Home")
    assert settings(page).thresholds == (1, 1, 1)
    expect(page.locator("[name=t0]")).to_have_attribute("aria-valuetext", "1 month")
    page.locator("[name=reset]").click()
    assert settings(page) == first


def run_for(page, years, speed="flat out"):
    page.locator("[name=speed]").select_option(speed)
    page.get_by_role("button", name="Play").click()
    page.wait_for_function(f"{YEARS} >= {years}", timeout=120_000)
    page.get_by_role("button", name="Pause").click()


def test_the_captions_target_is_drawn_at_its_height_on_the_chart(visit):
    page = visit("book/index.html")
    caption = page.locator(".figure-caption").first.inner_text()
    target = int(re.search(r"under (\d+) k€", caption)[1])
    chart = page.locator(".running")
    expect(chart).to_contain_text(f"target: {target}")
    ticks = chart.locator("text[text-anchor=end]")
    ten, twenty = (float(ticks.filter(has_text=text).get_attribute("y")) for text in ("10", "20"))
    height = float(chart.locator(".trial").get_attribute("points").rpartition(",")[2])
    assert 10 + 10 * (height + 4 - ten) / (twenty - ten) == approx(target)  # a label sits 4 px low


def test_it_says_whether_the_target_is_met_and_forgets_that_when_the_rules_change(visit):
    page = visit("book/index.html")
    tally = page.locator(".tally")
    run_for(page, 200)
    expect(tally).to_contain_text("misses the target of 12 k€")
    type_in(page, base_stock=10)
    type_thresholds(page, [27, 11, 4])
    run_for(page, 1, "two years a second")
    if page.evaluate(YEARS) < 10:
        expect(tally).to_contain_text("run for longer")
    run_for(page, 500)
    expect(tally).to_contain_text("You have met the target of 12 k€")
    type_in(page, base_stock=2)
    expect(tally).not_to_contain_text("You have met")


def test_a_short_run_at_twice_the_target_is_not_put_down_to_luck(visit):
    page = visit("book/index.html")
    run_for(page, 5, "two years a second")
    assert float(page.locator("[data-cost]").inner_text()) > 20
    expect(page.locator(".tally")).to_contain_text(re.compile("(is over|misses) the target"))


def test_the_first_year_is_counted_in_months_and_later_ones_in_whole_years(visit):
    page = visit("book/index.html")
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".tally")).to_contain_text(re.compile(r"^In month \d+ under"))
    page.locator("[name=speed]").select_option("two years a second")
    expect(page.locator(".tally")).to_contain_text(re.compile(r"^After \d+ years? under"))


@pytest.mark.parametrize("width", [1280, 375])
def test_no_label_of_a_long_run_is_cut_off(visit, width):
    page = visit("book/index.html", width=width)
    run_for(page, 3200)
    chart = page.locator(".running")
    frame = chart.bounding_box()
    label = chart.get_by_text("10,000").bounding_box()
    assert label["x"] + label["width"] <= frame["x"] + frame["width"]
