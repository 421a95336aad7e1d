"""Where the product meets the fleet: M and Q for any thresholds."""

from .._support.released_pickles import Discarded as _CycleTable  # released pickles name it
from ._baseline import Baseline
from ._inspected import VISIT_TIE, InspectedTable, NotTabulated, ReadingTable, plain_thresholds
from ._occupancy import Routes
from ._propagator import Propagator, radau
from ._result import PROMISED_ACCURACY, AccuracyWarning, Cycle
from ._table import CycleTable

__all__ = ["AccuracyWarning", "Cycle"]
