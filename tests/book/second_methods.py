"""Hold what a chapter works out to a second method, whatever its inputs are.

Each function gets the notebook's names, as they stand after its last cell.
"""

import numpy as np
from pytest import approx
from scipy.optimize import minimize

import pss_core as pss


def visits_all_the_time_give_the_watched_cost(chapter):
    simulated = chapter.cost_if_inspected(chapter.pumps, 1e-9)
    assert simulated == approx(pss.optimize(chapter.pumps).cost_rate, rel=0.005)


def simulated_cycles_cost_what_the_areas_say(chapter):
    cycle = chapter.pump.cycle(chapter.thresholds)
    cost = chapter.remanufacture_cost + chapter.failure_penalty * cycle.failure_probability
    assert chapter.costs.sum() / chapter.lengths.sum() == approx(cost / cycle.length, rel=0.015)
    assert len(chapter.reached) == 1703
    ages = [0.5, 0.07, 0.01]
    assert vars(chapter.product.cycle(ages)) == approx(vars(chapter.example.product.cycle(ages)))


def the_flows_give_the_slope_of_the_curve(chapter):
    before, after = chapter.pump.state_probabilities(chapter.age + np.array([-0.01, 0.01]))[:, 1]
    assert chapter.change == approx(1000 * (after - before) / 0.02, rel=1e-3, abs=1e-4)


def the_bill_and_the_landscape_agree_with_the_package(chapter):
    assert sum(chapter.bill.values()) == approx(
        pss.evaluate(chapter.pumps, chapter.policy).cost_rate
    )
    assert 1 - 1e-9 <= chapter.landscape.min() / pss.optimize(chapter.pumps).cost_rate < 1.002


def searched(cost, start):
    """Return the three ages that a blind search finds cheapest, and their cost."""

    def of_logs(logs):
        return cost(np.sort(np.exp(logs))[::-1])

    options = {"xatol": 1e-5, "fatol": 1e-9}
    found = minimize(of_logs, np.log(start), method="Nelder-Mead", options=options)
    return np.sort(np.exp(found.x))[::-1], found.fun


def brute_force_and_simulation_give_the_gearboxes_gain(chapter):
    fleet, start = chapter.gearboxes, chapter.scale * np.array([0.5, 0.25, 0.1])

    def as_maintenance_sees_it(ages):
        cycle = fleet.product.cycle(ages)
        cost = fleet.remanufacture_cost + fleet.failure_penalty * cycle.failure_probability
        return cost / cycle.length

    def bill(stock):
        return lambda ages: pss.evaluate(fleet, pss.Policy(stock, ages)).cost_rate

    stocks = range(2 * chapter.apart.policy.base_stock + 3)
    ages, _ = searched(as_maintenance_sees_it, start)
    apart = min(bill(stock)(ages) for stock in stocks)
    joint = min(searched(bill(stock), start)[1] for stock in stocks)
    assert chapter.apart.policy.thresholds == approx(ages, rel=1e-3)
    assert chapter.gain == approx(1 - joint / apart, abs=1e-4)

    rest = apart - chapter.apart.cost_parts.failures
    swaps = fleet.fleet_size / fleet.product.cycle(ages).length
    assert chapter.true_price == approx(rest / swaps, rel=1e-3)

    run_apart = pss.simulate(fleet, chapter.apart.policy, 200_000, seed=1).cost_rate
    run_joint = pss.simulate(fleet, chapter.joint.policy, 200_000, seed=1).cost_rate
    assert chapter.gain == approx(1 - run_joint.mean / run_apart.mean, abs=0.035)


def the_workshop_never_holds_more_than_the_stock(chapter):
    assert 0 <= chapter.wip.min() < chapter.wip.max() <= chapter.base_stock


def a_mean_sojourn_is_the_time_at_risk_over_the_moves(chapter):
    by_hand = chapter.histories.time_at_risk[0] / chapter.histories.moves[0]
    assert chapter.fitted.product.sojourns[0].mean() == approx(by_hand)


def frequent_free_visits_are_as_good_as_sensors(chapter):
    watched = pss.optimize(chapter.watched).cost_rate
    assert watched < chapter.least_cost(chapter.sensor_age / 400, 0) < 1.005 * watched


def endless_offers_give_the_papers_loop(chapter):
    assert chapter.best(chapter.pumps, 1e6)[0] == approx(chapter.unbroken.cost_rate, rel=1e-6)


def with_no_set_up_cost_we_order_all_the_time(chapter):
    gap, _ = chapter.expansion(chapter.grown, chapter.growth_rate, 1e-9, chapter.discount)
    assert gap < 0.01


SECOND_METHODS = {
    "01_fleet_and_spares": visits_all_the_time_give_the_watched_cost,
    "02_when_to_replace": simulated_cycles_cost_what_the_areas_say,
    "03_cycle": the_flows_give_the_slope_of_the_curve,
    "05_joint_cost": the_bill_and_the_landscape_agree_with_the_package,
    "07_stock": brute_force_and_simulation_give_the_gearboxes_gain,
    "11_poisson": the_workshop_never_holds_more_than_the_stock,
    "13_records": a_mean_sojourn_is_the_time_at_risk_over_the_moves,
    "14_inspected": frequent_free_visits_are_as_good_as_sensors,
    "17_outside_returns": endless_offers_give_the_papers_loop,
    "18_growth": with_no_set_up_cost_we_order_all_the_time,
}
