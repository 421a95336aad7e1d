"""Write a student's notebook and its worked key, for each seed."""

import re
from pathlib import Path

import nbformat
import refresh
import seeds

SOURCE = refresh.BOOK / "teaching" / "assignment.ipynb"


def write(seed: int, folder: Path) -> tuple[Path, Path]:
    """Return the paths of the student's notebook and of the key."""
    key = nbformat.read(SOURCE, as_version=4)
    for cell in key.cells:
        cell.source = re.sub(
            r"^SEED = \d+", f"SEED = {seed}", cell.source, flags=re.MULTILINE
        )
    refresh.run(key, SOURCE.parent)

    student = nbformat.v4.new_notebook(metadata=key.metadata)
    for cell in key.cells:
        if "solution" not in cell.metadata.get("tags", []):
            student.cells.append(cell)
        elif cell.cell_type == "code":
            student.cells.append(
                nbformat.v4.new_code_cell("# Your answer", id=cell.id)
            )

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
