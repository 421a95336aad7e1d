"""Time the site's build in a copy of the project, from nothing and after each kind of edit."""

import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import site_build

ROOT = Path(__file__).parents[2]


def seconds_to_build(copy):
    start = time.perf_counter()
    result = subprocess.run(site_build.COMMAND, cwd=copy, capture_output=True, text=True)
    if result.returncode:
        raise SystemExit(result.stderr)
    return time.perf_counter() - start


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def rebuild():
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("book", "pss_core"):
            shutil.copytree(ROOT / name, copy / name)
        site_build.copy_top_files(copy)
        chapters = sorted(copy.glob("book/[0-9]*.ipynb"))

        full = seconds_to_build(copy)
        times = {"no edit": seconds_to_build(copy)}
        edit(chapters[0], "## Exercises", "Edited.\\n\\n## Exercises")
        times["a chapter's prose"] = seconds_to_build(copy)
        after_code = {}
        for chapter in chapters:
            edit(chapter, "except ModuleNotFoundError:", "except ModuleNotFoundError:  # edited")
            after_code[chapter.stem] = seconds_to_build(copy)

    slowest = max(after_code, key=after_code.get)
    times["a chapter's code, median"] = statistics.median(after_code.values())
    times[f"the slowest, {slowest}"] = after_code[slowest]
    for name, seconds in times.items():
        print(f"{name:28} {seconds / full:6.1%}  (at most 25%; {seconds:.1f} s / {full:.1f} s)")
