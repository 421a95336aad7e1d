import io
import re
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


@pytest.fixture
def drawn(monkeypatch):
    """The label and the percentage of every bar, which is drawn at each chance."""
    bars = []

    def draw(self, text):
        label, percentage = re.match(r"(.*) \[.*\] +(\d+)%", text).groups()
        bars.append((label, int(percentage)))

    monkeypatch.setattr(progress, "_PATIENCE", 0)
    monkeypatch.setattr(progress, "_REDRAW_EVERY", 0)
    monkeypatch.setattr(progress.Progress, "_draw", draw)
    return bars


def job(*shares):
    with progress.Progress("Inner") as inner:
        for share in shares:
            inner.advance(share)


def test_the_jobs_in_a_step_move_the_outer_bar_and_never_backwards(drawn):
    with progress.Progress("Outer") as outer:
        with outer.step(0.2):
            pass
        with outer.step(0.4):
            job(0.25, 0.25)
            job(0.25, 0.5)
        job(0.5)
    assert drawn == [("Outer", done) for done in (20, 30, 40, 40, 50, 60, 60)]


def test_a_job_within_a_job_moves_the_bar_only_if_it_has_a_step(drawn):
    with progress.Progress("Outer") as outer, outer.step(0.8), progress.Progress("Inner") as inner:
        job(1)
        with inner.step(0.5):
            job(0.5)
    assert drawn == [("Outer", done) for done in (0, 20, 40, 80)]


def test_simulations_in_a_step_share_one_bar(drawn, example):
    with progress.Progress("Outer") as outer, outer.step(0.5):
        for seed in range(2):
            pss.simulate(example, POLICY, 1000, seed)
    labels, percentages = zip(*drawn, strict=True)
    assert set(labels) == {"Outer"} and list(percentages) == sorted(percentages)
    assert len(set(percentages)) > 10 and percentages[-1] == 50


def test_a_job_has_its_own_bar_again_after_an_outer_one_was_interrupted(drawn):
    with pytest.raises(KeyboardInterrupt), progress.Progress("Outer") as outer, outer.step(0.5):
        raise KeyboardInterrupt
    job(0.1)
    assert drawn == [("Inner", 10)]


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
