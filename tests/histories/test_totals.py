"""A row of totals is left out, and a unit that resembles one is not."""

import pandas as pd
import pytest

import pss_core as pss

BODY = "unit;age;failed\nA;12;1\nB;19,5;1\nC;25;0\nD;31;1\nE;36;0\n"


@pytest.mark.parametrize(
    "closing",
    [
        "Total;123,5;",
        "Grand Total:;123,5;3",
        "TOTAL (5 units);;",
        "Summe;123,5;0",
        "Итого;123,5;3",
        "合計;;3",
        "Jami;123,5;",
        "Jami;123,5;3",
        "Jami;;3",
        ";123,5;3",
        ";Total;3",
        "Total;99;",
        ";;\nTotal;123,5;3\nAverage;24,7;60%\n;;",
    ],
)
def test_a_closing_row_is_left_out_and_noted(read, closing):
    histories = read(BODY + closing)
    assert histories == read(BODY)
    assert "Left out as totals: row" in " ".join(histories.notes)


@pytest.mark.parametrize(
    ("log", "closing", "options"),
    [
        ("age,failed\n5,1\n7,1\n9,0\n", "21,2", {}),
        ("age,failed\n5,\n7,1\n9,\n2,\n3,\n", "26,1", {}),
        ("age,failed,n\n5,F,2\n7,S,40\n", "Jami,,42", {"count": "n", "failed_if": "F"}),
        ("age,failed\n5:30,1\n7:45,1\n20:00,0\n", "33:15,", {"time_unit": "hour"}),
        (
            "no,in,age,failed\n1,2020-01-01,2021-01-01,1\n2,2020-01-01,,0\n",
            "Total,,,1",
            {"installed": "in", "time_unit": "day", "until": "2024-01-01"},
        ),
    ],
)
def test_totals_under_other_shapes(read, log, closing, options):
    assert read(log + closing, unit=None, **options) == read(log, unit=None, **options)


def test_the_search_for_labels_passes_over_cells_of_any_type():
    rows = pd.DataFrame({"tags": [["a"], {}, None], "age": [5, 7, 9], "failed": [1, 1, 0]})
    assert pss.read_histories(rows, unit=None).units == 3


def test_a_total_in_a_dataframe():
    rows = pd.DataFrame({"age": [5, 7, 9], "failed": [1, 1, 0]})
    rows.loc["all"] = rows.sum()
    assert pss.read_histories(rows, unit=None).time_at_risk == (21,)


@pytest.mark.parametrize(
    "log",
    [
        BODY + "Total;55;1",
        BODY + "Total 7;55;",
        BODY + "F;123,5;0",
        BODY + "E;123,5;",
        "unit;age;failed\nA;10;1\nB;20;\nC;30;1\nD;60;",
        "unit;age;failed;note\nA;10;1;\nB;20;0;\nC;70;;total",
    ],
)
def test_a_unit_that_resembles_a_total_is_kept(read, log):
    assert read(log).oldest == float(log.splitlines()[-1].split(";")[1].replace(",", "."))


def test_survivors_as_many_as_the_failures_are_kept(read):
    log = "age,failed,n\n" + "".join(f"{age},1,1\n" for age in range(1, 10)) + "12,,9"
    assert read(log, unit=None, count="n").units == 18


NORTH = "North,P1,100,1\nNorth,P2,200,0\n"
SOUTH = "South,P3,150,1\nSouth,P4,250,1\n"


@pytest.mark.parametrize("unit", ["unit", None])
@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        (f"{NORTH}North,Subtotal,300,1\n{SOUTH}South total,,400,2\nGrand total,,700,3", "4, 7, 8"),
        (f"{NORTH}Line 1 Total,,300,\n{SOUTH}Line 2 Total,,400,\nAverage,,175,", "4, 7, 8"),
        (f"{NORTH}Nord Ergebnis,,,1\n{SOUTH}Süd Ergebnis,,,2", "4, 7"),
        (f"Total North,,300,1\n{NORTH}Total South,,400,2\n{SOUTH}", "2, 5"),
        (f"Total,,700,3\n{NORTH}{SOUTH}", "2"),
    ],
)
def test_subtotals_are_left_out_and_noted(read, rows, left_out, unit):
    if unit is None:
        rows = rows.replace("North,Subtotal", "Subtotal,")
    histories = read(f"area,unit,age,failed\n{rows}", unit=unit)
    assert (histories.units, histories.failures, histories.time_at_risk) == (4, (3,), (700,))
    assert f"Left out as totals: row {left_out}." in histories.notes


@pytest.mark.parametrize("unit", ["unit", None])
def test_a_customer_called_total_keeps_its_units(read, unit):
    rows = "Acme,P1,100,1\nTotal,P2,100,0\nTotal,P3,150,1\nAcme,P4,50,1\nTotal,P5,70,0"
    assert read(f"customer,unit,age,failed\n{rows}", unit=unit).units == 5


def test_a_total_that_does_not_add_up_is_doubted(read):
    with pytest.warns(pss.DataWarning, match="Row `7` says `North total`"):
        read(BODY + "North total;99;\nG;8;1\nH;9;0")
