"""Estimate a `Product` from a maintenance log.

`fit`, in `_fit.py`, takes every log through these steps:

1. `_settings.py` checks the arguments.
2. `_model.py` estimates the product. Where every event's age is known, `_likelihood.py` has the
   hazard nearly in closed form. Where moves or failures were found at visits, `panel` searches.
3. `_visits.py` and `_rounds.py` warn if the log needs other arguments.
4. `_checks.py` calls each `_*_check.py`: of the parts, the rows that the fit hangs on, the trend,
   the columns of groups and of quantities, and the Weibull.
5. `_intervals.py` gives each estimate its interval.

After a change to one of the last three, measure it again with `make bench` and its own benchmark:
`ONLY=bias` for step 3, `ONLY=checks` for step 4, and `ONLY=intervals` for step 5.
"""

from ..histories import Histories  # kept for released programs
from ..product import Product  # kept for released programs
from ..system import System  # kept for released programs
from ._bootstrap import Uncertainty, bootstrap
from ._fit import DataWarning, Fit, fit, refitter, settings_of, warning_count
from ._model import UnwornProduct
from ._risk import cumulative_hazard, risk_table

__all__ = ["DataWarning", "Fit", "Uncertainty", "fit"]
