"""Random systems, as recipes that can be built in any time unit."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st
from scipy import stats

import pss_core as pss

baselines = st.one_of(
    st.tuples(st.just(stats.weibull_min), st.sampled_from([1, 1.2, 2, 3.5, 8])),
    st.tuples(st.just(stats.gamma), st.floats(1, 5)),
    st.tuples(st.just(stats.gompertz), st.floats(0.05, 2)),
)
sojourns = st.tuples(
    st.sampled_from([stats.weibull_min, stats.gamma, stats.lognorm, stats.powerlaw]),
    st.floats(0.3, 3),
    st.sampled_from([0, 0, 0.1]),
    st.floats(0.05, 2),
)


@st.composite
def system_builders(draw):
    family, shape = draw(baselines)
    stays = draw(st.lists(sojourns, max_size=3))
    link = np.cumprod([1, *(draw(st.sampled_from([1, 1.5, 4, 20])) for _ in stays)])
    fleet = draw(st.sampled_from([1, 7, 60, 5000]))
    cost, markup, rate, stock, wip = (draw(st.floats(0.2, 10)) for _ in range(5))
    penalty, two_categories = draw(st.sampled_from([0, 1, 25, 400])), draw(st.booleans())

    def build(unit=1.0):
        laws = [law(form, start * unit, scale * unit) for law, form, start, scale in stays]
        product = pss.Product(family(shape, scale=unit), link, laws)
        # The extra cost outweighs any holding that a slower return could save.
        second = (cost + 2 * stock / rate, rate / 2 / unit) if two_categories else ()
        rates = rate / unit, stock / unit, wip / unit
        return pss.System(product, fleet, cost, cost + markup, penalty, *rates, *second)

    return build


@st.composite
def jump_tables(draw, states):
    rows = []
    for state in range(1, states):
        odds = st.lists(
            st.sampled_from([0, 1, 4]), min_size=states - state, max_size=states - state
        )
        row = np.array([0] * state + draw(odds.filter(any)))
        rows.append(row / row.sum())
    return rows


@st.composite
def inspected_systems(draw):
    system = draw(system_builders())()
    states = len(system.product.link)
    means = [draw(st.sampled_from([1e-7, 0.1, 0.4, 0.4, 2])) for _ in range(states - 1)]
    product = replace(
        system.product,
        sojourns=[stats.expon(scale=mean) for mean in means],
        jumps=draw(st.none() | jump_tables(states)),
    )
    return replace(
        system,
        product=product,
        inspection_interval=draw(st.floats(0.03, 1)),
        inspection_cost=draw(st.sampled_from([0, 0.02, 0.5])),
    )
