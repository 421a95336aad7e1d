"""What was found in a log."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .._support import markdown
from ._account import Account
from ._life_table import LifeTable, as_frame
from ._spells import Readings, Spells

if TYPE_CHECKING:  # it is slow to load
    import pandas as pd


class DataWarning(UserWarning):
    """The records may have been misread, or say little about part of the model."""


@dataclass(frozen=True)
class Histories(markdown.Shown):
    """What `read_histories` found. Pass it to `fit`.

    Attributes
    ----------
    units : int
        Number of units, with each life and each member of a counted group as one.
    oldest : float
        Greatest age in the log.
    states : tuple of str
        What each state means in the log's own terms.
    failures : tuple of int
        Failures in each state.
    time_at_risk : tuple of float
        Total time that units were watched in each state.
    moves : tuple of int
        Times that a unit was seen to leave each state, or to skip it.
    adjustments : dict
        A count for each kind of row that was not taken at face value.
    notes : tuple of str
        How the file was read, which columns were not used, and any warning about the reading.
    """

    units: int
    oldest: float
    states: tuple[str, ...]
    failures: tuple[int, ...]
    time_at_risk: tuple[float, ...]
    moves: tuple[int, ...]
    adjustments: dict[str, int] = field(hash=False)
    notes: tuple[str, ...] = field(compare=False)
    _spells: Spells = field(compare=False, repr=False)
    #: Those of the notes that were also warnings. They are Markdown already. Pickles fix the name.
    _doubts: tuple[str, ...] = field(default=(), compare=False, repr=False)
    _readings: Readings | None = field(default=None, compare=False, repr=False)
    _lives: LifeTable | None = field(default=None, compare=False, repr=False)
    _account: Account | None = field(default=None, compare=False, repr=False)

    def lives(self) -> "pd.DataFrame":
        """Return a row for each life, to show how the log was read.

        The columns are `unit` (its name, or its row if it has none), `entry` (the age from which
        it was watched), `age` (at its last row), `state` (the last known), `read_at` (the age of
        that reading, or 0 if it was never read), `failed`, `running` and `count`. `running` is
        missing where the log cannot tell a unit in service from one that was removed.
        """
        if self._lives is None or self._readings is None:
            raise ValueError(
                "Histories from an earlier release do not keep the units' names. Read the log "
                "again with read_histories."
            )
        return as_frame(self._lives, self._readings, self._spells)

    def _repr_markdown_(self) -> str:
        units = "1 unit" if self.units == 1 else f"{self.units:,} units"
        notes = " ".join(markdown.escape(note) for note in self.notes if note not in self._doubts)

        rows = [
            (
                state,
                markdown.escape(meaning),
                f"{self.failures[state]:,}",
                markdown.figure(self.time_at_risk[state]),
                f"{self.moves[state]:,}",
            )
            for state, meaning in enumerate(self.states)
        ]
        table = markdown.table(["state", "meaning", "failures", "time at risk", "moves on"], rows)

        changes = [f"{name}: {count:,}" for name, count in self.adjustments.items() if count]
        adjusted = f"Adjusted: {'; '.join(changes)}." if changes else "Nothing was adjusted."
        warnings = [f"**Check this.** {warning}" for warning in self._doubts]
        return "\n\n".join([f"**{units}.** {notes}", table, adjusted, *warnings])


def warnings_of(histories: Histories) -> tuple[str, ...]:
    """Return the signs that the log was misread, as Markdown."""
    return histories._doubts


def account_of(histories: Histories) -> Account | None:
    """Return how the log was read. Histories that an earlier release pickled do not say."""
    return histories._account


def states_named(histories: Histories, words: Iterable[Any]) -> list[int | None]:
    """Return the state that each word would mean in this log, or None if it would mean none."""
    from ._cells import fold, tidy  # it loads pandas, which is slow

    account = account_of(histories)
    numbered = [meaning.removeprefix("condition ") for meaning in histories.states]
    spellings = numbered, histories.states, account.grades if account else ()
    places = {fold(tidy(word)): state for each in spellings for state, word in enumerate(each)}
    return [places.get(fold(tidy(word))) for word in words]


def life_table_of(histories: Histories) -> LifeTable | None:
    """Return what is known of each life. Histories that an earlier release pickled have none."""
    return histories._lives


def readings_of(histories: Histories) -> Readings | None:
    """Return the rows behind the spells. Histories that an earlier release pickled have none."""
    return histories._readings


def spells_of(histories: Histories) -> Spells:
    """Return the stretches that each unit spent in each state, for fitting or drawing them."""
    return histories._spells
