"""The live figures in chapters 2, 3, 4 and 6, held to `pss_core`."""

import numpy as np
import pytest
from changed_inputs import read
from playwright.sync_api import expect
from pytest import approx
from sliders import all_shown, setting, shown, type_in, type_thresholds

import pss_core as pss

PUMPS = pss.examples.pumps()
PUMP = PUMPS.product
RANDOM_AGES = np.sort(np.random.default_rng(0).uniform(1, 60, (12, 3)).round(2))[:, ::-1]
THRESHOLDS = [(36, 18, 9), (60, 60, 60), (1, 0, 0), (10.5, 1.05, 0.03), *RANDOM_AGES.tolist()]


def the_chapters_play_cycle():
    return read("02_when_to_replace", {}).names["play_cycle"]


def test_the_staircase_gives_each_hazard_and_the_cycle(visit):
    page, play_cycle = visit("book/02_when_to_replace.html"), the_chapters_play_cycle()
    for ages in THRESHOLDS:
        type_thresholds(page, ages)
        cycle, hazards = PUMP.cycle(ages), [PUMP.hazard(age, k) for k, age in enumerate(ages)]
        assert all_shown(page, "hazard") == approx(hazards, abs=5.1e-5)
        assert shown(page, "length") == approx(cycle.length, abs=0.0051)
        assert shown(page, "failure") == approx(100 * cycle.failure_probability, abs=0.0051)
        rng = np.random.default_rng(83)
        nine = [play_cycle(ages, rng.exponential([30, 15]), rng.exponential()) for _ in range(9)]
        failures = sum(failed for *_, failed in nine)
        assert shown(page, "failed") == page.locator(".stairs .failure").count() == failures


def area(polygon):
    x, y = np.array([point.split(",") for point in polygon.split()], float).T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def panel(page, name, state):
    """Return the share of a panel that is shaded, and the area that the panel's axes enclose."""
    drawing = page.locator(f"[data-panel={name}-{state}]")
    axes = drawing.locator(".axis").evaluate("a => a.getBBox().width * a.getBBox().height")
    highest = float(drawing.locator(".highest").text_content())
    span = float(drawing.locator(".span").text_content())
    return area(drawing.locator("polygon").get_attribute("points")) / axes, highest * span


def test_the_areas_are_m_and_q_both_as_written_and_as_drawn(visit):
    page = visit("book/03_cycle.html")
    for ages in THRESHOLDS:
        type_thresholds(page, ages)
        cycles = [PUMP.cycle([*ages[: k + 1], *[0] * (2 - k)]) for k in range(3)]
        parts = np.diff([[c.length, c.failure_probability] for c in cycles], axis=0, prepend=0).T
        terms = all_shown(page, "term")
        assert terms[:3] == approx(parts[0], abs=0.0051)
        assert terms[3:] == approx(parts[1], abs=5.1e-5)
        if min(ages) > 5:
            for name, expected in zip(["length", "failure"], parts, strict=True):
                drawn = [np.prod(panel(page, name, state)) for state in range(3)]
                assert drawn == approx(expected, rel=0.005)


@pytest.mark.parametrize("width", [1280, 375])
def test_no_area_is_a_sliver_at_first(visit, width):
    page = visit("book/03_cycle.html", width=width)
    for name in ("length", "failure"):
        assert min(panel(page, name, state)[0] for state in range(3)) > 0.05


def drag_t0(page, *ages):
    """Press the mouse on the first slider at one age, drag it through the others, and let go."""
    slider = page.locator("[name=t0]")
    slider.hover()
    box, thumb = slider.bounding_box(), 16
    for step, age in enumerate(ages):
        x = box["x"] + thumb / 2 + (age - 1) / 59 * (box["width"] - thumb)
        page.mouse.move(x, box["y"] + box["height"] / 2, steps=12)
        if step == 0:
            page.mouse.down()
    page.mouse.up()
    assert setting(page, "t0") == ages[-1]


def test_a_drag_is_priced_as_one_move(visit):
    def work(start, end):
        lengths = [PUMP.cycle([age, 18, 9]).length for age in (start, end)]
        return approx(1000 * abs(lengths[1] - lengths[0]), abs=0.1)

    page = visit("book/03_cycle.html")
    for ages in [(36, 48), (48, 55, 40), (40, 30, 40)]:
        drag_t0(page, *ages)
        assert shown(page, "work") == work(ages[0], ages[-1])
    for age in (40, 41):
        page.locator("[name=t0]").press("ArrowRight")
        assert shown(page, "work") == work(age, age + 1)
    type_in(page, t0=20)
    assert shown(page, "work") == work(42, 20)


def test_a_step_of_a_slider_is_priced_at_the_hazard(visit):
    page = visit("book/03_cycle.html")
    for state, age in enumerate([36, 18, 9]):
        page.locator(f"[name=t{state}]").press("ArrowRight")
        assert shown(page, "price") == approx(PUMP.hazard(age + 0.5, state), rel=0.015)


def test_the_loop_is_erlang_b(visit):
    page = visit("book/04_loop.html")
    for stock, demand, job in [(4, 2, 2), (0, 0.5, 0.5), (20, 6, 4), (20, 0.5, 1), (9, 2.13, 1.7)]:
        type_in(page, base_stock=stock, demand=demand, job=job)
        loss = pss.erlang_loss(stock, demand * job)
        assert shown(page, "empty") == approx(max(100 * loss, 0.001), rel=0.005)
        assert ("less than 0.001%" in page.inner_text(".live .headline")) == (loss < 1e-5)
        assert shown(page, "busy") == approx(demand * job * (1 - loss), abs=0.0051)
        assert shown(page, "busy") + shown(page, "idle") == approx(stock, abs=0.011)
        bars = page.eval_on_selector_all("polygon", "all => all.map(a => a.getAttribute('points'))")
        assert len(bars) == stock + 1
        assert area(bars[-1]) / sum(map(area, bars)) == approx(loss, abs=1e-6)


@pytest.mark.parametrize("fee", [0.05, 0.333, 0.5, 1])
def test_the_line_from_the_origin_retraces_algorithm_1(visit, fee):
    page = visit("book/06_lambda.html")
    type_in(page, gamma=fee)
    for row in pss.paper.algorithm_1(PUMPS, base_stock=6, gamma=fee):
        assert [shown(page, "gamma"), shown(page, "v")] == approx([row.gamma, row.v], abs=1e-4)
        assert shown(page, "u") == approx(row.u, abs=0.006)
        assert all_shown(page, "age") == approx(row.thresholds, abs=0.07)
        page.get_by_role("button", name="the next").press("Enter")
    expect(page.locator("[data-live=gamma]")).to_contain_text("this is the optimum")


def test_a_value_that_a_slider_cannot_take_is_named_and_changes_nothing(visit):
    page = visit("book/04_loop.html")
    before = shown(page, "empty")
    for text in ["21", "-1", "2.5", "", "many", "never", "1e999", "<img src=x onerror=alert(1)>"]:
        type_in(page, base_stock=text)
        expect(page.locator(".fault").first).to_have_text(
            "Type a whole number from 0 to 20. The value is still 4."
        )
        assert (setting(page, "base_stock"), shown(page, "empty")) == (4, before)
    type_in(page, base_stock=" 7 ", demand="2,5")
    assert (setting(page, "base_stock"), shown(page, "load")) == (7, 5)
    expect(page.locator(".fault").first).to_be_empty()
