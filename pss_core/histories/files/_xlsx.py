"""Stream an xlsx file's cells, Strict or not. Of its styles, only the number formats are read.

A workbook is a zip archive of XML files, called parts, which refer to each other through links.
This module parses them itself, and takes only public helpers from openpyxl. python-calamine is
faster, but it shows `#N/A` and an uncomputed formula as blanks, which would pass for running
units, and it does not report hidden rows.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from ._archives import pieces
from ._table import MAX_COLUMNS, check_count

_MAX_ROWS = 1_048_576  # as many as an Excel sheet has
# A small archive can unpack into more cells, or other tags, than memory holds.
MAX_CELLS = 20_000_000
_MAX_OTHER_TAGS = 5_000_000
# The tags that each row or cell may take for itself, such as those of a formula and its value.
_TAGS_PER_CELL = 8

# The built-in formats for times, with those of Chinese, Japanese, Korean and Thai spreadsheets.
_DATE_FORMATS = [*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 82)]
_DURATION_FORMATS = [46, 79]
# A file gives these only by number, so each gets a code that openpyxl knows to be of its kind.
_BUILT_IN_CODES = {str(number): "d" for number in _DATE_FORMATS}
_BUILT_IN_CODES |= {str(number): "[h]" for number in _DURATION_FORMATS}

_TRUE = ("1", "true")
# A cell's address, such as AB12, with its column's letters as the group.
_ADDRESS = re.compile(r"([A-Z]{1,3})\d+")
# The opening of a sheet or of the shared strings, if their tags have a prefix, as in <x:worksheet.
_PREFIXED_ROOT = re.compile(rb"(<\w+:)(?:worksheet|sst)\b")
# How the tag of a cell, or of a shared string, goes on after its "<" and any prefix.
_CELL_TAGS = (b"c ", b"c>", b"c/", b"si>")


class _Link(NamedTuple):
    kind: str
    file: str


class Book:
    """A workbook's list of sheets, and what is needed to understand their cells."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._files = {name.lower(): name for name in self._archive.namelist()}

        main = _file_of_kind(self._links(""), "officeDocument", "xl/workbook.xml")
        links = self._links(main)
        book = self._root(main, "workbook")

        #: Each worksheet's file, by its title.
        self.sheets: dict[str, str] = {}
        #: The titles of those that are hidden.
        self.hidden: list[str] = []
        for page in book.iter("sheet"):
            key = _link_key(page)
            if not key:  # an old macro module is listed as a sheet, but has no file
                continue
            link = links[key]
            if link.kind == "worksheet":
                title = _decoded(page.attrib["name"])
                self.sheets[title] = link.file
                if page.get("state", "visible") != "visible":
                    self.hidden.append(title)

        #: Whether the program that wrote it left the formulas to be worked out on opening.
        self.stale = _is_set(book, "calcPr", "fullCalcOnLoad")
        self._epoch = MAC_EPOCH if _is_set(book, "workbookPr", "date1904") else WINDOWS_EPOCH

        strings_file = _file_of_kind(links, "sharedStrings", "xl/sharedStrings.xml")
        strings = self.elements(strings_file, "si")
        self._strings = [_text(string) for string in strings]

        styles_file = _file_of_kind(links, "styles", "xl/styles.xml")
        self._time_styles = _time_styles(self._root(styles_file, "styleSheet"))

    def elements(self, file: str, *tags: str) -> Iterator[Element]:
        """Yield a file's elements with these tags, in any namespace, and then forget each."""
        name = self._files.get(file.lower())
        if not name:
            return
        _check_limits(pieces(self._archive, name))

        parser: Any = XMLPullParser()
        for piece in pieces(self._archive, name):
            try:
                parser.feed(piece)
            except ValueError as error:  # it declares an encoding that no workbook may have
                raise ParseError(str(error)) from None
            for _, element in parser.read_events():
                element.tag = element.tag.rpartition("}")[2]  # it comes as {namespace}tag
                if element.tag in tags:
                    yield element
                    element.clear()
        if self._archive.getinfo(name).file_size:  # closing would refuse an empty file
            parser.close()

    def value(self, cell: Element) -> Any:
        """Return what a cell holds, or "" for nothing."""
        # The text is in a value, <v>, or else in an inline string, <is>.
        text = _decoded(cell.findtext("v") or "") or "".join(map(_text, cell.iter("is")))
        if not text:
            return ""

        kind = cell.get("t", "n")
        try:
            if kind == "n":
                return self._number_or_time(text, style=cell.get("s", "0"))
            if kind == "b":
                return text in _TRUE
            if kind == "d":
                return from_ISO8601(text)
            if kind == "s":
                text = self._strings[int(text)]
        except (OverflowError, ValueError):  # it is refused later, with its row, if it is needed
            return f"#VALUE! ({text})"
        return text if text.strip() else ""

    def _number_or_time(self, text: str, style: str) -> Any:
        """Dates and durations are stored as numbers, and only the style tells them apart."""
        number = int(text) if text.lstrip("-").isdigit() else float(text)
        is_duration = self._time_styles.get(style)
        if is_duration is None:
            return number
        return from_excel(number, self._epoch, is_duration)

    def _root(self, file: str, tag: str) -> Element:
        """Return a small file's outermost element, or an empty one if it is missing."""
        return next(self.elements(file, tag), Element(""))

    def _links(self, file: str) -> dict[str, _Link]:
        """Return the kind and the file of each part that this one refers to, by its key."""
        folder, name = posixpath.split(file)
        links_file = posixpath.join(folder, "_rels", f"{name}.rels")

        links = {}
        for link in self.elements(links_file, "Relationship"):
            target = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))
            kind = posixpath.basename(link.attrib["Type"])
            links[link.attrib["Id"]] = _Link(kind, target.lstrip("/"))
        return links


