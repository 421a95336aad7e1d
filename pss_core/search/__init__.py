"""The cheapest policy."""

from ..cycle import AccuracyWarning
from ..system import Performance, Policy, System, evaluate
from ._optimize import optimize

__all__ = ["optimize"]
