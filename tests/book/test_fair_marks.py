"""Each known slip, planted in the lab's own solver, costs its marks once."""

import os
import random

import nbformat
import numpy as np
import pytest
import students
from building import refresh
from lecturer import assignment, marks
from lecturer.marking import expected, fleets, scores, solver
from lecturer.marking.expected import PARTS
from pytest import approx

SEEDS = range(101, 101 + int(os.environ.get("FLEETS", 3)))
# On most fleets these move no number beyond its tolerance, or stop the student's own program.
SELDOM_SEEN = {"P₁ lacks the link", "stops at c − 1", "b₂ is C₂ − C₁", "lacks its price"}


def marked(seed, answers):
    saved = {name: f"{value:.5g}" for name, value in answers.items()}
    return scores.score(fleets.of_seed(seed), saved)


def lost(found):
    return [name for name, score in found.items() if not score.marks]


def total(found):
    return sum(score.marks for score in found.values())


def cannot_be_true(name, answers, seed):
    bill = min(answers["cost"], students.solve(seed)["cost"])
    tenth = answers["cost"] / 10
    limits = {
        "Q": (0, 1),
        "cost": (0, np.inf),
        "t1": (0, answers["t0"]),
        "v": (0, np.inf),
        "saving": (-tenth, bill),
        "from_stock": (-tenth, min(answers["saving"] + tenth, bill)),
    }
    low, high = limits[name]
    return not low <= answers[name] <= high


def scripts(slip, seeds=SEEDS):
    for seed in seeds:
        for route in students.TASK_4:
            try:
                answers = students.solve(seed, slip, route=route)
            except (ValueError, TypeError):  # their own search found no root, or never settled
                continue
            if answers["t1"] < 100:  # beyond that, the lab's grid is too coarse for its integrals
                yield seed, answers


def test_every_slip_that_the_marker_knows_is_planted():
    fleet = fleets.of_seed(101)
    right = expected.right_answers(fleet)
    causes = {slip.cause for part in PARTS.values() for slip in part.slips}
    with np.errstate(all="ignore"):
        for name in PARTS:
            causes |= set(expected.mix_ups(name, solver.Solver(fleet), right))
    assert [cause for cause in causes if not any(w in cause for w in students.SLIPS)] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_with_no_slip_the_markers_solver_and_the_labs_agree_with_the_package(seed):
    fleet = fleets.of_seed(seed)
    right = expected.right_answers(fleet)
    assert students.solve(seed) == approx(right, rel=1e-4, abs=1e-3)
    for own in solver.with_all_of(fleet, frozenset()):
        for name, part in PARTS.items():
            with np.errstate(all="ignore"):
                values = part.follows(own, right)
            assert values == approx([right[name]] * len(values), rel=2e-4, abs=1e-3), name


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # from the student's program
@pytest.mark.parametrize("slip", students.SLIPS, ids=ascii)
def test_a_slip_costs_only_the_number_in_which_it_first_shows(slip):
    named = 0
    for seed, answers in scripts(slip):
        found = marked(seed, answers)
        first, *later = lost(found) or [None]
        named += bool(first) and slip in found[first].comment
        for name in later:
            assert found[name].impossible and cannot_be_true(name, answers, seed), (seed, found)
    assert named or slip in SELDOM_SEEN


@pytest.mark.parametrize(
    ("slip", "marks_left"),
    [("one spare short", 37), ("leaves out the refund", 37), ("cumulative hazards", 38)],
)
def test_a_slip_that_a_lab_sheet_predicts_has_one_price_however_task_4_is_done(slip, marks_left):
    totals = [total(marked(*script)) for script in scripts(slip, range(101, 104))]
    assert len(totals) == 3 * len(students.TASK_4)
    assert set(totals) - {42} == {marks_left}


def test_a_slightly_negative_saving_keeps_its_marks_and_a_grossly_negative_one_does_not():
    slight = marked(102, students.solve(102, "cumulative hazards"))["saving"]
    assert slight.marks == 5 and "negative saving should have" in slight.comment
    right = students.solve(101)
    gross = marked(101, right | {"cost": right["cost"] - 100, "saving": right["saving"] - 100})
    assert gross["saving"].marks == 0 and "although it follows" in gross["saving"].comment


