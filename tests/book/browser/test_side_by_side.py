"""The build runs several notebooks at once, and still tells them apart."""

import re

import notebook_runs
import pytest
from small_book import SmallBook

# Each notebook can finish only while the other is running.
MEET = """import pathlib, time
folder = pathlib.Path({folder!r})
(folder / "{name}").touch()
for _ in range(600):
    if (folder / "{other}").exists():
        break
    time.sleep(0.1)
else:
    raise TimeoutError("The other notebook never started.")"""


@pytest.mark.skipif(notebook_runs.kernels_at_once() < 2, reason="needs two cores")
def test_two_notebooks_run_at_once_and_each_gets_a_line(tmp_path):
    book = SmallBook(tmp_path)
    for name, other in [("one", "two"), ("two", "one")]:
        book.write(name, f"# {name}", MEET.format(folder=str(tmp_path), name=name, other=other))
    assert book.build() == (True, ["one", "two"])
    lines = re.findall(r"^\[(\d)/2\] (\w+)\.ipynb ran in \d+ s$", book.printed, re.MULTILINE)
    counts, names = zip(*lines, strict=True)
    assert counts == ("1", "2") and sorted(names) == ["one", "two"]


def test_each_failure_is_shown_under_its_own_notebook(tmp_path):
    book = SmallBook(tmp_path)
    book.write("one", "# One", "1 / 0")
    book.write("two", "# Two", "{}['missing']")
    assert book.build() == (False, ["one", "two"])
    _, first, second = re.split(r"(?:one|two)\.ipynb: WARNING: The notebook failed", book.printed)
    assert "Traceback" in first and "ZeroDivisionError" in first and "KeyError" not in first
    assert "Traceback" in second and "KeyError" in second and "ZeroDivisionError" not in second
