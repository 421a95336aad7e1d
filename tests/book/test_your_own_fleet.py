"""The notebook to copy, run in another folder with only its inputs changed."""

import inspect

import nbformat
import openpyxl
import pytest
from building import refresh
from chapters import code_cells, tags

import pss_core as pss

LOGS = refresh.BOOK.parent / "tests/histories/logs"


def shown(folder, inputs):
    """Return the plan's text, and its number of plots."""
    notebook = nbformat.read(refresh.BOOK / "your_own_fleet.ipynb", as_version=4)
    (cell,) = (cell for cell in notebook.cells if "inputs" in tags(cell))
    # Matplotlib 3.8 shows no figure from the cell in which its backend starts.
    cell.source += f"\n{inputs}\nplt.close(plt.figure())"
    refresh.run(notebook, folder)
    (cell,) = (cell for cell in notebook.cells if "pss.plan(" in cell.source)
    text = "\n".join(output.data.get("text/markdown", "") for output in cell.outputs)
    return text, sum("image/png" in output.data for output in cell.outputs)


def test_a_typed_in_product(tmp_path):
    text, plots = shown(tmp_path, "LOG, CURRENCY = None, '<£>'")
    assert "| state 0 | 27.4 |" in text and r"10.7 \<£\> per month" in text
    assert "95%" not in text and plots == 1 and not list(tmp_path.iterdir())


def test_work_orders_in_another_time_unit_than_the_costs_are_saved_with_that_caution(tmp_path):
    columns = dict(unit="asset", age="date", failed="type", failed_if=["breakdown"])
    columns |= dict(renewals=True, until="2024-01-01", time_unit="day")
    inputs = f"LOG, COLUMNS, CONDITION = {str(LOGS / 'work_orders.csv')!r}, {columns}, {{}}"
    text, plots = shown(tmp_path, f"{inputs}\nSAVE_AS = ['plan.html', 'plan.xlsx']")
    caution = "seems to be in days and the costs in months"
    assert caution in text and caution in (tmp_path / "plan.html").read_text(encoding="utf-8")
    summary = openpyxl.load_workbook(tmp_path / "plan.xlsx").active
    assert any(caution in str(text) for text, *_ in summary.values)
    assert "Kaplan–Meier" in text and plots >= 2


def run_cells(folder, inputs, first_run=""):
    """Run every cell in turn, whatever fails, as a reader who presses Shift+Enter does."""
    sources = [cell.source for cell in code_cells("your_own_fleet")]
    sources.pop()  # the bought part, which does not depend on the inputs
    first = [sources[0], f"{sources[1]}\n{first_run}", *sources[2:]] if first_run else []
    sources = [*first, sources[0], f"{sources[1]}\n{inputs}", *sources[2:]]
    may_fail = {"tags": ["raises-exception"]}
    cells = [nbformat.v4.new_code_cell(source, metadata=may_fail) for source in sources]
    notebook = nbformat.v4.new_notebook(cells=cells)
    refresh.run(notebook, folder)
    return [cell.outputs[-1] for cell in notebook.cells[-3:]]


@pytest.mark.parametrize("first_run", ["", "LOG = None"], ids=["afresh", "after a good run"])
def test_a_log_that_cannot_be_read_gives_no_plan_and_no_file(tmp_path, first_run):
    reading, planning, saving = run_cells(tmp_path, "LOG, SAVE_AS = 'x.csv', 'a.html'", first_run)
    assert "x.csv" in reading.evalue
    assert "no product to plan for" in planning.evalue and "no plan to save" in saving.evalue
    assert not list(tmp_path.iterdir())


def test_a_plan_that_fails_does_not_leave_the_last_one_to_be_saved(tmp_path):
    inputs = "LOG, SAVE_AS, FLEET['new_cost'] = None, 'plan.html', -1"
    _, planning, saving = run_cells(tmp_path, inputs, first_run="LOG = None")
    assert "new_cost" in planning.evalue and "no plan to save" in saving.evalue


@pytest.mark.parametrize(
    ("typed", "files"),
    [
        ("'plan.html'", ["plan.html"]),
        ("Path('plan.xlsx')", ["plan.xlsx"]),
        ("'a.html', 'b.xlsx'", ["a.html", "b.xlsx"]),
    ],
)
def test_it_takes_one_name_or_several_and_says_where_it_saved(tmp_path, typed, files):
    *_, saving = run_cells(tmp_path, f"LOG = None\nSAVE_AS = {typed}")
    assert saving.text.splitlines() == [f"Saved {tmp_path.resolve() / name}" for name in files]
    assert sorted(path.name for path in tmp_path.iterdir()) == files


def test_the_inputs_offer_each_argument_that_says_what_a_row_means_or_shapes_the_plan():
    elsewhere = {"source", "condition", "cutoffs", "order", "decimal", "encoding", "sheet"}
    elsewhere |= {"system", "fitted", "currency"}
    arguments = {
        name for f in (pss.read_histories, pss.plan) for name in inspect.signature(f).parameters
    }
    (inputs,) = (cell for cell in code_cells("your_own_fleet") if "inputs" in tags(cell))
    assert {name for name in arguments - elsewhere if f" {name}=" not in inputs.source} == set()
