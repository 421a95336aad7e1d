"""Over many seeds, each problem is well posed, and its key agrees with `pss_core`."""

import re
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from lecturer.course_settings import Course
from lecturer.examination import paper
from lecturer.examination.kinds import as_product
from lecturer.examination.on_the_tools import COST_FUNCTION
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import pss_core as pss

SEEDS = range(60)
each_seed = pytest.mark.parametrize("seed", SEEDS)
draw = cache(paper.draw)


def problem(seed, number):
    found = draw(seed)[number - 1]
    return SimpleNamespace(**found.given), SimpleNamespace(**found.answers)


def product_of(given):
    return as_product(given.shape, given.scale, given.link, given.stay)


def one_site_with_a_spare(given):
    return pss.System(product_of(given), 1, 0, given.C1, given.K, 1, 1, 1)


def values_in(text):
    return [float(x) for x in re.findall(r"-?\d+(?:\.\d+)?", text)]


@each_seed
def test_the_price_of_a_rule(seed):
    given, key = problem(seed, 1)
    product = product_of(given)
    assert (key.sound, key.worn) == approx(
        (product.hazard(given.old), product.hazard(given.young, 1))
    )
    used = quad(product.hazard, 0, given.wears)[0]
    used += quad(product.hazard, given.wears, given.later, args=(1,))[0]
    assert key.survives == approx(np.exp(-used))
    costs = {
        name: pss.evaluate(one_site_with_a_spare(given), pss.Policy(0, ages)).cost_rate
        for name, ages in given.rules.items()
    }
    assert key.costs == approx(costs, rel=0.01)  # the paper rounds M and Q
    assert f"**rule {min(costs, key=costs.get)}**" in draw(seed)[0].parts[2].working


@each_seed
def test_the_stock_of_spares(seed):
    given, key = problem(seed, 2)
    product = as_product(3, 60, 2, 30)
    age = brentq(lambda age: product.cycle([age, age]).length - given.M, 1, 100)
    system = pss.System(
        product, given.N, given.C1, given.C2, 20, 1 / given.job, given.h_S, given.h_W
    )
    three, four = (pss.evaluate(system, pss.Policy(c, [age, age])) for c in (3, 4))
    assert key.empty == approx(three.stockout_probability)
    assert key.saving - given.h_S == approx(three.cost_rate - four.cost_rate, abs=1e-6)
    assert ("**yes**" in draw(seed)[1].parts[2].working) == (four.cost_rate < three.cost_rate)


@each_seed
def test_equal_hazards(seed):
    given, key = problem(seed, 3)
    product, ages = product_of(given), np.array([given.first, given.second])
    prices = []
    for step in 0.01 * np.eye(2):
        more, less = product.cycle(ages + step), product.cycle(ages - step)
        prices.append(
            (more.failure_probability - less.failure_probability) / (more.length - less.length)
        )
    assert key.high == np.argmax(prices)
    assert key.saved == approx(given.months * np.ptp(prices), rel=1e-3)
    assert key.matching == approx(product.equal_hazard_thresholds(product.hazard(ages[0]))[1])


@each_seed
def test_the_least_ratio_and_the_bound(seed):
    given, key = problem(seed, 4)
    costs = {
        name: pss.evaluate(given.system, pss.Policy(given.stock, ages)).cost_rate
        for name, ages in given.policies.items()
    }
    assert key.winner == min(costs, key=costs.get)
    assert key.cost == approx(costs[key.winner], rel=0.006)
    assert pss.optimize(given.system).policy.base_stock < key.bound
    assert pss.optimize(given.system, key.bound).cost_rate > key.cost


def cost_by(lines, system, stock, cycle):
    names = {}
    exec("\n".join(lines), names)
    fleet = SimpleNamespace(
        N=system.fleet_size,
        C1=system.remanufacture_cost,
        C2=system.new_cost,
        K=system.failure_penalty,
        mu=system.remanufacture_rate,
        h_S=system.stock_holding_cost,
        h_W=system.wip_holding_cost,
    )
    return names["cost"](fleet, stock, cycle.length, cycle.failure_probability)


