"""The download has all that a student needs, and nothing that is the lecturer's."""

import re
from pathlib import Path

import nbformat
from jupyter_links import dead_links, words_of

import pss_core as pss
from pss_core import notebook

ROOT = Path(__file__).parents[3]


def files(folder, *patterns):
    paths = [path for pattern in patterns for path in folder.glob(pattern)]
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def without_links(notebook):
    return re.sub(r"\.(ipynb|md)|heading=", "", nbformat.writes(notebook))


def test_it_has_every_notebook_and_the_whole_package(folder):
    patterns = "pss_core/**/*.py", "pss_core/*/*.csv"
    assert files(folder, *patterns) == files(ROOT, *patterns)
    for path in ROOT.glob("book/*.ipynb"):
        ours, packed = (nbformat.read(each / "book" / path.name, 4) for each in (ROOT, folder))
        same = without_links(packed) == without_links(ours)
        assert same or path.stem == "index", path.name  # which loses its link to the guide


def test_it_has_nothing_of_the_assignment_the_guide_or_the_slides(folder):
    secrets = ["**Model answer.**", "Mistakes to expect", "\nNotes: "]
    teaching = "".join(path.read_text("utf-8") for path in (ROOT / "book/teaching").rglob("*.*"))
    assert all(secret in teaching for secret in secrets)
    for path in filter(Path.is_file, folder.rglob("*")):
        assert not {"teaching", "tests"} & set(path.relative_to(folder).parts)
        assert [secret for secret in secrets if secret.encode() in path.read_bytes()] == [], path


def test_every_link_leads_to_a_file_and_to_a_heading_in_it(folder):
    pages = [*folder.rglob("*.ipynb"), *folder.rglob("*.md")]
    assert {path.name: dead for path in pages if (dead := list(dead_links(path)))} == {}
    for name in ("index", "build_the_solver"):
        assert "(run_the_book.ipynb)" in words_of(folder / "book" / f"{name}.ipynb")


def test_the_reference_pages_are_notebooks_with_nothing_left_for_sphinx(folder):
    for source in [*ROOT.glob("book/*.md"), *ROOT.glob("book/reference/*.md")]:
        page = words_of(folder / source.relative_to(ROOT).with_suffix(".ipynb"))
        assert page.startswith(source.read_text("utf-8").partition("\n")[0])
        assert not re.findall(r"```\{.*|\{\w+\}`.*|^\.\. .*", page, re.MULTILINE), source.name


def test_the_api_page_describes_every_public_name(folder):
    page = words_of(folder / "book" / "reference" / "api.ipynb")
    names = {*pss.__all__, *pss.paper.__all__, *notebook.__all__} - {"examples", "paper"}
    assert [name for name in names if f"### `{name}`" not in page] == []
    assert "erlang_loss(servers, load)" in page and pss.erlang_loss.__doc__[:40] in page
