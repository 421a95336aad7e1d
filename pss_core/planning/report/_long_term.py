"""The sections on the long run: the rule and the stock, and the saving."""

import math
from collections.abc import Iterator

import numpy as np

from .._findings import Findings
from .._in_service import PERIODS
from ._blocks import Block, Cell, Chart, Number, Panel, Table, amount, exact, plain, share
from ._words import Words

_PARTS = {
    "remanufacturing": "remanufacturing",
    "new_products": "new units",
    "failures": "failure penalties",
    "stock_holding": "spares on the shelf",
    "wip_holding": "work in process",
    "inspections": "inspections",
}


def rule_and_stock(found: Findings, words: Words) -> Iterator[Block]:
    yield from _rule(found, words)
    yield from _stock(found, words)
    best, doubt = found.best, found.long_run.doubt
    text = f"**The cost in the long run** is **{words.rate(best.cost_rate)}**"
    if doubt:
        low, high = map(amount, doubt.cost_rate)
        regret = doubt.expected_regret / doubt.expected_cost
        gain = f"about {share(regret, 1)}" if regret >= 0.001 else "under 0.1%"
        text += f" (95% interval: {low} to {high}). "
        text += f"Knowing exactly how the units wear would lower it by {gain}"
    yield f"{text}. {_second_opinion(found)}"
    parts = {_PARTS[name]: cost for name, cost in vars(best.cost_parts).items() if cost}
    parts["all"] = best.cost_rate
    rows = [(name, amount(cost, best.cost_rate / 10)) for name, cost in parts.items()]
    yield Table(["part", words.cost_rate], rows)
    if every := found.system.inspection_interval:
        yield from _inspections(found, every, words)


def _rule(found: Findings, words: Words) -> Iterator[Block]:
    ages, long_run = found.best.policy.thresholds, found.long_run
    rule = "Replace a unit when it reaches the age below, or when it fails."
    if math.isinf(ages[-1]):
        rule = "No planned replacement pays, so replace a unit only when it fails."
    elif words.has_states and (every := found.system.inspection_interval):
        rule = (
            f"Inspect each unit at the ages {exact(every)}, {exact(2 * every)} and so on, and "
            "replace it if it has reached the age for what you read. If it will reach that age "
            "before its next inspection, book its replacement for that day."
        )
    elif words.has_states:
        rule = (
            "Replace a unit when it reaches the age for its condition. If its condition worsens "
            "when it is already past the age for the new one, replace it at once."
        )
    yield f"**When to replace.** {rule}"
    header = [words.state_heading, f"replace at age ({words.times})"]
    rows = [[age] for age in ages]
    if long_run.doubt:
        header += ["earliest (95%)", "latest (95%)"]
        rows = [[age, *ends] for age, ends in zip(ages, long_run.doubt.thresholds, strict=True)]
    cells = [[words.state(k), *map(words.replacement_age, row)] for k, row in enumerate(rows)]
    first = not words.has_states
    yield Table(header[first:], [row[first:] for row in cells])
    if any(long_run.is_unseen(age) for row in rows for age in row):
        yield f"† This is an extrapolation: the oldest age in the log is {amount(long_run.oldest)}."


def _stock(found: Findings, words: Words) -> Iterator[Block]:
    best, long_run, cheapest = found.best, found.long_run, found.long_run.cheapest
    stock = best.policy.base_stock
    demand = (
        f"The fleet needs {amount(found.system.fleet_size * found.period / best.cycle_length)} "
        f"replacements in {words.periods(1)}, and {share(best.failure_probability)} of them follow "
        "a failure."
    )
    if long_run.buys_new:
        yield f"**No spares** are kept, since this fleet buys every replacement new. {demand}"
        return
    text = f"**How many spares.** Keep **{stock:,}**, counting those being remanufactured"
    if not stock:
        text = "**How many spares.** Keep **none**"
    if long_run.held is None and long_run.doubt:
        text += " (95% interval: {:,} to {:,})".format(*long_run.doubt.base_stock)
    elif found.fill_rate is not None:
        text += f", which is the least that reaches a fill rate of {exact(100 * found.fill_rate)}%"
    elif long_run.held is not None:
        text += ", as you asked"
    text += f". {demand} "
    if stock:
        text += (
            f"The shelf serves {share(1 - best.stockout_probability, 1)} of the replacements, "
            "which is the fill rate, and the rest are bought new."
        )
    else:
        text += "All replacements are bought new."
    if cheapest.policy.base_stock != stock:
        text += (
            f" The cheapest stock is {cheapest.policy.base_stock:,}, which would save "
            f"{words.rate(best.cost_rate - cheapest.cost_rate)} and serve "
            f"{share(1 - cheapest.stockout_probability, 1)}."
        )
    yield text
    points = [
        (p.policy.base_stock, p.cost_rate, 1 - p.stockout_probability) for p in long_run.curve()
    ]
    rows = [
        (Number(c), amount(cost, best.cost_rate / 10), share(fill, 1)) for c, cost, fill in points
    ]
    yield Table(["spares", words.cost_rate, "fill rate"], rows)
    stocks, costs, fills = np.transpose(points)
    panels = [
        Panel("spares", words.cost_rate, stocks, {"": costs}, stock),
        Panel("spares", "fill rate (%)", stocks, {"": 100 * fills}, stock),
    ]
    yield Chart(
        panels, "The dot marks the plan's stock. Each stock has its own best replacement ages."
    )


