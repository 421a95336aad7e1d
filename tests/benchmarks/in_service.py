"""The outlook and the forecast beside the same jobs as a reader would code them, and the plan."""

import math
import random
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import logs
import numpy as np
import simpy
from scipy.integrate import solve_ivp
from timing import agree, report, report_memory, timed

import pss_core as pss
from pss_core.planning import _long_run
from pss_core.planning._forecaster import Forecaster
from pss_core.planning._units import checked_units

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


def sample_fit():
    return pss.fit(logs.read_sample(pss.SAMPLE_FLEET_LOG, running_if=["in service"]))


def plan_with_backlog(system, fitted, count):
    """Plan for a fleet in which over half of the units are overdue."""
    ages, states = units(count)
    plan = pss.plan(
        replace(system, fleet_size=count),
        fitted,
        in_service=dict(unit=range(count), age=ages, state=states),
        today=pss.Policy(6 * count // 40, [24]),
        time_unit="month",
    )
    if not plan.waiting:
        raise SystemExit(f"The plan for {count:,} units has no forecast for waiting.")
    return plan


def plan_growth():
    """Time the plan for 40, 400 and 4,000 units, with a fit and without, watched and inspected."""
    for kind, system in [("watched", PUMPS), ("inspected", logs.ROUNDS)]:
        for source, fitted in [("fit", sample_fit()), ("no fit", None)]:
            times, demands = {}, {}
            for count in (40, 400, 4000):
                times[count], plan = timed(partial(plan_with_backlog, system, fitted, count), 2)
                demands[count] = plan.forecast.replacements.sum() / count

            for few, many, goal in [(40, 400, "3, aim 1.5"), (400, 4000, "10, aim 5")]:
                name = f"plan, {many:,} / {few} units, {kind}, {source}"
                answers = agree(demands[many], demands[few], 0.15)
                report(name, times[many], times[few], f"at most {goal}", answers)


def plan_memory():
    benchmarks = Path(__file__).parent
    folders = [str(benchmarks), str(benchmarks.parent)]
    for kind, system in [("watched", "PUMPS"), ("inspected", "logs.ROUNDS")]:
        job = (
            f"sys.path += {folders!r}\n"
            "from in_service import PUMPS, logs, plan_with_backlog, sample_fit\n"
            f"plan_with_backlog({system}, sample_fit(), 4000)"
        )
        report_memory(f"plan, 4,000 {kind} units", job, 500)


def costs_of_a_year(system, policy, fleet, wait, seed):
    """Return the cost of each of the runs that `forecast` would sum up."""
    start = checked_units(system, fleet["age"], fleet["state"], None)
    forecaster = Forecaster(system, policy, start, 12, 1, 0, wait, np.random.default_rng(seed))
    *_, costs = forecaster.tally(100, lambda share: None).counts
    return costs.ravel()


def coverage_on_one_log(seed, copies):
    """Return whether the plan waits, and the shares of true years in its range and in a naive one.

    The fleet has `copies` of each of the log's first 40 survivors.
    """
    histories = logs.read_sample(logs.sample_log(120, seed))
    lives = histories.lives()
    survivors = lives[~lives.failed].head(40)
    fleet = {name: survivors[name].to_numpy().repeat(copies) for name in ("age", "state")}
    truth = replace(PUMPS, fleet_size=len(survivors) * copies)
    fleet["unit"] = range(truth.fleet_size)

    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        fitted = pss.fit(histories)
    plan = pss.plan(truth, fitted, in_service=fleet, time_unit="month")
    # With no `today` there are no extra spares, so the budget is the advised option's mean cost.
    wait = bool(plan.waiting) and math.isclose(plan.budget, plan.waiting.totals["cost"][0])
    advised = plan.waiting if wait else plan.forecast

    year = partial(costs_of_a_year, policy=plan.best.policy, fleet=fleet, wait=wait)
    costs = year(truth, seed=[seed, 1])
    as_fitted = year(replace(truth, product=fitted.product), seed=[seed, 2])
    ranges = advised.totals["cost"][1:], np.quantile(as_fitted, [0.05, 0.95], method="weibull")
    return wait, *(np.mean((low <= costs) & (costs <= high)) for low, high in ranges)


def budget_coverage(logs_drawn=110):
    """Print how often the advised option's 90% range holds what the true pumps go on to cost."""
    for copies in (1, 10):
        # The budget uses only the first 100 resamples, and none of the long run's simulations.
        with patch.multiple(_long_run, _RESAMPLES=100, _REPLACEMENTS=1000):
            results = [coverage_on_one_log(seed, copies) for seed in range(logs_drawn)]
        waits, planned, naive = np.transpose(results)

        print(f"{40 * copies} units, advised to wait on {waits.mean():.0%} of {logs_drawn} logs")
        for name, shares in [
            ("the plan's range (at least 85%)", planned),
            ("a forecast that takes the fit as true", naive),
        ]:
            error = shares.std() / math.sqrt(logs_drawn)
            worst = f"{shares.min():.0%} on the worst log"
            print(f"  {name}: {shares.mean():.1%} ± {error:.1%}, and {worst}")
