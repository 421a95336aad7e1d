"""The assignment's nine numbers: their marks, their right values, and what could follow.

A function that works a number out is given a solver, which may have slips in it, and the earlier
answers. It lists every value that a student could reach from those with no further mistake.
"""

import math
from collections.abc import Callable
from functools import cache
from itertools import count
from typing import NamedTuple

import pss_core as pss

from . import slips
from .fleets import Fleet
from .solver import (
    MOST_SPARES,
    Pair,
    Search,
    Solver,
    best_stock_and_cost,
    cheapest,
    least_of_all_stocks,
)

Answers = dict[str, float]
TODAY = (2, 0)
# A faulty search can really end a little above today's cost, on a fleet whose rule is nearly right.
# Calling that impossible would make the price of a slip depend on the fleet.
_LEEWAY_OF_A_SAVING = 0.1  # of the bill


class Part(NamedTuple):
    task: int
    marks: int
    follows: Callable[[Solver, Answers], list[float]]
    slips: list[slips.Slip]  # those that can first show here, the likeliest first
    relative: float
    absolute: float = 0

    def accepts(self, answer: float, value: float) -> bool:
        tolerance = self.relative * abs(value) + self.absolute
        return math.isfinite(value) and abs(answer - value) <= tolerance


@cache
def _best(fleet: Fleet, stock: int | None = None) -> pss.Performance:
    return pss.optimize(fleet.system(), stock)


@cache
def right_answers(fleet: Fleet) -> Answers:
    system = fleet.system()

    def today_with(stock: int) -> pss.Performance:
        return pss.evaluate(system, pss.Policy(stock, TODAY))

    stock = cheapest(lambda stock: today_with(stock).cost_rate)
    today, kept, best = today_with(stock), _best(fleet, stock), _best(fleet)
    return {
        "M": today.cycle_length,
        "Q": today.failure_probability,
        "stock": stock,
        "cost": today.cost_rate,
        "t0": kept.policy.thresholds[0],
        "t1": kept.policy.thresholds[1],
        "v": (kept.cost_rate - fleet.h_S * stock) / fleet.N,
        "saving": today.cost_rate - best.cost_rate,
        "from_stock": max(kept.cost_rate - best.cost_rate, 0),
    }


def todays_cycles(solver: Solver, earlier: Answers) -> list[Pair]:
    return [(earlier["M"], earlier["Q"]), solver.today()]


def _stock(solver: Solver, earlier: Answers) -> list[float]:
    return [
        cheapest(lambda stock, cycle=cycle: solver.cost(stock, *cycle))
        for cycle in todays_cycles(solver, earlier)
    ]


def _cost(solver: Solver, earlier: Answers) -> list[float]:
    stock = round(earlier["stock"])
    return [solver.cost(stock, *cycle) for cycle in todays_cycles(solver, earlier)]


def _searched_stock(solver: Solver, earlier: Answers) -> int:
    if solver.step("keeps the stock")():
        return round(earlier["stock"])
    return best_stock_and_cost(solver)[0]


def _todays_v(solver: Solver, earlier: Answers) -> float:
    return solver.v(round(earlier["stock"]), earlier["M"], earlier["Q"])


def _search(solver: Solver, earlier: Answers) -> Search:
    stock = _searched_stock(solver, earlier)
    return solver.search(stock, _todays_v(solver, earlier))


def _t1(solver: Solver, earlier: Answers) -> list[float]:
    return [_search(solver, earlier).t1, solver.second_age(earlier["t0"])]


def _v(solver: Solver, earlier: Answers) -> list[float]:
    cycle = solver.cycle(earlier["t0"], earlier["t1"])
    return [_search(solver, earlier).v, solver.v(round(earlier["stock"]), *cycle)]


def _least_costs(solver: Solver) -> list[float]:
    _, by_algorithm_2 = best_stock_and_cost(solver)
    return [
        _best(solver.fleet).cost_rate,
        by_algorithm_2,
        least_of_all_stocks(solver),
    ]


def _saving(solver: Solver, earlier: Answers) -> list[float]:
    return [
        solver.step("saving")(today - least, today)
        for today in [earlier["cost"], *_cost(solver, earlier)]
        for least in _least_costs(solver)
    ]


def _from_stock(solver: Solver, earlier: Answers) -> list[float]:
    stocks = {round(earlier["stock"]), _searched_stock(solver, earlier)}
    least_costs = [*_least_costs(solver), earlier["cost"] - earlier["saving"]]
    return [
        solver.step("saving")(solver.whole_cost(stock, v) - least, earlier["cost"])
        for stock in stocks
        for v in [earlier["v"], *_v(solver, earlier)]
        for least in least_costs
    ]


