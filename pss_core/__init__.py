"""Replacement ages and spare stock for a monitored fleet, after Wu and Ryan (2014)."""

from . import paper
from ._simulation_search import optimize_by_simulation
from .cycle import AccuracyWarning, Cycle
from .erlang import erlang_loss
from .product import Product
from .search import optimize
from .simulation import Estimate, Simulation, simulate
from .system import CostParts, Performance, Policy, System, evaluate

__all__ = [
    "AccuracyWarning",
    "CostParts",
    "Cycle",
    "Estimate",
    "Performance",
    "Policy",
    "Product",
    "Simulation",
    "System",
    "erlang_loss",
    "evaluate",
    "optimize",
    "optimize_by_simulation",
    "paper",
    "simulate",
]
