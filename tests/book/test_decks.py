"""The decks' sources, and what they take from the chapters' stored outputs."""

import re
from collections import Counter
from itertools import chain

import pytest
import results
from chapters import CHAPTERS, code_cells, printed
from decks import markup, source
from decks.chapters import Chapters

import pss_core as pss

BOOK = Chapters()
MINUTES = {"slides": 90, "week1": 60, "week2": 60, "week3": 60, "week4": 60}
each_deck = pytest.mark.parametrize("name", MINUTES)


def built(text):
    return markup.Markup(source.parse(text), BOOK)


def test_these_are_all_the_decks():
    assert source.names() == list(MINUTES)


@each_deck
def test_a_deck_fills_its_time_and_every_slide_has_notes(name):
    slides = source.read(name)
    assert sum(slide.minutes for slide in slides) == MINUTES[name]
    assert [slide.title for slide in slides if len(slide.notes) < 60] == []


@each_deck
def test_each_question_waits_for_its_answer(name):
    slides = source.read(name)
    sections = markup.Markup(slides, BOOK).sections.split("<section")[1:]
    asking = [
        html for slide, html in zip(slides, sections, strict=True) if "Your turn" in slide.title
    ]
    assert len(asking) >= 4 and all("fragment answer" in html for html in asking)
    assert not re.search(r"\{\{|\+\+\+", "".join(sections))


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_number_that_a_deck_quotes_is_in_its_chapter_in_the_same_digits(name):
    decks = "".join(path.read_text("utf-8") for path in source.FOLDER.glob("*.md"))
    page = " ".join(map(printed, code_cells(name)))
    shown = set(re.findall(r"-?\d+(?:,\d{3})*(?:\.\d+)?", page))
    quoted = re.findall(rf"\{{\{{({int(name[:2])}\.\w+)\}}\}}", decks)
    assert [each for each in quoted if BOOK.number(each) not in shown] == []


def test_a_name_finds_the_number_that_it_means():
    pumps = pss.examples.pumps()
    best, guess = pss.optimize(pumps), pss.evaluate(pumps, pss.Policy(6, [36, 18, 9]))
    wanted = {
        "N": pumps.fleet_size,
        "C2": pumps.new_cost,
        "best_stock": best.policy.base_stock,
        "best_1": best.policy.thresholds[1],
        "best_cost": best.cost_rate,
        "erlang_empty": best.stockout_probability,
        "guess_cost": guess.cost_rate,
        "M": guess.cycle_length,
        "Q": guess.failure_probability,
        "price_2": pumps.product.hazard(9, 2),
        "six_cost": pss.optimize(pumps, 6).cost_rate,
        "old_hazard": pumps.product.hazard(24, 0),
        "young_hazard": pumps.product.hazard(12, 1),
    }
    for name, value in wanted.items():
        quoted = BOOK.number(name)
        assert quoted == f"{value:.{len(quoted.partition('.')[2])}f}", name


def test_a_number_follows_its_record_and_not_the_chapters_words():
    def edit(notebook, path):
        for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
            for kind, text in output.get("data", {}).items():
                output.data[kind] = text.replace('"best_stock": "10"', '"best_stock": "12"')
            output.get("data", {}).pop("text/markdown", None)

    book = Chapters(edit)
    assert (book.number("7.best_stock"), book.number("5.guess_excess")) == ("12", "12")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("## No minutes", "begins like"),
        ("## A (1 min)\n{{figure 2.9}}", "no Figure 2.9"),
        ("## A (1 min)\n{{figure 42.1}}", "no chapter 42"),
        ("## A (1 min)\n{{equation 99}}", r"no equation \(99\)"),
        ("## A (1 min)\n{{table 1 nothing}}", "no table that begins with 'nothing'"),
        ("## A (1 min)\n{{question nothing}}", "is called 'nothing'"),
        ("## A (1 min)\n{{nothing}}", "The book has no `record.nothing="),
        ("## A (1 min)\n{{5.best_cost}}", "Chapter 5 has no `record.best_cost="),
        ("## A (1 min)\n{{film 1}}", "cannot hold"),
        ("## A (1 min)\n{{slide week1}}", "no slide called 'A'"),
    ],
)
def test_what_the_book_lacks_is_named(text, says):
    with pytest.raises(ValueError, match=says):
        built(text)


def test_a_name_without_its_chapter_is_found_if_only_one_chapter_records_it():
    assert "10.7" in built("## A (1 min)\n{{best_cost}}").sections
    assert max(Counter(chain(*(results.recorded(code_cells(n)) for n in CHAPTERS))).values()) == 1

    def with_chapter_7_everywhere(notebook, path):
        notebook.cells = code_cells("07_stock")

    with pytest.raises(ValueError, match="Several chapters record 'best_cost'"):
        Chapters(with_chapter_7_everywhere).number("best_cost")


def test_the_guides_plan_for_the_single_lecture_follows_its_slides():
    guide = (source.FOLDER.parent / "guide.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d+)–(\d+) \| (\d+)(?:–(\d+))? \|", guide, re.MULTILINE)
    minutes = [slide.minutes for slide in source.read("slides")]
    assert len(rows) > 4 and int(rows[-1][3]) == len(minutes)
    for start, end, first, last in rows:
        assert int(start) == sum(minutes[: int(first) - 1])
        assert int(end) == sum(minutes[: int(last or first)])
