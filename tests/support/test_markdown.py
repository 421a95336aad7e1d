import ast
import html
import io
import sys
from pathlib import Path

import pandas as pd
import pytest

import pss_core as pss
from pss_core import plots

WORDS = ["ρ low", "磨损"]


def printed(value, encoding, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", console)
        print(value, end="")
    return console.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii", "utf-8"])
def test_results_print_on_any_console_and_lose_nothing(encoding, monkeypatch):
    rows = {"unit": [1, 2, 3, 3], "age": [3, 5, 2, 4], "failed": [1, 0, 0, 1]}
    log = pd.DataFrame(rows | {"condition": [WORDS[0]] * 2 + [WORDS[1]] * 2, "ρ": 0})
    histories = pss.read_histories(log, order=WORDS)
    states = printed(histories, encoding, monkeypatch).split("states=")[1].split(", failures")[0]
    assert list(ast.literal_eval(states)) == WORDS

    table = plots.table(["ρ"], [["∞"]])
    assert html.unescape(printed(table, encoding, monkeypatch)) == table.text
    assert html.unescape(printed(pss.Estimate(2, 0.5), encoding, monkeypatch)) == "2.00 ± 0.50"
    if encoding == "utf-8":
        assert printed(table, encoding, monkeypatch) == table.text


def test_no_message_of_ours_would_crash_a_windows_console():
    for path in Path(pss.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Raise):
                assert ast.unparse(node).encode("cp1252")
