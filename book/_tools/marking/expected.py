"""The assignment's numeric answers, and what each common slip would give instead.

Each function is given the answers that come before its own. Those may be the right ones or a
student's, so that one mistake is not paid for twice.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import count
from typing import NamedTuple

import pss_core as pss
from questions.kinds import cycle_prices

from .fleets import Fleet

Answers = dict[str, float]
Values = tuple[float, dict[str, float]]  # the right one, and each slip's
TODAY = (2, 0)


class Task(NamedTuple):
    number: int
    marks: int
    values: Callable[[Fleet, Answers], Values]
    relative: float
    absolute: float = 0

    def accepts(self, answer: float, value: float) -> bool:
        return abs(answer - value) <= self.relative * abs(value) + self.absolute


@cache
def _best(fleet: Fleet, stock: float | None = None) -> pss.Performance:
    return pss.optimize(fleet.system(), None if stock is None else round(stock))


@cache
def _cycles(fleet: Fleet) -> dict[str, pss.Cycle]:
    def cycle(ages: tuple[float, float] = TODAY, **changes: float) -> pss.Cycle:
        return replace(fleet, **changes).system().product.cycle(ages)

    return {
        "": cycle(),
        "the sojourn is left out, so no product ever leaves state 0": cycle(
            stay=1e9
        ),
        "the mean sojourn is used as a rate": cycle(stay=1 / fleet.stay),
        "products are kept in state 1 until age 2": cycle((2, 2)),
        "the integral does not stop at age 2": cycle((math.inf, 0)),
    }


def _length(fleet: Fleet, earlier: Answers) -> Values:
    slips = {cause: cycle.length for cause, cycle in _cycles(fleet).items()}
    swapped = {"M and Q are swapped": _cycles(fleet)[""].failure_probability}
    return slips.pop(""), slips | swapped


def _failure(fleet: Fleet, earlier: Answers) -> Values:
    slips = {
        cause: each.failure_probability for cause, each in _cycles(fleet).items()
    }
    right, stays = slips.pop(""), fleet.system().product.state_probabilities(2)[0]
    return right, slips | {
        "M and Q are swapped": _cycles(fleet)[""].length,
        "a move to state 1 is counted as a failure": 1 - stays,
        "the link is applied in state 0": fleet.link * right,
        "the hazard starts with shape, and not shape/scale": fleet.scale * right,
        "it is given in per cent": 100 * right,
    }


def _bills(fleet: Fleet, earlier: Answers) -> dict[str, Callable[[int], float]]:
    """Return equation (11) as a function of the stock, rightly and with each slip."""
    system, M, Q = fleet.system(), earlier["M"], earlier["Q"]
    (b1, b2), load = cycle_prices(system), fleet.size / (fleet.rate * M)

    def bill(
        b1: float = b1, b2: float = b2, load: float = load, short: int = 0
    ) -> Callable[[int], float]:
        def cost(stock: int) -> float:
            loss = pss.erlang_loss(max(stock - short, 0), load)
            cycle = b1 + fleet.penalty * Q + b2 * loss
            return fleet.holding * stock + fleet.size * cycle / M

        return cost

    return {
        "": bill(),
        "the load leaves out N": bill(load=load / fleet.size),
        "μ is used as a time": bill(load=load * fleet.rate**2),
        "the loop of Erlang B stops one spare short": bill(short=1),
        "b₁ leaves out the refund": bill(fleet.cost, system.new_cost - fleet.cost),
        "a stock-out is charged C₂, and not b₂": bill(b2=system.new_cost),
        "K is charged instead of the rebuild, and not on top of it": bill(
            b1 * (1 - Q)
        ),
    }


def _cheapest(cost: Callable[[int], float]) -> int:
    # The cost is convex in the stock. Looking two ahead passes a first spare that a slip wastes.
    return next(c for c in count() if cost(c + 2) >= cost(c + 1) >= cost(c))


def _stock(fleet: Fleet, earlier: Answers) -> Values:
    bills, load = _bills(fleet, earlier), fleet.size / (fleet.rate * earlier["M"])
    right = _cheapest(bills.pop(""))
    # Several slips give one stock, so a slip is named only if it explains the cost too.
    slips = {
        cause: stock
        for cause, bill in bills.items()
        if TASKS["cost"].accepts(
            earlier.get("cost", 0), bill(stock := _cheapest(bill))
        )
    }
    return right, slips | {
        "the stock is the load, rounded up": math.ceil(load),
        "the stock is the load, rounded down": math.floor(load),
        "the stock keeps p_L under 1%, whatever that costs": next(
            c for c in count() if pss.erlang_loss(c, load) < 0.01
        ),
    }


def _cost(fleet: Fleet, earlier: Answers) -> Values:
    stock = round(earlier["stock"])
    slips = {cause: bill(stock) for cause, bill in _bills(fleet, earlier).items()}
    right = slips.pop("")
    sites = right - fleet.holding * stock
    return right, slips | {
        "the term h_S·c is missing": sites,
        "it is v, and not the whole fleet's cost": sites / fleet.size,
        "v is not multiplied by N": right - sites + sites / fleet.size,
    }


def _v_of(system: pss.System, stock: int, thresholds: tuple[float, ...]) -> float:
    cost = pss.evaluate(system, pss.Policy(stock, thresholds)).cost_rate
    return (cost - system.stock_holding_cost * stock) / system.fleet_size


@cache
def _searches(fleet: Fleet, stock: int) -> dict[str, tuple[float, ...]]:
    system = fleet.system()
    first = gamma = _v_of(system, stock, TODAY)
    for _ in range(20):
        careless = system.product.equal_hazard_thresholds(gamma / fleet.penalty)
        gamma = _v_of(system, stock, careless)
    return {
        "": _best(fleet, stock).policy.thresholds,
        "Algorithm I stops after one round": tuple(
            pss.paper.lambda_step(system, stock, first).thresholds
        ),
        "the term with p′_L is left out of equation (17)": tuple(careless),
        "the stock is optimised too, and not kept": _best(fleet).policy.thresholds,
    }


def _first_age(fleet: Fleet, earlier: Answers) -> Values:
    searches = _searches(fleet, round(earlier["stock"]))
    slips = {cause: ages[0] for cause, ages in searches.items()}
    return slips.pop(""), slips | {"t0 and t1 are swapped": searches[""][1]}


def _second_age(fleet: Fleet, earlier: Answers) -> Values:
    first, power = earlier["t0"], 1 / (fleet.shape - 1)
    return first / fleet.link**power, {
        "t0 is divided by the link itself": first / fleet.link,
        "the cumulative hazards are made equal": first
        / fleet.link ** (1 / fleet.shape),
        "t0 and t1 are swapped": first * fleet.link**power,
    }


def _site_cost(fleet: Fleet, earlier: Answers) -> Values:
    system, stock = fleet.system(), round(earlier["stock"])
    searches = _searches(fleet, stock)
    slips = {cause: _v_of(system, stock, ages) for cause, ages in searches.items()}
    right = slips.pop("")
    ages = sorted([earlier["t0"], earlier["t1"]], reverse=True)
    return right, slips | {
        "it is the cost of the thresholds above, which are not the best": _v_of(
            system, stock, tuple(ages)
        ),
        "it is the whole fleet's cost": _best(fleet, stock).cost_rate,
        "it is N·v": fleet.size * right,
        "it is today's v, from which the search starts": _v_of(
            system, stock, TODAY
        ),
    }


def _saving(fleet: Fleet, earlier: Answers) -> Values:
    today, least = earlier["cost"], _best(fleet).cost_rate
    return today - least, {
        "it is the least cost, and not the saving": least,
        "the subtraction is the wrong way round": least - today,
        "it is given in per cent": 100 * (1 - least / today),
        "it is given as a share": 1 - least / today,
        "it leaves the stock unchanged": today
        - _best(fleet, earlier["stock"]).cost_rate,
    }


def _saving_from_the_stock(fleet: Fleet, earlier: Answers) -> Values:
    stock, best = round(earlier["stock"]), _best(fleet)
    kept = _best(fleet, stock).cost_rate
    right = kept - best.cost_rate
    return right, {
        "it is the part that comes from the thresholds": earlier["saving"] - right,
        "it counts only the change in holding": fleet.holding
        * abs(stock - best.policy.base_stock),
        "the subtraction is the wrong way round": -right,
        "it is given in per cent of the saving": 100
        * right
        / (earlier["saving"] or 1),
    }


TASKS = {
    "M": Task(1, 5, _length, 0.005),
    "Q": Task(1, 5, _failure, 0.005),
    "stock": Task(2, 5, _stock, 0),
    "cost": Task(2, 5, _cost, 0.001),
    "t0": Task(3, 4, _first_age, 0.005),
    "t1": Task(3, 4, _second_age, 0.005),
    "v": Task(3, 4, _site_cost, 0.001),
    "saving": Task(4, 5, _saving, 0.005, 0.02),
    "from_stock": Task(4, 5, _saving_from_the_stock, 0.005, 0.02),
}


@cache
def right_answers(fleet: Fleet) -> Answers:
    answers: Answers = {}
    for name, task in TASKS.items():
        answers[name] = task.values(fleet, answers)[0]
    return answers


def can_build_on(name: str, answer: float, right: float) -> bool:
    """Return whether a later task can be worked from this answer."""
    if name == "stock":
        return answer.is_integer() and 0 <= answer <= 1000
    if name == "Q":
        return 0 <= answer <= 1
    return name == "saving" or right / 20 < answer < 20 * right
