"""`plan`, and the result that shows and saves itself."""

import datetime
import os
import sys
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any
from warnings import warn

from .._support import checks, markdown
from .._support.checks import Array
from .._support.progress import Progress
from ..fitting import DataWarning, Fit
from ..histories import account_of
from ..system import Performance, Policy, System
from . import report
from ._findings import Findings
from ._forecast import Forecast
from ._grades import AS_TEXT
from ._in_service import from_log, from_table
from ._time_units import checked_per_year, unit_of_log
from ._units import check_policy

if TYPE_CHECKING:  # it is slow to load
    import pandas as pd

_STATES_OR_GRADES = (
    "The numbers in in_service['state'] were read as states, which count from 0, but they could "
    "also be the log's grades, which would mean other states."
)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(markdown.Shown):
    """What to do with a fleet. It shows itself in a notebook, and `print` gives its text.

    Attributes
    ----------
    best : Performance
        The plan's policy, and its behaviour in the long run.
    forecast : Forecast or None
        The next twelve periods, if every unit is replaced as it falls due.
    waiting : Forecast or None
        The same if planned replacements wait for spares, where the backlog exceeds the stock.
    saving : float or None
        The share of the long-run cost of `today` that the plan saves. It is None without `today`,
        or if it would rest on an age that no unit in the log has reached.
    cautions : tuple of str
        Where to be careful, in Markdown.
    budget : float or None
        The one sum to ask for: the mean cost of the twelve periods under the option that the plan
        advises, `forecast` or `waiting`, and the price of any spares beyond those of `today`. It
        is None if there is no forecast, and in a plan that a release before 0.4 pickled.
    """

    best: Performance
    forecast: Forecast | None
    waiting: Forecast | None
    saving: float | None
    cautions: tuple[str, ...]
    _units: dict[str, Array] = field(repr=False)
    _sections: tuple[report.Section, ...] = field(repr=False)
    budget: float | None = None
    #: The path of the log that was read, which `save` must not replace.
    _log: str | None = field(default=None, repr=False)

    def units(self) -> "pd.DataFrame":
        """Return the units in service: the overdue by their risk, and the rest as they fall due.

        The columns are `unit`, `count`, `age`, `state` and the four arrays of an `Outlook`, with
        the chance of failing within one period. The table is empty if the units are not known.
        """
        import pandas as pd

        return pd.DataFrame(self._units)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole plan, with its inputs, as one ``.html`` or ``.xlsx`` file.

        A file of that name is replaced only once the new one is complete, and never if it is
        read-only or is the log from which the plan was made.
        """
        report.save(self._sections, path, self._log)

    def __repr__(self) -> str:
        return report.as_source(self._sections)

    def __str__(self) -> str:
        if not self._sections[0].first_page:  # an earlier release pickled it, so it prints as then
            return super().__str__()
        return markdown.printable(report.as_text(self._sections))

    def _repr_markdown_(self) -> str:
        return report.as_markdown(self._sections)

    def _ipython_display_(self) -> None:
        report.display(self._sections, import_module("IPython.display").display)


def plan(
    system: System,
    fitted: Fit | None = None,
    *,
    in_service: Any = None,
    today: Policy | None = None,
    fill_rate: float | None = None,
    base_stock: int | None = None,
    time_unit: str = "",
    currency: str = "",
    title: str = "",
    per_year: float | None = None,
) -> Plan:
    """Work out which units to replace now, the budget, the rule and the stock, and the saving.

    The budget covers twelve periods. A period is a month if `time_unit` is a day, week, month or
    year, or if `per_year` is given. Otherwise it is the power of ten nearest to a twentieth of the
    mean cycle. The ranges allow for the doubt in the fit, since the runs are shared among 100
    products fitted to resamples of the log. Where a part cannot be worked out, the plan says what
    it needs, and gives the rest.

    Parameters
    ----------
    system
        The fleet and its costs.
    fitted
        The result of `fit`, whose product replaces the system's.
    in_service
        A DataFrame, or a dict of lists, with the `unit`, `age` and `state` of each unit now. It
        may also have `read_at`, as in `outlook`, and a `count` of identical units. A product with
        one state needs no `state`. A number there is a state's number, counted from 0, and text is
        read as the log's condition was. By default, these are the lives that the log shows running.
        The budget needs as many units as `system.fleet_size`.
    today
        The policy in use now, such as ``Policy(6, [24])``. A single age applies to every state.
    fill_rate
        Choose the least stock whose best policy serves this share of replacements from the shelf.
    base_stock
        Hold the stock at this level. Use 0 for a fleet that keeps no spares at all.
    time_unit
        The unit of the ages and rates, such as ``"month"``. It converts nothing.
    currency
        The unit of the costs, such as ``"k€"``.
    title
        The name of the equipment, for the plan's first line.
    per_year
        How many of the log's units pass in a year, such as 6,000 running hours for each machine.

    Examples
    --------
    >>> from pss_core import examples
    >>> round(plan(examples.pumps(), today=Policy(6, [24])).saving, 2)
    0.43
    """
    checks.instance("system", system, System)
    if fitted is not None:
        checks.instance("fitted", fitted, Fit)
        system = replace(system, product=fitted.product)
    if today is not None:
        today = _checked_today(system, today)
    if base_stock is not None:
        base_stock = checks.whole_number("base_stock", base_stock, 0, checks.MAX_STOCK)
    if fill_rate is not None:
        fill_rate = _checked_fill_rate(fill_rate, base_stock)
    time_unit = checks.instance("time_unit", time_unit, str).strip()
    currency = checks.instance("currency", currency, str).strip()
    title = checks.instance("title", title, str).strip()
    if per_year is not None:
        per_year = checked_per_year(per_year, time_unit or unit_of_log(fitted))

    fleet = None
    if in_service is not None:
        fleet = from_table(system, in_service, fitted)
        if fleet.grades and fleet.grades.ambiguous:
            warn(f"{_STATES_OR_GRADES} {AS_TEXT}", DataWarning, stacklevel=2)
    elif fitted:
        fleet = from_log(system, fitted)

    with Progress("Planning") as progress:
        found = Findings(
            system, fitted, fleet, today, fill_rate, base_stock, time_unit, per_year, progress
        )
        sections, cautions = report.written(found, title, currency, _origin())

    account = account_of(fitted.histories) if fitted else None
    return Plan(
        best=found.best,
        forecast=found.at_once.forecast if found.at_once else None,
        waiting=found.waiting.forecast if found.waiting else None,
        saving=found.share_saved_today(),
        cautions=cautions,
        _units=found.units,
        _sections=sections,
        budget=found.budget,
        _log=account.path if account else None,
    )


def _checked_today(system: System, today: Policy) -> Policy:
    """Return today's policy with an age for each state."""
    checks.instance("today", today, Policy)
    if len(today.thresholds) == 1:
        states = len(system.product.link)
        today = replace(today, thresholds=[today.thresholds[0]] * states)
    check_policy(system, today, "today")
    return today


def _checked_fill_rate(fill_rate: float, base_stock: int | None) -> float:
    if base_stock is not None:
        raise ValueError("Give fill_rate or base_stock, but not both: each fixes the stock.")
    fill_rate = checks.number("fill_rate", fill_rate)
    if fill_rate >= 1:
        raise ValueError(
            f"fill_rate must be below 1, not {fill_rate:g}, since no stock serves every "
            "replacement. Write 95% as 0.95."
        )
    return fill_rate


def _origin() -> str:
    """Return when the plan was made, and with what."""
    # The package's top imports this file, so its version cannot be imported here.
    version = sys.modules["pss_core"].__version__
    return f"{datetime.date.today()}, with pss_core {version}"
