"""The mock exam, the paper tutorials and the labs' answers: their form, and their numbers."""

import math
import re
import warnings
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from building import refresh
from building.questions import exercises
from chapters import NOTEBOOKS, code_cells, printed, tags
from lecturer.examination import paper
from lecturer.worksheets import markup
from lecturer.worksheets.markup import numbers
from pytest import approx
from scipy import stats
from scipy.integrate import simpson
from scipy.optimize import brentq, minimize_scalar

import pss_core as pss

PUMPS = pss.examples.pumps()
TUTORIALS = [f"tutorials/tutorial{week}" for week in (1, 2, 3, 4)]
PAGES = ["mock_exam", *TUTORIALS, "labs/answers"]


def source(page):
    return (refresh.BOOK / "teaching" / f"{page}.md").read_text(encoding="utf-8")


@cache
def text(page):
    return markup.filled(source(page))


def sections(page):
    """Return the questions and the answers of each section that has answers."""
    halves = [part.split("+++ answer") for part in text(page).split("\n## ")]
    return [half for half in halves if len(half) == 2]


def bold_numbers(problem):
    """Return the numbers that the answers to a problem of the mock exam set in bold."""
    _, answer = sections("mock_exam")[problem - 1]
    bold = re.findall(r"(?:\*\*|\\mathbf\{)(?:falls by about )?(-?\d+\.?\d*)[*}% ]", answer)
    return [float(number) for number in bold]


def weibull(shape, scale):
    return pss.Product(stats.weibull_min(shape, scale=scale), [1], [])


def one_site(product, price, penalty):
    """With no stock, every replacement costs `price`."""
    return pss.System(product, 1, 0, price, penalty, 1, 1, 1)


def exercise_targets(chapter, number):
    (cell,) = (c for c in NOTEBOOKS[chapter].cells if c.source.startswith(f"**Exercise {number} "))
    return list(map(float, exercises.BLANK.findall(cell.source.partition(exercises.AIM)[2])))


@pytest.mark.parametrize("page", PAGES)
def test_nothing_is_left_to_fill_in(page):
    assert markup.MARKER in source(page)
    assert not re.findall(r"\{\{\w|Aim for|\\tag|\bnan\b|np\.float|\de-0", text(page))


def test_some_page_quotes_each_problem():
    quoted = re.findall(r"\{\{(\w+)\.", "".join(map(source, PAGES)))
    assert set(markup.PROBLEMS) <= set(quoted)


@pytest.mark.parametrize(
    ("piece", "message"),
    [
        ("{{nothing.M}}", "is called 'nothing'"),
        ("{{trams.speed}}", "trams has no number called 'speed'"),
        ("{{trams.alone[9]}}", "trams has no number called"),
        ("{{exercise 4.9}}", "no exercise 4.9"),
        ("{{solution 42.1}}", "no chapter 42"),
        ("{{exercise four}}", "no chapter four"),
        ("{{figure 2.1}}", "cannot hold"),
    ],
)
def test_a_piece_that_does_not_exist_is_named(piece, message):
    with pytest.raises(ValueError, match=message):
        markup.filled(piece)


def test_a_rounded_number_keeps_four_digits_and_an_exact_one_gains_none():
    assert markup.filled("{{trams.bought}} {{trams.rate}} {{pumps.K}}") == "0.3640 0.3 20"


@pytest.mark.parametrize("page", ["mock_exam", *TUTORIALS])
def test_in_the_pdf_the_answers_start_a_page_after_the_last_question(page):
    asked, answered = markup.arranged(text(page), for_the_site=False).split("\\clearpage")
    for question, answer in sections(page):
        assert question.strip() in asked
        assert answer.strip() in answered and answer.strip() not in asked


# The mock exam


def test_the_mock_has_the_real_formula_sheet():
    assert paper._FORMULAS.strip() in source("mock_exam")


def test_the_mock_has_six_problems_and_80_marks_and_says_what_earns_each():
    totals = []
    for question, answer in sections("mock_exam"):
        parts = [int(marks) for marks in re.findall(r"\*\*\[(\d+)\]\*\*", question)]
        schemes = re.findall(r"^\*Marks(: .*)", answer, re.M)
        assert [sum(map(int, re.findall(r"[:;] (\d) for", each))) for each in schemes] == parts
        assert f"({sum(parts)} marks)" in question
        totals.append(sum(parts))
    assert len(totals) == 6 and sum(totals) == 80


