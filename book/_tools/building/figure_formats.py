"""Make a notebook's kernel draw each figure for the site, for a phone and for print.

All three are vector drawings in the book's own type. Only the build loads this module, so a
notebook needs nothing but the package, and shows an ordinary PNG in Jupyter.
"""

import base64
import io
from itertools import combinations
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

FONTS = sorted(Path(__file__).parents[2].glob("_static/fonts/inter-figures-*.ttf"))
# In inches. On a phone's column of 343 pixels, the labels are then 12 or 10 pixels high.
_PHONE_WIDTHS = (4.0, 4.8)
_STYLE = {
    "font.family": ["Inter", "DejaVu Sans"],
    "mathtext.fontset": "custom",
    "mathtext.rm": "Inter",
    "mathtext.it": "Inter:italic",
    "mathtext.bf": "Inter:bold",
    "mathtext.cal": "Inter:italic",
    "mathtext.fallback": "stixsans",
    "svg.hashsalt": "book",  # or else each run names the parts of an SVG anew
}


def _saved(figure: Figure, kind: str) -> bytes:
    file = io.BytesIO()
    undated = {"Date": None} if kind == "svg" else {"CreationDate": None}
    figure.savefig(file, format=kind, bbox_inches="tight", metadata=undated)
    return file.getvalue()


def _labels(figure: Figure) -> dict[Text, Bbox]:
    """Return the box of each piece of text that is drawn."""
    texts = [*figure.texts]
    for ax in figure.axes:
        texts += ax.texts
        texts += ax.get_legend().get_texts() if ax.get_legend() else []
        for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
            low, high = sorted(axis.get_view_interval())
            ticks = axis.get_ticklabels()
            along = 0 if axis is ax.xaxis else 1
            texts += [t for t in ticks if low <= t.get_position()[along] <= high]
    boxes = {}
    for text in filter(lambda text: text.get_text() and text.get_visible(), texts):
        if frame := text.get_bbox_patch():
            boxes[text] = frame.get_window_extent()
        elif isinstance(text, Annotation):  # whose own box takes in its arrow
            boxes[text] = Text.get_window_extent(text).padded(-1)
        else:
            boxes[text] = text.get_window_extent().padded(-1)
    return boxes


def _collisions(figure: Figure) -> tuple[int, int]:
    """Count the labels that lie on another label, and those that lie on a line."""
    figure.draw_without_rendering()
    boxes = _labels(figure)
    lines = [
        line.get_transform().transform_path(line.get_path())
        for ax in figure.axes
        for line in ax.lines
        if line.get_linestyle() != "None"
    ]
    return (
        sum(one.overlaps(other) for one, other in combinations(boxes.values(), 2)),
        sum(
            any(line.intersects_bbox(box, filled=False) for line in lines)
            for box in boxes.values()
        ),
    )


def _stack_panels(figure: Figure) -> None:
    """Put panels that stand side by side one above another."""
    places = [ax.get_subplotspec() for ax in figure.axes]
    if None in places or places[0].get_gridspec().ncols == 1:
        return
    rows, (width, height) = places[0].get_gridspec().nrows, figure.get_size_inches()
    grid = figure.add_gridspec(len(places), 1)
    for row, ax in enumerate(figure.axes):
        ax.set_subplotspec(grid[row])
        ax.tick_params(labelleft=True)
        ax.set_ylabel(ax.get_ylabel() or figure.axes[0].get_ylabel())
    figure.set_size_inches(width, 0.85 * height / rows * len(places))


def _for_a_phone(figure: Figure) -> bytes | None:
    """Draw the figure as narrow as its labels allow, or not at all if they collide."""
    before = _collisions(figure)
    _stack_panels(figure)
    tried = {}
    for width in _PHONE_WIDTHS:
        figure.set_figwidth(width)
        tried[width] = _collisions(figure)
        if tried[width] <= before:
            break
    best = min(tried, key=tried.get)
    figure.set_figwidth(best)
    return _saved(figure, "svg") if tried[best][0] <= before[0] else None


def _bundle(figure: Figure) -> tuple[dict[str, str], dict[str, Any]]:
    data = {
        "image/svg+xml": _saved(figure, "svg").decode(),
        "application/pdf": base64.b64encode(_saved(figure, "pdf")).decode(),
    }
    narrow = _for_a_phone(figure)  # last, since it rearranges the figure
    return data, {"phone": narrow.decode()} if narrow else {}


def install(shell: Any) -> None:
    """Take over the display of figures in an IPython shell."""
    for font in FONTS:
        font_manager.fontManager.addfont(font)
    mpl.rcParams.update(_STYLE)
    shell.run_line_magic("config", "InlineBackend.figure_formats = set()")
    shell.display_formatter.mimebundle_formatter.for_type(Figure, _bundle)
