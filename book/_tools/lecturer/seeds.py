"""Seeds on the command line, and the numbers that a seed draws for a quiz or an exam."""

import argparse
import base64
import hashlib
import random
from collections.abc import Callable
from typing import TypeVar

from building.questions.kinds import Unsuitable

T = TypeVar("T")
_MOST_TRIES = 1000


def from_the_command(example: str) -> list[int]:
    parser = argparse.ArgumentParser(
        prog=" ".join(example.split()[:2]), usage=example
    )
    parser.add_argument("seeds", metavar="SEED", type=int, nargs="+")
    seeds = parser.parse_args().seeds
    if min(seeds) < 0:
        parser.error("a SEED must be a whole number, 0 or more")
    return seeds


def version_of(seed: int) -> str:
    """Return a label for students to see, since the seed itself would let them make the key."""
    return base64.b32encode(hashlib.sha256(str(seed).encode()).digest())[
        :6
    ].decode()


def require(condition: object) -> None:
    if not condition:
        raise Unsuitable


class Draw(random.Random):
    def step(self, low: float, high: float, size: float) -> float:
        """Return a round number from `low` to `high`."""
        return round(low + size * self.randint(0, round((high - low) / size)), 10)


def first_suitable(make: Callable[[Draw], T], seed: int, name: str) -> T:
    """Each name has its own stream, so a new question leaves the others' numbers alone."""
    draw = Draw(f"{seed} {name}")
    for _ in range(_MOST_TRIES):
        try:
            return make(draw)
        except Unsuitable:
            continue
    raise ValueError(f"The seed {seed} gives no suitable numbers for {name}.")