def runs_of_words(prose, length=7):
    """Numbers and formulas count as one and the same word, since a seed changes them."""
    masked = re.sub(r"\$[^$]*\$|\d[\d.]*", " # ", prose.lower())
    words = re.findall(r"[^\W\d]+|#", re.sub(r"#[#\W]*", "# ", masked))
    return {" ".join(words[k : k + length]) for k in range(len(words) - length + 1)}


def test_the_mock_shares_no_long_run_of_words_with_the_real_problems():
    mock = runs_of_words(" ".join(half for each in sections("mock_exam") for half in each))
    for seed in range(5):
        for problem in paper.draw(seed):
            parts = [f"{part.text} {part.working}" for part in problem.parts]
            assert runs_of_words(" ".join([problem.text, *parts])) & mock == set()


def test_problem_1_agrees_with_the_package():
    given = numbers("spindles")
    spindle = weibull(given.shape, given.scale)
    site = one_site(spindle, given.C1, given.K)
    by_age = pss.evaluate(site, pss.Policy(0, [given.age]))
    to_failure = pss.evaluate(site, pss.Policy(0, [math.inf]))
    prices = [given.C1, given.C1, given.C1 + given.K]
    with_sensor = np.dot(given.shares, prices) / np.dot(given.shares, given.lengths)
    wanted = [
        by_age.failure_probability,
        by_age.cycle_length,
        by_age.cost_rate,
        to_failure.cost_rate,
        by_age.cost_rate - with_sensor,
        spindle.hazard(given.age) / spindle.hazard(given.young),
        1,
    ]
    assert bold_numbers(1) == approx(wanted, rel=0.002)
    assert by_age.cost_rate < to_failure.cost_rate and sum(given.shares) == approx(1)


def test_problem_2_agrees_with_the_package():
    given = numbers("trams")

    def depot(size, stock):
        prices = given.C1, given.C2, 1, 1 / given.job, given.h_S, given.h_W
        system = pss.System(weibull(1, given.M), size, *prices)
        return pss.evaluate(system, pss.Policy(stock, [math.inf]))

    alone = depot(given.N, given.stock)
    shared = (depot(2 * given.N, stock) for stock in range(9))
    joint = next(each for each in shared if each.stockout_probability <= alone.stockout_probability)
    wanted = [
        12 * alone.cost_parts.new_products / given.C2,
        alone.mean_wip,
        given.stock - alone.mean_wip,
        joint.policy.base_stock,
        2 * alone.cost_rate - joint.cost_rate,
    ]
    assert bold_numbers(2) == approx(wanted, rel=0.001)


def test_problem_3_agrees_with_the_package():
    given = numbers("turbochargers")
    *hazards, lower_by, fall, shape, link = bold_numbers(3)
    halfway = [given.product.hazard(age + 0.5, state) for state, age in enumerate(given.ages)]
    assert hazards == approx(halfway, rel=0.005)

    # The table has slopes on one side only, so the real trade differs a little.
    first, second, third = given.ages
    traded = given.product.cycle([first + 1, second - lower_by, third])
    assert traded.length == approx(given.today.length, abs=0.05)
    assert given.today.failure_probability - traded.failure_probability == approx(fall, rel=0.1)

    baseline = stats.weibull_min(shape, scale=50)
    other = replace(given.product, baseline=baseline, link=[1, given.link_1, link])
    ages = other.equal_hazard_thresholds(other.hazard(given.best[0]))
    assert ages == approx(given.best, rel=0.001)


