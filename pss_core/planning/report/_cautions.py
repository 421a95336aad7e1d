"""Where to be careful. Each caution follows from values, and never from another's wording."""

from collections.abc import Iterator
from typing import NamedTuple

from ...fitting import Fit, settings_of, warning_count
from .._findings import Findings
from .._kaplan_meier import AgeCurves
from .._time_units import unit_in
from ._blocks import Chart, Panel, amount, share
from ._words import Words, counted, plural

# With fewer failures than this, the plan is only a first guess.
_FEW_FAILURES = 20
# If a larger share would outlive the log's oldest unit, running to failure is an extrapolation.
_OUTLIVING = 0.25
# Holding a spare for one cycle cannot really cost this many times the price of a new unit.
_ABSURD_HOLDING = 20
# The chart of cost against age reaches up to this many times the costs at the older ages.
_HEADROOM = 1.5


class Caution(NamedTuple):
    """If it could overturn the plan, it has a `headline`, which goes at the top."""

    text: str
    headline: str = ""


def cautions(found: Findings, words: Words) -> Iterator[Caution]:
    fitted = found.fitted
    if fitted:
        yield from _notes_of(fitted)
    if found.curves:
        yield _about_the_weibull(found.curves, words)
    yield from _about_units(found, words)
    if fitted:
        yield from _about_extrapolation(found, fitted, words)
        yield from _about_the_evidence(found, fitted)
        yield from _about_the_rows(found, fitted)
    if found.forecast and found.best.policy.base_stock:
        yield Caution(
            "The budget takes a new unit to arrive at once, and the workshop to handle any number "
            "of units together. When a new unit is bought, the one that it replaces is scrapped."
        )
    yield _about_the_model(found, words)


def age_chart(found: Findings, curves: AgeCurves, words: Words) -> Chart:
    series = {"Weibull": curves.weibull, "Kaplan–Meier": curves.records}
    age = found.best.policy.thresholds[0]
    mark = age if age <= curves.ages[-1] else None
    top = _HEADROOM * max(curves.weibull[-1], curves.records[curves.cheapest :].max())
    x_label = f"replacement age ({words.times})"
    panel = Panel(x_label, words.cost_rate, curves.ages, series, mark, top=top)

    caption = "The long-run cost of replacing at each age, up to the oldest in the log"
    if found.system.inspection_cost:
        caption += ", without the inspections"
    caption += "."
    if mark:
        caption += " The dot marks the plan's age."
    return Chart([panel], caption)


def _notes_of(fitted: Fit) -> Iterator[Caution]:
    """The warnings come first among the notes, and one headline stands for them all."""
    warned = warning_count(fitted)
    for place, note in enumerate(fitted.notes):
        if warned and place == 0:
            headline = f"The checks of the log and its fit raised {counted(warned, 'warning')}."
            yield Caution(note, headline)
        else:
            yield Caution(note)


def _about_the_weibull(curves: AgeCurves, words: Words) -> Caution:
    planned, cheapest = curves.planned, curves.cheapest
    text = (
        "The Kaplan–Meier estimate follows the records without assuming a distribution. For "
        f"replacing at age {amount(curves.ages[planned])}, it gives "
        f"{words.rate(curves.records[planned])} against the Weibull's "
        f"{amount(curves.weibull[planned])}."
    )
    if cheapest != planned:
        age = amount(curves.ages[cheapest])
        by_records = amount(curves.records[cheapest])
        by_weibull = amount(curves.weibull[cheapest])
        text += f" At its own best age, {age}, it gives {by_records} against {by_weibull}."

    if not curves.disagree:
        return Caution(f"{text} The two differ by under a tenth, or by what chance could explain.")
    return Caution(
        f"{text} So the records **disagree with the Weibull** by more than chance can explain, and "
        "the plan's age and saving are unconfirmed until you know why. One possible cause is "
        "failures that were logged at rounded ages.",
        "The records disagree with the fitted Weibull about the cost of replacing by age.",
    )


