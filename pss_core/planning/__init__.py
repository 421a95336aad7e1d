"""From a policy to action: the outlook for each unit, the forecast, and the plan.

`_wear.py` follows each unit through the propagator, for both `outlook` and `forecast`. A forecast
draws the rest of each present life itself, and takes new cycles, job times and stock-outs from the
simulator. With `wait=True` the positions depend on each other, so it goes one replacement at a
time, in all runs at once, and draws the new lives too. For a large fleet, `_budget.py` has the
same rules played by `_queue.py` instead, one run at a time, so change the two together.

`plan` works in three steps. `_findings.py` gathers the values, with None for any part that cannot
be worked out. The folder `report` words them as sections, and then renders those sections for a
notebook, a browser or a spreadsheet.

After a change to the budget, run `make bench ONLY=budget_coverage`.
"""

from ._forecast import Forecast, forecast
from ._outlook import Outlook, outlook
from ._plan import Plan, plan

__all__ = ["Forecast", "Outlook", "Plan", "forecast", "outlook", "plan"]
