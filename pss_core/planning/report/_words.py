"""The words that a plan's sections share: its time unit, its money and its states."""

import math
import re
from collections.abc import Sequence

from ..._support.markdown import escape
from .._findings import Findings
from .._time_units import known_unit
from ._blocks import Cell, Number, amount, exact

TITLE = "Replacement and spares plan"
VISIBLE = 0.05  # a smaller mean count would be printed as 0.0
_FEW = 9.95  # the least mean that rounds to two digits
_NUMBER = re.compile(r"[-+\d.,]+")


class Words:
    """Each attribute is Markdown, with the user's own words escaped."""

    def __init__(self, found: Findings, currency: str) -> None:
        self._found = found
        self.currency = escape(currency)
        self.in_money = f" ({self.currency})" if currency else ""
        self.time, self.times = _singular_and_plural(found.time_unit)
        self.period = "month" if found.monthly else "period"
        self.per_span = "a year" if found.monthly else f"every {self.length(found.span)}"
        self.cost_rate = f"cost per {self.time}{self.in_money}"
        self.has_states = len(found.system.product.link) > 1
        self.state_heading = (
            "last reading" if found.system.inspection_interval else "condition state"
        )

    def money(self, value: float, like: float | None = None) -> str:
        return f"{amount(value, like)} {self.currency}".strip()

    def rate(self, value: float) -> str:
        return f"{self.money(value)} per {self.time}"

    def periods(self, count: int) -> str:
        """Return the length of so many periods, in months or in the time unit."""
        if self._found.monthly:
            return "a month" if count == 1 else f"{count} months"
        return self.length(count * self._found.period)

    def length(self, time: float) -> str:
        return f"{exact(time)} {self.time if time == 1 else self.times}"

    def price(self, value: float) -> str:
        """Return an amount that the user typed, as it was typed."""
        return f"{exact(value)} {self.currency}".strip()

    def long_run(self, cost_rate: float) -> str:
        """Return a cost per unit time over the budget's span, so that the two can be compared."""
        return f"{self.money(cost_rate * self._found.span)} {self.per_span}"

    def meaning(self, state: int) -> str:
        """Return what the log calls a state, or nothing if it only numbers them."""
        fitted = self._found.fitted
        meaning = fitted.histories.states[state] if fitted else f"condition {state}"
        if meaning == f"condition {state}":
            return ""
        # A bare number could be taken for the state's own.
        return f"grade {escape(meaning)}" if _NUMBER.fullmatch(meaning) else escape(meaning)

    def state(self, state: int) -> str:
        meaning = self.meaning(state)
        return f"{state} ({meaning})" if meaning else f"state {state}"

    def how_numbers_were_read(self, numbers: Sequence[int]) -> str:
        read = listed([f"{state} means {self.meaning(state)}" for state in numbers])
        return f"The units' present conditions were read as states that count from 0, so {read}."

    def replacement_age(self, age: float) -> Cell:
        if math.isinf(age):
            return "only at failure"
        if not age:
            return "whenever found" if self._found.system.inspection_interval else "at once"
        mark = " †" if self._found.long_run.is_unseen(age) else ""
        return Number(age, amount(age).decimals, mark)


def _singular_and_plural(unit: str) -> tuple[str, str]:
    """A unit that is not known stays as the user wrote it, in both."""
    singular = known_unit(unit) if unit else "time unit"
    if singular:
        return singular, plural(singular)
    return escape(unit), escape(unit)


def plural(word: str) -> str:
    return {"km": "km", "life": "lives"}.get(word, f"{word}s")


def counted(count: int, word: str) -> str:
    noun = word if count == 1 else plural(word)
    return f"{count:,} {noun}"


def about(mean: float, word: str) -> str:
    """Return a mean count, with a decimal while it is small."""
    if mean < VISIBLE:
        return f"under 0.1 {plural(word)}"
    if mean < _FEW:
        return f"{Number(mean, 1)} {plural(word)}"
    return counted(round(mean), word)


def listed(items: Sequence[str], joiner: str = "and") -> str:
    *others, last = items
    return f"{', '.join(others)} {joiner} {last}" if others else last
