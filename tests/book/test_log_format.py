"""Run each call on "The log format" on the rows above it, and check the quotation below it."""

import ast
import datetime as dt
import re
import warnings

import pandas as pd
import pytest
from building import refresh

import pss_core as pss

PAGE = (refresh.BOOK / "reference/log_format.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^#+ ([^\n]+)\n\n(.*?)(?=^#+ [^\n]+\n\n|\Z)", PAGE, re.M | re.S))
CALLS = re.compile(r"```python\n([^`]*read_histories[^`]*)```\n\n((?:>[^\n]*\n)*)")
WORKED = [title for title, text in SECTIONS.items() if CALLS.search(text)]


def tables(text):
    found = re.findall(r"(?:^\|.*\n)+", text, re.M)
    lines = ([line for line in table.splitlines() if "---" not in line] for table in found)
    return [[[c.strip() for c in line[1:-1].split("|")] for line in table] for table in lines]


def write_files(text, folder):
    """Save a section's tables and texts under the names that its code opens, in order."""
    contents = ["\n".join(map(",".join, table)) for table in tables(text)]
    contents += re.findall(r"```text\n(.*?)```", text, re.S)
    names = dict.fromkeys(re.findall(r'"(\w+\.(?:csv|txt))"', text))
    for name, content in zip(names, contents, strict=True):
        (folder / name).write_text(content, encoding="utf-8")


def run(code):
    *steps, last = ast.parse(code).body
    names = {}
    exec(re.search(r"```python\n(import[^`]*)```", PAGE)[1], names)
    exec(ast.unparse(steps), names)
    return eval(ast.unparse(last), names)


def totals(histories):
    def listed(values):
        return ", ".join(f"{value:,g}" for value in values)

    by_state = " by state" * (len(histories.states) > 1)
    return (
        f"Failures{by_state}: {listed(histories.failures)}. "
        f"Time at risk: {listed(histories.time_at_risk)}."
    )


def test_every_call_is_found():
    found = sum(len(CALLS.findall(SECTIONS[title])) for title in WORKED)
    assert found == PAGE.count("pss.read_histories(") > 0


@pytest.mark.parametrize("title", WORKED)
def test_a_call_shows_what_the_page_says(title, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(SECTIONS[title], tmp_path)
    for code, quotation in CALLS.findall(SECTIONS[title]):
        with warnings.catch_warnings(record=True, action="always") as caught:
            histories = run(code)
        said, *doubts = quotation.removeprefix("> ").strip().split("\n>\n> **Check this.** ")
        assert doubts == [str(warning.message) for warning in caught]
        assert totals(histories) in said
        shown = histories._repr_markdown_().replace("\\", "")
        for sentence in re.split(r"(?<=[.*]) ", said.replace(totals(histories), "")):
            assert sentence.strip() in shown


def test_the_dates_are_read_as_the_page_says():
    (table,) = tables(SECTIONS["How dates may be written"])
    spellings = [date for row in table[1:6] for date in re.findall("`(.+?)`", row[0])]
    days = []
    for date in spellings:
        log = pd.DataFrame({"unit": ["A"], "new": "2023-01-01", "age": date, "failed": 1})
        days.append(pss.read_histories(log, installed="new", time_unit="day").oldest)
    march = (dt.date(2024, 3, 31) - dt.date(2023, 1, 1)).days
    assert days == pytest.approx([395] * 8 + [march, 365, 365, 395 + 845 / 1440])
