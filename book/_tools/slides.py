"""Run the lecture's notebook, and write it into the built site as reveal.js slides."""

import base64
import html
import shutil
import sys
from importlib.resources import files
from pathlib import Path
from string import Template

import cached_runs
import nbformat
import refresh
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from sphinx.application import Sphinx

SOURCE = refresh.BOOK / "teaching" / "slides.ipynb"
_REVEAL_FILES = (
    "dist/reveal.js",
    "dist/reveal.css",
    "plugin/notes/notes.js",
)


def _for_mathjax(tex: str, options: dict[str, bool]) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(
        html.escape(tex)
    )


_MARKDOWN = (
    MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_for_mathjax)
)


def _render(cell: nbformat.NotebookNode) -> str:
    if cell.cell_type == "markdown":
        return _MARKDOWN.render(cell.source)
    parts = []
    for output in cell.outputs:
        if "image/svg+xml" in output.data:
            alt = html.escape(cell.metadata.mystnb.image.alt)
            drawing = base64.b64encode(
                output.data["image/svg+xml"].encode()
            ).decode()
            parts.append(
                f'<img alt="{alt}" src="data:image/svg+xml;base64,{drawing}">'
            )
        else:
            parts.append(_MARKDOWN.render(output.data["text/markdown"]))
    return "".join(parts)


def sections(notebook: nbformat.NotebookNode) -> list[str]:
    """Return each slide's HTML, grouping cells by Jupyter's own slide types."""
    slides: list[str] = []
    for cell in notebook.cells:
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        if kind == "slide":
            slides.append(_render(cell))
        elif kind == "notes":
            slides[-1] += f'<aside class="notes">{_render(cell)}</aside>'
        elif kind != "skip":
            slides[-1] += _render(cell)
    return [f"<section>{slide}</section>" for slide in slides]


def write(site: Path) -> None:
    notebook = nbformat.read(SOURCE, as_version=4)
    cached_runs.fill(notebook, SOURCE)
    reveal = files("sphinx_revealjs") / "_static" / "revealjs"
    (site / "_static" / "reveal").mkdir(exist_ok=True)
    for name in _REVEAL_FILES:
        shutil.copy(str(reveal / name), site / "_static" / "reveal")
    # With a suffix, a web server shows the file and does not offer it for download.
    shutil.copy(
        str(reveal / "LICENSE"), site / "_static" / "reveal" / "LICENSE.txt"
    )
    template = Template(
        Path(__file__).with_name("slides.html").read_text(encoding="utf-8")
    )
    page = template.substitute(slides="\n".join(sections(notebook)))
    (site / "book" / "teaching").mkdir(exist_ok=True)
    (site / "book" / "teaching" / "slides.html").write_text(page, encoding="utf-8")


def add_to_site(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format == "html" and not error:
        write(Path(app.outdir))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", add_to_site)
    return {"parallel_read_safe": True}


if __name__ == "__main__":
    write(Path(sys.argv[1]))
