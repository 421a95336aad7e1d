"""Chapter 7's gearboxes, with the book's own inputs."""

from types import SimpleNamespace

import pytest
from building.questions import cells, predictions
from changed_inputs import read
from second_methods import brute_force_and_simulation_give_the_gearboxes_gain


@pytest.fixture(scope="module")
def chapter():
    return SimpleNamespace(**read("07_stock", {}).names)


def test_planning_separately_wastes_a_tenth(chapter):
    brute_force_and_simulation_give_the_gearboxes_gain(chapter)
    assert round(chapter.gain, 2) == 0.1


def test_the_prediction_is_about_the_chapters_gearboxes(chapter):
    assert chapter.gearboxes == predictions.GEARBOXES
    choices = cells.as_in_the_book("joint_gain_for_gearboxes").choices
    (right,) = (choice for choice in choices if choice.right)
    assert f"{chapter.gain:.1%}" in right.why
