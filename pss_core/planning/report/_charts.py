"""Draw a chart on a figure, the same for a notebook and for a file."""

from typing import TYPE_CHECKING

import numpy as np

from ._blocks import Chart, plain

if TYPE_CHECKING:  # it is slow to load
    from matplotlib.figure import Figure

_INK, _ACCENT, _BAR = "#22262b", "#00805e", "#8fcbb9"


def draw(chart: Chart, figure: "Figure") -> "Figure":
    from matplotlib.ticker import MaxNLocator

    columns = min(len(chart.panels), 2)
    rows = len(chart.panels) // columns
    figure.set_size_inches(7, 0.9 + 2 * rows)
    figure.set_layout_engine("constrained")
    figure.set_facecolor("white")
    for place, panel in enumerate(chart.panels, 1):
        ax, first = figure.add_subplot(rows, columns, place), next(iter(panel.series.values()))
        if panel.ranges is not None:
            ax.bar(panel.x, first, color=_BAR)
            ax.vlines(panel.x, *panel.ranges.T, color=_INK, linewidth=1.2)
            ax.set_ylim(0, None if first.any() else 1)
        else:
            for (label, values), color in zip(panel.series.items(), (_INK, _ACCENT), strict=False):
                ax.plot(panel.x, values, color=color, label=label)
        if panel.mark is not None:
            ax.plot(
                panel.mark, np.interp(panel.mark, panel.x, first), "o", color=_INK, markersize=8
            )
        if panel.top:
            ax.set(xlim=(0, None), ylim=(0, panel.top))
            ax.legend(frameon=False, loc="lower right", ncols=2)
        whole = bool((panel.x % 1 == 0).all())
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=whole))
        ax.spines[["top", "right"]].set_visible(False)
        ax.set_xlabel(_drawable(panel.x_label), parse_math=False)
        ax.set_ylabel(_drawable(panel.y_label), parse_math=False)
    return figure


def _drawable(label: str) -> str:
    """Leave out a unit whose letters the usual fonts may lack. The tables still name it."""
    text = plain(label)
    if all(letter < "\u0500" or letter in "–€₹₽₺₩₪" for letter in text):
        return text
    return "cost" if text.startswith("cost") else text.partition(" (")[0]
