"""However far apart its inputs lie, a system is solved or refused by name, in few steps."""

import math
import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pss_core as pss
from pss_core import erlang
from pss_core.search._frontier import Frontier

pytestmark = pytest.mark.filterwarnings("ignore::pss_core.AccuracyWarning")
NAMES = "remanufacture_rate|inspection_interval|failure_penalty|new_cost|baseline|link"
PUMPS = pss.examples.pumps()


@pytest.fixture(autouse=True)
def step_limits(monkeypatch):
    """Fail a search at its first step too many. Each of its loops takes one of these two."""

    def limit(owner, name, most):
        step = getattr(owner, name)
        taken = iter(range(most))

        def counted(*arguments):
            assert next(taken, None) is not None, f"over {most} calls of {name}"
            return step(*arguments)

        monkeypatch.setattr(owner, name, counted)

    limit(erlang, "_loss", 10_000)
    limit(Frontier, "divided", 7_000)


def random_system(seed, decades):
    """Return a system, and a stock to hold or None. Some inputs are `decades` out of line."""
    rng = np.random.default_rng([seed, decades])

    def factor(chance=0.3):
        exponent = rng.uniform(-1, 1)
        if rng.random() < chance:
            exponent *= decades
        return 10**exponent

    life = factor(0.7)
    price = factor()
    states = rng.choice([1, 2, 3])
    month = rng.choice([life, 1])
    product = pss.Product(
        stats.weibull_min(rng.choice([1, 1.01, 1.95, 4, 50]), scale=life),
        np.cumprod([1, *(1 + factor(0.1) for _ in range(states - 1))]),
        [stats.expon(scale=life * factor(0.2)) for _ in range(states - 1)],
    )

    rate = factor() / month
    fleet = int(10 ** rng.uniform(0, 9))
    costs = price, price * (1 + factor(0.1)), price * factor()
    holding = price * factor() / month / 10, price * factor() / month / 10
    second = (price * factor(), rate * factor()) if rng.random() < 0.25 else ()
    system = pss.System(product, fleet, *costs, rate, *holding, *second)

    if seed % 2:
        interval = life * max(factor(), 0.03) / 3
        system = replace(system, inspection_interval=interval, inspection_cost=price * factor())

    held = int(10 ** rng.uniform(0, 12)) if rng.random() < 0.2 else None
    return system, held


def assert_no_other_stock_is_cheaper(system, best):
    found = best.policy.base_stock
    shares = np.array([0.5, 0.99, 1, 1.01, 2])
    load = system.fleet_size / best.cycle_length / system.remanufacture_rate
    for stock in np.clip([0, 1, 1e12, *found * shares, *load * shares], 0, 1e12).round():
        rival = pss.evaluate(system, replace(best.policy, base_stock=stock))
        assert rival.cost_rate >= best.cost_rate * (1 - 1e-5)


@pytest.mark.parametrize("decades", [8, 30])
@pytest.mark.parametrize("seed", range(100))
def test_any_system_is_solved_or_refused_by_name(seed, decades):
    try:
        system, held = random_system(seed, decades)
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", pss.AccuracyWarning)
            best = pss.optimize(system, held)
    except ValueError as refusal:
        assert re.search(NAMES, str(refusal))
        return
    assert 0 < best.cost_rate < math.inf and min(vars(best.cost_parts).values()) >= 0
    if held is None and not doubts:
        assert_no_other_stock_is_cheaper(system, best)


@pytest.mark.parametrize("states", [1, 3])
def test_a_life_in_the_wrong_unit(states):
    life = stats.weibull_min(1.95, scale=7.6e-14)
    product = pss.Product(life, [1]) if states == 1 else replace(PUMPS.product, baseline=life)
    loop = {"remanufacture_rate": 6, "stock_holding_cost": 1.2, "wip_holding_cost": 0.72}
    system = replace(PUMPS, product=product, **loop)
    with pytest.raises(ValueError, match="past the limit.*remanufacture_rate.*time unit"):
        pss.optimize(system)


@pytest.mark.parametrize("interval", [None, 6])
def test_a_swamped_workshop_gets_the_stock_that_its_limit_gives(interval):
    """With a load a far above c, about c/(a − c) spares lie idle, so (a − c)² = a·h_S/gain."""
    ageless = pss.Product(stats.expon(), [1])
    system = pss.System(ageless, 10**9, 3, 9, 20, 0.1, 6e5, 0, inspection_interval=interval)
    load = 1e10
    gain = (9 - 3) * 0.1
    shortfall = load - pss.optimize(system).policy.base_stock
    assert shortfall == approx(math.sqrt(load * (6e5 + gain) / gain), rel=1e-2)


def test_a_prohibitive_shelf_holds_nothing_and_costs_nothing():
    best = pss.optimize(replace(PUMPS, stock_holding_cost=1e25))
    assert best.policy.base_stock == 0
    assert best.cost_rate == approx(pss.optimize(PUMPS, 0).cost_rate, rel=1e-12)


@pytest.mark.parametrize("shape", [3.2, 3.86, 50, 96])
def test_a_penalty_beyond_the_tables_digits_gives_a_warning(shape):
    product = pss.Product(stats.weibull_min(shape, scale=60), [1])
    with pytest.warns(pss.AccuracyWarning, match="failure_penalty"):
        assert pss.optimize(replace(PUMPS, product=product, failure_penalty=1e44)).cost_rate > 0


def test_failed_returns_that_are_rebuilt_at_once():
    def cost(rate):
        system = replace(PUMPS, failed_remanufacture_cost=4, failed_remanufacture_rate=rate)
        return pss.optimize(system).cost_rate

    assert cost(1e20) == approx(cost(1e10), rel=1e-9)


def test_an_inspected_search_that_cannot_settle_stops_and_says_so():
    sojourns = [stats.expon(scale=mean) for mean in (2.7, 1e-19, 0.23, 8.8, 1e-18)]
    product = pss.Product(stats.uniform(1, 1), [1, 2, 4, 14, 18, 18], sojourns)
    system = pss.System(product, 6 * 10**7, 1, 1.2, 1.2, 2e-3, 1e-15, 2e-4, 3e8, 5e-16)
    system = replace(system, inspection_interval=0.2067, inspection_cost=4e-4)
    with pytest.warns(pss.AccuracyWarning, match="A policy may exist"):
        pss.optimize(system)


@pytest.mark.parametrize("interval", [None, 6])
def test_a_cost_that_overflows_is_refused(interval):
    system = replace(PUMPS, inspection_interval=interval, fleet_size=10**9)
    system = replace(system, remanufacture_cost=1e305, new_cost=1e306)
    with pytest.raises(ValueError, match="out of numerical range"):
        pss.optimize(system)
    with pytest.raises(ValueError, match="out of numerical range"):
        pss.evaluate(system, pss.Policy(1, [27, 11, 4]))


def test_a_rate_whose_job_time_overflows_is_refused():
    with pytest.raises(ValueError, match="remanufacture_rate.*out of numerical range"):
        pss.optimize(replace(PUMPS, remanufacture_rate=1e-315))
