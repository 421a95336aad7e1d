"""The section on the next twelve periods, under the option that the plan advises."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._budget import PERIODS
from .._findings import Findings
from .._forecast import Forecast, mean_total
from ._blocks import Block, Cell, Chart, Number, Panel, Spread, Table, amount
from ._words import VISIBLE, Words, counted

# A budget that differs from the long-run cost by more than this share gets an explanation.
_UNSETTLED = 0.05
# So do purchases that exceed this many times the usual number, and by this many units.
_PURCHASES_FACTOR = 2
_PURCHASES_MARGIN = 2
# A mean lies visibly above its range if it is this many times the upper end.
_ABOVE_RANGE = 1.001


def with_extra_spares(found: Findings, ahead: Forecast) -> Forecast:
    """Return the forecast with the extra spares bought in its first period."""
    price = found.price_of_spares
    added = np.zeros(PERIODS)
    added[0] = price
    mean, low, high = ahead.totals["cost"]
    return replace(
        ahead,
        cost=ahead.cost + added,
        ranges=ahead.ranges | {"cost": ahead.ranges["cost"] + added[:, None]},
        totals=ahead.totals | {"cost": (mean + price, low + price, high + price)},
    )


def why_unsettled(found: Findings, ahead: Forecast) -> str:
    """Return why the periods' cost is far from that of the long run, or nothing if it is not."""
    mean = mean_total(ahead, "cost")
    steady = found.best.cost_rate * found.span
    if abs(mean - steady) <= _UNSETTLED * steady:
        return ""
    if mean > steady and found.overdue:
        return "there is a backlog to clear"
    return "the units' ages have not yet settled into their long-run mix"


def next_periods(found: Findings, advised: Forecast, words: Words) -> Iterator[Block]:
    if advised.replacements.max() < VISIBLE:
        yield f"Replacements are too rare for one {words.period} to differ much from another."
        return

    ahead = with_extra_spares(found, advised)
    headings = _headings(ahead, words)
    yield " ".join(_about_the_cost(found, advised, words))
    yield _about_the_ranges(found, ahead, words)
    yield _table(ahead, headings, words)
    yield _chart(ahead, headings, words)


def _about_the_cost(found: Findings, ahead: Forecast, words: Words) -> Iterator[str]:
    if found.runs_to_failure:
        how = "each unit replaced when it fails"
    elif found.waits:
        how = "each due unit waiting until a spare is ready"
    else:
        how = "each unit replaced as it falls due"
    yield f"This is the budget {words.period} by {words.period}, with {how}."
    if found.extra_spares:
        spares = counted(found.extra_spares, "extra spare")
        yield f"The first {words.period}'s cost includes {spares}."

    if cause := why_unsettled(found, ahead):
        yield f"These {words.period}s do not cost what later ones will, because {cause}."

    for_backlog = 0 if found.waits else max(found.overdue - found.stock, 0)
    bought_later = mean_total(ahead, "purchases") - for_backlog
    usual = mean_total(ahead, "replacements") * found.best.stockout_probability
    if not found.waits and bought_later > _PURCHASES_FACTOR * usual + _PURCHASES_MARGIN:
        yield (
            "Units of similar age fall due together, so more of them are bought new than the "
            "long-run fill rate suggests."
        )


def _about_the_ranges(found: Findings, ahead: Forecast, words: Words) -> str:
    causes = "chance and for the doubt in the fit" if found.long_run.resampled else "chance alone"
    text = (
        f"Each mean has its 90% range, which allows for {causes}. The replacements include "
        "those after a failure and those that must be bought new."
    )
    if not found.monthly:
        text += f" A period lasts {words.periods(1)}."

    _, high = ahead.ranges["cost"].T
    if (ahead.cost > _ABOVE_RANGE * high).any():
        text += " Where a failure is rare but expensive, the mean cost can lie above its range."
    return text


def _headings(ahead: Forecast, words: Words) -> dict[str, str]:
    """Return a heading for each measure, apart from one that is nil or repeats the first."""
    headings = {"replacements": "replacements"}
    for measure, heading in [("failures", "failures"), ("purchases", "bought new")]:
        repeats = np.array_equal(getattr(ahead, measure), ahead.replacements)
        if mean_total(ahead, measure) >= VISIBLE and not repeats:
            headings[measure] = heading
    return headings | {"cost": f"cost{words.in_money}"}


def _table(ahead: Forecast, headings: dict[str, str], words: Words) -> Table:
    rows: list[list[Cell]] = []
    for period in range(PERIODS):
        row: list[Cell] = [Number(period + 1)]
        for measure in headings:
            mean = getattr(ahead, measure)[period]
            low, high = ahead.ranges[measure][period]
            row.append(_spread(ahead, measure, mean, low, high))
        rows.append(row)

    totals = [_spread(ahead, measure, *ahead.totals[measure]) for measure in headings]
    rows.append(["all", *totals])
    return Table([words.period, *headings.values()], rows)


def _chart(ahead: Forecast, headings: dict[str, str], words: Words) -> Chart:
    periods = np.arange(1, PERIODS + 1)
    panels = []
    for measure, label in headings.items():
        means = getattr(ahead, measure)
        if measure == "cost" or means.max() >= VISIBLE:
            ranges = ahead.ranges[measure]
            panels.append(Panel(words.period, label, periods, {"": means}, ranges=ranges))
    caption = f"Each bar is the mean for one {words.period}, and its line the 90% range."
    return Chart(panels, caption)


def _spread(ahead: Forecast, measure: str, mean: float, low: float, high: float) -> Spread:
    """Every cost is rounded like that of the average period."""
    if measure == "cost":
        typical = ahead.cost.mean()
        return Spread(amount(mean, typical), amount(low, typical), amount(high, typical))
    return Spread(Number(mean, 1), Number(low), Number(high))
