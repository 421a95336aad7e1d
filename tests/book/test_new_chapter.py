"""Follow CONTRIBUTING.md's steps in a copy, with its own examples, and forget some at first."""

import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import site_build
import yaml

ROOT = Path(__file__).parents[2]
# A real chapter may have kept the examples' names, so the trial has others.
NAMES = {"your_": "trial_", "20_my_topic": "99_trial", "{{20.": "{{99.", "figure 20.": "figure 99."}
BUILD_THE_DECK = """
from lecturer.course_settings import Course
from lecturer.decks.chapters import Chapters
from lecturer.decks.markup import Markup
print(Markup("trial", Chapters(), Course("A course")).sections)
"""


def renamed(path):
    text = path.read_text(encoding="utf-8")
    for old, new in NAMES.items():
        text = text.replace(old, new)
    return text


def examples():
    """Return the question, the mistake and the deck, which are the first blocks in the steps."""
    blocks = re.findall(r"^   ```\w+\n(.*?)^   ```", renamed(ROOT / "CONTRIBUTING.md"), re.M | re.S)
    return [textwrap.dedent(block) for block in blocks[:3]]


def python(folder, *arguments):
    command = [sys.executable, "-X", "utf8", *arguments]
    result = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    return result.returncode == 0, result.stdout + result.stderr


def append(path, text):
    with open(path, "a", encoding="utf-8") as file:
        file.write(text)


def test_each_forgotten_step_is_named_and_then_the_template_passes(tmp_path):
    for folder in ("book", "tests"):
        clutter = shutil.ignore_patterns("node_modules", "__pycache__")
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=clutter)
    site_build.copy_top_files(tmp_path)
    question, mistake, deck = examples()
    tools = tmp_path / "book" / "_tools"
    refresh = ["book/_tools/refresh.py", "book/99_trial.ipynb"]
    its_tests = ["-m", "pytest", "-q", "--tb=short", "book", "tests/book", "-k", "99_trial"]

    append(tmp_path / "book" / "99_trial.ipynb", renamed(ROOT / "docs" / "new_chapter.ipynb"))
    passed, said = python(tmp_path, *refresh)
    assert not passed and "book/_tools/building/questions/on_" in said and "Traceback" not in said

    append(tools / "building" / "questions" / "on_trial.py", question)
    passed, said = python(tmp_path, *refresh)
    assert passed, said
    _, said = python(tmp_path, *its_tests)
    assert "3 failed" in said, said
    assert "Add `- file: book/99_trial` to _toc.yml" in said
    assert "Add '99_trial' to book/_tools/building/mistakes.py" in said
    assert "at mystnb.image.alt" in said

    chapter = tmp_path / "book" / "99_trial.ipynb"
    described = b'"alt": "A curve that rises with the load, ever more slowly."'
    chapter.write_bytes(chapter.read_bytes().replace(b'"alt": ""', described))
    contents = yaml.safe_load((tmp_path / "_toc.yml").read_bytes())
    contents["parts"][-1]["chapters"].append({"file": "book/99_trial"})
    (tmp_path / "_toc.yml").write_text(yaml.safe_dump(contents))
    append(tools / "building" / "mistakes.py", f"MISTAKES |= {{{mistake}}}\n")
    passed, said = python(tmp_path, *its_tests)
    assert passed, said

    append(tmp_path / "book" / "teaching" / "decks" / "trial.md", deck)
    passed, said = python(tools, "-c", BUILD_THE_DECK)
    assert passed and "empty 29% of the time" in said, said
