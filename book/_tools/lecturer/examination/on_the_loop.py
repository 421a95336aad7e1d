"""The problems on the stock of spares, and on λ-minimisation."""

import math
from typing import NamedTuple

import pss_core as pss
from building.questions.kinds import cost_without_stockouts, cycle_prices

from lecturer.seeds import Draw, require

from .kinds import Part, Problem, as_product, draw_machine, table, three_digits


def stock_of_spares(draw: Draw) -> Problem:
    M, job = draw.step(14, 26, 0.5), draw.choice([1.5, 2, 2.5])
    N, C1 = draw.randint(14, 36), draw.randint(3, 6)
    C2, h_S = C1 + draw.randint(4, 9), draw.step(0.4, 1.6, 0.1)
    h_W = round(h_S - draw.step(0.1, 0.3, 0.1), 1)
    rate = N / M
    load = rate * job
    require(1.4 < load < 3.2)
    weights = [load**k / math.factorial(k) for k in range(4)]
    empty = weights[3] / sum(weights)
    with_four = load * empty / (4 + load * empty)
    b2 = C2 - C1 - (h_W - h_S) * job
    saving = rate * b2 * (empty - with_four)
    require(0.15 < abs(math.log(saving / h_S)) < 0.6)

    parts = [
        Part(
            "Find the demand rate and the offered load.",
            f"$\\lambda = N/M$ = **{rate:#.4g}** a month. The mean rebuild time is "
            f"$1/\\mu$, so $a = {rate:.4g} \\times {job:g}$ = **{load:#.4g}**.",
            {"the demand rate": 1, "the load": 1},
        ),
        Part(
            "Write down the balance equations for the number of motors in the workshop. "
            "Solve them, and give the probability of a stock-out.",
            r"$\lambda\,q_{k-1} = k\mu\,q_k$ for $k = 1, 2, 3$, so each share is $a/k$ "
            "times the one before. The shares are in the proportions "
            f"{' : '.join(f'{weight:.4g}' for weight in weights)}, which add up to "
            f"{sum(weights):.4g}. The shelf is empty when $k = 3$, so $p_L$ = "
            f"**{empty:.3f}**.",
            {
                "the equations, with $k\\mu$": 2,
                "the proportions": 1,
                "making them add up to 1": 1,
                "$p_L = q_3$": 1,
            },
        ),
        Part(
            "Would a fourth spare pay for itself, if the motors are still replaced as "
            "often as before? Show your comparison.",
            f"The recursion gives $B(4, a) = {with_four:.4f}$, against $B(3, a) = "
            f"{empty:.4f}$. A stock-out costs $b_2 = {b2:.4g}$ k€ extra, so the spare saves "
            f"$\\lambda\\,b_2\\,[B(3, a) - B(4, a)]$ = **{three_digits(saving)}** k€ a month. It "
            f"costs $h_S = {h_S:g}$, so **{'yes' if saving > h_S else 'no'}**. Comparing "
            "the two values of $\\phi$, without their term in $K$, is equally good.",
            {"$B(4, a)$": 1, "$b_2$": 1, "the saving": 1, "the comparison": 1},
        ),
        Part(
            "Most of these motors are replaced at a planned age, and young ones seldom "
            "fail. Do you expect the real stock-outs to be more or less frequent than "
            "your answer to (b), and why? Say when you would simulate before choosing "
            "the stock.",
            "They should be **less frequent**. A site that has just had a motor will not "
            "ask again soon, so demand clusters less than a Poisson process does. We "
            "should simulate if idle spares and new purchases are a large share of the "
            "bill, if the fleet is small, or if we promise someone a stock-out rate.",
            {
                "saying less frequent": 1,
                "the reason": 1,
                "any one case for simulating": 1,
            },
        ),
    ]
    return Problem(
        "The stock of spares",
        f"A provider has {N} motors in service, whose cycles last {M:g} months on average, "
        f"and a base stock of 3. A rebuild costs {C1} k€, and takes an exponential time "
        f"with a mean of {job:g} months. At a stock-out, the provider buys a new motor "
        f"for {C2} k€ and scraps the old one. Holding a motor costs {h_S:g} k€ a month on "
        f"the shelf, and {h_W:g} k€ in the workshop. Take the demand to be Poisson.",
        parts,
        dict(N=N, M=M, job=job, C1=C1, C2=C2, h_S=h_S, h_W=h_W),
        dict(empty=empty, saving=saving),
    )


class _Round(NamedTuple):
    fee: float
    net_costs: dict[str, float]
    winner: str
    v: float


def _rounds(points: dict[str, tuple[float, float]], fee: float) -> list[_Round]:
    rounds = []
    while len(rounds) < 2 or rounds[-1].winner != rounds[-2].winner:
        net_costs = {name: cost - fee * M for name, (M, cost) in points.items()}
        least, second = sorted(net_costs.values())[:2]
        require(second - least > 0.1)  # so that rounding cannot change the winner
        winner = min(net_costs, key=net_costs.get)
        v = points[winner][1] / points[winner][0]
        rounds.append(_Round(fee, net_costs, winner, v))
        fee = v
    return rounds


