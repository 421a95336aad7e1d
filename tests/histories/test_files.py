"""Files that are not plain delimited text."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest

import pss_core as pss

CSV = "unit,age,condition,failed\nP 1,12.5,0,0\nP 1,19,,1\n007,25,1,\n7,31,1,1\n"
ROWS = pd.read_csv(io.StringIO(CSV), dtype=str, keep_default_na=False)
FULL = "unit,age,failed\nA,12.5,1\nB,1900,0\nC,7,1\n"


@pytest.mark.parametrize(
    "text",
    [
        FULL.replace(",", " "),
        FULL.replace(",", "   ").replace("\n", " \r\n  "),
        FULL.replace(",", " ").replace(".", ","),
        FULL.replace(",", " ").replace("A ", "A\t"),
        "Pumps of the north site, 2024\n\n" + FULL.replace(",", "  ").replace("B", "\nPump B"),
        FULL.replace(",", " ").replace("A", '"Pump A"').replace("unit", '"unit"'),
        FULL.replace(",", " ") + "Total 1919.5\n",
    ],
)
def test_columns_parted_by_spaces(read, text):
    assert read(text) == read(FULL)


@pytest.mark.parametrize("index", [False, True])
def test_columns_that_line_up_may_have_blank_cells(read, index):
    assert read(ROWS.to_string(index=index)) == read(CSV)


def test_headings_and_dates_may_hold_single_spaces(read):
    text = "fitted on  taken out  failed\n1 Jan 2020  3 Feb 2020  1\n"
    options = {"unit": None, "installed": "fitted on", "age": "taken out", "time_unit": "day"}
    assert read(text, **options).oldest == 33


def test_a_blank_cell_between_spaces_cannot_shift_a_row(read):
    with pytest.raises(ValueError, match="parted by spaces, and row 3 does not"):
        read("unit age condition failed\nA 12 0 1\nPump2 190 1\n")


def test_a_spaced_file_with_other_headings_lists_them(read):
    with pytest.raises(ValueError, match="found are 'id', 'hours', 'event'"):
        read("id hours event\nA 12 1\n")


def workbook(path, rows, merges=(), edits=()):
    """Save a workbook, then edit its XML as other programs would have written it."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["About this log"])
    page = book.create_sheet("Log")
    for row in rows:
        page.append(row)
    for merge in merges:
        page.merge_cells(merge)
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            part = source.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            for old, new in edits:
                part = part.replace(old, new)
            target.writestr(name, part)
    return path


def test_a_merged_cell_speaks_for_all_its_rows(read, tmp_path):
    rows = [["Pumps"], ["unit", "in", "age", "failed"], ["A", 10, 13, 0], [None, None, 17, 1]]
    rows += [[None, 17, 20, None], ["B", None, 22, None], ["Total", None, 72, 1]]
    merges = ["A1:D1", "A3:A5", "B3:B4", "B5:B6", "A7:B7"]
    ours = pss.read_histories(workbook(tmp_path / "log.xlsx", rows, merges), installed="in")
    assert ours == read("unit,age,failed\na,3,0\na,7,1\nb,3,\nc,5,")
    with pytest.raises(ValueError, match="Row 4: unit is blank.*merged cells"):
        pss.read_histories(workbook(tmp_path / "log.xlsx", rows), installed="in")


ZEROS = (b"<v></v>", b"<v>0</v>")
COMPUTED = (b'fullCalcOnLoad="1"', b"")


@pytest.mark.parametrize("edits", [[], [ZEROS]], ids=["no results", "results of 0"])
@pytest.mark.parametrize("column", [1, 2])
def test_a_formula_that_was_never_computed_is_an_error(tmp_path, edits, column):
    rows = [["unit", "age", "failed"], ["a", 1, 1], ["b", 2, 0], ["c", 3, 0]]
    rows[2][column] = "=1"
    with pytest.raises(ValueError, match=f"Row 3: the {rows[0][column]} column's formulas"):
        pss.read_histories(workbook(tmp_path / "log.xlsx", rows, edits=edits))


@pytest.mark.parametrize(
    ("edits", "failures"),
    [([ZEROS, COMPUTED], 1), ([(b"1</f><v></v>", b"1</f><v>1</v>"), ZEROS], 2)],
)
def test_a_formula_that_was_computed_is_its_result(tmp_path, edits, failures):
    rows = [["unit", "age", "failed"], ["a", 1, 1], ["b", 2, "=0"], ["c", 3, "=2-1"]]
    assert pss.read_histories(workbook(tmp_path / "a.xlsx", rows, edits=edits)).failures == (
        failures,
    )


def test_formulas_that_the_fit_does_not_need_may_be_unworked(read, tmp_path):
    rows = [["unit", "age", "failed", "cost"], ["a", 1, 1, "=B2"], ["b", 2, 0, "=B3"]]
    path = workbook(tmp_path / "log.xlsx", [*rows, ["Total", "=B2+B3", "=C2+C3"]], edits=[ZEROS])
    assert pss.read_histories(path) == read("unit,age,failed\na,1,1\nb,2,0")
