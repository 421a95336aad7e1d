"""The question bank. Typed answers are worked out afresh, from the words that a student sees."""

import io
import math
import re
import zipfile
from collections import Counter
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from building import refresh
from building.questions.cells import BANK
from lecturer import seeds
from lecturer.bank import canvas, contents, from_the_book, moodle, printed
from lecturer.course_settings import Course
from scipy import stats
from scipy.optimize import brentq, minimize_scalar

import pss_core as pss

SEEDS = range(25)
draw = cache(contents.draw)


def numbers_in(text):
    return [float(x) for x in re.findall(r"(?<![\w.^])\d+(?:\.\d+)?", text)]


def weibull(shape, scale, link):
    return pss.Product(stats.weibull_min(shape, scale=scale), [1, link], [stats.expon()])


def equal_hazard_age(first, shape, _, link):
    pump = weibull(shape, 60, link)
    return brentq(lambda age: pump.hazard(age, 1) - pump.hazard(first), 0.1, first)


def ratio_by_hand(fixed, fee):
    x = minimize_scalar(lambda x: fixed + x * x - fee * x).x
    return (fixed + x * x) / x


def mean_life(*ages):
    log = pd.DataFrame({"unit": range(6), "age": ages, "failed": [1, 1, 1, 1, 0, 0]})
    return pss.fit(pss.read_histories(log), shape=1).scale


def nelson_aalen(count, first, sold, second):
    ages = np.array([first, sold, second, *[99] * (int(count) - 3)])
    return sum(1 / np.sum(ages >= age) for age in (first, second))


# Each is given the numbers in its question, in their order.
SOLVERS = {
    "bill_for_a_failure": lambda C1, C2, K: C1 + K,
    "threshold_is_an_age": lambda *x: max(x[4], x[6]),
    "already_past_the_threshold": lambda *x: max(x[5], x[6]),
    "weibull_survival": lambda k, scale, link, t: stats.weibull_min.sf(t, k, 0, scale) ** link,
    "ratio_of_means": lambda long, short, C1, K: (C1 + K / 2) / np.mean([long, short]),
    "price_of_a_rule": lambda M, Q, p, C1, C2, K: (C1 * (1 - p) + C2 * p + K * Q) / M,
    "one_small_step": lambda P0, P1, stay0, stay1, h: P0 / stay0 - P1 * (1 / stay1 + h),
    "new_pumps_in_a_year": lambda N, M, _, p: p * N / (M / 12),
    "littles_law": lambda busy, job: busy / job,
    "offered_load": lambda N, M, job: N / M * job,
    "erlang_b_by_hand": lambda c, a: stats.poisson.pmf(c, a) / stats.poisson.cdf(c, a),
    "lost_demands_bring_no_work": lambda c, a, p: c - a * (1 - p),
    "one_more_spare": lambda rate, b2, before, after: rate * b2 * before - rate * b2 * after,
    "net_cost_of_a_cycle": lambda M, cost, fee: M * (cost / M - fee),
    "ratio_by_hand": ratio_by_hand,
    "equal_hazard_age": equal_hazard_age,
    "whole_bill": lambda N, c, h, v: h * c + N * v,
    "bound_on_the_stock": lambda _, cost, ample, h: math.ceil((cost - ample) / h),
    "when_the_search_stops": lambda _, cost, ample, h: next(
        c for c in range(99) if h * c + ample >= cost
    ),
    "net_cost_of_keeping": lambda hazard, K, fall, b2: b2 * -fall + K * hazard,
    "mean_life": mean_life,
    "link_from_a_log": lambda D0, X0, D1, X1: D1 * X0 / (D0 * X1),
    "sojourn_from_a_log": lambda months, moves, *_: months / moves,
    "exposure_of_a_late_record": lambda start, end, k: end**k - start**k,
    "nelson_aalen": nelson_aalen,
    "regret_of_a_fit": lambda _, true, least: 100 * (true - least) / least,
}


def test_it_covers_the_six_outcomes_and_is_built_on_the_books_questions():
    items = draw(0)
    outcomes = Counter(item.outcome for item in items)
    assert len({item.name for item in items}) == len(items) >= 40
    assert sorted(outcomes) == [1, 2, 3, 4, 5, 6] and min(outcomes.values()) >= 4
    assert {item.name for item in items} & BANK.keys() == from_the_book.MAKERS.keys()
    page = (refresh.BOOK / "teaching" / "assessment.md").read_text(encoding="utf-8")
    assert f"has {len(items)} questions" in page and f"these, {len(from_the_book.MAKERS)} " in page


def test_each_seed_has_its_own_numbers_and_keeps_them():
    assert contents.draw(0) == draw(0)
    for versions in zip(*map(draw, SEEDS), strict=True):
        assert len({item.text for item in versions}) >= 4, versions[0].name


