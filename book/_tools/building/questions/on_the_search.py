"""Quick questions for chapters 6 and 7."""

import math

import pss_core as pss

from .kinds import PUMPS, Question, ask, cost_without_stockouts, right, wrong


def net_cost_of_a_cycle(
    length: float = 20, cost: float = 5, fee: float = 0.3
) -> Question:
    u, v = cost - fee * length, cost / length
    side = "less" if u < 0 else "more"
    return ask(
        f"A policy's cycles last {length:g} months and cost {cost:g} k€ on average. "
        f"What is its $u$ at a fee of $\\gamma = {fee:g}$ k€ a month?",
        right(
            f"${u:.2f}$ k€",
            f"It spends {cost:g} k€ and earns {fee:g} × {length:g}. The sign tells "
            f"us that its cost a month, {v:.3g} k€, is {side} than the fee.",
        ),
        wrong(
            f"${v - fee:.2f}$ k€",
            "That is $v - \\gamma$, the net cost of one month. It has the same "
            "sign as $u$, but $u$ covers the whole cycle.",
        ),
        wrong(
            f"${-u:.2f}$ k€",
            "That is the profit. We minimise the net cost, which is the spending "
            "minus the income.",
        ),
    )


def next_fee(
    fleet: pss.System = PUMPS, stock: int = 6, fee: float = 0.6
) -> Question:
    step = pss.paper.lambda_step(fleet, stock, fee)
    length = fleet.product.cycle(step.thresholds).length
    return ask(
        f"At $\\gamma = {fee:g}$, the policy with the least $u$ has cycles that "
        f"last {length:.1f} months and cost {step.v * length:.2f} k€. Which "
        "$\\gamma$ does the λ-minimisation try next?",
        wrong(
            f"{fleet.fleet_size / length:.3f}",
            "That is the demand rate, $\\lambda = N/M$. The λ in the method's name "
            "is our $\\gamma$, a cost a month, and has nothing to do with demand.",
        ),
        wrong(
            f"{(fee + step.v) / 2:.3f}",
            "There is no need to stop half-way. We already hold a policy that "
            "costs less than that, so the least cost cannot be so high.",
        ),
        right(
            f"{step.v:.3f}",
            "The next fee is this policy's own cost a month, which is the cost of "
            "a cycle over its length.",
        ),
    )


def equal_hazard_age(fleet: pss.System = PUMPS, first: float = 30) -> Question:
    pump = fleet.product
    shape, link = pump.baseline.args[0], pump.link[1]
    age = pump.equal_hazard_thresholds(pump.hazard(first))[1]
    return ask(
        f"A policy on the equal-hazard curve has $t_0 = {first:g}$ months. The "
        f"Weibull shape is {shape:g}, and $\\Psi(1) = {link:g}$. What is $t_1$?",
        wrong(
            f"{first / link:.1f} months",
            "Dividing by the link would be right if the hazard were proportional "
            f"to age, but here it grows as $t^{{{shape - 1:g}}}$.",
        ),
        right(
            f"{age:.1f} months",
            f"It solves ${link:g}\\,t_1^{{{shape - 1:g}}} = "
            f"{first:g}^{{{shape - 1:g}}}$, so the two hazards are equal.",
        ),
        wrong(
            f"{first / link ** (1 / shape):.1f} months",
            "That makes the cumulative hazards equal. The decision rests on the "
            "risk of the next moment, which is the hazard itself.",
        ),
    )


def why_keep_past_the_fee(
    fleet: pss.System = PUMPS, few: int = 6, many: int = 14
) -> Question:
    def gap(stock: int) -> float:
        best = pss.optimize(fleet, stock)
        v = (best.cost_rate - fleet.stock_holding_cost * stock) / fleet.fleet_size
        hazard = fleet.product.hazard(best.policy.thresholds[0])
        return fleet.failure_penalty * hazard - v

    return ask(
        f"With {few} spares, the best policy keeps a pump until $K\\,h_0(t_0)$ is "
        f"{gap(few):.3f} k€ a month above $v$. How large is that gap for the best "
        f"policy with {many} spares?",
        wrong(
            "It is larger, since there are more spares to pay for.",
            "The charge for the spares, $h_S\\,c$, is the same whatever thresholds "
            "we choose, so it does not appear in equation (17).",
        ),
        wrong(
            "It is about the same, since the pumps have not changed.",
            "The gap is $-b_2\\,p'_L$, which comes from the loop and not from the "
            "pump. It depends on how often the shelf is empty.",
        ),
        right(
            "It is almost zero.",
            f"It is {gap(many):.4f}. The gap is the saving in stock-outs, and there "
            "are now hardly any to save. With few spares, leaving that term out "
            "would make us replace too early.",
        ),
    )