def test_problem_4_agrees_with_a_numerical_search():
    given = numbers("rams")
    b1 = given.C1 + (given.h_W - given.h_S) / given.mu

    def cost(M):
        return b1 + given.K * (M / given.span) ** 3

    def least(function):
        return minimize_scalar(function, bounds=(1, given.longest))

    fee = cost(given.today) / given.today
    wanted = [fee]
    for _ in range(2):
        found = least(lambda M, fee=fee: cost(M) - fee * M)
        fee = cost(found.x) / found.x
        wanted += [found.x, found.fun, fee]
    wanted.append(least(lambda M: cost(M) - given.target * M).fun)
    assert bold_numbers(4) == approx(wanted, rel=0.001)

    best = least(lambda M: cost(M) / M)
    assert given.target < best.fun == approx(fee, rel=1e-4)
    assert least(lambda M: (cost(M) + 5 * pss.erlang_loss(2, 60 / M)) / M).x > best.x


def listing(number, replacements, **names):
    """Run a listing of problem 5, with some of its lines replaced, and return its function."""
    code = re.findall(r"```text\n(.*?)```", text("mock_exam"), re.S)[number]
    lines = [line[3:] for line in code.splitlines()]
    for line, new in replacements.items():
        lines[line - 1] = re.match(" *", lines[line - 1])[0] + new
    exec("\n".join(lines), names)
    return names[re.match(r"def (\w+)", lines[0])[1]]


def test_each_mistake_in_problem_5_does_what_its_answer_says():
    mends = re.findall(r"Line (\d) should be `(.*?)`", text("mock_exam"))
    mends = {int(line): new for line, new in mends}

    def run(product, ages, *mended):
        cycle = listing(
            0,
            {line: mends[line] for line in mended},
            np=np,
            simpson=simpson,
            state_probabilities=lambda fleet, ages: fleet.state_probabilities(ages),
            baseline_hazard=lambda fleet, ages: fleet.hazard(ages),
        )
        return cycle(product, ages)

    def right(product, ages):
        found = product.cycle(ages)
        return found.length, found.failure_probability

    pump, ages, single = PUMPS.product, [36, 18, 9], weibull(2, 30)
    M, Q = right(pump, ages)
    assert run(single, [20]) == approx(right(single, [20]), rel=1e-4)
    assert run(pump, ages, 4, 6) == approx((M, Q), rel=1e-4)
    assert np.all(np.array(run(pump, ages, 6)) > [1.01 * M, 1.01 * Q])
    without_link = run(pump, ages, 4)
    assert without_link[0] == approx(M, rel=1e-4) and without_link[1] < 0.99 * Q
    assert run(pump, [200] * 3, 6)[1] == approx(1, rel=1e-4)
    assert run(pump, [200] * 3, 4)[1] < 0.9


def test_the_search_in_problem_5_does_what_its_answer_says():
    given = numbers("search")

    def run(replacements):
        tried = []

        def least_v(fleet, stock):
            tried.append(stock)
            return given.v[stock] if stock < len(given.v) else given.ample

        solve = listing(1, replacements, math=math, least_v=least_v)
        return solve(given, given.ample), tried

    result, tried = run({})
    assert bold_numbers(5) == approx([tried[0], *result]) and tried[-1] == given.last
    slower, tried = run({3: "while fleet.h_S * stock + ample < least:"})
    assert slower == result and len(tried) == given.stop_without_N


def test_problem_6_agrees_with_the_package():
    given = numbers("hoists")
    failed = [word == "yes" for word in given.failed]
    log = pd.DataFrame({"entry": given.starts, "age": given.ends, "failed": failed})

    def fit(log, **more):
        with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
            return pss.fit(pss.read_histories(log, unit=None, condition=None, **more), shape=2)

    fitted = fit(log, start="entry")
    best = pss.optimize(one_site(fitted.product, given.C1, given.K), 0).policy
    regrets = []
    for scale in given.scales:
        site = one_site(weibull(2, scale), given.C1, given.K)
        regrets.append(pss.evaluate(site, best).cost_rate / pss.optimize(site, 0).cost_rate - 1)
    *estimates, low, high = bold_numbers(6)
    assert estimates == approx([fitted.scale**-2, fitted.scale, best.thresholds[0]], rel=0.003)
    assert [low / 100, high / 100] == approx(regrets, abs=0.005)
    assert regrets == approx([0.1, 0.1], abs=0.02)  # "about a tenth"
    assert fitted.scale < given.scale_as_if_new == approx(fit(log[["age", "failed"]]).scale)


# The tutorials


