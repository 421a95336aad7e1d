"""The book's general claims about costs and policies, each tried on random fleets.

Where a chapter has its own code for a claim, the test runs that code.
With `-s`, each test prints the count that the page "Measurements" gives for it.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from chapters import model
from random_fleets import each_seed, random_fleet, seeds
from scipy import stats
from scipy.optimize import minimize, minimize_scalar

import pss_core as pss

best = cache(pss.optimize)
worth = model("12_worth")


def fleets(quick, **kind):
    return [random_fleet(seed, **kind) for seed in seeds(quick)]


def with_a_loop(systems):
    return [system for system in systems if best(system).policy.base_stock]


def share_that_hold(claim, outcomes):
    outcomes = list(outcomes)
    print(f"\n{claim}: {sum(outcomes)} of {len(outcomes)}")
    return sum(outcomes) / len(outcomes)


def least_cost_by_recursion(system, thresholds):
    """Return equation (11) at its best stock, by Erlang B's recursion and not by the package."""
    cycle, h_S = system.product.cycle(thresholds), system.stock_holding_cost
    demand, mu = system.fleet_size / cycle.length, system.remanufacture_rate
    b1 = system.remanufacture_cost + (system.wip_holding_cost - h_S) / mu
    certain = demand * (b1 + system.failure_penalty * cycle.failure_probability)
    least, stock, p_L = math.inf, 0, 1
    while (cost := h_S * stock + certain + demand * (system.new_cost - b1) * p_L) < least:
        least, stock = cost, stock + 1
        p_L = demand / mu * p_L / (stock + demand / mu * p_L)
    return least


@cache
def ladder(system):
    """Return chapter 12's ladder, with a wider search for one age than its two fleets need."""
    by_age = minimize_scalar(lambda x: worth.by_age_alone(system, math.exp(x)), bounds=(-5, 1))
    return worth.ladder(system, math.exp(by_age.x))


def least_off_the_curve(cost, thresholds, tries):
    """Search all ordered thresholds, from a start that has unequal hazards."""
    start = np.log(thresholds) + np.linspace(0.3, -0.3, len(thresholds))
    return minimize(
        lambda logs: cost(-np.sort(-np.exp(logs))),
        start,
        method="Nelder-Mead",
        options={"maxfev": tries},
    ).fun


def with_two_kinds(system, gap):
    return replace(
        system,
        failed_remanufacture_cost=1 / (1 - gap),
        failed_remanufacture_rate=system.remanufacture_rate * (1 - gap),
    )


def test_the_fewer_the_spares_the_longer_each_product_is_kept():
    def holds(system):
        stocks = np.unique(np.linspace(0, best(system).policy.base_stock + 4, 8).astype(int))
        ages = [pss.optimize(system, stock).policy.thresholds[0] for stock in stocks]
        return np.all(np.diff(ages) < 1e-4 * ages[0])

    assert share_that_hold("fewer spares, later replacement", map(holds, fleets(20))) == 1


def test_the_cost_is_usually_flat_near_its_minimum():
    def holds(system):
        policy = best(system).policy
        rivals = [replace(policy, thresholds=np.multiply(policy.thresholds, k)) for k in (0.9, 1.1)]
        costs = [pss.evaluate(system, rival).cost_rate for rival in rivals]
        return max(costs) < 1.02 * best(system).cost_rate

    assert share_that_hold("ages 10% out cost under 2%", map(holds, fleets(20))) >= 0.85


@pytest.mark.parametrize("gap", [0, 0.6])
def test_no_thresholds_off_the_equal_hazard_curve_are_cheaper(gap):
    def holds(system):
        system = with_two_kinds(system, gap) if gap else system
        policy = best(system).policy

        def cost(ages):
            return pss.evaluate(system, replace(policy, thresholds=ages)).cost_rate

        found = least_off_the_curve(cost, policy.thresholds, 150)
        return found > best(system).cost_rate * (1 - 1e-7)

    assert share_that_hold(f"equal hazard is best, gap {gap}", map(holds, fleets(8))) == 1


def test_a_planner_who_averages_two_kinds_of_returns_replaces_too_late():
    def holds(system):
        right, planned = model("08_two_returns").compare(system)
        return planned.policy.thresholds[0] > right.policy.thresholds[0]

    rng = np.random.default_rng(0)
    systems = with_a_loop(with_two_kinds(each, rng.uniform(0.1, 0.8)) for each in fleets(20))
    assert share_that_hold("one category, too late", map(holds, systems)) == 1


