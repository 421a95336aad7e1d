import datetime
import math
import zipfile

import logs
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import pss_core as pss
from pss_core.histories import spells_of
from pss_core.histories.files import _table

CLEAN = """unit,age,condition,failed
007,950.5,0,0
007,1200,1,0
007,2500.25,2,1
7,800,1,0
7,1100,0,0
NA,400,2,0
Müller,3000,1,1
"""


def test_inspections_hold_until_the_next(read):
    histories = read(CLEAN)
    assert histories.units == 4
    assert histories.failures == (1, 1, 0)
    assert histories.time_at_risk == (1200 + 800 + 400 + 3000, 1300.25 + 300, 0)
    assert histories.moves == (3, 1, 0)
    assert {name: count for name, count in histories.adjustments.items() if count} == {
        "readings that improved": 1,
        "skipped states": 1,
    }


def test_intervals_allow_late_entry_and_gaps(read):
    histories = read(
        "unit,start,age,condition,failed\n"
        "a,2,5,0,0\na,5,6,1,0\na,8,9,,1\na,8,9,,1\nb,0,3,0,0\nb,4,6,1,\n"
    )
    assert (histories.time_at_risk, histories.failures, histories.moves) == ((6, 4), (0, 1), (2, 0))
    assert {name for name, count in histories.adjustments.items() if count == 1} == {
        "moves made during a gap",
        "blank readings carried forward",
        "blank failure cells read as no failure",
        "duplicate rows",
    }


GERMAN = CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200").replace("2500", "2.500")
SAVED_AS = {
    "with a mark": (CLEAN, "utf-8-sig"),
    "UTF-16 and tabs": (CLEAN.replace(",", "\t"), "utf-16"),
    "UTF-16 with no mark": (CLEAN, "utf-16-be"),
    "German Excel": ("sep=;\n" + GERMAN.replace("\n", "\r\n"), "cp1252"),
    "French spaces": (GERMAN.replace(".", "\u202f"), "utf-8"),
    "Cyrillic": (CLEAN.replace("Müller", "Насос"), "cp1251"),
    "Japanese": (CLEAN.replace("Müller", "ポンプ表"), "cp932"),
    "quoted thousands": (
        CLEAN.replace("2500.25", '"2,500.25"').replace("1200", '"1,200"'),
        "utf-8",
    ),
    "old line ends": (CLEAN.replace("\n", "\r"), "utf-8"),
    "a title and gaps": ("Pump log, 2024\n\n" + CLEAN.replace("\n7", "\n,,,\n\n7"), "utf-8"),
    "empty columns": ("," + CLEAN.replace("\n", ",,\n,"), "utf-8"),
    "loose headers": (CLEAN.replace("unit,age", " Unit , AGE "), "utf-8"),
    "words for flags": (CLEAN.replace(",0\n", ",No\n").replace(",1\n", ",TRUE\n"), "utf-8"),
}


@pytest.mark.parametrize("name", SAVED_AS)
def test_a_file_as_people_save_it(read, name):
    assert read(*SAVED_AS[name]) == read(CLEAN)


def test_a_workbook_with_a_title_and_other_sheets(read, tmp_path):
    path = tmp_path / "log.xlsx"
    book = openpyxl.Workbook()
    book.active.append(["About this log"])
    page = book.create_sheet("Log")
    header, *rows = (line.split(",") for line in CLEAN.splitlines())
    rows = [[None, unit, float(age), int(state), flag == "1"] for unit, age, state, flag in rows]
    for row in [["Pumps"], [], [None, *header], *rows[:2], [], *rows[2:]]:
        page.append(row)
    book.save(path)
    assert pss.read_histories(path) == read(CLEAN)

    book.copy_worksheet(page)["C5"] = datetime.date(2024, 1, 1)
    book.save(path)
    with pytest.raises(ValueError, match="Choose one with sheet="):
        pss.read_histories(path)
    with pytest.raises(ValueError, match="Row 5: age is '2024-01-01.*date of installation"):
        pss.read_histories(path, sheet="Log Copy")


@pytest.mark.parametrize(
    ("readings", "options"),
    [
        ([-1, 4.5, 7.1], {"cutoffs": [4.5, 7.1]}),
        ([90, 80, 50], {"cutoffs": np.array([80, 50])}),
        (["Good", " worn", "BAD"], {"order": ["good", "worn", "bad"]}),
        ([1, 2, 3], {"order": [1, 2, 3]}),
    ],
)
def test_ways_to_give_the_condition(readings, options):
    rows = {"unit": 1, "start": [0, 1, 3], "age": [1, 3, 7], "condition": readings, "failed": False}
    assert pss.read_histories(pd.DataFrame(rows), **options).time_at_risk == (1, 2, 4)


