"""From the returned files to a grade, as a lecturer goes back and forth with a spreadsheet."""

import csv
import io
import random
import re
from html.parser import HTMLParser

import pytest
import students
from lecturer import marks
from lecturer.marking import bands, columns, sheet

FULL = {criterion.heading: criterion.marks for criterion in bands.CRITERIA}
INTEGRALS, *_, ADVICE = columns.BY_HAND


class Lecturer:
    def __init__(self, folder):
        self.returned, self.sheet = folder / "returned", folder / "marks.csv"
        self.feedback = folder / "feedback"

    def receives(self, seed, name, *slips, file=None):
        answers = students.solve(seed, *slips)
        return students.hand_back(self.returned, seed, file, name=name, **answers)

    def marks(self):
        self.faults = marks.update(marks.rows(self.returned), self.sheet)
        return {row["name"]: row for row in self.rows()}

    def rows(self):
        return list(csv.DictReader(io.StringIO(self.sheet.read_text("utf-8-sig"))))

    def saves(self, rows, delimiter=",", above="", encoding="utf-8-sig"):
        table = io.StringIO()
        headings = list(dict.fromkeys(key for row in rows for key in row))
        writer = csv.DictWriter(table, headings, delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)
        self.sheet.write_bytes((above + table.getvalue()).encode(encoding))

    def types(self, name, cells, **saving):
        rows = [row | cells if row["name"] == name else row for row in self.rows()]
        self.saves(rows, **saving)

    def page(self, row):
        return (self.feedback / sheet.unguarded(row[columns.PAGE])).read_text("utf-8")


@pytest.fixture
def lecturer(tmp_path):
    lecturer = Lecturer(tmp_path)
    lecturer.receives(102, "Zoë")
    lecturer.receives(103, "Bo", "one spare short")
    lecturer.marks()
    return lecturer


def test_the_released_columns_come_first_and_the_marks_add_up_to_100():
    tasks = ["task 1 (of 10)", "task 2 (of 10)", "task 3 (of 12)", "task 4 (of 10)"]
    released = ["file", "name", "handed out as", "status", *tasks, "total (of 42)", "remarks"]
    assert columns.ALL[:14] == released + [f"comments on task {k}" for k in (1, 2, 3, 4)]
    assert columns.TOTAL == "total (of 100)"


@pytest.mark.parametrize(
    "saving",
    [
        {},
        {"delimiter": ";"},
        {"delimiter": "\t"},
        {"encoding": "utf-8"},
        {"above": "Marks\r\n\r\n"},
    ],
    ids=str,
)
def test_what_was_typed_survives_a_late_file(lecturer, saving):
    typed = FULL | {ADVICE: "7,5", columns.YOUR_COMMENT: "-- Good;\nwell done", "late by": "-2"}
    lecturer.types("Bo", typed, **saving)
    lecturer.receives(101, "Late Lu")
    for _ in range(2):
        rows = lecturer.marks()
        assert {key: rows["Bo"][key] for key in typed} == {k: str(x) for k, x in typed.items()}
        assert [row[columns.TOTAL] for row in rows.values()] == ["", "", "92.5"]
    assert "92.5 out of 100" in lecturer.page(rows["Bo"])
    assert "no total yet" in lecturer.page(rows["Zoë"])


def test_a_mark_or_a_name_typed_over_ours_is_kept_until_it_is_deleted(lecturer):
    task_3 = columns.FOR_NUMBERS[3]
    lecturer.types("Bo", FULL | {task_3: 0, "name": "Bo Li"})
    lecturer.marks()
    row = lecturer.marks()["Bo Li"]
    assert (row[marks.TOTAL], row[columns.TOTAL]) == ("25", "83")
    assert "set this mark by hand" in lecturer.page(row)
    assert len(list(lecturer.feedback.iterdir())) == 2
    lecturer.types("Bo Li", {task_3: ""})
    assert lecturer.marks()["Bo Li"][columns.TOTAL] == "95"


def test_marks_follow_their_students_through_sorting_renaming_and_late_files(lecturer):
    draw, given = random.Random(0), {"Zoë": "", "Bo": ""}
    for step in range(6):
        name = draw.choice(list(given))
        given[name] = str(draw.randint(0, 10))
        lecturer.types(name, {ADVICE: given[name]})
        lecturer.saves(draw.sample(lecturer.rows(), len(given)))
        path = draw.choice(sorted(lecturer.returned.iterdir()))
        path.rename(path.with_name(f"{draw.choice('=+0aZ')}{step};=1.ipynb"))
        if step == 3:
            lecturer.receives(101, "Lu")
            given["Lu"] = ""
        assert {name: row[ADVICE] for name, row in lecturer.marks().items()} == given


def test_two_files_that_swap_names_do_not_swap_marks(lecturer):
    lecturer.types("Bo", {ADVICE: 3})
    lecturer.receives(102, "Zoë", file="fleet-103.ipynb")
    lecturer.receives(103, "Bo", "one spare short", file="fleet-102.ipynb")
    assert {name: row[ADVICE] for name, row in lecturer.marks().items()} == {"Bo": "3", "Zoë": ""}


def test_work_that_is_sent_again_is_flagged_until_the_lecturer_has_looked(lecturer):
    lecturer.types("Bo", FULL)
    lecturer.receives(103, "Bo")
    lecturer.marks()
    row = lecturer.marks()["Bo"]
    assert (row["status"], row[columns.TOTAL]) == ("marked, changed", "100")
    lecturer.types("Bo", {"status": "marked"})
    assert lecturer.marks()["Bo"]["status"] == "marked"


