"""Write a 90-minute exam and its worked key, for each seed."""

from pathlib import Path

import printed_page
import seeds
from examination import paper


def write(seed: int, folder: Path) -> tuple[Path, Path]:
    """Return the paths of the exam and of its key."""
    problems, version = paper.draw(seed), seeds.version_of(seed)
    return (
        printed_page.write(
            folder / f"exam-{version}.html",
            f"Examination, version {version}",
            paper.for_students(problems, version),
        ),
        printed_page.write(
            folder / f"key-{version}.html",
            f"Key to the examination, version {version}",
            paper.key(problems, version, seed),
        ),
    )


if __name__ == "__main__":
    for seed in seeds.from_the_command("make exam SEED=583920417"):
        print(*write(seed, Path("_build", "exam")), sep="\n")