@each_seed
def test_the_faults_in_the_solver_and_its_small_step(seed):
    given, key = problem(seed, 5)
    system = replace(pss.examples.pumps(), fleet_size=30 + seed % 30)
    cycle = system.product.cycle([36, 18, 9])
    true = pss.evaluate(system, pss.Policy(5, [36, 18, 9])).cost_rate
    assert cost_by(COST_FUNCTION, system, 5, cycle) == approx(true)
    pairs = enumerate(zip(given.lines, COST_FUNCTION, strict=True), 1)
    assert [k for k, (shown, right) in pairs if shown != right] == list(key.too_high)
    for k, too_high in key.too_high.items():
        lines = [*COST_FUNCTION[: k - 1], given.lines[k - 1], *COST_FUNCTION[k:]]
        assert (cost_by(lines, system, 5, cycle) - true) * (1 if too_high else -1) > 0.01
    later = product_of(given).state_probabilities(given.age + 0.5)
    assert key.later == approx(later, abs=0.001)
    part = draw(seed)[4].parts[1]
    given_shares = [float(x) for x in re.findall(r"P_[01] = ([\d.]+)", part.text)]
    tolerance = float(re.search(r"within ([\d.]+),", part.working)[1])
    assert min(abs(np.subtract(key.later, given_shares))) > tolerance


@each_seed
@pytest.mark.filterwarnings("ignore::pss_core.DataWarning")  # nine seals are very few
def test_the_fit_of_the_log(seed):
    given, key = problem(seed, 6)
    rows = []
    for unit, (wore, end, failed) in enumerate(given.log):
        rows += [(unit, wore, 1, False)] if wore else []
        rows.append((unit, end, int(bool(wore)), failed))
    log = pd.DataFrame(rows, columns=["unit", "age", "condition", "failed"])
    fitted = pss.fit(pss.read_histories(log), shape=1)
    product = fitted.product
    assert (key.hazard, key.link) == approx((product.hazard(1), product.link[1]))
    assert key.interval == approx(fitted.intervals["link, state 1"][1:], rel=1e-3)


# What only makes a table, and is not for the student to know.
BEHIND_THE_SCENES = {1: {"stay"}, 3: {"stay"}, 5: {"shape", "scale"}}


@each_seed
def test_the_paper_prints_each_given_number_and_the_key_each_answer(seed):
    for number, each in enumerate(draw(seed), 1):
        asked = " ".join([each.text, *(part.text for part in each.parts)])
        worked = " ".join(part.working for part in each.parts)
        assert not re.search(r"\bnan\b|\binf\b|\de[-+]\d|np\.", asked + worked)
        for name, value in each.given.items():
            if np.isscalar(value) and name not in BEHIND_THE_SCENES.get(number, ()):
                assert value in values_in(asked), name
        for name, value in each.answers.items():
            values = value.values() if isinstance(value, dict) else np.ravel(value).tolist()
            for answer in (x for x in values if isinstance(x, float)):
                assert approx(answer, rel=0.02) in values_in(worked), name


@each_seed
def test_each_answer_in_the_key_has_the_three_digits_that_the_paper_asks_for(seed):
    worked = " ".join(part.working for each in draw(seed) for part in each.parts)
    answers = re.findall(r"\*\*-?(\d+\.\d*)\*\*", worked)
    assert len(answers) > 20
    assert [x for x in answers if len(x.replace(".", "").lstrip("0")) < 3 or x[-1] == "."] == []


def test_each_seed_has_its_own_numbers_and_the_same_marks():
    assert [each.text for each in paper.draw(0)] == [each.text for each in draw(0)]
    for versions in zip(*map(draw, SEEDS), strict=True):
        assert len({str(each.answers) for each in versions}) == len(SEEDS)
    assert {sum(each.marks for each in draw(seed)) for seed in SEEDS} == {80}


def test_the_paper_gives_away_no_working():
    students, key = (
        write(draw(0), "ABC", Course("OR")) for write in (paper.for_students, paper.key)
    )
    for secret in ('class="working"', "should be <code>"):
        assert secret in key and secret not in students
