"""Read numbers out of cells, whatever marks their decimals and thousands."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.checks import Array
from .._cells import NO_READING, NO_TIME, OPEN_ABOVE, by_row, fold, refuse

_OTHER_MARK = {".": ",", ",": "."}
# Thousands are parted by the mark that is not the decimal one, or by one of these.
_SPACERS = " '’"
# A line like 1,200, with its mark as the group, and a line like 950.
_ROUND_THOUSANDS = re.compile(r"([.,])\d\d0$", re.MULTILINE)
_BELOW_A_THOUSAND = re.compile(r"^[1-9]\d{0,2}$", re.MULTILINE)

_AS_TIME = (
    "Give the time in service as a plain number, with one decimal mark throughout. Or give the "
    "whole column as dates, like 2024-01-31, with the date of installation in installed=."
)
_ADVICE = {
    "start": f"{_AS_TIME} If rows are not intervals, pass start=None.",
    "count": "Give the number of units that the row stands for.",
    "condition": "Give a reading as a plain number with no unit, or leave it blank. If conditions "
    "are words, list them from best to worst with order=.",
}
_IF_OPEN = (
    "If it is the open end of a bracket, name the column of lower ends with last_ok=. Otherwise "
    "give the age at which the unit was last seen to work."
)
_EITHER_MARK = ", where the mark could be decimal or thousands. Pass decimal='.' or ','."


def _proof_of(mark: str) -> re.Pattern[str]:
    """Match a line that can be read only with this decimal mark. The examples are for a point."""
    other = _OTHER_MARK[mark]
    whole_part = rf"[\d{other}{_SPACERS}]"
    proofs = [
        rf"0*[{mark}]\d+",  # 0.125
        rf"{whole_part}*[{mark}](?:\d{{1,2}}|\d{{4,}}|\d*[eE][-+]?\d+)",  # 1.25, 1.2500 or 1.250e3
        rf"{whole_part}{{4,}}[{mark}]\d{{3}}",  # 1234.125
        rf"\d{{1,3}}(?:[{other}]\d{{2,3}})+[{other}]\d{{3}}",  # 1,234,567
    ]
    return re.compile(rf"^[-+]?(?:{'|'.join(proofs)})$", re.MULTILINE)


_PROOF = {mark: _proof_of(mark) for mark in ".,"}


class _Written(NamedTuple):
    """Each row's place among a column's distinct cells, those cells, and their text in lines."""

    codes: Array
    cells: list[Any]
    text: str


def numbers(columns: dict[str, pd.Series], decimal: str | None) -> dict[str, Array]:
    """Return columns as floats, NaN for a blank. They share evidence of the decimal mark."""
    parsed = {}
    written = {}
    for role, column in columns.items():
        if _is_numeric(column):
            parsed[role] = _stored_numbers(column)
        else:
            written[role] = _written(column)

    evidence = "\n".join(each.text for each in written.values())
    for role, (codes, cells, text) in written.items():
        mark = decimal or _proven_mark(text) or _proven_mark(evidence) or _implied_mark(text)
        lines = text.split("\n") if cells else []
        found = _parse(lines, mark or ".")
        if mark is None:
            has_mark = np.array(["." in line or "," in line for line in lines], bool)
            ambiguous = has_mark & np.isfinite(found)
            refuse(columns[role], by_row(ambiguous, codes, if_empty=False), _EITHER_MARK)

        for k in np.flatnonzero(~np.isfinite(found)):
            found[k] = _other_cell(cells[k], role)
        parsed[role] = by_row(found, codes, if_empty=np.nan)

    for role, read in parsed.items():
        _refuse_other_cells(columns[role], np.isinf(read), role)
    return parsed


def _refuse_other_cells(column: pd.Series, bad: Array, role: str) -> None:
    if not bad.any():
        return
    is_open = role == "age" and fold(column.iloc[int(bad.argmax())]) in OPEN_ABOVE
    advice = _IF_OPEN if is_open else _ADVICE.get(role, _AS_TIME)
    refuse(column, bad, f", not a number. {advice}")


def decimal_mark(columns: Iterable[pd.Series]) -> str | None:
    """Return the mark that these columns prove or imply, if any."""
    texts = [_written(column).text for column in columns if not _is_numeric(column)]
    mark = _proven_mark("\n".join(texts))
    for text in texts:
        mark = mark or _implied_mark(text)
    return mark


def _is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf"  # integers or floats, but not truth values


def _written(column: pd.Series) -> _Written:
    codes, values = pd.factorize(column.astype(object))
    cells = values.tolist()
    # Cells that a workbook or DataFrame holds as numbers say nothing about the mark.
    lines = [" ".join(cell.split()) if isinstance(cell, str) else "" for cell in cells]
    text = unicodedata.normalize("NFKC", "\n".join(lines)).replace("\N{MINUS SIGN}", "-")
    return _Written(codes, cells, text)


def _stored_numbers(column: pd.Series) -> Array:
    stored = getattr(column.dtype, "numpy_dtype", column.dtype)
    if stored in (np.float16, np.float32):
        # By way of text, a single-precision 47.8 stays 47.8 and meets its cutoff.
        return np.asarray(column.to_numpy(stored, na_value=np.nan).astype(str), dtype=float)
    return np.asarray(column.to_numpy(float, na_value=np.nan))


def _proven_mark(text: str) -> str | None:
    """Return the decimal mark, if the text proves it."""
    if "," not in text and "." not in text:
        return None

    # If the text proves both, the first proof decides.
    first_proof = {}
    for mark in ".,":
        proof = _find_proof(mark, text)
        if proof:
            first_proof[mark] = proof.start()
    return min(first_proof, key=lambda mark: first_proof[mark], default=None)


def _implied_mark(text: str) -> str | None:
    """In one column with a bare 950, the 0 that ends 1,200 would not be kept on a fraction."""
    grouped = _ROUND_THOUSANDS.search(text)
    if grouped and _BELOW_A_THOUSAND.search(text):
        return _OTHER_MARK[grouped[1]]
    return None


def _find_proof(mark: str, text: str) -> re.Match[str] | None:
    other = _OTHER_MARK[mark]
    # Without the mark itself, the only proof is a number with two thousands separators.
    if mark not in text and not re.search(rf"[{other}]\d+[{other}]", text):
        return None
    return _PROOF[mark].search(text)


def _parse(texts: list[str], mark: str) -> Array:
    """Return the texts as floats, NaN where they are not numbers with this mark."""
    joined = _without_thousands_separators("\n".join(texts), mark)
    if mark == ",":
        # A point that is still there belongs in no number.
        joined = joined.replace(".", "?").replace(",", ".")
    cleaned = np.array(joined.split("\n")[: len(texts)], dtype=object)
    return np.array(pd.to_numeric(cleaned, errors="coerce"), dtype=float)


def _without_thousands_separators(text: str, mark: str) -> str:
    """Take them out of the lines in which they stand where they should."""
    separators = _OTHER_MARK[mark] + _SPACERS
    if not any(separator in text for separator in separators):
        return text

    # The groups in the middle may have two digits, as in India's 12,34,567.
    groups = rf"[1-9]\d{{0,2}}(?:[{separators}]\d{{2,3}})*[{separators}]\d{{3}}"
    at_most_decimals_follow = rf"(?=$|[{mark}]\d*$)"
    whole_part = re.compile(rf"^[-+]?{groups}{at_most_decimals_follow}", re.MULTILINE)
    ungroup = str.maketrans("", "", separators)
    return whole_part.sub(lambda found: found[0].translate(ungroup), text)


def _other_cell(value: Any, role: str) -> float:
    """Return a cell that is not numeric text: a stored number, NaN if blank, else infinity."""
    if isinstance(value, str):
        blanks = NO_READING if role == "condition" else NO_TIME
        return np.nan if fold(value) in blanks else np.inf
    if isinstance(value, bool) and role != "condition":
        return np.inf
    try:
        return float(value)
    except (TypeError, ValueError):
        return np.inf
