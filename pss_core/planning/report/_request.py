"""The first page's one sum, and what it is made of."""

from collections.abc import Iterator

from ...system import Cost
from .._budget import PERIODS, Budget
from .._findings import Findings
from .._forecast import mean_total
from ._blocks import Block, Cell, Number, Table, amount
from ._periods import with_extra_spares
from ._words import VISIBLE, Words, about, counted


def request(found: Findings, words: Words) -> Iterator[Block]:
    if not found.advised:
        yield f"**There is no budget**, because {_why_no_budget(found)}."
        return

    total, low, high = with_extra_spares(found, found.advised.forecast).totals["cost"]
    yield f"**The budget is {words.money(total)} for the next {words.periods(PERIODS)}.**"

    parts = _parts(found, found.advised, total, words)
    label = f"Total (90% range: {amount(low, like=total)} to {amount(high, like=total)})"
    rows: list[tuple[Cell, Cell]] = [*parts.items(), (label, amount(total))]
    yield Table(["what it is for, on average", f"cost{words.in_money}"], rows)
    yield " ".join(_about_the_parts(found, parts, total, words))


def _parts(found: Findings, advised: Budget, total: float, words: Words) -> dict[str, Number]:
    ahead = advised.forecast
    replacements = about(mean_total(ahead, "replacements"), "replacement")
    bought = mean_total(ahead, "purchases")
    if found.stock and bought >= VISIBLE:
        replacements += f", with {about(bought, 'unit')} bought new"
    failures = about(mean_total(ahead, "failures"), "failure")
    spares = f"{found.extra_spares:,} at {words.price(found.system.new_cost)} each"
    costs = {
        f"Replacements and purchases ({replacements})": advised.parts["replacements"],
        "Holding the spares": advised.parts["holding"],
        "Inspections": advised.parts["inspections"],
        f"Extra spares ({spares})": found.price_of_spares,
        f"Expected cost of failures ({failures})": advised.parts["failures"],
    }
    return {label: amount(cost, like=total) for label, cost in costs.items() if cost}


def _about_the_parts(
    found: Findings, parts: dict[str, Number], total: float, words: Words
) -> Iterator[str]:
    system = found.system
    new = words.price(system.new_cost)
    if found.stock:
        usual = words.price(system.remanufacture_cost)
        if system.failed_remanufacture_cost not in (None, system.remanufacture_cost):
            usual += f" ({words.price(Cost(system).failed_cost)} after a failure)"
        yield (
            f"At the prices that were given, it costs {usual} to use a spare and put "
            f"another in its place, and {new} to buy a new one when the shelf is empty."
        )
    else:
        yield f"At the prices that were given, each replacement is a new unit that costs {new}."
    if system.failure_penalty:
        yield (
            f"A failure costs {words.price(system.failure_penalty)} on top of that, so its line is "
            "an allowance for losses, and not an order."
        )
    if found.stock and not found.today:
        yield (
            f"The sum takes the {counted(found.stock, 'spare')} to be on the shelf already, so add "
            f"{new} for each that is not."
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
