"""Replacement ages and spare stock for a monitored fleet, after Wu and Ryan (2014)."""

from . import examples, paper
from .cycle import AccuracyWarning, Cycle
from .erlang import erlang_loss
from .fitting import DataWarning, Fit, Uncertainty, fit
from .histories import SAMPLE_FLEET_LOG, SAMPLE_LOG, Histories, read_histories
from .planning import forecast, outlook, plan
from .product import Product
from .search import optimize
from .simulation import Estimate, Simulation, optimize_by_simulation, simulate
from .system import CostParts, Performance, Policy, System, evaluate

__version__ = "0.4.0"

__all__ = [
    "SAMPLE_FLEET_LOG",
    "SAMPLE_LOG",
    "AccuracyWarning",
    "CostParts",
    "Cycle",
    "DataWarning",
    "Estimate",
    "Fit",
    "Histories",
    "Performance",
    "Policy",
    "Product",
    "Simulation",
    "System",
    "Uncertainty",
    "erlang_loss",
    "evaluate",
    "examples",
    "fit",
    "forecast",
    "optimize",
    "optimize_by_simulation",
    "outlook",
    "paper",
    "plan",
    "read_histories",
    "simulate",
]
