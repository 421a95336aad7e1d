"""`plot_fit`, which draws the records beside their fit. Users reach it through `plots`.

The folder's `__init__.py` does not hand it on, since `import pss_core` would then load Matplotlib.
"""

import math
import unicodedata
from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._support import checks
from .._support.colors import INK, state_color
from ..histories import spells_of
from ._fit import Fit, tallies_of
from ._risk import cumulative_hazard, risk_table
from .panel import Tally

_MOST_STATES = 24
_PANELS_IN_A_ROW = 3
_CURVE_POINTS = 100  # so that the fitted line is smooth between the log's own ages
_LONGEST_NAME = 22  # letters of a state's meaning, in a panel's title
_RIGHT_TO_LEFT = ("R", "AL")  # Unicode's classes for scripts such as Hebrew and Arabic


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

    states = np.flatnonzero(histories.time_at_risk).tolist()
    if len(states) > _MOST_STATES:
        raise ValueError(
            f"fitted has {len(states)} states, and at most {_MOST_STATES} can be drawn."
        )

    figure = _panels(len(states))
    for ax, state in zip(figure.axes, states, strict=True):
        _plot_hazards(ax, fitted, state)
    figure.axes[0].set_ylabel("cumulative hazard")
    figure.axes[0].legend()
    return figure


def _plot_hazards(ax: Axes, fitted: Fit, state: int) -> None:
    histories = fitted.histories
    spells = spells_of(histories)
    here = spells.state == state
    grid = np.linspace(spells.start[here].min(), spells.stop[here].max(), _CURVE_POINTS)
    ages, at_risk, failures = risk_table(histories, grid, state)

    observed = np.cumsum(failures / np.maximum(at_risk, 1))
    hazard = fitted.link[state] * cumulative_hazard(ages, fitted.shape, fitted.scale)
    expected = np.cumsum(np.diff(hazard, prepend=0) * (at_risk > 0))

    color = state_color(state, len(histories.states))
    ax.step(ages, observed, where="post", color=color, label="records")
    ax.plot(ages, expected, "--", color=INK, lw=1.2, label="fit")
    name = _state_name(state, histories.states)
    ax.set_title(f"{name}\nfailures: {histories.failures[state]:,}", parse_math=False)


def _plot_tallies(tallies: Sequence[Tally], meanings: Sequence[str]) -> Figure:
    figure = _panels(len(tallies))
    for ax, (event, state, ages, observed, expected) in zip(figure.axes, tallies, strict=True):
        color = state_color(state, len(meanings))
        ax.step(ages, observed, where="post", color=color, label="records")
        ax.step(ages, expected, "--", where="post", color=INK, lw=1.2, label="fit")
        title = f"{event}, last read in\n{_state_name(state, meanings)}"
        ax.set_title(title if len(meanings) > 1 else event, parse_math=False)
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))

    for ax in figure.axes[::_PANELS_IN_A_ROW]:
        ax.set_ylabel("count so far")
    figure.axes[0].legend(loc="upper left", handlelength=1.2, borderaxespad=0, fontsize="small")
    return figure


def _panels(count: int) -> Figure:
    """Return a figure with this many plots against age."""
    columns = min(count, _PANELS_IN_A_ROW)
    rows = math.ceil(count / columns)
    figure = plt.figure(figsize=(7, 0.4 + 2.6 * rows), layout="constrained")
    for place in range(1, count + 1):
        ax = figure.add_subplot(rows, columns, place, xlabel="age")
        ax.xaxis.set_major_locator(MaxNLocator(4))
    return figure


def _state_name(state: int, meanings: Sequence[str]) -> str:
    meaning = meanings[state][:_LONGEST_NAME]
    if meaning != f"condition {state}" and _can_draw(meaning):
        return f"{state}: {meaning}"
    return f"state {state}"


def _can_draw(text: str) -> bool:
    """Return whether the fonts in use have every letter, and the text runs left to right."""
    families = (font_manager.FontProperties(family=[name]) for name in plt.rcParams["font.family"])
    fonts = [font_manager.get_font(font_manager.findfont(family)) for family in families]
    return all(
        any(font.get_char_index(ord(letter)) for font in fonts)
        and unicodedata.bidirectional(letter) not in _RIGHT_TO_LEFT
        for letter in text
    )
