"""Signs in the ages that a log is not what the call took it for. Each gives a warning, or none."""

import math

import numpy as np

from ..._support.checks import Array
from ..._support.markdown import code
from .._headings import USAGE, words_of
from .._spells import first_of_runs
from ..columns import calendar_of

_UNITS_LOOKED_AT = 5_000  # in a large log, to keep the checks quick
# What a calendar counts, if not days.
_UNIT_OF = {"calendar years": "year", "seconds since 1970": "second"}

# For first rows that come late.
_FEWEST_GAPS = 4  # between rows, from which to judge the pace of the visits
_SHARE_OF_CHANGES = 0.9  # of rows with a worse state, above which a log records only changes
_LONG_GAP = 0.9  # the quantile of the gaps that is taken as their pace
_LATE = 3  # a first row is late if it comes after this many such gaps
_SHARE_LATE = 0.1  # of the units, or of the time, from which late rows matter

# For several lives under one name. The first two are shares of the steps from row to row.
_SHARE_OUT_OF_ORDER = 0.25  # above which the file's order is taken to mean nothing
_SHARE_OF_REPEATS = 0.2  # from which repeated ages are a sign
_SHARE_OF_SUSPECTS = 0.2  # of the names with several rows, from which there is a warning
_MOST_AGES_SHOWN = 12


def _likely_calendar(heading: str, times: Array) -> str | None:
    """Return the calendar that the times seem to follow, unless the heading says they are use."""
    if USAGE & set(words_of(heading)):
        return None
    return calendar_of(times)


def day_numbers(heading: str, ages: Array) -> list[str]:
    calendar = _likely_calendar(heading, ages)
    if calendar is None:
        return []
    return [
        f"Every value of {code(heading)} lies between {np.nanmin(ages):.0f} and "
        f"{np.nanmax(ages):.0f}, as {calendar} do, but they were read as ages. Name the column in "
        "which each life begins with `installed=`. If they are ages, pass `installed=None`."
    ]


def unconverted(heading: str, times: Array, time_unit: str) -> list[str]:
    calendar = _likely_calendar(heading, times)
    if calendar is None or time_unit == _UNIT_OF.get(calendar, "day"):
        return []
    return [
        f"{code(heading)} looks like {calendar}, but `time_unit` converts only dates and "
        f"durations, so the ages are not in {time_unit}s. Store the columns as dates, or leave "
        "`time_unit` out."
    ]