def peakedness_by_midpoints(system, result):
    mu, thresholds = system.remanufacture_rate, result.policy.thresholds
    step = min(thresholds[0], 40 / mu) / 4000
    ages = step * np.arange(0.5, 4000)
    outlasts = system.product.state_probabilities(ages) * np.less.outer(ages, thresholds)
    job_ends_first = mu * step * np.exp(-mu * ages) @ outlasts.sum(axis=1)
    return 1 / job_ends_first - 1 / (mu * result.cycle_length)


def test_demand_is_usually_smoother_than_poisson_and_erlang_b_overstates_stockouts():
    smoother, overstated = [], []
    for system in with_a_loop(fleets(12)):
        result = best(system)
        peakedness = model("11_poisson").peakedness(system, result)
        assert peakedness == pytest.approx(peakedness_by_midpoints(system, result), abs=2e-3)
        smoother.append(peakedness < 1)
        real = pss.simulate(system, result.policy, 200_000).stockout_probability
        overstated.append(result.stockout_probability > real.mean + real.half_width)
    assert share_that_hold("peakedness below 1", smoother) > 0.9
    assert share_that_hold("Erlang B clearly too high", overstated) > 0.8


@each_seed(10)
def test_the_ladders_rungs_and_the_true_price_agree_with_a_second_method(seed):
    system = random_fleet(seed)
    product, K, states = system.product, system.failure_penalty, len(system.product.link)

    def as_maintenance_sees_it(log_level):
        cycle = product.cycle(product.equal_hazard_thresholds(math.exp(log_level)))
        return (1 + K * cycle.failure_probability) / cycle.length

    found = minimize_scalar(as_maintenance_sees_it, bounds=(-5, 3), options={"xatol": 1e-7})
    thresholds = product.equal_hazard_thresholds(math.exp(found.x))
    apart = least_cost_by_recursion(system, thresholds)
    alarms = [np.where(np.arange(states) < alarm, math.inf, 0) for alarm in range(1, states)]
    assert worth.ladder(system, 0.3) == pytest.approx(
        {
            "run to failure": least_cost_by_recursion(system, [math.inf] * states),
            "by age alone": least_cost_by_recursion(system, [0.3] * states),
            "by condition alone": min(least_cost_by_recursion(system, each) for each in alarms),
            "by both, then the stock": apart,
            "all jointly": best(system).cost_rate,
        },
        rel=1e-5,
    )
    cycle = product.cycle(thresholds)
    price = apart * cycle.length / system.fleet_size - K * cycle.failure_probability
    assert worth.true_price(system) == pytest.approx(price, rel=1e-4)


def test_going_by_condition_alone_passes_over_a_state_that_is_nearly_harmless():
    pumps = pss.examples.pumps()
    sojourns = [stats.expon(scale=5), stats.expon(scale=30)]
    system = replace(pumps, product=pss.Product(pumps.product.baseline, [1, 1.1, 20], sojourns))
    early = least_cost_by_recursion(system, [math.inf, 0, 0])
    late = least_cost_by_recursion(system, [math.inf, math.inf, 0])
    assert worth.by_condition_alone(system) == pytest.approx(late) and late < early


def test_joint_planning_earns_little_unless_the_true_price_is_far_above_a_rebuild():
    gains = np.array([worth.joint_gain(system) for system in fleets(30)])
    prices = np.array([worth.true_price(system) for system in fleets(30)])
    assert share_that_hold("joint gain under 1% at a low price", gains[prices < 1.5] < 0.01) == 1
    print(f"joint gain: median {np.median(gains):.2%}, largest {gains.max():.1%}")
    assert gains.max() > 0.01 and prices[gains.argmax()] > 2


def test_age_and_condition_usually_each_earn_most_when_adopted_first():
    def holds(system):
        costs = ladder(system)
        age_first = costs["run to failure"] - costs["by age alone"]
        by_condition = min(costs["by condition alone"], costs["run to failure"])
        return age_first > by_condition - costs["all jointly"]

    assert share_that_hold("each earns most first", map(holds, fleets(30))) > 0.85