@pytest.mark.parametrize("page", TUTORIALS)
def test_a_tutorial_fills_90_minutes_or_60_and_answers_each_question(page):
    items = []
    for question, answer in sections(page):
        asked = re.findall(r"^\*\*(\d+)(†?) \((\d+) min\)\.\*\*", question, re.M)
        assert re.findall(r"^\*\*(\d+)\.\*\*", answer, re.M) == [each[0] for each in asked]
        items += asked
    assert [int(number) for number, _, _ in items] == list(range(1, len(items) + 1))
    assert sum(int(minutes) for _, _, minutes in items) == 90
    assert sum(int(minutes) for _, optional, minutes in items if not optional) == 60


@pytest.mark.parametrize("page", TUTORIALS)
def test_what_a_tutorial_takes_from_the_book_has_its_own_answer(page):
    def pieces(kinds):
        return re.findall(rf"^\*\*(\d+).*\{{\{{(?:{kinds}) (\S+)\}}\}}", source(page), re.M)

    assert pieces("question|exercise") == pieces("answer|solution") != []


@pytest.mark.parametrize("page", TUTORIALS)
def test_a_tutorial_prints_each_equation_that_its_questions_name(page):
    needs = text(page).split("\n## ")[1]
    for question, _ in sections(page):
        for number in re.findall(r"quation (\(\w+\))", question):
            assert number in needs


def test_tutorial_1_agrees_with_the_package():
    by_hand = numbers("first_vibration")
    exact = PUMPS.product.cycle([24, 0, 0])
    estimates = by_hand.M, by_hand.Q
    assert estimates == approx((exact.length, exact.failure_probability), rel=0.02)
    flows = numbers("flows")
    before, after = PUMPS.product.state_probabilities([flows.age - 0.01, flows.age + 0.01])[:, 1]
    assert 0 > flows.slope == approx((after - before) / 0.02, rel=0.02)


def test_tutorial_2_agrees_with_the_package():
    loop, bill = numbers("small_loop"), numbers("bill")
    assert loop.empty == approx(pss.erlang_loss(loop.stock, loop.load))
    assert loop.empty_with_fewer == approx(pss.erlang_loss(loop.fewer, loop.load))
    exact = pss.evaluate(PUMPS, pss.Policy(bill.stock, bill.ages))
    assert bill.cost == approx(exact.cost_rate, rel=0.001)
    pays = [saving > PUMPS.stock_holding_cost for saving in numbers("next_spare").savings]
    assert [6 + sum(pays)] == exercise_targets("05_joint_cost", "5.1")


def test_tutorial_3_agrees_with_the_package():
    keeping, rounds, floor = map(numbers, ["keeping", "rounds", "floor"])

    def cycle_at(first):
        ages = PUMPS.product.equal_hazard_thresholds(PUMPS.product.hazard(first))
        found = pss.evaluate(PUMPS, pss.Policy(keeping.stock, ages))
        v = (found.cost_rate - PUMPS.stock_holding_cost * keeping.stock) / PUMPS.fleet_size
        return np.array([v * found.cycle_length, found.cycle_length])

    for row in [vars(keeping), *rounds.rows]:
        cost, length = cycle_at(row["first"] + 0.01) - cycle_at(row["first"] - 0.01)
        assert row["keeping"] == approx(cost / length, rel=0.002)
    assert keeping.keeping > keeping.v and keeping.first > rounds.exact
    assert rounds.chosen[1:] == [min(rounds.rows, key=lambda row: row["v"])]

    assert floor.best == pss.optimize(PUMPS).policy.base_stock == floor.stop - 2 == 10
    assert pss.optimize(PUMPS, floor.stocks[0] - 1).cost_rate > max(floor.costs.values())
    assert [numbers("rare_pump").limit] == approx(exercise_targets("07_stock", "7.1"))


