"""Read a maintenance log: each unit's ages, conditions and failure."""

from ._read import SAMPLE_LOG, Histories, read_histories

__all__ = ["SAMPLE_LOG", "Histories", "read_histories"]
