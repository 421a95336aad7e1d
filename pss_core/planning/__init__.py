"""From a policy to action: the outlook for each unit, the forecast, and the plan."""

from ._forecast import Forecast, forecast
from ._outlook import Outlook, outlook
from ._plan import Plan, plan

__all__ = ["Forecast", "Outlook", "Plan", "forecast", "outlook", "plan"]
