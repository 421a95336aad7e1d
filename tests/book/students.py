"""Made-up students, who paste the lab's solver into their assignment, and can be told to slip."""

import contextlib
import copy
import io
import re
from functools import cache

import nbformat
import numpy as np
from chapters import NOTEBOOKS, WORKSHOP, code_cells, model, tags
from lecturer import assignment
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

SOLVER = "\n\n".join(cell.source for cell in code_cells(WORKSHOP) if "solution" in tags(cell))
TASKS_1_TO_3 = """
M, Q = cycle(fleet, np.array([2.0, 0]))
today, stock = min((cost(fleet, c, M, Q), c) for c in range(200))
(t0, t1), site = algorithm_1(fleet, stock, (today - fleet.h_S * stock) / fleet.N)
task_3 = fleet.h_S * stock + fleet.N * site
"""
TASK_4 = {
    "own solver": "before, kept, least = today, task_3, solve(fleet)[2]",
    "every stock": """
totals = []
while len(totals) < 3 or min(totals[-2:]) < totals[-3]:
    _, each = algorithm_1(fleet, len(totals), fleet.K / fleet.scale)
    totals.append(fleet.h_S * len(totals) + fleet.N * each)
before, kept, least = today, task_3, min(totals)
""",
    "package": """
before = pss.evaluate(system, pss.Policy(stock, [2, 0])).cost_rate
kept = pss.optimize(system, stock).cost_rate
least = pss.optimize(system).cost_rate
""",
    # The assignment of 530c968 asked for this one.
    "mixture": "before, kept, least = today, task_3, pss.optimize(system).cost_rate",
}
HANDING_IN = """
savings = np.array([before - least, kept - least])
hand_in(M=M, Q=Q, stock=stock, cost=today, t0=t0, t1=t1, v=site)
hand_in(saving=savings[0], from_stock=savings[1])
"""
_RECURSION = re.search(r"    loss = 1\n.*?return loss", SOLVER, re.DOTALL)[0]
_TERMS = "    terms = np.cumprod([1, *(load / np.arange(1, stock + 1))])\n    return "
_TODAY = "M, Q = cycle(fleet, np.array([2.0, 0]))"
_SAVINGS = "np.array([before - least, kept - least])"
_STOCK = "today, stock = min((cost(fleet, c, M, Q), c) for c in range(200))"
_LOAD = "fleet.N / (fleet.mu * M)"


def _stock_of(rule):
    return _STOCK, f"stock = {rule}\ntoday = cost(fleet, stock, M, Q)"


