"""What a lecturer prints, and that no key, exam or bank is on the site or in its download."""

import os
import re
import zipfile

import pytest
from conftest import SITE
from lecturer import exam, quiz

# Words that only the assignment, the quiz bank, the exam or one of their keys has.
SECRETS = {
    "**Model answer.**": "teaching/assignment.ipynb",
    "Both integrals are right": "_tools/lecturer/marking/bands.py",
    "Handed in:": "teaching/assignment.ipynb",
    "is meant to be Erlang B": "_tools/lecturer/bank/on_the_solver.py",
    "Which questions the bank holds": "_tools/lecturer/bank/contents.py",
    "Nine seals were watched": "_tools/lecturer/examination/on_the_tools.py",
    "naming renewal reward": "_tools/lecturer/examination/on_the_product.py",
}


def pages_of(page, paper="A4"):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_a_lab_sheet_prints_on_one_page(visit, number):
    page = visit(f"book/teaching/labs/lab{number}.html")
    assert pages_of(page, "A4") == pages_of(page, "Letter") == 1
    minutes = page.locator("table").first.locator("td:first-child").all_inner_texts()
    assert sum(map(int, minutes)) == 90


def test_the_exam_the_quiz_and_their_keys_stand_alone_with_their_maths_set(visit, tmp_path):
    for path in [*exam.write(1, tmp_path / "exam"), *quiz.write(1, tmp_path / "quiz")[-2:]]:
        page = visit(os.path.relpath(path, SITE), width=660)  # as wide as the printed text
        assert page.locator("mjx-container").count() > 30
        assert page.locator("[data-mml-node=merror]").count() == 0
        assert not re.findall(r"\\[a-zA-Z(\[]+|\$|\*\*|\| ---|`", page.inner_text("main"))
        assert page.evaluate("document.documentElement.scrollWidth") <= 660


def test_neither_the_site_nor_its_download_gives_anything_away():
    book = SITE.parents[1] / "book"
    assert all(words in (book / name).read_text("utf-8") for words, name in SECRETS.items())
    files = {path: path.read_bytes() for path in SITE.rglob("*") if path.is_file()}
    for path in [path for path in files if path.suffix == ".zip"]:
        with zipfile.ZipFile(path) as archive:
            files |= {path / name: archive.read(name) for name in archive.namelist()}
    assert any(path.name == "pyproject.toml" for path in files)
    for path, content in files.items():
        assert not re.match(r"assignment|(exam|key|quiz|moodle|canvas|fleet)-|marks", path.name)
        assert [words for words in SECRETS if words.encode() in content] == [], path
