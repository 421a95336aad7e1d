"""Which questions the bank holds, in which week, and for which of the guide's outcomes."""

from collections.abc import Callable
from functools import partial
from itertools import groupby

from building.questions.kinds import Question

from lecturer.seeds import Draw, first_suitable

from . import from_the_book
from . import on_the_records as records
from . import on_the_solver as solver
from .items import Item, as_numbers

Maker = Callable[[Draw], Question]
TYPED, CHOSEN = True, False
# A name stands for one of the book's own questions.
_WEEKS: dict[int, list[tuple[str | Maker, int, bool]]] = {
    1: [
        ("bill_for_a_failure", 1, TYPED),
        ("threshold_is_an_age", 1, TYPED),
        ("already_past_the_threshold", 1, TYPED),
        ("hazard_is_a_rate", 1, CHOSEN),
        ("age_does_not_restart", 1, CHOSEN),
        (solver.weibull_survival, 1, TYPED),
        ("ratio_of_means", 1, TYPED),
        (solver.price_of_a_rule, 1, TYPED),
        ("missing_share", 1, CHOSEN),
        ("area_is_a_mean_time", 1, CHOSEN),
        ("price_of_working_time", 3, CHOSEN),
        ("trade_between_states", 3, CHOSEN),
        (solver.one_small_step, 5, TYPED),
    ],
    2: [
        (solver.new_pumps_in_a_year, 2, TYPED),
        ("two_swaps_and_one_spare", 2, CHOSEN),
        ("littles_law", 2, TYPED),
        ("offered_load", 2, TYPED),
        (solver.erlang_b_by_hand, 2, TYPED),
        ("lost_demands_bring_no_work", 2, TYPED),
        ("holding_is_not_a_hazard", 2, CHOSEN),
        ("ten_times_the_fleet", 2, CHOSEN),
        (solver.one_more_spare, 2, TYPED),
        ("worst_cycle", 1, CHOSEN),
        ("judge_by_the_cost", 5, CHOSEN),
        (solver.loop_that_stops_early, 5, CHOSEN),
    ],
    3: [
        ("net_cost_of_a_cycle", 4, TYPED),
        ("next_fee", 4, CHOSEN),
        (solver.ratio_by_hand, 4, TYPED),
        (solver.which_range, 4, CHOSEN),
        ("equal_hazard_age", 3, TYPED),
        ("why_keep_past_the_fee", 3, CHOSEN),
        (solver.whole_bill, 5, TYPED),
        ("first_rise_proves_nothing", 5, CHOSEN),
        ("meaning_of_the_floor", 5, CHOSEN),
        ("bound_on_the_stock", 5, TYPED),
        (solver.when_the_search_stops, 5, TYPED),
        (solver.net_cost_of_keeping, 3, TYPED),
    ],
    4: [
        (records.peakedness_of_a_larger_fleet, 2, CHOSEN),
        (records.when_to_simulate, 2, CHOSEN),
        (records.fair_comparison, 2, CHOSEN),
        (records.mean_life, 6, TYPED),
        (records.link_from_a_log, 6, TYPED),
        (records.sojourn_from_a_log, 6, TYPED),
        (records.exposure_of_a_late_record, 6, TYPED),
        (records.nelson_aalen, 6, TYPED),
        (records.regret_of_a_fit, 6, TYPED),
        (records.reading_a_bootstrap, 6, CHOSEN),
    ],
}


def _item(
    name: str, make: Maker, week: int, outcome: int, typed: bool, draw: Draw
) -> Item:
    question = make(draw)
    text, choices, numbers = question.text, list(question.choices), ()
    if typed:
        numbers, unit = as_numbers(question.choices)
        text += f" Answer in {unit}." if unit else ""
        if not numbers[0].value.is_integer():
            text += " Three significant digits are enough."
    else:
        draw.shuffle(choices)
    return Item(name, week, outcome, text, tuple(choices), numbers)


def draw(seed: int) -> list[Item]:
    items = []
    for week, entries in _WEEKS.items():
        for source, outcome, typed in entries:
            name = getattr(source, "__name__", source)
            make = from_the_book.MAKERS.get(name, source)
            item = partial(_item, name, make, week, outcome, typed)
            items.append(first_suitable(item, seed, name))
    return items


def by_week(items: list[Item]) -> dict[int, list[Item]]:
    return {week: list(own) for week, own in groupby(items, lambda item: item.week)}
