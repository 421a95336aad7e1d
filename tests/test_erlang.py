import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pss_core import erlang_loss
from pss_core.erlang import idle_servers, loss_and_service


def by_summing(servers, load):
    """1/B = Σ c(c−1)…(c−k+1)/aᵏ, in 28-digit arithmetic."""
    term = Decimal(1)
    total = term
    load = Decimal(load)
    for left in range(servers, 0, -1):
        term *= left / load
        total += term
        if term < total * Decimal("1e-25"):
            break
    return float(1 / total)


@pytest.mark.parametrize(
    ("servers", "load", "loss"),
    [(144, 143, 0.0596225331638), (1000, 1000, 0.0248119176462), (1, 0, 0), (0, 2, 1), (0, 0, 1)],
)
def test_known_values(servers, load, loss):
    assert erlang_loss(servers, load) == approx(loss, rel=1e-11, abs=0)


@pytest.mark.parametrize("servers", [100, 1000, 1001, 1002, 10**6, 10**8])
@pytest.mark.parametrize("deviations", [-9, -4.6, -1, 0, 2, 30, 10**4])
def test_large_systems_agree_with_exact_arithmetic(servers, deviations):
    load = servers + deviations * math.sqrt(servers)
    assert erlang_loss(servers, load) == approx(by_summing(servers, load), rel=1e-10, abs=0)


@given(st.integers(0, 2000), st.floats(1e-6, 1e5))
def test_any_system_agrees_with_exact_arithmetic(servers, load):
    assert erlang_loss(servers, load) == approx(by_summing(servers, load), rel=1e-10, abs=1e-290)


def test_extremes_do_not_overflow():
    assert erlang_loss(10**12, 1e-300) == 0
    assert erlang_loss(3, 1e300) == 1


@pytest.mark.parametrize(("servers", "load"), [(-1, 1), (1.5, 1), (1, -1), (1, math.nan)])
def test_bad_input(servers, load):
    with pytest.raises(ValueError, match="servers|load"):
        erlang_loss(servers, load)


@pytest.mark.parametrize("servers", [0, 1, 2, 7, 150])
@pytest.mark.parametrize("load", [1, 100, 3000, 3200, 5000, 10**6, 10**12, 10**30])
def test_idle_servers_keep_their_digits_under_any_load(servers, load):
    weights = [Fraction(load) ** busy / math.factorial(busy) for busy in range(servers + 1)]
    exact = sum(weight * (servers - busy) for busy, weight in enumerate(weights)) / sum(weights)
    _, served = loss_and_service(servers, float(load))
    assert idle_servers(servers, float(load), served) == approx(float(exact), rel=1e-9, abs=0)
