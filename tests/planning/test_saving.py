"""The plan's three forms hold the same things, and a user's text stays text in each."""

import base64
import os
import pickle
import random
import re
import traceback
import zipfile
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pytest import approx

import pss_core as pss
from pss_core.planning import report
from pss_core.planning.report._blocks import Name, Number, Section, Spread, Table, plain

PUMPS = pss.examples.pumps()
NAMES = [
    "=1+1",
    "<b>",
    "$5 and $6",
    "a|b",
    r"a\|b",
    "`x` **y**",
    "@SUM(A1)",
    "007",
    "#N/A",
    "&amp;",
    "泵",
]
CURRENCY = "<i>$"
TIME = "=*é*"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags = set()
        self.sources = []
        self.cells = []
        self.text = ""
        self.in_cell = False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]
        if tag == "td":
            self.cells.append("")
            self.in_cell = True

    def handle_endtag(self, tag):
        if tag == "td":
            self.in_cell = False

    def handle_data(self, text):
        self.text += text
        if self.in_cell:
            self.cells[-1] += text


@pytest.fixture(scope="module")
def plan(sample):
    fleet = pd.DataFrame(dict(unit=NAMES, age=range(30, 41), state=0))
    system = replace(PUMPS, fleet_size=len(NAMES))
    today = pss.Policy(6, [24])
    return pss.plan(
        system, sample, in_service=fleet, today=today, time_unit=TIME, currency=CURRENCY
    )


def test_the_page_is_whole_and_needs_nothing_else(plan, tmp_path):
    plan.save(tmp_path / "plan.html")
    page = Page((tmp_path / "plan.html").read_text(encoding="utf-8"))
    assert set(NAMES) <= set(page.cells) and f"{CURRENCY} per {TIME}" in page.text
    assert not page.tags & {"b", "i", "script", "link"} and "url(" not in page.text
    assert len(page.sources) == 3
    for source in page.sources:
        assert b"<svg" in base64.b64decode(source.removeprefix("data:image/svg+xml;base64,"))
    assert f"pss_core {pss.__version__}" in page.text and "pass skips=True" in page.text
    assert page.cells[page.cells.index(f"price of a new unit ({CURRENCY})") + 1] == "9"
    assert not re.search(r"\\|\*\*(?!y|$)", page.text.replace(NAMES[4], "").replace(NAMES[5], ""))


def test_the_workbook_has_numbers_and_no_formula(plan, tmp_path):
    plan.save(tmp_path / "PLAN.XLSX")
    with zipfile.ZipFile(tmp_path / "PLAN.XLSX") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    book = openpyxl.load_workbook(tmp_path / "PLAN.XLSX")
    rows = {sheet.title: {row[0]: row[1:] for row in sheet.values} for sheet in book}
    assert all(cell.data_type in "sn" for sheet in book for row in sheet for cell in row)
    for unit in plan.units().itertuples():
        for sheet in ("Now", "All units"):
            assert rows[sheet][unit.unit][0] == unit.age
            assert rows[sheet][unit.unit][2:4] == approx((unit.failure_chance, unit.remaining_life))
    assert rows["Budget"]["all"][-3:] == approx(plan.waiting.totals["cost"])
    assert rows["Budget"][12][0] == approx(plan.waiting.replacements[11])
    (total,) = (row for label, row in rows["Summary"].items() if str(label).startswith("Total"))
    assert total[0] == approx(plan.budget)
    assert rows["Saving"]["today's practice"][3] == approx(plan.saving)
    assert rows["Inputs"][f"cost of a spare on the shelf, per {TIME} ({CURRENCY})"][0] == 0.1
    assert any(pss.__version__ in str(first) for first in rows["Inputs"])
    written = " ".join(str(text) for sheet in book for text in rows[sheet.title])
    for caution in plan.cautions:
        assert all(sentence in written for sentence in plain(caution).split(". "))


def test_a_plan_is_never_saved_over_its_own_log(tmp_path, monkeypatch):
    log = tmp_path / "pumps.xlsx"
    pd.DataFrame(dict(age=range(20, 50), failed=1)).to_excel(log, index=False)
    before = log.read_bytes()
    monkeypatch.chdir(tmp_path)
    plan = pss.plan(PUMPS, pss.fit(pss.read_histories("pumps.xlsx", unit=None)))
    monkeypatch.undo()
    with pytest.raises(ValueError, match="log"):
        pickle.loads(pickle.dumps(plan)).save(log)
    assert log.read_bytes() == before


