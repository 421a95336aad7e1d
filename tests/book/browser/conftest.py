import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

SITE = Path(__file__).parents[3] / "_build" / "html"
FAINT_TEXT = Path(__file__).with_name("contrast.js").read_text(encoding="utf-8")


def turn_dark(page):
    page.emulate_media(color_scheme="dark")
    page.wait_for_function("document.documentElement.dataset.theme === 'dark'", timeout=5000)
    page.evaluate("document.getAnimations().forEach(each => each.finish())")


def pytest_generate_tests(metafunc):
    if "each_page" in metafunc.fixturenames:
        pages = [path.relative_to(SITE).as_posix() for path in SITE.glob("book/**/*.html")]
        assert pages, "Build the site first, with `make book`."
        metafunc.parametrize("each_page", [*sorted(pages), "search.html", "genindex.html"])


@pytest.fixture(scope="session")
def browser():
    quickest = os.environ.get("CHROMIUM", "chromium-headless-shell")
    names = [quickest, "chromium", "google-chrome", "chromium-browser"]
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, "Install Chromium, or set CHROMIUM to its path."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Open a page from disk, offline. Any error or outside request fails the test."""
    contexts, faults = [], []

    def visit(name, width=1280, theme="light", motion="reduce", touch=False):
        size = {"width": width, "height": 800}
        settings = {"color_scheme": theme, "reduced_motion": motion, "offline": True}
        contexts.append(browser.new_context(viewport=size, has_touch=touch, **settings))
        page = contexts[-1].new_page()
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        # Following a link aborts whatever the page before was still loading.
        page.on("requestfailed", lambda r: "ABORTED" in r.failure or faults.append(r.url))
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        page.goto(f"{SITE.as_uri()}/{name}")
        page.evaluate("window.MathJax?.startup?.promise?.then(() => 0)")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []
