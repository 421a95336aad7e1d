"""A reader changes a chapter's inputs, and runs all its cells.

Each chapter gets one seeded change to all its numbers at once. With INPUTS=all it gets eight, and
each number is also moved on its own, in both directions.
"""

import ast
import math
import os
import re
from dataclasses import replace
from types import SimpleNamespace

import pytest
from building import results
from changed_inputs import inputs_of, moved, moved_alone, read
from chapters import CHAPTERS, NOTEBOOKS, code_cells, printed, tags
from second_methods import SECOND_METHODS

import pss_core as pss

WIDE = os.environ.get("INPUTS") == "all"
PUMPS = pss.examples.pumps()
PUMP_INPUTS = {
    "shape": PUMPS.product.baseline.args[0],
    "scale": PUMPS.product.baseline.kwds["scale"],
    "vibrating_link": PUMPS.product.link[1],
    "shaking_link": PUMPS.product.link[2],
    "smooth_sojourn": PUMPS.product.sojourns[0].mean(),
    "vibrating_sojourn": PUMPS.product.sojourns[1].mean(),
} | {name: value for name, value in vars(PUMPS).items() if value}
each_chapter = pytest.mark.parametrize("name", CHAPTERS)
# A simulated log may draw a warning by chance, which its reader sees as well.
pytestmark = pytest.mark.filterwarnings("ignore::pss_core.DataWarning")


def trials():
    """Yield each chapter with a seed, from which `moved` draws its changes, or with one change."""
    for name in CHAPTERS:
        for seed in range(8 if WIDE else 1):
            yield pytest.param(name, seed, id=f"{name}-{seed}")
        for changes in moved_alone(name) if WIDE else []:
            yield pytest.param(name, changes, id=f"{name}-{changes}")


def assert_reads_well(reading):
    assert not re.findall(
        r".*(?:\bnan\b|(?<!t₀ = )\binf\b|\d[eE][-+]\d|[{}]\w+:\.).*", reading.text
    ), "With other inputs, the page shows a number that is missing or not formatted."
    assert reading.stray_labels == [], "Take the places of these labels from the data."


def names_set_by(node):
    """Yield the notebook's own names that a piece of code assigns."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield node.name
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, ast.comprehension | ast.Lambda):
        for child in ast.iter_child_nodes(node):
            yield from names_set_by(child)


@each_chapter
def test_the_inputs_come_first_and_are_the_books_pumps(name):
    cell = code_cells(name)[1]
    assert tags(cell) == ["parameters"], "Tag the code cell after the set-up `parameters`."
    assert "jupyter" not in cell.metadata, "Leave the inputs open in Jupyter."
    inputs = inputs_of(name)
    for key in inputs.keys() & PUMP_INPUTS.keys():
        assert inputs[key] == PUMP_INPUTS[key], (
            f"The book's pumps have {key} = {PUMP_INPUTS[key]}, so give this input another name."
        )


@each_chapter
def test_later_cells_use_every_input_and_replace_none(name):
    later = ast.parse("\n".join(cell.source for cell in code_cells(name)[2:]))
    used = {node.id for node in ast.walk(later) if isinstance(node, ast.Name)}
    unused = inputs_of(name).keys() - used
    assert not unused, f"No cell uses {unused}, so a reader's change would do nothing."
    replaced = {*inputs_of(name), "claim", "record", "folded"} & {*names_set_by(later)}
    assert not replaced, f"A later cell assigns to {replaced}. Use another name there."


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_only_sympys_checks_assert_and_each_says_what_failed(name):
    for cell in code_cells(name):
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.Assert):
                assert "symbolic" in tags(cell) and node.msg, (
                    f"Use `claim`, or in a SymPy check add a message: {ast.unparse(node)}"
                )


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_with_the_books_own_inputs_every_claim_holds(name):
    assert results.broken_claims(NOTEBOOKS[name].cells) == []
    assert "does not hold:**" not in "".join(map(printed, code_cells(name)))  # in a fold


@each_chapter
def test_a_negative_input_gets_an_error_that_names_it(name):
    for key, value in inputs_of(name).items():
        negative = [-each for each in value] if isinstance(value, list) else -value
        # The package knows shaking_link as link, and cage_new_cost as new_cost.
        with pytest.raises(ValueError, match=key.rpartition("_")[2]):
            read(name, {key: negative})
            pytest.fail(f"After the inputs, raise a ValueError that names {key} if it is negative.")


class TestMovedByAQuarter:
    """In a class of its own, so that another worker can take the other tests."""

    @pytest.mark.parametrize(("name", "trial"), list(trials()))
    def test_the_chapter_runs_to_its_end_and_follows(self, name, trial):
        changes = moved(name, trial) if isinstance(trial, int) else trial
        reading = read(name, changes)
        print(*(f"Note in {name}: {note}" for note in reading.notes), sep="\n")  # for `pytest -rP`
        assert_reads_well(reading)
        if second_method := SECOND_METHODS.get(name):
            second_method(SimpleNamespace(**reading.names))
        if len(changes) > 1:
            stored = [printed(cell) for cell in code_cells(name) if "solution" not in tags(cell)]
            assert [text for text in stored if text not in reading.text], (
                "Write the results with Markdown(f'…'), so that they follow the inputs."
            )


def test_chapter_3_counts_the_pumps_at_the_age_that_it_names():
    reading = read("03_cycle", {"age": 30, "thresholds": [30, 18, 9]})
    smooth = 1000 * math.exp(-1 - 0.5**2.5)
    assert f"after 30 months, we expect {smooth:.0f} of" in reading.text
    assert "For the thresholds (30, 18, 9)" in reading.text and "(36," not in reading.text
    assert reading.notes == []


def test_a_conclusion_that_stops_holding_gets_a_note_and_the_chapter_goes_on():
    reading = read("05_joint_cost", {"wip_holding_cost": 0.2})
    assert reading.notes[0].startswith("Holding is cheaper in the workshop")
    assert "$r = 0.20$" in reading.text and "three too many add" in reading.text


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("02_when_to_replace", {"shape": 1}),
        ("03_cycle", {"thresholds": [18, 18, 9]}),
        ("06_lambda", {"failure_penalty": 0}),
        ("07_stock", {"fleet_size": 100_000}),
        ("14_inspected", {"inspection_interval": 100}),
        ("16_shelf", {"fleet_size": 400}),
    ],
)
def test_a_limit_of_the_chapter_names_the_input(name, changes):
    with pytest.raises(ValueError, match=next(iter(changes))):
        read(name, changes)


# What each chapter's "A change to try" tells its reader to look for.
LOOK_FOR = {
    "01_fleet_and_spares": ["| optimal | 7 |", "kept for 30 months, and with plenty for only 27"],
    "02_when_to_replace": ["Our pumps have shape 1.6"],
    "03_cycle": ["0.019 failures for a month of work in state 0, 0.027 in state 1 and 0.048"],
    "04_loop": ["empty 23% of the time, and it takes 9 spares"],
    "05_joint_cost": ["That is not so for these pumps"],
    "06_lambda": ["replace pumps at 41.9, 16.6 and 5.7 months"],
    "07_stock": ["Own 11 spares", "Pay 12.2 k€ a month, against 40.9"],
}


@pytest.mark.parametrize("name", CHAPTERS[:7])
def test_the_change_to_try_shows_what_it_promises(name):
    (cell,) = (c for c in NOTEBOOKS[name].cells if c.source.startswith("## A change to try"))
    typed = re.findall(r"`(\w+) = ([\d.]+)`", cell.source)
    reading = read(name, {key: ast.literal_eval(value) for key, value in typed})
    assert_reads_well(reading)
    text = " ".join(reading.text.split())
    assert [words for words in LOOK_FOR[name] if words not in text] == []


@pytest.mark.parametrize("name", ["09_reproduction", "what_matters_most"])
def test_a_page_about_fixed_inputs_says_so_and_does_not_stop(name, monkeypatch):
    assert "fixed" in NOTEBOOKS[name].cells[0].source
    example = pss.paper.example
    monkeypatch.setattr(pss.examples, "pumps", lambda: replace(PUMPS, failure_penalty=30))
    monkeypatch.setattr(
        pss.paper, "example", lambda *a, **k: replace(example(*a, **k), failure_penalty=30)
    )
    assert read(name, {}).notes
