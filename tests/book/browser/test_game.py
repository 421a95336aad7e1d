"""The game: its score against `pss.simulate`, its codes, and its debrief."""

import re
from urllib.parse import quote

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx
from sliders import number, shown, type_in, type_thresholds

import pss_core as pss

PUMPS = pss.examples.pumps()
BEST = pss.optimize(PUMPS).policy
MANY_GAMES = """([stock, thresholds]) => Array.from({ length: 3000 }, (_, k) => {
    const game = new Game(Game.seedOf(`code ${k}`)).play(Array(10).fill({ stock, thresholds }));
    return [Game.parts(game.optimal.accounts), Game.parts(game.yours.accounts)];
})"""

REFUSE_OUR_RECORDS = """const { setItem } = Storage.prototype;
Storage.prototype.setItem = function (key, value) {
    if (String(value).includes('"format"')) throw new Error('Full');
    setItem.call(this, key, value);
}"""


def run_years(page, years=10):
    for _ in range(years):
        page.locator("[name=run]").press("Enter")


def exact(page, name):
    return float(page.locator(f"[data-{name}]").get_attribute(f"data-{name}"))


def result_line(page, name):
    page.locator("[name=player]").fill(name)
    return page.locator("[name=result]").input_value()


def play(page):
    run_years(page, 2)
    type_in(page, base_stock=8)
    type_thresholds(page, (30.5, 12, "at once"))
    run_years(page, 8)
    return exact(page, "score"), exact(page, "optimal"), exact(page, "skill")


def test_over_many_codes_the_optimal_rule_scores_what_the_simulator_says(visit):
    games = np.array(visit("book/game.html").evaluate(MANY_GAMES, [7, [24, 12, 3]])) / 120
    optimal, yours = games.transpose(1, 0, 2)
    run = pss.simulate(PUMPS, BEST, replacements=2_000_000)
    assert optimal.sum(axis=1).mean() == approx(run.cost_rate.mean, rel=0.005)
    demand = PUMPS.fleet_size / run.cycle_length.mean
    rates = demand * np.array([run.failure_probability.mean, 1, run.stockout_probability.mean])
    failures, swaps, stockouts = rates
    assert optimal.mean(axis=0)[:2] == approx([23 * failures, 3 * (swaps - failures)], rel=0.015)
    assert optimal.mean(axis=0)[2] == approx(stockouts * 6, rel=0.1)
    # The player inherits the optimal policy's pumps, so a nearby rule is close to its long run.
    wanted = pss.simulate(PUMPS, pss.Policy(7, [24, 12, 3])).cost_rate.mean
    assert yours.sum(axis=1).mean() == approx(wanted, rel=0.015)


def test_a_code_always_replays_the_same_game(visit):
    first = play(visit("book/game.html?code=monday"))
    assert play(visit("book/game.html?code=MONDAY%20", width=375, theme="dark")) == first
    # A class's results stay comparable only while a code keeps its pumps.
    assert [round(value) for value in first] == [1553, 1215, 303]
    other = play(visit("book/game.html?code=tuesday"))
    assert other[:2] != first[:2] and other[2] == first[2]


def test_the_animation_changes_nothing(visit):
    still, moving = (
        visit("book/game.html?code=7", motion=motion) for motion in ("reduce", "no-preference")
    )
    run_years(still, 2)
    run_years(moving, 1)
    expect(moving.locator("[name=run]")).to_have_text("Run year 2", timeout=15_000)
    run_years(moving, 2)  # the second press skips to the year's end
    assert moving.locator(".record").inner_text() == still.locator(".record").inner_text()


def test_a_game_without_a_code_gets_one_and_survives_a_reload(visit):
    page = visit("book/game.html")
    run_years(page, 3)
    record = page.locator(".record").inner_text()
    page.reload()
    expect(page.locator(".record")).to_have_text(record, use_inner_text=True)
    again = visit(f"book/game.html?{page.url.partition('?')[2]}")
    run_years(again, 3)
    assert again.locator(".record").inner_text() == record
    page.once("dialog", lambda question: question.accept())
    page.locator("[name=start]").press("Enter")
    expect(page.locator("[name=run]")).to_have_text("Run year 1")


