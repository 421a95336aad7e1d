"""The quick questions and the predictions: their place in the book, and their right answers."""

import copy
import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from building import refresh
from building.questions import cells, kinds
from chapters import CHAPTERS, NOTEBOOKS, tags
from pytest import approx
from scipy import stats
from scipy.integrate import quad

import pss_core as pss

PUMPS = pss.examples.pumps()


def asked_in(name):
    return list(cells.numbered(NOTEBOOKS[name].cells))


def right_choice(name, **numbers):
    return next(choice for choice in cells.BANK[name](**numbers).choices if choice.right)


def last_number(text):
    return float(re.findall(r"-?\d+\.?\d*", text)[-1])


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_holds_its_questions_as_they_are_now(name):
    fresh = copy.deepcopy(NOTEBOOKS[name].cells)
    cells.fill(fresh)
    assert fresh == NOTEBOOKS[name].cells, "Run `make refresh`."
    marked = [cell for cell in fresh if "question" in cell.metadata]
    assert [tags(cell) for cell in marked] == [["question"], ["answer"]] * len(asked_in(name)), (
        "Name a question in a cell tagged `question`, and again in one tagged `answer`."
    )
    for answer in marked[1::2]:
        assert re.match(r"<details><summary><b>Answer to question \d+\.</b>", answer.source)
        assert "jupyter" not in answer.metadata


@pytest.mark.parametrize("question", cells.BANK)
def test_each_question_has_one_chapter_for_its_home(question):
    homes = [name for name in CHAPTERS if question in asked_in(name)]
    assert len(homes) == 1, f"One chapter must name {question!r} in its cells, but {homes} do."


@pytest.mark.parametrize("name", CHAPTERS[:7])
def test_each_of_the_first_chapters_asks_three_or_four_quick_questions(name):
    assert sum(not cells.is_a_prediction(question) for question in asked_in(name)) in (3, 4)


@pytest.mark.parametrize("name", cells.BANK)
def test_each_choice_has_an_explanation_of_its_own(name):
    reasons = [choice.why for choice in cells.as_in_the_book(name).choices]
    assert len(set(reasons)) == len(reasons) and all(reasons), (
        "Say why each choice is right or not."
    )


def test_no_one_place_holds_half_of_the_right_answers():
    questions = map(cells.as_in_the_book, cells.BANK)
    places = Counter([choice.right for choice in each.choices].index(True) for each in questions)
    assert max(places.values()) < len(cells.BANK) / 2


def test_a_question_catches_each_mistake_that_the_guide_expects_in_these_chapters():
    guide = (refresh.BOOK / "teaching" / "in_the_classroom.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (?!the mistake).*", guide.partition("## Mistakes")[2], re.M)
    assert len(rows) > 9 and [row for row in rows if "#question-" not in row] == rows[-1:]
    for chapter, name in re.findall(r"chapter (\d)\]\(#question-([\w-]+)", guide):
        assert name.replace("-", "_") in asked_in(CHAPTERS[int(chapter) - 1])


def hazard(age):
    return 2.5 / 60 * (age / 60) ** 1.5


def mean_time_vibrating(limit):
    def alive(entry, age):
        risk = (entry / 60) ** 2.5 + 4 * ((age / 60) ** 2.5 - (entry / 60) ** 2.5)
        return math.exp(-entry / 30 - (age - entry) / 15 - risk) / 30

    return quad(lambda age: quad(alive, 0, age, args=age)[0], 0, limit)[0]


def mean_on_the_shelf(stock, load):
    shares = stats.poisson.pmf(np.arange(stock + 1), load)
    return stock - np.average(np.arange(stock + 1), weights=shares)


# Other numbers than the book's, and the answer by a route that does not use the package.
BY_HAND = [
    ("bill_for_a_failure", {"fleet": replace(PUMPS, failure_penalty=31)}, 34),
    ("threshold_is_an_age", {"ages": (40, 21, 5), "starts": 7}, 21),
    ("stock_includes_the_workshop", {"stock": 9, "busy": 2}, 7),
    ("littles_law", {"busy": 21, "months": 3}, 7),
    ("holding_is_not_a_hazard", {"stock": 7, "busy": 2}, 5 * 0.1 + 2 * 0.06),
    ("hazard_is_a_rate", {"monthly": 0.2}, 2.4),
    ("age_does_not_restart", {"starts": 25, "age": 30}, 4 * hazard(30)),
    ("already_past_the_threshold", {"shakes": 11}, 11),
    ("ratio_of_means", {"long": 40, "short": 12}, 0.5),
    ("area_is_a_mean_time", {"ages": (40, 25, 9)}, mean_time_vibrating(25)),
    ("price_of_working_time", {"age": 20, "months": 300}, 300 * 4 * hazard(20)),
    ("trade_between_states", {"months": 500}, 500 * (4 * hazard(18) - hazard(36))),
    ("offered_load", {"length": 10}, 8),
    ("lost_demands_bring_no_work", {"stock": 7, "load": 5}, mean_on_the_shelf(7, 5)),
    ("worst_cycle", {"fleet": replace(PUMPS, new_cost=12)}, 32),
    ("net_cost_of_a_cycle", {"length": 25, "cost": 7, "fee": 0.2}, 2),
    ("equal_hazard_age", {"first": 40}, 40 / 16 ** (1 / 3)),
    ("stock_equal_to_the_mean", {"load": 2}, 40),
]


@pytest.mark.parametrize(("name", "numbers", "wanted"), BY_HAND, ids=[row[0] for row in BY_HAND])
def test_the_right_answer_follows_its_numbers(name, numbers, wanted):
    assert last_number(right_choice(name, **numbers).text) == approx(wanted, rel=0.012)


def test_the_predictions_agree_with_the_papers_own_search():
    def best_stock(**changes):
        search = pss.paper.algorithm_2(replace(PUMPS, **changes), first_stock=55, gamma=1)
        return min(search.by_stock, key=lambda row: row.cost_rate).policy.base_stock

    assert right_choice("faster_workshop").text == str(best_stock(remanufacture_rate=1))
    assert right_choice("ten_times_the_fleet").text == str(best_stock(fleet_size=400))


def test_the_solver_begins_to_replace_a_marked_drive_at_the_predicted_penalty():
    rates = {"clean": 0.001, "marked": 0.01, "marking": 0.002}
    percent = last_number(right_choice("when_a_warning_pays", **rates).text)
    drive = pss.Product(stats.expon(scale=1000), [1, 10], [stats.expon(scale=500)])
    for penalty, age in [(percent - 1, math.inf), (percent + 1, 0)]:
        racks = replace(PUMPS, product=drive, new_cost=100, failure_penalty=penalty)
        assert pss.optimize(racks, base_stock=0).policy.thresholds[1] == age


def test_a_question_that_its_numbers_spoil_is_refused():
    with pytest.raises(ValueError, match="Two choices read the same"):
        cells.BANK["littles_law"](months=1)
    with pytest.raises(ValueError, match="Exactly one choice"):
        kinds.ask("Which?", kinds.wrong("this", "No."), kinds.wrong("that", "No."))
    with pytest.raises(ValueError, match="is called 'no_such_question'"):
        cells.as_in_the_book("no_such_question")
    with pytest.raises(ValueError, match="Did you mean 'littles_law'"):
        cells.as_in_the_book("little_law")
