"""Show what a SymPy check finds, as formulas. It needs IPython."""

# The site runs this file in the reader's browser, so it imports nothing from the package.
import textwrap
from importlib import import_module
from typing import Any

import sympy as sp

__all__ = ["show", "verify"]

_LINE = 72  # characters of SymPy's pretty printer, which about fill a line of the book
_MOST_LINES = 2  # for a control's residual
_MOST_CHARACTERS = 300  # of a residual, in an error's message


def _display(markdown: str) -> None:
    ipython = import_module("IPython.display")
    ipython.display(ipython.Markdown(markdown))


def _expression(value: object, name: str) -> Any:
    try:
        expression = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise TypeError(f"{name} must be a SymPy expression or a number, not {value!r}.")
    # SymPy does not count 0.0 as equal to 0.
    return sp.S.Zero if expression.is_Float and expression.is_zero else expression


def _width(expression: Any) -> int:
    picture = sp.pretty(expression, use_unicode=True, wrap_line=False)
    return max(map(len, picture.splitlines()))


def _latex(expression: Any) -> str:
    text = str(sp.latex(expression))
    text = text.replace(r"\cdot \left(", r"\left(")  # which only SymPy 1.12 writes
    return text.replace(r"\int\limits", r"\int")  # as the paper sets an integral's limits


def _lines(expression: Any) -> list[str]:
    """Return the expression in TeX, with a long sum broken between its terms."""
    first, *others = expression.as_ordered_terms()
    lines = [_latex(first)]
    used = _width(first)
    for term in others:
        text = _latex(term)
        signed = text if text.startswith("-") else f"+ {text}"
        width = _width(term) + len(" + ")
        if used + width > _LINE:
            lines.append(signed)
            used = width
        else:
            lines[-1] += f" {signed}"
            used += width
    return lines


def _block(lines: list[str], left: str = "") -> str:
    if len(lines) == 1:
        return f"$${left}{lines[0]}$$"
    rows = "\\\\\n&".join(lines)
    return f"$$\\begin{{aligned}}\n{left}{{}}&{rows}\n\\end{{aligned}}$$"


def _what_a_control_leaves(control: Any) -> str:
    terms = control.as_ordered_terms()
    if max(map(_width, terms)) > _LINE:
        return " a formula that is too long to print."
    lines = _lines(control)
    if len(lines) <= _MOST_LINES:
        return f"\n\n{_block(lines)}"
    opening = _block([lines[0] + r" + \dots"])
    return f" {len(terms)} terms:\n\n{opening}"


def show(name: str, expression: object) -> None:
    """Typeset an expression as the equation *name* = *expression*.

    Parameters
    ----------
    name
        The left side, in TeX.
    expression
        What SymPy derived. A long sum takes several lines.
    """
    lines = _lines(_expression(expression, "expression"))
    _display(_block(lines, f"{name} = "))


def verify(relation: str, residual: object, control: object = None, quiet: bool = False) -> None:
    """Show that a relation leaves the residual 0, and that a wrong one does not.

    Nothing is simplified here, so pass both residuals through `sp.expand` or the like.

    Parameters
    ----------
    relation
        Its name, such as "Equation (24)".
    residual
        What SymPy derived, less what the relation claims.
    control
        The residual of a claim that is known to be wrong.
    quiet
        Whether to show nothing unless the check fails.

    Raises
    ------
    AssertionError
        If the residual is not 0, after showing it, or if the control's is.

    Examples
    --------
    >>> x = sp.Symbol("x")
    >>> verify("The slope of x²", (x**2).diff(x) - 2 * x, control=x, quiet=True)
    """
    left_over = _expression(residual, "residual")
    if left_over != 0:
        _display(f"{relation} fails, and leaves\n\n{_block(_lines(left_over))}")
        in_short = textwrap.shorten(str(left_over), _MOST_CHARACTERS, placeholder=" ...")
        raise AssertionError(f"{relation} fails, and leaves {in_short}")

    wrong = None if control is None else _expression(control, "control")
    if wrong == 0:
        raise AssertionError(f"{relation}: the control passes too, so this check proves nothing.")
    if quiet:
        return

    verdict = f"{relation} leaves the residual ${_latex(left_over)}$"
    if wrong is None:
        _display(f"{verdict}.")
    else:
        _display(f"{verdict}, while the control leaves{_what_a_control_leaves(wrong)}")
