"""Show what each notebook gives when it is run, and never the outputs stored in it."""

import json
from pathlib import Path

import cached_runs
import nbformat
from nbclient.exceptions import (
    CellExecutionError,
    CellTimeoutError,
    DeadKernelError,
)
from sphinx.application import Sphinx
from sphinx.util import logging

logger = logging.getLogger(__name__)


def run_notebook(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix == ".ipynb":
        notebook = nbformat.reads(source[0], as_version=4)
        try:
            if cached_runs.fill(notebook, path):
                logger.info("Ran %s", path.name)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            logger.warning("The notebook failed.\n%s", error, location=docname)
        source[0] = json.dumps(notebook)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", run_notebook, priority=400)
    return {"parallel_read_safe": True}
