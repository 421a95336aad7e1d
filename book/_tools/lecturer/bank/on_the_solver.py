"""Questions for the bank alone, on the steps of the solver."""

import math

import pss_core as pss
from building.questions.kinds import Question, ask, right, wrong

from lecturer.seeds import Draw, require


def weibull_survival(draw: Draw) -> Question:
    shape, scale = draw.step(1.5, 3.5, 0.5), draw.step(40, 70, 5)
    age, link = draw.randint(15, 30), draw.randint(2, 5)
    used = (age / scale) ** shape
    return ask(
        f"A pump's baseline is Weibull, with shape {shape:g} and scale {scale:g} months. "
        f"It vibrates from new and never worsens, so its link is always {link}. What is "
        f"the probability that it is still working at {age} months?",
        right(
            f"{math.exp(-link * used):.3f}",
            f"Its cumulative hazard is {link} × {used:.4f}, and $S = e^{{-H}}$.",
        ),
        wrong(f"{math.exp(-used):.3f}", "That leaves out the link."),
        wrong(
            f"{1 - math.exp(-link * used):.3f}",
            "That is the probability that it has failed.",
        ),
    )


def price_of_a_rule(draw: Draw) -> Question:
    M, Q = draw.step(15, 26, 0.5), draw.step(0.08, 0.25, 0.01)
    empty, K = draw.step(0.1, 0.25, 0.01), draw.randint(15, 30)
    C1, C2 = draw.randint(3, 6), draw.randint(10, 15)
    return ask(
        f"A rule has $M = {M:g}$ months and $Q = {Q:g}$, and $p_L = {empty:g}$. With "
        f"$C_1 = {C1}$, $C_2 = {C2}$ and $K = {K}$ k€, what do one site's replacements "
        "cost a month, failures included?",
        right(
            f"{(C1 + (C2 - C1) * empty + K * Q) / M:.3f} k€",
            f"A cycle costs {C1} + {C2 - C1} × {empty:g} + {K} × {Q:g} on average, and "
            "we divide that by its mean length.",
        ),
        wrong(
            f"{(C1 + C2 * empty + K * Q) / M:.3f} k€",
            "That pays for a rebuild as well as a new pump at each stock-out.",
        ),
        wrong(f"{(C1 + K * Q) / M:.3f} k€", "That leaves out the stock-outs."),
    )


def one_small_step(draw: Draw) -> Question:
    smooth, rough = draw.step(0.5, 0.7, 0.01), draw.step(0.1, 0.2, 0.01)
    first, second = draw.randint(6, 12), draw.randint(10, 20)
    hazard = draw.step(0.02, 0.06, 0.01)
    enter, leave, fail = smooth / first, rough / second, hazard * rough
    return ask(
        f"At some age, $P_0 = {smooth:g}$ and $P_1 = {rough:g}$. The mean sojourns in "
        f"these two states are {first} and {second} months, and a vibrating pump's "
        f"hazard is then {hazard:g} a month. There is a third state too. What should "
        "your solver find for $dP_1/dt$?",
        right(
            f"{enter - leave - fail:.4f}",
            f"The share {enter:.4f} comes in, {leave:.4f} moves on and {fail:.4f} fails.",
        ),
        wrong(f"{enter - leave:.4f}", "That leaves out the pumps that fail."),
        wrong(f"{-leave - fail:.4f}", "That lets nothing flow in from state 0."),
    )


def erlang_b_by_hand(draw: Draw) -> Question:
    stock, load = draw.randint(2, 3), draw.step(1.2, 3.6, 0.1)
    loss = pss.erlang_loss(stock, load)
    top = load**stock / math.factorial(stock)
    return ask(
        f"A loop has {stock} spares and an offered load of {load:g}, with Poisson "
        "demand. What is the probability of a stock-out?",
        right(
            f"{loss:.3f}",
            f"Erlang B divides $a^c/c! = {top:.3f}$ by the sum of all the terms from 0 "
            f"to $c$, which is {top / loss:.3f}.",
        ),
        wrong(
            f"{top * math.exp(-load):.3f}",
            "That is a Poisson probability, whose sum never stops. Ours stops at $c$.",
        ),
        wrong(
            f"{loss / (1 - loss):.3f}",
            "That stops the sum at $c - 1$, but it must include $k = c$.",
        ),
    )


