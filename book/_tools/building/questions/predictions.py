"""Questions to guess at before the book, or the explorer, shows the answer."""

from dataclasses import replace

import numpy as np
import pss_core as pss
from scipy import stats

from .kinds import PUMPS, Choice, Question, ask, right, wrong

EXAMPLE = pss.paper.example()
GEARBOXES = pss.System(
    PUMPS.product,
    fleet_size=12,
    remanufacture_cost=40,
    new_cost=600,
    failure_penalty=400,
    remanufacture_rate=1 / 6,
    stock_holding_cost=12,
    wip_holding_cost=10,
)


def _best_with(fleet: pss.System, factor: float, *names: str) -> pss.Performance:
    changes = {name: factor * getattr(fleet, name) for name in names}
    return pss.optimize(replace(fleet, **changes))


def faster_workshop(fleet: pss.System = PUMPS) -> Question:
    before = pss.optimize(fleet).policy.base_stock
    after = _best_with(fleet, 2, "remanufacture_rate").policy.base_stock
    return ask(
        f"The best stock is {before} spares. If the workshop becomes twice as fast, "
        "what does it become?",
        wrong(
            f"{before // 2}",
            "The mean number in the workshop does roughly halve, but some of the "
            "stock is there for the busy months, and that part shrinks more slowly.",
        ),
        right(
            f"{after}",
            "The stock falls by less than half, because it must cover the busy "
            "months as well as the average one. Chapter 4 explains this.",
        ),
        wrong(
            f"still {before}",
            "Spares come back sooner from a faster workshop, so fewer of them are "
            "needed.",
        ),
    )


def stock_equal_to_the_mean(load: int = 4) -> Question:
    empty = pss.erlang_loss(load, load)
    unlimited = stats.poisson.sf(load - 1, load)
    return ask(
        f"If every return were rebuilt, {load} pumps would be in the workshop on "
        f"average. We own {load} spares. How much of the time is the shelf empty?",
        wrong(
            "almost never",
            "That would be so if the demands and the rebuilds came like clockwork. "
            "They vary, and an average supply cannot cover a busy month.",
        ),
        wrong(
            f"about {empty / 3:.0%}",
            "That is still too hopeful. Random demands come in clusters far more "
            "often than most people expect.",
        ),
        right(
            f"about {empty:.0%}",
            "Owning the average need is far from enough. By the middle of this "
            "chapter you will be able to work this number out by hand.",
        ),
        wrong(
            f"about {unlimited:.0%}",
            f"That is how often {load} or more would be in the workshop if every "
            "return were rebuilt. We scrap some instead, which lets the loop recover.",
        ),
    )


def ten_times_the_fleet(fleet: pss.System = PUMPS) -> Question:
    small, large = pss.optimize(fleet), _best_with(fleet, 10, "fleet_size")
    stock = small.policy.base_stock
    return ask(
        f"The fleet grows from {fleet.fleet_size} pumps to {10 * fleet.fleet_size}. "
        f"The best stock was {stock} spares. What is it now?",
        right(
            f"{large.policy.base_stock}",
            "The mean work in process grows about tenfold, but the margin above it "
            "grows only about as the square root of the fleet.",
        ),
        wrong(
            f"{(large.policy.base_stock + 10 * stock) // 2}",
            "There is a saving, and it is larger than that. The workshop now holds "
            f"{large.mean_wip:.0f} pumps on average, and needs only a modest margin.",
        ),
        wrong(
            f"{10 * stock}",
            "Ten separate fleets would need that many. In one shared loop, a busy "
            "month at some sites is offset by a quiet one at others.",
        ),
    )


def new_price_doubles(fleet: pss.System = PUMPS) -> Question:
    before, after = pss.optimize(fleet), _best_with(fleet, 2, "new_cost")
    rise = after.cost_rate / before.cost_rate - 1
    share = before.cost_parts.new_products / before.cost_rate
    return ask(
        "The price of a new pump doubles, and we choose the best policy again. By "
        "about how much does the monthly bill rise?",
        Choice(
            "1%",
            f"It rises by {rise:.1%}. We hardly ever buy a new pump, and a stock of "
            f"{after.policy.base_stock} makes that rarer still.",
            right=rise < 0.03,
        ),
        wrong(
            "10%",
            f"New pumps were only {share:.1%} of the bill, so even with the old "
            "policy the bill would rise by no more than that.",
        ),
        wrong(
            "50%",
            "A rise of that size needs a fleet that relies on new pumps. Ours gets "
            f"{1 - before.stockout_probability:.0%} of its replacements from the shelf.",
        ),
    )


def holding_costs_rise(fleet: pss.System = PUMPS) -> Question:
    holding = "stock_holding_cost", "wip_holding_cost"
    stocks = {
        _best_with(fleet, factor, *holding).policy.base_stock
        for factor in np.geomspace(1, 100, 80)
    }
    return ask(
        "Both holding costs rise together, further and further. What does the best "
        "stock of pumps do?",
        wrong(
            "It holds steady, and then jumps to 0.",
            "The spares are not all worth the same. The last one is rarely used, so "
            "it stops paying long before the first one does.",
        ),
        wrong(
            "It falls, but never below the mean work in process at the start.",
            "No stock is compulsory, since we can always buy new pumps. If holding "
            "is expensive enough, it is best to have no loop at all.",
        ),
        Choice(
            "It falls to 0, one spare at a time.",
            f"It passes through every stock from {max(stocks)} down to 0, as each "
            "spare in turn comes to cost more than it saves.",
            right=stocks == set(range(max(stocks) + 1)),
        ),
    )


