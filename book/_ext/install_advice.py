"""Keep the repository's address in each notebook's advice on installing the package.

Colab opens the notebook that is in the repository, so the address must be in the source.
"""

import json
import re
from pathlib import Path
from typing import Any

import nbformat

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


def update_notebooks(app: Any, config: Any) -> None:
    options = config.html_theme_options
    repository = options.get("repository_url"), options.get("repository_branch")
    for path in sorted(Path(app.srcdir).glob("book/**/*.ipynb")):
        if ".ipynb_checkpoints" in path.parts:
            continue
        text = path.read_text(encoding="utf-8")
        sources = ["".join(cell["source"]) for cell in json.loads(text)["cells"]]
        if any(advised(source, *repository) != source for source in sources):
            notebook = nbformat.reads(text, as_version=4)
            for cell in notebook.cells:
                cell.source = advised(cell.source, *repository)
            path.write_text(
                nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n"
            )
            print(
                f"Changed the install command in {path.name}. Commit it, for Colab's sake."
            )


def setup(app: Any) -> dict[str, bool]:
    app.connect("config-inited", update_notebooks)
    return {"parallel_read_safe": True}