def loop_that_stops_early(draw: Draw) -> Question:
    stock, load = draw.randint(3, 9), draw.step(2, 6, 0.5)
    return ask(
        f"This is meant to be Erlang B. What does `erlang_b({stock}, {load:g})` return?"
        "\n\n```\ndef erlang_b(stock, load):\n    loss = 1\n"
        "    for k in range(1, stock):\n"
        "        loss = load * loss / (k + load * loss)\n    return loss\n```",
        right(
            f"$B({stock - 1}, {load:g})$, so it overstates the stock-outs.",
            "`range(1, stock)` stops one short, so the last spare is never added.",
        ),
        wrong(
            f"$B({stock}, {load:g})$, as it should.",
            "Python's `range` leaves out its upper end, so one round is missing.",
        ),
        wrong(
            f"$1 - B({stock}, {load:g})$, the share that is served.",
            "The recursion is right, and starts rightly from $B(0, a) = 1$. Count its "
            "rounds.",
        ),
    )


def one_more_spare(draw: Draw) -> Question:
    demand, job = draw.step(1.5, 3, 0.5), draw.randint(2, 3)
    stock, b2 = round(demand * job) + draw.randint(1, 3), draw.randint(5, 9)
    before, after = (
        round(pss.erlang_loss(c, demand * job), 3) for c in (stock, stock + 1)
    )
    return ask(
        f"There are {demand:g} demands a month, and each stock-out costs a fixed {b2} k€ extra. "
        f"One more spare would lower $p_L$ from {before:g} to {after:g}. What is the highest "
        "monthly holding cost $h_S$ at which that spare pays?",
        right(
            f"{demand * b2 * (before - after):.3f} k€",
            f"It prevents {demand:g} × {before - after:.3f} stock-outs a month, and each "
            f"of those would have cost {b2} k€.",
        ),
        wrong(
            f"{b2 * (before - after):.3f} k€",
            "That is the saving for each demand. Multiply it by the demand rate.",
        ),
        wrong(
            f"{demand * b2 * before:.3f} k€",
            "That is the cost of all the stock-outs, but the spare prevents only some.",
        ),
    )


def new_pumps_in_a_year(draw: Draw) -> Question:
    N, M = draw.randint(30, 60), draw.randint(15, 25)
    job = draw.choice([2, 2.5, 3])
    stock = round(N / M * job) + draw.randint(1, 2)
    loss, demands = round(pss.erlang_loss(stock, N / M * job), 3), 12 * N / M
    return ask(
        f"A fleet has {N} pumps, and a cycle lasts {M} months on average. With {stock} "
        f"spares, Erlang B gives $p_L = {loss:g}$. How many new pumps does the provider "
        "buy in a year, on average?",
        right(
            f"{demands * loss:.2f}",
            f"The sites make 12 × {N}/{M} = {demands:.1f} demands a year, and each one "
            "that finds the shelf empty buys a new pump.",
        ),
        wrong(f"{demands * loss / 12:.3f}", "That is the number in one month."),
        wrong(
            f"{demands * (1 - loss):.2f}",
            "Those are the demands that find a spare, and so lead to a rebuild.",
        ),
    )


def net_cost_of_keeping(draw: Draw) -> Question:
    K, hazard = draw.randint(15, 35), draw.step(0.012, 0.025, 0.001)
    b2, slope = draw.randint(5, 9), draw.step(0.008, 0.02, 0.001)
    return ask(
        f"At some $t_0$ the baseline hazard is {hazard:g} a month, and a failure adds {K} "
        f"k€. Each extra month of mean cycle would lower $p_L$ by {slope:g}, and a "
        f"stock-out costs an extra {b2} k€. At which fee $\\gamma$ would a round of "
        "Algorithm I choose this $t_0$?",
        right(
            f"{K * hazard - b2 * slope:.3f} k€ a month",
            f"The fee must equal the net cost of keeping, which is the risk of {K} × "
            f"{hazard:g} less the saving of {b2} × {slope:g} in stock-outs.",
        ),
        wrong(
            f"{K * hazard:.3f} k€ a month",
            "That leaves out the stock-outs that a longer cycle saves.",
        ),
        wrong(
            f"{K * hazard + b2 * slope:.3f} k€ a month",
            "The slope $p'_L$ is negative, so that term is a saving.",
        ),
    )


