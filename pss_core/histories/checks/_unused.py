"""Signs that a column which the call left out is a count, or a time that it should name."""

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import code
from .._headings import PART_OF_AGE, says_count, says_entry, says_installation, words_of
from ..columns import Calendar, Times, calendar_of, durations, kind_of, numbers

_CELLS_TRIED_FIRST = 50  # which spares us reading a long column of words
_SHARE_THAT_VARIES = 0.1  # of rows, below which a column still has one value for each life

# For a count.
_SHARE_WHOLE = 0.75  # of its values that must be whole numbers
_MOST_IN_SMALLEST_GROUP = 9  # under a heading that only perhaps means a count
_ROW_NUMBER_SPREAD = 1.1  # rising values that lie closer than this on average number the rows
_FEWEST_OF_EACH = 3  # failures, and survivors, in a life table
_LARGE_GROUP = 10  # the least for the median survivors' row in a life table

# For a time that comes before the row's age.
_SHARE_PAST_THE_AGE = 0.05  # of rows that may be slips, if the heading names a beginning
_SMALL_RATIO = 0.2  # to the age: with a lower median, it is just a small number
_SHARE_AT_THE_AGE = 0.5  # with more, it is the time of some other event
_FIXED_RATIO_SPREAD = 0.03  # with a lower standard deviation, it is the age in another unit
_PASSES_BY_CHANCE = 7  # rows in which it would pass the age if unrelated, for none to be a fluke

# For the near end of a bracket.
_FEWEST_BRACKETS = 3
_SHARE_ON_THE_ROUNDS = 0.8  # of brackets that begin at the age before their own in the log
_WIDE_BRACKET = 0.95  # the quantile of the widths that must lie below
_NARROW = 0.75  # this share of the median age
_GROWTH = 0.7  # the most that the width may grow by for each 1% of age, in percent


def unused_count(column: pd.Series, columns: dict[str, Array], lives: Array | None) -> list[str]:
    """`lives` numbers each row's life, or is None if each row has its own."""
    heading = says_count(column.name)
    if heading is None and lives is not None:
        return []
    values = values_of(column, "numbers")
    if values is None:
        return []
    filled = values[~np.isnan(values)]
    if np.mean(filled % 1 == 0) < _SHARE_WHOLE or filled.min() < 0 or filled.max() <= 1:
        return []

    if heading is None:
        likely = filled.min() == 1 and _is_a_life_table(values, columns["failed"] == 1)
    else:
        plausible = heading == "surely" or _could_be_group_sizes(filled)
        likely = plausible and _one_for_each(values, lives)
    if not likely:
        return []
    return [
        f"The column {code(column.name)} was not used, but it looks like a count, with whole "
        f"numbers from {filled.min():,.0f} to {filled.max():,.0f}. If a row stands for that many "
        f"units, pass {code(f'count={column.name!r}')}. If not, pass `count=None`."
    ]


def _is_a_life_table(counts: Array, failed: Array) -> bool:
    """A life table has its failures one by one, and its survivors in large groups."""
    if min(failed.sum(), (~failed).sum()) < _FEWEST_OF_EACH:
        return False
    return bool(np.median(counts[failed]) == 1 and np.median(counts[~failed]) >= _LARGE_GROUP)


def _could_be_group_sizes(values: Array) -> bool:
    spread = np.ptp(values)
    close_together = spread < _ROW_NUMBER_SPREAD * len(np.unique(values))
    numbers_the_rows = close_together and np.all(np.diff(values) >= 0)
    has_a_small_group = 1 <= values.min() <= _MOST_IN_SMALLEST_GROUP
    return bool(has_a_small_group and spread > 0 and not numbers_the_rows)


def unused_entry(column: pd.Series, times: Times, lives: Array | None) -> list[str]:
    """Warn of a column that seems to say from what age each unit was watched."""
    ages = times.columns["age"]
    origin = times.columns.get("installed")
    plain_ages = times.kind == "numbers" and origin is None
    named = says_entry(column.name)
    if not (named or plain_ages):
        return []
    values = values_of(column, times.kind, times.dayfirst)
    if values is None:
        return []

    # An entry lies between new and the row's age.
    entry = values if origin is None else values - origin
    past_the_age = values > ages
    slips_allowed = _SHARE_PAST_THE_AGE if named else 0
    if np.mean(past_the_age) > slips_allowed or not (entry > 0).any():
        return []
    if origin is None and (entry < 0).any():
        return []
    if plain_ages and calendar_of(values):
        return []

    # With no such heading, the values alone must make the case.
    names_another_time = PART_OF_AGE & set(words_of(column.name))
    if not named and (names_another_time or not _follows_the_age(values, ages, lives)):
        return []

    name = repr(column.name)
    advice = f"If each unit was watched only from then, pass {code(f'start={name}')}."
    advice += f" If it is when a failed unit last worked, pass {code(f'last_ok={name}')}."
    if origin is None and says_installation(column.name):
        advice = f"If each life began at that reading, pass {code(f'installed={name}')}. {advice}"
    share_between = np.mean((entry > 0) & ~past_the_age)
    return [
        f"The column {code(column.name)} was not used, but it looks like an age at entry: it lies "
        f"between new and the row's age in {share_between:.0%} of rows. "
        f"{advice} If every unit was watched from new, pass `start=None`."
    ]