def test_a_row_with_no_file_keeps_its_marks(lecturer):
    lecturer.types("Bo", FULL)
    on_paper = dict.fromkeys(columns.MOST, 4) | {"name": "Cy"}
    lecturer.saves([*lecturer.rows(), on_paper])
    (lecturer.returned / "fleet-103.ipynb").unlink()
    lecturer.marks()
    rows = lecturer.marks()
    assert (rows["Bo"]["status"], rows["Bo"][columns.TOTAL]) == ("file gone", "95")
    assert rows["Cy"][columns.TOTAL] == "44" and "44 out of 100" in lecturer.page(rows["Cy"])
    lecturer.receives(103, "Bo", "one spare short")
    assert (lecturer.marks()["Bo"]["status"], len(lecturer.rows())) == ("marked", 3)


def test_a_row_of_sums_is_kept_and_is_taken_for_no_student(lecturer):
    sums = dict.fromkeys([*columns.MOST, columns.TOTAL], "240") | {"file": "Sum"}
    lecturer.saves([*lecturer.rows(), sums])
    lecturer.marks()
    assert {key: cell for key, cell in lecturer.rows()[-1].items() if cell} == sums
    assert lecturer.faults == [] and len(list(lecturer.feedback.iterdir())) == 2


def test_a_column_of_marks_under_another_heading_is_asked_for(lecturer):
    lecturer.sheet.write_bytes(lecturer.sheet.read_bytes().replace(b"advice", b"essay"))
    with pytest.raises(sheet.Unreadable, match="task 5: advice"):
        lecturer.marks()


def test_a_sheet_of_530c968_keeps_the_lecturers_own_columns(lecturer):
    old = [{key: row[key] for key in columns.ALL[:14]} for row in lecturer.rows()]
    lecturer.saves([row | {columns.FOR_NUMBERS[2]: 0, "essay": 31, "": "see me"} for row in old])
    row = lecturer.marks()["Bo"]
    assert (row[marks.TOTAL], row["essay"], row["column 16"]) == ("37", "31", "see me")


@pytest.mark.parametrize("typed", ["11", "-1", "seven", "7/10", "nan", "1e1", "07-Oct"])
def test_a_mark_that_cannot_be_one_is_named_and_kept_but_not_added(lecturer, typed):
    lecturer.types("Bo", FULL | {INTEGRALS: typed})
    row = lecturer.marks()["Bo"]
    assert (row[INTEGRALS], row[columns.TOTAL]) == (typed, "")
    assert lecturer.faults == [
        f"Row 3 (Bo) has “{typed}” under “{INTEGRALS}”, which takes a number from 0 to 10."
    ]


def test_a_sheet_that_cannot_be_read_is_left_alone(lecturer):
    rows = [{"name": "Zoë", **dict.fromkeys(columns.BY_HAND, 1)}]
    for encoding, says in [("cp1252", "CSV UTF-8"), ("utf-8", "“file”")]:
        lecturer.saves(rows, encoding=encoding)
        before = lecturer.sheet.read_bytes()
        with pytest.raises(sheet.Unreadable, match=says):
            lecturer.marks()
        assert lecturer.sheet.read_bytes() == before


def test_a_copy_saved_as_a_workbook_is_pointed_out_each_time(lecturer, capsys):
    lecturer.sheet.with_suffix(".xlsx").touch()
    lecturer.marks()
    lecturer.marks()
    assert capsys.readouterr().out.count("marks.xlsx was not read") == 2


def test_a_page_names_the_slip_and_the_band_and_nobody_else(lecturer):
    lecturer.receives(103, "Copycat", file="copy-of-103.ipynb")
    lecturer.types("Bo", FULL | {ADVICE: 4})
    rows = lecturer.marks()
    page = lecturer.page(rows["Bo"])
    assert rows["Bo"]["status"] == "duplicate"
    for words in ["one spare short", "keeps its marks", "in symbols", "For full marks", "89 out"]:
        assert words in page
    assert not re.search(r"(?<![\d.])10[23]\b|ipynb|Zoë|Copycat", page + rows["Bo"][columns.PAGE])


def test_names_and_answers_stay_text_on_a_page(lecturer):
    name, answer = r"=<img src=x> ../$a$ \(b\) &amp;", "</p><script>alert(1)</script>"
    students.hand_back(lecturer.returned, 101, name=name, M=answer)
    lecturer.marks()
    lecturer.types(f"'{name}", {columns.YOUR_COMMENT: "<u>x</u>"})
    tags, words, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.handle_data = words.append
    parser.feed(lecturer.page(lecturer.marks()[f"'{name}"]))
    assert not {"img", "script", "u"}.intersection(tags)
    assert name in words and "<u>x</u>" in words and answer in "".join(words)


@pytest.mark.parametrize("criterion", bands.CRITERIA, ids=lambda each: each.heading)
def test_each_whole_mark_is_in_the_band_that_the_key_prints(criterion):
    covered = []
    for label, words in criterion.ranges().items():
        ends = [int(end) for end in label.split("–")]
        covered += range(ends[0], ends[-1] + 1)
        assert {criterion.band_of(mark) for mark in (*ends, ends[0] + 0.5)} == {words}
    assert sorted(covered) == list(range(criterion.marks + 1))
