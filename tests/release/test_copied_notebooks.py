"""Each release's "Your own fleet", which people have copied, on today's package."""

import runpy
from functools import partialmethod
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import pss_core as pss

HERE = Path(__file__).parent
pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize("copy", ["copied_notebook.py", "bad13cc_notebook.py"])
def test_a_copy_of_your_own_fleet_gives_its_answer(copy):
    names = runpy.run_path(str(HERE / copy))
    assert pss.System(names["PRODUCT"], **names["FLEET"]) == pss.examples.pumps()
    answer = "\n".join(map(str, names["paragraphs"]))
    assert "| 1: 4.5 to below 7.1 | at age 9.79 | at age 5.78 | at age 14.1 |" in answer
    assert "Keep **10** (95% interval: 8 to 11)" in answer
    assert "**10.6 k€ per month**" in answer and "10.539 ± 0.034" in answer


def test_a_copy_from_530c968_plans_and_saves(tmp_path):
    cells = (HERE / "530c968_notebook.py").read_text(encoding="utf-8").split("# %%\n")
    save = "SAVE_AS = ['plan.html', 'plan.xlsx']"
    exec("\n".join([*cells[:3], save, *cells[3:]]), names := {})
    plan = names["plan"]
    assert (plan.best.policy.base_stock, round(plan.best.cost_rate, 1)) == (10, 10.6)
    assert round(plan.saving, 2) == 0.37 and plan.units().replace_now.sum() == 27
    assert sorted(path.name for path in tmp_path.iterdir()) == ["plan.html", "plan.xlsx"]


def test_a_copy_plans_for_yearly_inspections(monkeypatch):
    monkeypatch.setattr(pss.Fit, "bootstrap", partialmethod(pss.Fit.bootstrap, resamples=20))
    cells = (HERE / "bad13cc_notebook.py").read_text(encoding="utf-8").split("# %%\n")
    log = HERE.parent / "fitting" / "logs" / "pumps_yearly.csv"
    inputs = [
        f"LOG, COLUMNS, CONDITION, FIT = {str(log)!r}, {{}}, {{}}, dict(moves='found')",
        "FLEET |= dict(inspection_interval=12, inspection_cost=0.2)",
    ]
    exec("\n".join([*cells[:3], *inputs, *cells[3:]]), names := {})
    answer = "\n".join(map(str, names["paragraphs"]))
    assert "| 0: condition 0 | from age 18.9 |" in answer and "| 8 | 12.6 | -0.5% |" in answer
    assert "Keep **11**" in answer and "**12.7 k€ per month**" in answer
