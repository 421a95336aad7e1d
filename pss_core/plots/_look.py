"""The book's look: the style of its figures, its tables, and its diagrams."""

from collections.abc import Iterable, Mapping, Sequence

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from .._support import markdown
from .._support.colors import ACCENT, GREY, INK


def use_style() -> None:
    """Make Matplotlib's figures look like the book's. They are on white, for any notebook."""
    plt.style.use(
        {
            "figure.figsize": (7, 3.5),
            "figure.dpi": 130,
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 10.5,
            "axes.titlesize": 11,
            "axes.titlelocation": "left",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.prop_cycle": f"cycler(color={[INK, ACCENT, GREY]})",
            "axes.formatter.useoffset": False,
            "lines.linewidth": 1.8,
            "lines.markersize": 5,
            "legend.frameon": False,
        }
    )


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> markdown.Markdown:
    """Return a table for a notebook to show. Its cells are Markdown, so ``$t_0$`` is maths."""
    return markdown.Markdown(markdown.table(header, rows))


def escape(text: object) -> str:
    """Return text that stays plain text in a `table` or other Markdown."""
    return markdown.escape(text)


def diagram(
    boxes: Mapping[str, tuple[float, float]],
    arrows: Iterable[tuple[str, str, str]],
    height: float = 3.5,
    bend: float = 0,
) -> Axes:
    """Draw labelled boxes, joined by labelled arrows.

    Parameters
    ----------
    boxes
        Each box's text and its centre, in inches on a canvas 7 wide and `height` high.
    arrows
        For each arrow, the box that it leaves, the box that it enters, and its label.
    height
        Height of the canvas in inches.
    bend
        How far the arrows curve, so that two can join the same boxes.
    """
    ax = plt.subplots(figsize=(7, height))[1]
    ax.set(xlim=(0, 7), ylim=(0, height))
    ax.set_axis_off()

    frame = {"boxstyle": "round,pad=0.5", "facecolor": "#eef3f7", "edgecolor": INK}
    drawn = {
        text: ax.text(x, y, text, ha="center", va="center", bbox=frame)
        for text, (x, y) in boxes.items()
    }

    for source, target, label in arrows:
        x0, y0 = boxes[source]
        x1, y1 = boxes[target]
        style = {
            "arrowstyle": "-|>",
            "color": INK,
            "patchA": drawn[source].get_bbox_patch(),
            "patchB": drawn[target].get_bbox_patch(),
            "connectionstyle": f"arc3,rad={bend}",
        }
        ax.annotate("", (x1, y1), (x0, y0), arrowprops=style, zorder=4)

        # The label sits half-way along the arc.
        middle = (x0 + x1 + bend * (y1 - y0)) / 2, (y0 + y1 - bend * (x1 - x0)) / 2
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        ax.text(*middle, label, ha="center", va="center", color=ACCENT, bbox=backing, zorder=5)
    return ax
