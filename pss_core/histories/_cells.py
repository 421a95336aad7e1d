"""Compare, tidy and refuse cells, as every step of the reader does."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import Array

# What people and programs write for a missing value.
NO_READING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—"}
# A spreadsheet's #N/A is a formula that went wrong, and does not say that a unit is running.
NO_TIME = (NO_READING - {"#n/a"}) | {"nat"}
_LONGEST_NO_TIME = max(map(len, NO_TIME))
# What tables of brackets write for an end that is open.
OPEN_ABOVE = {"inf", "+inf", "infinity", "+infinity", "∞", "+∞", "*"}
OPEN_BELOW = {"-inf", "-infinity", "-∞", "*"}

_TRUE = ["1", "true", "wahr", "vrai", "verdadero", "vero", "истина"]
_FALSE = ["0", "false", "falsch", "faux", "falso", "ложь"]
_BOOLEANS = dict.fromkeys(_TRUE, "1") | dict.fromkeys(_FALSE, "0")
# The zeros that end 1.000 or 10.00, but not those of 10.000, which may mean ten thousand.
_ZERO_DECIMALS = re.compile(r"(?<=^\d)[.,]0+$|(?<=\d)[.,]00?$")
_MOST_LISTED = 20


def fold(text: object) -> str:
    """Return text as it is compared: without regard to case, spacing or Unicode form."""
    folded = " ".join(unicodedata.normalize("NFKC", str(text)).casefold().split())
    return folded.replace("ı", "i").replace("i\u0307", "i")  # Turkish pairs I with ı, and İ with i


def blank(column: pd.Series) -> Array:
    """Return where a column has no value, or only spaces."""
    if pd.api.types.is_numeric_dtype(column):
        return np.asarray(column.isna())
    codes, values = pd.factorize(column)
    is_blank = [isinstance(value, str) and not value.strip() for value in values]
    return by_row(is_blank, codes, if_empty=True)


def by_row(results: Any, codes: Array, if_empty: Any) -> Array:
    """Give each row the result for its cell, where each distinct cell was worked on only once.

    `codes` come from `pd.factorize`, which gives an empty cell the code −1, and so the last entry.
    """
    return np.asarray(np.append(results, if_empty)[codes], dtype=type(if_empty))


def refuse(column: pd.Series, bad: Array, complaint: str) -> None:
    """Raise for the first `bad` cell of a column, if there is one."""
    if not bad.any():
        return

    position = int(bad.argmax())
    value = column.iloc[position]
    is_blank = pd.isna(value) or not str(value).strip()
    shown = "blank" if is_blank else f"{str(value)!r:.60}"
    message = f"{column.name} is {shown}{complaint}"

    row = column.index[position]
    if row is not None:  # `until` is read as a cell too, but has no row
        message = f"Row {row}: {message}"

    others = int(bad.sum()) - 1
    if others == 1:
        message += " 1 more row is like it."
    elif others > 1:
        message += f" {others:,} more rows are like it."
    raise ValueError(message)


def first_few(items: list[str], most: int) -> str:
    """List up to `most` items, and count the rest."""
    shown = ", ".join(items[:most])
    more = len(items) - most
    return f"{shown} and {more:,} more" if more > 0 else shown


def tidy(value: Any) -> str:
    """Return a cell as text, with a whole number spelt the same however it was stored."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def comparable(value: Any) -> str:
    """Return a word or code as it is compared: 1, 1.00 and TRUE are one value."""
    if pd.isna(value):
        return ""
    text = fold(tidy(value)).removesuffix(" 00:00:00")
    text = _ZERO_DECIMALS.sub("", text)
    return _BOOLEANS.get(text, text)


def listed(values: Iterable[Any]) -> str:
    """List the distinct values that are not blank, for a message."""
    distinct = {}
    for value in values:
        key = comparable(value)
        if key:
            distinct[key] = tidy(value)
    return first_few([f"{text!r:.40}" for text in distinct.values()], _MOST_LISTED)


def texts_of(column: pd.Series) -> tuple[Array, list[str]]:
    """Return each row's place among the distinct times, and those as text, with "" for none."""
    codes, values = pd.factorize(column)
    texts = []
    for value in values.tolist():
        text = value.strip() if type(value) is str else tidy(value)
        means_none = len(text) <= _LONGEST_NO_TIME and text.lower() in NO_TIME
        texts.append("" if means_none else text)
    return codes, texts
