"""The unrounded answers to the steps of "Build the solver", whose solutions print nothing."""

from functools import cache

import pss_core as pss

from .kinds import PUMPS, cycle_prices

_STOCK = 6
_GUESS = (36, 18, 9)


def _cost_of_keeping(thresholds: tuple[float, ...]) -> float:
    pump = PUMPS.product
    length = pump.cycle(thresholds).length
    load = PUMPS.fleet_size / length / PUMPS.remanufacture_rate
    empty = pss.erlang_loss(_STOCK, load)
    slope = -empty * (_STOCK - load * (1 - empty)) / length
    risk = PUMPS.failure_penalty * float(pump.hazard(thresholds[0]))
    return risk + cycle_prices(PUMPS)[1] * slope


@cache
def answers() -> dict[str, list[float]]:
    """Return the values of each step's boxes, under the step's title."""
    pump = PUMPS.product
    cycle = pump.cycle(_GUESS)
    level = pump.equal_hazard_thresholds(float(pump.hazard(_GUESS[0])))
    fixed = pss.optimize(PUMPS, _STOCK)
    fee = (fixed.cost_rate - PUMPS.stock_holding_cost * _STOCK) / PUMPS.fleet_size
    bill = pss.evaluate(PUMPS, pss.Policy(_STOCK, _GUESS)).cost_rate
    best = pss.optimize(PUMPS)
    return {
        "follow-the-fleet": list(pump.state_probabilities(18)),
        "measure-the-areas": [cycle.length, cycle.failure_probability],
        "find-the-chance-of-an-empty-shelf": [pss.erlang_loss(4, 4)],
        "write-the-bill": [bill],
        "turn-one-age-into-a-policy": list(level[1:]),
        "weigh-one-more-month": [_cost_of_keeping(level)],
        "drive-the-fee-down": [fixed.policy.thresholds[0], fee],
        "try-each-stock": [best.policy.base_stock, best.cost_rate],
    }
