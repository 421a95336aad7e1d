"""`plot_fit`, which draws the records beside their fit. Users reach it through `plots`.

The folder's `__init__.py` does not hand it on, since `import pss_core` would then load Matplotlib.
"""

import math
import unicodedata
from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._support import checks
from .._support.colors import INK, state_color
from ..histories import spells_of
from ._fit import Fit, tallies_of
from .panel import Tally


def plot_fit(fitted: Fit) -> Figure:
    """Draw each state's Nelson–Aalen cumulative hazard beside the fitted one.

    Both add up hazard only over the ages at which some unit was at risk in that state. If
    the steps and the line bend differently, the model is wrong for that state.

    If moves or failures were ``"found"``, the true state is not known. The panels then count the
    failures, and the moves found, by last reading, beside the numbers that the fit expects.
    """
    histories = checks.instance("fitted", fitted, Fit).histories
    if tallies := tallies_of(fitted):
        return _plot_tallies(tallies, histories.states)
    spells, count = spells_of(histories), len(histories.states)
    states = np.flatnonzero(histories.time_at_risk).tolist()
    if len(states) > 24:
        raise ValueError(f"fitted has {len(states)} states, and at most 24 can be drawn.")
    figure = _panels(len(states))
    for ax, state in zip(figure.axes, states, strict=True):
        here = spells.state == state
        start, stop = spells.start[here], spells.stop[here]
        weights = spells.unit_counts()[spells.unit[here]]
        ages = np.unique(np.concatenate([start, stop, np.linspace(start.min(), stop.max(), 100)]))
        came, went, failures = (
            np.bincount(ages.searchsorted(age), units, len(ages))
            for age, units in [
                (start, weights),
                (stop, weights),
                (stop, weights * spells.failed[here]),
            ]
        )
        at_risk = np.append(0, np.cumsum(came - went)[:-1])
        expected = np.diff(fitted.link[state] * (ages / fitted.scale) ** fitted.shape, prepend=0)
        observed = np.cumsum(failures / np.maximum(at_risk, 1))
        ax.step(ages, observed, where="post", color=state_color(state, count), label="records")
        ax.plot(ages, np.cumsum(expected * (at_risk > 0)), "--", color=INK, lw=1.2, label="fit")
        name = _state_name(state, histories.states)
        title = f"{name}\nfailures: {histories.failures[state]:,}"
        ax.set_title(title, parse_math=False)
    figure.axes[0].set_ylabel("cumulative hazard")
    figure.axes[0].legend()
    return figure


def _plot_tallies(tallies: Sequence[Tally], meanings: Sequence[str]) -> Figure:
    figure = _panels(len(tallies))
    for ax, (event, state, ages, observed, expected) in zip(figure.axes, tallies, strict=True):
        color = state_color(state, len(meanings))
        ax.step(ages, observed, where="post", color=color, label="records")
        ax.step(ages, expected, "--", where="post", color=INK, lw=1.2, label="fit")
        title = f"{event}, last read in\n{_state_name(state, meanings)}"
        ax.set_title(title if len(meanings) > 1 else event, parse_math=False)
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    for ax in figure.axes[::3]:
        ax.set_ylabel("count so far")
    figure.axes[0].legend(loc="upper left", handlelength=1.2, borderaxespad=0, fontsize="small")
    return figure


def _panels(count: int) -> Figure:
    """Return a figure with this many plots against age, three to a row."""
    columns = min(count, 3)
    rows = math.ceil(count / columns)
    figure = plt.figure(figsize=(7, 0.4 + 2.6 * rows), layout="constrained")
    for place in range(1, count + 1):
        figure.add_subplot(rows, columns, place, xlabel="age").xaxis.set_major_locator(
            MaxNLocator(4)
        )
    return figure


def _state_name(state: int, meanings: Sequence[str]) -> str:
    meaning = meanings[state]
    worded = meaning != f"condition {state}" and _can_draw(meaning[:22])
    return f"{state}: {meaning:.22}" if worded else f"state {state}"


def _can_draw(text: str) -> bool:
    """Return whether the fonts in use have every letter, and the text runs left to right."""
    families = (font_manager.FontProperties(family=[name]) for name in plt.rcParams["font.family"])
    fonts = [font_manager.get_font(font_manager.findfont(family)) for family in families]
    return all(
        any(font.get_char_index(ord(letter)) for font in fonts)
        and unicodedata.bidirectional(letter) not in ("R", "AL")
        for letter in text
    )
