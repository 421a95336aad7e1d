"""The decks' sources, and what they take from the chapters' stored outputs."""

import re
import shutil
from dataclasses import replace
from itertools import chain
from string import ascii_lowercase

import pytest
from assessed import NEEDS
from chapters import CHAPTERS, NOTEBOOKS, code_cells, printed
from lecturer.bank import contents
from lecturer.course_settings import Course
from lecturer.decks import markup, source
from lecturer.decks.chapters import Chapters
from lecturer.examination import paper
from lecturer.markdown_html import render, render_line
from our_decks import MINUTES, each_deck, only_our_decks

import pss_core as pss

BOOK = Chapters()
COURSE = Course("A course")
DECKS = source.FOLDER


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty folder, in place of the book's decks."""
    monkeypatch.setattr(source, "FOLDER", tmp_path / "decks")
    (source.FOLDER / "library").mkdir(parents=True)
    return source.FOLDER


@pytest.fixture
def built(folder):
    def built(text, name="mine", course=COURSE):
        (folder / f"{name}.md").write_bytes(text if isinstance(text, bytes) else text.encode())
        return markup.Markup(name, BOOK, course)

    return built


@pytest.fixture(scope="module")
def quiz_questions():
    return {item.name for item in contents.draw(1)}


@pytest.mark.parametrize("name", source.names())
def test_a_deck_finds_all_that_it_takes_from_the_chapters(name):
    """The build would say the same, but only after it has run every notebook."""
    deck = markup.Markup(name, BOOK, COURSE)
    assert deck.sections.count("<section") == len(deck.slides)


@only_our_decks
@each_deck
def test_a_deck_fills_its_time_and_every_slide_has_notes(name):
    deck = source.read(name)
    minutes = sum(slide.minutes for slide in deck)
    assert minutes == MINUTES[name], (
        f"{name}.md lasts {minutes} minutes. Change its slides' minutes to fill {MINUTES[name]}."
    )
    for slide in deck:
        assert slide.minutes, f"Give the slide “{slide.title}” its minutes, as in (3 min)."
        assert slide.notes, f"Give the slide “{slide.title}” a line that begins with Notes:"


@only_our_decks
@each_deck
def test_each_question_waits_for_its_answer_and_the_notes_say_what_to_skip(name):
    deck = markup.Markup(name, BOOK, COURSE)
    sections = zip(deck.slides, deck.sections.split("<section")[1:], strict=True)
    asking = [html for slide, html in sections if "Your turn" in slide.title]
    assert len(asking) >= 4 and all("fragment answer" in html for html in asking)
    assert not re.search(r"\{\{|\+\+\+|\$", deck.sections)
    assert deck.sections.count("If you run late") == 1


def dropped_by_skipping(deck, quiz_questions):
    """Return all that is assessed, but that this deck has only on its optional slides."""
    ideas = [idea for needs in NEEDS.values() for idea in needs.items()]
    ideas += [(f"{{{{question {name}}}}}", [name]) for name in quiz_questions]
    dropped = set()
    for words, assessments in ideas:
        teachers = [slide for slide in deck if words in slide.body]
        if teachers and all(slide.optional for slide in teachers):
            dropped.update(assessments)
    return dropped


@pytest.mark.parametrize("name", source.names())
def test_the_advice_on_skipping_drops_nothing_that_is_assessed(name, quiz_questions):
    assert dropped_by_skipping(source.read(name), quiz_questions) == set()


@only_our_decks
def test_skipping_the_forward_equations_would_be_noticed():
    deck = [replace(slide, optional="thousand" in slide.title) for slide in source.read("week1")]
    assert {"one_small_step", "exam 5b", "lab 1"} <= dropped_by_skipping(deck, [])


@only_our_decks
@pytest.mark.parametrize("name", NEEDS)
def test_a_weeks_deck_teaches_all_that_is_needed_from_it(name):
    taught = "".join(slide.body for slide in source.read(name))
    assert [words for words in NEEDS[name] if words not in taught] == []


def test_the_needs_cover_every_question_task_and_lab(quiz_questions):
    assessments = set(quiz_questions)
    for number, problem in enumerate(paper.draw(1), 1):
        letters = ascii_lowercase[: len(problem.parts)]
        assessments.update(f"exam {number}{letter}" for letter in letters)
    tasks = "\n".join(cell.source for cell in NOTEBOOKS["assignment"].cells)
    assessments.update(f"task {k}" for k in re.findall(r"^## (\d+)\.", tasks, re.MULTILINE))
    assessments.update(f"lab {path.stem[3:]}" for path in DECKS.parent.glob("labs/lab*.md"))
    listed = {each for needs in NEEDS.values() for each in chain(*needs.values())}
    if missing := sorted(assessments - listed):
        # A lecturer's new question must not stop the site from being published.
        pytest.xfail(f"tests/book/assessed.py does not say which slide teaches {missing}.")


