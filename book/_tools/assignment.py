"""Write a student's notebook and its worked key, for each seed."""

import re
from pathlib import Path

import nbformat
import refresh
import results
import seeds
from marking import fleets

SOURCE = refresh.BOOK / "teaching" / "assignment.ipynb"


def give_the_fleet(notebook: nbformat.NotebookNode, seed: int) -> None:
    fleet = vars(fleets.of_seed(seed)) | {"SEED": seed}

    def with_values(line: re.Match[str]) -> str:
        return f"{line[1]} = {', '.join(str(fleet[name]) for name in line[1].split(', '))}"

    cell = next(cell for cell in notebook.cells if cell.source.startswith("SEED"))
    cell.source = re.sub(
        r"^([\w, ]+) = [\d., ]*\d", with_values, cell.source, flags=re.MULTILINE
    )
    notebook.metadata.assignment = {"seed": seed}


def for_the_student(key: nbformat.NotebookNode) -> nbformat.NotebookNode:
    student = nbformat.v4.new_notebook(metadata=key.metadata)
    for cell in key.cells:
        tags = cell.metadata.get("tags", [])
        if "hand-in" in tags:
            blanks = ", ".join(
                f"{name}=..." for name in re.findall(r"(\w+)=", cell.source)
            )
            cell = nbformat.v4.new_code_cell(f"hand_in({blanks})", id=cell.id)
        elif "solution" in tags and cell.cell_type == "code":
            cell = nbformat.v4.new_code_cell("# Your answer", id=cell.id)
        elif "solution" in tags:
            continue
        student.cells.append(cell)
    return student


def write(seed: int, folder: Path) -> tuple[Path, Path]:
    """Return the paths of the student's notebook and of the key."""
    key = nbformat.read(SOURCE, as_version=4)
    give_the_fleet(key, seed)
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


if __name__ == "__main__":
    for seed in seeds.from_the_command('make assignment SEED="101 102 103"'):
        print(*write(seed, Path("_build", "assignments")))
