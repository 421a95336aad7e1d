"""The page that a manager signs: what it covers, what it advises, why, and how sure that is."""

import math
from collections.abc import Iterator

from ..._support.markdown import code
from ...fitting import Fit
from ...histories import account_of, life_table_of
from .._findings import Findings
from ._blocks import Block, amount, plain
from ._reasons import how_sure, other_option, why
from ._request import request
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
    yield " ".join(["**Why.**", *why(found, words)])
    yield " ".join(["**How sure.**", *how_sure(found, bool(headlines), words)])
    if found.has_backlog:
        yield f"**The other option.** {other_option(found, words)}"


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
        yield from _source(found.fitted, logged=bool(fleet and fleet.logged and found.running))
    else:
        yield "It rests on a description of the product that was typed in, and on no log."

    if fleet and fleet.grades and fleet.grades.numbers and not fleet.grades.ambiguous:
        yield words.how_numbers_were_read(fleet.grades.numbers)


def _source(fitted: Fit, logged: bool) -> Iterator[str]:
    histories = fitted.histories
    account = account_of(histories)
    units = counted(histories.units, "unit")
    failed = sum(histories.failures)
    records = f"the records of {units}, past and present, of which {failed:,} failed"
    if not account:
        yield f"It rests on {records}."
        return

    source = code(account.name) if account.name else "the analyst's own table"
    if account.sheet:
        source = f"the sheet {code(account.sheet)} of {source}"
    table = life_table_of(histories)
    if table and table.where:
        choices = [
            f"{code(heading)} is {listed([code(value) for value in values], 'or')}"
            for heading, values in table.where.items()
        ]
        source = f"those rows of {source} in which {listed(choices)}"
    yield f"It rests on {source}, with {records}."

    if account.dated:
        starts = ", and the plan starts then" if logged else ""
        yield f"The records end on {code(account.end)}{starts}."
    elif account.end:
        yield f"The records end at {code(account.end)}, and their date was not given."
    else:
        yield "The date of the records was not given."


def _recommendation(found: Findings, words: Words) -> Iterator[str]:
    yield _stock(found)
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
    every = found.system.inspection_interval
    if every and _sees_the_condition(found):
        yield f"Inspect each unit at intervals of {words.length(every)}."
    if found.overdue:
        yield "A later page lists the units that are due."


def _sees_the_condition(found: Findings) -> bool:
    """It is never seen if every unit is replaced before its first visit."""
    return (found.system.inspection_interval or 0) <= found.best.policy.thresholds[0]


def _rule(found: Findings, words: Words) -> str:
    if found.runs_to_failure:
        return "Let each unit run until it fails, and replace it then."

    opening = "From then on, replace" if found.overdue else "Replace"
    ages = found.best.policy.thresholds
    if len(set(ages)) == 1 or not _sees_the_condition(found):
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
    if change > 0:
        return f"{text}, which means buying {change:,} now."
    return f"{text}, which is {-change:,} fewer than today." if change else f"{text}, as today."
