"""Chapter 17's loop, away from the inputs that the chapter shows."""

from dataclasses import replace

import pytest
from chapters import model
from hypothesis import given
from hypothesis import strategies as st

import pss_core as pss

loop = model("17_outside_returns")
rates = st.floats(0.05, 20)


# From an independent implementation: p_L, E(I), E(W), and p_L if returns are kept.
@pytest.mark.parametrize(
    ("rho", "expected"),
    [
        (3, [0.23506687, 2.59430855, 3.82466567, 0.05058166]),
        (6, [0.02619893, 5.70060966, 4.86900534, 0.01602718]),
    ],
)
def test_reference_values(rho, expected):
    inputs = 12, 25, 5, 0.85, rho
    scrapping = loop.summary(loop.product_form(*inputs), 12)
    keeping = loop.summary(loop.direct(*inputs, keep=True), 12)
    assert [*scrapping[:3], keeping[0]] == pytest.approx(expected, abs=1e-8)


@given(st.integers(0, 12), rates, rates, st.floats(0, 1), rates)
def test_the_product_form_solves_the_chain(c, lam, mu, y, rho):
    inputs = c, lam, mu, y, rho
    assert loop.product_form(*inputs) == pytest.approx(loop.direct(*inputs), abs=1e-9)


@given(st.integers(1, 12), rates, rates, st.floats(0, 1), rates)
def test_a_loop_that_keeps_rebuilds_one_return_for_each_spare_taken(c, lam, mu, y, rho):
    p_L, _, wip, _ = loop.summary(loop.direct(c, lam, mu, y, rho, keep=True), c)
    assert mu * wip == pytest.approx(lam * (1 - p_L), abs=1e-8)


def test_at_its_worth_a_trade_in_just_breaks_even(example):
    without = loop.topping_up(example).cost_rate
    price = loop.worth(example, 8, without)
    cost, _ = loop.best(example, 8, score=lambda cost, taken: cost + price * taken)
    assert cost == pytest.approx(without, rel=1e-6)


def test_with_free_holding_and_room_for_every_return_a_trade_in_saves_one_purchase():
    system = replace(pss.examples.pumps(), stock_holding_cost=0, wip_holding_cost=0)
    taken, saving = loop.picking(system, pss.Policy(24, [36, 18, 9]), 0.3, limit=6)
    assert 0 < taken < 0.3 and saving == pytest.approx(9 - 3, rel=1e-5)
    with pytest.raises(ValueError, match="limit"):
        loop.picking(replace(system, fleet_size=200), pss.Policy(30, [9, 9, 9]), 0.3, limit=1)


@pytest.mark.parametrize(
    "change",
    [{"inspection_interval": 6}, {"failed_remanufacture_cost": 0, "failed_remanufacture_rate": 1}],
)
def test_a_system_that_it_would_get_wrong_is_refused(change):
    with pytest.raises(ValueError, match="system must"):
        loop.best(replace(pss.examples.pumps(), **change), 0.3)
