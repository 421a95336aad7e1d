"""The book's quick questions, asked of other pumps. Each is told what the chapter had said."""

from collections.abc import Callable
from dataclasses import replace

import pss_core as pss
from building.questions.cells import BANK
from building.questions.kinds import Question, cycle_prices
from scipy import stats

from lecturer.seeds import Draw, require

_STATES = "A pump runs smoothly (state 0), then vibrates (1), and then shakes (2)."


def _fleet(draw: Draw) -> pss.System:
    rebuild, shelf = draw.randint(2, 6), draw.step(0.1, 0.3, 0.05)
    return pss.System(
        pss.Product(
            stats.weibull_min(draw.step(2.2, 3, 0.1), scale=draw.step(45, 70, 5)),
            [1, draw.randint(3, 6), draw.randint(12, 25)],
            [
                stats.expon(scale=draw.randint(*ends))
                for ends in [(24, 36), (12, 18)]
            ],
        ),
        fleet_size=draw.randint(30, 60),
        remanufacture_cost=rebuild,
        new_cost=rebuild + draw.randint(5, 10),
        failure_penalty=draw.randint(15, 35),
        remanufacture_rate=1 / draw.choice([2, 2.5, 4]),
        stock_holding_cost=shelf,
        wip_holding_cost=round(shelf - draw.step(0.02, 0.06, 0.01), 2),
    )


def _ages(draw: Draw) -> tuple[int, int, int]:
    return draw.randint(30, 42), draw.randint(16, 24), draw.randint(5, 10)


def _asked(name: str, given: str = "", **numbers: object) -> Question:
    question = BANK[name](**numbers)
    return replace(question, text=f"{given} {question.text}".strip())


def _bill_for_a_failure(draw: Draw) -> Question:
    fleet = _fleet(draw)
    given = (
        f"A rebuild costs {fleet.remanufacture_cost:g} k€, a new pump costs "
        f"{fleet.new_cost:g} k€, and the failure penalty is {fleet.failure_penalty:g} k€."
    )
    return _asked("bill_for_a_failure", given, fleet=fleet)


def _age_does_not_restart(draw: Draw) -> Question:
    fleet, age = _fleet(draw), draw.randint(20, 32)
    given = f"The link for vibrating is {fleet.product.link[1]:g}."
    starts = age - draw.randint(4, 8)
    return _asked(
        "age_does_not_restart", given, fleet=fleet, starts=starts, age=age
    )


def _trade_between_states(draw: Draw) -> Question:
    fleet, ages = _fleet(draw), _ages(draw)
    low, high = (fleet.product.hazard(ages[state], state) for state in (0, 1))
    require(high > low + 0.008)
    months = draw.step(50, 100, 10)
    # The question prints rounded hazards, which must lead to the same answer.
    printed = round(high, 3) - round(low, 3)
    require(abs(months * printed - round(months * (high - low), 1)) < 0.045)
    return _asked("trade_between_states", fleet=fleet, ages=ages, months=months)


def _worst_cycle(draw: Draw) -> Question:
    fleet = _fleet(draw)
    b1, b2 = cycle_prices(fleet)
    given = (
        r"Equation (12) is $v = (b_1 + KQ + b_2\,p_L)/M$. Here "
        f"$b_1 = {b1:.2f}$, $b_2 = {b2:.2f}$, $C_2 = {fleet.new_cost:g}$ "
        f"and $K = {fleet.failure_penalty:g}$ k€."
    )
    return _asked("worst_cycle", given, fleet=fleet)


def _next_fee(draw: Draw) -> Question:
    fleet = _fleet(draw)
    stock, fee = pss.optimize(fleet).policy.base_stock - 3, draw.step(0.6, 1, 0.05)
    require(pss.paper.lambda_step(fleet, stock, fee).v < fee - 0.1)
    given = f"The fleet has {fleet.fleet_size} pumps."
    return _asked("next_fee", given, fleet=fleet, stock=stock, fee=fee)


def _why_keep_past_the_fee(draw: Draw) -> Question:
    fleet = _fleet(draw)
    best = pss.optimize(fleet).policy.base_stock
    few, many = round(0.6 * best), 2 * best
    given = (
        r"Equation (17) is $b_2\,p'_L + K\,h_0(t_0) - \gamma = 0$, and a fleet's best "
        f"stock is {best}."
    )
    return _asked("why_keep_past_the_fee", given, fleet=fleet, few=few, many=many)


def _first_rise_proves_nothing(draw: Draw) -> Question:
    fleet = _fleet(draw)
    best = pss.optimize(fleet)
    after = pss.optimize(fleet, best.policy.base_stock + 1)
    require(after.cost_rate > best.cost_rate + 0.01)  # or the two would print alike
    return _asked("first_rise_proves_nothing", fleet=fleet)