@pytest.mark.parametrize("seed", SEEDS)
def test_a_right_answer_to_three_digits_passes_and_is_taken_for_no_slip(seed):
    for item in (item for item in draw(seed) if item.numbers):
        answer = float(f"{SOLVERS[item.name](*numbers_in(item.text)):.3g}")
        near = [abs(answer - number.value) <= number.tolerance for number in item.numbers]
        assert near == [True] + [False] * (len(near) - 1), item
        assert item.numbers[0].tolerance < 0.05 * abs(answer), item


@pytest.mark.parametrize("seed", SEEDS)
def test_what_a_right_choice_claims_is_true_of_this_fleet(seed):
    items = {item.name: item for item in draw(seed)}
    assert not re.search(r"\bnan\b|\binf\b|\de[-+]\d", str(list(items.values())))
    few = numbers_in(items["why_keep_past_the_fee"].text)[-2]
    assert 0 <= numbers_in(items["why_keep_past_the_fee"].solution)[0] < few / 20
    *_, one, other, least = numbers_in(items["judge_by_the_cost"].text)
    assert least <= min(one, other) and max(one, other) < 1.015 * least
    assert numbers_in(items["judge_by_the_cost"].solution)[:2] == [one, other]
    assert numbers_in(items["trade_between_states"].solution)[0] > 0
    _, floor, _, least = numbers_in(items["meaning_of_the_floor"].solution)
    assert least > 1.05 * floor


def test_numbers_that_never_suit_are_an_error_and_no_hang():
    with pytest.raises(ValueError, match="seed 3 gives no suitable numbers for hopeless"):
        seeds.first_suitable(lambda draw: seeds.require(False), 3, "hopeless")


def test_moodle_gets_each_question_with_its_marks_feedback_and_tolerances():
    content = moodle.xml(draw(0), "Title")
    assert content.startswith(b"<?xml")  # Moodle allows nothing before it
    quiz = ElementTree.fromstring(content)
    categories = [each.text for each in quiz.findall("question/category/text")]
    assert categories == [f"$course$/top/Title/Week {week}" for week in (1, 2, 3, 4)]
    questions = [each for each in quiz if each.get("type") != "category"]
    assert len({question.findtext("name/text") for question in questions}) == len(questions)
    for question, item in zip(questions, draw(0), strict=True):
        assert question.get("type") == ("numerical" if item.numbers else "multichoice")
        text = question.findtext("questiontext[@format='html']/text")
        assert text.startswith("<p>") and "$" not in text
        assert "The answer" in question.findtext("generalfeedback/text")
        (right,) = question.findall("answer[@fraction='100']")
        wrong = question.findall("answer[@fraction='0']")
        assert len(wrong) >= 2 and all(each.findtext("feedback/text") for each in wrong)
        if item.numbers:
            answer = SOLVERS[item.name](*numbers_in(item.text))
            assert abs(float(right.findtext("text")) - answer) <= float(right.findtext("tolerance"))
        else:
            assert list(question.iter("answer")).index(right) == right_place(item)


def right_place(item):
    return [choice.right for choice in item.choices].index(True)


def test_canvas_gets_a_package_that_scores_only_the_right_answer():
    package = zipfile.ZipFile(io.BytesIO(canvas.package(draw(0), "Title")))
    manifest = ElementTree.fromstring(package.read("imsmanifest.xml"))
    name = manifest.find(".//{*}resource[@type='imsqti_xmlv1p2']/{*}file").get("href")
    questions = ElementTree.fromstring(package.read(name)).findall(".//{*}item")
    for question, item in zip(questions, draw(0), strict=True):
        text = question.findtext("{*}presentation/{*}material/{*}mattext")
        assert "$" not in text and "```" not in text
        assert ("<pre" in text) == ("```" in item.text)
        (scoring,) = question.findall(".//{*}respcondition[{*}setvar]")
        shown = {each.get("linkrefid") for each in question.findall(".//{*}displayfeedback")}
        assert shown == {each.get("ident") for each in question.findall("{*}itemfeedback")}
        assert len(shown) >= 2
        if item.numbers:
            low, high = (float(scoring.findtext(f".//{{*}}{tag}")) for tag in ("vargte", "varlte"))
            assert low <= SOLVERS[item.name](*numbers_in(item.text)) <= high
            assert not any(low <= slip.value <= high for slip in item.numbers[1:])
        else:
            labels = [each.get("ident") for each in question.findall(".//{*}response_label")]
            assert labels.index(scoring.findtext(".//{*}varequal")) == right_place(item)


def test_the_printed_quiz_gives_away_no_answer():
    items = draw(0)
    paper, key = (write(items, "ABC", Course("OR")) for write in (printed.quiz, printed.key))
    assert paper.count('class="part"') == key.count('class="part"') == len(items)
    for secret in ("The answer", "Accept"):
        assert secret in key and secret not in paper
