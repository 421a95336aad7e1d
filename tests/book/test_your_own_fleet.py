"""The notebook to copy, run in another folder with only its inputs changed."""

import inspect

import nbformat
import openpyxl
import refresh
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
    assert caution in openpyxl.load_workbook(tmp_path / "plan.xlsx").active["A2"].value
    assert "Kaplan–Meier" in text and plots >= 2


def test_the_inputs_offer_each_argument_that_says_what_a_row_means_or_shapes_the_plan():
    elsewhere = {"source", "condition", "cutoffs", "order", "decimal", "encoding", "sheet"}
    elsewhere |= {"system", "fitted", "currency"}
    arguments = {
        name for f in (pss.read_histories, pss.plan) for name in inspect.signature(f).parameters
    }
    (inputs,) = (cell for cell in code_cells("your_own_fleet") if "inputs" in tags(cell))
    assert {name for name in arguments - elsewhere if f" {name}=" not in inputs.source} == set()
