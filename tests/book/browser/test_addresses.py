import json
from pathlib import Path

ROOT = Path(__file__).parents[3]


def test_every_released_address_is_in_the_built_site():
    pages = json.loads((ROOT / "tests" / "release" / "131b377.json").read_bytes())["pages"]
    assert [page for page in pages if not (ROOT / "_build" / "html" / page).is_file()] == []


def test_every_released_link_to_a_section_still_lands():
    anchors = json.loads((ROOT / "tests" / "release" / "131b377_anchors.json").read_bytes())
    for page, names in anchors.items():
        html = (ROOT / "_build" / "html" / page).read_text(encoding="utf-8")
        assert [name for name in names if f'id="{name}"' not in html] == [], page
