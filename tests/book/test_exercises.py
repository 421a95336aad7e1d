"""Every exercise has a hint and a solution, both folded, and its target is what the code gives."""

import re

import pytest
from chapters import CHAPTERS, NOTEBOOKS, WORKSHOP, code_cells, printed, tags

LETTERS = {"exercise": "E", "stub": "B", "hint": "H", "solution": "S", "checkpoint": "C"}
NUMBER = r"(?<![\w.])\d+(?:[./]\d+)?"
WITHOUT_A_NUMERIC_ANSWER = {"2.3", "3.3", "6.3", "13.3"}


def outline(name):
    """Return a letter for each cell, in lower case for the words of a solution."""

    def letter(cell):
        found = next((LETTERS[tag] for tag in tags(cell) if tag in LETTERS), ".")
        return "s" if found == "S" and cell.cell_type == "markdown" else found

    return "".join(map(letter, NOTEBOOKS[name].cells))


def targets(exercise):
    return re.findall(NUMBER, exercise.source.partition("*Aim for*")[2])


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_has_a_hint_and_a_solution_that_nothing_else_needs(name):
    # No lesson cell follows a solution, so the chapter runs the same without them.
    assert re.fullmatch(r"\.+(EHsS){3,}", outline(name))


def test_each_step_of_the_workshop_has_all_its_parts():
    assert re.fullmatch(r"\.+(EBHsSC\.+){6}", outline(WORKSHOP))


@pytest.mark.parametrize("name", [*CHAPTERS, WORKSHOP])
def test_the_line_that_jupyterlab_shows_of_a_folded_cell_gives_nothing_away(name):
    first_lines = {"H": "**Hint.**", "s": "**Solution.**", "S": "# Solution"}
    for letter, cell in zip(outline(name), NOTEBOOKS[name].cells, strict=True):
        if letter in first_lines:
            assert cell.metadata.jupyter.source_hidden
            assert cell.source.splitlines()[0] == first_lines[letter]


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_solution_prints_each_number_to_aim_for(name):
    cells = NOTEBOOKS[name].cells
    for match in re.finditer("EHsS", outline(name)):
        exercise, solution = cells[match.start()], cells[match.end() - 1]
        number = re.search(NUMBER, exercise.source)[0]
        assert bool(targets(exercise)) == (number not in WITHOUT_A_NUMERIC_ANSWER), number
        assert set(targets(exercise)) <= set(re.findall(NUMBER, printed(solution))), number


def test_the_workshop_prints_each_result_to_aim_for():
    shown = re.findall(NUMBER, printed(code_cells(WORKSHOP)[-1]))
    for step in (cell for cell in NOTEBOOKS[WORKSHOP].cells if "exercise" in tags(cell)):
        results = [number for number in targets(step) if "." in number]  # the rest are inputs
        assert results and set(results) <= set(shown)
