"""Fit a log whose moves or failures were found at visits, which is called panel data.

The log goes through these steps:

1. `_stretches.py` gives each row the last reading before it.
2. `_terms.py` lists the likelihood's factors, with equal ones kept once.
3. `_likelihood.py` gives their values for any parameters. `_parameters.py` lays those out, and
   `_paths.py` finds the transition probabilities, on the same propagator as the inspected cycle.
4. `_maximum.py` finds the estimate, and its covariance.
5. `_model.py` makes the product, and says what the records leave open.

Afterwards, `_tallies.py` compares the log with its fit, for `plot_fit` and the Weibull's check.
"""

from ._model import PanelModel
from ._tallies import Tally, expected_failures, panel_tallies
from ._terms import terms_of