def test_a_workbook_survives_characters_that_xml_cannot_hold(tmp_path):
    fleet = dict(unit=["bell\a", "two\nlines"], age=[1, 2], state=[0, 0])
    pss.plan(PUMPS, in_service=fleet).save(tmp_path / "plan.xlsx")
    names = {row[0] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["All units"].values}
    assert {"bell\ufffd", "two\nlines"} <= names


def test_the_notebooks_markdown_keeps_the_text(plan):
    html = MarkdownIt().enable("table").use(dollarmath_plugin).render(plan._repr_markdown_())
    page = Page(html)
    assert set(NAMES) <= set(page.cells) and f"{CURRENCY} per {TIME}" in page.text
    assert not page.tags & {"b", "i", "em"} and 'class="math' not in html
    # JupyterLab's MathJax reads the rendered page, and pairs the dollars within one element.
    assert "$" not in re.sub(r"<code>.*?</code>|<span>\$</span>", "", html)


@pytest.mark.parametrize("name", ["plan.html", "plan.xlsx"])
@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("fault", [OSError(28, "No space left"), KeyboardInterrupt()], ids=repr)
def test_a_failed_save_leaves_the_old_file_and_nothing_else(
    plan, tmp_path, monkeypatch, name, step, fault
):
    def fail(*_):
        raise fault

    (tmp_path / name).write_text("the good one")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(type(fault)):
        plan.save(tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the good one"]


@pytest.mark.skipif(os.name != "posix", reason="it needs links and modes")
def test_saving_again_keeps_a_link_and_the_files_mode(plan, tmp_path):
    real = tmp_path / "real.xlsx"
    real.touch(0o600)
    link = tmp_path / "link.xlsx"
    link.symlink_to(real)

    plan.save(link)
    assert link.is_symlink() and zipfile.is_zipfile(real) and real.stat().st_mode & 0o777 == 0o600


def test_a_bad_path_is_named(plan, tmp_path):
    with pytest.raises(ValueError, match="must end in .html or .xlsx, but it is 'plan.pdf'"):
        plan.save("plan.pdf")
    with pytest.raises(FileNotFoundError, match="folder exists.*missing"):
        plan.save(tmp_path / "missing" / "plan.xlsx")


BRIEF = [Section("In brief", "Summary", ["Keep 3 spares."])]
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs links and modes")


@posix_only
@pytest.mark.parametrize(
    "spelling",
    ["log.xlsx", "~/log.xlsx", "missing/../log.xlsx", "soft.html", "hard.xlsx", "here/log.xlsx"],
)
def test_the_log_is_never_replaced(tmp_path, monkeypatch, spelling):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    log = tmp_path / "log.xlsx"
    log.write_text("the records")
    Path("soft.html").symlink_to(log)
    Path("hard.xlsx").hardlink_to(log)
    Path("here").symlink_to(tmp_path)

    with pytest.raises(ValueError, match=f"'{spelling}' is the log that this plan was made from"):
        report.save(BRIEF, spelling, log=str(log))
    assert log.read_text() == "the records"


def test_another_letter_case_is_the_log_only_where_the_file_system_says_so(tmp_path):
    log = tmp_path / "log.xlsx"
    log.write_text("the records")
    other = tmp_path / "LOG.xlsx"
    if other.exists():
        with pytest.raises(ValueError, match="is the log"):
            report.save(BRIEF, other, log=str(log))
    else:
        report.save(BRIEF, other, log=str(log))
        assert zipfile.is_zipfile(other)
    assert log.read_text() == "the records"


def test_a_log_that_has_gone_does_not_stop_a_save(tmp_path):
    (tmp_path / "plan.html").write_text("the old one")
    report.save(BRIEF, tmp_path / "plan.html", log=str(tmp_path / "gone.xlsx"))
    assert "Keep 3 spares." in (tmp_path / "plan.html").read_text()


@pytest.mark.parametrize("mode", [0o444, 0o400, 0o464], ids=oct)
def test_a_read_only_file_is_never_replaced(tmp_path, mode):
    signed = tmp_path / "signed.html"
    signed.write_text("the signed one")
    signed.chmod(mode)
    with pytest.raises(PermissionError, match="read-only.*signed.html"):
        report.save(BRIEF, signed)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the signed one"]


def assert_only_the_users_path_is_named(path, kind):
    with pytest.raises(kind) as caught:
        report.save(BRIEF, path)
    assert caught.value.filename == str(path)
    assert ".part" not in "".join(traceback.format_exception(caught.value))


@posix_only
@pytest.mark.parametrize(
    "name",
    ["missing/a.html", "file/a.html", "folder.html", "pipe.html", "loop.html", "a" * 300 + ".html"],
    ids=lambda name: name[:14],
)
def test_a_failure_names_the_users_path_and_never_the_draft(tmp_path, name):
    (tmp_path / "file").touch()
    (tmp_path / "folder.html").mkdir()
    os.mkfifo(tmp_path / "pipe.html")
    (tmp_path / "loop.html").symlink_to("loop.html")

    assert_only_the_users_path_is_named(tmp_path / name, OSError)
    assert len(list(tmp_path.iterdir())) == 4


def test_a_closed_folder_is_named(tmp_path, monkeypatch):
    # No mode closes a folder to an administrator, so each call on the draft is refused instead.
    def refuse(path, *_, **__):
        raise PermissionError(13, "Permission denied", str(path))

    for method in ("open", "exists", "unlink"):
        monkeypatch.setattr(Path, method, refuse)
    try:
        assert_only_the_users_path_is_named(tmp_path / "plan.html", PermissionError)
    finally:
        monkeypatch.undo()  # pytest needs these methods to report a failure


def workbook_of(tmp_path, *blocks, **options):
    report.save([Section("The title", "Now", blocks)], tmp_path / "plan.xlsx")
    return openpyxl.load_workbook(tmp_path / "plan.xlsx", **options)


def units_named(*names):
    return Table(["unit", "age"], [[Name(name), Number(12)] for name in names])


def filtered(sheet):
    """Return the first column of the filter's range, once its headings are seen to stay in view."""
    rows = sheet[sheet.auto_filter.ref]
    top = rows[0][0].row
    assert sheet.freeze_panes == f"A{top + 1}" and sheet.print_title_rows == f"${top}:${top}"
    # A laptop shows about 400 points of rows.
    assert sum(sheet.row_dimensions[row].height for row in range(1, top + 1)) < 170
    assert len(rows[0]) == sum(cell.value is not None for cell in sheet[top])
    assert all(cell.value is None for cell in sheet[rows[-1][0].row + 1])
    return [row[0].value for row in rows]


def printed_size(sheet):
    """Return the size in points of 11-point text, in which a digit is 5.25 points wide."""
    assert sheet.page_setup.paperSize == 9 and sheet.page_setup.fitToHeight == 0  # A4
    page = {"portrait": 595, "landscape": 842}[sheet.page_setup.orientation]
    room = page - 72 * (sheet.page_margins.left + sheet.page_margins.right)
    return 11 * min(room / sum(5.25 * each.width for each in sheet.column_dimensions.values()), 1)


def test_a_plans_lists_have_frozen_headings_and_filters_and_print_legibly(plan, tmp_path):
    plan.save(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert filtered(book["Budget"])[1:] == list(range(1, 13))
    for name in ("Now", "All units"):
        assert sorted(filtered(book[name])[1:]) == sorted(NAMES)
    assert not book["Inputs"].freeze_panes and not book["Inputs"].auto_filter.ref
    assert min(map(printed_size, book)) > 10


def test_a_second_list_has_a_sheet_of_its_own(tmp_path):
    soon = ["**Due soon.** One unit.", units_named("c")]
    book = workbook_of(tmp_path, units_named("a", "all"), *soon, units_named("d"), "So wait.")
    assert {sheet.title: filtered(sheet)[1:] for sheet in book} == {
        "Now": ["a", "all"],
        "Due soon": ["c"],
        "Now 3": ["d"],
    }
    assert book["Due soon"]["A2"].value == "Due soon. One unit."
    assert list(book["Now"].values)[-1][0] == "So wait."


@pytest.mark.parametrize("label", [Number, "month {}".format], ids=["numbers", "words"])
def test_a_total_is_left_out_of_the_filter(tmp_path, label):
    cost = Spread(Number(2), Number(1), Number(3))
    rows = [[label(month), cost] for month in range(12)]
    sheet = workbook_of(tmp_path, Table(["month", "cost"], [*rows, ["**Total**", cost]])).active
    assert len(filtered(sheet)) == 13 and list(sheet.values)[-1][:4] == ("Total", 2, 1, 3)


@pytest.mark.parametrize("seed", range(10))
def test_any_mix_of_text_and_lists_is_all_there_and_legible(tmp_path, seed):
    draw = random.Random(seed)
    blocks = []
    texts = []
    for number in range(8):
        text = str(number) + draw.choice([" word", "W", "泵"]) * draw.choice([1, 30, 150])
        texts.append(text)
        wide = Table(["unit", *"abcd"], [[Name(text), Number(1e9), text, text, Number(1)]])
        blocks.append(draw.choice([text, [text], units_named(text), wide]))

    book = workbook_of(tmp_path, *blocks)
    assert set(texts) <= {row[0] for sheet in book for row in sheet.values}
    assert min(map(printed_size, book)) >= 9
    lists = [filtered(sheet) for sheet in book if sheet.auto_filter.ref]
    assert len(lists) == sum(isinstance(block, Table) for block in blocks)


def test_every_row_of_a_list_has_room_for_its_longest_name(tmp_path):
    sheet = workbook_of(tmp_path, units_named("a", "long name " * 20)).active
    lines = 200 / sheet.column_dimensions["A"].width
    assert sheet["A4"].alignment.wrap_text and lines > 3
    assert sheet.row_dimensions[3].height == sheet.row_dimensions[4].height >= 15 * lines


def test_only_a_total_may_have_a_range(tmp_path):
    total = Spread(Number(5), Number(4), Number(7))
    table = Table(["part", "cost"], [["holding", Number(5)], ["all", total]])
    rows = [row[:4] for row in workbook_of(tmp_path, table).active.values]
    assert rows[2:] == [("holding", 5, None, None), ("all", 5, 4, 7)]


def test_bold_is_kept_and_a_users_asterisks_are_not_bold(tmp_path):
    table = Table(["part"], [["**all**"], [Name("**P1**")]])
    sheet = workbook_of(tmp_path, "=1+1 **is** **two\a**", table, rich_text=True).active
    runs = [(run.text, run.font.b) for run in sheet["A2"].value]
    assert runs == [("=1+1 ", False), ("is", True), (" two\ufffd", True)]
    assert sheet["A2"].data_type == "s" and sheet["A4"].value[0].font.b
    assert sheet["A5"].value == "**P1**"


def test_a_printed_plan_has_the_users_marks_and_none_of_markdowns(plan):
    text = str(plan)
    for own in [f"{CURRENCY} per {TIME}", *NAMES]:
        assert own in text
    for own in [TIME, *NAMES]:
        text = text.replace(own, "")
    assert not re.search(r"[\\*`|#]|<span>", text)


def test_printed_tables_line_up():
    rows = [[Name("泵\n1"), Number(1234)], [Name("e\u0301*"), "now"], [r"**a\\b**", Number(5)]]
    blocks = [r"Pay **5 \$** by `a*b`.", ["one", "two"], Table(["unit", "age"], rows)]
    sections = [Section("Now", "Now", blocks), Section("Inputs", "Inputs", [], appendix=True)]
    assert report.as_text(sections).split("\n\n") == [
        "Now\n===",
        "Pay 5 $ by a*b.",
        "- one\n- two",
        "unit    age\n----  -----\n泵 1  1,234\ne\u0301*      now\na\\b       5",
    ]


def test_a_long_table_is_printed_only_in_part():
    text = report.as_text([Section("Now", "Now", [units_named(*["pump"] * 32)])])
    assert text.count("pump") == 30 and text.endswith("\n\nThe saved plan has 2 more rows.")
