"""Every question and exercise on the site, answered rightly and wrongly."""

import json
import re
from pathlib import Path

import nbformat
import pytest
from building.questions import cells, exercises
from playwright.sync_api import expect

NOTEBOOKS = {
    path.stem: nbformat.read(path, 4).cells
    for path in sorted(Path(__file__).parents[3].glob("book/*.ipynb"))
}
ASKING = [name for name, notebook in NOTEBOOKS.items() if cells.numbered(notebook)]
SETTING = [name for name in NOTEBOOKS if any(exercises.AIM in c.source for c in NOTEBOOKS[name])]
TRY_NUMBERS = """(form, [box, texts]) => texts.map((text) => {
    form.querySelectorAll('input')[box].value = text;
    form.requestSubmit();
    return form.querySelectorAll('.why')[box].textContent;
})"""
TRY_CHOICES = """form => [...form.elements.choice].map((choice) => {
    choice.click();
    form.requestSubmit();
    return [...form.querySelectorAll('.why')].map((why) => why.checkVisibility() && why.innerText);
})"""


@pytest.mark.parametrize("name", ASKING)
def test_each_choice_shows_its_own_explanation_and_none_shows_before(visit, name):
    page = visit(f"book/{name}.html")
    assert page.locator(".why:visible").count() == 0
    forms = page.locator("form.question").all()
    for form, question in zip(forms, cells.numbered(NOTEBOOKS[name]), strict=True):
        rights = [choice.right for choice in cells.as_in_the_book(question).choices]
        for chosen, shown in enumerate(form.evaluate(TRY_CHOICES)):
            revealed = {rights.index(True)} if cells.is_a_prediction(question) else set()
            assert {k for k, text in enumerate(shown) if text} == {chosen} | revealed
            assert shown[chosen].startswith("Not quite.") != rights[chosen]


@pytest.mark.parametrize("name", SETTING)
def test_each_box_passes_the_answer_and_names_each_slip(visit, name):
    page = visit(f"book/{name}.html")
    assert not re.search("Aim for|You should find", page.inner_text("article"))
    sources = [cell.source for cell in NOTEBOOKS[name] if exercises.AIM in cell.source]
    for form, source in zip(page.locator("form.numeric").all(), sources, strict=True):
        written = exercises.BLANK.findall(source.partition(exercises.AIM)[2])
        for place, box in enumerate(json.loads(form.get_attribute("data-key"))):
            texts = [written[place], str(1.3 * box["value"] + 7.7)]
            texts += [f"{slip['value']:.4g}" for slip in box["slips"]]
            right, wrong, *slips = form.evaluate(TRY_NUMBERS, [place, texts])
            assert right.endswith("Right.") and "Not quite." in wrong
            for verdict, slip in zip(slips, box["slips"], strict=True):
                assert verdict.endswith(slip["cause"])


def test_a_number_may_be_written_in_many_ways_and_anything_else_stays_text(visit):
    page = visit("book/04_loop.html")
    form = page.locator("form.numeric").first
    cases = {
        **dict.fromkeys(
            ["8/13", " 0.615 ", "0,615", ".6154", "6.15e-1", "3.2 / 5.2", "61.5%"], "Right."
        ),
        **dict.fromkeys(["61.5", "0.615%"], "factor of about 100"),
        "−0.615": "check the sign",
        "0.62": "Give at least three digits",
        "0.605": "It is close",
        "0.1": "too low",
        "": "Type a number",
        **dict.fromkeys(["1/0", "1e999", "0x10", "0.6.1", "NaN"], "is not a number"),
        "<img src=x onerror=alert(1)>": "“<img src=x onerror=alert(1)>” is not a number",
    }
    for verdict, wanted in zip(
        form.evaluate(TRY_NUMBERS, [0, list(cases)]), cases.values(), strict=True
    ):
        assert wanted in verdict
    assert form.locator("img").count() == 0


def test_by_keyboard_alone_a_guess_comes_before_its_answer(visit):
    page = visit("book/04_loop.html")
    form = page.locator("form.guess").first
    form.locator("button").press("Enter")
    expect(form.locator("[role=status]")).to_have_text(
        "Choose an answer first.", use_inner_text=True
    )
    for key in ["Shift+Tab", "Space", "ArrowDown", "Tab", "Enter"]:
        page.keyboard.press(key)
    expect(form.locator(".why.right")).to_contain_text("about 31%")
    expect(form.locator(".why.right")).to_be_visible()

    page.locator("form.numeric input").first.focus()
    page.keyboard.type("0.8\n")
    expect(page.locator("form.numeric").first).to_contain_text("That is B(1, 4)")
    for key in ["Tab", "Tab", "Tab", "Enter"]:
        page.keyboard.press(key)
    expect(page.get_by_text("You should find").first).to_be_visible()


def test_a_verdict_goes_when_its_answer_changes(visit):
    form = visit("book/03_cycle.html").locator("form.numeric").first
    box = form.locator("input")
    for estimate, verdict in [("16.2 months", "Right."), ("16", "Right, as near as")]:
        box.fill(estimate)
        box.press("Enter")
        expect(form.locator(".why")).to_contain_text(verdict)
    box.press("5")
    expect(form.locator(".why")).to_have_count(0)
