"""The many ways to write down that a unit failed."""

import pandas as pd
import pytest

import pss_core as pss
from pss_core.histories import spells_of


def log(*values):
    return "age;failed\n" + "".join(f"{age};{value}\n" for age, value in enumerate(values, 1))


def failed_at(histories):
    spells = spells_of(histories)
    return spells.stop[spells.failed].tolist()


@pytest.mark.parametrize(
    ("values", "failed_if", "codec"),
    [
        (["F", "S", " f ", "0"], ["F"], "utf-8"),
        (["Leak", "planned", "SEIZED", ""], {"leak", "seized"}, "utf-8"),
        (["Отказ", "плановая", "ОТКАЗ", "в работе"], "отказ", "cp1251"),
        (["故障", "予防", "故障", "稼働"], ["故障"], "cp932"),
        (["ARIZA", "bakım", "arıza", "bakım"], ["Arıza"], "utf-8"),
        (["RISS GROSS", "gut", "Riß groß", "gut"], ["Riss groß"], "cp1252"),
        (["2", "1", "2,0", "20"], [2], "utf-8"),
        (["10", "1", "10.00", "10.000"], [10.0], "utf-8"),
        (["0", "1", "FALSE", "TRUE"], [0], "utf-8"),
        (["0", "1", "FALSCH", "F"], False, "utf-8"),
        (["", "x", " ", "x"], [""], "utf-8"),
    ],
)
def test_failed_if_picks_the_failures(read, values, failed_if, codec):
    assert failed_at(read(log(*values), codec, unit=None, failed_if=failed_if)) == [1, 3]


@pytest.mark.parametrize("dtype", [bool, "boolean", int, float, "category", str])
def test_a_column_of_survivors_in_a_dataframe(dtype):
    rows = pd.DataFrame({"age": [1, 2], "censored": pd.Series([False, True]).astype(dtype)})
    assert failed_at(pss.read_histories(rows, unit=None, failed="censored", failed_if=[0])) == [1]


def test_the_notes_list_what_was_not_a_failure(read):
    histories = read(log("leak", "planned", "laek", "Planned"), unit=None, failed_if=["leak"])
    assert "not failures: 'Planned', 'laek'." in " ".join(histories.notes)


def test_f_is_false_only_beside_t(read):
    assert failed_at(read(log("T", "F"), unit=None)) == [1]
    with pytest.raises(ValueError, match="Row 3: failed is 'F'.*false or failed.*failed_if="):
        read(log("0", "F"), unit=None)
    for other in ("F", "", "1"):
        with pytest.warns(pss.DataWarning, match="no row has a T.*failed_if="):
            read(log("F", other), unit=None)


def test_a_word_that_no_row_holds_is_doubted(read):
    with pytest.warns(pss.DataWarning, match="No row of `failed`.*'Failure', 'Running'"):
        read(log("Failure", "Running"), unit=None, failed_if=["failed"])


def test_unknown_words_are_listed_with_the_mend(read):
    with pytest.raises(ValueError, match="Row 2.*holds 'Censored', 'Failed'.*failed_if="):
        read(log("Censored", "Failed"), unit=None)


@pytest.mark.parametrize("failed_if", [[], {"F": 1}, [["F"]], len])
def test_a_bad_failed_if_is_named(read, failed_if):
    with pytest.raises((TypeError, ValueError), match="^failed_if"):
        read(log("F"), unit=None, failed_if=failed_if)
