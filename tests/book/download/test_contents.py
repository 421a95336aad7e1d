"""The download has all that a student needs, and nothing that is the lecturer's."""

import json
import re
from pathlib import Path

ROOT = Path(__file__).parents[3]


def files(folder, *patterns):
    paths = [path for pattern in patterns for path in folder.glob(pattern)]
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def test_it_has_every_notebook_and_the_whole_package(folder):
    patterns = "book/*.ipynb", "book/reference/*.md", "pss_core/**/*.py", "pss_core/*/*.csv"
    assert files(folder, *patterns) == files(ROOT, *patterns)


def test_it_has_nothing_of_the_assignment_the_guide_or_the_slides(folder):
    secrets = ["marks for the integrals", "Mistakes to expect", "\nNotes: "]
    teaching = "".join(path.read_text("utf-8") for path in (ROOT / "book/teaching").rglob("*.*"))
    assert all(secret in teaching for secret in secrets)
    for path in filter(Path.is_file, folder.rglob("*")):
        assert not {"teaching", "tests"} & set(path.relative_to(folder).parts)
        assert [secret for secret in secrets if secret.encode() in path.read_bytes()] == [], path


def test_links_between_its_notebooks_work(folder):
    for path in folder.glob("book/*.ipynb"):
        cells = json.loads(path.read_bytes())["cells"]
        text = "".join("".join(cell["source"]) for cell in cells)
        links = set(re.findall(r"\]\((?!teaching/)([\w/]+\.(?:ipynb|md))", text))
        assert [link for link in links if not (path.parent / link).is_file()] == [], path.name
        if path.stem in ("index", "build_the_solver"):
            assert "run_the_book.md" in links
