"""A worksheet keeps its answers out of sight: folded on screen, and on later pages in print."""

import re

import pytest
from playwright.sync_api import expect

PAGES = ["mock_exam", *(f"tutorials/tutorial{week}" for week in (1, 2, 3, 4))]


def pages_of(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))


@pytest.mark.parametrize("name", PAGES)
def test_the_answers_are_folded_on_screen_and_follow_the_questions_in_print(visit, name):
    page = visit(f"book/teaching/{name}.html")
    folded = page.locator("article details.solution > p")
    at_the_end = page.locator(".printed-answers")
    expect(folded.first).to_be_hidden()
    expect(at_the_end).to_be_hidden()
    page.locator("article summary").first.click()
    expect(folded.first).to_be_visible()
    assert at_the_end.locator("> p:not(.rubric)").count() == folded.count()

    page.emulate_media(media="print")
    expect(folded.first).to_be_hidden()
    expect(at_the_end).to_be_visible()
    expect(at_the_end).to_have_css("break-before", "page")
    at_the_end.evaluate("answers => answers.remove()")
    assert pages_of(page) <= (4 if name == "mock_exam" else 2)
