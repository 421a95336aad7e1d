"""Signs that the inputs contradict each other, or that the plan is not worth adopting.

Each of them undermines the answer, so it has a headline for the first page.
"""

from collections.abc import Iterator

import numpy as np

from ..._support import laws
from ..._support.markdown import code
from .._findings import Findings
from .._grades import AS_TEXT
from .._time_units import unit_in
from ._blocks import amount, percent
from ._cautions import Caution
from ._words import Words, counted, listed, plural

# Holding a spare for one cycle cannot really cost this many times the price of a new unit.
_ABSURD_HOLDING = 20
# A unit may have aged since the log ended, but not to this many times the log's greatest age.
_FAR_BEYOND = 1.5
# With no log, an age is out of reach if a smaller share of units would live to it.
_HARDLY_ANY = 1e-6
# Another practice must be cheaper by this share to count, which is more than a rounding.
_NOTICEABLE = 0.001

_WRONG = "If so, this plan is wrong."
_WITHOUT_INSPECTIONS = (
    "To plan by age alone, leave out `inspection_interval` and `inspection_cost`, and use a "
    "product with one state, such as the fit of a log that is read with `condition=None`."
)
_SAME_UNIT = "Check that the ages in `in_service=` are in the same unit as {}."


def conflicts(found: Findings, words: Words) -> Iterator[Caution]:
    yield from _about_the_fleet_size(found)
    yield from _about_units(found, words)
    yield from _about_the_ages(found, words)
    yield from _about_the_grades(found, words)
    yield from _about_cheaper_ways(found, words)


def _about_the_fleet_size(found: Findings) -> Iterator[Caution]:
    fleet, size = found.fleet, found.system.fleet_size
    if not fleet or found.running in (0, size):
        return

    source = "log" if fleet.logged else "list of units"
    headline = (
        f"The stock and the costs are for a fleet of {counted(size, 'unit')}, but the {source} "
        f"shows {found.running:,} in service"
    )
    if fleet.undecided:
        headline += f", and cannot tell for {fleet.undecided:,} more"
    stock = found.stock_for(found.running)
    if stock is not None and stock != found.stock:
        headline += (
            f". A fleet of {found.running:,} would need {counted(stock, 'spare')}, and not "
            f"{found.stock:,}"
        )
    advice = f"For a budget, set `fleet_size={found.running}`, or list the whole fleet."
    yield Caution(headline=f"{headline}.", advice=advice)


def _about_units(found: Findings, words: Words) -> Iterator[Caution]:
    system = found.system
    logged = found.logged_in
    costed = unit_in(found.time_unit)
    holding = system.stock_holding_cost * found.best.cycle_length / system.new_cost

    rates = "`remanufacture_rate` and the holding costs"
    if logged and costed and logged != costed:
        yield Caution(
            headline=f"The log seems to be in {plural(logged)} and the costs in {words.times}. "
            f"{_WRONG}",
            advice=f"The plan's `time_unit` converts nothing. Either make it the {logged} and give "
            f"{rates} per {logged}, or turn the ages into {words.times} before you read the log.",
        )
    elif holding > _ABSURD_HOLDING and not found.long_run.buys_new:
        yield Caution(
            "Holding one spare for as long as a unit stays in service would cost "
            f"{amount(holding)} times the price of a new one.",
            f"The ages and the costs seem to use different units of time. {_WRONG}",
            f"Check that {rates} are given per {words.time}, in the same unit as the ages.",
        )


def _about_the_ages(found: Findings, words: Words) -> Iterator[Caution]:
    fleet = found.fleet
    if not fleet or not found.running:
        return

    ages = fleet.units.ages
    if found.fitted:
        oldest = found.long_run.oldest
        beyond = ages > _FAR_BEYOND * oldest
        limit = f"far older than any in the log, whose greatest age is {amount(oldest)}"
        advice = _SAME_UNIT.format("the log's")
    else:
        product = found.system.product
        baseline, *_ = laws.check_all(product.baseline, product.sojourns)
        (oldest,) = baseline.isf(np.array([_HARDLY_ANY]))
        beyond = ages > oldest
        limit = f"older than {amount(oldest)}, which hardly any unit of this product reaches"
        advice = _SAME_UNIT.format("the product's")

    if count := int(fleet.counts @ beyond):
        name = code(fleet.names[ages.argmax()])
        yield Caution(
            headline=f"Of the units in service, {count:,} {'is' if count == 1 else 'are'} {limit} "
            f"{words.times}. The age of {name} is {amount(ages.max())}, so it may have been "
            f"mistyped, or given in another unit. {_WRONG}",
            advice=advice,
        )


def _about_the_grades(found: Findings, words: Words) -> Iterator[Caution]:
    grades = found.fleet.grades if found.fleet else None
    if grades and grades.ambiguous:
        yield Caution(
            headline=f"{words.how_numbers_were_read(grades.numbers)} They may have been meant as "
            f"the log's own grades. {_WRONG}",
            advice=f"A number in `in_service=` means a state, counted from 0. {AS_TEXT}",
        )


def _about_cheaper_ways(found: Findings, words: Words) -> Iterator[Caution]:
    rivals = {}
    if found.today:
        rivals["today's practice"] = found.today.cost_rate
    failing = f"running to failure with {counted(found.failing.policy.base_stock, 'spare')}"
    rivals[failing] = found.failing.cost_rate
    options = found.inspections
    # Age alone may come to the same as running to failure, which is then named only once.
    if options and options.by_age < (1 - _NOTICEABLE) * found.failing.cost_rate:
        rivals["replacing by age with no inspections"] = options.by_age

    cost = found.best.cost_rate
    losses = [
        f"**{percent(cost / theirs - 1)} more** than {name}"
        for name, theirs in rivals.items()
        if cost > (1 + _NOTICEABLE) * theirs > 0
    ]
    if not losses:
        return

    headline = f"In the long run, this plan costs {listed(losses)}."
    advice = []
    if options and options.by_age < cost:
        headline += " Its inspections do not pay, so adopt it only if they are required anyway."
        advice.append(_WITHOUT_INSPECTIONS)
    if found.long_run.cheapest.policy.base_stock != found.stock or found.long_run.buys_new:
        headline += " Its stock was fixed by request, and not chosen for its cost."
        advice.append("For the cheapest stock, leave out `fill_rate=` and `base_stock=`.")
    yield Caution(headline=headline, advice=" ".join(advice))
