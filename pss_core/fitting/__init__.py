"""Estimate a `Product` from a maintenance log."""

from ..histories import Histories
from ..product import Product
from ..system import System
from ._bootstrap import Uncertainty
from ._fit import DataWarning, Fit, fit
from ._tallies import Tally, tallies_of

__all__ = ["DataWarning", "Fit", "Uncertainty", "fit"]
