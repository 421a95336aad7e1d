"""The cycle as the fleet sees it."""

import warnings
from dataclasses import dataclass

# A table warns if its error, as a share of M or Q, is above the first, and refuses at the second.
PROMISED_ACCURACY = 1e-6
_USELESS_ACCURACY = 0.01

# An error in M counts relative to the age, and one in Q relative to the cumulative hazard.
# Both are 0 for a new product, so these are added to them.
AGE_FLOOR = 0.01  # as a share of the shortest life
HAZARD_FLOOR = 1e-4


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


def refuse_if_useless(error: float, advice: str) -> None:
    """Raise if a table's estimate of its own error is large, or NaN."""
    if not error < _USELESS_ACCURACY:
        raise ValueError(
            "M and Q cannot be computed for this product: its link is too vast for so steep a "
            "baseline, or a law gives NaN. Check link, baseline and sojourns. If they were "
            f"fitted to few records, hold the shape with shape=.{advice}"
        )


def warn_if_rough(error: float, advice: str) -> None:
    """Warn if a table's estimate of its own error is above the promised accuracy."""
    if error > PROMISED_ACCURACY:
        warnings.warn(
            f"M and Q may be wrong by about {error:.0e} for this product, against the usual "
            f"1e-6. Use smoother laws or a smaller link, or confirm by simulation.{advice}",
            AccuracyWarning,
            stacklevel=5,
        )
