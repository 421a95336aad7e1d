"""The numbers of the tutorials' own problems. The rest come with the book's questions."""

import math
import statistics
from dataclasses import replace
from itertools import pairwise
from typing import Any

import pss_core as pss
from building.questions.kinds import PUMPS, cost_without_stockouts, cycle_prices
from scipy import stats

Numbers = dict[str, Any]

GUESS = pss.Policy(6, [36, 18, 9])


def pumps() -> Numbers:
    pump = PUMPS.product
    shape = pump.baseline.args[0]
    scale = pump.baseline.kwds["scale"]
    power = shape - 1
    link = pump.link
    sojourns = [float(each.mean()) for each in pump.sojourns]
    N = PUMPS.fleet_size
    C1 = PUMPS.remanufacture_cost
    C2 = PUMPS.new_cost
    K = PUMPS.failure_penalty
    mu = PUMPS.remanufacture_rate
    job = 1 / mu
    h_S = PUMPS.stock_holding_cost
    h_W = PUMPS.wip_holding_cost
    b1, b2 = cycle_prices(PUMPS)
    return locals()


def first_vibration() -> Numbers:
    """Exercise 3.1's rule, by Simpson's rule on three ages."""
    pump = PUMPS.product
    ages = [0, 12, 24]
    P = [float(pump.state_probabilities(age)[0]) for age in ages]
    hazards = [float(pump.hazard(age)) for age in ages]
    failing = [h * p for h, p in zip(hazards, P, strict=True)]
    M = ages[2] / 6 * (P[0] + 4 * P[1] + P[2])
    Q = ages[2] / 6 * (failing[0] + 4 * failing[1] + failing[2])
    cost = (PUMPS.remanufacture_cost + PUMPS.failure_penalty * Q) / M
    exact = pump.cycle([ages[2], 0, 0])
    return locals()


def flows() -> Numbers:
    pump = PUMPS.product
    age = 18
    P = [round(float(share), 3) for share in pump.state_probabilities(age)]
    baseline = float(pump.hazard(age))
    come_in = P[0] / pump.sojourns[0].mean()
    move_on = P[1] / pump.sojourns[1].mean()
    fail = baseline * pump.link[1] * P[1]
    slope = come_in - move_on - fail
    return locals()


def small_loop() -> Numbers:
    rate, stock = 2, 4
    load = rate / PUMPS.remanufacture_rate
    weights = [load**k / math.factorial(k) for k in range(stock + 1)]
    total = sum(weights)
    empty = weights[stock] / total
    fewer = stock - 1
    empty_with_fewer = weights[fewer] / sum(weights[:stock])
    clockwork_with_fewer = 1 - fewer / load
    return locals()


def bill() -> Numbers:
    stock, ages = GUESS.base_stock, GUESS.thresholds
    cycle = PUMPS.product.cycle(ages)
    M = round(cycle.length, 2)
    Q = round(cycle.failure_probability, 3)
    load = PUMPS.fleet_size / (PUMPS.remanufacture_rate * M)
    losses = [pss.erlang_loss(c, load) for c in range(stock + 1)]
    b1, b2 = cycle_prices(PUMPS)
    cycle_cost = b1 + PUMPS.failure_penalty * Q + b2 * losses[stock]
    v = cycle_cost / M
    cost = PUMPS.stock_holding_cost * stock + PUMPS.fleet_size * v
    return locals()


def next_spare() -> Numbers:
    """Exercise 5.1's savings, from its rounded values of Erlang B."""
    rate = 2
    load = rate / PUMPS.remanufacture_rate
    losses = [round(pss.erlang_loss(c, load), 4) for c in range(6, 11)]
    _, b2 = cycle_prices(PUMPS)
    savings = [rate * b2 * (before - after) for before, after in pairwise(losses)]
    return locals()


def _on_the_curve(first: float) -> Numbers:
    """Return the terms of equation (17) for the equal-hazard policy with t₀ = `first`."""
    pump, stock = PUMPS.product, GUESS.base_stock
    b1, b2 = cycle_prices(PUMPS)
    hazard = float(pump.hazard(first))
    ages = pump.equal_hazard_thresholds(hazard)
    found = pss.evaluate(PUMPS, pss.Policy(stock, ages))
    M = round(found.cycle_length, 2)
    empty = round(found.stockout_probability, 4)
    load = PUMPS.fleet_size / (PUMPS.remanufacture_rate * M)
    slope = -empty * (stock - load * (1 - empty)) / M
    risk = PUMPS.failure_penalty * hazard
    keeping = risk + b2 * slope
    failures = PUMPS.failure_penalty * found.failure_probability
    cycle_cost = round(b1 + failures + b2 * empty, 3)
    v = cycle_cost / M
    return locals()


