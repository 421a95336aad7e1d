"""Read numbers, flags, names and states out of cells as people type them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import MAX_STATES, Array
from ._table import fold

_YES = ["1", "yes", "y", "true", "t", "wahr", "ja", "vrai", "oui", "verdadero", "vero", "истина"]
_NO = ["0", "no", "n", "false", "f", "falsch", "nein", "faux", "non", "falso", "ложь"]
_FLAGS = dict.fromkeys(_YES, 1) | dict.fromkeys(_NO, 0)
_FLAGS |= {f"{flag}{mark}{'0' * k}": flag for flag in (0, 1) for mark in ".," for k in range(1, 7)}
_NO_READING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—"}
_GROUPING = r"[-+]?[1-9]\d{{0,2}}(?:[{0}]\d{{2,3}})*[{0}]\d{{3}}"
# Text that can be read only with this decimal mark.
_PROOF = {
    mark: re.compile(
        rf"^[-+]?(?:0*[{mark}]\d+|[\d{other} '’]*[{mark}](?:\d{{1,2}}|\d{{4,}}|\d*[eE][-+]?\d+)"
        rf"|[\d{other} '’]{{4,}}[{mark}]\d{{3}}|\d{{1,3}}(?:[{other}]\d{{2,3}})+[{other}]\d{{3}})$",
        re.MULTILINE,
    )
    for mark, other in (".,", ",.")
}


def refuse(column: pd.Series, bad: Array, complaint: str) -> None:
    """Raise for the first `bad` cell of a column, if there is one."""
    if bad.any():
        position, others = int(bad.argmax()), int(bad.sum()) - 1
        value = column.iloc[position]
        shown = "blank" if pd.isna(value) or not str(value).strip() else f"{str(value)!r:.60}"
        more = f" {others:,} more {'row is' if others == 1 else 'rows are'} like it." * (others > 0)
        raise ValueError(f"Row {column.index[position]}: {column.name} is {shown}{complaint}{more}")


def _tidy(value: Any) -> str:
    """Return a cell as text, with a whole number spelt the same however it was stored."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def units(column: pd.Series) -> tuple[Array, Array]:
    """Return each row's unit as a number, and the units' names."""
    codes, values = pd.factorize(column)
    merged, names = pd.factorize(np.array([*map(_tidy, values.tolist()), ""], dtype=object))
    codes = merged[codes]
    refuse(column, codes == merged[-1], ". Fill in the unit's name on every row.")
    return codes, np.delete(names, merged[-1])


def _look_up(column: pd.Series, meanings: dict[str, int], missing: set[str], advice: str) -> Array:
    """Return each cell's meaning, and −1 where it is missing."""
    codes, values = pd.factorize(column)
    known = dict.fromkeys(missing, -1) | meanings
    found = np.array([*(known.get(fold(_tidy(value)), -2) for value in values), -1])[codes]
    refuse(column, found == -2, advice)
    return np.asarray(found)


def flags(column: pd.Series) -> Array:
    """Return 1 for a failure, 0 for none, and −1 for a blank."""
    return _look_up(column, _FLAGS, {""}, ". Write it as 1 or 0, yes or no, or TRUE or FALSE.")


def check_ages(cells: dict[str, pd.Series], columns: dict[str, Array]) -> None:
    """Refuse ages that no unit can have."""
    for role in [role for role in ("age", "start") if role in cells]:
        refuse(cells[role], np.isnan(columns[role]), ". Fill in the age, or remove the row.")
        refuse(cells[role], columns[role] < 0, ", which is negative. Count ages from 0 when new.")
    if "start" in cells:
        late = columns["start"] > columns["age"]
        refuse(cells["start"], late, ", after the row's age. Are the two columns swapped?")
    advice = " at a failure. Give the age that the unit reached, or remove it if it never ran."
    refuse(cells["age"], (columns["age"] == 0) & (columns["failed"] == 1), advice)


def word_states(column: pd.Series, order: Sequence[Any]) -> Array:
    """Return each word's place in `order`, and −1 for a blank."""
    places = {fold(_tidy(word)): place for place, word in enumerate(order)}
    if len(places) < len(order) or not order:
        raise ValueError("order must list each condition once, from best to worst.")
    advice = ", which is not in order=. Add it there, or pass encoding= if it looks garbled."
    return _look_up(column, places, _NO_READING, advice)


def reading_states(column: pd.Series, readings: Array, cutoffs: Array | None) -> Array:
    """Return the state of each numeric reading, and −1 for a blank."""
    missing = np.isnan(readings)
    if cutoffs is None:
        bad = ~missing & ((readings % 1 != 0) | (readings < 0) | (readings >= MAX_STATES))
        advice = (
            f", not a state from 0 to {MAX_STATES - 1}. For a sensor's readings, pass cutoffs=."
        )
        refuse(column, bad, advice)
        return np.where(missing, -1, readings).astype(int)
    sign = -1 if cutoffs[-1] < cutoffs[0] else 1
    finite = sign * cutoffs[np.isfinite(cutoffs)]
    return np.where(missing, -1, finite.searchsorted(sign * readings, "right"))