def _bound_on_the_stock(draw: Draw) -> Question:
    fleet = _fleet(draw)
    stock = pss.optimize(fleet).policy.base_stock - draw.randint(2, 3)
    question = _asked(
        "bound_on_the_stock",
        "Algorithm II bounds the stock, and rounds its bound up.",
        fleet=fleet,
        stock=stock,
    )
    # A quotient that is a whole number would leave the rounding in doubt.
    require(".0, which" not in question.choices[0].why)
    return question


def _judge_by_the_cost(draw: Draw) -> Question:
    fleet, miss = _fleet(draw), draw.step(0.05, 0.08, 0.01)
    best = pss.optimize(fleet)
    costs = []
    for factor in (1 - miss, 1 + miss):
        ages = [factor * age for age in best.policy.thresholds]
        policy = replace(best.policy, thresholds=ages)
        costs.append(pss.evaluate(fleet, policy).cost_rate)
    question = _asked("judge_by_the_cost", fleet=fleet, miss=miss)
    situation, _, asking = question.text.rpartition(". ")
    # In the book, the figure above the question shows how flat the cost is.
    given = (
        f"Their policies cost {costs[0]:.2f} and {costs[1]:.2f} k€ a month, and no "
        f"thresholds cost less than {best.cost_rate - 0.005:.2f} with that stock."
    )
    return replace(question, text=f"{situation}. {given} {asking}")


def _ten_times_the_fleet(draw: Draw) -> Question:
    fleet = _fleet(draw)
    given = f"A workshop holds {pss.optimize(fleet).mean_wip:.1f} pumps on average."
    return _asked("ten_times_the_fleet", given, fleet=fleet)


def _plain(
    name: str, numbers: Callable[[Draw], dict[str, object]], given: str = ""
) -> Callable[[Draw], Question]:
    return lambda draw: _asked(name, given, **numbers(draw))


_NUMBERS: dict[str, Callable[[Draw], dict[str, object]]] = {
    "threshold_is_an_age": lambda d: dict(ages=_ages(d), starts=d.randint(6, 13)),
    "already_past_the_threshold": lambda d: dict(
        ages=_ages(d), shakes=d.randint(11, 15)
    ),
    "littles_law": lambda d: dict(
        busy=d.randint(5, 15), months=d.step(1.5, 4, 0.5)
    ),
    "hazard_is_a_rate": lambda d: dict(monthly=d.step(0.12, 0.35, 0.01)),
    "ratio_of_means": lambda d: dict(
        fleet=_fleet(d), long=d.randint(24, 40), short=d.randint(8, 15)
    ),
    "missing_share": lambda d: dict(fleet=_fleet(d), age=d.randint(24, 36)),
    "area_is_a_mean_time": lambda d: dict(fleet=_fleet(d), ages=_ages(d)),
    "price_of_working_time": lambda d: dict(
        fleet=_fleet(d), age=d.randint(14, 20), months=d.step(60, 100, 10)
    ),
    "two_swaps_and_one_spare": lambda d: dict(stock=d.randint(4, 14)),
    "offered_load": lambda d: dict(fleet=_fleet(d), length=d.randint(14, 25)),
    "lost_demands_bring_no_work": lambda d: dict(
        stock=d.randint(5, 7), load=d.step(3, 4.8, 0.1)
    ),
    "holding_is_not_a_hazard": lambda d: dict(
        fleet=_fleet(d), stock=d.randint(8, 14), busy=d.randint(3, 6)
    ),
    "net_cost_of_a_cycle": lambda d: dict(
        length=d.randint(15, 28), cost=d.step(4, 9, 0.5), fee=d.step(0.2, 0.5, 0.05)
    ),
    "equal_hazard_age": lambda d: dict(fleet=_fleet(d), first=d.randint(24, 40)),
    "meaning_of_the_floor": lambda d: dict(fleet=_fleet(d), stock=d.randint(2, 4)),
}
_GIVEN = {
    "threshold_is_an_age": _STATES,
    "already_past_the_threshold": _STATES,
    "missing_share": "$P_i(t)$ is the share of pumps in state $i$ in chapter 3's curves.",
    "area_is_a_mean_time": "Chapter 3 shades each curve $P_i$ up to its threshold.",
    "holding_is_not_a_hazard": r"$\phi_I$ is the loop's holding cost, from chapter 4.",
}
MAKERS: dict[str, Callable[[Draw], Question]] = {
    name: _plain(name, numbers, _GIVEN.get(name, ""))
    for name, numbers in _NUMBERS.items()
} | {
    maker.__name__.removeprefix("_"): maker
    for maker in (
        _bill_for_a_failure,
        _age_does_not_restart,
        _trade_between_states,
        _worst_cycle,
        _ten_times_the_fleet,
        _next_fee,
        _why_keep_past_the_fee,
        _first_rise_proves_nothing,
        _bound_on_the_stock,
        _judge_by_the_cost,
    )
}
