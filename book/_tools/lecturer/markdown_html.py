"""Markdown as HTML, for the pages that Sphinx does not write. Maths is left for MathJax."""

import html
import re

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin

# Pandoc's rule tells a formula from two prices, and we add "($)" and "$/day" to it.
_FORMULA = re.compile(
    r"""
    (?<!\d) \$ (?![\s)/])   # not 3$, nor $ 3
    (?: \\. | [^\\$] )+
    (?<![\s(]) \$ (?!\d)    # not the second sign in $3 or $9, nor in $3–$9
    """,
    re.VERBOSE | re.DOTALL,
)


def _dollar_as_text(state: StateInline, silent: bool) -> bool:
    """Take a dollar sign that opens no formula, before the rule for maths sees it."""
    if state.src[state.pos] != "$" or _FORMULA.match(state.src, state.pos):
        return False
    if not silent:
        state.pending += "$"
    state.pos += 1
    return True


def _for_mathjax(tex: str, options: dict[str, bool]) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(
        html.escape(tex)
    )


_MARKDOWN = (
    MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_for_mathjax)
)
_MARKDOWN.inline.ruler.before("math_inline", "dollar_as_text", _dollar_as_text)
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
