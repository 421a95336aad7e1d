"""Mark the numeric parts of a folder of returned assignments, without running any of them."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from marking import fleets, returned, scores, sheet
from marking.expected import TASKS

_NUMBERS = sorted({task.number for task in TASKS.values()})
_MARKS = {
    number: f"task {number} (of {sum(t.marks for t in TASKS.values() if t.number == number)})"
    for number in _NUMBERS
}
TOTAL = f"total (of {sum(task.marks for task in TASKS.values())})"
COLUMNS = [
    *(
        "file",
        "name",
        "handed out as",
        "status",
        *_MARKS.values(),
        TOTAL,
        "remarks",
    ),
    *(f"comments on task {number}" for number in _NUMBERS),
]


def _files(folder: Path) -> list[Path]:
    """Leave out what Jupyter and the operating system put there."""

    def is_clutter(name: str) -> bool:
        return name.startswith((".ipynb_", "._", ".git")) or name in (
            *("__MACOSX", "__pycache__", ".DS_Store", "Thumbs.db", "desktop.ini"),
        )

    return sorted(
        path
        for path in folder.rglob("*")
        if not path.is_dir()
        and not any(map(is_clutter, path.relative_to(folder).parts))
    )


def _marked(work: returned.Returned) -> sheet.Row:
    found = scores.score(fleets.of_seed(work.seed), work.answers)
    row: sheet.Row = {TOTAL: sum(score.marks for score in found.values())}
    for number, heading in _MARKS.items():
        own = [found[name] for name, task in TASKS.items() if task.number == number]
        row[heading] = sum(score.marks for score in own)
        row[f"comments on task {number}"] = " ".join(
            s.comment for s in own if s.comment
        )
    return row


def _row(path: Path, work: returned.Returned, twins: list[str]) -> sheet.Row:
    handed_out, findings = f"fleet-{work.seed}.ipynb", {}
    if twins:
        findings["duplicate"] = f"The same fleet is also in {', '.join(twins)}."
    if path.name != handed_out:
        findings["renamed"] = f"It was handed out as {handed_out}."
    if not TASKS.keys() & work.answers.keys():
        findings["unanswered"] = (
            "No answer is saved. The hand_in cells must be run before the notebook is saved."
        )
    if not (name := work.answers.get("name", "")[:100]):
        work.remarks.append("No name is saved.")
    return _marked(work) | {
        "name": name,
        "handed out as": handed_out,
        "status": ", ".join(findings) or "marked",
        "remarks": " ".join([*findings.values(), *dict.fromkeys(work.remarks)]),
    }


def rows(folder: Path) -> list[sheet.Row]:
    found, works = {}, {}
    for path in _files(folder):
        name = path.relative_to(folder).as_posix()
        try:
            works[name] = returned.read(path)
        except returned.Unmarkable as reason:
            found[name] = dict(zip(("status", "remarks"), reason.args, strict=True))
    for name, work in works.items():
        twins = [
            other
            for other in works
            if other != name and works[other].seed == work.seed
        ]
        found[name] = _row(folder / name, work, twins)
    return [found[name] | {"file": name} for name in sorted(found)]


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="make marks", usage="make marks FROM=folder"
    )
    parser.add_argument("folder", metavar="FROM")
    given, target = parser.parse_args().folder, Path("_build", "marks.csv")
    if not given or not Path(given).expanduser().is_dir():
        parser.error(
            f"FROM must be the folder of returned notebooks, and not {given!r}"
        )
    if not (marked := rows(Path(given).expanduser())):
        parser.error(f"the folder {given!r} holds no files")
    try:
        kept = sheet.write(target, COLUMNS, marked)
    except OSError as error:
        sys.exit(
            f"Cannot write {target}: {error.strerror}. Is it open in a spreadsheet?"
        )
    for status, number in Counter(row["status"] for row in marked).most_common():
        print(f"{number:4} {status}")
    print(f"Wrote {target}." + (f" The earlier one is now {kept}." if kept else ""))


if __name__ == "__main__":
    main()
