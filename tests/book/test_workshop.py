"""The checkpoints of "Build the solver", met with no answer, the right one, and wrong ones."""

import ast
import math
import re
from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pytest
from chapters import NOTEBOOKS, WORKSHOP, code_cells, printed, tags
from pytest import approx

import pss_core as pss

*CELLS, TALLY, COMPRESSORS, PLANS, LAST_CHECKPOINT = code_cells(WORKSHOP)
SOLUTIONS = {
    re.search(r"def (\w+)", cell.source)[1]: cell.source.replace("@stand_in\n", "")
    for cell in CELLS
    if "solution" in tags(cell)
}
RECURSION = SOLUTIONS["erlang_b"].partition(":\n")[2]
TERMS = "    terms = [load**k / math.factorial(k) for k in range(stock + 1)]\n    return "
PAPERS_EXAMPLE = dict(
    shape=2, scale=1, link=np.exp([0, 2, 4]), sojourns=np.ones(2) / -np.log(0.4),
    N=10, C1=5, C2=15, K=25, mu=5, h_S=1.5, h_W=1,
)  # fmt: skip
# The step, text in its solution, what a student might write instead, and words of the advice.
SLIPS = [
    ("state_probabilities", "1 / fleet.sojourns", "fleet.sojourns", "used as a rate"),
    ("state_probabilities", " * fleet.link * P", " * P", "lacks the link"),
    ("state_probabilities", "np.append(0, moving[:-1]) - moving", "-moving", "Nothing flows"),
    ("state_probabilities", "[0], ages)", "[0], ages).T", "Rows and columns"),
    ("state_probabilities", "[0], ages)", "[0], ages, rtol=1e-3)", "tighter tolerance"),
    ("state_probabilities", "age) * fleet.link", "age) * fleet.scale * fleet.link", "shape/scale"),
    ("cycle", "return M, Q", "return Q, M", "swapped"),
    ("cycle", "fleet.link[state] * ", "", "hazard in Q lacks the link"),
    ("cycle", "(0, threshold,", "(0, thresholds[0],", "own threshold"),
    ("cycle", "201", "7", "more points"),
    ("cycle", "fleet.link[state] * P, x=ages)", "fleet.link[state] * P)", "for Q, where"),
    ("cycle", "return M, Q", "M, Q", "`return` missing"),
    ("cycle", "return M, Q", "return M", "should have (2,)"),
    ("erlang_b", "return loss", "return 1 - loss", "share served"),
    ("erlang_b", "stock + 1", "stock", "one spare fewer"),
    ("erlang_b", RECURSION, TERMS + "terms[-1] / sum(terms[:-1])", "include k = c"),
    ("erlang_b", RECURSION, TERMS + "terms[-1] * math.exp(-load)", "Poisson probability"),
    ("erlang_b", RECURSION, TERMS + "terms[-1] / sum(terms)", "recursion"),
    ("erlang_b", "return loss", "return loss if stock else 0", "With no spares"),
    ("cost", "(fleet.h_W - fleet.h_S)", "(fleet.h_S - fleet.h_W)", "wrong sign"),
    ("cost", "(fleet.C2 - b1)", "(fleet.C2 - fleet.C1)", "earns no refund"),
    ("cost", " + (fleet.h_W - fleet.h_S) / fleet.mu", "", "refund is missing"),
    ("cost", "(fleet.h_W - fleet.h_S)", "fleet.h_W", "charged twice"),
    ("cost", "fleet.h_S * stock + ", "", "h_S·c is missing"),
    ("cost", "fleet.N * per_cycle", "per_cycle", "Multiply v by N"),
    ("cost", "fleet.mu", "(1 / fleet.mu)", "used as a time"),
    ("cost", "fleet.K * Q", "fleet.K", "is right"),
    ("cost", "return fleet.h_S", "return math.nan * fleet.h_S", "gives nan"),
    ("equal_hazard", " ** (1 / (fleet.shape - 1))", "", "only for shape 2"),
    ("equal_hazard", "(fleet.shape - 1)", "fleet.shape", "cumulative hazards"),
    ("equal_hazard", "first / fleet", "first * fleet", "ages rise"),
    ("cost_of_keeping", " + b2 * slope", "", "b₂·p′_L is missing"),
    ("cost_of_keeping", "-p_L * (", "p_L * (", "wrong sign"),
    ("cost_of_keeping", "p_L)) / M", "p_L))", "division by M"),
    ("cost_of_keeping", "b2 * slope", "b2 * p_L", "p_L itself"),
    ("cost_of_keeping", "fleet.K * ", "", "lacks its price"),
    ("cost_of_keeping", " - (fleet.h_W - fleet.h_S) / fleet.mu", "", "includes the refund"),
    ("algorithm_1", "math.isclose(v, gamma, rel_tol=1e-6)", "True", "only the first round"),
    ("algorithm_1", "return thresholds, v", "return v, thresholds", "pair is swapped"),
    ("algorithm_1", "return thresholds, v", "return thresholds, total", "Return v"),
    ("algorithm_1", "return thresholds, v", "return first, v", "all of the thresholds"),
    ("algorithm_1", "(total - fleet.h_S * stock)", "total", "for v, where"),
    ("solve", "math.inf, 0, v_prime", "math.inf, 1, v_prime", "starts at one spare"),
    ("solve", "v_prime < best_cost", "v_prime < best_cost and stock < 12", "stops too soon"),
    ("solve", "changed(fleet, C2=b1)", "fleet", "the stock, where"),
    ("solve", "return best_stock, best_thresholds,", "return best_stock,", "are missing"),
    ("solve", "return best_stock", "return stock", "not the last one"),
    ("solve", "return best_stock, best_thresholds", "return best_stock, thresholds", "threshold"),
]