def first_rise_proves_nothing(fleet: pss.System = PUMPS) -> Question:
    stock = pss.optimize(fleet).policy.base_stock
    low, high = (pss.optimize(fleet, c).cost_rate for c in (stock, stock + 1))
    return ask(
        f"The least cost falls with every spare up to {stock}, where it is "
        f"{low:.2f} k€ a month, and then rises to {high:.2f} at {stock + 1}. What "
        "do these numbers alone prove?",
        wrong(
            f"That {stock} is the best stock of all.",
            "It may well be, but we have not shown that the cost turns only once. "
            "A larger stock has different thresholds, and might do better.",
        ),
        right(
            f"That {stock} is the best stock up to {stock + 1}.",
            "They say nothing about the stocks that we have not tried, which is "
            "why we need a bound.",
        ),
        wrong(
            f"That the shelf is never empty with {stock} spares.",
            "Erlang B is never 0. The next spare would still prevent some "
            "stock-outs, but too few to pay for holding it.",
        ),
    )


def meaning_of_the_floor(fleet: pss.System = PUMPS, stock: int = 4) -> Question:
    floor = fleet.stock_holding_cost * stock + cost_without_stockouts(fleet)
    least = pss.optimize(fleet, stock).cost_rate
    return ask(
        f"At {stock} spares, the floor $h_S\\,c + Nv'$ is {floor:.2f} k€ a month. "
        "What does that tell us?",
        right(
            f"No policy with {stock} spares costs less than {floor:.2f}.",
            "It is a lower bound, and here a loose one, since the least cost with "
            f"{stock} spares is really {least:.2f}.",
        ),
        wrong(
            f"The best policy with {stock} spares costs {floor:.2f}.",
            "The floor leaves out the stock-outs, which are frequent with so few "
            "spares.",
        ),
        wrong(
            f"{stock} spares are better than any stock with a higher floor.",
            "A low floor promises nothing. We can rule a stock out only when its "
            "floor is above a cost that we have actually achieved.",
        ),
    )


def bound_on_the_stock(fleet: pss.System = PUMPS, stock: int = 8) -> Question:
    cost = round(pss.optimize(fleet, stock).cost_rate, 2)
    ample, holding = (
        round(cost_without_stockouts(fleet), 2),
        fleet.stock_holding_cost,
    )
    room = (cost - ample) / holding
    return ask(
        f"Suppose that we had started from $c_0 = {stock}$, where "
        f"$\\phi_0 = {cost:.2f}$. With $Nv' = {ample:.2f}$ and $h_S = {holding:g}$, "
        "what is the bound $\\bar c$?",
        right(
            f"{math.ceil(room)}",
            f"({cost:.2f} − {ample:.2f})/{holding:g} = {room:.1f}, which we round "
            "up. The cheaper the first policy, the tighter the bound.",
        ),
        wrong(
            f"{stock + math.ceil(room)}",
            f"That adds the first {stock} spares. The floor already charges for "
            "the whole stock, so the formula gives the bound itself.",
        ),
        wrong(
            f"{math.ceil(cost / holding)}",
            "That lets the whole bill be spent on holding. It is a true bound, but "
            "a loose one, since every policy must also pay at least $Nv'$.",
        ),
    )


def spares_on_the_shelf(fleet: pss.System = PUMPS) -> Question:
    best = pss.optimize(fleet)
    stock = best.policy.base_stock
    return ask(
        f"You adopt this policy, with its {stock} spares, and an auditor counts the "
        "shelf on many different days. What is the average count?",
        wrong(
            f"{best.mean_wip:.1f}",
            "That is the mean work in process, which the auditor would find in the "
            "workshop.",
        ),
        right(
            f"{stock - best.mean_wip:.1f}",
            "These spares look idle, but they are what covers the months in which "
            "many demands happen to come together.",
        ),
        wrong(
            f"{stock}",
            "The shelf holds the whole base stock only when the workshop is empty, "
            "which is rare.",
        ),
    )
