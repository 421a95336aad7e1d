import pytest


@pytest.fixture
def lifelines():
    return pytest.importorskip("lifelines", reason="lifelines cannot be installed beside pandas 3")
