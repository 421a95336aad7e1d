"""The decks, as a lecturer presents and prints them."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import SITE
from lecturer import course_settings, slides
from lecturer.decks import source
from our_decks import each_deck, only_our_decks
from playwright.sync_api import expect

SHAPE = """() => {
    const slide = Reveal.getCurrentSlide();
    const parts = [...slide.querySelectorAll('.step > *')].map(e => e.getBoundingClientRect());
    return {
        spills: slide.scrollHeight > 700 || slide.scrollWidth > 1200,
        reach: (Math.max(...parts.map(box => box.bottom)) - slide.getBoundingClientRect().top)
            / Reveal.getScale(),
    };
}"""
PLACES = """live => [...live.querySelectorAll('input, button, select')]
    .map(control => control.getBoundingClientRect().top)"""
FIGURES = {
    "fleet": "0.1",
    "staircase": "2.3",
    "areas": "3.1",
    "loop": "4.4",
    "gamma": "6.2",
    "explorer": "E.1",
}
PRICES = "$3,000 and a new pump $9,000"
AWKWARD = r"<b>R&D</b> *costs* $5 or $$9$$, \(x\) and {{7.best_cost}}"
COURSE = course_settings.Course(
    f"{AWKWARD} {'Maintenance and Spare Parts ' * 5}end",
    "OR 301",
    f"{AWKWARD} {'Professor Wolfeschlegelsteinhausen and ' * 3}others",
    {"sample": "11–15 January 2027"},
)
# A lecturer may change the book's decks, so most tests have a deck of their own.
SAMPLE = f"""
# Week 1: the product (1 min)
Chapters 1 to 3

+++
By the end of this hour you will be able to:

- take $x$;
- add $y$;
- find $z$.

## Prices (3 min)
{PRICES}, or $C_2$

