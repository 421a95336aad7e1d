"""The book's look, and the pictures that explain a policy."""

from .._support.colors import ACCENT, GREY, INK, state_color
from ..fitting import Fit  # kept for released programs
from ..fitting.plotting import plot_fit
from ..search import optimize  # kept for released programs
from ..system import Policy, System  # kept for released programs
from ._look import diagram, escape, table, use_style
from ._policy import plot_cost_by_stock, plot_thresholds

__all__ = [
    "ACCENT",
    "GREY",
    "INK",
    "diagram",
    "escape",
    "plot_cost_by_stock",
    "plot_fit",
    "plot_thresholds",
    "state_color",
    "table",
    "use_style",
]
