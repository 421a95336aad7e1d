"""Workbooks as spreadsheets and exporters write them, and as nobody should."""

import datetime as dt
import io
import os
import re
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pss_core as pss


def workbook(path, rows, merges=(), edits=()):
    """Save a workbook, then edit its XML as other programs would have written it."""
    book = openpyxl.Workbook()
    book.active.append(["About this log"])
    page = book.create_sheet("Log")
    for row in rows:
        page.append(row)
    for merge in merges:
        page.merge_cells(merge)
    saved = io.BytesIO()
    book.save(saved)

    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            part = source.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            for old, new in edits:
                part = re.sub(old, new, part)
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
    path = workbook(tmp_path / "a.xlsx", rows, edits=edits)
    assert pss.read_histories(path).failures == (failures,)


def test_formulas_that_the_fit_does_not_need_may_be_unworked(read, tmp_path):
    rows = [["unit", "age", "failed", "cost"], ["a", 1, 1, "=B2"], ["b", 2, 0, "=B3"]]
    path = workbook(tmp_path / "log.xlsx", [*rows, ["Total", "=B2+B3", "=C2+C3"]], edits=[ZEROS])
    assert pss.read_histories(path) == read("unit,age,failed\na,1,1\nb,2,0")


DATES = [["unit", "in", "age", "failed"], ["A", dt.date(2021, 1, 1), dt.date(2022, 1, 1), 1]]
DATED = {"installed": "in", "time_unit": "day"}
STRICT = [
    (
        rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006",
        rb"purl.oclc.org/ooxml/\1",
    ),
    (rb't="n"><v>44197<', rb't="d"><v>2021-01-01T00:00:00<'),
]
STYLE = rb'<xf numFmtId="164"'
EDITS = {
    "strict": STRICT,
    "empty fill": [(rb"(?s)<fills.*</fills>", b"<fills><fill/></fills>")],
    "empty font and named style": [(rb"(?s)<(font|cellStyle)s .*</\1s>", rb"<\1s><\1/></\1s>")],
    "empty cell style": [(rb"(<cellXfs[^>]*>)<xf [^>]*>", rb"\1<xf/>")],
    "Chinese": [(STYLE, b'<xf numFmtId="31"')],
    "Japanese": [(STYLE, b'<xf numFmtId="57"')],
    "Thai": [(STYLE, b'<xf numFmtId="71"')],
    "era": [(b"yyyy-mm-dd", "[$-411]ggge&quot;年&quot;m&quot;月&quot;d".encode())],
    "1904": [(rb"<workbookPr ?/>", b'<workbookPr date1904="true"/>')],
    "no references": [(rb'(<c|<row) r="\w+"', rb"\1")],
    "prefixed": [
        (rb"<(/?)(worksheet|sheetData|row|c|v)\b", rb"<\1x:\2"),
        (b"<x:worksheet", b'<x:worksheet xmlns:x="main"'),
    ],
    "far cell": [(rb"</row>", rb'<c r="XFD1" s="0"/></row>')],
    "merged columns": [(rb"</sheetData>", rb'</sheetData><mergeCell ref="F:G"/>')],
}


def checksum(path):
    """Sum up a workbook's parts, apart from the one that says when it was saved."""
    with zipfile.ZipFile(path) as archive:
        return sum(part.CRC for part in archive.infolist() if "core" not in part.filename)


@pytest.mark.parametrize("name", EDITS)
def test_a_dated_workbook_as_other_programs_write_it(tmp_path, name):
    plain = workbook(tmp_path / "a", DATES)
    edited = workbook(tmp_path / "b", DATES, edits=EDITS[name])
    assert checksum(plain) != checksum(edited)
    assert pss.read_histories(edited, **DATED).time_at_risk == (365,)


def test_shared_strings_are_read_without_their_phonetic_guides(tmp_path):
    path = workbook(
        tmp_path / "a",
        DATES,
        edits=[
            (rb't="inlineStr"><is><t>A</t></is>', b't="s"><v>0</v>'),
            (rb"sharedStrings", b"other"),
        ],
    )
    with zipfile.ZipFile(path, "a") as archive:
        runs = "<r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh>"
        archive.writestr("xl/sharedStrings.xml", f"<sst><si>{runs}</si></sst>")
    assert pss.read_histories(path, **DATED).lives().unit.tolist() == ["東京"]


