"""Every exercise has a hint and a solution, both folded, and its target is what the code gives."""

import ast
import re
import symtable

import pytest
from building import folds
from building.questions import exercises, slips
from chapters import CHAPTERS, NOTEBOOKS, WORKSHOP, code_cells, printed, tags

LETTERS = {"exercise": "E", "stub": "B", "hint": "H", "solution": "S", "checkpoint": "C"}
NUMBER = r"(?<![\w.])\d+(?:[./]\d+)?"
COURSE = CHAPTERS[:7]
WITHOUT_A_NUMERIC_ANSWER = {"2.3", "3.4", "6.3", "13.3"}


def outline(name):
    """Return a letter for each cell, in lower case for the words of a solution."""

    def letter(cell):
        found = next((LETTERS[tag] for tag in tags(cell) if tag in LETTERS), ".")
        return "s" if found == "S" and cell.cell_type == "markdown" else found

    return "".join(map(letter, NOTEBOOKS[name].cells))


def targets(exercise):
    return exercises.BLANK.findall(exercise.source.partition(exercises.AIM)[2])


def exercises_in(name):
    return [cell for cell in NOTEBOOKS[name].cells if "exercise" in tags(cell)]


def names_in(source):
    """Return the global names that a cell reads before it sets them, and those that it sets."""
    reads, sets = set(), set()
    for statement in ast.parse(folds.opened_code(source)).body:
        scopes = [top := symtable.symtable(ast.unparse(statement), "cell", "exec")]
        sets |= {name.get_name() for name in top.get_symbols() if name.is_assigned()}
        for scope in scopes:
            scopes += scope.get_children()
            used = (name for name in scope.get_symbols() if name.is_referenced())
            reads |= {name.get_name() for name in used if name.is_global()} - sets
    return reads, sets


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_has_a_hint_and_a_solution(name):
    assert re.fullmatch(r"\.+(EHsS){3,}(\.+(EHsS)?)?", outline(name))


@pytest.mark.parametrize("name", CHAPTERS)
def test_no_lesson_reads_what_a_solution_has_set(name):
    from_solutions = set()
    for cell in code_cells(name):
        reads, sets = names_in(cell.source)
        if "solution" in tags(cell):
            from_solutions |= sets
        else:
            assert not reads & from_solutions, cell.source
            from_solutions -= sets


def test_each_step_of_the_workshop_has_all_its_parts():
    assert re.fullmatch(r"\.+(EBHsSC\.+){8}BC\.+", outline(WORKSHOP))


@pytest.mark.parametrize("name", [*CHAPTERS, WORKSHOP])
def test_hints_solutions_and_their_results_are_folded(name):
    titles = {"H": "Hint.", "s": "Solution."}
    for letter, cell in zip(outline(name), NOTEBOOKS[name].cells, strict=True):
        if letter in titles:
            text = folds.opened_text(cell.source).removeprefix(f"**{titles[letter]}**\n")
            assert cell.source == folds.fold(titles[letter], text)
        if letter == "S":
            # JupyterLab shows the first line of a hidden cell.
            assert cell.metadata.jupyter.source_hidden and cell.source.startswith("# Solution\n")
            assert re.fullmatch(r"(<details>.*</details>)?", printed(cell), re.DOTALL)
            assert not any("image/png" in output.get("data", {}) for output in cell.outputs)


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_solution_prints_each_number_to_aim_for(name):
    cells = NOTEBOOKS[name].cells
    for match in re.finditer("EHsS", outline(name)):
        exercise, solution = cells[match.start()], cells[match.end() - 1]
        number = re.search(NUMBER, exercise.source)[0]
        assert bool(targets(exercise)) == (number not in WITHOUT_A_NUMERIC_ANSWER), number
        assert set(targets(exercise)) <= set(re.findall(NUMBER, printed(solution))), number


def test_the_workshop_prints_each_result_to_aim_for():
    (tally,) = (cell for cell in code_cells(WORKSHOP) if "hide-output" in tags(cell))
    shown = re.findall(NUMBER, printed(tally))
    for step in exercises_in(WORKSHOP):
        assert targets(step) and set(targets(step)) <= set(shown)


@pytest.mark.parametrize("name", COURSE)
def test_each_exercise_of_the_course_has_likely_slips_for_its_own_boxes(name):
    for exercise in filter(targets, exercises_in(name)):
        written = slips.by_exercise()[exercises.name_of(exercise.source)]
        assert {slip.box for slip in written} <= set(range(len(targets(exercise))))


def test_a_solution_that_hides_its_unrounded_answer_stops_the_build():
    source = "**Exercise 99.1.** Find it. *Aim for* **2.5** months."
    (box,) = exercises.key(source, {"2.5": [2.4681]})
    assert (box["value"], box["unit"]) == (2.4681, "months")
    with pytest.raises(ValueError, match="exercise 99.1 must print 2.5 from an f-string"):
        exercises.key(source, {})


def test_each_slip_belongs_to_an_exercise():
    names = {exercises.name_of(cell.source) for name in CHAPTERS for cell in exercises_in(name)}
    assert set(slips.by_exercise()) <= names
