"""Mark a folder of returned assignments, without running any, and write each student's feedback."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from lecturer import course_settings
from lecturer.marking import (
    columns,
    feedback,
    fleets,
    gradebook,
    returned,
    scores,
    sheet,
)
from lecturer.marking.expected import PARTS

TOTAL = columns.NUMBERS_TOTAL
COLUMNS = columns.ALL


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


def _marked(work: returned.Returned, found: dict[str, scores.Score]) -> sheet.Row:
    row: sheet.Row = {TOTAL: sum(score.marks for score in found.values())}
    for task, heading in columns.FOR_NUMBERS.items():
        own = [found[name] for name, part in PARTS.items() if part.task == task]
        row[heading] = sum(score.marks for score in own)
        comments = [score.comment for score in own if score.comment]
        row[columns.COMMENTS[task]] = columns.BETWEEN_COMMENTS.join(comments)
    marks = [row[heading] for heading in columns.FOR_NUMBERS.values()]
    return row | {columns.RECORD: gradebook.record(work.checksum, marks)}


def _row(path: Path, work: returned.Returned, twins: list[str]) -> sheet.Row:
    handed_out, findings = f"fleet-{work.seed}.ipynb", {}
    if twins:
        findings["duplicate"] = f"The same fleet is also in {', '.join(twins)}."
    if path.name != handed_out:
        findings["renamed"] = f"It was handed out as {handed_out}."
    if not PARTS.keys() & work.answers.keys():
        findings["unanswered"] = (
            "No answer is saved. The hand_in cells must be run before the notebook is saved."
        )
    found = scores.score(fleets.of_seed(work.seed), work.answers)
    if impossible := [name for name, score in found.items() if score.impossible]:
        findings["impossible"] = f"These cannot be true: {', '.join(impossible)}."
    if not (name := work.answers.get("name", "")[:100]):
        work.remarks.append("No name is saved.")
    return _marked(work, found) | {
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


def _earlier_rows(target: Path) -> tuple[list[str], list[sheet.Row]]:
    headings, earlier = sheet.read(target, columns.ALL)
    needed = ["file", "handed out as"]
    if (
        columns.RECORD in headings
    ):  # a sheet from 0.3.0 has none of the later columns
        needed += columns.MOST
    missing = [f"“{heading}”" for heading in needed if heading not in headings]
    if headings and missing:
        raise sheet.Unreadable(f"Put back these headings: {', '.join(missing)}.")
    return headings, earlier


def _write_feedback(
    graded: list[sheet.Row], earlier: list[sheet.Row], folder: Path
) -> int:
    # A page under an old name would be out of date, and could be sent by mistake.
    outdated = {sheet.unguarded(row.get(columns.PAGE, "")) for row in earlier}
    for page in folder.glob("*.html"):
        if page.name in outdated:
            page.unlink()
    course = course_settings.read()
    pages = [
        feedback.write(row, course, folder) for row in graded if row[columns.PAGE]
    ]
    return len(pages)


def _with_its_page(row: sheet.Row) -> sheet.Row:
    has_marks = any(
        gradebook.mark(row, column) is not None for column in columns.MOST
    )
    page = (
        feedback.file_name(row) if has_marks and gradebook.is_a_student(row) else ""
    )
    return row | {columns.PAGE: page}


def _workbooks_beside(target: Path) -> list[Path]:
    """A spreadsheet urges its own format on anyone who saves a CSV file."""
    books = [target.with_suffix(suffix) for suffix in (".xlsx", ".ods", ".numbers")]
    return [book for book in books if book.exists()]


def update(fresh: list[sheet.Row], target: Path) -> list[str]:
    """Write the sheet and the feedback beside it. Return what the lecturer must put right."""
    headings, earlier = _earlier_rows(target)
    rows = gradebook.merged(fresh, earlier)
    graded = [_with_its_page(gradebook.with_totals(row)) for row in rows]
    own_columns = [heading for heading in headings if heading not in columns.ALL]
    kept = sheet.write(target, columns.ALL + own_columns, graded)
    folder = target.with_name("feedback")
    pages = _write_feedback(graded, earlier, folder)

    statuses = Counter(
        gradebook.text(row, "status") or "added by you" for row in graded
    )
    for status, number in statuses.most_common():
        print(f"{number:4} {status}")
    print(f"Wrote {target}." + (f" The earlier one is now {kept}." if kept else ""))
    if kept and not headings:
        print(f"{kept} has none of our headings, so nothing was taken from it.")
    for book in _workbooks_beside(target):
        print(f"{book} was not read. If it has your marks, save it as {target}.")
    complete = sum(row[columns.TOTAL] != "" for row in graded if row[columns.PAGE])
    print(
        f"Wrote the feedback in {folder}. It has a total for {complete} of {pages}."
    )
    if complete < pages:
        print("Type your own marks into the sheet, save it, and run this again.")
    return gradebook.faults(graded)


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
    course_settings.stop_if_faulty()
    if not (marked := rows(Path(given).expanduser())):
        parser.error(f"the folder {given!r} holds no files")
    try:
        faults = update(marked, target)
    except sheet.Unreadable as reason:
        sys.exit(
            f"Cannot read your marks in {target}, so nothing was changed. {reason}"
        )
    except OSError as error:
        sys.exit(
            f"Cannot write {error.filename}: {error.strerror}. Is it open in another program?"
        )
    if faults:
        sys.exit(
            "\n".join(["These rows have no total until you correct them.", *faults])
        )
