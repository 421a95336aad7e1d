import gc
from unittest import mock

import forked_kernels
import matplotlib
import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants

from pss_core import paper

matplotlib.use("Agg")
forked_kernels.install()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")
# Hypothesis also draws literals from whichever of our modules are loaded. Any edit, or another
# order of the tests, would then change the examples, and it has no setting to stop that.
mock.patch.object(providers, "_get_local_constants", Constants).start()


def pytest_collection_finish():
    gc.freeze()  # or each collection walks through every imported library again


@pytest.fixture(scope="session")
def example():
    return paper.example()
