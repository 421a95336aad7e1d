"""The cycle as the fleet sees it."""

from dataclasses import dataclass


class AccuracyWarning(UserWarning):
    """A result may be less accurate than stated."""


@dataclass(frozen=True)
class Cycle:
    """The two numbers through which a product and its thresholds affect the fleet.

    Attributes
    ----------
    length : float
        Mean time from one replacement to the next, M.
    failure_probability : float
        Chance that a cycle ends in a failure, Q.
    """

    length: float
    failure_probability: float
