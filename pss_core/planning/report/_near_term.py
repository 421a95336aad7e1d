"""The sections on the units in service: what to replace now, and the next twelve periods."""

import math
from collections.abc import Iterator

import numpy as np

from ..._support.checks import Array
from .._budget import PERIODS
from .._findings import Findings
from .._forecast import MEASURES, Forecast, mean_total
from ._blocks import Block, Cell, Chart, Name, Number, Panel, Spread, Table, amount, share
from ._words import Words, counted

# A unit is due soon within this many periods, but also within this share of a cycle, beyond
# which the list would hold most of the fleet.
_SOON = 3
_SOON_SHARE_OF_CYCLE = 1 / 4
# Waiting must save this share of the cost, since a smaller gain may be the runs' noise.
_REAL_GAIN = 0.02
# A budget that differs from the long-run cost by more than this share gets an explanation.
_UNSETTLED = 0.1
# So do purchases that exceed this many times the usual number, and by this many units.
_PURCHASES_FACTOR = 2
_PURCHASES_MARGIN = 2
# A mean lies visibly above its range if it is this many times the upper end.
_ABOVE_RANGE = 1.001

_GIVE_A_TABLE = "give `in_service=` a table with each `unit`, its `age` and its `state`"
_HOW_TO_TELL = (
    "To say which units still run, put a word such as “in service” in the `failed` column of their "
    'last rows, and read the log with `running_if=["in service"]`. For a log of dates, `until=` '
    f"gives the end of the records. Or else {_GIVE_A_TABLE}."
)


def now(found: Findings, words: Words) -> Iterator[Block]:
    if not found.units:
        yield _why_no_units(found)
        return

    yield from _overdue(found, words)
    yield from _due_soon(found, words)
    if found.forecast and found.waiting:
        yield _backlog_advice(found, found.forecast, found.waiting, words)
        yield _backlog_table(found.forecast, found.waiting, words)
    elif 0 < found.best.policy.base_stock < found.overdue:
        yield _backlog_without_forecast(found)


def _overdue(found: Findings, words: Words) -> Iterator[Block]:
    age = "the replacement age"
    if words.has_states:
        age += " for its condition"

    if found.overdue:
        yield (
            f"**Replace {counted(found.overdue, 'unit')}.** Each has reached {age}. The riskiest "
            "come first, and the last two columns show what to expect of a unit that is left in "
            "service."
        )
        yield unit_table(found.units, found.units["replace_now"], words)
    else:
        yield f"**No unit needs replacing now**, since none has reached {age}."


def _due_soon(found: Findings, words: Words) -> Iterator[Block]:
    units = found.units
    periods = int(found.best.cycle_length * _SOON_SHARE_OF_CYCLE / found.period)
    periods = min(max(periods, 1), _SOON)
    soon = ~units["replace_now"] & (units["due_in"] <= periods * found.period)

    proviso = ", if no condition changes before then" if words.has_states else ""
    if soon.any():
        count = counted(units["count"][soon].sum(), "unit")
        yield f"**Due soon.** Within {words.periods(periods)}, {count} will fall due{proviso}."
        yield unit_table(units, soon, words)
    elif found.overdue < found.running and math.isfinite(found.best.policy.thresholds[-1]):
        subject = "No other unit" if found.overdue else "No unit"
        yield f"{subject} falls due within {words.periods(periods)}{proviso}."


def unit_table(units: dict[str, Array], chosen: Array, words: Words) -> Table:
    shown = {name: column[chosen].tolist() for name, column in units.items()}
    # The ages are all rounded like the median, or each by itself if that is 0.
    typical_age = float(np.median(units["age"])) or None

    columns: dict[str, list[Cell]] = {"unit": [Name(name) for name in shown["unit"]]}
    if (units["count"] > 1).any():
        columns["how many"] = [Number(count) for count in shown["count"]]
    columns[f"age ({words.times})"] = [amount(age, like=typical_age) for age in shown["age"]]
    if words.has_states:
        columns[words.state_heading] = [words.state(state) for state in shown["state"]]
    if any(shown["due_in"]):
        columns[f"due in ({words.times})"] = [_due_in(time) for time in shown["due_in"]]
    risk = f"chance of failing within {words.periods(1)}"
    columns[risk] = [share(chance, 1) for chance in shown["failure_chance"]]
    columns[f"mean life left ({words.times})"] = [amount(life) for life in shown["remaining_life"]]

    rows = list(zip(*columns.values(), strict=True))
    return Table(list(columns), rows)


