"""Files that are not plain delimited text."""

import datetime as dt
import gzip
import importlib.util
import io
import random
import zipfile

import pandas as pd
import polars as pl
import pytest

import pss_core as pss
from pss_core.histories.files import _archives, _table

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


def zipped(files, method=zipfile.ZIP_DEFLATED):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return saved.getvalue()


def test_a_packed_log_is_read(read, tmp_path):
    path = tmp_path / "packed"
    book = io.BytesIO()
    ROWS.to_excel(book, index=False)
    for data in (
        gzip.compress(CSV.encode()),
        zipped({"logs/": "", "logs/a.csv": CSV, "__MACOSX/logs/._a.csv": "?"}),
        zipped({"a.csv": CSV}, zipfile.ZIP_BZIP2),
        zipped({"a.csv": CSV}, zipfile.ZIP_LZMA),
        zipped({"a.xlsx": book.getvalue()}),
    ):
        path.write_bytes(data)
        assert pss.read_histories(path) == read(CSV)


def test_the_size_limit_holds_for_a_gzip_file_unpacked(tmp_path, monkeypatch):
    for module in (_archives, _table):
        monkeypatch.setattr(module, "MAX_BYTES", 10_000)
    (tmp_path / "log.gz").write_bytes(gzip.compress(CSV.encode() * 1000))
    with pytest.raises(ValueError, match="Unpacked.*past the limit"):
        pss.read_histories(tmp_path / "log.gz")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped({"mimetype": "", "content.xml": ""}), r"OpenDocument.*\.ods.*save it as xlsx"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.bin": ""}), r"\.xlsb.*save it as xlsx"),
        (zipped({"a.csv": CSV, "b.csv": CSV}), "zip archive of 2 files.*'a.csv', 'b.csv'"),
        (zipped({"a.zip": zipped({"a.csv": CSV})}), "archive within an archive"),
        (zipped({"a.csv": CSV})[:-30], "cannot be opened"),
        (gzip.compress(CSV.encode())[:-9], "cannot be opened"),
        (b"\xd0\xcf\x11\xe0" + "Workbook".encode("utf-16-le"), r"old Excel.*\.xls.*save it as"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted.*password"),
        (ROWS.to_html().encode(), "HTML or XML"),
        (ROWS.to_json(orient="records").encode(), "JSON.*read_json"),
        (b"%PDF-1.7", "a PDF"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else value,
)
def test_another_kind_of_file_is_named(tmp_path, data, message):
    (tmp_path / "log").write_bytes(data)
    with pytest.raises(ValueError, match=message):
        pss.read_histories(tmp_path / "log")


def test_parquet_is_read_or_asks_for_pyarrow(read, tmp_path):
    pl.read_csv(CSV.encode()).write_parquet(tmp_path / "log.parquet")
    if importlib.util.find_spec("pyarrow"):
        assert pss.read_histories(tmp_path / "log.parquet") == read(CSV)
    else:
        with pytest.raises(ValueError, match="Parquet.*pip install pyarrow"):
            pss.read_histories(tmp_path / "log.parquet")


def test_a_polars_frame_is_read(read):
    frame = pl.read_csv(CSV.encode())
    assert pss.read_histories(frame) == pss.read_histories(frame.lazy()) == read(CSV)
    dated = "in,age,failed\n2020-01-01,2020-02-01 12:00:00,true\n2020-01-01,,false\n"
    options = {"unit": None, "installed": "in", "until": "2021-01-01", "time_unit": "day"}
    frame = pl.read_csv(dated.encode(), try_parse_dates=True)
    assert pss.read_histories(frame, **options).time_at_risk == (31.5 + 366,)


@pytest.mark.parametrize(("source", "name"), [({}, "dict"), (pl.Series([1]), "polars.Series")])
def test_another_kind_of_source_is_named(source, name):
    with pytest.raises(TypeError, match=f"pandas or polars DataFrame, not {name}"):
        pss.read_histories(source)


@pytest.mark.parametrize(
    "text",
    [
        'unit\tage\t\tfailed\n"A"\t12.5\t1\nB\t1900\t0\nC\t7\t1\n',
        "Pumps\n\nunit\t\tage\tfailed\nA\t\t12.5\t1\nLong name\t1900\t0\nC\t\t7\t\t1\n",
        "unit\tage\tfailed\nA\t12.5\t1\nB\t1900\t0\nC\t7\t\t1\n",
        "unit\tage\t\tfailed\nA\t12.5\t1\nB\t1900\t\nC\t7\t1\n",
        "unit\t\tage\tfailed\nA\t5\t12.5\t1\nB\t\t1900\nC\t\t7\t1\n",
    ],
    ids=["header", "everywhere", "one row", "a blank", "a column with no heading"],
)
def test_tabs_that_only_line_the_columns_up(read, text):
    assert read(text).lives().drop(columns="unit").equals(read(FULL).lives().drop(columns="unit"))


def test_a_polars_frame_keeps_its_time_zone():
    frame = pl.DataFrame({"in": [dt.datetime(2024, 3, 1)], "failed": [0], "tags": [[1, 2]]})
    frame = frame.with_columns(pl.col("in").dt.replace_time_zone("Asia/Tokyo"), age=None)
    options = {"unit": None, "installed": "in", "until": "2024-03-02", "time_unit": "hour"}
    assert pss.read_histories(frame, **options).time_at_risk == (24,)


@pytest.mark.parametrize("row", [5, 131_072, 262_144])
def test_an_odd_cell_is_noticed_wherever_it_lies_in_a_long_file(read, row):
    lines = [f"{unit},5,1" for unit in range(1, 270_000)]

    def with_line(line):
        return read("\n".join(["unit,age,failed", *lines[:row], line, *lines[row:]]))

    assert with_line("07,5,1").units == with_line("P,5,1").units == 270_000
    with pytest.raises(ValueError, match=f"Row {row + 2} has more cells"):
        with_line("0,5,1,4")


@pytest.mark.parametrize("kind", ["gzip", "stored", "deflated", "bzip2", "lzma", "zip64", "xlsx"])
def test_a_damaged_archive_is_read_rightly_or_refused_in_our_words(
    read, tmp_path, monkeypatch, kind
):
    if kind == "gzip":
        whole = gzip.compress(CSV.encode(), mtime=0)
    elif kind == "xlsx":
        book = io.BytesIO()
        ROWS.to_excel(book, index=False)
        whole = book.getvalue()
    elif kind == "zip64":
        monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 10)
        whole = zipped({"a.csv": CSV})
    else:
        whole = zipped({"a.csv": CSV}, getattr(zipfile, f"ZIP_{kind.upper()}"))

    expected = read(CSV)
    draw = random.Random(0)
    for _ in range(150):
        # Some bytes are changed or lost, but not the first, which say what kind of file it is.
        start = draw.randrange(4, len(whole))
        junk, lost = draw.choice([(draw.randbytes(1), 1), (b"", 20), (b"", len(whole))])
        (tmp_path / "damaged").write_bytes(whole[:start] + junk + whole[start + lost :])
        try:
            assert pss.read_histories(tmp_path / "damaged") == expected
        except ValueError as error:
            assert str(error).startswith(("The file ", "Unpacked, the file ", "The workbook "))


@pytest.mark.parametrize("text", ["\t\nA 12 0 1\nPump2 190 1\n", '\x0c\n\t"'])
def test_a_header_of_only_tabs_lacks_the_columns(read, text):
    with pytest.raises(ValueError, match="There is no column .* No headings were found"):
        read(text)


@pytest.mark.parametrize("digits", [400, 5000])
def test_an_enormous_number_in_a_frame_is_refused_by_its_row(digits):
    frame = pd.DataFrame({"age": pd.Series([3, 10**digits], dtype=object), "failed": 1})
    with pytest.raises(ValueError, match="Row 1: age is '1000.*not a number"):
        pss.read_histories(frame, unit=None)
    assert frame["age"][1] == 10**digits
