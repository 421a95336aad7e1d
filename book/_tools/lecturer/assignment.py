"""Write a student's notebook and its worked key, for each seed."""

import re
from pathlib import Path

import nbformat
from building import refresh, results
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from pss_core.plots import escape

from lecturer import course_settings, seeds
from lecturer.marking import bands, fleets

SOURCE = refresh.BOOK / "teaching" / "assignment.ipynb"
_INPUTS = """SEED = {seed}  # the number of your fleet, which you must not change
fleet = SimpleNamespace(
    shape={shape}, scale={scale}, link=np.array([1.0, {link}]), sojourns=np.array([{sojourn}]),
    N={N}, C1={C1}, C2={C2}, K={K}, mu={mu}, h_S={h_S}, h_W={h_W},
)"""


def give_the_fleet(notebook: nbformat.NotebookNode, seed: int) -> None:
    cell = next(cell for cell in notebook.cells if cell.source.startswith("SEED"))
    _, blank_line, rest = cell.source.partition("\n\n")
    inputs = _INPUTS.format(seed=seed, **vars(fleets.of_seed(seed)))
    cell.source = inputs + blank_line + rest
    notebook.metadata.assignment = {"seed": seed}


def _name_the_course(
    notebook: nbformat.NotebookNode, course: course_settings.Course
) -> None:
    heading, _, rest = notebook.cells[0].source.partition("\n\n")
    details = filter(None, [course.title, course.byline("assignment", "Due ")])
    # These classes keep MathJax from taking a pair of dollars for a formula.
    line = f'<span class="tex2jax_ignore mathjax_ignore">{escape(" · ".join(details))}</span>'
    notebook.cells[0].source = "\n\n".join([heading, line, rest])


def _bands_of(task: int) -> str:
    tables = []
    for criterion in bands.CRITERIA:
        if criterion.task == task:
            rows = [
                f"| {marks} | {words} |"
                for marks, words in criterion.ranges().items()
            ]
            header = [f"| marks | {criterion.heading} |", "|:--|:--|"]
            tables.append("\n".join(header + rows))
    return "\n\n".join(tables)


def _give_the_bands(key: nbformat.NotebookNode) -> None:
    for cell in key.cells:
        if "bands" in cell.metadata.get("tags", []):
            cell.source = _bands_of(cell.metadata.task)


def for_the_student(key: nbformat.NotebookNode) -> nbformat.NotebookNode:
    student = new_notebook(metadata=key.metadata)
    for cell in key.cells:
        tags = cell.metadata.get("tags", [])
        if "hand-in" in tags:
            blanks = ", ".join(
                f"{name}=..." for name in re.findall(r"(\w+)=", cell.source)
            )
            cell = new_code_cell(f"hand_in({blanks})", id=cell.id)
        elif "solution" in tags and cell.cell_type == "code":
            cell = new_code_cell("# Your answer", id=cell.id)
        elif "model-answer" in tags:
            cell = new_markdown_cell("*Write your explanation here.*", id=cell.id)
        elif {"solution", "bands", "for-the-lecturer"}.intersection(tags):
            continue
        student.cells.append(cell)
    return student


def write(seed: int, folder: Path) -> tuple[Path, Path]:
    """Return the paths of the student's notebook and of the key."""
    key = nbformat.read(SOURCE, as_version=4)
    _name_the_course(key, course_settings.read())
    give_the_fleet(key, seed)
    _give_the_bands(key)
    refresh.run(key, SOURCE.parent)
    if faults := results.broken_claims(key.cells):
        raise ValueError(f"For seed {seed}, this does not hold: {faults[0]}")
    student = for_the_student(key)

    paths = (
        folder / "students" / f"fleet-{seed}.ipynb",
        folder / "keys" / f"key-{seed}.ipynb",
    )
    for path, notebook in zip(paths, (student, key), strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, path)
    return paths


def main() -> None:
    course_settings.stop_if_faulty()
    for seed in seeds.from_the_command('make assignment SEED="101 102 103"'):
        print(*write(seed, Path("_build", "assignments")))
