"""A sign that one unit's rows were split between two spellings of its name."""

import re
import unicodedata

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import code
from ..columns import Names

# Marks between two digits stay, since 1-11 is not 11-1. So do the zeros of 1.01 and of a bare 007.
_MARKS = re.compile(r"[ _./#-](?<!\n.)[ _./#-]*+(?!\n)")
_MARKS_BETWEEN_DIGITS = re.compile(r"(?<=\d)[ _./#-]++(?=\d)")
_LEADING_ZEROS = re.compile(r"0(?<![\d\t\n]0)0*(?=\d+\n)")
_DASHES = re.compile("[\N{HYPHEN}-\N{EM DASH}]")

_MOST_COMPARED = 10_000  # with more names, only those that end alike are, to keep the check quick
# Random codes in both cases may differ in case alone by chance, though seldom in this share.
_SHARE_BY_CHANCE = 0.002
_MIXED_CASE = re.compile("[a-z].*[A-Z]")


def about_names(unit: Array, names: Names, labels: pd.Index, renewals: bool) -> list[str]:
    """`unit` has each row's place among the `names`, and `labels` what the user calls the row."""
    ties_rows_together = renewals or len(names.keys) < len(unit)
    if names.keys.dtype != object or not ties_rows_together:
        return []

    texts = names.keys.tolist()
    if len(texts) > _MOST_COMPARED:
        ending = texts[0][-1].lower(), texts[0][-1].upper()
        texts = [text for text in texts if text[-1] in ending]
    keys = _plain(texts)
    extra = len(keys) - len(set(keys))
    if not extra or _could_be_chance(extra, texts):
        return []

    second = int(pd.Series(keys).duplicated().to_numpy().argmax())
    pair = []
    for text in (texts[keys.index(keys[second])], texts[second]):
        row = np.argmax((names.keys == text)[unit])
        pair.append(f"{code(repr(text))} in row {code(labels[row])}")
    more = f" There are at least {extra:,} such pairs." if extra > 1 else ""
    effect = "each life is cut into pieces, and the fleet looks too large"
    if renewals:
        effect = "each misses the other's renewals, so lives look too long and the fleet too large"
    return [
        f"The names {' and '.join(pair)} differ only in capitals, spacing, punctuation or leading "
        f"zeros, but were read as two units.{more} If they are one unit, {effect}. Spell its name "
        "in one way throughout. If they are two, rename one of them."
    ]


def _plain(texts: list[str]) -> list[str]:
    """Return the names as a person would compare them. One long text is quicker than many."""
    lines = "\n".join(texts)
    if lines.count("\n") >= len(texts) or "\t" in lines:  # inside the names
        lines = "\n".join(" ".join(text.split()) for text in texts)
    lines = unicodedata.normalize("NFKC", f"\n{lines}\n").casefold()
    lines = _DASHES.sub("-", lines)
    lines = _MARKS_BETWEEN_DIGITS.sub("\t", lines)
    lines = _MARKS.sub("", lines)
    return _LEADING_ZEROS.sub("", lines).split("\n")[1:-1]


def _could_be_chance(twins: int, texts: list[str]) -> bool:
    if twins > _SHARE_BY_CHANCE * len(texts):
        return False
    return bool(np.mean([bool(_MIXED_CASE.search(text)) for text in texts]) > 0.5)