def test_the_optimal_rule_played_by_hand_loses_nothing(visit):
    page = visit("book/game.html?code=1")
    type_in(page, base_stock=BEST.base_stock)
    type_thresholds(page, np.round(BEST.thresholds, 1))
    run_years(page)
    assert exact(page, "score") == exact(page, "optimal")
    assert exact(page, "skill") == exact(page, "luck") == 0
    expect(page.locator(".debrief")).to_contain_text("as well as the optimal policy")


@pytest.mark.parametrize(
    ("stock", "ages", "lesson"),
    [
        (10, ["never"] * 3, "02_when_to_replace"),
        (16, [12, 4, 0], "03_cycle"),
        (2, [27.4, 10.9, 3.7], "04_loop"),
        (16, [27.4, 10.9, 3.7], "07_stock"),
    ],
)
def test_the_debrief_adds_up_and_blames_the_right_mistake(visit, stock, ages, lesson):
    page = visit("book/game.html?code=1")
    type_in(page, base_stock=stock)
    type_thresholds(page, ages)
    run_years(page)
    expect(page.locator(".debrief h2")).to_be_focused()
    loss = exact(page, "score") - exact(page, "optimal")
    assert exact(page, "skill") + exact(page, "luck") == approx(loss)
    *parts, total = np.reshape(
        list(map(number, page.locator(".losses td").all_inner_texts())), (5, 3)
    )
    assert np.sum(parts, axis=0) == approx(total)
    assert total == approx([exact(page, "score"), loss, exact(page, "skill")], abs=1)
    page.locator(".debrief p", has_text="largest loss").locator("a").click()
    page.wait_for_url(f"**/{lesson}.html")
    page.go_back()
    assert exact(page, "score") == approx(total[0], abs=0.51)


def test_the_picture_follows_the_players_settings_and_gives_nothing_away(visit):
    page = visit("book/game.html?code=monday", width=375)
    for stock in (16, 7):
        type_in(page, base_stock=stock)
        assert page.locator(".pump").count() == PUMPS.fleet_size + stock
    type_thresholds(page, ["never"] * 3)
    assert page.locator("[data-look='0'] .wear:not([stroke-dasharray='0 1'])").count() == 0
    run_years(page, 2)
    assert page.locator(".record").evaluate("box => box.scrollWidth <= box.clientWidth")


def test_a_code_stays_text(visit):
    code = '"><img src=x onerror=alert(1)> | ü'
    page = visit(f"book/game.html?code={quote(code)}")
    run_years(page)
    expect(page.locator("[name=code]")).to_have_value(code)
    assert page.locator(".live img").count() == 0
    assert re.fullmatch(r"[A-Za-z0-9-]+", result_line(page, code))


@pytest.mark.parametrize("touch", [False, True])
def test_a_click_straight_after_typing_runs_the_year_with_what_was_typed(visit, touch):
    page = visit("book/game.html?code=1", width=375 if touch else 1280, touch=touch)
    page.locator("[name=t0_typed]").fill("30 months")
    run = page.locator("[name=run]")
    run.tap() if touch else run.click(delay=80)
    expect(page.locator(".record tbody")).to_contain_text("30/30/30")
    expect(page.locator(".report p").first).to_be_in_viewport(ratio=1)
    expect(run).to_be_in_viewport()


def test_a_year_does_not_run_while_a_box_is_refused(visit):
    page = visit("book/game.html?code=1")
    box = page.locator("[name=base_stock_typed]")
    box.fill("20")
    page.locator("[name=run]").click()
    expect(page.locator(".sliders")).to_contain_text("Type a whole number from 0 to 16")
    expect(box).to_be_focused()
    expect(page.locator("[name=run]")).to_have_text("Run year 1")
    page.keyboard.type("12 spares")
    page.locator("[name=run]").click(delay=80)
    expect(page.locator(".record td").nth(1)).to_have_text("12")


