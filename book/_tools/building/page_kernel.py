"""Run a SymPy check as a notebook would, inside the worker of a page on the site.

The page has no IPython, so this file also stands in for `IPython.display`.
"""

import ast
import contextlib
import io
import json
import linecache
import sys
import traceback
from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple, cast

_SET_UP = """
import math
import sympy as sp
from IPython.display import Markdown, display
from pss_core.symbolic import show, verify
"""
# An endless loop that prints must not flood the page, or Stop could not be pressed.
_MOST_OUTPUTS = 400
_MOST_CHARACTERS = 50_000
_CELL = "Cell In"


class Markdown(NamedTuple):
    data: str


class Page(io.TextIOBase):
    """Passes what a run prints or displays to the page, up to a limit."""

    def __init__(self, send: Callable[[str, str], None]) -> None:
        self._send = send
        self._outputs = 0
        self._characters = 0
        self._full = False

    def add(self, kind: str, text: str) -> None:
        if self._full:
            return
        room = _MOST_CHARACTERS - self._characters
        self._outputs += 1
        self._characters += len(text)
        self._full = len(text) > room or self._outputs == _MOST_OUTPUTS
        if self._full:
            self._send(
                "text", f"{text[:room]}\nThe rest of the output is left out."
            )
        else:
            self._send(kind, text)

    def write(self, text: str) -> int:
        self.add("text", text)
        return len(text)


def display(*values: Any) -> None:
    page = cast(Page, sys.stdout)  # as `run` has redirected it
    for value in values:
        if isinstance(value, Markdown):
            page.add("markdown", value.data)
        elif hasattr(type(value), "_repr_latex_"):
            page.add("markdown", f"$${sys.modules['sympy'].latex(value)}$$")
        else:
            print(repr(value))


def start(symbolic: str) -> None:
    """Provide the modules that a check imports, given the source of `pss_core.symbolic`."""
    for name in ("IPython", "IPython.display", "pss_core", "pss_core.symbolic"):
        sys.modules[name] = ModuleType(name)
    vars(sys.modules["IPython.display"]).update(Markdown=Markdown, display=display)
    exec(symbolic, vars(sys.modules["pss_core.symbolic"]))


def _run_cell(source: str, number: int, names: dict[str, Any]) -> None:
    """Run a cell, and display the value of its last line."""
    name = f"{_CELL}[{number}]"
    linecache.cache[name] = (len(source), None, source.splitlines(True), name)
    tree = ast.parse(source, name)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr):
        exec(compile(tree, name, "exec"), names)
        return
    tree.body.pop()
    exec(compile(tree, name, "exec"), names)
    value = eval(compile(ast.Expression(last.value), name, "eval"), names)
    if value is not None:
        display(value)


def _statement(frame: traceback.FrameSummary) -> list[str]:
    """Return the numbered lines of the statement that was running."""
    lines = []
    first = frame.lineno or 1
    for number in range(first, (frame.end_lineno or first) + 1):
        arrow = "---->" if number == first else "     "
        code = linecache.getline(frame.filename, number).rstrip()
        lines.append(f"{arrow} {number} {code}")
    return [*lines[:8], ""]


def _report(error: BaseException) -> str:
    """Return a traceback in IPython's form, with only the reader's own lines."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename.startswith(_CELL)
    ]
    lines = []
    if frames:
        lines.append(f"{type(error).__name__}  Traceback (most recent call last)")
    for frame in frames[-5:]:
        lines.append(f"{frame.filename}, line {frame.lineno}")
        lines += _statement(frame)
    if isinstance(error, ModuleNotFoundError):
        # Pyodide adds advice on installing, which cannot be followed here.
        lines.append(f"ModuleNotFoundError: No module named {error.name!r}")
        lines.append("Only SymPy runs in the page. For the rest, use the notebook.")
    else:
        lines.append("".join(traceback.format_exception_only(error)).rstrip())
    return "\n".join(lines)[:_MOST_CHARACTERS]


def run(job: str, send: Callable[[str, str], None]) -> str:
    """Run a check from nothing, after those before it, and return how it ended."""
    cells = json.loads(job)
    names: dict[str, Any] = {"__name__": "__main__"}
    page = Page(send)
    try:
        with contextlib.redirect_stdout(Page(lambda kind, text: None)):
            for source in [_SET_UP, *cells["earlier"]]:
                exec(source, names)
        with contextlib.redirect_stdout(page), contextlib.redirect_stderr(page):
            for number, source in enumerate(cells["own"], 1):
                _run_cell(source, number, names)
    except BaseException as error:  # sys.exit() too must leave the worker alive
        send("error", _report(error))
        return "failed" if isinstance(error, AssertionError) else "error"
    return "finished"
