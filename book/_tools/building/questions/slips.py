"""What each common mistake in an exercise would give, and what to tell the reader."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pss_core as pss
from scipy import stats
from scipy.integrate import quad

from .kinds import PUMPS, cost_without_stockouts

PUMP = PUMPS.product


class Slip(NamedTuple):
    box: int
    value: float
    cause: str


def _cost(stock: int, ages: tuple[float, ...], fleet: pss.System = PUMPS) -> float:
    return pss.evaluate(fleet, pss.Policy(stock, ages)).cost_rate


def _on_the_product() -> dict[str, list[tuple]]:
    best, four = pss.optimize(PUMPS), pss.optimize(PUMPS, 4)
    ages, guess = best.policy.thresholds, PUMP.cycle([36, 18, 9])
    fined = replace(PUMPS, remanufacture_cost=3 + 3, new_cost=9 + 3)
    mistaken = pss.optimize(replace(PUMPS, failure_penalty=20 + 3))
    right = pss.optimize(fined).cost_rate
    at_t0 = PUMP.cycle(PUMP.equal_hazard_thresholds(PUMP.hazard(36)))
    rate = (3 + 20 * guess.failure_probability) / guess.length
    return {
        "1.1": [
            (
                0,
                2 * (0.9 * 3 + 0.1 * 20),
                "A failure pays for the rebuild too. K comes on top of C₁.",
            ),
            (
                0,
                3 + 0.1 * 20,
                "That is the cost of one swap. How many are there a month?",
            ),
            (0, 2 * 3, "That is the rebuilds alone. Add the failures."),
            (1, 2 * 0.5, "A rebuild takes 2 months. The 0.5 is its rate, μ."),
            (1, 2, "That is the number of swaps a month. Each stays for 2 months."),
        ],
        "1.2": [
            (
                0,
                four.cost_rate,
                "That is the cost after retuning. Price the old thresholds first.",
            ),
            (
                0,
                _cost(4, ages) - best.cost_rate,
                "That is the rise in cost. Give the whole cost.",
            ),
            (
                1,
                four.cost_rate,
                "That is the cost after retuning. Give the saving.",
            ),
            (
                1,
                four.cost_rate - best.cost_rate,
                "That is the damage that remains. Give the part that is undone.",
            ),
        ],
        "1.3": [
            (
                0,
                right - mistaken.cost_rate,
                "Each policy is priced on its own system. Price both on the true one.",
            ),
            (
                0,
                _cost(*vars(best.policy).values(), fined) - right,
                "That is the loss from ignoring the fine altogether.",
            ),
        ],
        "2.1": [
            (
                0,
                24 / 4,
                "The hazard is not proportional to age. It grows as age to the power 1.5.",
            ),
            (
                0,
                24 / 4 ** (1 / 2.5),
                "That makes the cumulative hazards equal. The hazard has the power 1.5.",
            ),
            (
                0,
                24 * 4 ** (1 / 1.5),
                "The vibrating pump must be the younger one. Put the link on its side.",
            ),
        ],
        "2.2": [
            (
                0,
                rate,
                "That is the ratio of the means. Divide first, and then average.",
            )
        ],
        "3.1": [
            (
                0,
                quad(PUMP.baseline.sf, 0, 24)[0],
                "The pump must also stay smooth. Multiply by the chance of that.",
            ),
            (
                0,
                30 * (1 - math.exp(-24 / 30)),
                "The pump must also survive. Multiply by the chance of that.",
            ),
            (
                0,
                PUMP.cycle([24, 18, 9]).length,
                "That includes the time in states 1 and 2, whose thresholds are now 0.",
            ),
        ],
        "3.2": [
            (0, guess.failure_probability, "That is Q before the trade."),
            (
                0,
                at_t0.failure_probability,
                "That keeps t₀ at 36, so M has fallen. Hold M fixed instead.",
            ),
        ],
        "3.3": [
            (0, guess.length, "That is the old pump. Give it the jumps."),
            (
                1,
                PUMP.hazard(18, 0),
                "That is the baseline alone. The extra time is spent vibrating.",
            ),
        ],
    }


def _on_the_loop_and_the_search() -> dict[str, list[tuple]]:
    best = pss.optimize(PUMPS)
    fees = [10.0]
    for _ in range(2):
        fees.append(8 / fees[-1] + fees[-1] / 2)
    at_six, at_fourteen = (
        pss.optimize(PUMPS, c).policy.thresholds[0] for c in (6, 14)
    )
    retuned = pss.optimize(PUMPS, best.policy.base_stock - 6).cost_rate
    floor = cost_without_stockouts(PUMPS)
    return {
        "4.1": [
            (0, pss.erlang_loss(1, 4), "That is B(1, 4). Take one more step."),
            (
                0,
                1 - pss.erlang_loss(2, 4),
                "That is the share of demands that are served.",
            ),
            (0, 4 * 0.8 / (1 + 4 * 0.8), "In the second step, c is 2."),
            (
                0,
                stats.poisson.pmf(2, 4),
                "That is a Poisson probability. The sum must stop at c.",
            ),
        ],
        "4.2": [
            (box, stock, cause)
            for box, load in enumerate((4, 40, 400))
            for least in [
                next(c for c in range(999) if pss.erlang_loss(c, load) < 0.01)
            ]
            for stock, cause in [
                (
                    load,
                    "That stocks only the mean. The stock must cover the busy months too.",
                ),
                (
                    least - 1,
                    "That is the last stock that misses the target. It takes one more.",
                ),
            ]
        ],
        "4.3": [
            (
                0,
                1 - pss.erlang_loss(4, 4),
                "That is the share served. Give the share lost.",
            ),
            (
                1,
                1 / 5,
                "A spare that comes back at the very moment of a demand can serve it.",
            ),
            (
                2,
                pss.erlang_loss(4, 4),
                "Erlang B needs Poisson demand. Simulate the even gaps.",
            ),
        ],
        "5.1": [
            (
                0,
                10,
                "That is the manager's rule. Does the tenth spare save more than it costs?",
            ),
            (
                0,
                8,
                "Does a ninth spare pay? Remember that there are 2 demands a month.",
            ),
        ],
        "5.2": [
            (
                0,
                retuned - best.cost_rate,
                "That retunes the thresholds. Keep the old ones.",
            ),
            (
                1,
                6 * PUMPS.stock_holding_cost,
                "That is the holding alone. The extra spares also prevent a few stock-outs.",
            ),
        ],
        "5.3": [
            (
                0,
                0.1 + (9 - 3) * 2,
                "μ is the rate, 0.5 a month, and not the mean time.",
            ),
            (
                0,
                0.5 * (9 - 3),
                "That leaves out the shelf's holding cost, which a rebuild saves.",
            ),
        ],
        "6.1": [
            (0, fees[1], "That is the value after one step."),
            (0, fees[2], "That is the value after two steps."),
            (
                0,
                4,
                "That is the true minimum. The third step has not quite reached it.",
            ),
            (
                0,
                fees[2] / 2,
                "That is the x of the third step. Give the ratio there.",
            ),
        ],
        "6.2": [
            (
                0,
                at_six,
                "That is the best threshold. Give the one that the colleague finds.",
            ),
            (0, at_fourteen, "That is the result with 14 spares."),
        ],
        "7.1": [
            (
                0,
                (9 - 3) / 20,
                "That leaves out the cost of holding the spare in the workshop.",
            ),
            (
                0,
                9 - 3 - 0.06 * 2,
                "That is the saving on one trip. The spare waits 20 months for it.",
            ),
        ],
        "7.2": [
            (
                0,
                math.ceil((pss.optimize(PUMPS, 6).cost_rate - floor) / 0.1),
                "That starts from six spares. Start from one.",
            ),
            (
                1,
                best.policy.base_stock,
                "That is the best stock. The floor does not yet rule out the next one.",
            ),
        ],
        "7.3": [
            (
                0,
                floor,
                "That keeps the refund in b₁, which is gone when holding is free.",
            )
        ],
    }


def _in_the_later_chapters() -> dict[str, list[tuple]]:
    sound = math.exp(-0.05 * 4)
    worn = 0.04 / 0.2 * (sound - math.exp(-0.25 * 4))
    wear = 26.8 / 1.74 ** (1 / 1.5)
    entered = np.e**0.6 - 1
    return {
        "8.1": [
            (
                0,
                20 + 7.5 - 3,
                "That allows for the costlier rebuild, but not for the refund on a longer one.",
            ),
            (
                0,
                20 + 7.5,
                "Every return pays the ordinary rebuild already. Add only the difference.",
            ),
        ],
        "8.3": [
            (
                0,
                pss.optimize(pss.paper.example(0.8)).cost_rate,
                "That is the cost if failed products are still rebuilt.",
            )
        ],
        "10.1": [
            (0, 1 / 2, "That is the area under P₀ alone. Add the time in state 1."),
            (0, 1 / 2 + 1 / 3, "Only half of the products reach state 1 alive."),
        ],
        "10.3": [
            (
                1,
                entered * math.exp(-1.8),
                "That is the height of P₁ at 0.6. Give the area under it.",
            )
        ],
        "11.1": [
            (
                1,
                0,
                "Both terms grow without limit. Expand the exponential to second order.",
            )
        ],
        "12.1": [
            (
                0,
                0,
                "Doubling every price leaves the policy alone, but what does it do to the cost?",
            )
        ],
        "12.2": [
            (
                0,
                math.sqrt(5 * 80),
                "That is the geometric mean. The cost of a policy is linear in K.",
            ),
            (0, 80, "Planning for the worst case costs more on average."),
        ],
        "13.1": [
            (
                0,
                (3 + 5 + 6 + 8 + 10) / 5,
                "That counts the fifth pump as a failure. Divide by the number that failed.",
            ),
            (
                1,
                (3 + 5 + 6 + 8) / 5,
                "To ignore the fifth pump, leave it out of the count as well.",
            ),
        ],
        "14.1": [
            (
                0,
                worn,
                "That is the chance of being worn and running. Divide by the chance of running.",
            ),
            (
                0,
                1 - math.exp(-0.04 * 4),
                "That ignores the evidence of survival, since worn fans soon fail.",
            ),
            (
                1,
                0.01,
                "That is the hazard if the fan is still sound. Weigh both states.",
            ),
        ],
        "14.2": [(0, 6, "That was the interval for the more expensive visits.")],
        "16.1": [
            (
                0,
                0.26 / 20,
                "That leaves out the spare that may arrive while the pump waits.",
            ),
            (
                0,
                (0.26 + 0.5 * 6) / 20,
                "All eight rebuilds are under way, so spares arrive eight times as fast.",
            ),
        ],
        "17.1": [
            (
                0,
                1 - 0.9,
                "That is the share that is scrapped. Count how often trade-ins can "
                "refill the lost places.",
            )
        ],
        "18.1": [
            (
                0,
                9 * 10,
                "Only the load grows ninefold. The safety stock grows as the square root.",
            ),
            (
                0,
                3 * 10,
                "Only the safety stock grows as the square root. The load grows ninefold.",
            ),
        ],
        "19.1": [
            (
                0,
                26.8 / 1.74,
                "The hazard grows as wear to the power 1.5, so the pace needs the power 1/1.5.",
            ),
            (
                1,
                wear / 1.74,
                "For its first 8 months, the pump wore at the normal pace.",
            ),
        ],
    }


@cache
def by_exercise() -> dict[str, list[Slip]]:
    found = (
        _on_the_product() | _on_the_loop_and_the_search() | _in_the_later_chapters()
    )
    return {name: [Slip(*slip) for slip in each] for name, each in found.items()}
