"""The steps of a student's solver, and the slips in them that go on to spoil later answers.

A slip is another formula for one step. Each cause completes a sentence that begins "Probably".
In the formulas, `f` is the fleet, `c` the stock and `a` the load.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .fleets import Fleet

Formula = Callable[..., Any]


class Slip(NamedTuple):
    step: str
    cause: str
    formula: Formula


class Keeping(NamedTuple):
    """The ingredients of equation (17)."""

    K: float
    hazard: Any
    b2: float
    loss: Any
    slope: Any
    M: Any


def _poisson(c: int, a: Any) -> Any:
    return np.exp(c * np.log(a) - a - special.gammaln(c + 1))


def _erlang_b(c: int, a: Any) -> Any:
    """`pss.erlang_loss` takes one load at a time, and a search has hundreds."""
    total = special.pdtr(c, a)
    # The sum underflows only where the load is so far above the stock that no spare rests.
    return np.where(total > 1e-300, _poisson(c, a) / total, 1 - c / a)


def _short(c: int, a: Any) -> Any:
    return _erlang_b(max(c - 1, 0), a)


def _b1(f: Fleet) -> float:
    return f.C1 + (f.h_W - f.h_S) / f.mu


def _with_b2(f: Fleet, b1: float) -> tuple[float, float]:
    return b1, f.C2 - b1


def _ratio(f: Fleet) -> float:
    return float(f.link ** (1 / (f.shape - 1)))


RIGHT: dict[str, Formula] = {
    # The rates of leaving state 0 and of entering state 1.
    "moves": lambda f: (1 / f.sojourn, 1 / f.sojourn),
    # Each state's factor on the baseline hazard: in the curves P, and then in Q.
    "curves": lambda f: (1, f.link),
    "failures": lambda f: (1, f.link),
    "limits": lambda t0, t1: (t0, t1),
    "pair": lambda M, Q: (M, Q),
    "today's age": lambda f: 2,
    "today's Q": lambda Q, still_there: Q,
    "load": lambda f, M: f.N / (f.mu * M),
    "loss": _erlang_b,
    "prices": lambda f: _with_b2(f, _b1(f)),
    "rebuilds": lambda Q: 1,
    "bill": lambda f, c, v: f.h_S * c + f.N * v,
    "t1": lambda f, t0: t0 / _ratio(f),
    "keeping": lambda x: x.K * x.hazard + x.b2 * x.slope,
    "converges": lambda: True,
    "keeps the stock": lambda: True,
    "saving": lambda amount, today: amount,
}
# A student writes these twice: in the cost, and again in the cost of keeping.
WRITTEN_TWICE = {"load", "loss", "prices"}

IN_THE_CYCLE = [
    Slip(
        "moves",
        "the sojourn is left out, so no product ever leaves state 0",
        lambda f: (0, 0),
    ),
    Slip(
        "moves",
        "the mean sojourn is used as a rate",
        lambda f: (f.sojourn, f.sojourn),
    ),
    Slip("moves", "nothing flows into state 1", lambda f: (1 / f.sojourn, 0)),
    Slip("curves", "the hazard in P₁ lacks the link", lambda f: (1, 1)),
    Slip(
        "curves",
        "the hazard in P starts with shape, and not shape/scale",
        lambda f: (f.scale, f.scale * f.link),
    ),
    Slip("failures", "the hazard in Q lacks the link", lambda f: (1, 1)),
    Slip("failures", "the link is applied in state 0", lambda f: (f.link, f.link)),
    Slip(
        "failures",
        "the hazard in Q starts with shape, and not shape/scale",
        lambda f: (f.scale, f.scale * f.link),
    ),
    Slip("limits", "state 1 is integrated up to t₀ too", lambda t0, t1: (t0, t0)),
    Slip("pair", "M and Q are swapped", lambda M, Q: (Q, M)),
]
IN_TODAYS_RULE = [
    Slip(
        "today's age", "the integral does not stop at age 2", lambda f: 3 * f.scale
    ),
    Slip(
        "today's Q",
        "a move to state 1 is counted as a failure",
        lambda Q, still_there: 1 - still_there,
    ),
    Slip("today's Q", "Q is given in per cent", lambda Q, still_there: 100 * Q),
]
IN_THE_COST = [
    Slip("load", "the load leaves out N", lambda f, M: 1 / (f.mu * M)),
    Slip("load", "μ is used as a time in the load", lambda f, M: f.N * f.mu / M),
    Slip("loss", "the loop of Erlang B stops one spare short", _short),
    Slip(
        "loss",
        "the sum in Erlang B stops at c − 1",
        lambda c, a: _short(c, a) * a / c if c else np.ones_like(a),
    ),
    Slip("loss", "a Poisson probability stands for Erlang B", _poisson),
    Slip(
        "loss",
        "Erlang B gives the share served, and not the share lost",
        lambda c, a: 1 - _erlang_b(c, a),
    ),
    Slip("loss", "the recursion of Erlang B starts from 0", lambda c, a: 0 * a),
    Slip("prices", "b₁ leaves out the refund", lambda f: _with_b2(f, f.C1)),
    Slip(
        "prices",
        "the refund in b₁ has the wrong sign",
        lambda f: _with_b2(f, 2 * f.C1 - _b1(f)),
    ),
    Slip(
        "prices",
        "work in process is charged twice, at h_S and at h_W",
        lambda f: _with_b2(f, f.C1 + f.h_W / f.mu),
    ),
    Slip(
        "prices",
        "μ is used as a time in b₁",
        lambda f: _with_b2(f, f.C1 + (f.h_W - f.h_S) * f.mu),
    ),
    Slip(
        "prices", "a stock-out is charged C₂, and not b₂", lambda f: (_b1(f), f.C2)
    ),
    Slip(
        "prices", "b₂ is C₂ − C₁, and not C₂ − b₁", lambda f: (_b1(f), f.C2 - f.C1)
    ),
    Slip(
        "rebuilds",
        "K is charged instead of the rebuild, and not on top of it",
        lambda Q: 1 - Q,
    ),
    Slip("bill", "the term h_S·c is missing", lambda f, c, v: f.N * v),
    Slip("bill", "the cost is v, and not the whole fleet's", lambda f, c, v: v),
    Slip("bill", "v is not multiplied by N", lambda f, c, v: f.h_S * c + v),
]
IN_THE_SEARCH = [
    Slip("t1", "t₀ is divided by the link itself", lambda f, t0: t0 / f.link),
    Slip(
        "t1",
        "the cumulative hazards are made equal, and not the hazards",
        lambda f, t0: t0 / f.link ** (1 / f.shape),
    ),
    Slip(
        "t1",
        "t₀ is multiplied, and not divided, to give t₁",
        lambda f, t0: t0 * _ratio(f),
    ),
    Slip(
        "keeping",
        "the term with p′_L is left out of equation (17)",
        lambda x: x.K * x.hazard,
    ),
    Slip(
        "keeping",
        "the slope p′_L has the wrong sign",
        lambda x: x.K * x.hazard - x.b2 * x.slope,
    ),
    Slip(
        "keeping",
        "the slope p′_L lacks its division by M",
        lambda x: x.K * x.hazard + x.b2 * x.slope * x.M,
    ),
    Slip(
        "keeping",
        "equation (17) has p_L itself, and not its slope",
        lambda x: x.K * x.hazard + x.b2 * x.loss,
    ),
    Slip(
        "keeping",
        "the hazard in equation (17) lacks its price, K",
        lambda x: x.hazard + x.b2 * x.slope,
    ),
    Slip("converges", "Algorithm I stops after one round", lambda: False),
    Slip(
        "keeps the stock", "the stock is optimised too, and not kept", lambda: False
    ),
]
IN_THE_SAVING = [
    Slip(
        "saving",
        "the subtraction is the wrong way round",
        lambda amount, today: -amount,
    ),
    Slip(
        "saving",
        "the saving is given in per cent",
        lambda amount, today: 100 * amount / today,
    ),
    Slip(
        "saving",
        "the saving is given as a share",
        lambda amount, today: amount / today,
    ),
]
