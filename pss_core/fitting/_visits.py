"""Signs that a log needs other arguments than `fit` was given. None changes an estimate."""

import numpy as np

from .._support import markdown
from ..histories import Histories, life_table_of, read_at_starts, readings_of, spells_of
from ._model import Model
from ._rounds import CLEAR, FEWEST, Rounds
from ._settings import Settings
from .panel import PanelModel

# A bias matters from this size, if it is also this many standard errors. `make bench ONLY=bias`
# shows the coverage on each side of that point.
_LEAST_BIAS, _LEAST_ERRORS = 0.07, 0.8
_GROSS_BIAS = 0.2  # from this size it matters, whatever the standard error
_COMMON_SKIPS = 0.1  # the share of moves from which ignoring skips distorts a sojourn

_RARE_VISITS = (
    "Condition seems to be read at visits about {} apart, which is rare enough to bias this fit: "
    "healthy units look frailer and slower to wear than they are, and the intervals often miss. "
    'Unless each change was logged when it happened, pass `moves="found"`.'
)
_CHANGES_ONLY = (
    "The changes of condition fall on visits about {} apart, but the visits that found no change "
    "have no rows. Units then seem to wear late and to skip states. Give a row for every visit, "
    'and pass `moves="found"`.'
)
_ROWS_FOLLOW_MOVES = (
    "Rows seem to have been written because the condition changed, or equal readings to have been "
    "merged. This fit takes the rows for visits that would have been made anyway, and can then be "
    'far out. Give a row for every visit, or pass `moves="exact"`.'
)
_COPIED = (
    "Units that were removed between visits hardly ever show a change, so their last reading seems "
    "to have been copied onto that row. This fit takes it for a new one, which makes wear look too "
    "slow. Leave the condition blank on a row where none was read."
)
_ON_THE_ROUNDS = (
    "The failures fall on the rounds, so they seem to have been found there, some time after they "
    'happened. That makes lives look too long. If so, pass `failures="found"`.'
)
_ONE_VISIT = (
    "The failures fall at the same few ages as the survivors. If each unit was looked at only "
    'once, and a failure came at some time before, lives look far too long: pass `failures="found"`'
    ". If the ages were only rounded, read the log with `last_ok=None`."
)
_MANY_SKIPS = (
    "Units skip a state more often than the time between readings can explain, but this fit lets "
    "each state lead only to the next."
)
_SKIPPED = "A state was skipped between readings ({:,} in all), which counts as a very short stay."
_IF_SKIPS = (
    "If units really jump a state, pass `skips=True`. If only the visits that found a change have "
    "rows, give a row for every visit instead."
)


def visit_checks(
    histories: Histories, settings: Settings, model: Model
) -> tuple[list[str], list[str]]:
    """Return a warning for each argument or row that the log seems to need, and then notes."""
    rows = readings_of(histories)
    lives = life_table_of(histories)
    rounds = Rounds(rows, spells_of(histories).unit_counts()) if rows else None
    warnings, notes = _about_moves(histories, settings, model, rounds)

    said_last_ok = lives is not None and lives.said_last_ok
    if rounds and settings.failures == "exact" and not said_last_ok:
        one_life_each = lives is None or np.diff(lives.positions).all()
        if rounds.finds_failures():
            warnings.append(_ON_THE_ROUNDS)
        elif rounds.shares_ages() and one_life_each:
            if rounds.looks_once():
                warnings.append(_ONE_VISIT)
            else:
                notes.append(_ONE_VISIT)

    if rows and rows.intervals and settings.hides_moves(len(histories.states)):
        end = "began" if read_at_starts(rows) else "ended"
        notes.append(f"Each reading is taken to have been made when its interval {end}.")
    return warnings, notes


def _about_moves(
    histories: Histories, settings: Settings, model: Model, rounds: Rounds | None
) -> tuple[list[str], list[str]]:
    found = settings.moves == "found"
    unlogged = rounds.unlogged_interval() if rounds else 0.0
    if unlogged and (found or _biased(histories, unlogged)):
        return [_CHANGES_ONLY.format(markdown.figure(unlogged, 2))], []

    warnings = []
    step = rounds.moves.mean() if rounds and rounds.finds_moves() else 0.0
    if not found and step and _biased(histories, step):
        warnings.append(_RARE_VISITS.format(markdown.figure(step, 2)))
    if found and rounds:
        if rounds.follows_moves():
            warnings.append(_ROWS_FOLLOW_MOVES)
        elif rounds.copies_last_readings():
            return [_COPIED], []  # they would pass for skips too

    skipped = histories.adjustments["skipped states"]
    if settings.skips or not skipped:
        return warnings, []

    if isinstance(model, PanelModel) and found:
        share, error = model.unexplained_skips()
    else:
        share, error = _excess_skips(histories, step)
    if share > max(_COMMON_SKIPS, CLEAR * error):
        warnings.append(f"{_MANY_SKIPS} {_IF_SKIPS}")
    notes = [] if found else [f"{_SKIPPED.format(skipped)} {_IF_SKIPS}"]
    return warnings, notes


def _biased(histories: Histories, step: float) -> bool:
    """Return whether seeing each move half a step late shifts some sojourn enough to matter."""
    watched = np.array(histories.time_at_risk) > 0
    time = np.array(histories.time_at_risk)[watched]
    moves = np.array(histories.moves)[watched]
    failures = np.array(histories.failures)[watched]

    # A unit that moves and fails before the next visit is never seen to move.
    rates = np.diff(failures / time).clip(0)
    # Only the first stay grows by the delay, since a later one also begins late.
    rates[:1] += moves[0] / time[0]
    bias = step / 2 * rates

    errors = 1 / np.sqrt(np.maximum(moves[:-1], 1))
    limit = np.clip(_LEAST_ERRORS * errors, _LEAST_BIAS, _GROSS_BIAS)
    return bool(((bias > limit) & (moves[:-1] >= FEWEST)).any())


def _excess_skips(histories: Histories, step: float) -> tuple[float, float]:
    """Return the share of moves that skip a watched state, less those that a step would hide.

    Its standard error comes second.
    """
    spells = spells_of(histories)
    weights = spells.unit_counts()[spells.unit]
    time = np.array(histories.time_at_risk)

    # A move could have been a skip only if two or more watched states lay ahead.
    watched = np.flatnonzero(time)
    following = watched.take(watched.searchsorted(spells.state, "right"), mode="clip")
    moved = spells.next_state > spells.state
    could = moved & (following < watched[-1])
    count = weights @ could
    if count < FEWEST:
        return 0.0, 1.0

    # The chance of passing right through the next state within one step, or one gap.
    left = np.bincount(spells.state, weights * moved, len(time))
    rates = (left + np.array(histories.failures)) / np.maximum(time, 1e-100)  # a time may be 0
    passes = rates[following[could]] * (step + spells.gap[could]) + 1e-12  # and so may a step
    hidden = weights[could] @ (1 + np.expm1(-passes) / passes) / count

    share = weights @ (could & (spells.next_state > following)) / count
    error = np.sqrt(max(share * (1 - share), 1 / count) / count)
    return float(share - hidden), float(error)
