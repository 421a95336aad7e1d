"""Files that are not plain delimited text."""

import io

import pandas as pd
import pytest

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