def test_the_advice_on_skipping_names_the_optional_slides_that_are_still_to_come(built):
    deck = built(
        "## A (9 min, optional)\n## B (1 min)\nNotes: {{skip}}\n"
        "## C (2 min, optional)\n## D (1 min)\n## E (3 min, optional)\nNotes: {{skip}}"
    )
    assert "save 5 minutes by skipping slide 3 (“C”) and slide 5 (“E”)." in deck.sections
    assert deck.sections.count("skipping") == 1
    assert "Minutes 13 to 16, optional." in deck.sections


@only_our_decks
@each_deck
def test_deleting_or_renaming_any_slide_changes_no_other(name, folder, quiz_questions):
    shutil.copytree(DECKS, folder, dirs_exist_ok=True)
    before = {each: source.read(each) for each in MINUTES}
    own = before.pop(name)
    path = folder / f"{name}.md"
    parts = re.split(r"^(?=#{1,2} )", path.read_text("utf-8"), flags=re.MULTILINE)[1:]
    for k in range(len(parts)):
        path.write_text("".join(parts[:k] + parts[k + 1 :]), "utf-8")
        assert source.read(name) == own[:k] + own[k + 1 :]
        assert dropped_by_skipping(source.read(name), quiz_questions) == set()
    path.write_text("".join(part.replace("# ", "# New ", 1) for part in parts), "utf-8")
    assert source.read(name) == [replace(slide, title=f"New {slide.title}") for slide in own]
    path.unlink()
    assert {each: source.read(each) for each in before} == before


def test_a_library_slide_takes_a_decks_own_title_additions_and_notes(built, folder):
    (folder / "library" / "loop.md").write_bytes(b"\xef\xbb\xbfShared\r\n\r\nNotes: Theirs\r\n")
    deck = built("## A (1 min)\n{{library loop}}\n## B (2 min)\n{{library loop}}\nMore\nNotes: Own")
    assert deck.slides == [
        source.Slide(2, "A", 1, "Shared", "Theirs"),
        source.Slide(2, "B", 2, "Shared\nMore", "Own"),
    ]


def test_a_borrowed_slide_comes_from_its_deck_or_else_from_the_library(built, folder):
    (folder / "library" / "the-loop.md").write_text("Shared")
    built("## The loop (1 min)\n{{library the-loop}}\nMore\nNotes: Theirs", "week1")
    borrowing = "## The loop (5 min)\n{{slide week1}}"
    assert built(borrowing).slides == [source.Slide(2, "The loop", 5, "Shared\nMore", "Theirs")]
    built("## Renamed (1 min)\n{{library the-loop}}", "week1")
    assert built(borrowing).slides == [source.Slide(2, "The loop", 5, "Shared", "")]


@only_our_decks
def test_every_slide_that_a_release_had_can_still_be_borrowed(built, folder):
    cut = {
        "week1": ["How much does the policy matter?"],
        "week3": ["The two costs cross at the minimum", "A ratio is a slope"]
        + ["Your turn: the net cost", "Your turn: the bound"],
        "week4": ["The start of a run is not typical", "Measuring how smooth the demand is"]
        + ["The error is larger in a small fleet", "The savings in 150 random fleets"]
        + ["The fit beside the truth", "How many failures are enough?"],
        "slides": ["What is each decision worth?", "Watch the method work"]
        + ["The loop moves one step at a time", "Predict, then move the slider"],
    }
    shutil.copytree(DECKS, folder, dirs_exist_ok=True)
    for name, titles in cut.items():
        deck = built("".join(f"## {title} (1 min)\n{{{{slide {name}}}}}\n" for title in titles))
        assert [slide.title for slide in deck.slides if slide.lost] == []


