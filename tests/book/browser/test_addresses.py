import json
from pathlib import Path

ROOT = Path(__file__).parents[3]


def test_every_released_address_is_in_the_built_site():
    pages = json.loads((ROOT / "tests" / "release" / "131b377.json").read_bytes())["pages"]
    assert [page for page in pages if not (ROOT / "_build" / "html" / page).is_file()] == []
