"""The decks, as a lecturer presents and prints them."""

import re
import subprocess
import sys

import pytest
from conftest import SITE
from decks import source
from playwright.sync_api import expect

each_deck = pytest.mark.parametrize("name", source.names())
SHAPE = """() => {
    const slide = Reveal.getCurrentSlide();
    const parts = [...slide.querySelectorAll('.step > *')].map(e => e.getBoundingClientRect());
    return {
        spills: slide.scrollHeight > 700 || slide.scrollWidth > 1200,
        reach: (Math.max(...parts.map(box => box.bottom)) - slide.getBoundingClientRect().top)
            / Reveal.getScale(),
    };
}"""


def deck(visit, name, title=None):
    page = visit(f"book/teaching/{name}.html")
    if title:
        page.evaluate(
            "k => Reveal.slide(k)", [each.title for each in source.read(name)].index(title)
        )
    return page


@each_deck
def test_each_slide_is_numbered_and_fits_and_its_steps_come_one_by_one(visit, name):
    page, count = deck(visit, name), len(source.read(name))
    for number in range(1, count + 1):
        assert page.locator(".slide-number").inner_text().split() == [f"{number}", "/", f"{count}"]
        for step in page.locator("section.present .fragment").all():
            assert not step.is_visible()
            page.keyboard.press("ArrowRight")
            assert step.is_visible()
        shape = page.evaluate(SHAPE)
        assert not shape["spills"] and shape["reach"] > 540, (number, shape)
        page.keyboard.press("ArrowRight")


def test_the_speaker_sees_the_notes_and_the_time(visit):
    page = deck(visit, "slides", "Your turn: the rule in one sentence")
    with page.expect_popup() as speaker:
        page.keyboard.press("s")
    notes = speaker.value.locator(".speaker-controls-notes .value")
    # The notes wait for two more copies of the deck to load, which is slow on a busy machine.
    expect(notes).to_contain_text("Minutes 87 to 90. Give each student a minute", timeout=60_000)


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("week1", ["fleet", "staircase", "areas"]),
        ("week2", ["loop"]),
        ("week3", ["gamma", "explorer"]),
        ("slides", ["fleet", "areas", "loop", "gamma", "explorer"]),
    ],
)
def test_a_live_figure_moves_in_its_slide_and_then_gives_back_the_keys(visit, name, figures):
    page = deck(visit, name)
    for figure in figures:
        live = page.locator(f"[data-live={figure}]")
        live.evaluate("live => Reveal.slide(Reveal.getIndices(live.closest('section')).h)")
        place, drawing = page.evaluate("Reveal.getIndices().h"), live.locator("svg").first
        assert float(drawing.get_attribute("viewBox").split()[2]) > 300
        before = drawing.inner_html()
        live.locator("[type=range]").first.click(position={"x": 200, "y": 8})
        assert drawing.inner_html() != before and not page.evaluate(SHAPE)["spills"]
        page.wait_for_function("document.activeElement === document.body")
        page.keyboard.press("ArrowRight")
        assert page.evaluate("Reveal.getIndices().h") == place + 1


def test_a_slider_takes_the_arrow_keys_but_a_clicker_still_turns_the_slide(visit):
    page = deck(visit, "week2", "How many spares are enough?")
    place = page.evaluate("Reveal.getIndices().h")
    page.locator("[name=base_stock]").press("ArrowRight")
    page.keyboard.press("PageDown")
    assert page.locator("[name=base_stock]").input_value() == "5"
    assert page.evaluate("Reveal.getIndices().h") == place + 1


def test_a_deck_shows_the_very_drawing_that_its_chapter_has():
    drawings = {path.read_bytes().strip() for path in SITE.glob("_images/*.svg")}
    copies = list(SITE.glob("_static/decks/figure-*.svg"))
    assert len(copies) > 20 and all(path.read_bytes().strip() in drawings for path in copies)


@each_deck
def test_it_prints_four_slides_to_a_page_with_the_answers_at_the_end(visit, name):
    page, count = deck(visit, name), len(source.read(name))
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
