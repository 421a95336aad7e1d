"""Corrupt each formula in a chapter's own cells, and see its SymPy check fail.

The cells tagged `symbolic` need nothing but the set-up cell and each other.
"""

import re
from functools import cache

import matplotlib as mpl
import pytest
import sympy as sp
from building.mistakes import MISTAKES
from building.symbolic_checks import checks_in, is_symbolic
from chapters import NOTEBOOKS, code_cells, printed

FILE = "book/_tools/building/mistakes.py"
each_chapter = pytest.mark.parametrize("name", MISTAKES)


def symbolic_cells(name):
    assert name in NOTEBOOKS, f"{FILE} names {name!r}, but no notebook is called that."
    return [cell.source for cell in code_cells(name) if is_symbolic(cell)]


@cache
def as_written(name):
    """Run the chapter's symbolic cells, and return its names and what they were before each."""
    names, before = {}, []
    with mpl.rc_context():
        exec(code_cells(name)[0].source, names)
    for source in symbolic_cells(name):
        before.append(dict(names))
        exec(source, names)
    return names, before


@cache
def first_failure(name, mistake):
    """Run on from the corrupted cell, and return the one that fails, as written, and its error."""
    cells, (names, before) = symbolic_cells(name), as_written(name)
    first = next(place for place, source in enumerate(cells) if mistake.right in source)
    # Functions from earlier cells look names up in this very dictionary.
    names.clear()
    names.update(before[first])
    for source in cells[first:]:
        try:
            exec(source.replace(mistake.right, mistake.wrong), names)
        except AssertionError as error:
            return source, str(error)
    return None, ""


@pytest.mark.parametrize(
    ("name", "mistake"), [(name, mistake) for name in MISTAKES for mistake in MISTAKES[name]]
)
def test_a_corrupted_formula_fails_its_check_and_not_just_its_control(name, mistake):
    assert "".join(symbolic_cells(name)).count(mistake.right) == 1, (
        f"In {FILE}, {mistake.right!r} must occur just once in the cells tagged `symbolic`. "
        "Copy it from there again, in case `make format` has changed its spaces."
    )
    source, message = first_failure(name, mistake)
    assert source is not None, f"The check still passes with {mistake.wrong!r}."
    assert "fails" in message, f"{mistake.wrong!r} must spoil the relation, and not its control."


@each_chapter
def test_each_check_offers_one_or_two_mistakes_that_it_catches(name):
    for check in checks_in(code_cells(name), name):
        assert 1 <= len(check.offers) <= 2, (
            f"In {FILE}, give one or two of this check's mistakes the words for a button."
        )
        assert {first_failure(name, offer)[0] for offer in check.offers} == {check.own[-1]}


@each_chapter
def test_each_check_shows_a_formula_and_what_its_control_leaves(name):
    for check in checks_in(code_cells(name), name):
        shown = printed(check.cell)
        assert " = " in shown.partition("$$")[2], (
            "Typeset what SymPy found with `show`, and refresh."
        )
        assert "control leaves" in shown or r"\text{control" in shown, (
            "Give `verify` a control, and refresh."
        )
        assert "too long to print" not in shown, "Choose a control that leaves a shorter formula."


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_no_check_escapes_these_tests(name):
    for cell in code_cells(name):
        if re.search(r"\bverify\(", cell.source):
            assert is_symbolic(cell), f"Tag this cell `symbolic`:\n{cell.source}"
    if symbolic_cells(name):
        assert name in MISTAKES, f"Add {name!r} to {FILE}, with a way to corrupt each check."


def test_chapter_3_finds_the_six_derivatives_that_appendix_a_prints():
    t0, t1, t2, s0, s1 = sp.symbols("t_0:3 s_0:2", positive=True)
    F0, F1, F2, g0, g1, h0, Psi = sp.symbols("F_0:3 g_0:2 h_0 Psi", cls=sp.Function)
    slopes_of_M = [
        sp.Integral(g0(s0), (s0, t0, sp.oo)) * (1 - F0(t0)),
        sp.Integral((1 - F1(s0, t1)) * g1(s0, s1), (s0, 0, t1), (s1, t1, sp.oo)),
        sp.Integral((1 - F2(s0, s1, t2)) * g1(s0, s1), (s0, 0, s1), (s1, 0, t2)),
    ]
    slopes_of_Q = [h0(t) * Psi(i) * slopes_of_M[i] for i, t in enumerate([t0, t1, t2])]
    proof = next(checks_in(code_cells("03_cycle"), "03_cycle"))
    shown = re.findall(r" = (.*?)\$\$", printed(proof.cell))
    wanted = [sp.latex(slope).replace(r"\limits", "") for slope in slopes_of_M + slopes_of_Q]
    assert shown == wanted
