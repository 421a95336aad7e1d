"""A progress bar that appears only if someone is waiting, and erases itself."""

import sys
import time
from typing import Any, Self

_PATIENCE = 2.0  # seconds before the bar appears
_REDRAW_EVERY = 0.2  # seconds
_WIDTH = 24  # characters
_NEARLY_DONE = 0.99  # the shares are estimates, so the bar never says that the work is over


class Progress:
    """Use as a context manager, and call `advance` with each share of the work that is done."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._done = 0.0
        self._start = time.monotonic()
        self._due = self._start + _PATIENCE
        self._notebook_output: Any = None
        self._terminal_width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._notebook_output:
            self._notebook_output.update({}, raw=True)
        if self._terminal_width:
            print("\r" + " " * self._terminal_width, end="\r", file=sys.stderr, flush=True)

    def advance(self, share: float) -> None:
        self._done = min(self._done + share, _NEARLY_DONE)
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