def _about_units(found: Findings, words: Words) -> Iterator[Caution]:
    system = found.system
    logged = found.logged_in
    costed = unit_in(found.time_unit)
    holding = system.stock_holding_cost * found.best.cycle_length / system.new_cost

    rates = "`remanufacture_rate` and the holding costs"
    wrong = "If so, this plan is wrong."
    if logged and costed and logged != costed:
        yield Caution(
            f"The log's ages seem to be in {plural(logged)}, but the plan's `time_unit` is the "
            f"{words.time}, and nothing is converted. Either make it the {logged} and give {rates} "
            f"per {logged}, or turn the ages into {words.times} before you read the log.",
            f"The log seems to be in {plural(logged)} and the costs in {words.times}. {wrong}",
        )
    elif holding > _ABSURD_HOLDING and not found.long_run.buys_new:
        yield Caution(
            "Holding one spare for as long as a unit stays in service would cost "
            f"{amount(holding)} times the price of a new one. Check that {rates} are given per "
            f"{words.time}, in the same unit as the ages.",
            f"The ages and the costs seem to use different units of time. {wrong}",
        )


def _about_extrapolation(found: Findings, fitted: Fit, words: Words) -> Iterator[Caution]:
    long_run = found.long_run
    oldest = f"{amount(long_run.oldest)} {words.times}"
    if long_run.extrapolated:
        yield Caution(
            f"No unit in the log is older than {oldest}, so a replacement age marked † comes from "
            "extending the Weibull beyond the records, as do the stock and the costs. Fit again as "
            "the fleet grows older, and before you act on that age.",
            "A replacement age lies beyond every age in the log, so it is provisional.",
        )
        return

    outliving = fitted.product.state_probabilities(long_run.oldest).sum()
    if outliving > _OUTLIVING:
        yield Caution(
            f"By the fit, {share(outliving)} of units would outlive the oldest in the log, at "
            f"{oldest}. So the cost of running to failure is partly an extrapolation."
        )


def _about_the_evidence(found: Findings, fitted: Fit) -> Iterator[Caution]:
    failures = sum(fitted.histories.failures)
    if failures < _FEW_FAILURES:
        yield Caution(
            f"With fewer than {_FEW_FAILURES} failures, treat the plan as a first guess.",
            f"The log has only {counted(failures, 'failure')}.",
        )

    _, lowest_shape, _ = fitted.intervals["shape"]
    if lowest_shape < 1 < fitted.shape:
        yield Caution(
            "The records do not prove that age matters. Try a fit with `shape=1` as well."
        )

    long_run = found.long_run
    if not long_run.doubt:
        yield Caution(f"The plan does not allow for the doubt in the fit. {long_run.why_no_doubt}")
    elif long_run.doubt.resamples != long_run.resamples:
        dropped = long_run.resamples - long_run.doubt.resamples
        yield Caution(
            f"Of {long_run.resamples} resamples of the log, {dropped} had no failures or no finite "
            "estimate. Leaving such resamples out makes the intervals and ranges too narrow."
        )


def _about_the_rows(found: Findings, fitted: Fit) -> Iterator[Caution]:
    settings = settings_of(fitted)
    states = len(fitted.link)
    if settings.hides_moves(states) and not found.system.inspection_interval:
        yield Caution(
            "The log's changes of condition were found at inspections, but the plan acts on each "
            "at once. Unless you will fit sensors, give the system an `inspection_interval` and "
            "an `inspection_cost`.",
            "The log comes from inspections, but this plan is for a fleet that is always watched.",
        )
    if states > 1 and settings.moves == "exact":
        yield Caution(
            "The fit assumes that each change of condition was logged when it happened. If it was "
            'only found at an inspection, fit with `moves="found"`.'
        )
    if settings.failures == "found":
        yield Caution(
            "The plan takes a failure to be noticed at once. If a failed unit waits for the next "
            "inspection, add the cost of that wait to `failure_penalty`."
        )
    if improved := fitted.histories.adjustments["readings that improved"]:
        yield Caution(
            f"Readings improved {counted(improved, 'time')}, but the model lets no unit recover. "
            "Treat a unit as being in the worst state that it has ever shown."
        )
    if found.fleet and found.outlook and found.fleet.logged:
        yield Caution(
            "Each unit's age and condition are those of its last row in the log, or of the end of "
            "the records. If time has passed since then, give the present ones in `in_service=`."
        )


def _about_the_model(found: Findings, words: Words) -> Caution:
    text = "The model takes every replacement to be as good as new"
    if words.has_states and found.system.inspection_interval:
        text += ", and each unit's inspections to count from its own installation"
    elif words.has_states:
        text += ", and a change of condition to be seen and acted on at once"
    return Caution(f"{text}.")
