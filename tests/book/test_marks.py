"""`make marks`, on the files that a real class would send."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib as mpl
import nbformat
import pytest
import students
from lecturer import marks
from lecturer.marking import fleets, sheet

RELEASED = sorted(Path(__file__).with_name("assignments").glob("*.json"))
right = students.solve


def row_of(folder):
    (row,) = marks.rows(folder)
    return row


def test_a_students_code_is_never_run(tmp_path):
    own = students.notebook(101, **right(101))
    trace = tmp_path / "ran"
    own.cells.append(nbformat.v4.new_code_cell(f"hand_in(name=open({str(trace)!r}, 'w').name)"))
    nbformat.write(own, tmp_path / "fleet-101.ipynb")
    assert row_of(tmp_path)[marks.TOTAL] == 42 and not trace.exists()


def test_a_number_that_was_typed_but_not_run_is_read_with_a_remark(tmp_path):
    own = students.notebook(101, name="Ada", M=1)
    own.cells[-1].source = f"hand_in(M={right(101)['M']:.4f})"
    nbformat.write(own, tmp_path / "fleet-101.ipynb")
    row = row_of(tmp_path)
    assert row[marks.TOTAL] == 5 and "The cell for M was not run" in row["remarks"]


def test_a_changed_seed_is_reported_and_lost_metadata_does_no_harm(tmp_path):
    own = students.notebook(101, **right(101))
    own.cells[2].source = own.cells[2].source.replace("SEED = 101", "SEED = 7")
    nbformat.write(own, tmp_path / "fleet-101.ipynb")
    row = row_of(tmp_path)
    assert row[marks.TOTAL] == 42 and "SEED = 101 was changed" in row["remarks"]

    own = students.notebook(101, **right(101))
    own.metadata.clear()
    nbformat.write(own, tmp_path / "fleet-101.ipynb")
    assert row_of(tmp_path)[marks.TOTAL] == 42


def test_each_odd_file_gets_a_row_that_says_so(tmp_path):
    whole = students.hand_back(tmp_path, 101, **right(101)).read_bytes()
    students.hand_back(tmp_path, 101, "Ada_upload/fleet-101.ipynb", **right(101))
    students.hand_back(tmp_path, 101, ".ipynb_checkpoints/fleet-101-checkpoint.ipynb")
    students.hand_back(tmp_path, 102, "mine.txt", **right(102))
    students.hand_back(tmp_path, 103)
    windows = json.dumps(students.notebook(104, **right(104))).encode("utf-16")
    others = {
        "fleet-104.ipynb": windows,
        "cut.ipynb": whole[:900],
        "empty.ipynb": b"",
        "deep.ipynb": b"[" * 100_000,
        "list.ipynb": b"[1]",
        "odd.ipynb": b'{"cells": [{"cell_type": "code", "source": 3, "outputs": 4}, 5]}',
        "report.pdf": b"%PDF\xff\xfe",
        "key.ipynb": json.dumps(students.NOTEBOOKS["assignment"]).encode(),
    }
    for name, content in others.items():
        (tmp_path / name).write_bytes(content)
    found = {row["file"]: (row["status"], row.get(marks.TOTAL)) for row in marks.rows(tmp_path)}
    assert found == {
        "fleet-101.ipynb": ("duplicate", 42),
        "Ada_upload/fleet-101.ipynb": ("duplicate", 42),
        "mine.txt": ("renamed", 42),
        "fleet-103.ipynb": ("unanswered", 0),
        "fleet-104.ipynb": ("marked", 42),
        **{f"{name}.ipynb": ("damaged", None) for name in ("cut", "empty", "deep", "list")},
        "odd.ipynb": ("not an assignment", None),
        "report.pdf": ("not a notebook", None),
        "key.ipynb": ("a key", None),
    }


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_a_released_assignment_gets_a_clear_message_and_keeps_its_fleet(tmp_path, path):
    shutil.copy(path, tmp_path / "fleet-101.ipynb")
    row = row_of(tmp_path)
    assert row["status"] == "earlier version" and "make assignment SEED=101" in row["remarks"]
    names = dict(vars(students.model("assignment")))
    exec(nbformat.read(path, 4).cells[2].source, names)
    assert names["system"] == fleets.of_seed(101).system()


def test_an_assignment_returned_under_530c968_is_marked_and_still_runs(tmp_path, capsys):
    path = Path(__file__).parents[1] / "release" / "530c968_assignment.json"
    shutil.copy(path, tmp_path / "fleet-101.ipynb")
    row = row_of(tmp_path)
    assert (row["name"], row["status"], row[marks.TOTAL]) == ("Ada Byron", "marked", 42)

    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    with mpl.rc_context():
        exec("\n".join(cell.source for cell in cells), {})
    stored = "".join(output.get("text", "") for cell in cells for output in cell.outputs)
    assert capsys.readouterr().out == stored


@pytest.mark.parametrize(
    ("text", "written"),
    [
        *(
            (text, f"'{text}")
            for text in ["=1+1", "+44", "-2", "@A1", "007", "1-2", "May 3", "TRUE"]
        ),
        ("\t=1\r\n+1", "'=1  +1"),
        ("Ada Byron;=1+1", "Ada Byron;'=1+1"),
        ("bad \ud800 letter", "bad   letter"),
        *((text, text) for text in ['Zoë "Z", O\'Neil', "王芳", "fleet-101.ipynb", ""]),
    ],
    ids=ascii,
)
def test_text_stays_text_in_a_spreadsheet(tmp_path, text, written):
    sheet.write(tmp_path / "marks.csv", ["name", "marks"], [{"name": text, "marks": 5}])
    with open(tmp_path / "marks.csv", encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file))[1] == [written, "5"]


def test_the_command_keeps_a_sheet_that_was_edited_and_refuses_a_missing_folder(tmp_path):
    def run(folder):
        command = [sys.executable, Path(__file__).parents[2] / "book/_tools/marks.py", folder]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    students.hand_back(tmp_path / "my class", 101, name="=Ada", **right(101))
    (tmp_path / "_build").mkdir()
    (tmp_path / "_build" / "marks.csv").write_text("my own marks")
    assert "1 marked" in run("my class").stdout
    assert (tmp_path / "_build" / "marks-earlier-1.csv").read_text() == "my own marks"
    assert ",'=Ada," in (tmp_path / "_build" / "marks.csv").read_text("utf-8")
    assert "FROM must be the folder" in run("").stderr
