"""Write the question bank for Moodle, for Canvas and for print, for each seed."""

from pathlib import Path

from lecturer import course_settings, printed_page, seeds
from lecturer.bank import canvas, contents, moodle, printed


def write(seed: int, folder: Path) -> list[Path]:
    items, version = contents.draw(seed), seeds.version_of(seed)
    course = course_settings.read()
    title = f"{course.title}, version {version}"
    files = {
        f"moodle-{version}.xml": moodle.xml(items, title),
        f"canvas-{version}.zip": canvas.package(items, title),
    }
    for week, own in contents.by_week(items).items():
        files[f"canvas-{version}-week-{week}.zip"] = canvas.package(
            own, f"{title}: week {week}"
        )
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    pages = {
        f"quiz-{version}.html": printed.quiz(items, version, course),
        f"key-{version}.html": printed.key(items, version, course),
    }
    return [folder / name for name in files] + [
        printed_page.write(folder / name, title, body)
        for name, body in pages.items()
    ]


def main() -> None:
    course_settings.stop_if_faulty()
    for seed in seeds.from_the_command("make quiz SEED=583920417356"):
        print(f"The seed {seed} gives version {seeds.version_of(seed)}.")
        print(*write(seed, Path("_build", "quiz")), sep="\n")
