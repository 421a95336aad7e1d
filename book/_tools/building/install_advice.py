"""Keep the repository's address in each notebook's advice on installing the package.

Colab opens the notebook that is in the repository, so the address must be in the source.
`make refresh` writes it there.
"""

import json
import re
from pathlib import Path

import nbformat
import yaml

_CONFIG = Path(__file__).parents[3] / "_config.yml"
_ADVICE = re.compile(
    r'^ +"This notebook needs pss_core\..*?(?=^ +\) from None)', re.M | re.S
)


def advised(source: str, address: str, branch: str) -> str:
    """Return a cell's code, with the advice that suits this repository."""
    parts = [
        "This notebook needs pss_core. Run `%pip install` with the path of the book's folder. ",
        "The page 'Run the book', on the book's site, has that folder as a download.",
    ]
    if address:
        parts = [
            "This notebook needs pss_core. Run this line in a new cell, then start again:\n",
            "%pip install ",
            f"git+{address.rstrip('/')}@{branch}",
        ]
    lines = "".join(f"        {json.dumps(part)}\n" for part in parts)
    return _ADVICE.sub(lambda _: lines, source)


def repository() -> tuple[str, str]:
    """Return the address and the branch in `_config.yml`. The address may be empty."""
    settings = yaml.safe_load(_CONFIG.read_bytes()).get("repository") or {}
    return settings.get("url") or "", settings.get("branch") or "main"


def update(notebook: nbformat.NotebookNode) -> bool:
    """Give a notebook this repository's advice, and return whether that changed it."""
    address, branch = repository()
    before = [cell.source for cell in notebook.cells]
    for cell in notebook.cells:
        cell.source = advised(cell.source, address, branch)
    return before != [cell.source for cell in notebook.cells]
