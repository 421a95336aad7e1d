"""A fleet with its remanufacturing loop, and what a policy costs it."""

from ..cycle import AccuracyWarning
from ..product import Product
from ._inputs import CostParts, Performance, Policy, System, evaluate

__all__ = ["CostParts", "Performance", "Policy", "System", "evaluate"]
