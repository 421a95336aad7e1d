"""The words that a plan's sections share: its time unit, its money and its states."""

import math

from ..._support.markdown import escape
from .._findings import Findings
from .._time_units import known_unit
from ._blocks import Cell, Number, amount, exact


class Words:
    """Each attribute is Markdown, with the user's own words escaped."""

    def __init__(self, found: Findings, currency: str) -> None:
        self._found = found
        self.currency = escape(currency)
        self.in_money = f" ({self.currency})" if currency else ""
        self.time, self.times = _singular_and_plural(found.time_unit)
        self.period = "month" if found.monthly else "period"
        self.cost_rate = f"cost per {self.time}{self.in_money}"
        self.has_states = len(found.system.product.link) > 1
        self.state_heading = (
            "last reading" if found.system.inspection_interval else "condition state"
        )

    def money(self, value: float) -> str:
        return f"{amount(value)} {self.currency}".strip()

    def rate(self, value: float) -> str:
        return f"{self.money(value)} per {self.time}"

    def periods(self, count: int) -> str:
        """Return the length of so many periods, in months or in the time unit."""
        if self._found.monthly:
            return "a month" if count == 1 else f"{count} months"
        length = exact(count * self._found.period)
        unit = self.time if length.value == 1 else self.times
        return f"{length} {unit}"

    def extra_spares(self) -> str:
        """Return a sentence on the spares that the plan needs beyond today's, if it needs any."""
        found = self._found
        if not found.today:
            return ""
        extra = found.best.policy.base_stock - found.today.policy.base_stock
        if extra <= 0:
            return ""
        price = self.money(extra * found.system.new_cost)
        return f" The plan needs {counted(extra, 'more spare')} than today, for another {price}."

    def state(self, state: int) -> Cell:
        fitted = self._found.fitted
        if fitted:
            meaning = fitted.histories.states[state]
            if meaning != f"condition {state}":  # which says no more than the number
                return f"{state} ({escape(meaning)})"
        return f"state {state}"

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
    return word if word == "km" else f"{word}s"


def counted(count: int, word: str) -> str:
    noun = word if count == 1 else plural(word)
    return f"{count:,} {noun}"
