"""The page that a manager signs: what it covers, what it advises, why, and how sure that is."""

import math
from collections.abc import Iterator

from ..._support.markdown import code
from ...fitting import Fit
from ...histories import account_of, life_table_of
from .._budget import PERIODS
from .._findings import Findings
from ._blocks import Block, amount, percent, plain, share
from ._request import how_sure, request
from ._words import Words, counted, listed

# With more states than this, the rule is too long for a sentence.
_MOST_STATES_SAID = 4


def first_page(found: Findings, headlines: list[str], words: Words) -> Iterator[Block]:
    yield " ".join(_scope(found, words))
    if headlines:
        yield "**Read this first.**"
        yield headlines

    yield " ".join(["**Recommendation.**", *_recommendation(found, words)])
    yield from request(found, words)
    yield " ".join(["**Why.**", *_reasons(found, words)])
    yield " ".join(["**How sure.**", *how_sure(found, words)])
    if found.has_backlog:
        yield f"**The other option.** {_other_option(found, words)}"


def _scope(found: Findings, words: Words) -> Iterator[str]:
    fleet = found.fleet
    if fleet and found.running == found.system.fleet_size:
        youngest, oldest = amount(fleet.units.ages.min()), amount(fleet.units.ages.max())
        ages = f"{youngest} to {oldest}" if str(youngest) != str(oldest) else oldest
        units = counted(found.running, "unit")
        yield f"This plan covers {units} in service, aged {ages} {words.times}."
    else:
        yield f"This plan is for a fleet of {counted(found.system.fleet_size, 'unit')}."

    if found.fitted:
        yield from _source(found.fitted)
    else:
        yield "It rests on a description of the product that was typed in, and on no log."

    if fleet and fleet.grades and fleet.grades.numbers and not fleet.grades.ambiguous:
        yield words.how_numbers_were_read(fleet.grades.numbers)


def _source(fitted: Fit) -> Iterator[str]:
    histories = fitted.histories
    account = account_of(histories)
    lives = counted(histories.units, "life")
    failures = counted(sum(histories.failures), "failure")
    if not account:
        yield f"It rests on a log of {lives} with {failures}."
        return

    source = code(account.name) if account.name else "a table that was given in Python"
    if account.sheet:
        source = f"the sheet {code(account.sheet)} of {source}"
    table = life_table_of(histories)
    if table and table.where:
        choices = [
            f"{code(heading)} is {listed([code(value) for value in values], 'or')}"
            for heading, values in table.where.items()
        ]
        source = f"those rows of {source} in which {listed(choices)}"
    yield f"It rests on the {lives} and {failures} in {source}."

    if account.dated:
        yield f"The records end on {code(account.end)}."
    elif account.end:
        yield f"The records end at {code(account.end)}, and their date was not given."
    else:
        yield "The date of the records was not given."


def _recommendation(found: Findings, words: Words) -> Iterator[str]:
    due = "the one unit that is" if found.overdue == 1 else f"the {found.overdue:,} units that are"
    if found.waits:
        yield (
            f"Replace {due} due, the riskiest first: {found.stock:,} now from the shelf, and the "
            "rest as spares become ready. Buy new only if a unit fails while the shelf is empty."
        )
    elif found.overdue:
        bought = found.overdue - found.stock
        buying = f", buying {bought:,} of their replacements new" if found.has_backlog else ""
        yield f"Replace {due} due now{buying}."
    elif found.outlook and not found.runs_to_failure:
        yield "No unit is due for replacement now."

    yield _rule(found, words)
    if every := found.system.inspection_interval:
        yield f"Inspect each unit at intervals of {words.length(every)}."
    yield _stock(found)


def _rule(found: Findings, words: Words) -> str:
    if found.runs_to_failure:
        return "Let each unit run until it fails, and replace it then."

    opening = "From then on, replace" if found.overdue else "Replace"
    ages = found.best.policy.thresholds
    if len(set(ages)) == 1:
        return f"{opening} each unit when it reaches an age of {amount(ages[0])} {words.times}."
    if len(ages) > _MOST_STATES_SAID:
        return f"{opening} each unit at the age for its condition, in “The rule and the stock”."

    account = account_of(found.fitted.histories) if found.fitted else None
    reading = f"its {code(account.headings['condition'])} reading" if account else "its condition"
    cases = []
    for state, age in enumerate(ages):
        when = plain(words.replacement_age(age))
        if 0 < age < math.inf:
            when = f"at {amount(age)} {words.times} old"
        subject = "it" if state else reading
        cases.append(f"{when} if {subject} is {words.meaning(state) or words.state(state)}")
    *others, last = cases
    return f"{opening} a unit {', '.join(others)}, and {last}."


def _stock(found: Findings) -> str:
    text = f"Keep {counted(found.stock, 'spare') if found.stock else 'no spares'}"
    if not found.today:
        return f"{text}."
    change = found.stock - found.today.policy.base_stock
    if not change:
        return f"{text}, as today."
    return f"{text}, which is {abs(change):,} {'more' if change > 0 else 'fewer'} than today."


def _reasons(found: Findings, words: Words) -> Iterator[str]:
    if found.runs_to_failure:
        yield (
            "A unit's risk of failing rises too little for an early replacement to pay, at these "
            "prices."
        )

    yield f"In the long run, the plan costs {words.long_run(found.best.cost_rate)}."
    rival = found.today or found.failing
    name = "today's practice" if found.today else "letting every unit run until it fails"
    saved = found.saving_against(rival.cost_rate)
    if saved is None or found.long_run.extrapolated:
        yield "Its saving is not quoted here, because it rests on ages beyond those in the log."
    elif saved > 0:
        ours, theirs = share(found.best.failure_probability), share(rival.failure_probability)
        because = ""
        if ours.value < theirs.value and str(ours) != str(theirs):
            because = f", and {ours} of the units fail in service instead of {theirs}"
        yield f"That is **{percent(saved / rival.cost_rate)} less** than {name}{because}."
    elif saved == 0 and found.today:
        yield f"That is the same as {name}."


def _other_option(found: Findings, words: Words) -> str:
    saved = found.saved_by_waiting("cost")
    difference = words.money(abs(saved))
    span = f"over the {words.periods(PERIODS)}"
    if found.waits:
        bought = counted(found.overdue - found.stock, "new unit")
        avoided = -found.saved_by_waiting("failures")
        return (
            f"Replacing all {found.overdue:,} at once would mean buying {bought}, and would cost "
            f"{difference} more {span}, though it would avoid {max(avoided, 0):,.1f} failures on "
            "average."
        )

    waiting = "Letting the due units wait for spares"
    if not found.waiting:
        return f"{waiting} might cost less, but it could not be forecast."
    if saved <= 0:
        return f"{waiting} would cost {difference} more {span}."
    return (
        f"{waiting} would cost {difference} less {span}, but that is little or no real gain once "
        "the work that it puts off is counted."
    )