def minimising_a_ratio(draw: Draw) -> Problem:
    machine = draw_machine(draw)
    product, N, stock = (
        as_product(**machine),
        draw.randint(25, 45),
        draw.randint(4, 6),
    )
    C1, K, h_S = draw.randint(3, 6), draw.randint(20, 35), draw.step(0.2, 0.4, 0.05)
    C2, h_W = C1 + draw.randint(5, 10), round(h_S - draw.step(0.05, 0.15, 0.05), 2)
    system = pss.System(product, N, C1, C2, K, 0.5, h_S, h_W)
    b1, b2 = cycle_prices(system)

    start, gap = draw.randint(16, 30), draw.randint(10, 14)
    policies, rows = {}, {}
    for k, name in enumerate("ABC"):
        ages = product.equal_hazard_thresholds(product.hazard(start + k * gap))
        policies[name] = [round(age) for age in ages]
        found = pss.evaluate(system, pss.Policy(stock, policies[name]))
        rows[name] = (
            round(found.cycle_length, 1),
            round(found.failure_probability, 3),
            round(found.stockout_probability, 3),
        )
    points = {name: (M, b1 + K * Q + b2 * p) for name, (M, Q, p) in rows.items()}
    rounds = _rounds(points, draw.step(0.8, 1.5, 0.1))
    require(len(rounds) == 3)
    winner, v = rounds[-1].winner, rounds[-1].v
    cost, ample = h_S * stock + N * v, round(cost_without_stockouts(system), 2)
    room = (cost - ample) / h_S
    require(0.25 < room % 1 < 0.75)

    parts = [
        Part(
            "Find $b_1$ and $b_2$, and the mean cost of a cycle under each rule.",
            f"$b_1$ = **{b1:.2f}** and $b_2$ = **{b2:.2f}** k€. These two must be exact, since the "
            "refund can be under 2% of $C_1$. A cycle costs $b_1 + KQ + "
            "b_2\\,p_L$, which is "
            + ", ".join(
                f"**{each:.2f}** for {n}" for n, (_, each) in points.items()
            )
            + ".",
            {"$b_1$": 1, "$b_2$": 1, "the three costs, less 1 for each mistake": 2},
        ),
        Part(
            "Use λ-minimisation to find the cheapest of these three rules, starting from "
            f"the fee $\\gamma = {rounds[0].fee:g}$ k€ a month. For each round, show the "
            "fee, every rule's $u$ to two decimals, and the rule that you choose.",
            table(
                [
                    "$\\gamma$",
                    *(f"$u$ of {name}" for name in points),
                    "choose",
                    "its $v$",
                ],
                *(
                    [
                        f"{each.fee:.4f}",
                        *(f"${u:z.2f}$" for u in each.net_costs.values()),
                        each.winner,
                        f"{each.v:.4f}",
                    ]
                    for each in rounds
                ),
            )
            + f"\n\nThe fee has stopped changing, so **rule {winner}** is the cheapest, "
            f"with $v$ = **{v:.4f}** k€ a month.",
            {
                "the first round": 2,
                "taking the chosen rule's $v$ as the next fee": 2,
                "the second round": 2,
                "the third round, and stopping (a direct comparison of the three ratios "
                "earns only this mark)": 1,
            },
        ),
        Part(
            "Explain why the method may stop when the least $u$ is zero.",
            r"For every rule, $u = M \times (v - \gamma)$, and $M$ is positive. If the "
            r"least $u$ is zero, then no rule has a $v$ below $\gamma$, and the chosen "
            r"rule has $v = \gamma$. So that rule has the least $v$.",
            {
                "$u = M(v - \\gamma)$": 1,
                "showing that no rule is below the fee": 1,
                "showing that one attains it": 1,
            },
        ),
        Part(
            "Find the whole fleet's cost a month under your rule. With no stock-outs, the "
            f"least value of $Nv$ for any thresholds would be {ample:.2f} k€ a month. Use "
            "this to give a limit beyond which no base stock can be the best, and explain "
            "why it holds.",
            f"The fleet costs {h_S:g} × {stock} + {N} × {v:.4f} = **{cost:.2f}** k€ a "
            "month. Dropping the stock-outs can only lower a cost, so any policy with $c$ "
            f"spares costs at least $h_S\\,c + {ample:.2f}$. To win, it needs $c \\le ({cost:.2f} "
            f"- {ample:.2f})/{h_S:g} = {room:.1f}$. The book rounds this up to "
            f"**{math.ceil(room)}**, and {math.floor(room)} or {room:.1f} is right too.",
            {"the cost": 1, "the floor, and why it is one": 2, "the limit": 1},
        ),
    ]
    return Problem(
        "Minimising a ratio",
        f"A fleet has $N = {N}$ fans and a base stock of {stock}. Its prices are $C_1 = "
        f"{C1}$, $C_2 = {C2}$ and $K = {K}$ k€, with $h_S = {h_S:g}$ and $h_W = {h_W:g}$ "
        "k€ a month, and $\\mu = 0.5$ a month. The owner must choose one of three sets of "
        "thresholds.\n\n"
        + table(
            ["rule", "$M$ (months)", "$Q$", "$p_L$"],
            *(
                [n, f"{M:.1f}", f"{Q:.3f}", f"{p:.3f}"]
                for n, (M, Q, p) in rows.items()
            ),
        ),
        parts,
        dict(system=system, stock=stock, policies=policies),
        dict(winner=winner, cost=cost, bound=math.ceil(room)),
    )
