"""Run a notebook for the site, the PDF or the slides, unless nothing that it rests on changed.

Jupyter Book's own cache knows nothing of the package, and brings back a cell's old tags and alt
text with its outputs. This one holds outputs alone, and never a failed run.
"""

import hashlib
import json
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata, util
from pathlib import Path

import nbformat
from nbclient.exceptions import (
    CellExecutionError,
    CellTimeoutError,
    DeadKernelError,
)

from building import figure_formats, folds, refresh, unrounded

CACHE = refresh.BOOK.parent / "_build" / "runs"
FAILURES = (CellExecutionError, CellTimeoutError, DeadKernelError)
_COURSE_SETTINGS = refresh.BOOK / "teaching" / "course.toml"
_TAGS_THAT_CHANGE_A_RUN = {"raises-exception", "skip-execution"}
_SET_UP_THE_KERNEL = f"""
import runpy
runpy.run_path({figure_formats.__file__!r})["install"](get_ipython())
runpy.run_path({unrounded.__file__!r})["install"](get_ipython())
"""


def _is_input(path: Path) -> bool:
    """Return whether a file beside the notebooks could be data or code that one of them uses."""
    parts = path.relative_to(refresh.BOOK).parts
    hidden = parts[0].startswith("_") or any(part[0] == "." for part in parts)
    is_a_page = path.suffix in (".ipynb", ".md")
    return not hidden and not is_a_page and path != _COURSE_SETTINGS


@cache
def _installed() -> str:
    # A RECORD lists a package's files with their hashes. Not every installer writes one.
    packages = {
        f"{each.name} {each.version} {each.read_text('RECORD')}"
        for each in metadata.distributions()
    }
    return "".join([sys.version, *sorted(packages)])


def digest(paths: Iterable[Path], text: str = "") -> str:
    """Return a hash of the files' names and contents, and of `text`."""
    files = sorted(
        path for path in paths if path.is_file() and path.suffix != ".pyc"
    )
    contents = b"".join(bytes(path) + path.read_bytes() for path in files)
    return hashlib.sha256(contents + text.encode()).hexdigest()


def surroundings() -> str:
    """Return a digest of Python, the installed packages, `pss_core` and the book's data."""
    package = Path(util.find_spec("pss_core").origin).parent
    data = filter(_is_input, refresh.BOOK.rglob("*"))
    tools = [Path(tool.__file__) for tool in (refresh, figure_formats, unrounded)]
    return digest(
        [*package.rglob("*"), *data, *tools, *figure_formats.FONTS], _installed()
    )


def fill(notebook: nbformat.NotebookNode, path: Path) -> bool:
    """Give `notebook`, read from `path`, the outputs of a clean run. Return whether it ran now."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    key = [surroundings()]
    for cell in cells:
        cell.source = folds.opened_code(cell.source)  # a page has folds of its own
        tags = _TAGS_THAT_CHANGE_A_RUN.intersection(cell.metadata.get("tags", []))
        key += [cell.source, *sorted(tags)]
        cell.outputs, cell.execution_count = [], None

    store = CACHE / path.relative_to(refresh.BOOK).with_suffix(".json")
    try:
        stored = json.loads(store.read_bytes())
    except (OSError, ValueError):  # not there, or cut short
        stored = {}
    if stored.get("key") == key:
        for cell, outputs in zip(cells, stored["outputs"], strict=True):
            cell.outputs = nbformat.from_dict(outputs)
        return False

    notebook.cells.insert(0, nbformat.v4.new_code_cell(_SET_UP_THE_KERNEL))
    try:
        refresh.run(notebook, path.parent)
    finally:
        del notebook.cells[0]
    if surroundings() == key[0]:  # or else the package was edited during the run
        store.parent.mkdir(parents=True, exist_ok=True)
        stored = {"key": key, "outputs": [cell.outputs for cell in cells]}
        store.write_text(json.dumps(stored), encoding="utf-8")
    return True
