"""The lecturer's page for the game: the code, and the pasted results."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from test_accessibility import violations
from test_game import play, run_years

PAGE = "book/teaching/game_in_class.html"
YEARS = " ".join(["6/36/18/9"] * 10)
LINE = f"pumps-1 | monday | cost 1 | optimal 1 | mean loss 1 | {YEARS}"


def paste(page, *lines):
    page.locator("[name=lines]").fill("\n".join(lines))
    expect(page.locator(".progress-so-far")).to_contain_text("We ranked", timeout=30_000)
    rows = page.locator(".ranking tbody tr").all()
    return [row.locator("td").all_text_contents() for row in rows]


def test_the_shared_address_plays_that_code_and_its_results_are_ranked(visit):
    page, code = visit(PAGE), "Lundi & <b>é"
    page.locator("[name=code]").fill(code)
    assert page.locator(".shared").text_content() == code
    address = page.locator(".address").get_attribute("href")
    lines = []
    for player in (run_years, play):
        game = visit(address[address.index("book/game.html") :])
        player(game)
        lines.append(game.locator("[name=result]").input_value())
    rows = paste(page, f"Idle Ida: {lines[0]}", "", f'10:02\t"{lines[1]}"\tKeen Kim')
    losses = [f"+{int(re.search(r'mean loss (.+?) ', line)[1]):,}" for line in lines]
    assert [[*row[:3], row[4]] for row in rows] == [
        ["1", "10:02 Keen Kim", losses[1], code],
        ["2", "Idle Ida", losses[0], code],
    ]
    assert page.locator(".faults li").count() == 0


def test_a_result_line_from_530c968_is_ranked_with_the_score_that_it_had(visit):
    line = (Path(__file__).parents[2] / "release" / "530c968_game.txt").read_text("utf-8").strip()
    page = visit(PAGE)
    (row,) = paste(page, f"Ada {line}")
    loss = re.search(r"mean loss (\d+)", line)[1]
    assert [row[1], row[2], row[4]] == ["Ada", f"+{loss}", "class of 26"]
    assert page.locator(".faults li").count() == 0


def test_a_line_that_cannot_be_read_is_named_and_the_others_are_ranked(visit):
    page = visit(PAGE)
    faults = {
        "Name, result": "no result line",
        f"Bo {LINE[:-12]}": "8 years",
        f"Cy {LINE} 6/36/18/9": "11 years",
        f"Di {LINE.replace('pumps-1', 'pumps-2')}": "other rules",
        f"Ed {LINE.replace('cost 1 | ', '')}": "scores is missing",
        f"Fay {LINE.replace('monday', '%E0')}": "code is garbled",
        f"Gus {LINE.replace('6/36', '6/0')}": "does not allow the decision 6/0/18/9",
        f"Hal {LINE.replace('6/36', '999999999/36')}": "does not allow",
        f"Ivy {LINE} Jo {LINE}": "several results",
        f"Ada {LINE}": "repeats line 1",
    }
    rows = paste(page, f"Ada {LINE}", *faults, LINE)
    assert [row[:2] for row in rows] == [["1", "Ada"], ["1", "line 12"]]
    remarks = page.locator(".faults li").all_text_contents()
    for number, reason in enumerate(faults.values(), 2):
        assert remarks[number - 2].startswith(f"Line {number},") and reason in remarks[number - 2]
    assert "line 1 (Ada) do not match its decisions" in remarks[-2] and rows[0][2] != "+1"


def test_pasted_text_stays_text(visit):
    page, markup = visit(PAGE), "<img src=x onerror=alert(1)><b>Ada</b>"
    (row,) = paste(page, f"{markup} {LINE.replace('monday', '%3Cb%3Ex')}", markup)
    assert (row[1], row[4]) == (markup, "<b>x")
    assert markup in page.locator(".faults").text_content()
    assert page.locator(".ranking :is(img, b), .faults :is(img, b)").count() == 0


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_made_up_class_is_ranked_in_order_and_reads_on_a_phone(visit, theme):
    page = visit(PAGE, width=375, theme=theme)
    page.locator("[name=sample]").click()
    expect(page.locator(".progress-so-far")).to_have_text("We ranked 8 players.", timeout=30_000)
    cells = page.locator(".ranking td:nth-child(3)").all_text_contents()
    losses = [int(text.replace(",", "")) for text in cells]
    assert losses == sorted(losses) and page.locator(".faults li").count() == 0
    assert violations(page) == {} and page.evaluate("document.documentElement.scrollWidth") <= 375


def test_a_second_paste_draws_all_three_plots_again(visit):
    page = visit(PAGE)
    paste(page, f"Ada {LINE}")
    page.locator("[name=lines]").fill(f"Ada {LINE}\nBo {LINE}")
    expect(page.locator(".ranking tbody tr")).to_have_count(2)
    plots = page.locator(".outcome [role=img]").all()
    assert [plot.locator(":scope > circle").count() for plot in plots] == [2, 2, 2]


def test_a_chat_log_is_read_and_survives_a_reload(visit):
    page = visit(PAGE)
    rows = paste(page, "Ada 10:02", LINE.capitalize(), "Bo 10:03", LINE)
    assert [row[1] for row in rows] == ["Ada 10:02", "Bo 10:03"]
    code = page.locator(".shared").text_content()
    page.reload()
    expect(page.locator(".progress-so-far")).to_have_text("We ranked 2 players.")
    assert page.locator(".shared").text_content() == code
