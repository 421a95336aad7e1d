"""Read how each row ends: in a failure, in a retirement, or with the unit still in service."""

import difflib
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import code
from .._account import Ending, Meaning
from .._cells import comparable, fold, listed, refuse, tidy
from .._headings import says_survival

# These are as `comparable` gives them, so TRUE is already 1.
_YES = ["1", "yes", "y", "t", "ja", "oui"]
_NO = ["0", "no", "n", "f", "nein", "non"]
_FLAGS = dict.fromkeys(_YES, 1) | dict.fromkeys(_NO, 0) | {"": -1}
_UNKNOWN = -2
_LISTED_MEANINGS: tuple[Meaning, ...] = ("failed", "retired", "running")

_WORD_OR_NUMBER = re.compile(r"[^\W\d_]+|\d+")
_LETTERS_IN_COMMON = 4  # the fewest that make one word a slip for another, or its stem
_MOST_COMPARED = 200  # a column with more values holds free text


@dataclass(frozen=True)
class Endings:
    """Each row's flags for "failed" and, if asked, "retired" and "running". A blank is −1."""

    columns: dict[str, Array]
    notes: list[str]
    warnings: list[str]
    tally: tuple[Ending, ...]


def endings(column: pd.Series, lists: Mapping[str, Sequence[Any]]) -> Endings:
    """Read a column of yes and no, or of the values that `failed_if` and its like list."""
    codes, values = pd.factorize(column)
    texts = [*map(tidy, values), ""]  # an empty cell has the code −1
    keys = [comparable(text) for text in texts]
    wanted = {name: set(map(comparable, given)) for name, given in lists.items()}

    failing = wanted.get("failed_if", set(_YES))
    ending_a_life = failing | wanted.get("retired_if", set())
    both = wanted.get("running_if", set()) & ending_a_life
    if both:
        raise ValueError(f"running_if lists {min(both)!r}, which also ends a life. Choose one.")

    columns = {}
    for name, chosen in wanted.items():
        columns[name.removesuffix("_if")] = _flags(keys, chosen)[codes]
    text_of = dict(zip(keys, texts, strict=True))
    warnings = list(_near_misses(column.name, text_of, wanted))
    tally = _tally(codes, keys, texts, wanted | {"failed_if": failing})

    if "failed_if" not in wanted:
        # The words of `retired_if` and `running_if` may stand among yes and no, and mean no.
        named = set().union(*wanted.values()) - _FLAGS.keys()
        keys = ["0" if key in named else key for key in keys]
        columns["failed"], more = _yes_or_no(column, codes, texts, keys)
        return Endings(columns, [], warnings + more, tally)

    others = listed(text for text, key in zip(texts, keys, strict=True) if key not in failing)
    if not (columns["failed"] == 1).any():
        warnings = [
            f"No row of {code(column.name)} holds a value from `failed_if`, so none is a failure. "
            f"It holds {code(others or 'blanks')}. Check the spelling, or `encoding=`."
        ]
    note = f"Values of {column.name} that are not failures: {others or 'none'}."
    return Endings(columns, [note], warnings, tally)


def _tally(
    codes: Array, keys: list[str], texts: list[str], wanted: dict[str, set[str]]
) -> tuple[Ending, ...]:
    """Count the rows with each value, under the first of its spellings."""
    empty, *filled = np.bincount(codes + 1, minlength=len(keys)).tolist()
    rows: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for key, text, count in zip(keys, texts, [*filled, empty], strict=True):
        if count:
            rows[key] += count
            spellings.setdefault(key, text)

    def meaning(key: str) -> Meaning:
        found = (each for each in _LISTED_MEANINGS if key in wanted.get(f"{each}_if", ()))
        return next(found, "not failed")

    return tuple(Ending(spellings[key], meaning(key), count) for key, count in rows.most_common())


def _flags(keys: list[str], chosen: set[str]) -> Array:
    """Return 1 for a key that is chosen, −1 for a blank that is not, and 0 for the rest."""
    flags = {"": -1} | dict.fromkeys(chosen, 1)
    return np.array([flags.get(key, 0) for key in keys], np.int8)


def _near_misses(
    heading: str, text_of: dict[str, str], wanted: dict[str, set[str]]
) -> Iterator[str]:
    all_listed = set().union(*wanted.values())
    unlisted = [key for key in text_of if key not in all_listed][:_MOST_COMPARED]
    for name, chosen in wanted.items():
        near = [text_of[key] for key in unlisted if any(_nearly(key, each) for each in chosen)]
        if near:
            yield (
                f"{code(heading)} holds {code(listed(near))}, which is nearly a value in `{name}` "
                f"but was not read as one. If it means the same, add it to `{name}=`. If not, "
                "rename it."
            )


def _nearly(value: str, wanted: str) -> bool:
    """Allow other punctuation, an added ending or a slip in one long word, but no other code."""
    ours = _WORD_OR_NUMBER.findall(value)
    theirs = _WORD_OR_NUMBER.findall(wanted)
    if not any(map(str.isalpha, theirs)) or len(ours) != len(theirs):
        return False

    differing = [(our, their) for our, their in zip(ours, theirs, strict=True) if our != their]
    if not differing:
        return True
    if len(differing) > 1:
        return False

    short, long = sorted(differing[0], key=len)
    matches = difflib.SequenceMatcher(None, short, long).get_matching_blocks()
    shared = sum(match.size for match in matches)
    slip = shared >= max(len(long) - 1, _LETTERS_IN_COMMON) and short[0] == long[0]
    added_ending = len(short) >= _LETTERS_IN_COMMON and long.startswith(short)
    return long.isalpha() and (slip or added_ending)


def _yes_or_no(
    column: pd.Series, codes: Array, texts: list[str], keys: list[str]
) -> tuple[Array, list[str]]:
    """Return each row's flag, and any warnings that it may mean the opposite."""
    flags = np.array([_FLAGS.get(key, _UNKNOWN) for key in keys], np.int8)[codes]
    advice = (
        f". The column holds {listed(texts)}. List the values that mean a failure, as in "
        "failed_if=['F'], or write 1 or 0, yes or no, or TRUE or FALSE."
    )
    refuse(column, flags == _UNKNOWN, advice)

    warnings = []
    if says_survival(column.name):
        warnings.append(_marks_the_survivors(column.name, keys))

    # F is false beside T. Anywhere else it is as likely to stand for failed.
    if "f" not in keys or any(fold(text) in ("t", "true") for text in texts):
        return flags, warnings
    has_other_values = any(key not in ("f", "") for key in keys)
    if has_other_values and not (flags == 1).any():
        is_f = (np.array(keys) == "f")[codes]
        refuse(column, is_f, f", which could mean false or failed{advice}")
    warning = (
        f"In {code(column.name)}, F was read as false, but no row has a T. If it stands for "
        "failed, pass `failed_if=['F']`. If not, list the value that does."
    )
    return flags, [*warnings, warning]


def _marks_the_survivors(heading: str, keys: list[str]) -> str:
    def argument(flag: int, otherwise: object) -> str:
        """Spell the advice in the column's own values, so that it can be pasted."""
        values = [int(key) if key.isdigit() else key for key in keys if _FLAGS[key] == flag]
        distinct = list(dict.fromkeys(values))
        return code(f"failed_if={distinct or [otherwise]}")

    return (
        f"The heading {code(heading)} suggests that it marks the units that did not fail, but a 1 "
        f"or yes in it was read as a failure. If it does, pass {argument(0, '')}. If not, pass "
        f"{argument(1, 1)}."
    )
