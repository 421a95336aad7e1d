"""Fill in each page that is marked as a worksheet, and put its answers where they belong."""

from lecturer.worksheets import markup
from sphinx.application import Sphinx
from sphinx.util import logging

logger = logging.getLogger(__name__)


def fill_page(app: Sphinx, docname: str, source: list[str]) -> None:
    if markup.MARKER not in source[0]:
        return
    for path in markup.rests_on(source[0]):
        app.env.note_dependency(str(path))
    try:
        text = markup.filled(source[0])
    except ValueError as error:
        logger.warning("%s", error, location=docname)
        return
    source[0] = markup.arranged(text, for_the_site=app.builder.format == "html")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", fill_page, priority=400)
    return {"parallel_read_safe": True}
