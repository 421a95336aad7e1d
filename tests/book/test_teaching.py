import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import assignment
import check_print
import nbformat
import numpy as np
import yaml
from scipy import stats

import pss_core as pss

ROOT = Path(__file__).parents[2]


def test_each_seed_gives_its_own_fleet_and_only_the_key_has_answers(tmp_path):
    fleets = set()
    for seed in (0, 20240117):
        student, key = (nbformat.read(path, 4) for path in assignment.write(seed, tmp_path))
        assert student.cells[:3] == key.cells[:3]
        assert f"SEED = {seed}\n" in student.cells[2].source
        fleets.add(student.cells[2].outputs[0].data["text/markdown"])

        answers = [cell for cell in key.cells if "solution" in cell.metadata.get("tags", [])]
        assert len(answers) == 10 and all(cell.outputs for cell in answers[1::2])
        blanks = [cell for cell in student.cells[3:] if cell.cell_type == "code"]
        assert [(cell.source, cell.outputs) for cell in blanks] == [("# Your answer", [])] * 5
        assert "Key." not in nbformat.writes(student)
    assert len(fleets) == 2


def test_the_guide_answers_each_prediction_as_the_package_does(example):
    pumps = pss.examples.pumps()
    best = pss.optimize(pumps)
    ageless = replace(example.product, baseline=stats.expon(scale=10))  # "Condition only"

    def scaled(factor, *names):
        return pss.optimize(replace(pumps, **{n: factor * getattr(pumps, n) for n in names}))

    def doubled(state):
        ages = np.where(np.arange(3) == state, 2, 1) * best.policy.thresholds
        return pss.evaluate(pumps, replace(best.policy, thresholds=ages)).cost_rate / best.cost_rate

    def keeps_state_1(penalty):
        system = replace(example, product=ageless, failure_penalty=penalty)
        return pss.optimize(system).policy.thresholds[1] > 0

    stock, forgiving = best.policy.base_stock, min(range(3), key=doubled)
    holding = ("stock_holding_cost", "wip_holding_cost")
    stocks = {scaled(factor, *holding).policy.base_stock for factor in np.geomspace(1, 100, 80)}
    answers = [
        f"| 1 | No. The stock falls from {stock} to "
        f"{scaled(2, 'remanufacture_rate').policy.base_stock},",
        f"| 4 | {scaled(10, 'fleet_size').policy.base_stock} spares, and not {10 * stock}.",
        f"| 5 | By {scaled(2, 'new_cost').cost_rate / best.cost_rate - 1:.1%}.",
        f"| 7 | It {'fades' if stocks == set(range(stock + 1)) else 'jumps'}",
        f"| 10 | The penalty must fall from {example.failure_penalty:g} to "
        f"{max(filter(keeps_state_1, range(1, 26)))}.",
        f"| 12 | State {forgiving}, where it adds {doubled(forgiving) - 1:.1%}",
    ]
    guide = (ROOT / "book" / "teaching" / "guide.md").read_text(encoding="utf-8")
    assert [answer for answer in answers if answer not in guide] == []


def test_the_workflow_tests_before_it_publishes_the_site():
    jobs = yaml.safe_load((ROOT / ".github" / "workflows" / "publish.yml").read_bytes())["jobs"]
    steps = jobs["build"]["steps"]
    assert {"run": "bash .ci/run"} in steps[:-1]
    assert steps[-1]["with"] == {"path": "_build/html"}
    assert jobs["publish"]["needs"] == "build"


def test_the_workflow_tries_the_newest_libraries_weekly_and_the_other_systems():
    workflow = yaml.safe_load((ROOT / ".github" / "workflows" / "publish.yml").read_bytes())
    (schedule,) = workflow[True]["schedule"]  # YAML reads the key `on` as true
    assert re.fullmatch(r"\d+ \d+ \* \* \d", schedule["cron"])
    newest, others = workflow["jobs"]["newest"], workflow["jobs"]["other-systems"]
    assert "'schedule'" in newest["if"] and "make test-newest " in newest["steps"][-1]["run"]
    assert others["strategy"]["matrix"]["os"] == ["windows-latest", "macos-latest"]
    assert "make test " in others["steps"][-1]["run"]


def test_without_tex_the_pdf_says_what_to_install(tmp_path):
    command = [sys.executable, ROOT / "book" / "_tools" / "check_tex.py"]
    without_tex = os.environ | {"PATH": str(tmp_path)}
    result = subprocess.run(command, env=without_tex, capture_output=True, text=True)
    assert result.returncode == 1 and "texlive-xetex" in result.stderr


def test_faults_in_print_are_noticed():
    log = (
        "Overfull \\hbox (3.1pt too wide)\nOverfull \\hbox (80.2pt too wide)\nMissing character: ₖ"
    )
    assert len(check_print.faults(log, r"\PYGZlt{}IPython.core.display.HTML object")) == 3
