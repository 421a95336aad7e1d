"""Estimate a `Product` from a maintenance log."""

from ..histories import Histories  # kept for released programs
from ..product import Product  # kept for released programs
from ..system import System  # kept for released programs
from ._bootstrap import Uncertainty, bootstrap
from ._fit import DataWarning, Fit, fit, refitter, settings_of, warning_count

__all__ = ["DataWarning", "Fit", "Uncertainty", "fit"]
