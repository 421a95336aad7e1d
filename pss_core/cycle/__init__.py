"""Where the product meets the fleet: M and Q for any thresholds."""

from .._support.released_pickles import Discarded as _CycleTable
from ._table import AccuracyWarning, Cycle

__all__ = ["AccuracyWarning", "Cycle"]
