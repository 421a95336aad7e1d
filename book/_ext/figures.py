"""Show each plot as a picture that has a narrow drawing for a phone, where there is one."""

import copy
import json
import re
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

_SVG = "image/svg+xml"
_LEAST_PIXELS_PER_POINT = (
    0.95  # a plot scrolls sideways before it shrinks below this
)


class picture(nodes.General, nodes.Element):
    """Holds a plot's wide image, and then its narrow one."""


def _as_pictures(app: Sphinx, docname: str, source: list[str]) -> None:
    """Make the narrow drawing an output of its own, so that Sphinx keeps its file."""
    if app.builder.format != "html":
        return
    if str(app.env.doc2path(docname)).endswith(".ipynb"):
        notebook = json.loads(source[0])
        for cell in (cell for cell in notebook["cells"] if "outputs" in cell):
            outputs = []
            for output in cell["outputs"]:
                outputs.append(output)
                if _SVG in output.get("data", {}):
                    output["data"] = {_SVG: output["data"][_SVG]}
                    narrow = copy.deepcopy(output)
                    narrow["data"][_SVG] = narrow["metadata"].get(
                        "phone", output["data"][_SVG]
                    )
                    outputs.append(narrow)
            cell["outputs"] = outputs
        source[0] = json.dumps(notebook)


def _pair_images(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    for cell in doctree.findall(nodes.container):
        if "cell_output" in cell["classes"]:
            plots = [
                image
                for image in cell.findall(nodes.image)
                if image["uri"].endswith(".svg")
            ]
            for wide, narrow in zip(plots[::2], plots[1::2], strict=True):
                narrow.parent.remove(narrow)
                wide.parent.replace(wide, picture("", wide, narrow))


def _write_picture(self: HTML5Translator, node: picture) -> None:
    wide, narrow = (
        f"{self.builder.imgpath}/{self.builder.images[image['uri']]}"
        for image in node
    )
    drawing = Path(self.builder.srcdir, node[1]["uri"]).read_text(encoding="utf-8")
    least = _LEAST_PIXELS_PER_POINT * float(
        re.search(r'width="([\d.]+)pt', drawing)[1]
    )
    self.body.append(
        f'<div class="plot" style="--least-width: {least:.0f}px"><picture>'
        f'<source media="(max-width: 540px)" srcset="{narrow}">'
        f'<img src="{wide}" alt="{self.attval(node[0].get("alt", ""))}">'
        "</picture></div>"
    )
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_node(picture, html=(_write_picture, None))
    app.connect("source-read", _as_pictures)
    app.connect("doctree-resolved", _pair_images)
    return {"parallel_read_safe": True}