def test_a_formula_that_gave_no_text_is_a_blank_and_an_error_is_not(tmp_path):
    rows = [["unit", "age", "failed"], ["a", 4, 1], ["b", '=""', 0]]
    path = workbook(tmp_path / "a", rows, edits=[(b'r="B3"', b'r="B3" t="str"')])
    assert pss.read_histories(path, until=10).time_at_risk == (14,)
    rows[2][1] = "#N/A"
    with pytest.raises(ValueError, match="Row 3: age is '#N/A'"):
        pss.read_histories(workbook(path, rows), until=10)


def test_day_1_of_a_1904_workbook_is_a_likely_stand_in(tmp_path):
    path = workbook(tmp_path / "a", DATES, edits=[*EDITS["1904"], (b"44197", b"1")])
    with pytest.warns(pss.DataWarning, match="Row 2 of in has the date 1904"):
        pss.read_histories(path, **DATED)


def test_what_is_hidden_is_told(tmp_path):
    path = tmp_path / "log.xlsx"
    book = openpyxl.Workbook()
    for row in (["unit", "age", "failed"], ["a", 1, 1], ["b", 2, 0]):
        book.active.append(row)
    old = book.copy_worksheet(book.active)
    old.title = "old"
    old.sheet_state = "hidden"
    old["B2"] = 50
    book.active.row_dimensions[3].hidden = True
    book.save(path)
    histories = pss.read_histories(path)
    assert histories.time_at_risk == (3,)
    assert re.search(
        "'Sheet' was read.*are 'old'.*hidden or filtered.*1 in", " ".join(histories.notes)
    )
    book.active["B1"] = "hours"
    book.save(path)
    with pytest.warns(pss.DataWarning, match="from the hidden sheet `old`"):
        assert pss.read_histories(path) == pss.read_histories(path, sheet="old")


@settings(max_examples=150)
@given(
    part=st.integers(0, 99), place=st.floats(0, 1), junk=st.sampled_from([b"", b"x", b"-9", b'"'])
)
def test_no_damage_lets_a_librarys_error_through(tmp_path_factory, part, place, junk):
    path = workbook(tmp_path_factory.getbasetemp() / "damaged.xlsx", DATES, merges=["F3:F4"])
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if "theme" not in name}
    name = list(parts)[part % len(parts)]
    words = list(re.finditer(rb"\w+", parts[name]))
    word = words[int(place * (len(words) - 1))]
    parts[name] = parts[name][: word.start()] + junk + parts[name][word.end() :]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    try:
        assert pss.read_histories(path, **DATED).units == 1
    except (ValueError, pss.DataWarning) as error:
        frame = error.__traceback__
        while frame.tb_next:
            frame = frame.tb_next
        assert "pss_core" in frame.tb_frame.f_code.co_filename and str(error).endswith(".")


def enormous(path, piece, count, name="xl/worksheets/sheet2.xml", method=zipfile.ZIP_DEFLATED):
    """Write a workbook whose sheet has `count` million copies of `piece` below its header."""
    with zipfile.ZipFile(workbook(io.BytesIO(), DATES[:1])) as source:
        parts = {each: source.read(each) for each in source.namelist()} if "/" in name else {}
    head, _, tail = parts.pop(name, b"").partition(b"</sheetData>")
    with zipfile.ZipFile(path, "w", method, compresslevel=1) as archive:
        for each, content in parts.items():
            archive.writestr(each, content)
        with archive.open(name, "w") as file:
            for text in (head, *[piece * 10**6] * count, b"</sheetData>" + tail):
                file.write(text)
    return path


def understated(path):
    """Make an archive's directory say that its last file unpacks into 5,000 bytes."""
    data = bytearray(path.read_bytes())
    last_entry = data.rindex(b"PK\x01\x02")
    size_field = last_entry + 24
    struct.pack_into("<I", data, size_field, 5_000)
    path.write_bytes(data)
    return path


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_the_limits_hold_within_2_gb(tmp_path):
    wide = b"<c><v>1</v></c>" * 3000
    narrow_rows = b"<row><c><v>1</v></c></row>" * 10_000
    wide_then_narrow = wide + b"</row><row>" + wide + b"</row>" + narrow_rows
    sparse = [(b"</row></sheetData>", wide_then_narrow + b"</sheetData>")]
    files = {
        enormous(tmp_path / "rows", b"<row/>", 2): "1,048,576 rows",
        enormous(tmp_path / "cells", b"<c/>", 21): "20,000,000 cells",
        enormous(tmp_path / "deep", b"<a>", 20): "tags outside",
        enormous(tmp_path / "lines", b"\n", 51, "log.csv"): "50,000,000 rows",
        workbook(tmp_path / "columns", DATES, edits=[(b'r="D2"', b'r="XFE2"')]): "16,384 columns",
        workbook(tmp_path / "sparse", DATES[:1], edits=sparse): "20,000,000 cells",
        understated(enormous(tmp_path / "lying", b" ", 50)): "cannot be opened",
        understated(enormous(tmp_path / "bzip2", b" ", 5, "a", zipfile.ZIP_BZIP2)): "larger than",
    }
    script = """if True:
        import resource, sys, pss_core
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)
        for path in sys.argv[1:]:
            try:
                pss_core.read_histories(path)
            except ValueError as error:
                print(error)"""
    threads = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"], "1")
    said = subprocess.check_output([sys.executable, "-c", script, *files], env=os.environ | threads)
    for line, expected in zip(said.decode().splitlines(), files.values(), strict=True):
        assert expected in line