def test_tutorial_4_agrees_with_the_chapters_and_with_scipy():
    demand, runs, drives = map(numbers, ["real_demand", "replications", "drives"])
    parts = demand.best.cost_parts
    rebuild = PUMPS.remanufacture_cost + PUMPS.wip_holding_cost / PUMPS.remanufacture_rate
    premium = parts.new_products * (1 - rebuild / PUMPS.new_cost)
    assert demand.stake == approx((parts.stock_holding + premium) / demand.cost, rel=0.005)

    paired = stats.ttest_rel(runs.fewer, runs.more).confidence_interval()
    gap, margin = runs.means[2], runs.margins[2]
    assert paired == approx((gap - margin, gap + margin), rel=0.005)
    assert 2 * margin < gap < runs.margins[0] + runs.margins[1]

    steps, line = numbers("five_pumps").steps, numbers("five_pumps").line
    assert steps == approx(np.cumsum([1 / 5, 1 / 4, 1 / 3, 1 / 2]))
    assert steps[0] < line[0] and steps[-1] > line[-1]

    (hint,) = (c.source for c in NOTEBOOKS["15_real_fleets"].cells if "moves in" in c.source)
    assert all(f"{n:,}" in hint for n in [drives.failures[0], drives.moves, *drives.days])
    baseline, sojourn = stats.expon(scale=1 / drives.theta[0]), stats.expon(scale=drives.sojourn)
    drive = pss.Product(baseline, [1, drives.link], [sojourn])

    def gain_from_replacing(penalty):
        site = one_site(drive, drives.price, penalty)
        keep, swap = (pss.evaluate(site, pss.Policy(0, [math.inf, t])) for t in (math.inf, 0))
        return keep.cost_rate - swap.cost_rate

    assert drives.penalty == approx(brentq(gain_from_replacing, 1, 100), rel=1e-4)


# The labs


@pytest.mark.parametrize("week", [1, 2, 3, 4])
def test_a_lab_sheet_leads_to_its_tutorial_and_to_an_answer_for_each_step_and_exercise(week):
    sheet = source(f"labs/lab{week}")
    assert f"(answers.md#lab-{week}-" in sheet and f"tutorial{week}.md" in sheet
    answers = text("labs/answers").split("\n## ")[week]
    for item in re.findall(r"(?:[Ww]rite|Start|Do) (step \d|exercise \d\.\d)", sheet):
        assert f"**{item.capitalize()}.**" in answers


def test_the_labs_exercises_agree_with_their_chapters():
    traded = [numbers("trade").Q]
    assert traded == approx(exercise_targets("03_cycle", "3.2"), abs=0.0005)
    exact = numbers("clockwork")
    simulated = exercise_targets("04_loop", "4.3")
    assert [exact.poisson, exact.fixed, exact.exponential] == approx(simulated, abs=0.01)
    assert str(numbers("recursion").fraction) == "8/13"


def test_the_simulated_pumps_have_fewer_stockouts_and_almost_the_same_cost():
    found = numbers("simulated")
    for run in (found.exponential, found.fixed):
        empty = run.stockout_probability
        assert empty.mean + empty.half_width < found.best.stockout_probability
        assert run.cost_rate.mean == approx(found.best.cost_rate, rel=0.01)


def test_the_answers_for_your_own_fleet_are_what_that_notebook_gives():
    ours, cells = numbers("own_fleet"), code_cells("your_own_fleet")
    shown = "".join(map(printed, cells))
    places = [shown.index(f"`{unit}`") for unit in ours.due]
    assert places[:3] == sorted(places)[:3]
    ends = [end for interval in [*ours.doubt.thresholds, ours.doubt.cost_rate] for end in interval]
    for number in [*ours.best.policy.thresholds, *ends]:
        assert f"{number:#.3g}" in shown
    assert f"{ours.regret:.1%}" in shown and f"the {ours.due_count} units that are due" in shown

    # The second run is stored nowhere, so make it from the notebook's inputs.
    (cell,) = (cell for cell in cells if "inputs" in tags(cell))
    names = {"pss": pss, "stats": stats}
    exec(cell.source, names)
    inputs = SimpleNamespace(**names)
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        fitted = pss.fit(pss.read_histories(inputs.LOG, **inputs.COLUMNS), **inputs.FIT)
    plan = pss.plan(pss.System(fitted.product, **inputs.FLEET), fitted)
    assert plan.best.cost_rate == approx(ours.blind.cost_rate)
    assert (plan.units().due_in <= 0).sum() == ours.blind_due_count