def keeping() -> Numbers:
    return _on_the_curve(GUESS.thresholds[0])


def rounds() -> Numbers:
    """Algorithm I, with a table in place of the root finder."""
    stock, first_fee = GUESS.base_stock, 0.6
    rows = [_on_the_curve(first) for first in (28, 31, 34, 37, 44, 53)]

    def nearest(fee: float) -> Numbers:
        return min(rows, key=lambda row: abs(row["keeping"] - fee))

    chosen = [nearest(first_fee)]
    while nearest(chosen[-1]["v"]) is not chosen[-1]:
        chosen.append(nearest(chosen[-1]["v"]))
    exact = pss.optimize(PUMPS, stock).policy.thresholds[0]
    return locals()


def floor() -> Numbers:
    ample = round(cost_without_stockouts(PUMPS), 3)
    stocks = range(8, 14)
    costs = {c: round(pss.optimize(PUMPS, c).cost_rate, 3) for c in stocks}
    floors = {c: PUMPS.stock_holding_cost * c + ample for c in stocks}
    best = min(costs, key=lambda stock: costs[stock])
    least = costs[best]
    stop = next(c for c in stocks if floors[c] >= least)
    return locals()


def rare_pump() -> Numbers:
    """Exercise 7.1's limit on the holding cost."""
    gap = 20
    premium = PUMPS.new_cost - PUMPS.remanufacture_cost
    in_workshop = PUMPS.wip_holding_cost / PUMPS.remanufacture_rate
    limit = (premium - in_workshop) / gap
    return locals()


def real_demand() -> Numbers:
    best = pss.optimize(PUMPS)
    stock = best.policy.base_stock
    job = 1 / PUMPS.remanufacture_rate
    M = round(best.cycle_length, 1)
    soon_poisson = 1 - math.exp(-job / M)
    soon_smooth = float(PUMPS.product.baseline.cdf(job))

    rate = PUMPS.fleet_size / M
    empty = round(best.stockout_probability, 4)
    cost = round(best.cost_rate, 2)
    on_shelf = stock - rate * job * (1 - empty)
    idle = PUMPS.stock_holding_cost * on_shelf
    premium = (
        PUMPS.new_cost - PUMPS.remanufacture_cost - PUMPS.wip_holding_cost * job
    )
    bought = rate * empty * premium
    stake = (idle + bought) / cost
    return locals()


def replications() -> Numbers:
    best = pss.optimize(PUMPS).policy
    stocks = [best.base_stock - 2, best.base_stock]
    count = 5

    def run(stock: int, seed: int) -> float:
        policy = replace(best, base_stock=stock)
        return round(pss.simulate(PUMPS, policy, 20_000, seed).cost_rate.mean, 2)

    t = round(stats.t.ppf(0.975, count - 1), 2)
    fewer = [run(stocks[0], seed) for seed in range(count)]
    more = [run(stocks[1], seed) for seed in range(count)]
    gaps = [a - b for a, b in zip(fewer, more, strict=True)]
    means = [statistics.mean(row) for row in (fewer, more, gaps)]
    spreads = [statistics.stdev(row) for row in (fewer, more, gaps)]
    margins = [t * spread / math.sqrt(count) for spread in spreads]
    return locals()


def five_pumps() -> Numbers:
    """The Nelson–Aalen estimate for exercise 13.1's pumps."""
    failures, running = [3, 5, 6, 8], 10
    count = len(failures) + 1
    steps = [sum(1 / (count - k) for k in range(n)) for n in range(1, count)]
    hazard = len(failures) / (sum(failures) + running)
    line = [hazard * age for age in failures]
    return locals()


def drives() -> Numbers:
    """Chapter 15's records, which exercise 15.1 alters."""
    failures, moves, days = [58, 37], 118, [318_372, 9_165]
    theta = [D / X for D, X in zip(failures, days, strict=True)]
    nu = moves / days[0]
    sojourn = 1 / nu
    link = theta[1] / theta[0]
    share = (theta[0] + nu) / (theta[1] - theta[0])
    price = 40
    penalty = share * price
    return locals()
