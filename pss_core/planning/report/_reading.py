"""The section that says what the log was taken to mean, so that its owner can check that."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..._support.markdown import code
from ...fitting import Fit, settings_of
from ...histories import Account, Ending, account_of, life_table_of
from ._blocks import Band, Block, Cell, Chart, Lives, Name, Number, Table, amount
from ._words import Words, counted, listed

if TYPE_CHECKING:  # it is slow to load
    import pandas as pd

# A column of failures with more values than this holds free text.
_MOST_VALUES = 12
_MOST_COLUMNS_NAMED = 12
# The picture has room for about this many lines, which its bands share.
_MOST_LINES = 60

_ROLES = {
    "unit": "{} names the {thing}",
    "age": "{} gives the row's {time}",
    "installed": "{} says when the unit was installed",
    "start": "{} says when the watching began",
    "last_ok": "{} says when a failed unit last worked",
    "count": "{} says how many units the row stands for",
    "condition": "{} gives the condition",
}
_UNDECIDED = "had not failed, and may be in service or removed"
# For each way in which a life ends: its marker, and the words for one life and for several.
_OUTCOMES = {
    "failed": ("x", "ended in failure", "ended in failure"),
    "removed": ("o", "was removed before it failed", "were removed before they failed"),
    "still running": (">", "is still running", "are still running"),
    "not failed": (".", _UNDECIDED, _UNDECIDED),
}


def reading(fitted: Fit, words: Words) -> Iterator[Block]:
    histories = fitted.histories
    account = account_of(histories)
    if account:
        yield " ".join(_rows_and_columns(account, fitted, words))
        yield _endings(account, fitted)

    table = life_table_of(histories)
    if not table:
        yield "The log was read by an earlier release, which kept no record of each life."
        return

    lives = histories.lives()
    outcomes = _by_outcome(lives)
    yield " ".join(_totals(lives, outcomes, len(table.just_renewed), words))
    if changes := [f"{name}: {count:,}" for name, count in histories.adjustments.items() if count]:
        yield f"Some of the log was not taken at face value ({'; '.join(changes)})."
    yield _picture(outcomes, words)


def _rows_and_columns(account: Account, fitted: Fit, words: Words) -> Iterator[str]:
    yield "**Check this against what you know of the fleet**, since the whole plan rests on it."
    if account.rows == account.all_rows:
        yield f"The log has {counted(account.rows, 'row')}."
    else:
        yield f"Of the log's {account.all_rows:,} rows, {account.rows:,} were chosen."
    yield account.shape

    thing = "position" if account.renewals else "unit"
    if account.dated:
        time = "date"
    else:
        time = "meter reading" if account.renewals or "installed" in account.headings else "age"
    roles = [
        sentence.format(code(account.headings[role]), thing=thing, time=time)
        for role, sentence in _ROLES.items()
        if role in account.headings
    ]
    yield f"The column {listed(roles)}."

    if words.has_states:
        states = range(len(fitted.link))
        if any(map(words.meaning, states)):
            yield f"From best to worst, the states are {listed([words.state(k) for k in states])}."
    if account.unused:
        unused = [code(heading) for heading in account.unused[:_MOST_COLUMNS_NAMED]]
        if more := len(account.unused[_MOST_COLUMNS_NAMED:]):
            unused.append(counted(more, "other"))
        yield f"No use was made of {listed(unused, 'or')}."


def _endings(account: Account, fitted: Fit) -> Table:
    """Return each value in the column of failures. Past the limit, they are counted by meaning."""
    rows: list[tuple[Cell, Cell, Cell]] = []
    for ending in account.endings[:_MOST_VALUES]:
        value = Name(ending.text) if ending.text else "(blank)"
        rows.append((value, Number(ending.rows), _meaning(ending, account, fitted)))

    rarer: dict[str, list[int]] = {}
    for ending in account.endings[_MOST_VALUES:]:
        rarer.setdefault(_meaning(ending, account, fitted), []).append(ending.rows)
    for meaning, counts in rarer.items():
        rows.append((f"({counted(len(counts), 'other value')})", Number(sum(counts)), meaning))
    return Table([f"in {code(account.headings['failed'])}", "rows", "read as"], rows)


def _meaning(ending: Ending, account: Account, fitted: Fit) -> str:
    if ending.meaning == "failed":
        if "last_ok" in account.headings:
            return "a failure since the unit last worked, or a survivor if the bracket has no end"
        if settings_of(fitted).failures == "found":
            return "a failure at some time since the unit's row before"
        return "a failure at exactly that time"
    if ending.meaning == "retired":
        return "a removal, after which the position stays empty"
    if ending.meaning == "running":
        return "a unit that is still in service"
    if account.renewals:
        return "a planned replacement, which ends one life and starts a new one"
    return "a unit that had not failed by then"


def _by_outcome(lives: "pd.DataFrame") -> dict[str, "pd.DataFrame"]:
    unknown = lives["running"].isna()
    running = lives["running"].fillna(False).astype(bool)
    removed = ~(lives["failed"] | running | unknown)
    chosen = lives["failed"], removed, running, unknown
    return {name: lives[rows] for name, rows in zip(_OUTCOMES, chosen, strict=True) if rows.any()}


def _totals(
    lives: "pd.DataFrame", outcomes: dict[str, "pd.DataFrame"], just_renewed: int, words: Words
) -> Iterator[str]:
    total = int(lives["count"].sum())
    facts = []
    for name, group in outcomes.items():
        count = int(group["count"].sum())
        _, one, several = _OUTCOMES[name]
        subject = f"all {count:,}" if count == total > 1 else f"{count:,}"
        facts.append(f"{subject} {one if count == 1 else several}")
    if not (just_renewed or outcomes.keys() & {"still running", "not failed"}):
        facts.append("none is still running")
    yield f"**That makes {counted(total, 'life')}, of which {listed(facts)}.**"

    if just_renewed:
        yield f"A new unit was also fitted in {counted(just_renewed, 'position')} as the log ends."
    failures = outcomes["failed"]["age"]
    first, last, oldest = amount(failures.min()), amount(failures.max()), amount(lives["age"].max())
    yield (
        f"The failures were logged at ages from {first} to {last} {words.times}, and the greatest "
        f"age in the log is {oldest}."
    )
    if late := int(lives["count"][lives["entry"] > 0].sum()):
        yield f"The watching began in mid-life for {counted(late, 'unit')}."
    if list(outcomes) == ["failed"] and not just_renewed:
        yield "If some units have not failed and the log leaves them out, lives look too short."


def _picture(outcomes: dict[str, "pd.DataFrame"], words: Words) -> Chart:
    """Each outcome has its own band, so that a few failures still show among many survivors."""
    counts = {name: int(group["count"].sum()) for name, group in outcomes.items()}
    all_fit = sum(counts.values()) <= _MOST_LINES
    room = _MOST_LINES if all_fit else _MOST_LINES // len(outcomes)

    bands = []
    for name, group in outcomes.items():
        by_age = group.sort_values("age", kind="stable")
        ranks = np.linspace(1, counts[name], min(counts[name], room)).round()
        shown = by_age.iloc[by_age["count"].to_numpy().cumsum().searchsorted(ranks)]
        marker, _, _ = _OUTCOMES[name]
        label = f"{name}\n({counts[name]:,})"
        bands.append(Band(label, marker, shown["entry"].to_numpy(), shown["age"].to_numpy()))

    caption = "Each line is one life, over the ages at which it was watched."
    if max(counts.values()) > room:
        caption += (
            f" A group of more than {room} shows its shortest life, its longest, and others "
            "evenly spaced in rank between them."
        )
    return Chart([Lives(f"age ({words.times})", "the lives in the log", bands)], caption)
