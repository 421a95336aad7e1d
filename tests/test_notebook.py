"""`claim`, `record` and `folded`, in a real kernel."""

import nbformat
import pytest
from building import refresh, results

from pss_core.notebook import claim, record

CELLS = {
    "set-up": "import matplotlib.pyplot as plt, numpy as np; from pss_core import plots\n"
    "from pss_core.notebook import *; plt.close(plt.figure())",
    "true": "claim(np.float64(2) > 1, 'Two is more than one.')",
    "false": "claim(False, 'One is more\\nthan $2$.'); print('and on')",
    "record": "record(cost=f'{10.6951:.2f}', stock=np.int64(10))",
    "folded": "with folded():\n print('1 < 2'); record(answer='42')\n"
    " display(plots.table(['a'], [['b']])); plt.plot([1, 2]); plt.show()",
    "fails": "with folded():\n print('lost'); 1 / 0",
    "after": "print('in the open')",
}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    cells = {name: nbformat.v4.new_code_cell(source) for name, source in CELLS.items()}
    cells["fails"].metadata.tags = ["raises-exception"]
    notebook = nbformat.v4.new_notebook(cells=list(cells.values()))
    refresh.run(notebook, tmp_path_factory.mktemp("notebook"))
    return dict(zip(CELLS, notebook.cells, strict=True))


def test_a_true_claim_shows_nothing(ran):
    assert ran["true"].outputs == []


def test_a_false_claim_shows_a_note_and_the_cell_goes_on(ran):
    note, rest = ran["false"].outputs
    assert note.data["text/markdown"].startswith("> **With these inputs")
    assert note.data["text/markdown"].endswith("does not hold:** One is more than $2$.")
    assert rest.text == "and on\n"
    assert results.broken_claims(ran.values()) == ["One is more\nthan $2$."]


def test_a_record_keeps_its_digits_and_shows_nothing(ran):
    assert results.recorded(ran.values()) == {"cost": "10.70", "stock": "10", "answer": "42"}
    (output,) = ran["record"].outputs
    assert [text for kind, text in output.data.items() if kind.startswith("text/")] == [""]


def test_a_name_that_is_recorded_twice_is_refused(ran):
    with pytest.raises(ValueError, match="records 'cost' twice"):
        results.recorded([ran["record"], ran["record"]])


def test_text_tables_and_plots_all_go_inside_one_fold(ran):
    _, output = ran["folded"].outputs
    fold = output.data["text/markdown"]
    assert fold.startswith("<details><summary>") and fold.endswith("</details>")
    assert "~~~text\n1 < 2\n~~~" in fold and "| a |" in fold and "(data:image/png;base64," in fold


def test_an_error_in_a_fold_is_shown_and_later_output_is_not_lost(ran):
    assert [output.ename for output in ran["fails"].outputs] == ["ZeroDivisionError"]
    assert ran["after"].outputs[0].text == "in the open\n"


def test_in_a_script_a_note_is_plain_text_and_a_record_is_silent(capsys):
    record(cost="10.70")
    claim(False, "One is more than two.")
    assert capsys.readouterr().out.strip().endswith("does not hold: One is more than two.")


def test_arguments_in_the_wrong_order_are_refused():
    with pytest.raises(TypeError, match="sentence must be text"):
        claim("One is more than two.", False)
