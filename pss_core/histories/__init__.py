"""Read a maintenance log: each unit's ages, conditions and failure."""

from ._arguments import SECONDS
from ._life_table import Grouping, LifeTable, Orders
from ._read import SAMPLE_FLEET_LOG, SAMPLE_LOG, read_histories
from ._result import DataWarning, Histories, life_table_of, readings_of, spells_of, warnings_of
from ._spells import Readings, read_at_starts, worst_so_far

__all__ = ["SAMPLE_FLEET_LOG", "SAMPLE_LOG", "Histories", "read_histories"]
