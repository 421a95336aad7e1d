"""What a problem is made of. All of its text is Markdown."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pss_core as pss
from scipy import stats

from lecturer.seeds import Draw


@dataclass(frozen=True)
class Part:
    text: str
    working: str
    scheme: dict[str, int]  # what earns marks, and how many

    @property
    def marks(self) -> int:
        return sum(self.scheme.values())


@dataclass(frozen=True)
class Problem:
    title: str
    text: str
    parts: list[Part]
    # The paper's numbers and the key's, by name, so that a test can solve the problem too.
    given: dict[str, Any]
    answers: dict[str, Any]

    @property
    def marks(self) -> int:
        return sum(part.marks for part in self.parts)


def three_digits(value: float) -> str:
    """Return a number as the paper asks for it, with its last zeros and no exponent."""
    decimals = 2 - int(np.floor(np.log10(abs(value))))
    return f"{value:.{max(decimals, 0)}f}"


def table(*rows: Iterable[object]) -> str:
    header, *body = ([str(cell) for cell in row] for row in rows)
    lines = [header, ["---"] * len(header), *body]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def draw_machine(draw: Draw) -> dict[str, float]:
    """Return a machine that is sound and then worn, with time in months."""
    return {
        "shape": draw.choice([2.5, 3, 3.5]),
        "scale": draw.randint(40, 70),
        "link": draw.randint(3, 8),
        "stay": draw.randint(20, 35),
    }


def as_product(shape: float, scale: float, link: float, stay: float) -> pss.Product:
    return pss.Product(
        stats.weibull_min(shape, scale=scale), [1, link], [stats.expon(scale=stay)]
    )


def baseline_hazard(age: float, shape: float, scale: float) -> float:
    return shape / scale * (age / scale) ** (shape - 1)
