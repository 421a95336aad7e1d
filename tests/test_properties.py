import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from strategies import system_builders

import pss_core as pss

seeds = st.integers(0, 2**32 - 1)


def random_thresholds(rng, states):
    return np.sort(np.exp(rng.uniform(-3, 1, states)))[::-1]


@given(system_builders(), st.sampled_from([1e-6, 24, 3.2e7]))
def test_a_change_of_time_unit_changes_only_the_unit(build, unit):
    best, rescaled = pss.optimize(build()), pss.optimize(build(unit))
    assert rescaled.policy.base_stock == best.policy.base_stock
    assert rescaled.cost_rate * unit == approx(best.cost_rate, rel=1e-7)
    assert np.divide(rescaled.policy.thresholds, unit) == approx(best.policy.thresholds, rel=1e-4)


@given(system_builders(), seeds)
def test_no_nearby_or_random_policy_beats_the_optimum(build, seed):
    system, rng = build(), np.random.default_rng(seed)
    best = pss.optimize(system)
    stock, ages = best.policy.base_stock, np.array(best.policy.thresholds)
    for spread in np.geomspace(1e-3, 1, 30):
        nearby = np.sort(ages * np.exp(rng.normal(0, spread, len(ages))))[::-1]
        for rival in (
            pss.Policy(max(stock + rng.integers(-2, 3), 0), nearby),
            pss.Policy(rng.integers(2 * stock + 5), random_thresholds(rng, len(ages))),
        ):
            assert pss.evaluate(system, rival).cost_rate >= best.cost_rate * (1 - 1e-8)


@given(st.floats(0.2, 30), st.floats(0.05, 0.95), st.floats(1, 20), seeds)
def test_splitting_a_state_changes_nothing(shape, share, link, seed):
    baseline, first, scale = stats.weibull_min(2.5), stats.uniform(0.05, 0.3), 0.4 / shape
    whole = pss.Product(baseline, [1, link, 30], [first, stats.gamma(shape, scale=scale)])
    halves = [stats.gamma(shape * part, scale=scale) for part in (share, 1 - share)]
    split = pss.Product(baseline, [1, link, link, 30], [first, *halves])
    ages = random_thresholds(np.random.default_rng(seed), 3)
    assert vars(split.cycle(ages[[0, 1, 1, 2]])) == approx(vars(whole.cycle(ages)), rel=1e-6)


@given(system_builders(), seeds)
def test_m_and_q_agree_with_plain_monte_carlo(build, seed):
    product, rng, count = build().product, np.random.default_rng(seed), 20_000
    thresholds = random_thresholds(rng, len(product.link))
    stays = [law.rvs(count, random_state=rng) for law in product.sojourns]
    moves = np.cumsum([np.zeros(count), *stays, np.full(count, np.inf)], axis=0)
    failure, planned = np.full((2, count), np.inf)
    for link, age, start, end in zip(product.link, thresholds, moves, moves[1:], strict=False):
        with np.errstate(divide="ignore", over="ignore"):
            fails = product.baseline.isf(
                product.baseline.sf(start) * rng.random(count) ** (1 / link)
            )
        failure = np.minimum(failure, np.where(fails < end, fails, np.inf))
        planned = np.minimum(planned, np.where(age < end, np.maximum(age, start), np.inf))
    lives, cycle = np.minimum(failure, planned), product.cycle(thresholds)
    chance = cycle.failure_probability
    assert lives.mean() == approx(cycle.length, abs=(5 * lives.std() + 0.02) / count**0.5)
    spread = (chance * (1 - chance) / count) ** 0.5
    assert np.mean(failure < planned) == approx(chance, abs=5 * spread + 3 / count)
