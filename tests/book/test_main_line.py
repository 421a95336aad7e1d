"""The shape of chapters 1 to 7, and the numbering of every page's figures."""

import re
from dataclasses import replace
from itertools import pairwise

import pytest
from chapters import CHAPTERS, NOTEBOOKS, code_cells, printed, tags
from nbformat.v4 import new_markdown_cell
from scipy.optimize import minimize

import pss_core as pss

COURSE = CHAPTERS[:7]
ENDING = ["What to remember", "Exercises", "A change to try"]


def parts(name):
    """Return the cells of a chapter's main line, and those that a first reading may skip."""
    cells = NOTEBOOKS[name].cells
    (start,) = (k for k, cell in enumerate(cells) if cell.source.startswith("## Going deeper"))
    return cells[:start], cells[start:]


def words(cells):
    return "\n".join(
        cell.source if cell.cell_type == "markdown" else printed(cell) for cell in cells
    )


@pytest.mark.parametrize("name", COURSE)
def test_the_main_line_has_no_proofs_and_ends_in_the_same_way(name):
    main_line, rest = parts(name)
    assert re.findall("^## (.*)", words(main_line), re.M)[-3:] == ENDING
    assert "A first reading may skip this part" in rest[0].source
    assert not [cell for cell in main_line if {"symbolic", "aside"} & {*tags(cell)}]
    assert not [cell for cell in rest if "question" in tags(cell)]


def test_the_main_line_numbers_its_equations_in_order():
    numbers = re.findall(r"\\tag\{(\w+)\}", words(c for name in COURSE for c in parts(name)[0]))
    assert numbers == ["1", "2", "2a", "2b", "2c", "2d", *map(str, range(3, 19))]


def test_chapter_7_explains_each_number_that_the_opening_page_promises():
    promised = re.findall(r"\d+(?:\.\d)?", "".join(map(printed, code_cells("index"))))
    ending = words(parts(COURSE[6])[0]).partition("## The optimum")[2]
    in_bold = re.findall(r"\d+(?:\.\d)?", " ".join(re.findall(r"\*\*(.+?)\*\*", ending, re.S)))
    assert len(promised[:6]) == 6 and set(promised[:6]) <= set(in_bold)


def test_chapter_2_has_the_same_bearing_cages_as_chapter_15():
    first, second = (
        re.search(r"broke_at = .*?\}", "".join(cell.source for cell in code_cells(name)), re.S)[0]
        for name in ("02_when_to_replace", "15_real_fleets")
    )
    assert first == second


def test_the_worked_numbers_and_the_task_that_the_text_states():
    assert pss.erlang_loss(4, 4) == pytest.approx(32 / 103)  # chapter 4
    possible = pss.examples.pumps().product.cycle([28, 11, 4])  # Figure 2.3
    assert possible.length > 19 and possible.failure_probability < 0.09
    shaking = 10 * pss.examples.pumps().product.hazard(15, 2)  # exercise 16.3
    assert round(float(shaking), 1) == 1


def lacks_a_caption(cell):
    """A plan writes a caption under each of its plots, with no number, since it leaves the book."""
    outputs = [output.get("data", {}) for output in cell.get("outputs", [])]
    return any(
        "image/png" in plot and not re.fullmatch(r"\*[^*]+\*", after.get("text/markdown", ""))
        for plot, after in zip(outputs, [*outputs[1:], {}], strict=False)
    )


@pytest.mark.parametrize("name", sorted(set(NOTEBOOKS) - {"assignment"}))
def test_each_figure_is_followed_by_a_caption_with_the_next_number(name):
    cells = NOTEBOOKS[name].cells
    captions = [
        words([after]).strip()
        for cell, after in zip(cells, [*cells[1:], new_markdown_cell()], strict=True)
        if not {"solution", "illustration"} & {*tags(cell)} and lacks_a_caption(cell)
    ]
    page = str(int(name[:2])) if name[0].isdigit() else r"\w"
    for number, caption in enumerate(captions, 1):
        assert re.match(rf"\*Figure {page}\.{number}\. ", caption), (
            f"After plot {number}, add a cell that begins `*Figure {page}.{number}. ` in italics."
        )


@pytest.mark.parametrize("name", sorted(NOTEBOOKS))
def test_an_illustration_is_followed_by_a_caption_with_no_number(name):
    for cell, after in pairwise(NOTEBOOKS[name].cells):
        if "illustration" in tags(cell):
            assert re.match(r"\*(?!Figure)[^*]+\*$", words([after]).strip(), re.M)


def test_joint_planning_matters_when_spares_are_expensive_to_hold_and_slow_to_rebuild():
    """Chapter 1's measure, against a search over the separate plan's own cost."""
    pumps = pss.examples.pumps()

    def cost_with_spares_to_hand(ages):
        cycle = pumps.product.cycle(sorted(abs(ages), reverse=True))
        penalty = pumps.failure_penalty * cycle.failure_probability
        return (pumps.remanufacture_cost + penalty) / cycle.length

    ages = minimize(cost_with_spares_to_hand, [30, 10, 5], method="Nelder-Mead", tol=1e-8).x

    def saving(holding, rate):
        costs = {"stock_holding_cost": holding, "wip_holding_cost": 0.6 * holding}
        fleet = replace(pumps, remanufacture_rate=rate, **costs)
        apart = min(pss.evaluate(fleet, pss.Policy(c, ages)).cost_rate for c in range(60))
        return 1 - pss.optimize(fleet).cost_rate / apart

    assert f"saves only {saving(0.1, 0.5):.2%}" in words(parts(COURSE[0])[0])
    either = saving(1, 0.5), saving(0.1, 1 / 6)
    assert saving(0.1, 0.5) < min(either) and saving(1, 1 / 6) > max(*either, 0.05)
