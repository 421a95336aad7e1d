"""Turn JupyterLab's links to sections into the site's.

JupyterLab finds a section by its heading with hyphens for spaces, as in `#heading=Table-1`, or
`#Table-1` in a Markdown file, so that is how the pages write them. The site's anchors are in
lower case, and have no punctuation.
"""

import re

from myst_parser.mdit_to_docutils.base import default_slugify
from sphinx.application import Sphinx

_LINK = re.compile(
    r"(\]\((?:[\w./]+\.(?:ipynb|md))?#)(?:heading=)?((?:[^\s()]|\(\w+\))+)\)"
)


def to_anchors(app: Sphinx, docname: str, source: list[str]) -> None:
    source[0] = _LINK.sub(
        lambda link: f"{link[1]}{default_slugify(link[2])})", source[0]
    )


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", to_anchors)
    return {"parallel_read_safe": True}
