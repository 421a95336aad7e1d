"""Write the book's pages as notebooks that read well in plain Jupyter, for the download.

JupyterLab opens a Markdown file in its editor, and knows nothing of Sphinx's directives.
"""

import inspect
import pkgutil
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat

from building import refresh

_DIRECTIVE = re.compile(
    r"^```\{([\w-]+)\}.*?\n(.*?)^```$", re.MULTILINE | re.DOTALL
)
_TERM = re.compile(r"\{term\}`([^`<]+?)(?: <[^`]+>)?`")
_ENTRY = re.compile(r"^((?:\S.*\n)+)  (.*)", re.MULTILINE)
_AUTODOC = re.compile(
    r"^\.\. ([\w:]+):: ([\w.]+).*\n((?:\n?   .*\n)*)", re.MULTILINE
)


def with_working_links(text: str) -> str:
    """Point links at the notebooks, and unlink what only the site has."""
    text = re.sub(
        r"\[([^\]]+)\]\((?:\.\./)?teaching/[^)]+\)", r"\1, on the book's site", text
    )
    text = re.sub(r"<a href=[^>]*/downloads/[^>]*>(.*?)</a>", r"\1", text)
    text = re.sub(r"(\]\((?:[\w./]+\.md)?#)(?!heading=)", r"\1heading=", text)
    return re.sub(r"(\]\([\w./]+)\.md(?=[#)])", r"\1.ipynb", text)


def _documented(name: str, value: Any, level: int, called: bool = True) -> str:
    signature = ""
    if called:
        arguments = inspect.signature(value).parameters.values()
        plain = [each.replace(annotation=each.empty) for each in arguments]
        signature = f"{name}{inspect.Signature(plain)}\n\n"
        signature = signature.replace("(self, ", "(").replace("(self)", "()")
    text = textwrap.fill(signature, 96, subsequent_indent="    ")
    text = f"{text}\n\n{inspect.getdoc(value)}".strip()
    return f"{'#' * level} `{name}`\n\n```text\n{text}\n```"


def _api(directives: str) -> Iterator[str]:
    """Yield the docstring of each name that a block of autodoc's directives lists."""
    for found in _AUTODOC.finditer(directives):
        kind, name, body = found.groups()
        if kind == "py:data":
            yield f"### `{name}`\n\n{body.strip()}"
        elif kind == "automodule":
            module = pkgutil.resolve_name(name)
            for member in module.__all__:
                if callable(value := getattr(module, member)):
                    yield _documented(member, value, 3, inspect.isfunction(value))
        elif kind != "currentmodule":
            value = pkgutil.resolve_name(
                name if "." in name else f"pss_core.{name}"
            )
            is_a_result = f"{name}()" in found[0]
            yield _documented(value.__name__, value, 3, not is_a_result)
            for member in re.findall(r"\w+", body.partition(":members:")[2]):
                yield _documented(member, getattr(value, member), 4)


def _as_markdown(directive: re.Match[str]) -> str:
    kind, body = directive.groups()
    if kind == "eval-rst":
        return "\n\n".join(_api(body))
    if kind == "glossary":
        return "\n\n".join(
            f"**{', '.join(terms.splitlines())}.** {meaning}"
            for terms, meaning in _ENTRY.findall(body)
        )
    if kind == "only":  # what print shows in place of something live
        return body
    raise ValueError(f"The download cannot show the directive {kind!r}.")


def as_notebook(path: Path) -> str:
    """Return a page of the book as the text of a notebook."""
    text = with_working_links(path.read_text(encoding="utf-8"))
    if path.suffix == ".ipynb":
        return text
    text = _TERM.sub(r"*\1*", _DIRECTIVE.sub(_as_markdown, text))
    cells = [
        nbformat.v4.new_markdown_cell(section.strip(), id=f"section-{number}")
        for number, section in enumerate(re.split(r"\n(?=#{2,} )", text))
    ]
    notebook = nbformat.v4.new_notebook(
        cells=cells, metadata={"kernelspec": refresh.KERNEL}
    )
    return str(nbformat.writes(notebook)) + "\n"
