"""Give each SymPy check a button that runs it in the reader's browser."""

import html
import json
import math
import zlib
from pathlib import Path

import nbformat
from building import page_python
from building.symbolic_checks import Check, checks_in
from sphinx.application import Sphinx

_BUTTON = (
    '<div class="check" data-key="{key}" data-check="{data}">'
    '<p class="check-offer">'
    '<button type="button" aria-expanded="false">Edit and run this check</button> '
    "<span>It runs in your browser, which first fetches up to {megabytes} MB.</span>"
    "</p>"
    '<p class="check-offline" role="alert" hidden>'
    "Python could not be fetched, so look at your connection and try again. "
    "The notebooks need no connection once they are installed, as "
    '<a href="run_the_book.html">Run the book</a> explains.'
    "</p></div>"
)


def _button(check: Check, chapter: str) -> str:
    data = {
        "earlier": check.earlier,
        "own": check.own,
        "mistakes": check.offers,
    }
    return _BUTTON.format(
        # An edit is stored under the code that it changed, so a revised check starts afresh.
        key=f"check {chapter} {zlib.crc32(''.join(check.own).encode())}",
        data=html.escape(json.dumps(data)),
        megabytes=math.ceil(page_python.bytes_to_fetch() / 1e6),
    )


def add_buttons(app: Sphinx, docname: str, source: list[str]) -> None:
    if app.builder.format != "html" or not _is_notebook(app, docname):
        return
    chapter = Path(docname).name
    notebook = json.loads(source[0])
    cells = notebook["cells"]
    for check in list(checks_in(cells, chapter)):
        button = nbformat.v4.new_markdown_cell(_button(check, chapter))
        cells.insert(cells.index(check.cell) + 1, button)
    source[0] = json.dumps(notebook)


def _is_notebook(app: Sphinx, docname: str) -> bool:
    return Path(app.env.doc2path(docname)).suffix == ".ipynb"


def write_python(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format == "html" and not error:
        folder = Path(app.outdir, "_static", "checks")
        (folder / "LICENSE.txt").write_text(
            page_python.licences(), encoding="utf-8"
        )
        page_python.write(folder)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", add_buttons, priority=450)
    app.connect("build-finished", write_python)
    return {"parallel_read_safe": True}
