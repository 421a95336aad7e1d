"""The whole report in order, with its summary and its record of the inputs."""

from collections.abc import Iterator
from dataclasses import fields

import numpy as np

from ..._support.laws import describe
from ..._support.markdown import escape
from ...fitting import Fit, settings_of
from ...product import Product
from .._findings import Findings
from .._in_service import PERIODS
from ._blocks import Block, Cell, Name, Number, Section, Table, amount, exact, share
from ._cautions import age_chart, cautions
from ._long_term import rule_and_stock, saving
from ._near_term import next_periods, now, unit_table
from ._words import Words, counted

_INPUTS = {
    "fleet_size": "units in the fleet",
    "remanufacture_cost": "cost of remanufacturing a unit{in_money}",
    "new_cost": "price of a new unit{in_money}",
    "failure_penalty": "extra cost of a failure{in_money}",
    "remanufacture_rate": "one over the mean remanufacturing time, per {time}",
    "stock_holding_cost": "cost of a spare on the shelf, per {time}{in_money}",
    "wip_holding_cost": "cost of a unit in the workshop, per {time}{in_money}",
    "failed_remanufacture_cost": "cost of remanufacturing a failed unit{in_money}",
    "failed_remanufacture_rate": "one over the mean time for a failed unit, per {time}",
    "job_time_cv": "standard deviation of a remanufacturing time over its mean",
    "inspection_interval": "{times} between inspections",
    "inspection_cost": "cost of an inspection{in_money}",
}


def written(
    found: Findings, currency: str, origin: str
) -> tuple[tuple[Section, ...], tuple[str, ...]]:
    """Return the sections, and the cautions on their own."""
    words = Words(found, currency)
    doubts = list(cautions(found, words))
    opening: list[Block] = [" ".join(_summary(found, words))]
    if headlines := " ".join(doubt.headline for doubt in doubts if doubt.headline):
        opening.insert(0, f"**Read this first.** {headlines} See “Where to be careful”.")
    careful: list[Block] = [[doubt.text for doubt in doubts]]
    careful += [age_chart(found, found.curves, words)] if found.curves else []
    sections = [Section("In brief", "Now", opening), Section("Now", "Now", list(now(found, words)))]
    if found.outlook:
        title = f"The next twelve {words.period}s"
        sections.append(Section(title, "Budget", list(next_periods(found, words))))
    sections += [
        Section("The rule and the stock", "Rule and stock", list(rule_and_stock(found, words))),
        Section("The saving", "Saving", list(saving(found, words))),
        Section("Where to be careful", "Cautions", careful),
        Section("Inputs", "Inputs", list(_inputs(found, words, origin)), appendix=True),
    ]
    if units := found.units:
        table = unit_table(units, np.ones(len(units["unit"]), bool), words)
        sections.append(Section("All the units in service", "All units", [table], appendix=True))
    return tuple(sections), tuple(doubt.text for doubt in doubts)


def _summary(found: Findings, words: Words) -> Iterator[str]:
    if found.outlook:
        due = f"{found.overdue:,} are" if found.overdue > 1 else f"{found.overdue or 'none'} is"
        yield f"Of {counted(found.running, 'unit')} in service, **{due} due for replacement**."
    if found.forecast:
        totals = {name: mean for name, (mean, _, _) in found.forecast.totals.items()}
        yield (
            f"If each unit is replaced as it falls due, the next {words.periods(PERIODS)} bring "
            f"{Number(totals['replacements'])} replacements and cost "
            f"**{words.money(totals['cost'])}**."
        )
        if found.waiting:
            cost = words.money(found.waiting.totals["cost"][0])
            yield f"If due units wait until a spare is ready, the cost is **{cost}**."
    stock = found.best.policy.base_stock
    text = (
        f"In the long run, the plan keeps {counted(stock, 'spare') if stock else 'no spares'} and "
        f"costs {words.rate(found.best.cost_rate)}"
    )
    if (saved := found.share_saved_today()) and not found.long_run.extrapolated:
        text += f", **{share(abs(saved))} {'less' if saved > 0 else 'more'}** than today's practice"
    yield f"{text}.{words.extra_spares()}"


def _inputs(found: Findings, words: Words, origin: str) -> Iterator[Block]:
    yield f"This plan was made on {escape(origin)}, by the model of Wu and Ryan (2014)."
    rows: list[tuple[Cell, Cell]] = []
    for field in fields(found.system)[1:]:
        if (value := getattr(found.system, field.name)) != field.default:
            rows.append((_INPUTS[field.name].format(**vars(words)), exact(value)))
    if found.fill_rate is not None:
        rows.append(("fill rate that was asked for", exact(found.fill_rate)))
    elif found.long_run.held is not None:
        rows.append(("stock that was asked for", Number(found.long_run.held)))
    if found.today:
        rows.append(("spares today", Number(found.today.policy.base_stock)))
        for state, age in enumerate(found.today.policy.thresholds):
            shown = exact(age) if 0 < age < np.inf else words.replacement_age(age)
            rows.append((f"replacement age today{f' in state {state}' * words.has_states}", shown))
    yield Table(["input", "value"], rows)
    yield from _fit(found.fitted) if found.fitted else _product(found.system.product)


def _fit(fitted: Fit) -> Iterator[Block]:
    settings = ", ".join(f"{name}={value!r}" for name, value in vars(settings_of(fitted)).items())
    yield (
        f"The product was fitted to a log of {counted(fitted.histories.units, 'unit')} with "
        f"{counted(sum(fitted.histories.failures), 'failure')}, using `{settings}`. The shape and "
        "scale are those of a Weibull life. If there are several states, a link multiplies its "
        "failure rate, and a sojourn is the time spent in a state."
    )
    estimates: list[list[Cell]] = [
        [name, *(amount(value) if value < np.inf else "no limit" for value in values)]
        for name, values in fitted.intervals.items()
    ]
    yield Table(["the fit", "estimate", "low (95%)", "high (95%)"], estimates)


def _product(product: Product) -> Iterator[Block]:
    rows: list[tuple[Cell, Cell]] = [("life in state 0", Name(describe(product.baseline)))]
    rows += [(f"link, state {k}", exact(link)) for k, link in enumerate(product.link)]
    rows += [(f"sojourn, state {k}", Name(describe(x))) for k, x in enumerate(product.sojourns)]
    rows += [(f"jumps from state {k}", Name(str(x))) for k, x in enumerate(product.jumps or ())]
    yield Table(["the product", "value"], rows)