_IN_TASK_1 = slips.IN_THE_CYCLE + slips.IN_TODAYS_RULE
_IN_TASK_3 = slips.IN_THE_SEARCH + slips.IN_THE_CYCLE + slips.IN_THE_COST
_IN_TASK_4 = slips.IN_THE_SAVING + _IN_TASK_3
PARTS = {
    "M": Part(1, 5, lambda solver, _: [solver.today()[0]], _IN_TASK_1, 0.005),
    "Q": Part(1, 5, lambda solver, _: [solver.today()[1]], _IN_TASK_1, 0.005),
    "stock": Part(2, 5, _stock, slips.IN_THE_COST, 0),
    "cost": Part(2, 5, _cost, slips.IN_THE_COST, 0.001),
    "t0": Part(3, 4, lambda *given: [_search(*given).t0], _IN_TASK_3, 0.005),
    "t1": Part(3, 4, _t1, _IN_TASK_3, 0.005),
    "v": Part(3, 4, _v, _IN_TASK_3, 0.001),
    "saving": Part(4, 5, _saving, _IN_TASK_4, 0.005, 0.02),
    "from_stock": Part(4, 5, _from_stock, _IN_TASK_4, 0.005, 0.02),
}


def mix_ups(name: str, solver: Solver, earlier: Answers) -> dict[str, float]:
    """Return what a student might hand in for `name`, in place of what was asked for."""
    fleet, stock = solver.fleet, round(earlier["stock"])
    if name == "stock":
        load = fleet.N / (fleet.mu * earlier["M"])
        safe = next(
            c for c in count(int(0.99 * load)) if pss.erlang_loss(c, load) < 0.01
        )
        return {
            "the stock is the load, rounded up": math.ceil(load),
            "the stock is the load, rounded down": math.floor(load),
            "the stock keeps p_L under 1%, whatever that costs": safe,
        }
    if name == "t0":
        return {"t₀ and t₁ are swapped": _search(solver, earlier).t1}
    if name == "v":
        v = _search(solver, earlier).v
        start = _todays_v(solver, earlier)
        return {
            "it is the whole fleet's cost": solver.whole_cost(stock, v),
            "it is N·v": fleet.N * v,
            "it is today's v, from which the search starts": start,
        }
    if PARTS[name].task != 4:
        return {}
    best_stock, least = best_stock_and_cost(solver)
    kept = solver.whole_cost(stock, _search(solver, earlier).v)
    if name == "saving":
        return {
            "it is the least cost, and not the saving": least,
            "the saving leaves the stock unchanged": earlier["cost"] - kept,
        }
    holding = fleet.h_S * abs(stock - best_stock)
    share = (kept - least) / (earlier["saving"] or math.nan)
    return {
        "it is the part that comes from the thresholds": earlier["cost"] - kept,
        "it counts only the change in holding": holding,
        "it is given in per cent of the saving": 100 * share,
    }


def _why_too_large(saving: float, fleet: Fleet, earlier: Answers) -> str:
    own = earlier["cost"]
    if saving > own:
        return f"it is more than today's whole bill of {own:.5g}"
    # Whoever takes the optimum from the package can be held to the package's bill too.
    if PARTS["saving"].accepts(saving, own - _best(fleet).cost_rate):
        todays_policy = pss.Policy(round(earlier["stock"]), TODAY)
        real = pss.evaluate(fleet.system(), todays_policy).cost_rate
        if saving > real:
            return f"it is more than today's whole bill, which with that stock is really {real:.5g}"
    return ""


def why_impossible(name: str, answer: float, fleet: Fleet, earlier: Answers) -> str:
    """Return why this answer cannot be true, whatever the working, or else nothing."""
    if name == "M" and not 0 < answer <= TODAY[0]:
        return "a cycle lasts more than 0 years and at most 2"
    if name == "Q" and not 0 <= answer <= 1:
        return "a probability lies between 0 and 1"
    if name == "stock" and not (answer >= 0 and answer.is_integer()):
        return "a stock is a whole number of spares"
    if name in ("cost", "v") and answer <= 0:
        return "a fleet's cost is positive"
    if name in ("t0", "t1") and answer < 0:
        return "an age is never negative"
    if name == "t1" and answer > earlier["t0"]:
        return "the worse state is never kept longer than the better one"
    if name not in ("saving", "from_stock"):
        return ""
    leeway = _LEEWAY_OF_A_SAVING * earlier["cost"]
    if answer < -leeway:
        return "it makes the best policy far more expensive than another one"
    if reason := _why_too_large(answer, fleet, earlier):
        return reason
    if name == "from_stock" and 0 < earlier["saving"] + leeway < answer:
        return f"it is far more than the whole saving of {earlier['saving']:.5g}"
    return ""


def can_build_on(name: str, answer: float, right: float) -> bool:
    """Return whether a possible answer is near enough for later ones to be worked from it."""
    if name == "stock":
        return answer <= MOST_SPARES
    return name in ("Q", "t1", "saving") or right / 100 < answer < 100 * right
