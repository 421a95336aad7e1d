import zipfile
from pathlib import Path

import pytest

ZIP = Path(__file__).parents[3] / "_build" / "html" / "downloads" / "a-fleet-and-its-spares.zip"


@pytest.fixture
def folder(tmp_path):
    """The site's download, unpacked outside the checkout, under a name with a space in it."""
    assert ZIP.is_file(), "Build the site first, with `make book`."
    with zipfile.ZipFile(ZIP) as archive:
        archive.extractall(tmp_path / "My Downloads")
    (top,) = (tmp_path / "My Downloads").iterdir()
    return top