def test_a_single_falling_cutoff(read):
    log = "unit,age,condition,failed\na,1,9,0\na,2,5,0\na,5,1,1"
    assert read(log, cutoffs=[math.inf, 5]).time_at_risk == (2, 3)


def test_with_no_condition_there_is_one_state(read):
    assert read(CLEAN, condition=None).failures == (2,)
    assert read(CLEAN.replace("condition", "x")).failures == (2,)


def test_an_ambiguous_number_is_settled_by_decimal(read):
    log = "unit;age;failed\na;1.234;1\n"
    with pytest.raises(ValueError, match="Row 2: age is '1.234'.*decimal="):
        read(log)
    assert read(log, decimal=",").time_at_risk == (1234,)
    assert read(log, decimal=".").time_at_risk == (1.234,)


@given(st.integers(0, 1000))
def test_the_order_of_rows_does_not_matter(seed):
    log = logs.interval_log(logs.PUMP, 30, seed, late=10)
    first, second = (pss.read_histories(rows) for rows in (log, log.sample(frac=1, random_state=1)))
    assert first == second
    np.testing.assert_equal(vars(spells_of(first)), vars(spells_of(second)))
    assert sum(first.time_at_risk) == approx((log.age - log.start).sum())


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "file is empty"),
        ("unit,age,failed\n,,\n", {}, "no rows"),
        ("id,age,failed\n1,2,0", {}, "no column 'unit'.*'id', 'age', 'failed'.*unit="),
        ("hours,end,n\n5,Sold,2\n7,Failed,1", {}, "columns found are 'hours', 'end', 'n'"),
        ("id;on;end\nP;1 May 2020;Failed", {}, "columns found are 'id', 'on', 'end'"),
        ("hours end n\n5 Sold 2\n7 Failed 1", {}, "columns found are 'hours', 'end', 'n'"),
        ("unit,age,failed\n1,2,0", {"condition": "condition"}, "no column 'condition'"),
        ("unit,age,failed\n1,2,0", {"start": "2015-01-01"}, "one date.*add a column"),
        ("unit,age,failed\n1,2,0", {"cutoffs": [1]}, "no column 'condition'"),
        ("unit,age,Age,failed\n1,2,3,0", {}, "More than one column"),
        ("Title\nunit,age,failed\n\n1,old,0", {}, "Row 4: age is 'old', not a number"),
        ("unit;age;failed\n1;01.02.2024;0", {}, "Row 2: age.*date"),
        ("unit;age;failed\n1;1,5;0\n2;2.5;0", {}, "Row 3: age is '2.5'.*one decimal mark"),
        ("unit;age;condition;failed\nA;1,250;1;0", {}, "Row 2: age.*decimal="),
        ('unit,age,failed,note\nA,2,1,"\nB,3,1,"\nC,4,1,', {}, "Row 2.*swallows"),
        ("unit,age,failed\n1,inf,0", {}, "Row 2: age is 'inf'"),
        ("unit,age,failed\n1,,0", {}, "Row 2: age is blank"),
        ("unit,age,failed\n1,-2,0", {}, "Row 2: age.*negative"),
        ("unit,age,failed\n1,0,1", {}, "Row 2: age.*at a failure"),
        ("unit,age,failed,note\n1,2,0,\n,,,checked", {}, "Row 3: unit is blank"),
        ("unit,age,failed\n1,2,maybe", {}, "Row 2: failed is 'maybe'"),
        ("unit,age,failed\n1,2,5,0", {}, "Row 2 has more cells"),
        ("unit,age,failed\n" + "1,2,0\n" * 200 + "1,2,5,0", {}, "Row 202 has more cells"),
        ('unit,age,failed\n1,2,0\n"2,3,0\n', {}, "Row 3 opens a quotation"),
        (
            "unit,age,failed\nP1,5,0\nP1,2,1",
            {},
            "Unit 'P1': row 2 comes after the failure in row 3",
        ),
        ("unit,start,age,failed\nP1,0,5,0\nP1,4,6,0", {}, "Unit 'P1': row 3 overlaps row 2"),
        ("unit,start,age,failed\nP1,5,4,0", {}, "Row 2: start.*swapped"),
        ("unit,age,condition,failed\n1,2,0.5,0", {}, "Row 2: condition.*cutoffs="),
        ("unit,age,condition,failed\n1,2,worn,0", {}, "Row 2: condition.*order="),
        ("unit,age,condition,failed\n1,2,worn,0", {"order": ["new"]}, "not in order="),
        (CLEAN, {"cutoffs": [1, 3, 2]}, "all rise or all fall"),
        (CLEAN, {"encoding": "ascii"}, "not ascii text"),
    ],
)
def test_errors_name_the_place_and_the_mend(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


@pytest.mark.parametrize("other", ["07", '"007"', " 07", "+7", "7.0", "7e0", "7" * 30])
def test_a_name_that_equals_another_only_as_a_number_is_another_unit(read, other):
    rows = "".join(f"{unit},5,0\n" for unit in range(200))
    assert read(f"unit,age,failed\n{rows}{other},9,1").units == 201


def test_a_stray_byte_does_not_split_a_unit_in_two(tmp_path):
    (tmp_path / "log.csv").write_bytes(CLEAN.encode() + b"M\xfcller,10,0,0")
    with pytest.raises(ValueError, match="mostly UTF-8, but row 9"):
        pss.read_histories(tmp_path / "log.csv")


def test_both_kinds_of_row_count_a_move_at_age_0(read):
    intervals = read("unit,start,age,condition,failed\nA,0,5,2,1.00")
    assert intervals == read("unit,age,condition,failed\nA,0,2,0\nA,5,2,1")


def test_rounding_errors_make_no_gap_overlap_or_better_state():
    age = np.arange(1, 11) / 10
    rows = {"start": age - 0.1, "age": age, "condition": np.float32(47.8), "failed": 0}
    histories = pss.read_histories(pd.DataFrame(rows).assign(unit="A"), cutoffs=[47.8])
    assert histories.time_at_risk == (0, 1)
    assert not spells_of(histories).gap.any()


@pytest.mark.parametrize(
    "stored",
    [
        lambda x: pd.Series(x, dtype=float),
        lambda x: pd.Series(x, dtype="float32"),
        lambda x: pd.Series(x, dtype="Float32"),
        lambda x: pd.Series(x, dtype="float32").astype(float),
        lambda x: pd.Series(x, dtype="float32").astype("category"),
        lambda x: pd.Series(list(np.float32(x)), dtype=object),
        lambda x: [str(float(value)) for value in np.float32(x)],
    ],
)
@given(st.integers(1, 99_999), st.sampled_from([float, np.float32]), st.sampled_from([1, -1]))
def test_a_reading_at_a_cutoff_is_in_the_worse_state(stored, hundredths, precision, direction):
    cutoff = hundredths / 100
    better = (hundredths - direction) / 100
    rows = {"start": 0, "age": [1, 2], "condition": stored([better, cutoff]), "failed": 0}
    cutoffs = [precision(cutoff)] if direction > 0 else [math.inf, precision(cutoff)]
    assert pss.read_histories(pd.DataFrame(rows), unit=None, cutoffs=cutoffs).time_at_risk == (1, 2)


def test_a_dataframe_keeps_its_index_labels():
    rows = pd.DataFrame({"unit": ["a", "b"], "age": [1, -1], "failed": 0}).set_index("unit")
    with pytest.raises(ValueError, match="Row b: age"):
        pss.read_histories(rows)


def test_formulas_with_no_stored_results_are_not_read_as_blanks(tmp_path):
    book = openpyxl.Workbook()
    for row in (["unit", "age", "failed"], ["a", 1, None], ["b", 2, "=1"]):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    with pytest.raises(ValueError, match="Row 3.*no stored results"):
        pss.read_histories(tmp_path / "log.xlsx")


def test_size_limits_include_a_workbook_unpacked(read, tmp_path, monkeypatch):
    monkeypatch.setattr(_table, "MAX_BYTES", 10_000)
    with pytest.raises(ValueError, match="The file is.*past the limit"):
        read(CLEAN * 100)
    with zipfile.ZipFile(tmp_path / "log.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 100_000)
    with pytest.raises(ValueError, match="Unpacked.*past the limit"):
        pss.read_histories(tmp_path / "log.xlsx")


def test_a_users_words_stay_text(read):
    word = "<b>$x$|*y*"
    shown = read(f"unit,age,condition,failed\n1,2,{word},1", order=[word])._repr_markdown_()
    assert r"\<b\>\$x\$\|\*y\*" in shown


def test_the_sample_log_is_what_its_recipe_makes():
    pd.testing.assert_frame_equal(pd.read_csv(pss.SAMPLE_LOG), logs.sample_log())
    pd.testing.assert_frame_equal(pd.read_csv(pss.SAMPLE_FLEET_LOG), logs.sample_fleet_log())


def test_the_sample_that_says_which_pumps_run_has_the_same_records():
    fleet = logs.read_sample(pss.SAMPLE_FLEET_LOG, running_if=["in service"])
    assert pss.fit(fleet) == pss.fit(logs.read_sample(pss.SAMPLE_LOG))
    assert sorted(fleet.lives().running) == [False] * 80 + [True] * 40
