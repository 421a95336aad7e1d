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
FOLDING = "Fold the hint, the solution and its code as docs/new_chapter.ipynb does."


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
    assert re.fullmatch(r"(\.|EHsS?)+", outline(name)), (
        "Follow each cell tagged `exercise` with one tagged `hint`, and then with the words and "
        "any code of its solution, both tagged `solution`."
    )


@pytest.mark.parametrize("name", CHAPTERS)
def test_no_lesson_reads_what_a_solution_has_set(name):
    from_solutions = set()
    for cell in code_cells(name):
        reads, sets = names_in(cell.source)
        if "solution" in tags(cell):
            from_solutions |= sets
        else:
            borrowed = reads & from_solutions
            assert not borrowed, f"Only a solution sets {borrowed}, and a reader may not run it."
            from_solutions -= sets


def test_each_step_of_the_workshop_has_all_its_parts():
    assert re.fullmatch(r"\.+(EBHsSC\.+){8}BC\.+", outline(WORKSHOP))


@pytest.mark.parametrize("name", [*CHAPTERS, WORKSHOP])
def test_hints_solutions_and_their_results_are_folded(name):
    titles = {"H": "Hint.", "s": "Solution."}
    for letter, cell in zip(outline(name), NOTEBOOKS[name].cells, strict=True):
        if letter in titles:
            text = folds.opened_text(cell.source).removeprefix(f"**{titles[letter]}**\n")
            assert cell.source == folds.fold(titles[letter], text), FOLDING
        if letter == "S":
            # JupyterLab shows the first line of a hidden cell.
            assert cell.metadata.get("jupyter", {}).get("source_hidden"), FOLDING
            assert cell.source.startswith("# Solution\n"), FOLDING
            assert re.fullmatch(r"(<details>.*</details>)?", printed(cell), re.DOTALL), FOLDING
            assert not any("image/png" in output.get("data", {}) for output in cell.outputs)


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_solution_prints_each_number_to_aim_for(name):
    cells = NOTEBOOKS[name].cells
    for match in re.finditer("EHsS?", outline(name)):
        exercise, solution = cells[match.start()], cells[match.end() - 1]
        number = exercises.name_of(exercise.source)
        if exercises.AIM in exercise.source:
            assert targets(exercise), f"Put exercise {number}'s answer in bold, after *Aim for*."
        missing = set(targets(exercise)) - set(re.findall(NUMBER, printed(solution)))
        assert not missing, f"The code of exercise {number}'s solution must print {missing}."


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
