"""Replacement ages and spare stock for a monitored fleet, after Wu and Ryan (2014)."""

from . import paper
from .cycle import AccuracyWarning, Cycle
from .erlang import erlang_loss
from .product import Product
from .search import optimize
from .system import CostParts, Performance, Policy, System, evaluate

__all__ = [
    "AccuracyWarning",
    "CostParts",
    "Cycle",
    "Performance",
    "Policy",
    "Product",
    "System",
    "erlang_loss",
    "evaluate",
    "optimize",
    "paper",
]