Notes: Give each student a minute.
"""
SAMPLE += "".join(f"## {name} (1 min)\n{{{{figure {k}}}}}\n" for name, k in FIGURES.items())


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    """Write the sample deck into a site of its own, and return its address."""
    site = tmp_path_factory.mktemp("site")
    shutil.copytree(SITE / "_static", site / "_static")
    (site / "book").mkdir()
    (site / "sample.md").write_text(SAMPLE, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "FOLDER", site)
        patch.setattr(course_settings, "read", lambda: COURSE)
        slides.write(site)
    return os.path.relpath(site / "book/teaching/sample.html", SITE)


def go_to_figure(page, figure):
    live = page.locator(f"[data-live={figure}]")
    live.evaluate("live => Reveal.slide(Reveal.getIndices(live.closest('section')).h)")
    return live


@only_our_decks
@each_deck
def test_each_slide_is_numbered_and_fits_and_its_steps_come_one_by_one(visit, name):
    page, count = visit(f"book/teaching/{name}.html"), len(source.read(name))
    for number in range(1, count + 1):
        assert page.locator(".slide-number").inner_text().split() == [f"{number}", "/", f"{count}"]
        for step in page.locator("section.present .fragment").all():
            assert not step.is_visible()
            page.keyboard.press("ArrowRight")
            assert step.is_visible()
        shape = page.evaluate(SHAPE)
        assert not shape["spills"] and shape["reach"] > 540, (number, shape)
        page.keyboard.press("ArrowRight")


def test_the_speaker_sees_the_notes_and_the_time(visit, sample):
    page = visit(f"{sample}#/1")
    with page.expect_popup() as speaker:
        page.keyboard.press("s")
    notes = speaker.value.locator(".speaker-controls-notes .value")
    # The notes wait for two more copies of the deck to load, which is slow on a busy machine.
    expect(notes).to_contain_text("Minutes 1 to 4. Give each student a minute", timeout=60_000)


def test_a_lecturers_words_stay_text_and_a_long_name_fits(visit, sample):
    page = visit(sample)
    assert page.title() == f"Week 1: the product · {COURSE.title}"
    assert page.locator(".course p").all_inner_texts() == [COURSE.title, COURSE.byline("sample")]
    assert not page.evaluate(SHAPE)["spills"]
    page.evaluate("Reveal.slide(1)")
    assert page.locator("section.present .step").inner_text().startswith(PRICES)
    assert page.locator("section.present mjx-container").count() == 1


def test_tab_stays_on_the_slide_that_is_shown_and_the_overview_shows_the_others(visit, sample):
    page = visit(f"{sample}#/1")
    visited = set()
    for _ in range(12):
        page.keyboard.press("Tab")
        visited.add(page.evaluate("document.activeElement.closest('section')?.dataset.number"))
    assert visited == {None, "2 / 8"}
    page.keyboard.press("Escape")
    page.get_by_role("heading", name="fleet", include_hidden=True).wait_for(state="visible")


def test_a_live_figure_moves_in_its_slide_and_then_gives_back_the_keys(visit, sample):
    page = visit(sample)
    for figure in FIGURES:
        live = go_to_figure(page, figure)
        place, drawing = page.evaluate("Reveal.getIndices().h"), live.locator("svg").first
        assert float(drawing.get_attribute("viewBox").split()[2]) > 300
        before = drawing.inner_html()
        live.locator("[type=range]").first.click(position={"x": 200, "y": 8})
        assert drawing.inner_html() != before and not page.evaluate(SHAPE)["spills"]
        page.wait_for_function("document.activeElement === document.body")
        page.keyboard.press("ArrowLeft")
        assert page.evaluate("Reveal.getIndices().h") == place - 1


def test_a_remark_can_be_read_and_moves_no_slider(visit, sample):
    page = visit(sample)
    page.set_viewport_size({"width": 1280, "height": 720})
    remarks = set()
    for figure in FIGURES:
        live = go_to_figure(page, figure)
        for slider in reversed(live.locator(".slider:visible").all()):
            for key in ("Home", "End"):  # either may push another slider
                slider.locator("[type=range]").press(key)
                remarks.update(live.locator(".fault, .pushed").all_inner_texts())
                assert not page.evaluate(SHAPE)["spills"], figure
            places = live.evaluate(PLACES)
            slider.locator("[type=text]").fill("3 furlongs")
            page.keyboard.press("Enter")
            expect(slider.locator(".fault")).to_contain_text("The value is still")
            expect(slider.locator(".fault")).to_be_in_viewport(ratio=0.99)
            slider.locator(".fault").click(trial=True, timeout=2000)  # nothing covers it
            assert live.evaluate(PLACES) == places, figure
    assert {"A rougher", "A new pro"} <= {remark[:9] for remark in remarks}


def test_a_slider_takes_the_arrow_keys_but_a_clicker_still_turns_the_slide(visit, sample):
    page = visit(sample)
    live = go_to_figure(page, "loop")
    place = page.evaluate("Reveal.getIndices().h")
    live.locator("[name=base_stock]").press("ArrowRight")
    page.keyboard.press("PageDown")
    assert live.locator("[name=base_stock]").input_value() == "5"
    assert page.evaluate("Reveal.getIndices().h") == place + 1


@only_our_decks
def test_a_deck_shows_the_very_drawing_that_its_chapter_has():
    drawings = {path.read_bytes().strip() for path in SITE.glob("_images/*.svg")}
    copies = list(SITE.glob("_static/decks/figure-*.svg"))
    assert len(copies) > 20 and all(path.read_bytes().strip() in drawings for path in copies)


@only_our_decks
@each_deck
def test_it_prints_four_slides_to_a_page_with_the_answers_at_the_end(visit, name):
    page, count = visit(f"book/teaching/{name}.html"), len(source.read(name))
    for paper in ("A4", "Letter"):
        printed = page.pdf(format=paper, landscape=True)
        assert b"MathJax_Math" in printed
        pages = len(re.findall(rb"/Type /Page\b", printed))
        assert 1 <= pages - -(-count // 4) <= 2
    page.emulate_media(media="print")
    assert page.locator("section:visible").count() == count
    assert page.locator(".answer:visible, .notes:visible, .live:visible").count() == 0
    assert page.locator("section img:visible").count() == page.locator("section img").count()
    assert page.locator(".answers dd:visible").count() == page.locator(".answer").count()


def test_the_released_command_still_writes_the_slides(tmp_path):
    for folder in ("_static/decks", "book"):
        (tmp_path / folder).mkdir(parents=True)
    subprocess.run(
        [sys.executable, SITE.parents[1] / "book/_tools/slides.py", tmp_path], check=True
    )
    name = "book/teaching/slides.html"
    assert (tmp_path / name).read_bytes() == (SITE / name).read_bytes()