@pytest.mark.parametrize(
    "slips",
    [
        ("one spare short", "leaves out the refund"),
        ("sojourn is left out", "one spare short"),
        ("one spare short", "the link itself"),
        ("Q is given in per cent", "leaves out the refund", "it is N·v"),
    ],
    ids=ascii,
)
def test_several_slips_cost_at_most_a_number_each(slips):
    for seed in SEEDS:
        found = marked(seed, students.solve(seed, *slips))
        assert 1 <= len(lost(found)) <= len(slips), found


def test_a_mistake_that_we_do_not_know_is_followed_too():
    right = students.solve(101)
    own = right | {"cost": right["cost"] + 7.7, "saving": right["saving"] + 7.7}
    found = marked(101, own)
    assert lost(found) == ["cost"] and "follows from" in found["saving"].comment


def test_a_recognised_slip_does_not_excuse_a_later_number_that_is_made_up():
    own = students.solve(101, "one spare short")
    for name in ["t0", "t1", "v", "saving", "from_stock"]:
        assert name in lost(marked(101, own | {name: 1.4 * own[name] + 0.5}))


def test_an_impossible_answer_earns_nothing_for_following_and_is_flagged(tmp_path):
    own = students.solve(101, "sojourn is used as a rate", route="mixture")
    assert own["saving"] > students.solve(101)["cost"]
    students.hand_back(tmp_path, 101, **own)
    (row,) = marks.rows(tmp_path)
    assert row["status"] == "impossible" and "cannot be true: saving" in row["remarks"]
    assert "more than today's whole bill" in row["comments on task 4"]
    assert "earns nothing, although it follows" in row["comments on task 4"]
    assert row[marks.TOTAL] < total(marked(101, students.solve(101, "one spare short")))


@pytest.mark.parametrize("seed", range(20))
def test_four_digits_are_enough_and_two_per_cent_out_is_not(seed):
    fleet = fleets.of_seed(seed)
    true = expected.right_answers(fleet)
    rounded = {name: f"{value:.4g}" for name, value in true.items()}
    assert total(scores.score(fleet, rounded)) == 42
    for name, value in true.items():
        wrong = value + max(0.02 * value, 0.05 if "s" in name else 0)
        saved = {each: str(number) for each, number in (true | {name: wrong}).items()}
        assert scores.score(fleet, saved)[name].marks == 0, name


@pytest.mark.parametrize("text", ["1.5804", "[1.58039158]", "(1.5803915830975306, 5.77e-12)"])
def test_a_number_is_read_from_an_array_or_from_what_quad_returns(text):
    assert scores.score(fleets.of_seed(101), {"M": text})["M"] == scores.Score(5)


def test_no_answer_however_wild_stops_the_marking():
    draw, fleet = random.Random(0), fleets.of_seed(5)
    wild = ["0", "-1", "1", "0.1", "2.5", "1000", "1e308", "-1e308", "1e-308", "nan", "", "[1 2]"]
    for _ in range(25):
        found = scores.score(fleet, {name: draw.choice(wild) for name in PARTS})
        assert all(each.comment or each.marks for each in found.values())
        assert total(found) <= 19


def test_the_labs_functions_pasted_unchanged_earn_every_mark(tmp_path):
    path, _ = assignment.write(102, tmp_path)
    own = nbformat.read(path, 4)
    solver_cell, answers = map(nbformat.v4.new_code_cell, students.program([], "own solver"))
    own.cells.insert(4, solver_cell)
    own.cells += [nbformat.v4.new_code_cell("hand_in(cost=cost)"), answers]
    refresh.run(own, tmp_path)
    assert "cost is a function" in own.cells[-2].outputs[0].text
    nbformat.write(own, path)
    assert [(row["status"], row[marks.TOTAL]) for row in marks.rows(path.parent)] == [
        ("marked", 42)
    ]
