import json
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
RECORDS = sorted((ROOT / "tests" / "release").glob("???????.json"))
pytestmark = pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.stem)


def test_every_released_address_is_in_the_built_site(record):
    pages = json.loads(record.read_bytes())["pages"]
    assert [page for page in pages if not (ROOT / "_build" / "html" / page).is_file()] == []


def test_every_released_link_to_a_section_still_lands(record):
    anchors = json.loads(record.with_stem(f"{record.stem}_anchors").read_bytes())
    for page, names in anchors.items():
        html = (ROOT / "_build" / "html" / page).read_text(encoding="utf-8")
        assert [name for name in names if f'id="{name}"' not in html] == [], page
