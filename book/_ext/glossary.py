"""Read the glossary, and make the site's search put first the chapter that teaches a term."""

import json
import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

SOURCE = Path("book", "reference", "glossary.md")
_ENTRY = re.compile(r"^((?:\S.*\n)+)  (.*)", re.MULTILINE)
_CHAPTER = re.compile(r"\]\(\.\./(\w+)\.ipynb")


def read(root: Path) -> dict[str, str | None]:
    """Return each term, with the first page that its entry links to."""
    path = root / SOURCE
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    return {
        term: f"book/{found[1]}" if (found := _CHAPTER.search(meaning)) else None
        for names, meaning in _ENTRY.findall(text.partition("{glossary}\n")[2])
        for term in names.splitlines()
    }


def guide_the_search(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    if page == "search":
        taught_in = json.dumps(read(Path(app.srcdir)))
        app.add_js_file(None, body=f"const TAUGHT_IN = {taught_in};")
        app.add_js_file("search_order.js")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", guide_the_search)
    return {"parallel_read_safe": True}
