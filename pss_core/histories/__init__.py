"""Read a maintenance log: each unit's ages, conditions and failure."""

from ._read import SAMPLE_LOG, read_histories
from ._result import DataWarning, Histories, Readings, doubts_of, readings_of, spells_of

__all__ = ["SAMPLE_LOG", "Histories", "read_histories"]