def run(answers=None, with_solutions=False):
    """Run the eight steps but for their checkpoints, with `answers` in the stubs."""
    names = {"math": math}
    with mpl.rc_context():
        for cell in CELLS:
            if "stub" in tags(cell):
                exec(
                    (answers or {}).get(re.search(r"def (\w+)", cell.source)[1], cell.source), names
                )
            elif "checkpoint" not in tags(cell) and (
                with_solutions or "solution" not in tags(cell)
            ):
                exec(cell.source, names)
    return names


def said(names, step):
    return names["checkpoint"](step).data


def test_a_stub_is_not_written_yet_and_nothing_breaks(capsys):
    names = run()
    for step in SOLUTIONS:
        assert f"`{step}` is not written yet" in said(names, step)
    exec(TALLY.source, names)
    assert "not written yet" in capsys.readouterr().out


def test_a_solution_that_stands_in_earns_no_pass(capsys):
    names = run({"cycle": SOLUTIONS["cycle"]}, with_solutions=True)
    verdicts = {step: said(names, step) for step in SOLUTIONS}
    assert "**Correct.**" in verdicts.pop("cycle")
    assert all("**To do.**" in words and "pass" not in words for words in verdicts.values())
    exec(TALLY.source, names)
    assert "passed 1 of the 8" in capsys.readouterr().out


def test_a_solver_that_goes_round_algorithm_1_does_not_pass():
    borrowed = """def solve(fleet):
    best = pss.optimize(as_system(fleet))
    return best.policy.base_stock, best.policy.thresholds, best.cost_rate"""
    names = run({"solve": borrowed}, with_solutions=True)
    assert "should come from your `algorithm_1`" in said(names, "solve")


def test_the_readers_own_solver_is_correct_and_reaches_the_papers_optimum(example, capsys):
    names = run(SOLUTIONS)
    assert all("**Correct.**" in said(names, step) for step in SOLUTIONS)
    exec(TALLY.source, names)
    assert "passed 8 of the 8" in capsys.readouterr().out
    stock, thresholds, cost = names["solve"](names["changed"](names["pumps"], **PAPERS_EXAMPLE))
    best = pss.optimize(example)
    assert (stock, cost) == approx((12, best.cost_rate))
    assert thresholds == approx(best.policy.thresholds, rel=1e-5)
    assert names["as_system"](names["pumps"]) == pss.examples.pumps()


@pytest.mark.parametrize(("step", "right", "wrong", "advice"), SLIPS, ids=lambda text: text[:30])
def test_a_common_slip_is_named_and_no_solution_hides_it(step, right, wrong, advice):
    assert right in SOLUTIONS[step]
    message = said(run({step: SOLUTIONS[step].replace(right, wrong)}, with_solutions=True), step)
    assert "**Not yet.**" in message and advice in message


