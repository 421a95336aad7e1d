"""What a question is made of. All of its text is Markdown."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import pss_core as pss

PUMPS = pss.examples.pumps()


class Unsuitable(ValueError):
    """These numbers would make a poor question."""


class Choice(NamedTuple):
    text: str
    why: str
    right: bool = False


@dataclass(frozen=True)
class Question:
    text: str
    choices: tuple[Choice, ...]

    def __post_init__(self) -> None:
        if sum(choice.right for choice in self.choices) != 1:
            raise ValueError(f"Exactly one choice must be right in: {self.text}")
        if len({choice.text for choice in self.choices}) < len(self.choices):
            raise Unsuitable(f"Two choices read the same in: {self.text}")


Maker = Callable[..., Question]


def ask(text: str, *choices: Choice) -> Question:
    return Question(text, choices)


def right(text: str, why: str) -> Choice:
    return Choice(text, why, right=True)


def wrong(text: str, why: str) -> Choice:
    return Choice(text, why)


def cycle_prices(fleet: pss.System) -> tuple[float, float]:
    """Return b₁ and b₂ of chapter 5."""
    holding = fleet.wip_holding_cost - fleet.stock_holding_cost
    b1 = fleet.remanufacture_cost + holding / fleet.remanufacture_rate
    return b1, fleet.new_cost - b1


def cost_without_stockouts(fleet: pss.System) -> float:
    """Return Nv′, as the cost of a fleet that buys each product at b₁."""
    flat = replace(fleet, remanufacture_cost=0, new_cost=cycle_prices(fleet)[0])
    return pss.optimize(flat, base_stock=0).cost_rate
