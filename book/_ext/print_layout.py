"""Lay the book out for paper."""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config

_PREAMBLE = r"""
\usepackage{etoolbox}
% Chapter titles carry their own numbers.
\AtBeginDocument{\setcounter{secnumdepth}{-2}\setcounter{tocdepth}{0}}
\setlength{\emergencystretch}{3em}
% A chapter that spills only a few lines onto its last page shares that page with the next.
\newcommand{\clearunlessbare}{\par\penalty0
  \ifdim\pagetotal<0.25\textheight\else\clearpage\fi}
\patchcmd{\chapter}{\clearpage}{\clearunlessbare}{}{\errmessage{Cannot patch chapter}}
% The contents are set closely, since they list so many chapters.
\makeatletter
\patchcmd{\l@chapter}{1.0em}{0.4em}{}{\errmessage{Cannot patch the contents}}
\makeatother
"""


def configure(app: Sphinx, config: Config) -> None:
    config.latex_domain_indices = False
    config.latex_elements |= {
        "papersize": "a4paper",
        "extraclassoptions": "openany,oneside",
        "fncychap": "",
        "fvset": r"\fvset{fontsize=\footnotesize}",
        "tableofcontents": r"\renewcommand{\contentsname}{Contents}\sphinxtableofcontents",
        "makeindex": "",
        "printindex": "",
        "preamble": config.latex_elements.get("preamble", "") + _PREAMBLE,
    }


def open_with_a_preface(app: Sphinx, doctree: nodes.document) -> None:
    """Make the opening page one chapter. Left alone, each of its sections would become one."""
    if app.builder.format != "latex" or app.env.docname != app.config.root_doc:
        return
    book = doctree.next_node(nodes.section)
    contents = [tree.parent for tree in doctree.findall(addnodes.toctree)]
    for wrapper in contents:
        wrapper.parent.remove(wrapper)
    preface = nodes.section(
        "", nodes.title(text="Preface"), *book.children[1:], ids=["preface"]
    )
    del book[1:]
    book.extend([preface, *contents])


def tighten_tables(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """An empty cell's empty paragraph would double the height of its row."""
    if app.builder.format == "latex":
        for cell in doctree.findall(nodes.entry):
            if not cell.astext():
                cell.clear()


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", configure)
    app.connect("doctree-read", open_with_a_preface, priority=400)
    app.connect("doctree-resolved", tighten_tables)
    return {"parallel_read_safe": True}
