"""Quick questions for chapters 4 and 5."""

import pss_core as pss

from .kinds import PUMPS, Question, ask, cycle_prices, right, wrong


def two_swaps_and_one_spare(stock: int = 6) -> Question:
    return ask(
        f"The base stock is {stock}, and {stock - 1} pumps are in the workshop. Two "
        "pumps are replaced on the same morning. Where do we stand afterwards?",
        wrong(
            f"{stock - 2} on the shelf, and {stock + 1} in the workshop",
            f"That starts with {stock} on the shelf. The base stock includes the "
            "workshop, so there was only one spare there.",
        ),
        wrong(
            f"none on the shelf, and {stock + 1} in the workshop",
            "The second pump is scrapped, because we bought a new one in its place. "
            "Rebuilding it too would raise the number that we own.",
        ),
        right(
            f"none on the shelf, and {stock} in the workshop",
            "The first swap takes the last spare and starts a rebuild. The second "
            "needs a new pump, and changes neither count.",
        ),
    )


def offered_load(fleet: pss.System = PUMPS, length: float = 16) -> Question:
    demand, job = fleet.fleet_size / length, 1 / fleet.remanufacture_rate
    return ask(
        f"There are {fleet.fleet_size} pumps, a cycle lasts {length:g} months on "
        f"average, and a rebuild takes {job:g} months. What is the offered load?",
        wrong(
            f"{demand / job:.3g}",
            f"That takes $\\mu$ to be {job:g}. But $\\mu$ is a rate, one over the "
            f"mean time, so it is {1 / job:.3g} a month.",
        ),
        wrong(
            f"{demand:.3g}",
            "That is the demand rate $\\lambda$, in pumps a month. The load also "
            "allows for how long each rebuild takes.",
        ),
        right(
            f"{demand * job:.3g}",
            f"There are {demand:.3g} demands a month, and each would keep a spare "
            f"busy for {job:g} months.",
        ),
    )


def lost_demands_bring_no_work(stock: int = 5, load: float = 4) -> Question:
    loss = pss.erlang_loss(stock, load)
    busy = load * (1 - loss)
    return ask(
        f"With {stock} spares and an offered load of {load:g}, Erlang B gives "
        f"$p_L = {loss:.3f}$. How many spares are on the shelf on average?",
        wrong(
            f"{stock - load:.2f}",
            "That takes the workshop to hold the whole offered load. It holds less, "
            "because a demand that finds no spare starts no rebuild.",
        ),
        right(
            f"{stock - busy:.2f}",
            f"The workshop holds {load:g} × (1 − {loss:.3f}) = {busy:.2f} on "
            "average, and the rest of the base stock is on the shelf.",
        ),
        wrong(
            f"{stock * (1 - loss):.2f}",
            "That treats the shelf as completely full whenever it is not empty. "
            "Most of the time it is somewhere between.",
        ),
    )


def holding_is_not_a_hazard(
    fleet: pss.System = PUMPS, stock: int = 9, busy: float = 4
) -> Question:
    shelf, workshop = fleet.stock_holding_cost, fleet.wip_holding_cost
    charge, refund = shelf * stock, (shelf - workshop) * busy
    return ask(
        f"We own {stock} spares, of which {busy:g} are in the workshop on average. "
        f"With $h_S = {shelf:g}$ and $h_W = {workshop:g}$, what is $\\phi_I$?",
        wrong(
            f"{charge:.2f} k€ a month",
            "That is $h_S\\,c$ alone, which charges every spare at the shelf rate. "
            "The time in the workshop earns a refund.",
        ),
        wrong(
            f"{charge + workshop * busy:.2f} k€ a month",
            "That charges the pumps in the workshop twice, since the base stock "
            "already includes them.",
        ),
        right(
            f"{charge - refund:.2f} k€ a month",
            f"We charge {charge:.2f} for all of them, and refund {refund:.2f}. "
            "Pricing the shelf and the workshop separately gives the same total.",
        ),
        wrong(
            f"{charge - refund:.2f} failures a month",
            "Unlike $h_0$, which is a hazard, $h_S$ and $h_W$ are holding costs, in "
            "k€ a month for each spare.",
        ),
    )


def worst_cycle(fleet: pss.System = PUMPS) -> Question:
    (b1, b2), penalty = cycle_prices(fleet), fleet.failure_penalty
    return ask(
        "A cycle ends in a failure, and the shelf is empty as well. What does "
        "equation (12) charge for it?",
        wrong(
            f"$K + b_2$, or {penalty + b2:.2f} k€",
            "Both of those are extras. They come on top of $b_1$, which every "
            "cycle pays.",
        ),
        right(
            f"$b_1 + K + b_2$, or {b1 + penalty + b2:.2f} k€",
            "Since $b_1 + b_2 = C_2$, that is just the price of a new pump plus "
            "the penalty, as it should be.",
        ),
        wrong(
            f"$b_1 + K + C_2$, or {b1 + penalty + fleet.new_cost:.2f} k€",
            "That pays for a rebuild as well as a new pump. The old pump is "
            "scrapped, which is why $b_2$ is only the difference.",
        ),
    )


def judge_by_the_cost(fleet: pss.System = PUMPS, miss: float = 0.08) -> Question:
    best = pss.optimize(fleet)
    stock, ages = best.policy.base_stock, best.policy.thresholds
    low, high = (
        pss.evaluate(fleet, pss.Policy(stock, [factor * age for age in ages]))
        for factor in (1 - miss, 1 + miss)
    )
    excess = max(low.cost_rate, high.cost_rate) / best.cost_rate - 1
    return ask(
        f"Two programs search for the best thresholds with {stock} spares. One "
        f"reports $t_0 = {low.policy.thresholds[0]:.1f}$ months, and the other "
        f"$t_0 = {high.policy.thresholds[0]:.1f}$. What should we do?",
        wrong(
            "Conclude that at least one of them is far from the least cost.",
            "Near the bottom of a flat valley, quite different thresholds can cost "
            "almost the same.",
        ),
        wrong(
            "Prefer the lower one, since failures are our largest risk.",
            "It does have fewer failures, but it pays for more rebuilds. Neither "
            "line of the bill decides the matter alone.",
        ),
        right(
            "Expect that either will do.",
            f"They cost {low.cost_rate:.2f} and {high.cost_rate:.2f} k€ a month, "
            f"and the worse is only {excess:.1%} above the least. Judge a search "
            "by its cost, and not by its thresholds.",
        ),
    )
