"""A progress bar that appears only if someone is waiting, and erases itself."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Self

_PATIENCE = 2.0  # seconds before the bar appears
_REDRAW_EVERY = 0.2  # seconds
_WIDTH = 24  # characters
_NEARLY_DONE = 0.99  # the shares are estimates, so the bar never says that the work is over

_innermost: "ContextVar[Progress | None]" = ContextVar("progress", default=None)


class Progress:
    """Use as a context manager, and call `advance` with each share of the work that is done.

    One that is opened inside another draws no bar of its own. It keeps the outer bar's clock
    running, and within a `step` it also moves that bar.
    """

    def __init__(self, label: str) -> None:
        self._label = label
        self._done = 0.0
        self._start = time.monotonic()
        self._due = self._start + _PATIENCE
        self._notebook_output: Any = None
        self._terminal_width = 0
        self._outer: Progress | None = None
        self._step_start = 0.0
        self._step_share = 0.0

    def __enter__(self) -> Self:
        self._outer = _innermost.get()
        _innermost.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _innermost.set(self._outer)
        if self._notebook_output:
            self._notebook_output.update({}, raw=True)
        if self._terminal_width:
            print("\r" + " " * self._terminal_width, end="\r", file=sys.stderr, flush=True)

    def advance(self, share: float) -> None:
        self._reach(self._done + share)

    @contextmanager
    def step(self, share: float) -> Iterator[None]:
        """Give the next `share` of the work to the jobs inside. It is done when the step ends."""
        start = self._done
        self._step_start, self._step_share = start, share
        try:
            yield
        finally:
            self._step_share = 0.0
        self._reach(start + share)

    def _follow(self, inner_done: float) -> None:
        self._reach(self._step_start + self._step_share * inner_done)

    def _reach(self, done: float) -> None:
        # A step's second job starts from nothing again, but the bar never goes back.
        self._done = min(max(done, self._done), _NEARLY_DONE)
        if self._outer:
            self._outer._follow(self._done)
            return

        now = time.monotonic()
        if now >= self._due:
            self._due = now + _REDRAW_EVERY
            bar = ("#" * round(self._done * _WIDTH)).ljust(_WIDTH, "-")
            self._draw(f"{self._label} [{bar}] {self._done:3.0%}, {now - self._start:.0f} s")

    def _draw(self, text: str) -> None:
        ipython = sys.modules.get("IPython")
        shell = ipython.get_ipython() if ipython else None
        kernel = getattr(shell, "kernel", None)

        if self._notebook_output:
            self._notebook_output.update({"text/plain": text}, raw=True)
        elif ipython and kernel:
            # Tools that run a notebook to store or compare its outputs accept no input.
            if kernel.get_parent().get("content", {}).get("allow_stdin"):
                show = ipython.display.display
                self._notebook_output = show({"text/plain": text}, raw=True, display_id=True)
        elif sys.stderr and sys.stderr.isatty():
            self._terminal_width = len(text)
            print("\r" + text, end="", file=sys.stderr, flush=True)
