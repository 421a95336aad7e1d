"""The sections on the units in service: what to replace now, and the next twelve periods."""

import math
from collections.abc import Iterator

import numpy as np

from ..._support.checks import Array
from .._findings import Findings
from .._forecast import MEASURES, Forecast
from .._in_service import PERIODS
from ._blocks import Block, Cell, Chart, Name, Number, Panel, Spread, Table, amount, share
from ._words import Words, counted

_SOON = 3  # periods
_GIVE_A_TABLE = "give `in_service=` a table with each `unit`, its `age` and its `state`"
_HOW_TO_TELL = (
    "To say which units still run, put a word such as “in service” in the `failed` column of their "
    'last rows, and read the log with `running_if=["in service"]`. For a log of dates, `until=` '
    f"gives the end of the records. Or else {_GIVE_A_TABLE}."
)


def now(found: Findings, words: Words) -> Iterator[Block]:
    if not (units := found.units):
        yield _why_no_units(found)
        return
    policy, rule = found.best.policy, " for its condition" * words.has_states
    # Beyond a small part of a cycle, the list would hold most of the fleet.
    ahead = min(max(int(found.best.cycle_length / 4 / found.period), 1), _SOON)
    soon = ~units["replace_now"] & (units["due_in"] <= ahead * found.period)
    unless = ", if no condition changes before then" * words.has_states
    if found.overdue:
        yield (
            f"**Replace {counted(found.overdue, 'unit')}.** Each has reached the replacement age"
            f"{rule}. The riskiest come first, and the last two columns show what to expect of a "
            "unit that is left in service."
        )
        yield unit_table(units, units["replace_now"], words)
    else:
        yield f"**No unit needs replacing now**, since none has reached the replacement age{rule}."
    if soon.any():
        count = counted(units["count"][soon].sum(), "unit")
        yield f"**Due soon.** Within {words.periods(ahead)}, {count} will fall due{unless}."
        yield unit_table(units, soon, words)
    elif found.overdue < found.running and math.isfinite(policy.thresholds[-1]):
        other = "other " * bool(found.overdue)
        yield f"No {other}unit falls due within {words.periods(ahead)}{unless}."
    if found.forecast and found.waiting:
        yield from _backlog(found, found.forecast, found.waiting, words)
    elif 0 < policy.base_stock < found.overdue:
        yield (
            f"The backlog exceeds the stock of {policy.base_stock:,}, so clearing it at once means "
            f"buying {counted(found.overdue - policy.base_stock, 'new unit')}. Waiting for spares "
            + ("cannot be forecast for so large a fleet." if found.forecast else "has no forecast.")
        )


def unit_table(units: dict[str, Array], chosen: Array, words: Words) -> Table:
    def due(time: float) -> Cell:
        return {0: "now", math.inf: "at failure"}.get(time) or amount(time, like=max(time, 1))

    shown = {name: column[chosen].tolist() for name, column in units.items()}
    columns: dict[str, list[Cell]] = {"unit": list(map(Name, shown["unit"]))}
    if (units["count"] > 1).any():
        columns["how many"] = list(map(Number, shown["count"]))
    typical = float(np.median(units["age"])) or None
    columns[f"age ({words.times})"] = [amount(age, typical) for age in shown["age"]]
    if words.has_states:
        columns[words.state_heading] = list(map(words.state, shown["state"]))
    if any(shown["due_in"]):
        columns[f"due in ({words.times})"] = list(map(due, shown["due_in"]))
    risk = f"chance of failing within {words.periods(1)}"
    columns[risk] = [share(chance, 1) for chance in shown["failure_chance"]]
    columns[f"mean life left ({words.times})"] = list(map(amount, shown["remaining_life"]))
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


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