def test_every_sum_that_a_player_could_check_adds_up(visit):
    page = visit("book/game.html")
    page.on("dialog", lambda question: question.accept())
    page.evaluate("Game.REPLAYS = 10")
    for code in range(12):
        page.locator("[name=code]").fill(str(code))
        page.locator("[name=code]").press("Enter")
        page.locator("[name=run]").evaluate("run => Controls.upTo(9).forEach(() => run.click())")
        cells = list(map(number, page.locator(".losses td").all_inner_texts()))
        *parts, total = np.reshape(cells, (5, 3))
        paid, optimal, skill, luck = (
            shown(page, name) for name in ("score", "optimal", "skill", "luck")
        )
        assert list(np.sum(parts, axis=0)) == list(total)
        assert [paid, paid - optimal, skill] == [total[0], total[1], abs(total[2])]
        assert luck == abs(total[1] - total[2])
        for column, wanted in [(6, paid), (7, optimal)]:
            years = page.locator(f".record td:nth-child({column})").all_inner_texts()
            assert sum(map(number, years)) == wanted


def test_a_fleet_run_to_failure_pays_nothing_for_early_replacements(visit):
    page = visit("book/game.html?code=1", width=375)
    type_thresholds(page, ["never"] * 3)
    run_years(page)
    early = page.locator(".losses tr", has_text="Early replacements")
    expect(early.locator("td").first).to_have_text("0")


def test_the_whole_result_line_shows_on_a_phone_and_can_be_copied(visit):
    page = visit("book/game.html?code=1", width=375)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    run_years(page)
    line = page.locator("[name=result]")
    expect(line).to_have_value("")
    page.get_by_role("button", name="Copy the line").click()
    expect(page.locator(".copied")).to_have_text("Type your name first.")
    page.keyboard.type("Augusta Ada King, Countess of Lovelace")
    expect(line).to_have_value(re.compile("^pumps2-Augusta-Ada-"))
    assert line.evaluate("line => line.scrollHeight <= line.clientHeight")
    page.get_by_role("button", name="Copy the line").click()
    expect(page.locator(".copied")).to_have_text("Copied.")
    assert page.evaluate("navigator.clipboard.readText()") == line.input_value()


@pytest.mark.parametrize("has_storage", [True, False])
def test_the_name_and_the_line_survive_a_reload(visit, has_storage):
    page = visit("book/game.html?code=1")
    if not has_storage:
        page.add_init_script(REFUSE_OUR_RECORDS)
        page.evaluate("localStorage.clear()")
        page.reload()
    run_years(page)
    line = result_line(page, "Zoë <b>O'Brien")
    for _ in range(2):
        page.reload()
        expect(page.locator("[name=player]")).to_have_value("Zoë <b>O'Brien")
        expect(page.locator("[name=result]")).to_have_value(line)


def test_the_shared_replays_give_exactly_what_whole_games_would(visit):
    compare = """(years) => {
        Game.REPLAYS = 20;
        const decisions = years.map(([stock, ...thresholds]) => ({ stock, thresholds }));
        const gap = (k) => new Game(MovingFleet.stir(1, k)).play(decisions).losses
            .reduce((a, b) => a + b);
        const whole = Controls.upTo(19).map(gap).sort((a, b) => a - b);
        return [new Game(5).play(decisions).judge().gaps, whole];
    }"""
    page = visit("book/game.html")
    for years in ([[0, 9, 2, 0], [16, np.inf, 12.5, 3]] * 5, [[4, 36, 36, 36]] * 10):
        shared, whole = page.evaluate(compare, years)
        assert shared == whole


def test_the_report_explains_a_rush_of_swaps_after_the_ages_are_lowered(visit):
    page = visit("book/game.html?code=1")
    run_years(page, 2)
    expect(page.locator(".report")).not_to_contain_text("first day")
    type_thresholds(page, [1, 0, 0])
    run_years(page, 1)
    due = int(re.search(r"made (\d+) pumps due on", page.inner_text(".report"))[1])
    assert 30 < due <= PUMPS.fleet_size