def joint_gain_for_gearboxes(fleet: pss.System = GEARBOXES) -> Question:
    flat = replace(fleet, remanufacture_cost=0, new_cost=fleet.remanufacture_cost)
    ages = pss.optimize(flat, base_stock=0).policy.thresholds
    apart = min(
        pss.evaluate(fleet, pss.Policy(c, ages)).cost_rate for c in range(30)
    )
    gain = 1 - pss.optimize(fleet).cost_rate / apart
    return ask(
        "How much of the gearboxes' bill does planning separately waste?",
        wrong(
            "about 0.1%",
            "They age as the pumps do, but the waste depends on the prices, and "
            "above all on those that maintenance does not see.",
        ),
        wrong(
            "about 1%",
            "A small error in the price of a swap would waste little. Here "
            "maintenance sees only a fraction of that price.",
        ),
        Choice(
            "about 10%",
            f"It wastes {gain:.1%}. A rebuild looks cheap, but it keeps an "
            "expensive gearbox out of use for months.",
            right=0.07 < gain < 0.14,
        ),
        wrong(
            "about 50%",
            "The separate plan is not as bad as that. Its early swaps do prevent "
            "failures, which pays back a part of what they cost.",
        ),
    )


def when_to_keep_a_worn_product() -> Question:
    ageless = replace(EXAMPLE.product, baseline=stats.expon(scale=10))

    def keeps(penalty: int) -> bool:
        system = replace(EXAMPLE, product=ageless, failure_penalty=penalty)
        return pss.optimize(system).policy.thresholds[1] > 0

    now = round(EXAMPLE.failure_penalty)
    limit = max(filter(keeps, range(1, now)))
    return ask(
        'The explorer\'s product "Condition only" does not age. At a failure '
        f"penalty of {now}, it is replaced as soon as it enters state 1. How low "
        "must the penalty be before it is worth keeping there?",
        wrong(
            f"about {(now + limit) // 2}",
            "At that penalty, the expected failures in state 1 still cost more "
            "than starting afresh.",
        ),
        right(
            f"about {limit}",
            "The threshold then goes from 0 to infinity, because a hazard that "
            "does not rise with age is either below the control limit or above it.",
        ),
        wrong(
            "0",
            "A replacement has a price too, so a small enough penalty is worth "
            "risking in order to put it off.",
        ),
    )


def most_forgiving_threshold(fleet: pss.System = PUMPS) -> Question:
    best = pss.optimize(fleet)

    def excess(state: int) -> float:
        ages = np.where(np.arange(3) == state, 2, 1) * best.policy.thresholds
        policy = replace(best.policy, thresholds=ages)
        return pss.evaluate(fleet, policy).cost_rate / best.cost_rate - 1

    reasons = {
        "smooth": "Many pumps are still smooth when they reach their threshold.",
        "vibrating": "A fair share of the pumps vibrate at these ages.",
        "shaking": "Its hazard is the steepest, but few pumps shake so young.",
    }
    least = min(range(3), key=excess)
    return ask(
        "Start from the pumps' best policy, and make one threshold twice as high. "
        "For which state does that mistake cost least?",
        *(
            Choice(name, f"That adds {excess(state):.1%}. {why}", state == least)
            for state, (name, why) in enumerate(reasons.items())
        ),
    )


def very_rare_visits(fleet: pss.System = PUMPS) -> Question:
    def least_cost(every: float) -> float:
        return pss.optimize(replace(fleet, inspection_interval=every)).cost_rate

    never = [np.inf] * len(fleet.product.link)
    to_failure = min(
        pss.evaluate(fleet, pss.Policy(c, never)).cost_rate for c in range(30)
    )
    sensors = pss.optimize(fleet).cost_rate
    return ask(
        f"With sensors the pumps cost {sensors:.1f} k€ a month. Suppose that we have "
        "no sensors, but that visits are free. What is the least cost with a visit "
        "every ten years?",
        wrong(
            f"{sensors:.1f} k€ a month",
            "We would come close to that with a visit every day, which is almost as "
            "good as a sensor.",
        ),
        right(
            f"{least_cost(120):.1f} k€ a month",
            "No pump lives to see a visit, so this is the cost of replacing by age "
            "alone, which you met in chapter 12.",
        ),
        wrong(
            f"{to_failure:.1f} k€ a month",
            "That is the cost of running to failure. Without any readings, we still "
            "know each pump's age.",
        ),
    )


def when_a_warning_pays(
    clean: float = 58 / 318_372,
    marked: float = 37 / 9_165,
    marking: float = 118 / 318_372,
) -> Question:
    """The rates are those of chapter 15's disk drives, per day."""
    share = (clean + marking) / (marked - clean)
    return ask(
        "How large must the failure penalty be before it pays to replace a drive as "
        "soon as it is marked?",
        right(
            f"{share:.0%} of a replacement's price",
            "A marked drive will soon need replacing anyway, so we throw away only "
            "months of a life that lasts for years.",
        ),
        wrong(
            "the whole price of a replacement",
            "That treats the replacement as an extra one. We only bring it forward.",
        ),
        wrong(
            f"{marked / clean:.0f} times that price",
            "That is the link. The riskier a marked drive is, the smaller the "
            "penalty that justifies replacing it.",
        ),
    )
