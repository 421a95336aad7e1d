"""Fold answers, hints and solutions for Jupyter, and open them again for the site and print.

Running a Markdown cell clears `source_hidden`, which VS Code ignores in any case. Both show
HTML's own <details>.
"""

import re
import textwrap

_FOLD = re.compile(
    r"<details><summary><b>(.+?)</b></summary>\n\n(.*)\n\n</details>", re.DOTALL
)
_FOLDED_CODE = re.compile(r"^with folded\(\):\n((?:(?:    .*)?(?:\n|\Z))*)", re.M)


def fold(title: str, text: str) -> str:
    return f"<details><summary><b>{title}</b></summary>\n\n{text}\n\n</details>"


def opened_text(source: str) -> str:
    """Return a Markdown cell with the title of its fold, if it has one, in bold."""
    found = _FOLD.fullmatch(source)
    if not found:
        return source
    title, text = found.groups()
    # A hint or a solution runs on from its title, and an answer has several paragraphs.
    gap = "\n\n" if title.startswith("Answer") else "\n"
    return f"**{title}**{gap}{text}"


def opened_code(source: str) -> str:
    """Return a code cell without its `with folded():`."""
    return _FOLDED_CODE.sub(lambda found: textwrap.dedent(found[1]), source)
