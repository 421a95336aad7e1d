"""The book's look, and the pictures that explain a policy."""

import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ._support import checks, markdown
from .fitting import Fit, Tally, tallies_of
from .histories import spells_of
from .search import optimize
from .system import Policy, System

__all__ = [
    "ACCENT",
    "GREY",
    "INK",
    "diagram",
    "escape",
    "plot_cost_by_stock",
    "plot_fit",
    "plot_thresholds",
    "state_color",
    "table",
    "use_style",
]

INK, ACCENT, GREY = "#22262b", "#00805e", "#737a82"
_STATE_COLORS = LinearSegmentedColormap.from_list("states", ["#0072b2", "#c98200", "#a8327d"], 255)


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


def state_color(state: int, states: int = 3) -> str:
    """Return a condition state's colour: blue when new, through amber, to purple at worst."""
    states = checks.whole_number("states", states, 1, checks.MAX_STATES)
    state = checks.whole_number("state", state, 0, states - 1)
    return to_hex(_STATE_COLORS(state / max(states - 1, 1)))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> markdown.Markdown:
    """Return a table for a notebook to show. Its cells are Markdown, so ``$t_0$`` is maths."""
    return markdown.Markdown(markdown.table(header, rows))


def escape(text: object) -> str:
    """Return text that stays plain text in a `table` or other Markdown."""
    return markdown.escape(text)


def plot_thresholds(policy: Policy, ax: Axes | None = None) -> Axes:
    """Draw a bar for each state over the ages at which `policy` keeps a product in service."""
    ages = checks.instance("policy", policy, Policy).thresholds
    ax = ax or plt.subplots()[1]
    finite = [age for age in ages if 0 < age < math.inf]
    edge = 1.3 * max(finite, default=1)
    for state, age in enumerate(ages):
        ax.barh(state, min(age, edge), color=state_color(state, len(ages)), height=0.6)
        if len(ages) > 12:
            continue
        if math.isinf(age):
            ax.text(edge, state, "until it fails ", va="center", ha="right", color="white")
        else:
            ax.text(age, state, f" {markdown.age(age)}", va="center")
    ax.set(xlim=(0, edge), ylim=(len(ages) - 0.5, -0.5), xlabel="age", ylabel="condition state")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if not finite:
        ax.set_xticks([0])
    return ax


def plot_cost_by_stock(system: System, ax: Axes | None = None) -> Axes:
    """Draw the least cost at each stock around the best one, which is marked."""
    best = optimize(system)
    stock = best.policy.base_stock
    reach = max(4, round(2 * math.sqrt(stock)))
    stocks = np.unique(np.linspace(max(stock - reach, 0), stock + reach, 25).round())
    ax = ax or plt.subplots()[1]
    ax.plot(stocks, [optimize(system, c).cost_rate for c in stocks], "o-", color=INK, markersize=3)
    ax.plot(stock, best.cost_rate, "o", color=ACCENT, markersize=9)
    ax.annotate(
        f"best: {stock:,}",
        (stock, best.cost_rate),
        (0, 14),
        textcoords="offset points",
        color=ACCENT,
        ha="center",
    )
    ax.set(xlabel="base stock, $c$", ylabel="least cost per unit time")
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    return ax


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
        (x0, y0), (x1, y1) = boxes[source], boxes[target]
        style = {
            "arrowstyle": "-|>",
            "color": INK,
            "patchA": drawn[source].get_bbox_patch(),
            "patchB": drawn[target].get_bbox_patch(),
            "connectionstyle": f"arc3,rad={bend}",
        }
        ax.annotate("", (x1, y1), (x0, y0), arrowprops=style, zorder=4)
        middle = (x0 + x1 + bend * (y1 - y0)) / 2, (y0 + y1 - bend * (x1 - x0)) / 2
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        ax.text(*middle, label, ha="center", va="center", color=ACCENT, bbox=backing, zorder=5)
    return ax
