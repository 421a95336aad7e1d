"""The notebook to copy, run in another folder with only its inputs changed."""

import ast
import contextlib
import inspect
from functools import partial, partialmethod

import logs
import matplotlib.pyplot as plt
import nbformat
import pytest
import refresh
from chapters import code_cells, tags

import pss_core as pss

LOGS = refresh.BOOK.parent / "tests/histories/logs"


def with_inputs(inputs):
    notebook = nbformat.read(refresh.BOOK / "your_own_fleet.ipynb", as_version=4)
    (cell,) = (cell for cell in notebook.cells if "inputs" in tags(cell))
    cell.source += "\n" + inputs
    return notebook


def answer(folder, inputs):
    """Run the cells here, with short samples: these tests read words, and not intervals."""
    cells = [cell.source for cell in with_inputs(inputs).cells if cell.cell_type == "code"]
    *statements, last = ast.parse("\n".join(cells)).body
    with pytest.MonkeyPatch.context() as patch, contextlib.chdir(folder), plt.rc_context():
        patch.setattr(pss, "simulate", partial(pss.simulate, replacements=20_000))
        patch.setattr(pss.Fit, "bootstrap", partialmethod(pss.Fit.bootstrap, resamples=40))
        patch.setattr(plt, "show", plt.close)
        exec(ast.unparse(statements), names := {})
        return eval(ast.unparse(last), names).data


def test_a_typed_in_product_in_a_real_kernel(tmp_path):
    notebook = with_inputs("LOG, CURRENCY = None, '<$>'")
    refresh.run(notebook, tmp_path)
    text = notebook.cells[-1].outputs[0].data["text/markdown"]
    assert "at age 27.4" in text and r"10.7 \<\$\> per month" in text
    assert "95%" not in text


def test_a_log_whose_failures_are_all_in_the_last_state(tmp_path):
    log = logs.interval_log(logs.PUMP, 60, seed=0)
    log.assign(failed=log.failed & (log.condition == 2)).to_excel(
        tmp_path / "log.xlsx", index=False
    )
    text = answer(tmp_path, "LOG, COLUMNS, CONDITION = 'log.xlsx', {}, {}")
    assert "no failures in states 0 and 1" in text and "How many spares" in text
    assert "logged when it happened" in text


def test_the_inputs_offer_each_argument_that_says_what_a_row_means():
    elsewhere = {"source", "condition", "cutoffs", "order", "decimal", "encoding", "sheet"}
    arguments = inspect.signature(pss.read_histories).parameters.keys() - elsewhere
    (inputs,) = (cell for cell in code_cells("your_own_fleet") if "inputs" in tags(cell))
    assert {name for name in arguments if f" {name}=" not in inputs.source} == set()


def test_work_orders_in_another_time_unit_than_the_costs(tmp_path):
    columns = dict(unit="asset", age="date", failed="type", failed_if=["breakdown"])
    columns |= dict(renewals=True, until="2024-01-01", time_unit="day")
    inputs = f"LOG, COLUMNS, CONDITION = {str(LOGS / 'work_orders.csv')!r}, {columns}, {{}}"
    caution = "ages seem to be in days, but `TIME_UNIT` is the month"
    assert caution in answer(tmp_path, inputs)
    text = answer(tmp_path, f"{inputs}\nTIME_UNIT = 'day'")
    assert "TIME_UNIT" not in text and "k€ per day" in text


def test_a_doubt_about_the_reading_reaches_the_answer(tmp_path):
    inputs = f"LOG, COLUMNS, CONDITION = {str(LOGS / 'counts.csv')!r}, {{}}, {{}}"
    assert "`count='quantity'`" in answer(tmp_path, inputs).split("Where to be careful")[1]
    assert "quantity" not in answer(tmp_path, f"{inputs}\nCOLUMNS['count'] = 'quantity'")


def test_a_log_from_the_rounds_gives_a_plan_for_the_rounds(tmp_path):
    logs.visit_log(logs.PUMP, 300, 0, every=12).to_csv(tmp_path / "log.csv", index=False)
    inputs = "LOG, COLUMNS, CONDITION = 'log.csv', {}, {}\nFIT['moves'] = 'found'\n"
    text = answer(tmp_path, inputs + "FLEET |= dict(inspection_interval=3, inspection_cost=0.2)")
    assert "At each visit, replace it if" in text and "| visits |" in text
    assert "**less often** would pay: every 6" in text and "logged when it happened" not in text


@pytest.mark.parametrize(
    ("every", "cost", "advice"),
    [(6, 0.01, "**more often** would pay"), (6, 0.2, "would save under 1%"), (6, 9, "pay at none")],
)
def test_it_says_whether_to_go_round_more_or_less_often(tmp_path, every, cost, advice):
    rounds = {"inspection_interval": every, "inspection_cost": cost}
    assert advice in answer(tmp_path, f"LOG = None\nFLEET |= {rounds}")
