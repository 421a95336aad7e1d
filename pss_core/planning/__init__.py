"""From a policy to action: the outlook for each unit, the forecast, and the plan."""

from ._forecast import Forecast, forecast
from ._outlook import Outlook, outlook

__all__ = ["Forecast", "Outlook", "forecast", "outlook"]
