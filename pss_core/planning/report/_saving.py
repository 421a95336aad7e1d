"""The section on the saving, against today's practice and against running to failure."""

from collections.abc import Iterator
from typing import NamedTuple

from ...system import Performance
from .._findings import Findings
from ._blocks import Block, Cell, Number, Table, amount, percent, share
from ._words import Words


class _Practice(NamedTuple):
    """A way to run the fleet, and what the plan saves against it, if a saving can be claimed."""

    name: str
    performance: Performance
    saved: float | None


def saving(found: Findings, words: Words) -> Iterator[Block]:
    rivals = [_rival(found, "running to failure", found.failing)]
    if found.today:
        rivals.insert(0, _rival(found, "today's practice", found.today))

    # The claim is made against today's practice, if that is known.
    main = rivals[0]
    yield _claim(found, main, words)
    # A practice that costs the same as the plan would only repeat its row.
    different = [rival for rival in rivals if rival.saved != 0]
    if found.supported and main.saved is not None and different:
        yield _comparison(found, different, found.supported, words)

    if not found.today and main.saved is not None and main.saved > 0:
        yield "If you already replace some units early, your saving is likely to be smaller."
    elif found.today and found.best.cost_parts.inspections:
        if found.today.cost_parts.inspections:
            yield "Today's practice is charged for inspections too, and running to failure is not."
        else:
            yield "Only the plan is charged for inspections, since the other practices need none."


def _rival(found: Findings, name: str, performance: Performance) -> _Practice:
    return _Practice(name, performance, found.saving_against(performance.cost_rate))


def _claim(found: Findings, rival: _Practice, words: Words) -> str:
    if rival.saved is None:
        return (
            f"**No saving is claimed** against {rival.name}, because it would rest on a "
            "replacement age that no unit in the log has reached."
        )
    if rival.saved == 0:
        return f"In the long run, the plan costs the same as {rival.name}."

    verb = "saves" if rival.saved > 0 else "loses"
    difference = abs(rival.saved)
    percentage = percent(difference / rival.performance.cost_rate)
    caveat = ", even without the ages marked †" if found.long_run.extrapolated else ""
    return (
        f"Against {rival.name}, the plan **{verb} {words.rate(difference)}** in the long run, or "
        f"{percentage}{caveat}."
    )


def _comparison(
    found: Findings, rivals: list[_Practice], supported: Performance, words: Words
) -> Table:
    own_name = "this plan"
    if found.long_run.extrapolated:
        own_name += ", without the ages marked †"
    own = _Practice(own_name, supported, saved=None)

    rows: list[list[Cell]] = []
    for name, performance, saved in [*rivals, own]:
        stock = Number(performance.policy.base_stock)
        cost = amount(performance.cost_rate)
        failing = share(performance.failure_probability)
        cut = "" if saved is None else share(saved / performance.cost_rate)
        rows.append([name, stock, cost, failing, cut])

    header = ["practice", "spares", words.cost_rate, "lives ending in failure", "the plan saves"]
    return Table(header, rows)