def test_replacing_early_and_rebuilding_usually_each_earn_more_than_joint_planning():
    def holds(system):
        costs = ladder(system)
        separately, jointly = costs["by both, then the stock"], costs["all jointly"]
        early = costs["run to failure"] - separately
        rebuilding = pss.optimize(system, 0).cost_rate - jointly
        return min(early, rebuilding) > separately - jointly

    assert share_that_hold("the first two steps earn more", map(holds, fleets(30))) > 0.85


def test_misjudging_the_life_usually_hurts_most_and_otherwise_the_workshops_rate():
    mistakes = {
        "life": ["life scale"],
        "rate": ["workshop rate, $\\mu$"],
        "penalty": ["failure penalty, $K$"],
        "holding": ["shelf holding, $h_S$", "workshop holding, $h_W$"],
    }

    def regret(system, mistake, factor):
        belief = system
        for name in mistakes[mistake]:
            belief = worth.scaled(belief, name, factor)
        return worth.regret(system, belief)

    def worst_input(system):
        regrets = {each: max(regret(system, each, k) for k in (0.5, 2)) for each in mistakes}
        assert max(regrets.values()) > 0
        return max(regrets, key=regrets.get)

    worst = np.array([worst_input(system) for system in fleets(15)])
    assert share_that_hold("the life hurts most", worst == "life") > 0.7
    assert share_that_hold("or the rate", np.isin(worst, ["life", "rate"])) > 0.9


def test_free_inspections_cost_between_a_sensor_and_age_alone():
    def holds(system):
        every = best(system).cycle_length / 4
        cost = pss.optimize(replace(system, inspection_interval=every)).cost_rate
        return best(system).cost_rate < cost <= ladder(system)["by age alone"] * (1 + 1e-5)

    assert share_that_hold("inspections between", map(holds, fleets(8, exponential=True))) == 1


def test_an_ageless_product_is_replaced_early_just_above_the_break_even_penalty():
    def holds(system):
        link, sojourn = system.product.link[1], system.product.sojourns[0]
        drive = pss.Product(stats.expon(), [1, link], [sojourn])
        ratio = model("15_real_fleets").break_even_ratio(1, link, 1 / sojourn.mean())
        break_even = system.new_cost * ratio
        cases = [
            replace(system, product=drive, failure_penalty=k * break_even) for k in (0.99, 1.01)
        ]
        return [pss.optimize(case, 0).policy.thresholds[1] for case in cases] == [math.inf, 0]

    assert share_that_hold("break-even penalty", map(holds, fleets(10, exponential=True))) == 1


def test_keeping_good_returns_pays_wherever_a_loop_does():
    loop = model("17_outside_returns")

    def holds(system):
        failures = system.fleet_size * best(system).failure_probability / best(system).cycle_length
        scrapping, keeping = (loop.best(system, 2 * failures, keep)[0] for keep in (False, True))
        return keeping <= scrapping * (1 + 1e-6)

    assert share_that_hold("keeping pays", map(holds, with_a_loop(fleets(6, most=6)))) == 1


def test_one_more_product_costs_no_more_than_the_average():
    plan = model("18_growth").plan

    def holds(system):
        size = system.fleet_size
        before, after = (plan(system, N).cost_rate for N in (size, size + 1))
        return after - before <= before / size * (1 + 1e-7)

    assert share_that_hold("one more costs less", map(holds, fleets(20))) == 1


def test_safety_stock_grows_as_the_square_root_of_a_large_fleet():
    def safety(system, size):
        return model("18_growth").load_and_safety_stock(system, size)[1]

    def holds(system):
        return safety(system, 10**8) == pytest.approx(10 * safety(system, 10**6), rel=0.05)

    assert share_that_hold("square root", map(holds, with_a_loop(fleets(10)))) > 0.95


def test_equal_hazard_is_best_on_a_faster_clock_too():
    clock = model("19_accelerated")

    def holds(system):
        link, (shape,) = np.array(system.product.link), system.product.baseline.args
        means = tuple(each.mean() for each in system.product.sojourns)
        product = clock.Wearing(shape, 1, tuple(link ** (0.5 / shape)), tuple(link**0.5), means)
        least, stock, wears = clock.solve(system, product, [best(system).policy.base_stock, 10**6])

        def cost(rival):
            return clock.cost(system, stock, *clock.cycle(product, rival))

        return least_off_the_curve(cost, wears, 100) > least * (1 - 1e-6)

    assert share_that_hold("faster clock", map(holds, fleets(5, exponential=True))) == 1
