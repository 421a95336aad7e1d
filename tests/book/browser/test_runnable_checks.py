"""The SymPy checks, run in the page. npm's Pyodide answers for the real address."""

import re
import tarfile
from functools import cache

import pytest
from building import page_python
from building.mistakes import MISTAKES
from building.symbolic_checks import checks_in
from chapters import code_cells, printed
from conftest import FAINT_TEXT, SITE, turn_dark
from playwright.sync_api import expect
from test_accessibility import violations

PATIENCE = 180_000
FINISHED = "The code ran to its end with no error."
FAILED = "The check failed, and the end of its output says why."
AS_MARKDOWN = """outputs => {
    const copy = outputs.cloneNode(true);
    for (const formula of copy.querySelectorAll('.math')) {
        const mark = formula.tagName === 'DIV' ? '$$' : '$';
        const isTypeset = formula.querySelector('mjx-math') && !formula.querySelector('mjx-merror');
        formula.replaceWith(isTypeset ? mark + formula.dataset.tex + mark : 'NOT TYPESET');
    }
    return copy.textContent;
}"""


@cache
def runtime():
    package = SITE.parent / f"pyodide-{page_python.PYODIDE}.tgz"
    assert package.exists(), "Run these with `make test-browser`, which fetches Pyodide."
    with tarfile.open(package) as files:
        return {name: files.extractfile(f"package/{name}").read() for name in page_python.RUNTIME}


class Reader:
    """A browser whose only connection is to Pyodide's address, where `withheld` files fail."""

    def __init__(self, browser, chapter, width=1280, script=""):
        self.requests, self.errors, self.withheld = [], [], {}
        size = {"width": width, "height": 800}
        self.context = browser.new_context(viewport=size, reduced_motion="reduce")
        self.context.route(re.compile("^https?:"), self.answer)
        self.page = self.context.new_page()
        self.page.add_init_script(script)
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.errors.append(error.message))
        self.page.goto(f"{SITE.as_uri()}/book/{chapter}.html")
        self.page.evaluate("MathJax.startup.promise.then(() => 0)")

    def answer(self, route):
        name = route.request.url.removeprefix(page_python.ADDRESS)
        if name not in runtime():
            self.errors.append(route.request.url)
            return route.abort()
        if name in self.withheld:
            return self.withheld[name](route)
        kind = "text/javascript" if name.endswith(".mjs") else "application/octet-stream"
        headers = {"Access-Control-Allow-Origin": "*"}
        return route.fulfill(body=runtime()[name], content_type=kind, headers=headers)

    def check(self, number=0):
        return Check(self.page.locator(".check").nth(number))


class Check:
    def __init__(self, frame):
        self.frame = frame
        self.status = frame.get_by_role("status")
        self.code = frame.get_by_label("The check’s code")
        self.outputs = frame.locator(".check-outputs")
        self.warning = frame.get_by_role("alert")

    def press(self, words):
        self.frame.get_by_role("button", name=words, exact=True).click()
        return self

    def open(self):
        self.frame.locator(".check-offer button").click()
        expect(self.code).to_be_visible()
        return self

    def ending(self):
        expect(self.frame.get_by_role("button", name="Stop")).to_be_disabled(timeout=PATIENCE)
        return self.status.inner_text()

    def run(self, code):
        self.code.fill(code)
        self.press("Run").ending()
        return self.outputs.inner_text()


@pytest.fixture
def read(browser):
    readers = []

    def read(*arguments, **settings):
        readers.append(Reader(browser, *arguments, **settings))
        return readers[-1]

    yield read
    for reader in readers:
        reader.context.close()
        assert reader.errors == []


def test_the_sizes_that_the_page_states_are_the_runtimes():
    assert {name: len(data) for name, data in runtime().items()} == page_python.RUNTIME


@pytest.mark.parametrize("chapter", MISTAKES)
def test_each_check_gives_what_the_notebook_has(read, chapter):
    reader, checks = read(chapter), list(checks_in(code_cells(chapter), chapter))
    assert reader.page.locator(".check").count() == len(checks) > 0
    for number, in_notebook in enumerate(checks):
        check = reader.check(number).open()
        assert check.ending() == FINISHED, check.outputs.inner_text()
        shown = check.outputs.evaluate(AS_MARKDOWN)
        assert shown == printed(in_notebook.cell).replace("\n\n", "")


