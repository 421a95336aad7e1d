"""The explorer, held to `pss_core`."""

from dataclasses import replace

import numpy as np
import pytest
from live_figures import EXAMPLE, INPUTS, PRODUCTS, PUMPS
from playwright.sync_api import expect
from pytest import approx
from sliders import number, setting, shown, type_in, type_thresholds

import pss_core as pss

MOVE = """(slider, share) => {
    slider.value = Math.round(share * slider.max);
    slider.dispatchEvent(new Event('input'));
}"""


def system_on(page):
    product = PRODUCTS[page.locator("[name=product]").input_value()][0]
    return replace(EXAMPLE, product=product, **{name: setting(page, name) for name in INPUTS})


@pytest.mark.parametrize("product", PRODUCTS)
def test_the_explorer_agrees_with_the_package(visit, product):
    page, rng = visit("book/explorer.html"), np.random.default_rng(len(product))
    page.locator("[name=product]").select_option(product)
    ends = [np.zeros(7), np.ones(7), *rng.integers(2, size=(12, 7))]
    for shares in [*ends, *rng.random((16, 7))]:
        for name, share in zip(INPUTS, shares, strict=True):
            page.locator(f"[name={name}]").evaluate(MOVE, float(share))
        system = system_on(page)
        best = pss.optimize(system).cost_rate
        assert shown(page, "cost") == approx(best, rel=1e-4)
        # The same stock, or one that ties with it.
        assert pss.optimize(system, shown(page, "stock")).cost_rate == approx(best, rel=1e-4)
        parts = page.locator(".parts > :nth-child(3n)").all_inner_texts()
        assert sum(map(number, parts)) == approx(best, rel=1e-4, abs=0.3)


@pytest.mark.parametrize(("product", "fleet"), [("The pumps", PUMPS), ("The paper's", EXAMPLE)])
def test_by_keyboard_on_a_phone_a_policy_is_set_priced_and_reset(visit, product, fleet):
    page = visit("book/explorer.html", width=375)
    expect(page.locator(".tag_live-explorer")).to_be_hidden()
    page.locator("[name=product]").select_option(product)
    page.locator("[name=fleet_size]").press("ArrowRight")
    assert setting(page, "fleet_size") == fleet.fleet_size + 1

    page.locator("[name=by_hand]").press("Space")
    page.locator("[name=base_stock]").press("ArrowLeft")
    for name, key in [("t0", "PageDown"), ("t2", "End"), ("t2", "Home"), ("t1", "PageDown")]:
        page.locator(f"[name={name}]").press(key)
        policy = pss.Policy(setting(page, "base_stock"), [setting(page, f"t{i}") for i in range(3)])
        assert shown(page, "yours") == approx(pss.evaluate(system_on(page), policy).cost_rate, 1e-5)

    page.locator("[name=reset]").press("Enter")
    assert system_on(page) == fleet
    ages = page.locator(".ages b").all_inner_texts()
    assert ages == [f"{age:.3g}" for age in pss.optimize(fleet).policy.thresholds]
    expect(page.locator(".hand")).to_be_hidden()


def test_the_bars_follow_the_thresholds_on_one_scale(visit):
    page, ratios = visit("book/explorer.html"), []
    assert system_on(page) == PUMPS
    for share in (0.5, 0.8):
        page.locator("[name=failure_penalty]").evaluate(MOVE, share)
        widths = [bar.bounding_box()["width"] for bar in page.locator(".ages .bar").all()]
        ratios += list(np.divide(widths, pss.optimize(system_on(page)).policy.thresholds))
    assert ratios == approx([ratios[0]] * 6, rel=0.02) and ratios[0] > 1


def test_typed_values_are_used_as_they_are_and_a_pushed_price_is_announced(visit):
    page = visit("book/explorer.html")
    type_in(page, fleet_size=437, failure_penalty=21.75, remanufacture_cost=12)
    expect(page.locator(".pushed")).to_contain_text("the new cost has moved to 12.6")
    changes = {"failure_penalty": 21.75, "remanufacture_cost": 12, "new_cost": 12.6}
    system = replace(PUMPS, fleet_size=437, **changes)
    assert shown(page, "cost") == approx(pss.optimize(system).cost_rate, rel=1e-4)
    expect(page.locator(".headline")).to_contain_text("k€ a month")

    page.locator("[name=by_hand]").check()
    for ages in [(104.5, 10.55, 1.04), (33.3, 16.66, 0.05), (169, 165, 0)]:
        type_thresholds(page, ages)
        policy = pss.Policy(setting(page, "base_stock"), ages)
        assert shown(page, "yours") == approx(pss.evaluate(system, policy).cost_rate, rel=1e-4)


@pytest.mark.parametrize("product", PRODUCTS)
@pytest.mark.parametrize("change", [{}, {"fleet_size": 1000, "remanufacture_rate": 0.5}])
def test_the_cost_curve_agrees_with_the_package(visit, product, change):
    fleet = PUMPS if product == "The pumps" else EXAMPLE
    system = replace(fleet, product=PRODUCTS[product][0], **change)
    points = visit("book/explorer.html").evaluate(
        """([name, system]) => {
            const { curve } = TABLES.products.find((each) => each.name === name);
            const best = Model.optimize(system, curve);
            return Model.costByStock(system, curve, best, best.stock >> 1, best.stock + 9);
        }""",
        [product, {name: getattr(system, name) for name in INPUTS}],
    )
    for stock, cost in points:
        assert cost == approx(pss.optimize(system, stock).cost_rate, rel=1e-4)