def unused_last_ok(
    column: pd.Series, times: Times, columns: dict[str, Array], like_an_entry: bool
) -> list[str]:
    """Warn of a column that seems to give the near end of a bracket around each failure."""
    failed = columns["failed"] == 1
    if failed.sum() < _FEWEST_BRACKETS:
        return []
    values = values_of(column, times.kind, times.dayfirst)
    if values is None:
        return []

    ends = times.columns["age"]
    origin = times.columns.get("installed", np.zeros(len(values)))
    within_life = (values > origin) & (values < ends)
    brackets = failed & within_life
    if np.any(values[failed] > ends[failed]) or brackets.sum() < _FEWEST_BRACKETS:
        return []

    # On rounds of visits, a bracket begins at the visit before the one that ends it.
    visits = np.unique(ends[~np.isnan(ends)])
    visit_before = visits[visits.searchsorted(ends[brackets]) - 1]
    on_the_rounds = np.mean(visit_before == values[brackets]) >= _SHARE_ON_THE_ROUNDS

    # A survivor needs no bracket, and a bracket's width does not grow in step with the age.
    near = values[brackets] - origin[brackets]
    far = ends[brackets] - origin[brackets]
    only_failures = (~failed).any() and not within_life[~failed].any()
    likely = only_failures or (_are_narrow(near, far) and not like_an_entry)
    if not (on_the_rounds or (likely and _follows_the_age(near, far, None))):
        return []
    return [
        f"The column {code(column.name)} was not used, but it looks like the last time at which "
        "each failed unit was seen to work. If the failures were only found later, lives will look "
        f"too long, so pass {code(f'last_ok={column.name!r}')}. If not, pass `last_ok=None`."
    ]


def _are_narrow(near: Array, far: Array) -> bool:
    """Return whether the brackets are short beside the ages, and do not widen in step with them."""
    width = far - near
    short = np.quantile(width, _WIDE_BRACKET) < _NARROW * np.median(far)
    growth = np.cov(width, far)[0, 1] * far.mean() / width.mean()
    return bool(short and growth < _GROWTH * far.var())


def unused_installation(column: pd.Series, times: Times) -> list[str]:
    """Warn of a column that seems to say when each position's first life began."""
    if not (says_installation(column.name) and says_entry(column.name)):
        return []
    values = values_of(column, times.kind, times.dayfirst)
    if values is None:
        return []

    ages = times.columns["age"]
    before_the_age = (values != 0) & (values < ages)
    if np.mean(values > ages) > _SHARE_PAST_THE_AGE or not before_the_age.any():
        return []
    return [
        f"The column {code(column.name)} was not used, but it looks like the first installation "
        f"in each position. If the first life began then, pass {code(f'installed={column.name!r}')}"
        ". If not, pass `installed=None`."
    ]


def _follows_the_age(values: Array, ages: Array, lives: Array | None) -> bool:
    """Return whether it would be a fluke for an unrelated column never to pass the age."""
    known = (values > 0) & (ages > 0)
    if not known.any():
        return False

    ratios = values[known] / ages[known]
    small_number = np.median(ratios) < _SMALL_RATIO
    other_event = np.mean(ratios == 1) > _SHARE_AT_THE_AGE
    other_unit = ratios.std() < _FIXED_RATIO_SPREAD
    if small_number or other_event or other_unit:
        return False

    lower_ages = np.sort(ages).searchsorted(values[known])
    passes_by_chance = lower_ages.sum() / len(ages)
    return bool(passes_by_chance >= _PASSES_BY_CHANCE) and _one_for_each(values, lives)


def _one_for_each(values: Array, lives: Array | None) -> bool:
    """Return whether the rows of one life have one value, apart from a few."""
    if lives is None:
        return True
    last = np.empty(lives.max() + 1)
    last[lives] = values
    differs = np.abs(last[lives] - values) > 0  # unlike !=, this is false for a blank
    return bool(np.mean(differs) < _SHARE_THAT_VARIES)


def values_of(column: pd.Series, kind: str, dayfirst: bool | None = None) -> Array | None:
    """Return a column as numbers, or None if it is blank or of another kind."""
    if column.dtype.kind == "b":
        return None
    try:
        if kind_of(column, compact_dates=kind == "dates") != kind:
            return None
        if kind == "dates":
            return Calendar({"": column}, dayfirst).seconds[""]
        if kind == "durations":
            return durations(column)
        numbers({"condition": column.iloc[:_CELLS_TRIED_FIRST]}, None)
        values = numbers({"condition": column}, None)["condition"]
    except (TypeError, ValueError):  # cells that cannot be hashed, or read
        return None
    return None if np.isnan(values).all() else values
