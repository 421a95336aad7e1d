"""The closing section, which is the only one that speaks of Python's arguments."""

from collections.abc import Iterator, Sequence

from ...fitting import settings_of
from .._findings import Findings
from ._blocks import Block
from ._cautions import Caution
from ._words import Words

_GIVE_A_TABLE = "give `in_service=` a table with each `unit`, its `age` and its `state`"
_HOW_TO_TELL = (
    "To say which units still run, put a word such as “in service” in the `failed` column of their "
    'last rows, and read the log with `running_if=["in service"]`. For a log of dates, `until=` '
    f"gives the end of the records. Or else {_GIVE_A_TABLE}."
)


def for_the_analyst(found: Findings, doubts: Sequence[Caution], words: Words) -> Iterator[Block]:
    advice = [doubt.advice for doubt in doubts if doubt.advice]
    advice += _to_get_a_budget(found)
    advice += _to_get_more(found, words)
    if found.fitted:
        settings = vars(settings_of(found.fitted)).items()
        arguments = ", ".join(f"{name}={value!r}" for name, value in settings)
        advice.append(f"The fit was made with `{arguments}`.")
    if advice:
        yield advice


def _to_get_a_budget(found: Findings) -> Iterator[str]:
    fleet = found.fleet
    if not found.exponential:
        yield (
            "The list of units and the budget need exponential sojourns. To get them, fit with "
            '`sojourns="exponential"`, or give `stats.expon` sojourns with the same means.'
        )
    if not fleet or not (fleet.logged or found.running):
        yield f"To get a list of the units to replace and a budget, {_GIVE_A_TABLE}."
    elif not found.running or (fleet.undecided and found.running < found.system.fleet_size):
        yield _HOW_TO_TELL


def _to_get_more(found: Findings, words: Words) -> Iterator[str]:
    if found.advised and not found.monthly:
        yield f"For a year's budget, give each unit's {words.times} in a year as `per_year=`."
    if not found.today:
        yield (
            "To see the saving against your present practice, and to count any extra spares in the "
            "budget, give your stock and replacement ages as `today=`."
        )
    if found.inspections and not found.system.inspection_cost:
        yield "The inspections were taken to be free, so give an `inspection_cost`."
