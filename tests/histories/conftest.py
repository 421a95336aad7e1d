import pytest

import pss_core as pss


@pytest.fixture
def read(tmp_path):
    def read(text, codec="utf-8", **options):
        (tmp_path / "log.csv").write_bytes(text.encode(codec))
        return pss.read_histories(tmp_path / "log.csv", **options)

    return read
