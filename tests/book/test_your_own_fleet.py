"""The notebook to copy, run in another folder with only its inputs changed."""

import logs
import nbformat
import refresh


def answer(folder, inputs):
    notebook = nbformat.read(refresh.BOOK / "your_own_fleet.ipynb", as_version=4)
    (cell,) = (cell for cell in notebook.cells if "inputs" in cell.metadata.get("tags", []))
    cell.source += "\n" + inputs
    refresh.run(notebook, folder)
    return notebook.cells[-1].outputs[0].data["text/markdown"]


def test_a_typed_in_product(tmp_path):
    text = answer(tmp_path, "LOG, CURRENCY = None, '<$>'")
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