def _second_opinion(found: Findings) -> str:
    if not (runs := found.long_run.simulations()):
        return "The fleet is too large for a simulation to check that."
    run = runs[found.best.policy.base_stock]
    text = f"As a check, a simulation of every unit puts the cost at {amount(run.cost_rate.mean)}"
    if found.best.policy.base_stock:
        text += f" and the fill rate at {share(1 - run.stockout_probability.mean, 1)}"
    rival = min(runs, key=lambda stock: runs[stock].cost_rate.mean)
    if (gain := 1 - runs[rival].cost_rate.mean / run.cost_rate.mean) > 0.002:
        return f"{text}. It finds a stock of {rival:,} cheaper by {share(gain, 1)}."
    return text + "." + " It finds no stock nearby that is noticeably cheaper." * (len(runs) > 1)


def _inspections(found: Findings, every: float, words: Words) -> Iterator[Block]:
    options, cost = found.long_run.inspections(every), found.best.cost_rate
    if (extra := options.at_visits.cost_rate / cost - 1) > 1e-9:
        ages = map(words.replacement_age, options.at_visits.policy.thresholds)
        listed = "; ".join(f"state {state}, {plain(age)}" for state, age in enumerate(ages))
        yield (
            f"To replace units only at their inspections costs {share(extra, 1)} more, with these "
            f"ages: {listed}."
        )
    cheapest = min(options.by_interval, key=options.by_interval.__getitem__)
    advice = "None of the other intervals below would save as much as 1%."
    if options.by_age <= 1.0001 * options.by_interval[cheapest]:
        advice = "Inspections pay at none of the intervals below, since age alone is as cheap."
    elif (gain := 1 - options.by_interval[cheapest] / cost) >= 0.01:
        way = "more" if cheapest < every else "less"
        advice = (
            f"This plan keeps your interval, but inspecting **{way} often** would pay: an interval "
            f"of {exact(cheapest)} saves {share(gain, 1)}."
        )
    if not found.system.inspection_cost:
        advice += " That takes inspections to be free, so give an `inspection_cost`."
    yield f"**How often to inspect.** {advice} Each cost below has its own best policy."
    choices: list[tuple[Cell, float]] = [("watched, at no cost", options.watched)]
    for interval, least in options.by_interval.items():
        choices.append((Number(*exact(interval)[:2], " (now)" * (interval == every)), least))
    choices.append(("no inspections", options.by_age))
    rows = [(name, amount(least, cost), share(least / cost - 1, 1)) for name, least in choices]
    yield Table([f"{words.times} between inspections", words.cost_rate, "change"], rows)


def saving(found: Findings, words: Words) -> Iterator[Block]:
    rivals = {"today's practice": found.today} if found.today else {}
    rivals["running to failure"] = found.long_run.run_to_failure()
    gains = {name: found.saving_against(rival.cost_rate) for name, rival in rivals.items()}
    name, rival = next(iter(rivals.items()))
    if (gain := gains[name]) is None:
        yield (
            f"**No saving is claimed** against {name}, because it would rest on a replacement age "
            "that no unit in the log has reached."
        )
    elif gain == 0:
        yield f"In the long run, the plan costs the same as {name}."
    else:
        verb = "saves" if gain > 0 else "loses"
        caveat = ", even without the ages marked †" * found.long_run.extrapolated
        yield (
            f"Against {name}, the plan **{verb} {words.rate(abs(gain))}** in the long run, or "
            f"{share(abs(gain) / rival.cost_rate)}{caveat}."
        )
    if found.supported and gain is not None:
        own = "this plan" + ", without the ages marked †" * found.long_run.extrapolated
        rows: list[list[Cell]] = []
        for name, each in [*rivals.items(), (own, found.supported)]:
            saved = gains.get(name)
            cut = "" if saved is None else share(saved / each.cost_rate)
            stock, cost = Number(each.policy.base_stock), amount(each.cost_rate)
            rows.append([name, stock, cost, share(each.failure_probability), cut])
        header = [
            "practice",
            "spares",
            words.cost_rate,
            "lives ending in failure",
            "the plan saves",
        ]
        yield Table(header, rows)
    if found.forecast and found.carrying_on:
        ours, theirs = (
            words.money(f.totals["cost"][0]) for f in (found.forecast, found.carrying_on)
        )
        yield (
            f"The next {words.periods(PERIODS)} depend on the units' present ages. Today's "
            f"practice would cost {theirs} in that time, and the plan {ours}, if each replaced its "
            "overdue units at once."
        )
    if not found.today and gain and gain > 0:
        yield (
            "If you already replace some units before they fail, your saving is likely to be "
            "smaller. To see it, give your present stock and ages as `today=`."
        )
    elif found.today and found.system.inspection_interval:
        yield "Today's practice is charged for the inspections too, and running to failure is not."