def _due_in(time: float) -> Cell:
    if time == 0:
        return "now"
    if math.isinf(time):
        return "at failure"
    return amount(time, like=max(time, 1))


def _why_no_units(found: Findings) -> str:
    missing = "so this plan has no list of units to replace and no budget"
    if not found.exponential:
        return (
            f"The product's sojourns are not exponential, {missing}. To get them, fit with "
            '`sojourns="exponential"`, or give `stats.expon` sojourns with the same means.'
        )
    if found.fleet and found.fleet.undecided:
        return (
            f"The log cannot tell a unit in service from a removed one, {missing}. {_HOW_TO_TELL}"
        )
    if found.fleet and found.fleet.logged:
        return f"No unit is shown as still in service, {missing}. {_HOW_TO_TELL}"
    return f"The units in service are not known, {missing}. To get them, {_GIVE_A_TABLE}."


def _backlog_advice(found: Findings, at_once: Forecast, waiting: Forecast, words: Words) -> str:
    stock = found.best.policy.base_stock
    bought = found.overdue - stock
    text = (
        f"**The backlog exceeds the shelf.** With {counted(stock, 'spare')}, clearing it at once "
        f"means buying {counted(bought, 'new unit')}. The alternative is to work down the list as "
        "spares come back from the workshop, and to buy new only for a failure."
    )

    cost = mean_total(at_once, "cost")
    saving = cost - mean_total(waiting, "cost")
    verdict = f"saves {words.money(saving)}" if saving > 0 else f"costs {words.money(-saving)} more"
    failures_waiting = Number(mean_total(waiting, "failures"), 1)
    failures_at_once = Number(mean_total(at_once, "failures"), 1)
    text += (
        f" Over the next {words.periods(PERIODS)}, **waiting {verdict}**, with the failure "
        f"penalties counted, and brings {failures_waiting} failures on average in place of "
        f"{failures_at_once}."
    )

    put_off = mean_total(at_once, "replacements") - mean_total(waiting, "replacements")
    if round(put_off) > 0:
        text += f" It also puts off {counted(round(put_off), 'replacement')}."

    # Work that is only put off is no saving.
    gain = saving - max(put_off, 0) * found.system.new_cost
    if gain > _REAL_GAIN * cost:
        advice = "So wait, unless a failure matters more to you than its penalty says."
    elif saving > 0:
        advice = "That leaves little or no real gain. So clear the backlog at once."
    else:
        advice = "So clear the backlog at once."
    return f"{text} {advice} The table has the means, and the cost's 90% range."


def _backlog_table(at_once: Forecast, waiting: Forecast, words: Words) -> Table:
    rows: list[list[Cell]] = []
    for name, ahead in [("clear it at once", at_once), ("wait", waiting)]:
        replacements, failures, purchases, cost = _totals(ahead, rounded_like=at_once)
        rows.append([name, replacements.mean, failures.mean, purchases.mean, cost])
    return Table(["the backlog", *_headings(words)], rows)


def _backlog_without_forecast(found: Findings) -> str:
    stock = found.best.policy.base_stock
    bought = found.overdue - stock
    lack = "cannot be forecast for so large a fleet" if found.forecast else "has no forecast"
    return (
        f"The backlog exceeds the stock of {stock:,}, so clearing it at once means buying "
        f"{counted(bought, 'new unit')}. Waiting for spares {lack}."
    )


def next_periods(found: Findings, words: Words) -> Iterator[Block]:
    ahead = found.forecast
    if not ahead:
        yield from _why_no_budget(found)
        return

    yield _budget(found, ahead, words)
    yield _about_the_ranges(found, ahead, words)
    yield _budget_table(ahead, words)
    yield _budget_chart(ahead, words)


