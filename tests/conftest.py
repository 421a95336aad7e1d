import gc

import matplotlib
import pytest
from hypothesis import settings

from pss_core import paper

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # or each collection walks through every imported library again


@pytest.fixture(scope="session")
def example():
    return paper.example()
