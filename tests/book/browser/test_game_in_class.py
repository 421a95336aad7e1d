"""The lecturer's page for the game: the code, and the pasted results."""

import itertools
import random
import re

import pytest
from playwright.sync_api import expect
from sliders import number
from test_accessibility import violations
from test_game import exact, play, result_line, run_years
from test_result_line import KEPT_LINE, OLD_LINE, PAGE, lines_of, mailed, ordinary_game

TABLE = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
BOXES = "all => all.map(each => each.getBoundingClientRect().toJSON())"
# Unlike Playwright's `fill`, a paste changes the box in one step.
PASTE = """(box, text) => {
    document.querySelector('.progress-so-far').textContent = '';
    box.value = text;
    box.dispatchEvent(new Event('input'));
}"""


def paste(page, *lines):
    page.locator("[name=lines]").evaluate(PASTE, "\n".join(lines))
    expect(page.locator(".progress-so-far")).to_contain_text("We ", timeout=30_000)
    return page.locator(".ranking tbody tr").evaluate_all(TABLE)


def remarks(page):
    return page.locator(".faults li").all_text_contents()


def steady(name, stock=6, ages=(36, 18, 9), code="monday"):
    decisions = [{"stock": stock, "thresholds": list(ages)}] * 10
    return {"name": name, "code": code, "decisions": decisions}


def class_page(visit, **options):
    """Open the page with the code "monday", and with few replays, to save time."""
    page = visit(PAGE, **options)
    page.evaluate("Game.REPLAYS = 4")
    page.locator("[name=code]").fill("monday")
    return page


def test_the_shared_address_plays_that_code_and_its_results_are_ranked(visit):
    page, code = visit(PAGE), "Lundi & <b>é"
    page.locator("[name=code]").fill(code)
    assert page.locator(".shared").text_content() == code
    address = page.locator(".address").get_attribute("href")
    lines, wanted = [], []
    for name, player in [("Keen Kim", play), ("Idle Ида", run_years)]:
        game = visit(address[address.index("book/game.html") :])
        player(game)
        lines.append(result_line(game, name))
        loss = exact(game, "score") - exact(game, "optimal")
        wanted.append([name, f"{exact(game, 'skill'):+,.0f}", f"{loss:+,.0f}", code])
    rows = paste(page, *reversed(lines))
    assert rows == [["1", *wanted[0]], ["2", *wanted[1]]] and remarks(page) == []


def test_a_result_line_from_530c968_is_ranked_with_the_score_that_it_had(visit):
    page = visit(PAGE)
    page.locator("[name=code]").fill("Class of 26")
    rows = paste(page, f"Ada {OLD_LINE}", mailed(f"Ada: {OLD_LINE}", 72), KEPT_LINE)
    scores = ["+486", f"+{1607 - 1259}", "class of 26"]
    assert rows == [["1", "Ada", *scores], ["1", "Zoë O'Brien 李", *scores]]
    assert remarks(page) == []

    rows = paste(page, "Ada", "10:15 AM", OLD_LINE, "Ada", "10:16 AM", OLD_LINE)
    assert rows == [["1", "line 3", *scores]]
    assert [remark[:16] for remark in remarks(page)] == ["No name (line 3)", "No name (line 6)"]

    (row,) = paste(page, f"Ada {OLD_LINE.replace('loss 486', 'loss 1')}")
    assert row[2] == "+486" and "do not match its decisions" in remarks(page)[0]


def test_a_repeat_counts_once_and_a_second_attempt_is_named(visit):
    page = class_page(visit)
    better = {"stock": 10, "ages": (27, 11, 4)}
    games = [steady("Ada"), steady("Bo"), steady("ADA ", **better), steady("Ada K", **better)]
    ada, bo, second, namesake = lines_of(page, games)
    rows = paste(page, ada, bo, f"> {ada}", second, second)
    assert [row[:2] for row in rows] == [["1", "Ada"], ["1", "Bo"]]
    expect(page.locator(".progress-so-far")).to_contain_text("2 repeated lines")
    (remark,) = remarks(page)
    assert remark.startswith("ADA (line 4). Left out as a second attempt") and "initial" in remark
    page.get_by_role("button", name="line 4").click()
    assert page.evaluate("getSelection().toString()") == second
    assert [row[1] for row in paste(page, ada, bo, second, namesake)] == ["Ada K", "Ada", "Bo"]


def test_a_cut_line_is_named_and_takes_nothing_from_the_next(visit):
    page = class_page(visit)
    ada, bo, cy = lines_of(page, [steady("Ada"), steady("Bo"), steady("Cy")])
    assert [row[1] for row in paste(page, ada[:-9], bo, cy[:-1], cy)] == ["Bo", "Cy"]
    first, second = remarks(page)
    assert re.match(r"Ada \(line 1\).*cut short.*Ask for it again", first)
    assert re.match(r"Cy \(line 3\).*Another line under this name is ranked", second)
    assert paste(page, "Good morning!") == []
    expect(page.locator(".progress-so-far")).to_contain_text("no result line")