def whole_bill(draw: Draw) -> Question:
    N, stock = draw.randint(25, 60), draw.randint(6, 12)
    holding, v = draw.step(0.15, 0.4, 0.05), draw.step(0.2, 0.45, 0.01)
    return ask(
        f"For a fleet of {N} pumps with {stock} spares and $h_S = {holding:g}$, your "
        f"Algorithm I returns $v = {v:g}$ k€ a month. Which cost should the search compare "
        "with those of the other stocks?",
        right(
            f"{holding * stock + N * v:.2f} k€ a month",
            r"The whole bill is $h_S\,c + Nv$.",
        ),
        wrong(
            f"{N * v:.2f} k€ a month",
            "That leaves out the holding, so the search would add spares for ever.",
        ),
        wrong(
            f"{holding * stock + v:.2f} k€ a month",
            "That counts only one site. Each of the $N$ sites pays $v$.",
        ),
    )


def ratio_by_hand(draw: Draw) -> Question:
    fixed, fee = draw.randint(3, 12), draw.step(10, 20, 2)
    x = fee / 2
    return ask(
        f"We use λ-minimisation on the ratio $({fixed} + x^2)/x$, for positive $x$. The "
        f"first fee is $\\gamma = {fee:g}$. What is the second?",
        right(
            f"{(fixed + x * x) / x:.2f}",
            f"The difference ${fixed} + x^2 - {fee:g}x$ is least at $x = {x:g}$, and the "
            "next fee is the ratio there.",
        ),
        wrong(f"{x:.2f}", "That is the $x$ of the first round, and not its ratio."),
        wrong(
            f"{fixed - x * x:.2f}",
            "That is the least difference, $u$. The next fee is the ratio.",
        ),
    )


def which_range(draw: Draw) -> Question:
    fee, first, gap = draw.step(0.25, 0.45, 0.01), draw.randint(8, 16), 10
    place = draw.randint(1, 3)
    ages = [first + gap * k for k in range(4)]
    costs = [fee + (k - place + 0.5) * 0.12 for k in range(4)]
    require(min(map(abs, costs)) > 0.02)
    return ask(
        f"At the ages {', '.join(map(str, ages[:3]))} and {ages[3]}, your "
        f"solver's net cost of keeping a pump is "
        f"{', '.join(f'{cost:.2f}' for cost in costs[:3])} and "
        f"{costs[3]:.2f}. The fee is {fee:g}. Between which two ages does this round of "
        "Algorithm I find $t_0$?",
        *(
            right(
                f"{ages[k - 1]} and {ages[k]}",
                "Equation (17) sets the cost of keeping equal to the fee, and it passes "
                "the fee between these ages.",
            )
            if k == place
            else wrong(
                f"{ages[k - 1]} and {ages[k]}",
                f"At both ages, keeping costs {'less' if k < place else 'more'} than the "
                "fee, so a root finder has no crossing to look for.",
            )
            for k in (1, 2, 3)
        ),
    )


def when_the_search_stops(draw: Draw) -> Question:
    ample, holding = draw.step(8, 14, 0.1), draw.step(0.1, 0.3, 0.05)
    best = draw.randint(7, 12)
    last = best + draw.randint(1, 3)
    cost = round(ample + holding * (last + 0.5), 2)
    return ask(
        f"Your solver tries the stocks in rising order. The best so far is {best} spares, "
        f"at {cost:.2f} k€ a month, and no later one beats it. With $Nv' = {ample:g}$ and "
        f"$h_S = {holding:g}$, what is the smallest stock that the floor rules out?",
        right(
            f"{last + 1}",
            f"Its floor is {ample + holding * (last + 1):.2f}, which is above the cost in "
            f"hand, while that of {last} spares is only {ample + holding * last:.2f}.",
        ),
        wrong(
            f"{last}",
            "That stock's floor is still below the cost in hand, so it must be tried.",
        ),
        wrong(
            f"{math.ceil(cost / holding)}",
            "That leaves $Nv'$ out of the floor.",
        ),
    )