def numbers(columns: dict[str, pd.Series], decimal: str | None) -> dict[str, Array]:
    """Return columns as floats, NaN for a blank. They share evidence of the decimal mark."""
    parsed, written = {}, {}
    for role, column in columns.items():
        if column.dtype.kind in "iuf":
            parsed[role] = _stored_numbers(column)
            continue
        codes, values = pd.factorize(column.astype(object))
        values = values.tolist()
        # Cells that a workbook or DataFrame holds as numbers say nothing about the mark.
        texts = [" ".join(v.split()) if isinstance(v, str) else "" for v in values]
        joined = unicodedata.normalize("NFKC", "\n".join(texts)).replace("−", "-")
        written[role] = codes, values, joined
    evidence = "\n".join(joined for *_, joined in written.values())
    for role, (codes, values, joined) in written.items():
        mark = decimal or _proven_mark(joined) or _proven_mark(evidence) or _implied_mark(joined)
        texts = joined.split("\n") if values else []
        found = _parse(texts, mark or ".")
        if mark is None:
            doubtful = np.array([*(bool(re.search("[.,]", text)) for text in texts), False])
            advice = ", where the mark could be decimal or thousands. Pass decimal='.' or ','."
            refuse(columns[role], (doubtful & np.append(np.isfinite(found), False))[codes], advice)
        for k in np.flatnonzero(~np.isfinite(found)):
            found[k] = _other_cell(values[k], role)
        parsed[role] = np.append(found, np.nan)[codes]
    for role, values in parsed.items():
        other = " If rows are not intervals, pass start=None." * (role == "start")
        refuse(columns[role], np.isinf(values), _NOT_A_NUMBER[role == "condition"] + other)
    return parsed


_NOT_A_NUMBER = (
    ", not a number. Give the time in service as a plain number, with one decimal mark "
    "throughout. For a date, subtract the date of installation.",
    ", not a number. Give a reading as a plain number with no unit, or leave it blank. If "
    "conditions are words, list them from best to worst with order=.",
)


def _stored_numbers(column: pd.Series) -> Array:
    if str(column.dtype).lower() == "float32":
        # By way of text, a single-precision 47.8 stays 47.8 and meets its cutoff.
        return np.asarray(column.to_numpy(np.float32, na_value=np.nan).astype(str), dtype=float)
    return np.asarray(column.to_numpy(float, na_value=np.nan))


def _proven_mark(text: str) -> str | None:
    """Return the decimal mark, if the text proves it."""
    if "," not in text and "." not in text:
        return None
    proofs = {mark: found.start() for mark in ".," if (found := _search(mark, text))}
    return min(proofs, key=lambda mark: proofs[mark], default=None)


def _implied_mark(text: str) -> str | None:
    """In one column with a bare 950, the 0 that ends 1,200 would not be kept on a fraction."""
    grouped = re.search(r"([.,])\d\d0$", text, re.MULTILINE)
    if grouped and re.search(r"^[1-9]\d{0,2}$", text, re.MULTILINE):
        return "." if grouped[1] == "," else ","
    return None


def _search(mark: str, text: str) -> re.Match[str] | None:
    other = "," if mark == "." else "."
    # Without the mark itself, the only proof is a number with two thousands separators.
    if mark not in text and not re.search(rf"[{other}]\d+[{other}]", text):
        return None
    return _PROOF[mark].search(text)


def _parse(texts: list[str], mark: str) -> Array:
    """Return the texts as floats, NaN where they are not numbers with this mark."""
    separators = ("," if mark == "." else ".") + " '’"
    grouped = re.compile(rf"^{_GROUPING.format(separators)}(?=$|[{mark}]\d*$)", re.MULTILINE)
    joined = "\n".join(texts)
    if any(separator in joined for separator in separators):
        ungroup = str.maketrans("", "", separators)
        joined = grouped.sub(lambda found: found[0].translate(ungroup), joined)
    if mark == ",":
        joined = joined.replace(".", "?").replace(",", ".")
    cleaned = np.array(joined.split("\n")[: len(texts)], dtype=object)
    return np.array(pd.to_numeric(cleaned, errors="coerce"), dtype=float)


def _other_cell(value: Any, role: str) -> float:
    """Return a cell that is not numeric text: a stored number, NaN if blank, else infinity."""
    if isinstance(value, str):
        return np.nan if fold(value) in (_NO_READING if role == "condition" else {""}) else np.inf
    if isinstance(value, bool) and role != "condition":
        return np.inf
    try:
        return float(value)
    except (TypeError, ValueError):
        return np.inf
