"""After Back, a live figure's controls and its numbers agree."""

from playwright.sync_api import expect
from sliders import setting, shown, type_in

CONTROLS = """() => [...document.querySelectorAll('.live :is(input, select)')]
    .map(control => control.type === 'checkbox' ? control.checked : control.value)"""


def leave_and_come_back(page):
    page.locator(".bd-docs-nav a", has_text="Glossary").click()
    page.wait_for_url("**/glossary.html")
    page.go_back()
    page.wait_for_timeout(300)  # a browser restores its controls after the page has loaded


def test_the_explorer(visit):
    page = visit("book/explorer.html")
    at_first = page.evaluate(CONTROLS)
    page.locator("[name=product]").select_option("The paper's")
    page.locator("[name=by_hand]").check()
    leave_and_come_back(page)
    assert page.evaluate(CONTROLS) == at_first
    type_in(page, fleet_size=40)
    assert shown(page, "stock") == 10


def test_a_chapter(visit):
    page = visit("book/03_cycle.html")
    at_first = page.evaluate(CONTROLS)
    page.locator("[name=t0]").press("End")
    leave_and_come_back(page)
    assert page.evaluate(CONTROLS) == at_first
    page.locator("[name=t0]").press("ArrowRight")
    assert setting(page, "t0") == 37
    expect(page.locator("[name=t0_typed]")).to_have_value("37")