def _why_no_budget(found: Findings) -> Iterator[Block]:
    fleet_size = found.system.fleet_size
    if found.running == fleet_size:
        yield "There is no budget, because the fleet's replacements are too many to simulate."
        return

    yield (
        f"There is no budget, because the list has {counted(found.running, 'unit')} in service "
        f"and the stock is planned for a `fleet_size` of {fleet_size:,}. Set `fleet_size="
        f"{found.running}`, or list the whole fleet."
    )
    if found.fleet and found.fleet.undecided:
        yield _HOW_TO_TELL


def _budget(found: Findings, ahead: Forecast, words: Words) -> str:
    mean, low, high = ahead.totals["cost"]
    proviso = ", with no waiting" if found.waiting else ""
    text = (
        f"**Budget {words.money(mean)}**, with a 90% range of {amount(low)} to {amount(high)}, if "
        f"every unit is replaced as it falls due{proviso}."
    )

    steady = found.best.cost_rate * PERIODS * found.period
    if abs(mean / steady - 1) > _UNSETTLED:
        if mean < steady or not found.overdue:
            why = "the units' ages have not yet settled into their long-run mix"
        else:
            why = "there is a backlog to clear"
        text += f" That is not the long-run cost of {words.money(steady)}, because {why}."

    stock = found.best.policy.base_stock
    for_backlog = max(found.overdue - stock, 0)
    bought_later = mean_total(ahead, "purchases") - for_backlog
    usual = mean_total(ahead, "replacements") * found.best.stockout_probability
    if bought_later > _PURCHASES_FACTOR * usual + _PURCHASES_MARGIN:
        text += (
            " Units of similar age fall due together, so more of them are bought new than the "
            "long-run fill rate suggests."
        )

    if stock:
        text += f" The budget starts with {counted(stock, 'spare')} on the shelf."
        text += words.extra_spares() or " Add the price of any that you lack."
    return text


def _about_the_ranges(found: Findings, ahead: Forecast, words: Words) -> str:
    causes = "chance and for the doubt in the fit" if found.long_run.resampled else "chance alone"
    text = (
        f"Each mean has its 90% range, which allows for {causes}. The replacements include "
        "those after a failure and those that must be bought new."
    )
    if not found.monthly:
        text += f" A period lasts {words.periods(1)}."

    _, high = ahead.ranges["cost"].T
    if (ahead.cost > _ABOVE_RANGE * high).any():
        text += " Where a failure is rare but expensive, the mean cost can lie above its range."
    return text


def _budget_table(ahead: Forecast, words: Words) -> Table:
    rows: list[list[Cell]] = []
    for period in range(PERIODS):
        row: list[Cell] = [Number(period + 1)]
        for measure in MEASURES:
            mean = getattr(ahead, measure)[period]
            low, high = ahead.ranges[measure][period]
            row.append(_spread(ahead, measure, mean, low, high))
        rows.append(row)
    rows.append(["all", *_totals(ahead, rounded_like=ahead)])
    return Table([words.period, *_headings(words)], rows)


def _budget_chart(ahead: Forecast, words: Words) -> Chart:
    periods = np.arange(1, PERIODS + 1)
    panels = []
    for measure, label in zip(MEASURES, _headings(words), strict=True):
        means = {"": getattr(ahead, measure)}
        panels.append(Panel(words.period, label, periods, means, ranges=ahead.ranges[measure]))
    caption = f"Each bar is the mean for one {words.period}, and its line the 90% range."
    return Chart(panels, caption)


def _headings(words: Words) -> list[str]:
    return ["replacements", "failures", "bought new", f"cost{words.in_money}"]


def _totals(ahead: Forecast, rounded_like: Forecast) -> list[Spread]:
    return [_spread(rounded_like, measure, *ahead.totals[measure]) for measure in MEASURES]


def _spread(rounded_like: Forecast, measure: str, mean: float, low: float, high: float) -> Spread:
    """Every cost is rounded like the cost of one forecast's average period."""
    if measure == "cost":
        typical = rounded_like.cost.mean()
        return Spread(amount(mean, typical), amount(low, typical), amount(high, typical))
    return Spread(Number(mean, 1), Number(low), Number(high))
