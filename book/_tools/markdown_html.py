"""Markdown as HTML, for the pages that Sphinx does not write. Maths is left for MathJax."""

import html
import re

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin


def _for_mathjax(tex: str, options: dict[str, bool]) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(
        html.escape(tex)
    )


_MARKDOWN = (
    MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_for_mathjax)
)
_MATHS_AND_ITS_STOP = re.compile(r'<span class="math inline">[^<]*</span>[,.;:?]')


def _unbroken(markup: str) -> str:
    """Keep a formula with its punctuation, and a number with its k€."""
    markup = _MATHS_AND_ITS_STOP.sub(
        r'<span style="white-space: nowrap">\g<0></span>', markup
    )
    return re.sub(r"(?<=\d) k€", "\N{NO-BREAK SPACE}k€", markup)


def render(text: str) -> str:
    return _unbroken(_MARKDOWN.render(text))


def render_line(text: str) -> str:
    return _unbroken(_MARKDOWN.renderInline(text))
