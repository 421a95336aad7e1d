"""The pictures that explain a policy."""

import math

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._support import checks, markdown
from .._support.colors import ACCENT, INK, state_color
from ..search import optimize
from ..system import Policy, System

_MOST_LABELS = 12  # with more bars than this, their ages are not written beside them
_HEADROOM = 1.3  # the axis runs to this multiple of the greatest finite threshold
_MOST_STOCKS = 25  # on the curve of costs, since each needs a search of its own


def plot_thresholds(policy: Policy, ax: Axes | None = None) -> Axes:
    """Draw a bar for each state over the ages at which `policy` keeps a product in service."""
    ages = checks.instance("policy", policy, Policy).thresholds
    ax = ax or plt.subplots()[1]
    finite = [age for age in ages if 0 < age < math.inf]
    edge = _HEADROOM * max(finite, default=1)

    for state, age in enumerate(ages):
        ax.barh(state, min(age, edge), color=state_color(state, len(ages)), height=0.6)
        if len(ages) > _MOST_LABELS:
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
    stocks = np.unique(np.linspace(max(stock - reach, 0), stock + reach, _MOST_STOCKS).round())
    costs = [optimize(system, each).cost_rate for each in stocks]

    ax = ax or plt.subplots()[1]
    ax.plot(stocks, costs, "o-", color=INK, markersize=3)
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
