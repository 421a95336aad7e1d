"""What `fit` was asked to assume."""

from dataclasses import dataclass

import numpy as np

from .._support import checks
from ._likelihood import MAX_SHAPE, MIN_SHAPE

_CHOICES = {
    "sojourns": ("exponential", "weibull"),
    "moves": ("exact", "found"),
    "failures": ("exact", "found"),
}


@dataclass(frozen=True)
class Settings:
    """The arguments of `fit`, checked."""

    shape: float | None
    sojourns: str
    moves: str
    failures: str
    skips: bool

    def __post_init__(self) -> None:
        if self.shape is not None:
            shape = checks.number("shape", self.shape, positive=True)
            if not MIN_SHAPE <= shape <= MAX_SHAPE:
                raise ValueError(
                    f"shape must be from {MIN_SHAPE:.3g} to {MAX_SHAPE}, not {shape:g}."
                )
            object.__setattr__(self, "shape", shape)

        for name, (usual, other) in _CHOICES.items():
            value = getattr(self, name)
            if not isinstance(value, str) or value not in (usual, other):
                raise ValueError(f"{name} must be {usual!r} or {other!r}, not {value!r:.60}.")

        if not isinstance(self.skips, bool | np.bool_):
            raise TypeError(f"skips must be True or False, not {self.skips!r:.60}.")

    def hides_moves(self, states: int) -> bool:
        """Return whether a unit can move unseen. With one state there is no move to miss."""
        return self.moves == "found" and states > 1

    def hides_events(self, states: int) -> bool:
        """Return whether some event's age is unknown, so that no closed form gives the fit."""
        return self.failures == "found" or self.hides_moves(states)
