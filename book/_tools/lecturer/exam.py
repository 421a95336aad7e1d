"""Write a 90-minute exam and its worked key, for each seed."""

from pathlib import Path

from lecturer import course_settings, printed_page, seeds
from lecturer.examination import paper


def write(seed: int, folder: Path) -> tuple[Path, Path]:
    """Return the paths of the exam and of its key."""
    problems, version = paper.draw(seed), seeds.version_of(seed)
    course = course_settings.read()
    return (
        printed_page.write(
            folder / f"exam-{version}.html",
            f"{course.title}: examination, version {version}",
            paper.for_students(problems, version, course),
        ),
        printed_page.write(
            folder / f"key-{version}.html",
            f"{course.title}: key to the examination, version {version}",
            paper.key(problems, version, course),
        ),
    )


def main() -> None:
    course_settings.stop_if_faulty()
    for seed in seeds.from_the_command("make exam SEED=583920417356"):
        print(f"The seed {seed} gives version {seeds.version_of(seed)}.")
        print(*write(seed, Path("_build", "exam")), sep="\n")