def test_a_trial_that_fails_can_be_repeated():
    three_states = SOLUTIONS["state_probabilities"].replace("np.eye(len(rates))", "np.eye(3)")
    names = run({"state_probabilities": three_states})
    with pytest.raises(ValueError, match="has 2 states"):
        said(names, "state_probabilities")
    assert len(names["last_trial"][0].link) == 2


def test_a_slip_is_not_blamed_on_a_later_step():
    names = run(SOLUTIONS | {"erlang_b": "def erlang_b(stock, load): return 0.5"})
    assert "uses `erlang_b`" in said(names, "cost") and "uses `cost`" in said(names, "algorithm_1")


def test_the_solutions_are_short_and_use_nothing_of_the_package():
    source = "\n".join(SOLUTIONS.values())
    used = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
    assert not used & {"pss", "paper", "as_system"}
    assert len([line for line in source.splitlines() if line.strip()[:1] not in ("", "#")]) <= 65


@pytest.fixture(scope="module")
def decision():
    """Return the notebook's names, with both of the compressors' plans from the reader's solver."""
    names = run(SOLUTIONS)
    exec(COMPRESSORS.source, names)
    offer = {"C1": names["offer_price"], "mu": 1 / names["offer_months"]}
    names["offered"] = names["changed"](names["compressors"], **offer)
    names["today"] = names["solve"](names["compressors"])
    names["with_offer"] = names["solve"](names["offered"])
    return names


def test_the_readers_solver_passes_the_last_checkpoint(decision):
    assert "**Correct.**" in eval(LAST_CHECKPOINT.source, decision).data
    untouched = dict(decision)
    exec(PLANS.source, untouched)
    assert "**To do.**" in eval(LAST_CHECKPOINT.source, untouched).data


def test_a_wrong_plan_is_refused_and_learns_no_number(decision):
    today, (stock, ages, cost) = decision["today"], decision["with_offer"]
    time_as_rate = decision["changed"](decision["offered"], mu=decision["offer_months"])
    for plan, words in [
        (today, "wrong stock"),
        (decision["solve"](time_as_rate), "which is a rate"),
        ((stock, 1.02 * ages, cost), "wrong thresholds"),
        ((stock, ages[0], cost), "wrong thresholds"),
        ((stock, ages, 12 * cost), "wrong cost"),
        ((stock, ages, math.nan), "wrong cost"),
        (cost, "as `solve` returns them"),
        ("six", "as `solve` returns them"),
    ]:
        message = decision["check_plans"](today, plan).data
        assert "**Not yet.** `with_offer`" in message and words in message
        assert not re.search(r"\b\d", message)
    assert "**Not yet.** `today`" in decision["check_plans"]((stock, ages, cost), today).data


def test_the_offer_is_a_real_trade_off(decision):
    now, offered = (decision["as_system"](decision[name]) for name in ("compressors", "offered"))
    late = replace(offered, remanufacture_rate=offered.remanufacture_rate / 2)
    before, after = pss.optimize(now), pss.optimize(offered)
    assert after.cost_rate < before.cost_rate < pss.optimize(late).cost_rate
    assert pss.evaluate(offered, before.policy).cost_rate > before.cost_rate
    simulated_before = pss.simulate(now, before.policy, 100_000).cost_rate
    simulated_after = pss.simulate(offered, after.policy, 100_000).cost_rate
    assert simulated_after.mean < 0.98 * simulated_before.mean


def test_the_lecturers_key_has_both_of_the_compressors_plans(decision):
    key = printed(code_cells("assignment")[-1])
    for stock, _, cost in (decision["today"], decision["with_offer"]):
        assert f"has {stock} spares" in key and f"{cost:.2f} k€" in key


def test_the_page_prints_neither_of_the_compressors_costs(decision):
    page = "".join(cell.source + printed(cell) for cell in NOTEBOOKS[WORKSHOP].cells)
    for _, _, cost in (decision["today"], decision["with_offer"]):
        assert f"{cost:.1f}" not in page and f"{cost:.2f}" not in page
