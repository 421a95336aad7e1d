"""`make marks`, on a made-up class and on the files that a real one would send."""

import csv
import json
import random
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import marks
import matplotlib as mpl
import nbformat
import pytest
import students
from marking import expected, fleets, scores, sheet

RELEASED = sorted(Path(__file__).with_name("assignments").glob("*.json"))
# For each slip: the task that it spoils, the marks that it costs, and what the lecturer reads.
SLIPS = {
    None: (1, 0, ""),
    "no sojourn": (1, 10, "the sojourn is left out"),
    "sojourn as rate": (1, 10, "used as a rate"),
    "moves": (1, 5, "a move to state 1 is counted as a failure"),
    "load": (2, 10, "the load leaves out N"),
    "short": (2, 10, "stops one spare short"),
    "refund": (2, 5, "leaves out the refund"),
    "link": (3, 4, "divided by the link itself"),
    "whole": (3, 4, "the whole fleet's cost"),
    "per cent": (4, 5, "given in per cent"),
}
right = cache(students.solve)


def row_of(folder):
    (row,) = marks.rows(folder)
    return row


def test_a_class_of_thirty_loses_marks_only_for_its_slips_and_each_slip_is_named(tmp_path):
    planted = dict(zip(range(201, 231), [*SLIPS] * 3, strict=True))
    for seed, slip in planted.items():
        students.hand_back(tmp_path, seed, name=f"Student {seed}", **students.solve(seed, slip))
    for row, (seed, slip) in zip(marks.rows(tmp_path), planted.items(), strict=True):
        task, lost, cause = SLIPS[slip]
        assert (row["name"], row["status"], row["remarks"]) == (f"Student {seed}", "marked", "")
        assert row[marks.TOTAL] == 42 - lost, (slip, row)
        assert cause in row[f"comments on task {task}"], (slip, row)


def test_dropping_the_slope_of_erlang_b_is_noticed():
    answers = {name: f"{value:.5g}" for name, value in students.solve(101, "no slope").items()}
    found = scores.score(fleets.of_seed(101), answers)
    assert found["t0"].marks == 0 and "p′_L is left out" in found["t0"].comment
    assert found["t1"].marks == 4


@pytest.mark.parametrize("seed", range(20))
def test_four_digits_are_enough_and_two_per_cent_out_is_not(seed):
    fleet = fleets.of_seed(seed)
    true = expected.right_answers(fleet)
    rounded = {name: f"{value:.4g}" for name, value in true.items()}
    assert sum(each.marks for each in scores.score(fleet, rounded).values()) == 42
    for name, value in true.items():
        wrong = value + max(0.02 * value, 0.05 if "s" in name else 0)
        assert scores.score(fleet, rounded | {name: str(wrong)})[name].marks == 0, name


@pytest.mark.parametrize("text", ["1.5804", "[1.58039158]", "(1.5803915830975306, 5.77e-12)"])
def test_a_number_is_read_from_an_array_or_from_what_quad_returns(text):
    assert scores.score(fleets.of_seed(101), {"M": text})["M"] == (5, "")


def test_no_answer_however_wild_stops_the_marking():
    draw, fleet = random.Random(0), fleets.of_seed(5)
    wild = ["0", "-1", "1", "0.1", "2.5", "1000", "1e308", "-1e308", "1e-308", "nan", "", "[1 2]"]
    for _ in range(60):
        found = scores.score(fleet, {name: draw.choice(wild) for name in expected.TASKS})
        assert all(each.comment or each.marks for each in found.values())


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
        command = [sys.executable, marks.__file__, folder]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    students.hand_back(tmp_path / "my class", 101, name="=Ada", **right(101))
    (tmp_path / "_build").mkdir()
    (tmp_path / "_build" / "marks.csv").write_text("my own marks")
    assert "1 marked" in run("my class").stdout
    assert (tmp_path / "_build" / "marks-earlier-1.csv").read_text() == "my own marks"
    assert ",'=Ada," in (tmp_path / "_build" / "marks.csv").read_text("utf-8")
    assert "FROM must be the folder" in run("").stderr
