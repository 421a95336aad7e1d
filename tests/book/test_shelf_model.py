"""Chapter 16's simulation, away from the inputs that the chapter shows."""

import math
from dataclasses import replace

import numpy as np
import pytest
from chapters import model
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import pss_core as pss

shelf = model("16_shelf")


def with_a_line(due, last, jobs, fleet_size, stock):
    """Play the rule as it is worded: with a shelf and a line, and no look ahead."""
    fitted = dict(enumerate(np.linspace(0, np.mean(due), fleet_size)))
    unused = iter(range(fleet_size, len(due)))
    line, workshop, ended = [], [], {}
    # A successor is numbered when its forerunner comes due, as in the chapter.
    successor = {}

    def end(life, now, bought):
        line.remove(life)
        ended[life] = now - fitted.pop(life), bought
        if successor[life] is not None:
            fitted[successor[life]] = now

    while fitted:
        events = [(time, "job ends", None) for time in workshop]
        events += [(fitted[k] + due[k], "due", k) for k in fitted if k not in line]
        events += [(fitted[k] + last[k], "time is up", k) for k in line]
        now, event, life = min(events)
        if event == "job ends":
            workshop.remove(now)
        elif event == "due":
            line.append(life)
            successor[life] = next(unused, None)
        else:
            end(life, now, bought=True)
        if line and len(workshop) < stock:
            workshop.append(now + jobs[line[0]])
            end(line[0], now, bought=False)
    return np.transpose([ended[life] for life in range(len(due))])


@given(st.integers(1, 8), st.integers(0, 5), st.integers(0, 10**6))
def test_claiming_spares_ahead_is_the_same_as_waiting_in_line(fleet_size, stock, seed):
    due, patience, jobs = np.random.default_rng(seed).exponential(size=(3, 60))
    last = due + patience * (np.arange(60) % 3 > 0)
    inputs = due.tolist(), last.tolist(), jobs.tolist(), fleet_size, stock
    assert np.array(shelf.play(*inputs)) == pytest.approx(with_a_line(*inputs))


@pytest.mark.parametrize("level", [0.005, 0.05, math.inf])
def test_with_no_stock_the_cost_is_the_exact_one_for_any_laws(level):
    stays = [stats.lognorm(1, scale=10), stats.gamma(3, scale=4), stats.uniform(0, 9)]
    product = pss.Product(stats.gamma(4, scale=15), [1, 2, 2, 9], stays)
    system = replace(pss.examples.pumps(), product=product)
    exact = pss.evaluate(system, pss.Policy(0, product.equal_hazard_thresholds(level)))
    cost, bought = shelf.run(system, shelf.draw(system, 10_000, 0), 0, level, level)
    assert bought == 1 and cost == pytest.approx(exact.cost_rate, rel=0.02)


def test_while_pumps_wait_the_cost_is_that_of_the_exact_chain():
    N, c, nu, sound, worn, mu = 40, 4, 1 / 20, 1 / 200, 1 / 10, 0.5
    j = np.arange(N + c + 1)
    line = np.maximum(j - c, 0)
    up, down = np.where(j < c, N * (nu + sound), (N - line) * nu), (j - line) * mu + line * worn
    shares = np.cumprod([1, *(up[:-1] / down[1:])])
    failures, jobs = (N - line) * sound + line * worn, j - line
    spending = 3 * mu * jobs + 9 * failures * (j >= c) + 20 * failures
    exact = np.average(spending + 0.06 * jobs + 0.1 * (c - jobs), weights=shares)

    product = pss.Product(stats.expon(scale=200), [1, 20], [stats.expon(scale=20)])
    system = replace(pss.examples.pumps(), product=product)
    cost, _ = shelf.run(system, shelf.draw(system, 100_000, 0), c, 0.05, math.inf)
    assert cost == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize(
    "change",
    [
        {"inspection_interval": 6},
        {"job_time_cv": 0},
        {"failed_remanufacture_cost": 0, "failed_remanufacture_rate": 0.1},
        {"fleet_size": 1000},
    ],
)
def test_a_system_that_it_would_get_wrong_is_refused(change):
    with pytest.raises(ValueError, match="must"):
        shelf.draw(replace(pss.examples.pumps(), **change), 10_000, 0)
