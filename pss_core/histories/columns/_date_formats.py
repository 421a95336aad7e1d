"""Recognise dates: the `strptime` format of those that people write, and a program's numbers."""

import re
import unicodedata

import numpy as np

from ..._support.checks import Array

# A line for each language, with a slash between two spellings of one month.
_MONTHS = """
january february march april may june july august september october november december
januar/jänner februar märz/mrz april mai juni juli august september oktober november dezember
janvier février mars avril mai juin juillet août septembre octobre novembre décembre
enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
januari februari maart/mrt april mei juni juli augustus september oktober november december
января февраля марта апреля мая/май июня июля августа сентября октября ноября декабря
"""
_WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_FILLERS = ["t", "st", "nd", "rd", "th", "er", "of", "de", "at", "uhr", "г", *"年月日년월일"]


def _abbreviations(word: str) -> list[str]:
    """Return a word, and its first three letters or more."""
    return [word[:length] for length in range(3, len(word) + 1)]


def _replacements() -> dict[str, str]:
    """Return what each word in a date becomes. For a month, that is # and its number."""
    words: dict[str, str] = {}
    for place, spellings in enumerate(_MONTHS.split()):
        month = place % 12 + 1
        for name in spellings.split("/"):
            words |= dict.fromkeys(_abbreviations(name), f" #{month} ")
    del words["jui"]  # juin or juillet

    for day in _WEEKDAYS:
        words |= dict.fromkeys(_abbreviations(day), " ")
    words |= dict.fromkeys(_FILLERS, " ")
    words |= dict.fromkeys(["z", "utc", "gmt"], "+0000")
    return words | {"am": "am", "pm": "pm"}


_WORDS = _replacements()
# A word, or an East Asian sign for year, month or day, with any full stop after it.
_WORD = re.compile(r"([年月日년월일]|[^\W\d_]+)\.?")
# The T between ISO's date and time. It has its own pattern to save a look-up for each date.
_ISO_T = re.compile(r"t(?<=\dt)(?=\d)")

# A date, after `without_words`.
_DATE = re.compile(
    r"(?P<day>#?\d+(?:[-/., ]+#?\d+){0,2}?)"  # one to three numbers
    r"(?:(?P<gap>[., :]+)"  # and perhaps a time, which has:
    r"(?P<clock>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?)"  # 9:30, 9:30:15 or 9:30:15.25
    r"(?P<half> ?[ap]m)?"
    r"(?P<zone> ?[-+]\d\d:?\d\d)?)?"  # +0100 or +01:00
)
_ZONE_IN_HOURS = re.compile(r":\d\d(?:[.,]\d+)? ?[-+]\d\d$", re.MULTILINE)
_EIGHT_DIGITS = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
#: The three numbers of a date that does not say which is the day.
EITHER_WAY = re.compile(r"^(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d\d(?:\d\d)?)\b", re.MULTILINE)

# The `strptime` codes of a date's numbers, by the shape that `_shape` gives them.
_ORDERS = {
    "Ynn": "Ymd",
    "YMn": "Ymd",
    "nMY": "dmY",
    "nMn": "dmy",
    "MnY": "mdY",
    "Mnn": "mdy",
    "MY": "mY",
    "YM": "Ym",
}
_ORDERS_IF_DAY_FIRST = _ORDERS | {"nnY": "dmY", "nnn": "dmy"}
_ORDERS_IF_MONTH_FIRST = _ORDERS | {"nnY": "mdY", "nnn": "mdy"}
_ORDERS_WITH_NO_DAY = {"Yn": "Ym", "nY": "mY"}

SPREADSHEET_DAYS = "a spreadsheet's day numbers"
# The numbers that each calendar gives to the years in which logs are kept.
_CALENDARS = {
    SPREADSHEET_DAYS: (31_000, 50_000),
    "days since 1970": (16_000, 22_000),
    "days since the year 1": (720_000, 745_000),
    "Julian day numbers": (2_440_000, 2_470_000),
    "dates written as eight digits": (19_500_000, 20_500_000),
    "seconds since 1970": (10**9, 2.1 * 10**9),
    "calendar years": (1950, 2050),
}
_FEWEST_FOR_A_CALENDAR = 3  # values that must lie in its band


def calendar_of(values: Array) -> str | None:
    """Return the calendar in whose narrow band all the values lie, as real ages seldom do."""
    values = values[~np.isnan(values)]
    if len(values) < _FEWEST_FOR_A_CALENDAR:
        return None

    low, high = values.min(), values.max()
    for name, (first, last) in _CALENDARS.items():
        if first <= low and high <= last:
            return name
    return None


def without_words(texts: list[str]) -> list[str]:
    """Return the dates with month names as #1 to #12, and with ? for a word that is unknown."""
    # It is quicker to work on one long text than on each date.
    joined = "\n".join(text.replace("\n", " ") for text in texts)
    joined = unicodedata.normalize("NFKC", joined).casefold()
    joined = _ISO_T.sub(" ", joined)
    joined = _WORD.sub(lambda word: _WORDS.get(word[1], "?"), joined)
    if ":" in joined:
        joined = _ZONE_IN_HOURS.sub(r"\g<0>00", joined)  # +01 becomes +0100
    return [line.strip(" ,.") for line in joined.split("\n")][: len(texts)]


def format_of(text: str, dayfirst: bool) -> str | None:
    """Return the format of one result of `without_words`, or None if it is not a date."""
    parts = _DATE.fullmatch(text)
    if not parts:
        return None
    codes = _codes(parts["day"], dayfirst)
    if not codes:
        return None

    found = _with_codes(parts["day"], codes)
    if parts["clock"]:
        hour = "%I" if parts["half"] else "%H"
        found += parts["gap"] + _with_codes(parts["clock"], [hour, "%M", "%S", "%f"])
    if parts["half"]:
        found += re.sub(r"\S+", "%p", parts["half"])
    if parts["zone"]:
        found += re.sub(r"\S+", "%z", parts["zone"])
    return found


def _with_codes(text: str, codes: list[str]) -> str:
    """Put the codes in place of the text's numbers, in order."""
    remaining = iter(codes)
    return re.sub(r"\d+", lambda _: next(remaining), text)


def _codes(day: str, dayfirst: bool) -> list[str] | None:
    """Return the code for each number in a date with no time, or None if they make no date."""
    if _EIGHT_DIGITS.fullmatch(day):
        return ["%Y%m%d"]

    orders = _ORDERS_IF_DAY_FIRST if dayfirst else _ORDERS_IF_MONTH_FIRST
    if "-" in day or "/" in day:  # 2020-05 is a month, but 2020.5 is a number
        orders = orders | _ORDERS_WITH_NO_DAY

    shape = "".join(map(_shape, re.findall(r"#?\d+", day)))
    if shape not in orders:
        return None
    return [f"%{code}" for code in orders[shape]]


def _shape(number: str) -> str:
    """A named month is M, a long year Y, and any other number that could be part of a date n."""
    if number.startswith("#"):
        return "M"
    if len(number) == 4:
        return "Y"
    return "n" if len(number) <= 2 else "?"
