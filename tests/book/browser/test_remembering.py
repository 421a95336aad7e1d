"""What the site remembers, by the steps that a reader takes, on a web server with two copies."""

import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from conftest import SITE
from playwright.sync_api import expect
from sliders import setting, type_in, type_thresholds
from test_accessibility import violations
from test_game import run_years

STORED = Path(__file__).with_name("stored_format_1.json")
CHAPTER = "book/04_loop.html"
NO_STORAGE = """Object.defineProperty(window, 'localStorage', {
    configurable: true, get() { throw new DOMException('No storage', 'SecurityError') } })"""
FILL_THE_STORAGE = """() => {
    for (let [size, k] = [2 ** 20, 0]; size >= 1; k++) {
        try { localStorage.setItem(k, 'x'.repeat(size)) } catch { size /= 2 }
    }
}"""


class TwoCopies(SimpleHTTPRequestHandler):
    """Serves the site at the top of the host, and again under /other."""

    def translate_path(self, path):
        return super().translate_path(path.removeprefix("/other"))

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def host():
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(TwoCopies, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def tab(browser, host):
    """Open a page in a new tab of one browser. Only the site's own files may be asked for."""
    context = browser.new_context(base_url=host, reduced_motion="reduce")
    faults = []

    def note_request(request):
        if request.method != "GET" or not request.url.startswith(host):
            faults.append(request.url)

    def tab(name):
        page = context.new_page()
        # The theme reads its colours from storage before any script of ours has run.
        page.on("pageerror", lambda error: error.message == "No storage" or faults.append(error))
        page.goto(name)
        return page

    context.on("request", note_request)
    tab.context = context
    yield tab
    context.close()
    assert faults == []


def question(page, place=0):
    return page.locator("form.question:not(.guess)").nth(place)


def choose(form, right):
    kinds = form.locator(".why").evaluate_all("all => all.map(why => why.matches('.right'))")
    form.locator("input").nth(kinds.index(right)).check()
    form.locator("button").click()


def answer(page, text):
    box = page.locator("#answer-4\\.1 input")
    box.fill(text)
    box.press("Enter")


def mark(page, chapter="The remanufacturing loop"):
    return page.locator(".bd-docs-nav a", has_text=chapter).locator(".progress-mark")


def agree_once(page):
    page.once("dialog", lambda dialog: dialog.accept())


def test_answers_outlast_a_reload_back_a_new_tab_and_the_browser(tab, browser, host):
    page = tab(CHAPTER)
    choose(question(page), right=False)
    answer(page, "3.2/5.2")
    page.locator("#answer-4\\.2 input").first.fill("1")  # typed, and not yet checked
    total = page.locator("article form").count()

    def is_as_it_was_left(page):
        expect(question(page).locator(".why:visible")).to_contain_text("Not quite.")
        expect(question(page).locator(":checked")).to_have_count(1)
        expect(page.locator("#answer-4\\.1 input")).to_have_value("3.2/5.2")
        expect(page.locator("#answer-4\\.1 .why")).to_have_text("Right.")
        expect(page.locator("#answer-4\\.2 input").first).to_have_value("1")
        expect(page.locator("#answer-4\\.2 .why")).to_have_count(0)
        expect(mark(page)).to_have_text(f"2/{total} answered")

    page.reload()
    is_as_it_was_left(page)
    page.locator(".bd-docs-nav a", has_text="Glossary").click()
    expect(mark(page)).to_have_text(f"2/{total} answered")
    page.go_back()
    is_as_it_was_left(page)
    next_day = browser.new_context(storage_state=tab.context.storage_state()).new_page()
    next_day.goto(host + CHAPTER)
    is_as_it_was_left(next_day)
    next_day.context.close()
    second = tab(CHAPTER)
    is_as_it_was_left(second)
    answer(second, "0.8")
    expect(page.locator("#answer-4\\.1 .why")).to_contain_text("That is B(1, 4)")


def test_the_opening_page_carries_on_retries_and_forgets(tab):
    expect(tab("book/index.html").locator(".your-progress")).to_be_empty()
    page = tab(CHAPTER)
    choose(question(page), right=False)
    choose(question(page), right=True)  # found at the second try, so it counts as missed
    choose(question(page, 1), right=True)
    choose(page.locator("form.guess").first, right=False)
    answer(page, "0.8")
    page.goto("book/game.html")  # which has an offer of its own
    page.goto("book/index.html")
    assert violations(page) == {}
    page.get_by_role("link", name="Carry on with “4. The remanufacturing loop”").click()
    page.wait_for_url("**/04_loop.html#exercises")

    page.goto("book/index.html")
    page.get_by_role("link", name="Retry the 2 questions that you missed").click()
    expect(question(page)).to_be_in_viewport()
    expect(question(page).locator(":checked, .why:visible")).to_have_count(0)
    choose(question(page), right=True)
    page.get_by_role("link", name="Go to the next question that you missed").click()
    expect(page.locator("#answer-4\\.1 input")).to_have_value("")
    answer(page, "0.5")
    page.get_by_role("link", name="That was the last").click()
    expect(page.locator(".your-progress")).to_contain_text("Retry the 1 question that")

    still_open = tab(CHAPTER)
    page.evaluate("localStorage.setItem('a neighbour', 'kept')")
    page.get_by_role("button", name="Forget everything").click()  # and the reader says no
    expect(mark(page)).to_be_visible()
    agree_once(page)
    page.get_by_role("button", name="Forget everything").click()
    expect(page.locator(".your-progress")).to_contain_text("none of your work")
    assert page.evaluate("[Memory.names(), localStorage['a neighbour']]") == [[], "kept"]
    page.go_back()
    page.go_back()  # past the retries, to the opening page
    page.go_back()
    page.go_back()
    for chapter in (page, still_open):
        expect(chapter.locator("#answer-4\\.1 input")).to_have_value("")
        expect(chapter.locator("article :checked, .why:visible, .progress-mark")).to_have_count(0)
    assert page.evaluate("Memory.names()") == []


def test_an_answer_to_a_question_that_was_edited_is_dropped(tab):
    page = tab(CHAPTER)
    choose(question(page), right=True)
    answer(page, "8/13")
    edition = page.locator("#answer-4\\.1").get_attribute("data-edition")

    def with_another_edition(route):
        route.fulfill(response=(old := route.fetch()), body=old.text().replace(edition, "0" * 8))

    page.route("**/{course.js,04_loop.html}*", with_another_edition)
    page.goto("book/index.html")
    expect(mark(page)).to_contain_text("1/")
    page.goto(CHAPTER)
    expect(page.locator("#answer-4\\.1 input")).to_have_value("")
    expect(question(page).locator(".why:visible")).to_contain_text("Right.")


def test_two_copies_on_one_host_do_not_mix(tab):
    first, second = tab(CHAPTER), tab(f"other/{CHAPTER}")
    answer(first, "8/13")
    second.reload()
    expect(second.locator("#answer-4\\.1 input")).to_have_value("")
    answer(second, "0.8")
    first.goto("book/index.html")
    agree_once(first)
    first.get_by_role("button", name="Forget everything").click()
    second.reload()
    expect(second.locator("#answer-4\\.1 input")).to_have_value("0.8")
    expect(mark(second)).to_contain_text("1/")


def test_a_game_outlasts_each_way_of_leaving_it(tab):
    page = tab("book/game.html?code=Monday")
    type_thresholds(page, ["never", 12.5, 0])
    run_years(page, 5)
    type_in(page, base_stock=9)
    record = page.locator(".record").inner_text()

    def is_in_year_6(page):
        expect(page.locator("[name=run]")).to_have_text("Run year 6")
        expect(page.locator("[name=code]")).to_have_value("Monday")
        assert page.locator(".record").inner_text() == record and setting(page, "base_stock") == 9

    page.locator(".bd-toc-nav a", has_text="How the game is scored").click()
    page.reload()
    is_in_year_6(page)
    page.locator(".bd-docs-nav a", has_text="Glossary").click()
    expect(mark(page, "The game").first).to_contain_text("5/10")
    page.locator(".bd-docs-nav a", has_text="The game").first.click()
    is_in_year_6(page)

    second = tab("book/game.html?code=tuesday")
    expect(second.locator("[name=run]")).to_have_text("Run year 1")
    second.goto("book/index.html")
    second.get_by_role("link", name="Play on from year 6").click()
    is_in_year_6(second)
    run_years(second, 1)
    expect(page.locator("[name=run]")).to_have_text("Run year 7")


def test_a_game_is_discarded_only_after_asking(tab):
    page = tab("book/game.html?code=monday")
    run_years(page, 2)
    page.locator("[name=fresh]").click()  # Playwright answers no
    page.locator("[name=code]").press("Enter")
    page.reload()
    expect(page.locator("[name=run]")).to_have_text("Run year 3")
    agree_once(page)
    page.locator("[name=fresh]").click()
    expect(page.locator("[name=code]")).not_to_have_value("monday")
    page.goto("book/game.html?code=monday")
    expect(page.locator("[name=run]")).to_have_text("Run year 1")


@pytest.mark.parametrize("storage", ["missing", "full"])
def test_the_pages_work_without_room_to_remember(tab, storage):
    if storage == "missing":
        tab.context.add_init_script(NO_STORAGE)
    page = tab("book/index.html")
    if storage == "full":
        page.evaluate(FILL_THE_STORAGE)
    page.goto("search.html?q=Erlang")
    page.locator("#search-results a").first.click()
    answer(page, "8/13")
    expect(page.locator("#answer-4\\.1")).to_contain_text("Right.")
    expect(page.locator("#answer-4\\.1 .unkept")).to_be_visible()
    page.goto("book/game.html")
    run_years(page, 2)
    expect(page.locator(".unkept")).to_be_visible()
    page.locator(".bd-toc-nav a", has_text="How the game is scored").click()
    # The game is put into the new entry of the history a moment after the click.
    page.wait_for_function("location.hash && history.state?.decisions")
    page.reload()
    expect(page.locator("[name=run]")).to_have_text("Run year 3")


def store(page, records):
    page.evaluate("records => Object.assign(localStorage, records)", records)


def test_what_format_1_stored_still_opens(tab):
    """Never edit that file. A new format gets a file of its own, and a migration."""
    page = tab(CHAPTER)
    edition = page.locator("#answer-4\\.1").get_attribute("data-edition")
    records = json.loads(STORED.read_text(encoding="utf-8").replace("EDITION", edition))
    page.goto("book/index.html")
    store(page, {key: json.dumps(record) for key, record in records.items()})
    page.reload()
    panel = page.locator(".your-progress")
    for words in ["at “Exercises”", "Retry the 1 question", "Play on from year 3"]:
        expect(panel).to_contain_text(words)
    page.goto(CHAPTER)
    expect(page.locator("#answer-4\\.1 .why")).to_have_text("Right.")
    page.goto("book/game.html")
    expect(page.locator(".record tbody")).to_contain_text("never/12.5/0")
    assert setting(page, "base_stock") == 9


@pytest.mark.parametrize("junk", [None, -1, "<img src=x>", [[1e9, -1, {}, "x"], None], {"a": 1}])
def test_damaged_records_are_passed_over(tab, junk):
    page = tab("book/index.html")
    edition = page.evaluate("COURSE['book/04_loop'].questions['4.1']")
    records = json.loads(STORED.read_text(encoding="utf-8").replace("EDITION", edition))
    sound = {"format": 1, "edition": edition, "page": "book/04_loop", "code": "Monday"}
    for name, works in [
        ("book/index.html", lambda: expect(page.locator(".your-progress button")).to_be_visible()),
        ("book/game.html", lambda: run_years(page, 1)),
        (CHAPTER, lambda: answer(page, "8/13")),
    ]:
        for key, record in records.items():
            damaged = dict.fromkeys(record, junk) | (sound if junk else {})
            store(page, {key: json.dumps(damaged) if junk != -1 else "{cut sho"})
        page.goto(name)
        works()
        expect(page.locator("img[src=x]")).to_have_count(0)
    expect(page.locator("#answer-4\\.1 .why")).to_have_text("Right.")
