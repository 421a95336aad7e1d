"""The outlook and the forecast beside the same jobs as a reader would code them, and the plan."""

import math
import random
import warnings
from dataclasses import replace
from functools import partial

import logs
import numpy as np
import simpy
from scipy.integrate import solve_ivp
from timing import agree, report, report_memory, timed

import pss_core as pss

PUMPS, RULE = pss.examples.pumps(), pss.Policy(10, [27.4, 10.9, 3.7])
LINK, LEAVING, SHAPE, SCALE = np.array([1, 4, 20]), np.array([1 / 30, 1 / 15, 0]), 2.5, 60


def units(count):
    rng = np.random.default_rng(0)
    return rng.uniform(0, 45, count), rng.choice(3, count, p=[0.7, 0.2, 0.1])


def one_ode(age, state, within):
    """Return a unit's failure chance and remaining life, from one solution."""

    def forward(t, y):
        change = -(LEAVING + LINK * SHAPE / SCALE * (t / SCALE) ** (SHAPE - 1)) * y[:3]
        change[1:] += LEAVING[:2] * y[:2]
        return [*change, y[:3].sum()]

    end = SCALE * ((age / SCALE) ** SHAPE + 20 / LINK[state]) ** (1 / SHAPE)
    start, times = np.eye(4)[state], [age + within, end]
    y = solve_ivp(forward, (age, end), start, "LSODA", times, rtol=1e-8, atol=1e-10).y
    return 1 - y[:3, 0].sum(), y[3, 1]


def outlook_memory():
    job = (
        "ages = numpy.random.default_rng(0).uniform(0, 45, 10**5)\n"
        "pss.outlook(pss.examples.pumps(), pss.Policy(10, [27, 11, 4]), ages, within=3)"
    )
    report_memory("outlook, 10⁵ units", job, 500)


def outlook():
    few, many = units(10**4), units(10**5)
    small, ahead = timed(lambda: pss.outlook(PUMPS, RULE, *few, within=3), 20)
    large, crowd = timed(lambda: pss.outlook(PUMPS, RULE, *many, within=3), 5)
    answers = agree(crowd.remaining_life.mean(), ahead.remaining_life.mean(), 0.03)
    report("outlook, 10⁵ / 10⁴ units", large, small, "at most 12, aim 8", answers)
    theirs, solved = timed(lambda: [one_ode(*unit, 3) for unit in zip(*few, strict=True)], 1)
    answers = agree(solved, np.transpose([ahead.failure_chance, ahead.remaining_life]), 1e-4)
    report("solve_ivp / outlook, 10⁴ units", theirs, small, "at least 100, aim 1,000", answers)


def simpy_year(ages, states, rng):
    """Return each month's replacements, failures, purchases and cost, with one process a pump."""
    env, months, shelf = simpy.Environment(), [[0.0] * 4 for _ in range(12)], RULE.base_stock
    link, leaving = LINK.tolist(), LEAVING.tolist()

    def remanufacture():
        nonlocal shelf
        time = rng.expovariate(PUMPS.remanufacture_rate)
        for month in range(int(env.now), min(math.ceil(env.now + time), 12)):
            busy = min(env.now + time, month + 1) - max(env.now, month)
            months[month][3] += (PUMPS.wip_holding_cost - PUMPS.stock_holding_cost) * busy
        yield env.timeout(time)
        shelf += 1

    def position(age, state):
        nonlocal shelf
        while True:
            move = age + rng.expovariate(leaving[state]) if state < 2 else math.inf
            failure = SCALE * ((age / SCALE) ** SHAPE + rng.expovariate(link[state])) ** (1 / SHAPE)
            end = min(move, failure, max(age, RULE.thresholds[state]))
            yield env.timeout(end - age)
            if end == move:
                age, state = move, state + 1
                continue
            age, state, month, failed = 0.0, 0, months[int(env.now)], end == failure
            price = PUMPS.remanufacture_cost if shelf else PUMPS.new_cost
            for k, amount in enumerate(
                [1, failed, not shelf, price + failed * PUMPS.failure_penalty]
            ):
                month[k] += amount
            if shelf:
                shelf -= 1
                env.process(remanufacture())

    for unit in zip(ages, states, strict=True):
        env.process(position(*unit))
    env.run(12)
    return np.add(months, [0, 0, 0, PUMPS.stock_holding_cost * RULE.base_stock])


def forecast():
    ages, states = (column.tolist() for column in units(40))
    rng = random.Random(0)
    theirs, years = timed(lambda: [simpy_year(ages, states, rng) for _ in range(1000)], 3)
    ours, ahead = timed(lambda: pss.forecast(PUMPS, RULE, ages, states, period=1, periods=12))
    totals = np.mean(years, axis=0).sum(axis=0)[[0, 2, 3]]
    answers = agree(
        totals, [ahead.totals[m][0] for m in ("replacements", "purchases", "cost")], 0.03
    )
    report("SimPy / forecast, 40 pumps for a year", theirs, ours, "at least 5, aim 30", answers)


def budget_coverage():
    """Print how often the 90% range for a year's cost holds what the true pumps go on to cost."""
    held = {"the plan's range": [], "a forecast that takes the fit as true": []}
    for seed in range(200):
        lives = (histories := logs.read_sample(logs.sample_log(120, seed))).lives()
        fleet = lives[~lives.failed].head(40)
        truth = replace(PUMPS, fleet_size=len(fleet))
        with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
            fitted = pss.fit(histories)
        plan = pss.plan(truth, fitted, in_service=fleet, time_unit="month")
        start = plan.best.policy, fleet.age, fleet.state
        year = partial(pss.forecast, period=12, periods=1)
        costs = [year(truth, *start, runs=1, seed=100 * seed + k).cost for k in range(100)]
        certain = year(replace(truth, product=fitted.product), *start)
        for shares, ahead in zip(held.values(), (plan.forecast, certain), strict=True):
            _, low, high = ahead.totals["cost"]
            shares.append(np.mean([low <= cost <= high for cost in costs]))
    for name, shares in held.items():
        error = np.std(shares) / np.sqrt(len(shares))
        print(
            f"{name}: {np.mean(shares):.1%} ± {error:.1%}, and {min(shares):.0%} on the worst log"
        )
