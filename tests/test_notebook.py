"""`claim`, `record` and `folded` in a real kernel, and the lives that `draw_lives` gives."""

from dataclasses import replace

import nbformat
import numpy as np
import pytest
from building import refresh, results
from chapters import model
from scipy import stats

import pss_core as pss
from pss_core.notebook import claim, draw_lives, record

PUMP = pss.examples.pumps().product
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


def test_a_product_with_one_state_lives_as_its_baseline_says():
    life = stats.weibull_min(2.5, scale=60)
    enters, fails = draw_lives(pss.Product(life, [1]), 20_000, np.random.default_rng(0))
    assert enters.shape == (1, 20_000) and not enters.any()
    assert stats.kstest(fails, life.cdf).pvalue > 0.001


def test_an_ageless_product_has_the_mean_life_of_the_closed_form():
    # It leaves state 0 at the rate 1 + 2, two times in three for state 1, whose hazard is 5.
    product = pss.Product(stats.expon(), [1, 5], [stats.expon(scale=1 / 2)])
    _, fails = draw_lives(product, 100_000, np.random.default_rng(0))
    assert fails.mean() == pytest.approx(1 / 3 + 2 / 3 / 5, abs=4 * stats.sem(fails))


@pytest.mark.parametrize(
    ("product", "thresholds"),
    [
        (PUMP, [36, 18, 9]),
        (PUMP, [np.inf] * 3),
        (replace(PUMP, sojourns=[stats.gamma(3, scale=10), stats.lognorm(1)]), [50, 30, 20]),
        (pss.Product(stats.uniform(0, 1), [1, 3], [stats.expon()]), [0.9, 0.5]),
    ],
    ids=["pumps", "run to failure", "other sojourns", "moves after the longest life"],
)
def test_lives_that_are_cut_at_thresholds_give_the_cycles_m_and_q(product, thresholds):
    enters, fails = draw_lives(product, 100_000, np.random.default_rng(0))
    due = np.maximum(enters.T, thresholds).min(axis=1)
    lengths = np.minimum(due, fails)
    failed = fails < due
    cycle = product.cycle(thresholds)
    assert lengths.mean() == pytest.approx(cycle.length, abs=4 * stats.sem(lengths))
    assert failed.mean() == pytest.approx(
        cycle.failure_probability, abs=4 * stats.sem(failed) + 1e-6
    )


@pytest.mark.parametrize("product", [PUMP, pss.paper.example().product], ids=["pump", "example"])
def test_the_lives_are_those_that_chapter_1_draws(product):
    ours = draw_lives(product, 1000, np.random.default_rng(0))
    taught = model("01_fleet_and_spares").draw_lives(product, 1000, np.random.default_rng(0))
    np.testing.assert_allclose(np.vstack(ours), np.vstack(taught), rtol=1e-12)


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"product": pss.examples.pumps()}, TypeError, "product must be a Product, not System"),
        ({"product": replace(PUMP, jumps=[[0, 0.5, 0.5], [0, 0, 1]])}, ValueError, "not skip"),
        ({"count": 0}, ValueError, "count must be at least 1"),
        ({"count": 2.5}, ValueError, "count must be a whole number"),
        ({"count": 10**12}, ValueError, "count is .* past the limit"),
        ({"count": (2, 3)}, TypeError, "count must be a number"),
        ({"rng": 0}, TypeError, r"rng must be a Generator.*default_rng\(seed\)"),
    ],
)
def test_a_bad_argument_for_drawing_lives_is_named(change, error, words):
    arguments = {"product": PUMP, "count": 10, "rng": np.random.default_rng(0)}
    with pytest.raises(error, match=words):
        draw_lives(**arguments | change)
