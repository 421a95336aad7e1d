import logs
import pytest
from fleets import PUMPS, TODAY, WORDS

import pss_core as pss
from pss_core.planning import _budget, _long_run


@pytest.fixture(scope="module", autouse=True)
def short_samples():
    """These tests read values and words, and the benchmarks measure the intervals."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_long_run, "_RESAMPLES", 20)
        patch.setattr(_long_run, "_REPLACEMENTS", 20_000)
        patch.setattr(_budget, "_RUNS", 1000)
        yield


@pytest.fixture(scope="module")
def planned(sample):
    return pss.plan(PUMPS, sample, today=TODAY, title="Cooling pumps", **WORDS)


@pytest.fixture(scope="session")
def sample():
    return pss.fit(logs.read_sample(pss.SAMPLE_FLEET_LOG, running_if=["in service"]))
