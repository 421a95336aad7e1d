"""The first page's one sum, what it is made of, and how sure it is."""

from collections.abc import Iterator

from .._budget import PERIODS, Budget
from .._findings import Findings
from .._forecast import mean_total
from ._blocks import Block, Cell, Number, Table, amount
from ._periods import with_extra_spares
from ._words import Words, about, counted


def request(found: Findings, words: Words) -> Iterator[Block]:
    if not found.advised:
        yield f"**There is no budget**, because {_why_no_budget(found)}."
        return

    total, low, high = with_extra_spares(found, found.advised.forecast).totals["cost"]
    yield f"**The budget is {words.money(total)} for the next {words.periods(PERIODS)}.**"

    parts = _parts(found, found.advised, total)
    label = f"Total (90% range: {amount(low, like=total)} to {amount(high, like=total)})"
    rows: list[tuple[Cell, Cell]] = [*parts.items(), (label, amount(total))]
    yield Table(["what it is for", f"cost{words.in_money}"], rows)
    if notes := " ".join(_about_the_parts(found, parts, total, words)):
        yield notes


def _parts(found: Findings, advised: Budget, total: float) -> dict[str, Number]:
    ahead = advised.forecast
    replacements = about(mean_total(ahead, "replacements"), "unit")
    failures = about(mean_total(ahead, "failures"), "failure")
    spares = f"{found.extra_spares:,} at {amount(found.system.new_cost)} each"
    costs = {
        f"Replacements and purchases ({replacements} on average)": advised.parts["replacements"],
        "Holding the spares": advised.parts["holding"],
        "Inspections": advised.parts["inspections"],
        f"Extra spares ({spares})": found.price_of_spares,
        f"Expected cost of failures ({failures} on average)": advised.parts["failures"],
    }
    return {label: amount(cost, like=total) for label, cost in costs.items() if cost}


def _about_the_parts(
    found: Findings, parts: dict[str, Number], total: float, words: Words
) -> Iterator[str]:
    system = found.system
    if system.failure_penalty:
        yield (
            f"Each failure is taken to cost {words.money(system.failure_penalty)} beyond its "
            "replacement, so that line is an allowance for losses, and not an order."
        )
    if found.stock and not found.today:
        yield (
            f"The sum takes the {counted(found.stock, 'spare')} to be on the shelf already, so add "
            f"{words.money(system.new_cost)} for each that is not."
        )

    decimals = amount(total).decimals
    shown = sum(round(part.value, decimals) for part in parts.values())
    if round(shown - round(total, decimals), decimals):
        yield "The lines are rounded, so they do not quite add up."


def _why_no_budget(found: Findings) -> str:
    if not found.exponential:
        return "the forecast cannot use the distribution that was chosen for the time in each state"
    if found.running == found.system.fleet_size:
        return "the fleet's replacements are too many to simulate"
    if found.running:
        return "the units in service are not as many as the fleet that was planned for"
    if found.fleet and found.fleet.undecided:
        return "the log cannot tell a unit in service from one that was removed"
    if found.fleet and found.fleet.logged:
        return "the log shows no unit as still in service"
    return "the units in service are not known"


def how_sure(found: Findings, words: Words) -> Iterator[str]:
    doubt = found.long_run.doubt
    if found.advised:
        total, low, high = with_extra_spares(found, found.advised.forecast).totals["cost"]
        yield (
            f"The budget is an average, and there is a 90% chance that the cost will lie between "
            f"{amount(low, like=total)} and {words.money(high, like=total)}."
        )
    elif doubt:
        low, high = map(words.long_run, doubt.cost_rate)
        yield f"With 95% confidence, the cost in the long run lies between {low} and {high}."

    if found.fitted and doubt:
        failures = counted(sum(found.fitted.histories.failures), "failure")
        causes = "for chance, and " if found.advised else ""
        yield (
            f"That range allows {causes}for what the log's {failures} leave uncertain about how "
            "long a unit lasts. It takes the prices as given."
        )
    elif found.advised:
        yield (
            "That range allows for chance alone, and takes both the prices and the units' pattern "
            "of wear as given."
        )
    else:
        yield "These figures take both the prices and the units' pattern of wear as given."
