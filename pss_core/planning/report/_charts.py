"""Draw a chart on a figure, the same for a notebook and for a file."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ._blocks import Chart, Lives, Panel, plain

if TYPE_CHECKING:  # it is slow to load
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INK = "#22262b"
_ACCENT = "#00805e"
_BAR = "#8fcbb9"

# A figure's size, in inches.
_WIDTH = 7
_ROW_HEIGHT = 2
_EXTRA_HEIGHT = 0.9
_LIVES_HEIGHT = 3.6
# The space between two bands of lives, and the least that a band's label needs, in lines.
_GAP = 2
_LEAST_BAND = 5

# The usual fonts have the Latin, Greek and Cyrillic letters, which end here, and these signs.
_FIRST_UNSAFE_LETTER = "\u0500"
_SAFE_SIGNS = "–€₹₽₺₩₪"


def draw(chart: Chart, figure: "Figure") -> "Figure":
    columns = min(len(chart.panels), 2)
    rows = math.ceil(len(chart.panels) / columns)
    figure.set_size_inches(_WIDTH, _EXTRA_HEIGHT + _ROW_HEIGHT * rows)
    figure.set_layout_engine("constrained")
    figure.set_facecolor("white")

    for place, panel in enumerate(chart.panels, 1):
        ax = figure.add_subplot(rows, columns, place)
        if isinstance(panel, Lives):
            figure.set_figheight(_LIVES_HEIGHT)
            _plot_lives(panel, ax)
        else:
            _plot(panel, ax)
            _label(panel, ax)
    return figure


def _plot(panel: Panel, ax: "Axes") -> None:
    first, *_ = panel.series.values()
    if panel.ranges is not None:
        low, high = panel.ranges.T
        ax.bar(panel.x, first, color=_BAR)
        ax.vlines(panel.x, low, high, color=_INK, linewidth=1.2)
        ax.set_ylim(0, None if first.any() else 1)
    else:
        for (label, values), color in zip(panel.series.items(), (_INK, _ACCENT), strict=False):
            ax.plot(panel.x, values, color=color, label=label)

    if panel.mark is not None:
        height = np.interp(panel.mark, panel.x, first)
        ax.plot(panel.mark, height, "o", color=_INK, markersize=8)
    if panel.top:
        ax.set(xlim=(0, None), ylim=(0, panel.top))
        ax.legend(frameon=False, loc="lower right", ncols=2)


def _plot_lives(panel: Lives, ax: "Axes") -> None:
    top = 0
    middles = []
    for band in panel.bands:
        height = max(len(band.ends), _LEAST_BAND)
        middle = top + height / 2
        rows = middle + np.arange(len(band.ends)) - (len(band.ends) - 1) / 2
        color = _ACCENT if band.marker == ">" else _INK
        ax.hlines(rows, band.entries, band.ends, color=color, linewidth=0.7, alpha=0.6)
        ax.plot(band.ends, rows, band.marker, color=color, markersize=3.5, clip_on=False)
        middles.append(middle)
        top += height + _GAP

    ax.set_yticks(middles, [band.label for band in panel.bands])
    ax.set(xlim=(0, None), ylim=(top - _GAP / 2, -_GAP / 2))
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_xlabel(_drawable(panel.x_label), parse_math=False)


def _label(panel: Panel, ax: "Axes") -> None:
    from matplotlib.ticker import MaxNLocator

    whole = bool((panel.x % 1 == 0).all())
    ax.xaxis.set_major_locator(MaxNLocator(nbins=6, integer=whole))
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_xlabel(_drawable(panel.x_label), parse_math=False)
    ax.set_ylabel(_drawable(panel.y_label), parse_math=False)


def _drawable(label: str) -> str:
    """Leave out a unit whose letters the usual fonts may lack. The tables still name it."""
    text = plain(label)
    if all(letter < _FIRST_UNSAFE_LETTER or letter in _SAFE_SIGNS for letter in text):
        return text
    if text.startswith("cost"):
        return "cost"
    quantity, _, _ = text.partition(" (")
    return quantity