# Under words of the marker's comment: text in the student's program, and what they typed instead.
SLIPS = {
    "sojourn is left out": ("1 / fleet.sojourns", "0 * fleet.sojourns"),
    "sojourn is used as a rate": ("1 / fleet.sojourns", "fleet.sojourns"),
    "nothing flows": ("np.append(0, moving[:-1]) - moving", "-moving"),
    "P₁ lacks the link": (" * fleet.link * P", " * P"),
    "in P starts with shape": ("age) * fleet.link", "age) * fleet.scale * fleet.link"),
    "Q lacks the link": ("fleet.link[state] * ", ""),
    "link is applied in state 0": ("fleet.link[state]", "fleet.link[-1]"),
    "in Q starts with shape": ("fleet.link[state]", "fleet.scale * fleet.link[state]"),
    "up to t₀ too": ("(0, threshold,", "(0, thresholds[0],"),
    "M and Q are swapped": ("hand_in(M=M, Q=Q", "hand_in(M=Q, Q=M"),
    "does not stop at age 2": ("[2.0, 0]", "[3 * fleet.scale, 0]"),
    "counted as a failure": (_TODAY, _TODAY + "\nQ = 1 - state_probabilities(fleet, [0, 2])[1, 0]"),
    "Q is given in per cent": ("Q=Q", "Q=100 * Q"),
    "load leaves out N": (_LOAD, "1 / (fleet.mu * M)"),
    "time in the load": (_LOAD, "fleet.N * fleet.mu / M"),
    "one spare short": ("range(1, stock + 1)", "range(1, stock)"),
    "stops at c − 1": (_RECURSION, _TERMS + "terms[-1] / (sum(terms[:-1]) or 1)"),
    "Poisson probability": (_RECURSION, _TERMS + "terms[-1] * math.exp(-load)"),
    "share served": ("return loss", "return 1 - loss"),
    "starts from 0": ("loss = 1\n", "loss = 0\n"),
    "leaves out the refund": ("(fleet.h_W - fleet.h_S)", "0"),
    "refund in b₁ has the wrong sign": ("(fleet.h_W - fleet.h_S)", "(fleet.h_S - fleet.h_W)"),
    "charged twice": ("(fleet.h_W - fleet.h_S)", "fleet.h_W"),
    "time in b₁": ("fleet.h_S) / fleet.mu", "fleet.h_S) * fleet.mu"),
    "charged C₂": ("(fleet.C2 - b1)", "fleet.C2"),
    "b₂ is C₂ − C₁": ("(fleet.C2 - b1)", "(fleet.C2 - fleet.C1)"),
    "instead of the rebuild": ("per_cycle = b1 +", "per_cycle = b1 * (1 - Q) +"),
    "h_S·c is missing": ("return fleet.h_S * stock + ", "return "),
    "the cost is v": ("cost=today", "cost=(today - fleet.h_S * stock) / fleet.N"),
    "not multiplied by N": ("fleet.N * per_cycle", "per_cycle"),
    "the link itself": (" ** (1 / (fleet.shape - 1))", ""),
    "cumulative hazards": ("(1 / (fleet.shape - 1))", "(1 / fleet.shape)"),
    "multiplied, and not divided": ("first / fleet.link", "first * fleet.link"),
    "p′_L is left out": (" + b2 * slope", ""),
    "p′_L has the wrong sign": ("-p_L * (", "p_L * ("),
    "division by M": ("p_L)) / M", "p_L))"),
    "p_L itself": ("b2 * slope", "b2 * p_L"),
    "lacks its price": ("fleet.K * baseline_hazard", "baseline_hazard"),
    "after one round": ("math.isclose(v, gamma, rel_tol=1e-6)", "True"),
    "optimised too": (
        "task_3 = fleet.h_S * stock + fleet.N * site",
        "other, (t0, t1), task_3 = solve(fleet)\nsite = (task_3 - fleet.h_S * other) / fleet.N",
    ),
    "wrong way round": (_SAVINGS, f"-{_SAVINGS}"),
    "saving is given in per cent": (_SAVINGS, f"100 * {_SAVINGS} / today"),
    "given as a share": (_SAVINGS, f"{_SAVINGS} / today"),
    "rounded up": _stock_of(f"math.ceil({_LOAD})"),
    "rounded down": _stock_of(f"math.floor({_LOAD})"),
    "under 1%": _stock_of(f"next(c for c in range(99) if erlang_b(c, {_LOAD}) < 0.01)"),
    "t₀ and t₁ are swapped": ("t0=t0, t1=t1", "t0=t1, t1=t0"),
    "it is the whole fleet's cost": ("v=site", "v=task_3"),
    "it is N·v": ("v=site", "v=fleet.N * site"),
    "today's v": ("v=site", "v=(today - fleet.h_S * stock) / fleet.N"),
    "it is the least cost": ("saving=savings[0]", "saving=least"),
    "leaves the stock unchanged": ("saving=savings[0]", "saving=before - kept"),
    "comes from the thresholds": ("from_stock=savings[1]", "from_stock=before - kept"),
    "change in holding": ("=savings[1]", "=fleet.h_S * abs(stock - solve(fleet)[0])"),
    "per cent of the saving": ("=savings[1]", "=100 * savings[1] / savings[0]"),
}


def blank_notebook(seed):
    key = copy.deepcopy(NOTEBOOKS["assignment"])
    assignment.give_the_fleet(key, seed)
    return assignment.for_the_student(key)


def _tabulate(names):
    """Solve the student's forward equations once, and not in every step of their search."""
    ages = np.linspace(0, 3 * names["fleet"].scale, 900)
    curves = CubicSpline(ages, names["state_probabilities"](names["fleet"], ages))
    names["state_probabilities"] = lambda fleet, wanted: curves(np.minimum(wanted, ages[-1]))


def _patient_brentq(function, low, high, **options):
    """Look for another bracket where a slip has spoiled the lab's, as a student would."""
    if function(low) * function(high) > 0:
        low = next((age for age in np.geomspace(low, high, 30) if function(age) < 0), low)
    return brentq(function, low, high, **options)


def program(slips, route):
    """Return the pasted solver, and the student's own cells."""
    parts = [SOLVER, TASKS_1_TO_3 + TASK_4[route] + HANDING_IN]
    for right, wrong in map(SLIPS.get, slips):
        assert right in "".join(parts), right
        parts = [part.replace(right, wrong) for part in parts]
    return parts


@cache
def solve(seed, *slips, route="own solver"):
    """Return what a student hands in. A slip may instead stop their program with an error."""
    names, answers = {}, {}
    for cell in blank_notebook(seed).cells[1:3]:
        exec(cell.source, names)
    names["hand_in"] = answers.update
    names["brentq"] = _patient_brentq
    solver, working = program(slips, route)
    exec(solver.replace("while True:", "for _ in range(40):"), names)  # so that none hangs
    _tabulate(names)
    exec(working, names)
    return answers


def notebook(seed, **answers):
    """Return the notebook that a seed's student saves, after handing these answers in."""
    own = blank_notebook(seed)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        model("assignment").hand_in(**answers)
    output = nbformat.v4.new_output("stream", text=printed.getvalue())
    own.cells.append(nbformat.v4.new_code_cell("hand_in(**mine)", outputs=[output]))
    return own


def hand_back(folder, seed, file=None, **answers):
    path = folder / (file or f"fleet-{seed}.ipynb")
    path.parent.mkdir(exist_ok=True)
    nbformat.write(notebook(seed, **answers), path)
    return path
