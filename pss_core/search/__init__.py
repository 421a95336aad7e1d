"""The cheapest policy."""

from ..cycle import AccuracyWarning
from ..system import Performance, Policy, System, evaluate
from ._optimize import best_inspected_policy, optimize

__all__ = ["optimize"]