def test_another_code_is_named_even_if_the_class_played_beforehand(visit):
    page = class_page(visit)
    games = [steady("Ada", code="mondya"), steady("Bo"), steady("Cy", code="MONDAY")]
    assert len(paste(page, *lines_of(page, games))) == 3
    (remark,) = remarks(page)
    assert remark.startswith("Ada (line 1, code “mondya”). Played with another code")
    page.locator("[name=code]").fill("4821")
    expect(page.locator(".faults li")).to_contain_text(["we take “monday”", remark])
    page.locator("[name=code]").fill("mondya")
    expect(page.locator(".faults li")).to_have_text([re.compile(r"^Bo \(.*, Cy \(")])


def test_pasted_text_stays_text(visit):
    page, markup = class_page(visit), "<img src=x onerror=alert(1)><b>Ada</b>"
    games = [steady(markup, code="<b>x"), steady(markup, stock=7)]
    (row,) = paste(page, *lines_of(page, games))
    assert (row[1], row[4]) == (markup, "<b>x")
    page.locator("[name=chosen]").select_option(label=markup)
    assert markup in page.locator(".faults").text_content()
    assert page.locator(".live img, :is(.ranking, .faults, .about-chosen, svg) b").count() == 0


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_made_up_class_reads_on_a_phone_and_gives_way_to_a_real_one(visit, theme):
    page = class_page(visit, width=375, theme=theme)
    page.locator("[name=sample]").click()
    expect(page.locator(".progress-so-far")).to_contain_text("These 8 players are made up")
    losses = list(map(number, page.locator(".ranking td:nth-child(3)").all_text_contents()))
    assert losses == sorted(losses) and remarks(page) == []
    expect(page.locator("[name=lines]")).to_have_value("")

    (row,) = paste(page, KEPT_LINE, KEPT_LINE[:-3])
    expect(page.locator("[name=sample]")).to_be_hidden()
    page.locator(".ranking td").first.click()
    expect(page.locator(".about-chosen")).to_contain_text(row[1])
    assert violations(page) == {} and page.evaluate("document.documentElement.scrollWidth") <= 375


def test_the_paste_and_the_code_survive_a_reload(visit):
    page = visit(PAGE)
    rows = paste(page, KEPT_LINE)
    code = page.locator(".shared").text_content()
    page.reload()
    expect(page.locator(".progress-so-far")).to_have_text("We ranked 1 player.")
    assert page.locator(".ranking tbody tr").evaluate_all(TABLE) == rows
    assert page.locator(".shared").text_content() == code


def overlap(a, b):
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
    return across > 1 and down > 1


@pytest.mark.parametrize(("size", "width"), [(30, 1280), (30, 375), (200, 375)])
def test_the_plots_can_be_read_with_a_wild_player_and_many_idle_ones(visit, size, width):
    page, rng = class_page(visit, width=width), random.Random(size)
    idle = [steady(f"Idle {k}", 4, (36, 36, 36)) for k in range(size // 5)]
    keen = [ordinary_game(rng, f"Keen {k}", "monday") for k in range(size - len(idle) - 1)]
    lines = lines_of(page, [steady("Wild", 0, (1, 0, 0)), *idle, *keen])
    assert len(paste(page, *(mailed(line, 40) for line in lines))) == size
    for plot in page.locator(".outcome [role=img]").all():
        names = ", ".join(plot.locator(".player title").all_text_contents()).split(", ")
        assert len(set(names)) == len(names) == size
        assert "Wild" in "".join(plot.locator(".beyond-axis").all_text_contents())
        heights = [box["top"] for box in plot.locator("circle.player").evaluate_all(BOXES)]
        assert max(heights) - min(heights) > plot.bounding_box()["height"] / 2
        texts = plot.locator("text").evaluate_all(BOXES)
        assert not any(overlap(a, b) for a, b in itertools.combinations(texts, 2))
        assert (plot.locator(".rank").count() >= 10) == (size == 30)

    page.locator("[name=chosen]").select_option(label="Idle 2")
    expect(page.locator(".chosen-name")).to_have_text(["Idle 2"] * 3)
    expect(page.locator(".ranking .chosen")).to_contain_text("Idle 2")
    dot = page.locator(".player", has_text="Idle 2,").last
    ring = page.locator("circle.chosen").last
    assert overlap(*dot.evaluate_all(BOXES), *ring.evaluate_all(BOXES))
    dot.click(force=True)
    expect(page.locator(".about-chosen")).to_contain_text("Idle 3 has rank")


def test_the_page_takes_a_new_paste_while_it_replays_a_large_class(visit):
    page, rng = class_page(visit), random.Random(1)
    page.evaluate("Game.REPLAYS = 200")
    lines = lines_of(page, [ordinary_game(rng, f"Keen {k}", "monday") for k in range(200)])
    page.locator("[name=lines]").evaluate(PASTE, "\n".join(lines))
    expect(page.locator(".progress-so-far")).to_contain_text("of 200…")
    assert [row[1] for row in paste(page, lines[-1])] == ["Keen 199"]