class Sequences:
    """The rows under each name, in the file's order. In a large log, an even sample of names."""

    def __init__(self, columns: dict[str, Array], names: Array) -> None:
        stride = math.ceil(len(names) / _UNITS_LOOKED_AT)
        chosen = np.zeros(len(names), bool)
        chosen[::stride] = True
        in_file = np.flatnonzero(chosen[columns["unit"]])
        unit_in_file = columns["unit"][in_file]

        rows = in_file[unit_in_file.argsort(kind="stable")]
        #: Their places in the table.
        self.rows = rows
        self._unit = columns["unit"][rows]
        self._age = columns["age"][rows]
        self._state = columns["state"][rows]
        self._failed = columns["failed"][rows]
        self._names = names
        #: For each row but the first, whether it follows one of the same name.
        self._same = np.diff(self._unit) == 0
        self._by_age = np.lexsort((self._state, self._age, self._unit))

        # The name changes more often down the file than it would if its rows stood together.
        extra_changes = np.count_nonzero(np.diff(unit_in_file)) - np.sum(~self._same)
        self._interleaved = extra_changes > _SHARE_OUT_OF_ORDER * self._same.sum()

    def late_first_rows(self) -> list[str]:
        """Warn that units may not have been watched from new, if at first they long went unseen."""
        age = self._age[self._by_age]
        heads = np.flatnonzero(first_of_runs(self._unit))
        gaps = np.append(np.where(self._same, np.diff(age), 0), 0)  # to the unit's next row
        if np.count_nonzero(gaps) < _FEWEST_GAPS or self._records_only_changes(gaps):
            return []

        first = age[heads]
        longest_gap = np.maximum.reduceat(gaps, heads)
        seen_again = longest_gap > 0
        late = seen_again & (first > _LATE * _paces(gaps, heads, longest_gap))

        share_of_units = late.sum() / seen_again.sum()
        share_of_time = first[late].sum() / (first.sum() + gaps.sum())
        if max(share_of_units, share_of_time) < _SHARE_LATE:
            return []
        if late.sum() < min(2, seen_again.sum()):  # one unit among several is no sign
            return []
        return [
            f"The first row comes late for {share_of_units:.0%} of the units with several rows: at "
            f"about {np.median(first[late]):,.4g}, where later rows are about "
            f"{np.median(gaps[gaps > 0]):,.4g} apart. If the records began in mid-life, units that "
            "failed earlier are missing and lives will look too long, so pass `from_new=False`. "
            "If every unit was watched from new, pass `from_new=True`."
        ]

    def _records_only_changes(self, gaps: Array) -> bool:
        """A log with a row only for each change of state is silent for long by design."""
        state = self._state[self._by_age]
        state_before = np.where(np.append(False, self._same), np.roll(state, 1), 0)
        changed = state > state_before
        return bool(changed[gaps > 0].mean() > _SHARE_OF_CHANGES)

    def several_lives(self, advice: str) -> list[str]:
        """Warn that a name may hold several lives, if its ages go back or repeat down the file."""
        same = self._same
        if not same.any():
            return []

        # A unit fails once, so a repeated failure means that the export repeats its rows.
        repeats = same & (np.diff(self._age[self._by_age]) == 0)
        failed = self._failed[self._by_age] == 1
        if (repeats & failed[1:] & failed[:-1]).any():
            return []

        unit = self._unit[1:]  # of each step from one row to the next
        odd = self._backward_steps()
        has_several_states = self._state.max() > max(self._state.min(), 0)
        if has_several_states:
            # The readings of one life fit together by age, in whatever order the rows come.
            clashes = self._clashing_readings(repeats)
            if not np.isin(unit[clashes], unit[odd]).any():
                return []
        elif repeats.sum() >= max(_SHARE_OF_REPEATS * same.sum(), 2):
            odd |= repeats

        suspects = np.unique(unit[odd])
        several = len(np.unique(unit[same]))
        if len(suspects) < max(_SHARE_OF_SUSPECTS * several, min(several, 2)):
            return []
        return [
            f"For {len(suspects) / several:.0%} of the names with several rows, the ages go back "
            f"or repeat: {self._example(suspects[0])}. {advice}"
        ]

    def _backward_steps(self) -> Array:
        """Find the steps that go against the file's order of ages, unless it is shuffled."""
        step = np.diff(self._age)
        rises = self._same & (step > 0)
        falls = self._same & (step < 0)
        backward = falls if rises.sum() >= falls.sum() else rises  # the newest row may come first

        shuffled = self._interleaved and backward.sum() > _SHARE_OUT_OF_ORDER * self._same.sum()
        if shuffled:
            return np.zeros(len(backward), bool)
        return np.asarray(backward)

    def _clashing_readings(self, repeats: Array) -> Array:
        """Find the steps, by age, at which the state improves or one age has two states."""
        state = self._state[self._by_age]
        improves = self._same & (state[1:] >= 0) & (np.diff(state) < 0)
        differs = repeats & (state[:-1] >= 0) & (np.diff(state) != 0)
        return np.asarray(improves | differs)

    def _example(self, unit: int) -> str:
        ages = self._age[self._unit == unit]
        shown = ", ".join(f"{age:g}" for age in ages[:_MOST_AGES_SHOWN])
        if len(ages) > _MOST_AGES_SHOWN:
            shown += " and more"
        return f"{code(self._names[unit])} has {shown}"


def _paces(gaps: Array, heads: Array, longest_gap: Array) -> Array:
    """Return how long each unit may well go between visits. `heads` are the units' first rows."""
    usual = np.quantile(gaps[gaps > 0], _LONG_GAP)
    pace = np.maximum(longest_gap, usual)

    # A unit's only gap may have been cut short by its failure, and so hides the pace of its
    # visits. The gaps that follow other units' first rows show what that pace could be.
    rows_with_gap = np.flatnonzero(gaps)
    first_with_gap = rows_with_gap[rows_with_gap.searchsorted(heads[longest_gap > 0])]
    opening_pace = np.quantile(gaps[first_with_gap], _LONG_GAP)
    has_one_gap = np.add.reduceat(np.sign(gaps), heads) == 1
    return np.asarray(np.where(has_one_gap, np.maximum(pace, opening_pace), pace))