def test_a_deck_may_be_typed_in_any_editor(built):
    code = "```python\n# a comment\n## another\n+++\nNotes: none\n```"
    text = f"# A (2 mins) \n{code}\n+++ \nLater\n<!--\n## Out (1 min)\n-->\n## No minutes\nText"
    deck = built(b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode())
    assert deck.slides == [
        source.Slide(1, "A", 2, f"{code}\n+++\nLater", ""),
        source.Slide(2, "No minutes", 0, "Text", ""),
    ]
    assert render(code) in deck.sections and deck.sections.count("fragment") == 1


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "begins with a line like"),
        ("Words\n## A (1 min)", "begins with a line like"),
        ("## Café (1 min)".encode("cp1252"), "encoding UTF-8"),
        ("## A (2.5 min)", r"“A \(2.5 min\)”: Give whole minutes"),
        ("## A (optional)", "Give whole minutes"),
        ("## A\n```\nx\n## B (1 min)\n```\ny\n```", "A code block under “A” needs ```"),
        ("## A\n<!--\n## B", "needs -->"),
        ("## A\n{{figure 2.9}}", "“A”: The book has no Figure 2.9"),
        ("## A\n{{figure 42.1}}", "no chapter 42"),
        ("## A\n{{illustration 1 nothing}}", "no illustration called 'nothing'"),
        ("## A\n{{equation 99}}", r"no equation \(99\)"),
        ("## A\n{{table 1 nothing}}", "no table that begins with 'nothing'"),
        ("## A\n{{table 1}}", "no table that begins with ''"),
        ("## A\n{{question nothing}}", "is called 'nothing'"),
        ("## A\n{{nothing}}", "The book has no `record.nothing="),
        ("## A\n{{5.best_cost}}", "Chapter 5 has no `record.best_cost="),
        ("## A\n{{film 1}}", "cannot hold"),
        ("## A\n{{library nothing}}", "“A”: The folder library has no file nothing.md"),
    ],
)
def test_a_mistake_is_named_with_its_file(built, text, says):
    with pytest.raises(source.DeckError, match=f"^book/teaching/decks/mine.md.*{says}"):
        built(text)


@pytest.mark.parametrize(
    "prices",
    [
        "$3,000 and a new pump $9,000",
        "$5–$10",
        "US$3k or US$9k",
        "3$ or 9$, and $ 3 or $ 9",
        "price ($) and holding ($/day), in $",
    ],
)
def test_a_price_in_dollars_stays_text_even_beside_a_formula(built, prices):
    deck = built(f"## {prices} (1 min)\n{prices}\n\n| a |\n|-|\n| {prices} |\n\nNotes: {prices}")
    assert deck.sections.count(prices) == 4 and "math" not in deck.sections
    formula = render_line("$C_1$")
    assert render_line(f"$C_1$ {prices} ($C_1$)") == f"{formula} {prices} ({formula})"


@pytest.mark.parametrize("tex", ["1 : 4", "32/103", "2", r"3\,\$", "(4 + x^2)/x", "[0, 1)", "a\nb"])
def test_a_formula_is_still_a_formula(tex):
    assert render_line(f"${tex}$") == rf'<span class="math inline">\({tex}\)</span>'


def test_only_the_title_slide_has_the_course_and_only_its_own_date(built):
    course = Course("Spares", "OR 301", "Dr Ng", {"week1": "4 May", "week2": "11 May"})
    sections = built("# A\n# B", "week2", course).sections
    assert re.findall(r"letters: \d+\">(.*?)<", sections) == ["OR 301 Spares", "Dr Ng · 11 May"]


def test_the_log_on_a_slide_can_stop_at_the_end_of_a_record(built):
    units = re.findall(r"<tr>\n<td>(\d+)", built("## A\n{{table 13 unit, 5 rows}}").sections)
    assert units == ["0", "1", "1", "1", "2"]


@only_our_decks
@pytest.mark.parametrize("name", CHAPTERS)
def test_a_number_that_a_deck_quotes_is_in_its_chapter_in_the_same_digits(name):
    decks = "".join(path.read_text("utf-8") for path in DECKS.rglob("*.md"))
    prose = [cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == "markdown"]
    page = " ".join([*map(printed, code_cells(name)), *prose])
    shown = set(re.findall(r"-?\d+(?:,\d{3})*(?:\.\d+)?", page))
    quoted = re.findall(rf"\{{\{{({int(name[:2])}\.\w+)\}}\}}", decks)
    assert [each for each in quoted if BOOK.number(each).removesuffix("%") not in shown] == []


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


def test_a_name_without_its_chapter_is_found_if_only_one_chapter_records_it(built):
    assert "10.7" in built("## A (1 min)\n{{best_cost}}").sections

    def with_chapter_7_everywhere(notebook, path):
        notebook.cells = code_cells("07_stock")

    with pytest.raises(ValueError, match="Several chapters record 'best_cost'"):
        Chapters(with_chapter_7_everywhere).number("best_cost")
