"""How rows become lives: one to a row, in groups, from mid-life, or one after another."""

import pytest


def test_with_no_unit_each_row_is_a_life(read):
    log = "age,failed\n5,1\n5,1\n3,0\n"
    histories = read(log, unit=None)
    assert (histories.units, histories.failures, histories.time_at_risk) == (3, (2,), (13,))
    with pytest.raises(ValueError, match="no column 'unit'.*unit=None"):
        read(log)


def test_every_missing_column_is_named_at_once(read):
    with pytest.raises(ValueError, match="'unit' or 'age' or 'failed'.*unit=.*age=.*failed="):
        read("hours,event\n5,1\n")
