"""Re-run notebooks and store their outputs, byte for byte the same if nothing changed."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
import zmq
from jupyter_client import KernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from traitlets.config import Config

from building import install_advice
from building.questions import cells as question_cells

BOOK = Path(__file__).parents[2]
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def notebooks() -> list[Path]:
    """Return every notebook of the book."""
    return sorted(
        path
        for path in BOOK.rglob("*.ipynb")
        if ".ipynb_checkpoints" not in path.parts
    )


def run(notebook: nbformat.NotebookNode, folder: Path) -> None:
    """Execute `notebook` in place, keeping no trace of the time or the machine."""
    notebook.metadata.kernelspec = KERNEL
    config = Config()
    # Unencrypted, each kernel prints a long warning, which buries the lines of progress.
    if hasattr(KernelManager, "transport_encryption") and zmq.has("curve"):
        config.KernelManager.transport_encryption = "auto"
    NotebookClient(
        notebook,
        config=config,
        timeout=300,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(folder)}},
    ).execute()
    notebook.metadata.language_info = {
        "name": "python",
        "pygments_lexer": "ipython3",
    }


def refresh(path: Path) -> str:
    """Store a clean run in `path`, with its questions and advice brought up to date."""
    before = path.read_text(encoding="utf-8")
    notebook = nbformat.reads(before, as_version=4)
    question_cells.fill(notebook.cells)
    install_advice.update(notebook)
    run(notebook, path.parent)
    after = nbformat.writes(notebook) + "\n"
    if after == before:
        return f"same     {path.name}"
    path.write_text(after, encoding="utf-8", newline="\n")
    return f"updated  {path.name}"


def main() -> None:
    paths = [Path(name) for name in sys.argv[1:]] or notebooks()
    faults = []
    with ProcessPoolExecutor(2) as pool:
        runs = {path: pool.submit(refresh, path) for path in paths}
        for path, outcome in runs.items():
            try:
                print(outcome.result())
            except (OSError, ValueError, CellExecutionError) as fault:
                faults.append(f"Could not refresh {path}. {fault}")
    sys.exit("\n".join(faults) or None)