def test_a_reader_on_a_phone_breaks_equation_24_reloads_and_resets(read):
    reader = read("03_cycle", width=375)
    page, check = reader.page, reader.check()
    assert not [url for url in reader.requests if "/checks/" in url or "https:" in url]
    check.frame.locator("button").focus()
    page.keyboard.press("Enter")
    assert check.ending() == FINISHED
    as_in_the_book = check.code.input_value()

    page.keyboard.press("Shift+Tab")  # from Run, which has the focus, to the last mistake
    page.keyboard.press("Enter")
    assert check.ending() == FAILED
    assert "AssertionError: Claim 1 in state 1 fails" in check.outputs.inner_text()
    assert check.press("Use the neighbouring state's Ψ").ending() == FAILED
    assert "AssertionError: Equation (24) in state 0 fails" in check.outputs.inner_text()
    left_over = check.outputs.locator("div.math").last.get_attribute("data-tex")
    assert r"\Psi{\left(0 \right)} - \Psi{\left(1 \right)}" in left_over
    definitions = check.frame.get_by_label("The definitions that it uses")
    assert "survives(s0, t1) * g1" in definitions.input_value()  # the first mistake is undone

    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert violations(page) == {} and page.evaluate(FAINT_TEXT) == []
    turn_dark(page)
    assert page.evaluate(FAINT_TEXT) == []
    cell = page.locator("div.cell:has(+ .check.open)")
    expect(cell).to_be_hidden()
    page.emulate_media(media="print")
    expect(cell).to_be_visible()
    expect(check.frame).to_be_hidden()
    page.emulate_media(media="screen")

    page.reload()
    assert check.press("Go back to your edit of this check").code.input_value() != as_in_the_book
    assert check.press("Reset").ending() == FINISHED  # pressed while Python is still on its way
    assert check.code.input_value() == as_in_the_book
    assert page.evaluate("Memory.names('check')") == []


def test_errors_read_as_in_a_notebook_and_output_stays_text(read):
    no_storage = "Storage.prototype.setItem = (key) => { if (/ check/.test(key)) throw Error() }"
    check = read("12_worth", script=no_storage).check().open()
    error = check.run("def f(x):\n    return 1 / x\nprint('first')\nf(0)")
    assert re.search(
        r"first\s+ZeroDivisionError  Traceback.*\nCell In\[1\], line 4\n----> 4 f\(0\)\s+"
        r"Cell In\[1\], line 2\n----> 2 +return 1 / x\s+ZeroDivisionError: division by zero$",
        error,
    )
    expect(check.frame).to_contain_text("cannot keep your changes")
    check.code.fill("verify('One', 1)")
    assert "has not been run" in check.status.inner_text()
    assert "SymPy may need a further fact" in check.run("verify('One', 1)")
    assert re.search(r"line 1\n.*\n +\^\nSyntaxError", check.run("x = (1 +"))
    assert "Only SymPy runs in the page" in check.run("import scipy")
    assert "NameError" in check.run("f")  # each run starts from nothing
    assert "SystemExit" in check.run("raise SystemExit")
    assert "RecursionError" in check.run("def f(): f()\nf()")
    assert "OSError" in check.run("input()")
    assert check.run("") == "" and check.run("[1, 2]").strip() == "[1, 2]"

    markup = "<img src=x onerror=alert(1)> $x$ \\(y\\)"
    assert check.run(f"print({markup!r})").strip() == markup
    check.run(f"display(Markdown({markup!r}))\nraise ValueError({markup!r})")
    assert check.outputs.locator("img").count() == 0
    check.run(r"sp.Symbol(r'\href{javascript:alert(1)}{x}') ** 2")
    assert check.outputs.locator("mjx-math").count() == 1
    assert check.outputs.locator("[href]").count() == 0


def test_stop_ends_an_endless_loop_and_so_does_running_another_check(read):
    reader = read("02_when_to_replace")
    check = reader.check().open()
    check.code.fill("while True:\n    print('again')")
    check.code.press("Shift+Enter")
    expect(check.outputs).to_contain_text("The rest of the output is left out", timeout=PATIENCE)
    assert check.press("Stop").ending() == "Stopped."

    check.code.fill("print('begun')\nwhile True:\n    pass")
    expect(check.press("Run").outputs).to_contain_text("begun", timeout=PATIENCE)
    assert reader.check(1).open().ending() == FINISHED
    assert check.ending() == "Stopped."


def test_with_no_connection_the_button_says_so_at_once(read):
    reader = read("12_worth")
    reader.context.set_offline(True)
    check = reader.check().open()
    expect(check.warning).to_be_visible(timeout=2000)
    check.warning.get_by_role("link", name="Run the book").click()
    expect(reader.page.locator("article h1")).to_contain_text("Run the book")


def test_a_download_that_fails_or_stalls_is_reported_and_can_be_tried_again(read):
    reader = read("12_worth")
    reader.withheld = {"pyodide.mjs": lambda route: route.abort("connectionrefused")}
    check = reader.check().open()
    expect(check.warning).to_be_visible(timeout=20_000)

    reader.withheld = {"pyodide.asm.wasm": lambda route: route.fulfill(status=404)}
    check.press("Run").ending()
    expect(check.warning).to_be_visible()

    stalled = []
    reader.withheld = {"pyodide.asm.wasm": stalled.append}
    reader.page.evaluate("Python.PATIENCE = 4000")
    check.press("Run")
    expect(check.frame).to_contain_text(re.compile(r"Fetching.*[1-9]\d* of 20 MB"))
    expect(check.warning).to_be_visible(timeout=20_000)

    reader.withheld = {}
    reader.page.evaluate("Python.PATIENCE = 60000")
    assert check.press("Run").ending() == FINISHED
    expect(check.warning).to_be_hidden()
