"""Read the states in `in_service`: a word as the log read it, and a number as a state's number."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

from ..histories import Histories, states_named

AS_TEXT = 'To give the log\'s grades, write them as text, as with `table["state"].astype(str)`.'


class Grades(NamedTuple):
    """Each unit's state, and those that were given as numbers where the log has numbered grades."""

    states: list[Any]
    numbers: tuple[int, ...]
    #: Whether the numbers could all be the log's grades, which would then mean other states.
    ambiguous: bool


def read_grades(histories: Histories, given: Sequence[Any], names: Sequence[Any]) -> Grades:
    import pandas as pd  # it is slow to load

    worst = len(histories.states) - 1
    states = []
    as_grades = {}
    for value, name, named in zip(given, names, states_named(histories, given), strict=True):
        entry = f"in_service['state'] of unit {str(name)!r:.60} is {value!r:.60}"
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if is_number and named is not None and value not in range(worst + 1):
            raise ValueError(f"{entry}, but a number means a state from 0 to {worst}. {AS_TEXT}")

        if is_number:
            as_grades[value] = named
            states.append(value)
        elif named is not None:
            states.append(named)
        elif pd.isna(value) is True:
            raise ValueError(f"{entry}. Give the unit's last known condition.")
        else:
            known = ", ".join(map(repr, histories.states))
            raise ValueError(f"{entry}, which is none of the log's conditions: {known:.300}.")

    # Only a log whose grades are numbers can give a state's number another meaning.
    own_numbers = states_named(histories, range(worst + 2))
    if all(named in (None, number) for number, named in enumerate(own_numbers)):
        return Grades(states, (), ambiguous=False)

    numbers = tuple(state for state in range(worst + 1) if state in as_grades)
    all_grades = None not in as_grades.values()
    differ = any(named != number for number, named in as_grades.items())
    return Grades(states, numbers, ambiguous=all_grades and differ)
