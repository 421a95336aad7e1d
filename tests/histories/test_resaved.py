"""A dated log and a counted one, saved in the other ways that people do, alone and together."""

from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pss_core as pss

LOGS = Path(__file__).with_name("logs")
CALLS = {
    "dates.csv": dict(age="removed", installed="fitted", until="2024-01-01", time_unit="day"),
    "counts.csv": dict(count="quantity"),
}
SPELLINGS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%Y", "%B %d, %Y", "%Y%m%d"]


@pytest.mark.parametrize("name", CALLS)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    spelling=st.sampled_from(SPELLINGS),
    flags=st.sampled_from([("0", "1"), ("no", "yes"), ("false", "true")]),
    empty_rows=st.lists(st.tuples(st.integers(0, 11), st.integers(0, 3)), max_size=3),
    title=st.sampled_from([[], ["Pompes, état 2024"], ["Pump log", "", "Printed 02/01/2024"]]),
)
def test_the_records_are_the_same(
    tmp_path_factory, name, encoding, separator, line_end, case, spelling, flags, empty_rows, title
):
    log = pd.read_csv(LOGS / name)
    log["failed"] = [flags[flag] for flag in log["failed"]]
    for column in log.filter(["fitted", "removed"]):
        log[column] = pd.to_datetime(log[column]).dt.strftime(spelling)
    lines = case(log.to_csv(sep=separator, index=False)).splitlines()
    for row, separators in empty_rows:
        lines.insert(row, separator * separators)
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(line_end.join([*title, *lines]).encode(encoding))

    original = pss.read_histories(LOGS / name, **CALLS[name])
    assert pss.read_histories(path, **CALLS[name]) == original
