"""Draw a chart on a figure, the same for a notebook and for a file."""

from typing import TYPE_CHECKING

import numpy as np

from ._blocks import Chart, Panel, plain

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

# The usual fonts have the Latin, Greek and Cyrillic letters, which end here, and these signs.
_FIRST_UNSAFE_LETTER = "\u0500"
_SAFE_SIGNS = "–€₹₽₺₩₪"


def draw(chart: Chart, figure: "Figure") -> "Figure":
    columns = min(len(chart.panels), 2)
    rows = len(chart.panels) // columns
    figure.set_size_inches(_WIDTH, _EXTRA_HEIGHT + _ROW_HEIGHT * rows)
    figure.set_layout_engine("constrained")
    figure.set_facecolor("white")

    for place, panel in enumerate(chart.panels, 1):
        ax = figure.add_subplot(rows, columns, place)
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