def _backlog(
    found: Findings, at_once: Forecast, waiting: Forecast, words: Words
) -> Iterator[Block]:
    stock, options = found.best.policy.base_stock, {"clear it at once": at_once, "wait": waiting}
    saving, put_off = (
        at_once.totals[m][0] - waiting.totals[m][0] for m in ("cost", "replacements")
    )
    verdict = f"saves {words.money(saving)}" if saving > 0 else f"costs {words.money(-saving)} more"
    advice = "So clear the backlog at once."
    # Work that is only put off is no saving, and a small gain may be the runs' noise.
    if saving - max(put_off, 0) * found.system.new_cost > 0.02 * at_once.totals["cost"][0]:
        advice = "So wait, unless a failure matters more to you than its penalty says."
    elif saving > 0:
        advice = f"That leaves little or no real gain. {advice}"
    failures = [Number(each.totals["failures"][0], 1) for each in (waiting, at_once)]
    later = f" It also puts off {counted(round(put_off), 'replacement')}." * (put_off > 0.5)
    yield (
        f"**The backlog exceeds the shelf.** With {counted(stock, 'spare')}, clearing it at once "
        f"means buying {counted(found.overdue - stock, 'new unit')}. The alternative is to work "
        "down the list as spares come back from the workshop, and to buy new only for a failure. "
        f"Over the next {words.periods(PERIODS)}, **waiting {verdict}**, with the failure "
        f"penalties counted, and brings {failures[0]} failures on average in place of "
        f"{failures[1]}.{later} {advice} The table has the means, and the cost's 90% range."
    )
    rows: list[list[Cell]] = []
    for name, each in options.items():
        *counts, cost = (_spread(at_once, m, *each.totals[m]) for m in MEASURES)
        rows.append([name, *(count.mean for count in counts), cost])
    yield Table(["the backlog", *_headings(words)], rows)


def next_periods(found: Findings, words: Words) -> Iterator[Block]:
    fleet_size, stock = found.system.fleet_size, found.best.policy.base_stock
    if not (ahead := found.forecast):
        if found.running == fleet_size:
            yield "There is no budget, because the fleet's replacements are too many to simulate."
            return
        yield (
            f"There is no budget, because the list has {counted(found.running, 'unit')} in service "
            f"and the stock is planned for a `fleet_size` of {fleet_size:,}. Set `fleet_size="
            f"{found.running}`, or list the whole fleet."
        )
        yield from [_HOW_TO_TELL] if found.fleet and found.fleet.undecided else []
        return
    mean, low, high = ahead.totals["cost"]
    text = (
        f"**Budget {words.money(mean)}**, with a 90% range of {amount(low)} to {amount(high)}, if "
        f"every unit is replaced as it falls due{', with no waiting' * bool(found.waiting)}."
    )
    if abs(mean / (steady := found.best.cost_rate * PERIODS * found.period) - 1) > 0.1:
        why = "there is a backlog to clear"
        if mean < steady or not found.overdue:
            why = "the units' ages have not yet settled into their long-run mix"
        text += f" That is not the long-run cost of {words.money(steady)}, because {why}."
    bought = ahead.totals["purchases"][0] - max(found.overdue - stock, 0)
    usual = ahead.totals["replacements"][0] * found.best.stockout_probability
    if bought > 2 * usual + 2:
        text += (
            " Units of similar age fall due together, so more of them are bought new than the "
            "long-run fill rate suggests."
        )
    if stock:
        text += f" The budget starts with {counted(stock, 'spare')} on the shelf."
        text += words.extra_spares() or " Add the price of any that you lack."
    yield text
    causes = "and for the doubt in the fit" if found.long_run.resampled else "alone"
    remarks = "" if found.monthly else f" A period lasts {words.periods(1)}."
    if (ahead.cost > 1.001 * ahead.ranges["cost"][:, 1]).any():
        remarks += " Where a failure is rare but expensive, the mean cost can lie above its range."
    yield (
        f"Each mean has its 90% range, which allows for chance {causes}. The replacements include "
        f"those after a failure and those that must be bought new.{remarks}"
    )
    rows: list[list[Cell]] = []
    for k in range(PERIODS):
        spreads = [_spread(ahead, m, getattr(ahead, m)[k], *ahead.ranges[m][k]) for m in MEASURES]
        rows.append([Number(k + 1), *spreads])
    rows.append(["all", *(_spread(ahead, name, *ahead.totals[name]) for name in MEASURES)])
    yield Table([words.period, *_headings(words)], rows)
    periods = np.arange(1, PERIODS + 1)
    panels = [
        Panel(words.period, label, periods, {"": getattr(ahead, name)}, ranges=ahead.ranges[name])
        for name, label in zip(MEASURES, _headings(words), strict=True)
    ]
    yield Chart(panels, f"Each bar is the mean for one {words.period}, and its line the 90% range.")


def _headings(words: Words) -> list[str]:
    return ["replacements", "failures", "bought new", f"cost{words.in_money}"]


def _spread(ahead: Forecast, measure: str, mean: float, low: float, high: float) -> Spread:
    if measure == "cost":
        return Spread(*(amount(value, like=ahead.cost.mean()) for value in (mean, low, high)))
    return Spread(Number(mean, 1), Number(low), Number(high))
