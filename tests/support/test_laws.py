import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pss_core._support import laws


@pytest.mark.parametrize(
    "law", [stats.weibull_min(c=1, scale=3), stats.expon(0, 2), stats.gompertz(0.3), stats.expon(1)]
)
@pytest.mark.parametrize("method", ["cdf", "logsf", "logpdf", "ppf", "isf"])
def test_direct_calls_match_scipys_public_ones(law, method):
    values = np.array([[1e-30, 0.2], [0.7, 1 - 1e-12]])
    assert laws.call(law, method, values) == approx(getattr(law, method)(values), rel=1e-14)
