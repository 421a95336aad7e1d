"""A lecturer's own details reach every handout as text, and no handout holds a secret seed."""

import html
import io
import zipfile

import nbformat
import pytest
from lecturer import assignment, course_settings, exam, quiz
from lecturer.course_settings import Course
from lecturer.markdown_html import render
from lecturer.marking import feedback

NAME = r"Spares <b>& $3 or $9 *more* \(x\)"
SETTINGS = f"""name = '{NAME}'
code = "OR/301"
lecturer = "Dr Zoë O'Neil"
[dates]
week2 = "18–22 January"
assignment = 2027-02-12
exam = "3 May, 9:30"
"""
SEED = 583920417356


@pytest.fixture
def settings(tmp_path, monkeypatch):
    path = tmp_path / "course.toml"
    path.write_text(SETTINGS, encoding="utf-8-sig", newline="\r\n")  # as Notepad may save it
    monkeypatch.setattr(course_settings, "FILE", path)
    return path


def texts(paths):
    found = {}
    for path in paths:
        found[path.name] = path.read_bytes()
        if path.suffix == ".zip":
            with zipfile.ZipFile(io.BytesIO(found[path.name])) as archive:
                found[path.name] = b"".join(map(archive.read, archive.namelist()))
    return {name: content.decode() for name, content in found.items()}


@pytest.mark.parametrize(("tool", "date"), [(quiz, "18–22 January"), (exam, "3 May, 9:30")])
def test_each_quiz_and_exam_names_the_course_and_never_the_seed(
    settings, tmp_path, monkeypatch, tool, date
):
    monkeypatch.setattr(tool.printed_page, "_mathjax", str)  # it comes with the site's tools
    for name, text in texts(tool.write(SEED, tmp_path)).items():
        assert str(SEED) not in name + text
        assert NAME in html.unescape(text) and NAME not in text
        assert "A Fleet and Its Spares" not in text
        assert ("top/OR//301 " if "moodle" in name else "OR/301 ") in text
        if name.endswith(".html"):
            assert f"Dr Zoë O'Neil · {date}" in html.unescape(text)


def test_the_assignment_and_its_feedback_name_the_course(settings, tmp_path, monkeypatch):
    monkeypatch.setattr(assignment.refresh, "run", lambda *_: None)
    path, _ = assignment.write(1, tmp_path)
    opening = render(nbformat.read(path, 4).cells[0].source)
    page = feedback.write({"name": "Ada"}, course_settings.read(), tmp_path).read_text("utf-8")
    for text in (opening, page):
        assert f"OR/301 {NAME}" in html.unescape(text) and NAME not in text
    assert "Dr Zoë O'Neil · Due 12 February 2027" in opening


def test_without_the_file_the_course_has_the_books_name(settings):
    settings.unlink()
    assert course_settings.read() == Course("A Fleet and Its Spares")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (b"name = Spares", "line 1.*straight quotation marks"),
        ("name = “Spares”".encode(), "straight quotation marks"),
        ('name = "Zoë"'.encode("cp1252"), "UTF-8"),
        (b'name = "A"\ncode = 301', "value of code between quotation marks"),
        (b'name = "A"\nlecturor = "B"', "'lecturor' is not a setting.*lecturer"),
        (b'name = "A"\n[dates]\nweek5 = "B"', "'week5' is not a setting.*week4"),
        (b'name = "A"\ndates = "May"', r"below \[dates\]"),
        (b'name = " "', "needs a name"),
    ],
)
def test_a_fault_in_the_file_is_named(settings, text, says):
    settings.write_bytes(text)
    with pytest.raises(SystemExit, match=f"course.toml: .*{says}"):
        course_settings.stop_if_faulty()
