import math

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from pytest import approx

import pss_core as pss
from pss_core import plots


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_thresholds_are_drawn_and_put_in_words():
    ax = plots.plot_thresholds(pss.Policy(3, [math.inf, 0.5, 0]))
    assert [bar.get_width() for bar in ax.patches] == [ax.get_xlim()[1], 0.5, 0]
    assert [text.get_text().strip() for text in ax.texts] == ["until it fails", "0.5000", "at once"]


def test_the_marked_stock_is_the_lowest_point(example):
    curve, mark = plots.plot_cost_by_stock(example).lines
    assert mark.get_xydata()[0] == approx(curve.get_xydata()[curve.get_ydata().argmin()])


def test_a_panel_names_its_state_once():
    rows = pd.DataFrame({"unit": [1, 1, 2, 3], "age": [3, 5, 4, 9], "failed": [0, 1, 1, 1]})
    numbered = pss.read_histories(rows.assign(condition=[1, 1, 0, 0]))
    worded = pss.read_histories(rows.assign(condition=list("bbaa")), order=["a", "b"])
    for histories, name in [(numbered, "state 0"), (worded, "0: a")]:
        panel = plots.plot_fit(pss.fit(histories, shape=1)).axes[0]
        assert panel.get_title(plt.rcParams["axes.titlelocation"]).splitlines()[0] == name


def test_a_word_that_the_font_lacks_gives_way_to_the_states_number():
    words = ["норма", "磨损", "שחוק"]
    rows = pd.DataFrame({"start": 1, "age": [9, 5, 3], "failed": 1, "condition": words})
    with pytest.warns(pss.DataWarning, match="never left"):
        fitted = pss.fit(pss.read_histories(rows, unit=None, order=words), shape=1)
    with plt.rc_context({"font.family": "DejaVu Sans", "axes.titlelocation": "center"}):
        figure = plots.plot_fit(fitted)
        figure.canvas.draw()  # a missing letter would warn
    titles = [panel.get_title().splitlines()[0] for panel in figure.axes]
    assert titles == ["0: норма", "state 1", "state 2"]