class Sheet:
    """Iterate to get each row's number, and its values by column from 0.

    The merges, hidden rows and formulas are gathered on the way.
    """

    def __init__(self, book: Book, title: str) -> None:
        self._book = book
        self._file = book.sheets[title]
        self.merges: list[str] = []
        self.hidden_rows: list[int] = []
        #: By column and row, whether each formula has a stored result.
        self.formulas: dict[int, dict[int, bool]] = defaultdict(dict)

    def __iter__(self) -> Iterator[tuple[int, dict[int, Any]]]:
        row = 0
        column = -1
        values: dict[int, Any] = {}
        formulas: dict[int, bool] = {}

        # An element arrives when it closes, so a row's cells come before the row itself.
        for element in self._book.elements(self._file, "c", "row", "mergeCell"):
            if element.tag == "c":
                column = _column_number(element, previous=column)
                value = self._book.value(element)
                if value != "":
                    values[column] = value
                if element.find("f") is not None:
                    formulas[column] = _has_stored_result(element)

            elif element.tag == "row":
                row = _row_number(element, previous=row)
                if element.get("hidden") in _TRUE:
                    self.hidden_rows.append(row)
                for place, stored in formulas.items():
                    self.formulas[place][row] = stored
                if values:
                    yield row, values
                column = -1
                values = {}
                formulas = {}

            else:
                self.merges.append(element.get("ref", ""))


def _column_number(cell: Element, previous: int) -> int:
    """Count from 0. A cell with no address follows the one before it."""
    address = _ADDRESS.fullmatch(cell.get("r", ""))
    column: int = column_index_from_string(address[1]) - 1 if address else previous + 1
    check_count(column + 1, MAX_COLUMNS, "columns")
    return column


def _row_number(row: Element, previous: int) -> int:
    """Count from 1. A row with no number follows the one before it."""
    written = row.get("r", "")
    # int would refuse thousands of digits in its own words.
    number = float(written) if written.isdecimal() else previous + 1
    check_count(number, _MAX_ROWS, "rows in a sheet")
    return int(number)


def _has_stored_result(cell: Element) -> bool:
    gave_no_text = cell.get("t") == "str" and cell.find("v") is not None
    return bool(cell.findtext("v")) or gave_no_text


def _file_of_kind(links: dict[str, _Link], kind: str, usual_file: str) -> str:
    files = {link.kind: link.file for link in links.values()}
    return files.get(kind, usual_file)


def _link_key(page: Element) -> str:
    """Return a sheet's `r:id`, whose namespace is another in a Strict workbook."""
    for name, value in page.items():
        if name.endswith("}id"):
            return value
    return ""


def _is_set(book: Element, tag: str, setting: str) -> bool:
    return any(element.get(setting) in _TRUE for element in book.iter(tag))


def _time_styles(styles: Element) -> dict[str, bool]:
    """Return, for each style that shows a number as a time, whether that is a duration."""
    own_formats = styles.iterfind("numFmts/numFmt")
    own_codes = {each.get("numFmtId"): each.get("formatCode") for each in own_formats}

    times = {}
    for place, style in enumerate(styles.iterfind("cellXfs/xf")):
        number = style.get("numFmtId", "")
        code = own_codes.get(number, _BUILT_IN_CODES.get(number))
        if is_date_format(code):
            times[str(place)] = is_timedelta_format(code)
    return times


def _text(string: Element) -> str:
    """Join a string's runs, without the phonetic guide that Japanese text may have."""
    return "".join(_decoded(run.findtext("t") or "") for run in [string, *string.findall("r")])


def _decoded(text: str) -> str:
    """Excel writes a carriage return as _x000D_, and a text that looks so as _x005F_x000D_."""
    if "_x" not in text:
        return text
    # The codes are those of UTF-16, in which a rare character takes two.
    codes: bytes = unescape(text).encode("utf-16", "surrogatepass")
    return codes.decode("utf-16", "replace").replace("\r\n", "\n")


def _check_limits(file: Iterator[bytes]) -> None:
    """Count the tags, which takes seconds where parsing them would take minutes."""
    rows = cells = tags = 0
    opening = b"<"
    for piece in file:
        prefixed = _PREFIXED_ROOT.search(piece) if tags == 0 else None
        if prefixed:
            opening = prefixed[1]

        rows += piece.count(opening + b"row")
        cells += sum(piece.count(opening + tag) for tag in _CELL_TAGS)
        tags += piece.count(b"<")
        other_tags = tags - _TAGS_PER_CELL * (rows + cells)

        check_count(rows - 1, _MAX_ROWS, "rows in a sheet")  # less one for <rowBreaks>
        check_count(cells, MAX_CELLS, "cells in a sheet")
        check_count(other_tags, _MAX_OTHER_TAGS, "tags outside its cells")
