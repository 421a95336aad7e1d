"""Search, and the links to equations, figures and the glossary."""

import re
from pathlib import Path

import glossary
import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parents[3]
TAUGHT_IN = glossary.read(ROOT)
CHAPTERS = sorted(path.stem for path in ROOT.glob("book/[0-9]*.ipynb"))
SHORTER_QUERIES = {
    "Erlang": "book/04_loop",
    "poisson": "book/04_loop",
    "thresholds": "book/01_fleet_and_spares",
    "Little": "book/01_fleet_and_spares",
    "proportional hazards": "book/02_when_to_replace",
    "Weibull distribution": "book/02_when_to_replace",
    "renewal reward theorem": "book/02_when_to_replace",
}
FIRST_THREE = """query => {
    history.replaceState(null, "", `?q=${encodeURIComponent(query)}`);
    const results = Search._performSearch(...Search._parseQuery(query));
    return results.reverse().slice(0, 3).map(([page]) => page);
}"""
TEXT_IN_VIEW = """() => [...document.querySelectorAll('article :is(h2, h3, p, li)')]
    .filter(block => block.getBoundingClientRect().top > 0)
    .filter(block => block.getBoundingClientRect().bottom < innerHeight)
    .map(block => block.innerText).join(' ')"""
UNLINKED = """() => {
    const copy = document.querySelector('article').cloneNode(true);
    copy.querySelectorAll('a, pre, code, .math, .figure-number, h2, h3').forEach(a => a.remove());
    return copy.textContent;
}"""


def test_each_term_finds_the_chapter_that_teaches_it_among_the_first_three(visit):
    page = visit("search.html?q=Erlang")
    assert "04_loop.html" in page.locator("#search-results a").first.get_attribute("href")
    assert len(TAUGHT_IN) > 50 and all(TAUGHT_IN.values())
    wanted = TAUGHT_IN | SHORTER_QUERIES
    found = {query: page.evaluate(FIRST_THREE, query) for query in wanted}
    assert {query: pages for query, pages in found.items() if wanted[query] not in pages} == {}


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_links_its_references_and_each_term_once(visit, name):
    page = visit(f"book/{name}.html")
    assert not re.findall(r"[Ee]quations? \(\d+\w?\)|Figure \d+\.\d", page.evaluate(UNLINKED))
    terms = page.eval_on_selector_all("article a[href*='#term-']", "all => all.map(a => a.hash)")
    assert len(terms) == len(set(terms)) > 2


def test_a_link_lands_on_what_it_names(visit):
    page = visit("book/06_lambda.html")
    first_use = page.locator("article p", has_text="hazard").first
    assert first_use.locator("a", has_text="hazard").get_attribute("href").endswith("#term-hazard")
    page.get_by_role("link", name="Figure 4.6").first.click()
    page.wait_for_url("**/04_loop.html#figure-4-6")
    assert "flattens" in page.locator(":target + * img").get_attribute("alt")
    page.get_by_role("link", name="(2)", exact=True).first.click()
    page.wait_for_url("**/02_when_to_replace.html#eq-2")
    page.evaluate("MathJax.startup.promise.then(() => 0)")
    assert "(2)" in page.locator(":target + .math").text_content()


@pytest.mark.parametrize(
    ("query", "chapter", "words"),
    [
        ("stockout", "04_loop", "stock-out"),
        ("offered load", "04_loop", "offered load"),
        ("Little's law", "01_fleet_and_spares", "Little.s law"),
        ("renewal reward theorem", "02_when_to_replace", "renewal.reward"),
    ],
)
def test_a_result_opens_at_the_words_that_were_sought(visit, query, chapter, words):
    page = visit(f"search.html?q={query}", width=375)
    page.locator(f"#search-results li:nth-child(-n+3) a[href*='{chapter}']").first.click()
    page.wait_for_url(f"**/{chapter}.html*")
    page.evaluate("MathJax.startup.promise.then(() => 0)")
    assert re.search(words, page.evaluate(TEXT_IN_VIEW), re.IGNORECASE)
    assert page.evaluate("scrollY") > 0


def test_the_students_route_can_be_followed_by_the_buttons_at_the_foot(visit):
    page = visit("book/game.html")
    page.locator(".route a").click()
    page.wait_for_url("**/01_fleet_and_spares.html")
    page = visit("book/07_stock.html")
    page.locator("a.right-next").click()
    page.locator(".route a").click()
    expect(page.locator(":target h2")).to_contain_text("Disk drives")
    page.locator(".route a").click()
    page.wait_for_url("**/what_matters_most.html")
