"""The section on the long run: the rule, the stock, the cost and the inspections."""

from collections.abc import Iterator

import numpy as np

from ...system import Performance
from .._findings import Findings
from .._long_run import Inspections
from ._blocks import Block, Cell, Chart, Number, Panel, Table, amount, exact, percent, plain, share
from ._words import Words

_PARTS = {
    "remanufacturing": "remanufacturing",
    "new_products": "new units",
    "failures": "failure penalties",
    "stock_holding": "spares on the shelf",
    "wip_holding": "work in process",
    "inspections": "inspections",
}

# These are shares of the cost. The text quotes the first two.
# A smaller regret is given only as a bound.
_LEAST_REGRET = 0.001
# Another interval between inspections is advised only if it saves this much.
_INTERVAL_GAIN = 0.01
# Another stock is mentioned only if the simulation finds it cheaper by more than this.
_STOCK_GAIN = 0.002
# An extra cost as small as this is only rounding.
_ROUNDING = 1e-9
# Age alone is as cheap as inspecting if it costs at most this many times as much.
_AS_CHEAP = 1.0001


def rule_and_stock(found: Findings, words: Words) -> Iterator[Block]:
    yield f"**When to replace.** {_rule(found, words)}"
    if not found.runs_to_failure:
        yield from _replacement_ages(found, words)

    if found.long_run.buys_new:
        demand = _demand(found, words)
        yield f"**No spares** are kept, since this fleet buys every replacement new. {demand}"
    else:
        yield _stock(found, words)
        yield from _other_stocks(found, words)

    yield f"{_cost(found, words)} {_second_opinion(found)}"
    yield from _cost_parts(found.best, words)

    every = found.system.inspection_interval
    if every and found.inspections:
        yield from _inspections(found, found.inspections, every, words)


def _rule(found: Findings, words: Words) -> str:
    if found.runs_to_failure:
        return "No planned replacement pays, so replace a unit only when it fails."
    if not words.has_states:
        return "Replace a unit when it reaches the age below, or when it fails."
    if every := found.system.inspection_interval:
        first, second = exact(every), exact(2 * every)
        return (
            f"Inspect each unit at the ages {first}, {second} and so on, and replace it if it has "
            "reached the age for what you read. If it will reach that age before its next "
            "inspection, book its replacement for that day."
        )
    return (
        "Replace a unit when it reaches the age for its condition. If its condition worsens "
        "when it is already past the age for the new one, replace it at once."
    )


def _replacement_ages(found: Findings, words: Words) -> Iterator[Block]:
    long_run = found.long_run
    header = [f"replace at age ({words.times})"]
    if long_run.doubt:
        header += ["earliest (95%)", "latest (95%)"]
    if words.has_states:
        header.insert(0, words.state_heading)

    rows = []
    all_ages = []
    for state, age in enumerate(found.best.policy.thresholds):
        ages = [age]
        if long_run.doubt:
            ages.extend(long_run.doubt.thresholds[state])
        all_ages += ages

        row = [words.replacement_age(each) for each in ages]
        if words.has_states:
            row.insert(0, words.state(state))
        rows.append(row)
    yield Table(header, rows)

    if any(long_run.is_unseen(age) for age in all_ages):
        yield f"† This is an extrapolation: the oldest age in the log is {amount(long_run.oldest)}."


def _demand(found: Findings, words: Words) -> str:
    best = found.best
    replacements = found.system.fleet_size * found.period / best.cycle_length
    return (
        f"The fleet needs {amount(replacements)} replacements in {words.periods(1)}, and "
        f"{share(best.failure_probability)} of them follow a failure."
    )


def _stock(found: Findings, words: Words) -> str:
    best = found.best
    stock = best.policy.base_stock
    if stock:
        keep = f"**{stock:,}**, counting those being remanufactured"
        supply = (
            f"The shelf serves {_fill_rate(best)} of the replacements, which is the fill rate, "
            "and the rest are bought new."
        )
    else:
        keep = "**none**"
        supply = "All replacements are bought new."
    text = f"**How many spares.** Keep {keep}{_basis_of_stock(found)}."
    text += f" {_demand(found, words)} {supply}"

    cheapest = found.long_run.cheapest
    if cheapest.policy.base_stock != stock:
        saved = best.cost_rate - cheapest.cost_rate
        text += (
            f" The cheapest stock is {cheapest.policy.base_stock:,}, which would save "
            f"{words.rate(saved)} and serve {_fill_rate(cheapest)}."
        )
    return text


def _basis_of_stock(found: Findings) -> str:
    """Return the words that follow the stock, to say how sure it is or why it was chosen."""
    long_run = found.long_run
    if long_run.held is None and long_run.doubt:
        low, high = long_run.doubt.base_stock
        return f" (95% interval: {low:,} to {high:,})"
    if found.fill_rate is not None:
        percent = exact(100 * found.fill_rate)
        return f", which is the least that reaches a fill rate of {percent}%"
    if long_run.held is not None:
        return ", as you asked"
    return ""


