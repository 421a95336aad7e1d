"""Link each mention of an equation or a figure to it, and each term's first use to the glossary.

A notebook says only "equation (11)" or "Figure 2.1", which reads well in Jupyter too.
"""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import glossary
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

_EQUATION = re.compile(r"(?<![^\s–])\((2[a-d]|[1-9]|1\d|2[0-5])\)")
_FIGURE = re.compile(r"Figure (\w+\.\d+)")
_TAG = re.compile(r"\\tag\{(\w+)\}")
_NOT_PROSE = (
    nodes.title,
    nodes.reference,
    addnodes.pending_xref,
    nodes.literal,
    nodes.FixedTextElement,
    nodes.math,
    nodes.raw,
)
# These have an everyday sense as well, so they count only in bold, where they are taught.
_EVERYDAY = {
    "echo",
    "jump",
    "pace",
    "place",
    "pull",
    "return",
    "stake",
    "visit",
    "wear",
    "yield",
}
_FOLD_OPENS, _FOLD_CLOSES = (
    re.compile("<details|<form"),
    re.compile("</details|</form"),
)


def _ancestors(node: nodes.Node) -> Iterator[nodes.Element]:
    while node := node.parent:
        yield node


def _prose(doctree: nodes.document) -> Iterator[tuple[nodes.Text, bool]]:
    """Yield each run of text that may hold a link, and whether a fold or a form holds it."""
    depth = 0
    for text in list(doctree.findall(nodes.Text)):
        if isinstance(text.parent, nodes.raw):
            depth += len(_FOLD_OPENS.findall(text)) - len(
                _FOLD_CLOSES.findall(text)
            )
        elif not any(isinstance(node, _NOT_PROSE) for node in _ancestors(text)):
            yield text, depth > 0


def _link(
    text: nodes.Text,
    pattern: re.Pattern[str],
    target_of: Callable[[re.Match[str]], tuple[str, str] | None],
    page: str,
) -> None:
    parts, start = [], 0
    for match in pattern.finditer(text):
        if found := target_of(match):
            kind, target = found
            link = addnodes.pending_xref(
                "",
                nodes.inline("", match[0], classes=["xref", "std", f"std-{kind}"]),
                refdomain="std",
                reftype=kind,
                reftarget=target,
                refdoc=page,
                refexplicit=True,
                refwarn=True,
            )
            parts += [nodes.Text(text[start : match.start()]), link]
            start = match.end()
    if parts:
        text.parent.replace(text, [*parts, nodes.Text(text[start:])])


def _mark(app: Sphinx, node: nodes.Element, name: str) -> None:
    anchor = name.lower().replace(".", "-")
    node.parent.insert(node.parent.index(node), nodes.target(ids=[anchor]))
    app.env.get_domain("std").note_hyperlink_target(anchor, app.env.docname, anchor)


def _mark_figures(app: Sphinx, doctree: nodes.document) -> None:
    """Set each caption's number in bold, and let its links land on the plot above it."""
    plot = None
    for node in list(doctree.findall(nodes.Element)):
        if isinstance(node, nodes.raw) and "data-live" in node.astext():
            plot = node
        elif isinstance(node, nodes.image) and plot is None:
            cells = (n for n in _ancestors(node) if "cell" in n["classes"])
            plot = next(cells, None)
        elif "figure-caption" in node["classes"]:
            first = node[0][0]
            if isinstance(first, nodes.Text) and (found := _FIGURE.match(first)):
                _mark(app, node if plot is None else plot, f"figure-{found[1]}")
                number = nodes.strong(
                    text=f"{found[0]}.", classes=["figure-number"]
                )
                rest = nodes.Text(first[found.end() + 1 :])
                node[0].replace(first, [number, rest])
            plot = None


def link_equations_and_figures(app: Sphinx, doctree: nodes.document) -> None:
    page = app.env.docname
    if page.endswith(("/api", "/bibliography", "/log_format")):
        return
    for block in list(doctree.findall(nodes.math_block)):
        if tag := _TAG.search(block.astext()):
            # Sphinx leaves out of print any target whose name begins "equation-".
            _mark(app, block, f"eq-{tag[1]}")
    _mark_figures(app, doctree)
    for kind, pattern in [("eq", _EQUATION), ("figure", _FIGURE)]:

        def target_of(match: re.Match[str], kind: str = kind) -> tuple[str, str]:
            return "ref", f"{kind}-{match[1].lower().replace('.', '-')}"

        for text, _ in _prose(doctree):
            if "figure-number" not in text.parent["classes"]:
                _link(text, pattern, target_of, page)


def link_terms(app: Sphinx, doctree: nodes.document) -> None:
    page = app.env.docname
    if not re.search(r"/(\d\d_|build_the_solver)", page):
        return
    terms = {
        term.lower(): term
        for term, home in glossary.read(Path(app.srcdir)).items()
        if term not in _EVERYDAY or home == page
    }
    longest_first = sorted(map(re.escape, terms), key=len, reverse=True)
    spaced = "|".join(longest_first).replace(r"\ ", r"\s").replace("'", "['’]")
    plural = r"(?:(?<!\si)s)?"  # "algorithm is" is no plural of "Algorithm I"
    pattern = re.compile(rf"(?<![\w-])({spaced}){plural}(?![\w-])", re.IGNORECASE)
    seen = set()
    for text, folded in _prose(doctree):
        quoted = any(isinstance(n, nodes.block_quote) for n in _ancestors(text))

        def target_of(
            match: re.Match[str], bold: bool = isinstance(text.parent, nodes.strong)
        ) -> tuple[str, str] | None:
            term = " ".join(match[1].lower().replace("’", "'").split())
            if term in seen or (term in _EVERYDAY and not bold):
                return None
            seen.add(term)
            return "term", terms[term]

        if not folded and not quoted:
            _link(text, pattern, target_of, page)


def setup(app: Sphinx) -> dict[str, bool]:
    # After the captions are marked, and before the page's anchors are recorded.
    app.connect("doctree-read", link_equations_and_figures, priority=450)
    app.connect("doctree-read", link_terms, priority=460)
    return {"parallel_read_safe": True}
