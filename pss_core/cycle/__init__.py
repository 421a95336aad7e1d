"""Where the product meets the fleet: M and Q for any thresholds."""

from .._support.released_pickles import Discarded as _CycleTable
from ._baseline import Baseline
from ._occupancy import Routes
from ._result import AccuracyWarning, Cycle
from ._table import CycleTable

__all__ = ["AccuracyWarning", "Cycle"]
