"""Where to be careful. Each caution follows from values, and never from another's wording."""

from collections.abc import Iterator
from typing import NamedTuple

from ...fitting import Fit, settings_of, warning_count
from .._findings import Findings
from .._kaplan_meier import AgeCurves
from ._blocks import Chart, Panel, amount, first_sentence, pieces, share
from ._words import Words, counted

# With fewer failures than this, the plan is only a first guess.
_FEW_FAILURES = 20
# If a larger share would outlive the log's oldest unit, running to failure is an extrapolation.
_OUTLIVING = 0.25
# The first page quotes at most this many of the log's warnings.
_MOST_QUOTED = 3
# The chart of cost against age reaches up to this many times the costs at the older ages.
_HEADROOM = 1.5


class Caution(NamedTuple):
    """Any part may be missing. Only the `advice` may speak of Python's arguments."""

    #: For the section "Where to be careful".
    text: str = ""
    #: For the first page, if it could overturn the plan.
    headline: str = ""
    #: For the analyst.
    advice: str = ""

    def in_full(self) -> str:
        return f"{self.text or self.headline} {self.advice}".strip()


def cautions(found: Findings, words: Words) -> Iterator[Caution]:
    fitted = found.fitted
    if found.long_run.falling:
        yield from _about_a_falling_hazard(found)
    if found.curves:
        yield _about_the_weibull(found.curves, words)
    if fitted:
        yield from _about_extrapolation(found, words)
        yield from _about_the_evidence(found, fitted)
        yield from _about_the_rows(found, fitted)
    if found.advised and found.stock:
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


def warnings_in_brief(fitted: Fit) -> Iterator[str]:
    """Return the first page's lines on the fit's warnings, which come first among its notes."""
    warnings = fitted.notes[: warning_count(fitted)]
    if fitted.shape < 1:  # the first is then on the falling hazard, which the plan explains itself
        warnings = warnings[1:]

    # A warning opens with what was found, and goes on to the arguments that would settle it.
    findings = [first_sentence(warning) for warning in warnings]
    yield from [text for text in findings if not _names_an_argument(text)][:_MOST_QUOTED]
    if warnings:
        yield (
            f"The checks of the log raised {counted(len(warnings), 'warning')}, which the analyst "
            "should settle before this plan is signed. See “For the analyst”."
        )


def _names_an_argument(text: str) -> bool:
    return any("=" in piece for _, piece in pieces(text))


def _about_a_falling_hazard(found: Findings) -> Iterator[Caution]:
    if found.long_run.condition_may_pay:
        yield Caution(
            headline="Age does not wear these units, but those in a worse condition fail so much "
            "more often that replacing them early may pay. This plan does not do that.",
            advice="For a plan that acts on the condition alone, fit again with `shape=1`.",
        )
    yield Caution(
        "Failures that become rarer with age can come from a mix of weak and sound units, or from "
        "poor installation, and can hide a kind of failure that does come from wear. So find out "
        "why the young units fail."
    )
    if found.stock:
        yield Caution(
            "When new units often fail early, the demands for spares come in clusters. The shelf "
            "is then empty more often than the fill rate says, as the simulation's check shows."
        )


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

    if curves.close:
        return Caution(f"{text} The two differ by under a tenth.")
    if not curves.disagree:
        failures = counted(round(curves.failures[max(planned, cheapest)]), "failure")
        return Caution(
            f"{text} The two are more than a tenth apart, but the log has {failures} up to there, "
            "which is too few to tell whether the Weibull is wrong."
        )

    gaps = abs(curves.records / curves.weibull - 1)
    telling = max(planned, cheapest, key=lambda place: gaps[place])
    return Caution(
        f"{text} So the records **disagree with the Weibull** by more than chance can explain, and "
        "the plan's age and saving are unconfirmed until you know why. One possible cause is "
        "failures that were logged at rounded ages.",
        "The failures in the log do not follow the smooth curve of wear that this plan uses. "
        f"Replacing at an age of {amount(curves.ages[telling])} {words.times} costs "
        f"{words.long_run(curves.weibull[telling])} by that curve, but "
        f"{words.long_run(curves.records[telling])} by the log itself. So the plan's rule and its "
        "saving are unconfirmed.",
    )


def _about_extrapolation(found: Findings, words: Words) -> Iterator[Caution]:
    long_run = found.long_run
    oldest = f"{amount(long_run.oldest)} {words.times}"
    if long_run.extrapolated:
        yield Caution(
            f"No unit in the log is older than {oldest}, so a replacement age marked † comes from "
            "extending the Weibull beyond the records, as do the stock and the costs. Fit again as "
            "the fleet grows older, and before you act on that age.",
            f"The plan replaces units at an age that none in the log has reached, since the oldest "
            f"there is {oldest}. So it is provisional.",
        )
        return

    outliving = found.system.product.state_probabilities(long_run.oldest).sum()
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
            f"The log has only {counted(failures, 'failure')}, so this plan is a first guess.",
        )

    _, lowest_shape, _ = fitted.intervals["shape"]
    if lowest_shape < 1 < fitted.shape:
        yield Caution(
            "The records do not prove that age matters.",
            advice="Since the shape's interval includes 1, try a fit with `shape=1` as well.",
        )

    long_run = found.long_run
    if not long_run.doubt:
        yield Caution(
            "The plan does not allow for the doubt in the fit.", advice=long_run.why_no_doubt
        )
    elif long_run.doubt.resamples != long_run.resamples:
        dropped = long_run.resamples - long_run.doubt.resamples
        yield Caution(
            f"Of {long_run.resamples} resamples of the log, {dropped} had no failures or no finite "
            "estimate. Leaving such resamples out makes the intervals and ranges too narrow."
        )


def _about_the_rows(found: Findings, fitted: Fit) -> Iterator[Caution]:
    settings = settings_of(fitted)
    states = len(fitted.link)
    watched = not (found.system.inspection_interval or found.runs_to_failure)
    if settings.hides_moves(states) and watched:
        yield Caution(
            "The log's changes of condition were found at inspections, but the plan acts on each "
            "at once, which needs sensors.",
            "The log comes from inspections, but this plan is for a fleet that is always watched.",
            "Unless you will fit sensors, give the system an `inspection_interval` and an "
            "`inspection_cost`.",
        )
    if states > 1 and settings.moves == "exact":
        yield Caution(
            "The fit assumes that each change of condition was logged when it happened.",
            advice='If changes of condition were found at inspections, fit with `moves="found"`.',
        )
    if settings.failures == "found":
        yield Caution(
            "The plan takes a failure to be noticed at once.",
            advice="If a failed unit waits for the next inspection, add the cost of that wait to "
            "`failure_penalty`.",
        )
    if improved := fitted.histories.adjustments["readings that improved"]:
        yield Caution(
            f"Readings improved {counted(improved, 'time')}, but the model lets no unit recover. "
            "Treat a unit as being in the worst state that it has ever shown."
        )
    if found.fleet and found.outlook and found.fleet.logged:
        yield Caution(
            "Each unit's age and condition are those of its last row in the log, or of the end of "
            "the records.",
            advice="If time has passed since the log's last rows, give the units' present ages and "
            "conditions in `in_service=`.",
        )


def _about_the_model(found: Findings, words: Words) -> Caution:
    text = "The model takes every replacement to be as good as new"
    if found.runs_to_failure:
        return Caution(f"{text}.")
    if words.has_states and found.system.inspection_interval:
        text += ", and each unit's inspections to count from its own installation"
    elif words.has_states:
        text += ", and a change of condition to be seen and acted on at once"
    return Caution(f"{text}.")
