"""The real system, simulated: the witness for what the Poisson approximation costs."""

from ..system import Policy, System  # kept for released programs
from ._experiment import simulate
from ._fleet import draw_cycles, visits_in
from ._loop import job_times, stockouts, times_left
from ._results import Estimate, Simulation
from ._search import optimize_by_simulation

__all__ = ["Estimate", "Simulation", "simulate"]
