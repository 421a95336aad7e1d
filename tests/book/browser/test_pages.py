"""Every page of the built site, in a real browser."""

import json
import os
import re
from io import BytesIO
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import numpy as np
import pytest
from conftest import FAINT_TEXT, turn_dark
from matplotlib.colors import rgb_to_hsv, to_rgb
from matplotlib.image import imread
from playwright.sync_api import expect

import pss_core as pss
from pss_core import plots

ROOT = Path(__file__).parents[3]
SITE = ROOT / "_build" / "html"
UNFOLD = "document.querySelectorAll('details').forEach(fold => fold.open = true)"
PROSE = """() => {
    const copy = document.querySelector('.slides, main').cloneNode(true);
    copy.querySelectorAll('pre, code, .sig, script, mjx-container').forEach(part => part.remove());
    if (!copy.matches('.slides')) return copy.textContent;
    // A lecturer may put anything in the course's name, and a price in dollars on a slide.
    copy.querySelector('.course')?.remove();
    return copy.textContent.replaceAll('$', '');
}"""
EQUATIONS_CUT_ON_THE_LEFT = """() => [...document.querySelectorAll('article div.math')]
    .filter(box => box.querySelector('mjx-math mjx-c').getBoundingClientRect().left
        < box.getBoundingClientRect().left - 1)
    .map(box => box.textContent)"""
UNANNOUNCED_SCROLLING = """() => [...document.querySelectorAll('article :is(div.math, .plot)')]
    .filter(box => box.scrollWidth > box.clientWidth + 1)
    .filter(box => !getComputedStyle(box, '::after').content.includes('Scroll'))"""


def local_file(url):
    return Path(url2pathname(urlsplit(url).path))


def test_the_page_is_whole(visit, each_page):
    page = visit(each_page)
    assert not re.findall(r"\\[a-zA-Z(\[]+|\$|\*\*|\| ---|\{[a-z]+\}`", page.evaluate(PROSE))
    assert page.locator("mjx-merror, mjx-mtext[style*=red]").count() == 0
    source = (SITE / each_page).read_text(encoding="utf-8")
    assert not re.findall(rf"np\.float64\(|{re.escape(str(ROOT))}|/tmp/|/home/", source)

    for image in page.locator("article img, .slides img").all():
        assert image.evaluate("image => image.naturalWidth") > 0
        alt = image.get_attribute("alt")
        assert len(alt) > 30 and ".png" not in alt
    for link in set(page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)")):
        if link.startswith("file:") and "#/" not in link:  # which is a slide's number
            target, anchor = local_file(link), unquote(urlsplit(link).fragment)
            assert target.is_file(), link
            assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8"), link


def test_the_page_reads_on_a_phone_in_either_theme(visit, each_page):
    page = visit(each_page, width=375)
    page.evaluate(UNFOLD)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate(FAINT_TEXT) == []
    assert page.evaluate(EQUATIONS_CUT_ON_THE_LEFT) == []
    page.wait_for_function(f"({UNANNOUNCED_SCROLLING})().length === 0", timeout=5000)
    for image in page.locator("article img:visible").all():
        drawing = local_file(image.evaluate("image => image.currentSrc")).read_text("utf-8")
        points = float(re.search(r'<svg[^>]* width="([\d.]+)pt', drawing)[1])
        assert 10.5 * image.bounding_box()["width"] / points > 9.9  # a label's height in pixels
        # The dark theme flips a figure, so each must be dark ink on white.
        assert "#Inter-Regular" in drawing and "fill: #ffffff" in drawing
    turn_dark(page)
    assert page.evaluate(FAINT_TEXT) == []


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_figure_takes_the_theme_and_each_state_keeps_its_hue(visit, theme):
    figure = visit("book/02_when_to_replace.html", theme=theme).locator("article img").nth(1)
    hue, saturation, value = rgb_to_hsv(imread(BytesIO(figure.screenshot()))[..., :3]).T
    assert (np.median(value) < 0.2) == (theme == "dark")
    for state in range(3):
        wanted = rgb_to_hsv(to_rgb(plots.state_color(state)))[0]
        assert np.sum((abs(hue - wanted) < 0.02) & (saturation > 0.3) & (value > 0.5)) > 300


def test_the_contrast_check_sees_faint_text(visit):
    page = visit("book/index.html")
    page.locator("article p").first.evaluate("text => text.style.color = '#bbb'")
    assert page.evaluate(FAINT_TEXT)


def test_the_chapter_list_opens_on_a_phone(visit):
    page = visit("book/index.html", width=375)
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-sidebar-primary").get_by_text("7. Choosing the stock").click()
    page.wait_for_load_state()
    expect(page.locator("article h1")).to_contain_text("Choosing the stock")


def test_a_solution_is_folded_until_asked_for(visit):
    solution = visit("book/04_loop.html").locator("details.solution").first
    expect(solution.locator(".cell_output")).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator(".cell_output")).to_be_visible()


def test_each_notebook_can_be_downloaded():
    for source in (ROOT / "book").glob("*.ipynb"):
        page = SITE / "book" / f"{source.stem}.html"
        (link,) = re.findall(r'href="([^"]*_sources/[^"]*)"', page.read_text(encoding="utf-8"))
        assert json.loads((page.parent / link).read_bytes()) == json.loads(source.read_bytes())


def test_the_footer_leads_to_each_licence(visit):
    page = visit("book/reference/api.html")
    ours, mathjax, reveal, libraries, fonts = (
        local_file(link).read_text(encoding="utf-8")
        for link in page.eval_on_selector_all(".extra_footer a", "all => all.map(a => a.href)")
    )
    assert ours == (ROOT / "LICENSE").read_text(encoding="utf-8")
    assert "Apache License" in mathjax and "Hakim El Hattab" in reveal
    assert "SymPy Development Team" in libraries and "Fredrik Johansson" in libraries
    assert "Open Font License" in fonts


@pytest.mark.parametrize("name", ["13_records", "your_own_fleet"])
def test_a_phone_shows_the_cost_in_a_table_without_scrolling(visit, name):
    page = visit(f"book/{name}.html", width=375)
    costs = page.locator("article th:last-child", has_text="cost").all()
    edges = [cell.evaluate("cell => cell.getBoundingClientRect().right") for cell in costs]
    assert edges and max(edges) <= 375 - 15


def test_a_phone_shows_a_saved_plans_tables_without_scrolling(visit, tmp_path):
    today = pss.Policy(6, [24])
    plan = pss.plan(pss.examples.pumps(), today=today, time_unit="month", currency="k€")
    plan.save(tmp_path / "plan.html")
    page = visit(os.path.relpath(tmp_path / "plan.html", SITE), width=375)
    hidden = page.locator(".table").evaluate_all(
        "tables => tables.map(table => table.scrollWidth - table.clientWidth)"
    )
    assert set(hidden) == {0}
