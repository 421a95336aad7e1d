"""Chapter 6's own Algorithm I, on inputs that a reader might try."""

from dataclasses import replace

import pytest
from chapters import model
from pytest import approx
from scipy import stats

import pss_core as pss

PUMPS = pss.examples.pumps()


@pytest.mark.parametrize("fleet", [PUMPS, pss.paper.example()], ids=["pumps", "example"])
@pytest.mark.parametrize("stock", [0, 6, 40])
@pytest.mark.parametrize("fee", [1e-6, 0.01, 1e4])
def test_any_first_fee_leads_to_the_optimum(fleet, stock, fee):
    *_, (_, *thresholds, _, _) = model("06_lambda").algorithm_1(fleet, stock, fee)
    assert thresholds == approx(pss.optimize(fleet, stock).policy.thresholds, rel=1e-5)


@pytest.mark.parametrize("fee", [1e-3, 1])
def test_a_pump_that_does_not_age_gets_an_error_and_no_endless_search(fee):
    ageless = replace(PUMPS, product=replace(PUMPS.product, baseline=stats.expon(scale=200)))
    with pytest.raises(ValueError, match="has no root|replaced at once"):
        model("06_lambda").algorithm_1(ageless, 6, fee)