@pytest.mark.parametrize("kind", ["shared", "inline", "formula"])
@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("P1_x000D_\n", "P1"),
        ("P_x000d_\n1", "P\n1"),
        ("_x0050__x0031_", "P1"),
        ("P_x005F_x000D_", "P_x000D_"),
        ("Px005F_1", "Px005F_1"),
        ("P_xD83D__xDE00_", "P\U0001f600"),
        ("P_xD83D_", "P\ufffd"),
    ],
)
def test_escaped_characters_are_decoded(tmp_path, kind, written, name):
    cell = {
        "shared": 't="s"><v>0</v>',
        "inline": f't="inlineStr"><is><t>{written}</t></is>',
        "formula": f't="str"><f>B9</f><v>{written}</v>',
    }[kind]
    edits = [(rb't="inlineStr"><is><t>A</t></is>', cell.encode()), (rb"sharedStrings", b"other")]
    path = workbook(tmp_path / "a", DATES, edits=edits)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/sharedStrings.xml", f"<sst><si><t>{written}</t></si></sst>")
    assert pss.read_histories(path, **DATED).lives().unit.tolist() == [name]


def test_a_macro_sheet_with_no_file_is_passed_over(tmp_path):
    macro = b'<sheets><sheet name="Module1" sheetId="9" state="veryHidden" xmlns:r="r" r:id=""/>'
    path = workbook(tmp_path / "a", DATES, edits=[(b"<sheets>", macro)])
    assert pss.read_histories(path, **DATED).time_at_risk == (365,)


@pytest.mark.parametrize("digits", ["9" * 400, "-" + "9" * 400, "9" * 5000], ids=len)
@pytest.mark.parametrize("column", ["age", "condition", "cost"])
def test_an_enormous_number_is_treated_as_in_a_csv_file(read, tmp_path, column, digits):
    rows = [["unit", "age", "condition", "failed", "cost"], ["a", 1, 0, 1, 5], ["b", 2, 0, 0, 6]]
    rows[2][rows[0].index(column)] = 987654
    path = workbook(tmp_path / "a", rows, edits=[(b"987654", digits.encode())])
    text = "\n".join(",".join(map(str, row)) for row in rows).replace("987654", digits)
    if column == "cost":
        assert pss.read_histories(path) == read(text)
        return
    with pytest.raises(ValueError, match=f"Row 3: {column} is '.*999.*not a number"):
        pss.read_histories(path)
    with pytest.raises(ValueError, match=f"Row 3: {column} is .*not a number"):
        read(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<worksheet", b'<?xml version="1.0" encoding="big5"?><worksheet', "cannot be opened"),
        (b'<row r="2"', b'<row r="' + b"9" * 5000 + b'"', "limit of 1,048,576 rows"),
    ],
    ids=["encoding", "row number"],
)
def test_damaged_xml_is_refused_in_our_words(tmp_path, old, new, message):
    with pytest.raises(ValueError, match=message):
        pss.read_histories(workbook(tmp_path / "a", DATES, edits=[(old, new)]), **DATED)


@pytest.mark.parametrize("merge", [b"ZZZZ3:ZZZZ4", b"F3:F" + b"9" * 5000], ids=len)
def test_a_merge_beyond_any_sheet_is_passed_over(tmp_path, merge):
    path = workbook(tmp_path / "a", DATES, merges=["F3:F4"], edits=[(b"F3:F4", merge)])
    assert pss.read_histories(path, **DATED).time_at_risk == (365,)
