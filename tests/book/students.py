"""Made-up students, who solve the assignment without `pss_core` and can be told to slip."""

import contextlib
import copy
import io
import math

import assignment
import nbformat
import numpy as np
from chapters import NOTEBOOKS, model
from marking import fleets
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar


def solve(seed, slip=None):
    shape, scale, stay, link, C1, K, mu, h, N = vars(fleets.of_seed(seed)).values()

    def hazard(t):
        return shape / scale * (t / scale) ** (shape - 1)

    def cycle(t0, t1, nu=1 / stay):
        def change(t, y):
            return [-(nu + hazard(t)) * y[0], nu * y[0] - link * hazard(t) * y[1]] + [
                *y[:2], hazard(t) * y[0], link * hazard(t) * y[1]
            ]  # fmt: skip

        at = solve_ivp(change, (0, t0), [1, 0, 0, 0, 0, 0], dense_output=True, rtol=1e-7).sol
        return at(t0)[2] + at(t1)[3], at(t0)[4] + at(t1)[5]

    def v(stock, M, Q, slip=None):
        b1 = C1 if slip == "refund" else C1 - h / 2 / mu
        load, loss = (1 if slip == "load" else N) / (mu * M), 1
        for k in range(1, stock + (slip != "short")):
            loss = load * loss / (k + load * loss)
        return (b1 + K * Q + (round(3 * C1, 1) - b1) * loss) / M

    def ages(t0):
        return t0, t0 / link ** (1 / (shape - 1))

    def search(stock):
        found = minimize_scalar(lambda t0: v(stock, *cycle(*ages(t0))), bounds=(0.3, 6))
        return found.x, found.fun

    M, Q = cycle(2, 0, {"no sojourn": 0, "sojourn as rate": stay}.get(slip, 1 / stay))
    cost, stock = min((h * c + N * v(c, M, Q, slip), c) for c in range(100))
    t0, site = search(stock)
    least, other = h * stock + N * site, stock
    kept = least
    for step in (-1, 1):
        while (
            other + step >= 0
            and (rival := h * (other + step) + N * search(other + step)[1]) < least
        ):
            least, other = rival, other + step
    if slip == "no slope":
        for _ in range(10):
            t0 = scale * (site / K * scale / shape) ** (1 / (shape - 1))
            site = v(stock, *cycle(*ages(t0)))
    return {
        "M": M,
        "Q": 1 - math.exp(-((2 / scale) ** shape) - 2 / stay) if slip == "moves" else Q,
        "stock": np.int64(stock),
        "cost": cost,
        "t0": t0,
        "t1": t0 / link if slip == "link" else ages(t0)[1],
        "v": kept if slip == "whole" else site,
        "saving": 100 * (1 - least / cost) if slip == "per cent" else cost - least,
        "from_stock": kept - least,
    }


def notebook(seed, **answers):
    """Return the notebook that a seed's student saves, after handing these answers in."""
    key = copy.deepcopy(NOTEBOOKS["assignment"])
    assignment.give_the_fleet(key, seed)
    own = assignment.for_the_student(key)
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
