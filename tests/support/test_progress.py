import io
import sys

import nbformat
import pytest
from building import refresh
from jupyter_client.manager import run_kernel

import pss_core as pss
from pss_core._support import progress

POLICY = pss.Policy(12, [0.5, 0.07, 0.01])


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def write(self, text):
        if "%" in text and "%" in self.getvalue():
            raise KeyboardInterrupt
        return super().write(text)


def test_a_terminal_gets_a_bar_that_ctrl_c_stops_and_erases(example, monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    with pytest.raises(KeyboardInterrupt):
        pss.simulate(example, POLICY, 10**10)
    _, bar, blank, end = terminal.getvalue().split("\r")
    assert bar.startswith("Simulating [")
    assert (blank, end) == (" " * len(bar), "")


IMPATIENT_RUN = """import pss_core as pss
pss._support.progress._PATIENCE = 0
run = pss.simulate(pss.paper.example(), pss.Policy(0, [1, 1, 1]), 1000)"""


def test_jupyter_gets_a_bar_that_ends_empty():
    messages = []
    with run_kernel() as client:
        client.execute_interactive(IMPATIENT_RUN, allow_stdin=True, output_hook=messages.append)
    shown = [message["content"]["data"] for message in messages if "data" in message["content"]]
    assert shown[0]["text/plain"].startswith("Simulating [")
    assert shown[-1] == {}


def test_a_stored_notebook_gets_no_bar(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(IMPATIENT_RUN)])
    refresh.run(notebook, tmp_path)
    assert notebook.cells[0].outputs == []
