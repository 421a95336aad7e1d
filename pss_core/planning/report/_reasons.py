"""The first page's reasons for the plan, how sure they are, and the option that it turns down."""

import math
from collections.abc import Iterator

from ...system import Performance
from .._budget import PERIODS
from .._findings import Findings
from .._forecast import mean_total
from ._blocks import amount, percent, share
from ._periods import why_unsettled, with_extra_spares
from ._words import Words, about, counted, listed


def why(found: Findings, words: Words) -> Iterator[str]:
    if found.long_run.falling:
        yield (
            "The records show no sign of wear: if anything, the risk of failing falls with age. So "
            "a new unit is no safer than an old one, and replacing by age cannot pay."
        )
    elif found.runs_to_failure:
        yield "At these prices, a unit's risk rises too little for an early replacement to pay."

    yield f"In the long run, the plan {_outcome(found, found.best, words)}."
    if found.today or not found.runs_to_failure:
        yield from _comparison(found, words)
    yield from _about_the_first_year(found, words)


def _comparison(found: Findings, words: Words) -> Iterator[str]:
    rival = found.rival
    saved = found.saving_against(rival.cost_rate)
    if saved is None or found.long_run.extrapolated:
        yield "No saving is quoted here, because it would rest on ages beyond those in the log."
    elif saved:
        yield f"{_rival(found, words)} {_outcome(found, rival, words)}."
        if saved > 0:
            yield f"So the plan costs **{percent(saved / rival.cost_rate)} less** in the long run."
    elif found.today:
        yield "That is the same as today's practice."


def _outcome(found: Findings, performance: Performance, words: Words) -> str:
    lives = found.system.fleet_size * found.span / performance.cycle_length
    failures = about(lives * performance.failure_probability, "failure")
    return f"brings {failures} {words.per_span}, and costs {words.long_run(performance.cost_rate)}"


def _rival(found: Findings, words: Words) -> str:
    if not found.today:
        return "Letting every unit run until it fails"
    age, *others = set(found.today.policy.thresholds)
    if others:
        return "Today's practice"
    if math.isinf(age):
        return "Today's practice, of running each unit until it fails,"
    return f"Today's practice, of replacing at {words.length(age)} old,"


def _about_the_first_year(found: Findings, words: Words) -> Iterator[str]:
    if not found.advised or found.budget is None:
        return

    causes = []
    if found.extra_spares:
        causes.append("the extra spares are bought only once")
    if cause := why_unsettled(found, found.advised.forecast):
        causes.append(cause)
    if causes:
        yield f"The budget differs from the long-run cost because {listed(causes)}."

    if found.today and found.carrying_on and found.share_saved_today():
        difference = mean_total(found.carrying_on.forecast, "cost") - found.budget
        planned = math.isfinite(found.today.policy.thresholds[-1])
        proviso = ", with any overdue units replaced at once," if planned else ""
        yield (
            f"Over the same {words.periods(PERIODS)}, today's practice{proviso} would cost "
            f"{words.money(abs(difference))} {'more' if difference > 0 else 'less'} than the plan."
        )


def how_sure(found: Findings, warned: bool, words: Words) -> Iterator[str]:
    doubt = found.long_run.doubt
    if found.advised:
        total, low, high = with_extra_spares(found, found.advised.forecast).totals["cost"]
        yield (
            "The budget is the average outcome. With 90% confidence, the cost will lie between "
            f"{amount(low, like=total)} and {words.money(high, like=total)}."
        )
    elif doubt:
        low, high = doubt.cost_rate
        yield (
            f"With 95% confidence, the plan's cost lies between {amount(low * found.span)} and "
            f"{words.long_run(high)}."
        )

    if found.range_of_saving:
        low, high = found.range_of_saving
        yield f"With 90% confidence, the long-run saving is between {share(low)} and {share(high)}."

    if found.fitted and doubt:
        failures = counted(sum(found.fitted.histories.failures), "failure")
        yield f"This allows for what the log's {failures} cannot settle, but trusts the prices."
    else:
        yield "The plan takes both the prices and the way that units wear as given."
    if warned:
        yield "It does not allow for what is said under “Read this first”."


def other_option(found: Findings, words: Words) -> str:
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