def _other_stocks(found: Findings, words: Words) -> Iterator[Block]:
    curve = found.long_run.curve()
    rows = []
    for point in curve:
        cost = _finely(point.cost_rate, found.best)
        rows.append((Number(point.policy.base_stock), cost, _fill_rate(point)))
    yield Table(["spares", words.cost_rate, "fill rate"], rows)

    stocks = np.array([point.policy.base_stock for point in curve], float)
    costs = np.array([point.cost_rate for point in curve])
    percentages = 100 * np.array([_fill_rate(point).value for point in curve])
    mark = found.best.policy.base_stock
    panels = [
        Panel("spares", words.cost_rate, stocks, {"": costs}, mark),
        Panel("spares", "fill rate (%)", stocks, {"": percentages}, mark),
    ]
    caption = "The dot marks the plan's stock. Each stock has its own best replacement ages."
    yield Chart(panels, caption)


def _fill_rate(performance: Performance) -> Number:
    return share(1 - performance.stockout_probability, 1)


def _finely(cost: float, best: Performance) -> Number:
    """Round a cost to one more digit than the plan's own."""
    return amount(cost, like=best.cost_rate / 10)


def _cost(found: Findings, words: Words) -> str:
    text = f"**The cost in the long run** is **{words.rate(found.best.cost_rate)}**"
    doubt = found.long_run.doubt
    if not doubt:
        return f"{text}."

    low, high = doubt.cost_rate
    regret = doubt.expected_regret / doubt.expected_cost
    gain = f"about {share(regret, 1)}" if regret >= _LEAST_REGRET else "under 0.1%"
    return (
        f"{text} (95% interval: {amount(low)} to {amount(high)}). Knowing exactly how the units "
        f"wear would lower it by {gain}."
    )


def _second_opinion(found: Findings) -> str:
    runs = found.simulations
    if not runs:
        return "The fleet is too large for a simulation to check that."

    stock = found.best.policy.base_stock
    costs = {each: run.cost_rate.mean for each, run in runs.items()}
    text = f"As a check, a simulation of every unit puts the cost at {amount(costs[stock])}"
    if stock:
        fill_rate = 1 - runs[stock].stockout_probability.mean
        text += f" and the fill rate at {share(fill_rate, 1)}"

    rival = min(costs, key=lambda each: costs[each])
    gain = 1 - costs[rival] / costs[stock]
    if gain > _STOCK_GAIN:
        return f"{text}. It finds a stock of {rival:,} cheaper by {share(gain, 1)}."
    if len(runs) > 1:
        return f"{text}. It finds no stock nearby that is noticeably cheaper."
    return f"{text}."


def _cost_parts(best: Performance, words: Words) -> Iterator[Table]:
    parts = {_PARTS[name]: cost for name, cost in vars(best.cost_parts).items() if cost}
    if len(parts) > 1:
        parts["all"] = best.cost_rate
        rows = [(name, _finely(cost, best)) for name, cost in parts.items()]
        yield Table(["part", words.cost_rate], rows)


def _inspections(
    found: Findings, options: Inspections, every: float, words: Words
) -> Iterator[Block]:
    cost = found.best.cost_rate

    extra = options.at_visits.cost_rate / cost - 1
    if extra > _ROUNDING:
        ages = [plain(words.replacement_age(age)) for age in options.at_visits.policy.thresholds]
        if words.has_states:
            ages = [f"state {state}, {age}" for state, age in enumerate(ages)]
        yield (
            f"To replace units only at their inspections costs {percent(extra)} more, with "
            f"{'these ages' if words.has_states else 'this age'}: {'; '.join(ages)}."
        )

    advice = _interval_advice(options, every, cost)
    if not found.system.inspection_cost:
        advice += " That takes inspections to be free."
    yield f"**How often to inspect.** {advice} Each cost below has its own best policy."
    yield _interval_table(options, every, cost, words)


def _interval_advice(options: Inspections, every: float, cost: float) -> str:
    costs = options.by_interval
    cheapest = min(costs, key=lambda interval: costs[interval])
    if options.by_age <= _AS_CHEAP * costs[cheapest]:
        return "Inspections pay at none of the intervals below, since age alone is as cheap."

    gain = 1 - costs[cheapest] / cost
    if gain >= _INTERVAL_GAIN:
        way = "more" if cheapest < every else "less"
        return (
            f"This plan keeps your interval, but inspecting **{way} often** would pay: an interval "
            f"of {exact(cheapest)} saves {share(gain, 1)}."
        )
    return "None of the other intervals below would save as much as 1%."


def _interval_table(options: Inspections, every: float, cost: float, words: Words) -> Table:
    choices: list[tuple[Cell, float]] = [("watched, at no cost", options.watched)]
    for interval, least in options.by_interval.items():
        mark = " (now)" if interval == every else ""
        label = Number(float(interval), exact(interval).decimals, mark)
        choices.append((label, least))
    choices.append(("no inspections", options.by_age))

    rows = [(name, amount(least, like=cost), share(least / cost - 1, 1)) for name, least in choices]
    return Table([f"{words.times} between inspections", words.cost_rate, "change"], rows)
