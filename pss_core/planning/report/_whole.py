"""The whole report in order, with its record of the inputs."""

from collections.abc import Iterator
from dataclasses import fields

import numpy as np

from ..._support.laws import describe
from ..._support.markdown import escape
from ...fitting import Fit
from ...product import Product
from .._findings import Findings
from ._analyst import for_the_analyst
from ._blocks import Block, Cell, Name, Number, Section, Table, amount, exact
from ._cautions import Caution, age_chart, cautions, warnings_in_brief
from ._conflicts import conflicts
from ._first_page import first_page
from ._long_term import rule_and_stock
from ._now import now, unit_table
from ._periods import next_periods
from ._reading import reading
from ._saving import saving
from ._words import TITLE, Words, counted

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
    found: Findings, title: str, currency: str, origin: str
) -> tuple[tuple[Section, ...], tuple[str, ...]]:
    """Return the sections, and the cautions on their own."""
    words = Words(found, currency)
    fitted = found.fitted
    notes = [Caution(advice=note) for note in fitted.notes] if fitted else []
    doubts = [*notes, *conflicts(found, words), *cautions(found, words)]
    headlines = [doubt.headline for doubt in doubts if doubt.headline]
    if fitted:
        headlines += warnings_in_brief(fitted)

    name = f"{escape(title)}: {TITLE.lower()}" if title else TITLE
    opening = Section(name, "Summary", list(first_page(found, headlines, words)), first_page=True)
    sections = [opening, *_body(found, doubts, words, origin)]
    if advice := list(for_the_analyst(found, doubts, words)):
        sections.append(Section("For the analyst", "Analyst", advice))
    return tuple(sections), tuple(doubt.in_full() for doubt in doubts)


def _body(found: Findings, doubts: list[Caution], words: Words, origin: str) -> Iterator[Section]:
    if found.fitted:
        yield Section("How the log was read", "The log", list(reading(found.fitted, words)))
    if found.units:
        yield Section("Now", "Now", list(now(found, words)))
    if found.advised:
        blocks = list(next_periods(found, found.advised.forecast, words))
        yield Section(f"The next twelve {words.period}s", "Budget", blocks)

    yield Section("The rule and the stock", "Rule and stock", list(rule_and_stock(found, words)))
    yield Section("The saving", "Saving", list(saving(found, words)))
    yield Section("Where to be careful", "Cautions", list(_careful(found, doubts, words)))
    yield Section("Inputs", "Inputs", list(_inputs(found, words, origin)), appendix=True)
    if found.units:
        everyone = np.ones(len(found.units["unit"]), bool)
        table = unit_table(found.units, everyone, words)
        yield Section("All the units in service", "All units", [table], appendix=True)


def _careful(found: Findings, doubts: list[Caution], words: Words) -> Iterator[Block]:
    yield [doubt.text for doubt in doubts if doubt.text]
    if found.curves:
        yield age_chart(found, found.curves, words)


def _inputs(found: Findings, words: Words, origin: str) -> Iterator[Block]:
    yield f"This plan was made on {escape(origin)}, by the model of Wu and Ryan (2014)."
    yield Table(["input", "value"], list(_input_rows(found, words)))
    if found.fitted:
        yield from _fit(found.fitted)
    else:
        yield _product(found.system.product)


def _input_rows(found: Findings, words: Words) -> Iterator[tuple[Cell, Cell]]:
    for field in fields(found.system):
        value = getattr(found.system, field.name)
        if field.name != "product" and value != field.default:
            label = _INPUTS[field.name].format(
                time=words.time, times=words.times, in_money=words.in_money
            )
            yield label, exact(value)

    if found.per_year:
        yield f"{words.times} in a year", exact(found.per_year)
    if found.fill_rate is not None:
        yield "fill rate that was asked for", exact(found.fill_rate)
    elif found.long_run.held is not None:
        yield "stock that was asked for", Number(found.long_run.held)

    if found.today:
        yield "spares today", Number(found.today.policy.base_stock)
        for state, age in enumerate(found.today.policy.thresholds):
            label = "replacement age today"
            if words.has_states:
                label += f" in state {state}"
            shown = exact(age) if 0 < age < np.inf else words.replacement_age(age)
            yield label, shown


def _fit(fitted: Fit) -> Iterator[Block]:
    units = counted(fitted.histories.units, "unit")
    failures = counted(sum(fitted.histories.failures), "failure")
    yield (
        f"The product was fitted to a log of {units} with {failures}. The "
        "shape and scale are those of a Weibull life. If there are several states, a link "
        "multiplies its failure rate, and a sojourn is the time spent in a state."
    )

    rows: list[list[Cell]] = []
    for name, values in fitted.intervals.items():
        cells: list[Cell] = [amount(value) if value < np.inf else "no limit" for value in values]
        rows.append([name, *cells])
    yield Table(["the fit", "estimate", "low (95%)", "high (95%)"], rows)


def _product(product: Product) -> Table:
    rows: list[tuple[Cell, Cell]] = [("life in state 0", Name(describe(product.baseline)))]
    for state, link in enumerate(product.link):
        rows.append((f"link, state {state}", exact(link)))
    for state, sojourn in enumerate(product.sojourns):
        rows.append((f"sojourn, state {state}", Name(describe(sojourn))))
    for state, chances in enumerate(product.jumps or ()):
        rows.append((f"jumps from state {state}", Name(str(chances))))
    return Table(["the product", "value"], rows)
