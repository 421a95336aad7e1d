"""Show what each notebook gives when it is run, and never the outputs stored in it.

Sphinx reads one page at a time, so the notebooks that it will read are run first, side by side.
"""

import json
import os
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple

import nbformat
from building import cached_runs, install_advice, results, unrounded
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

logger = logging.getLogger(__name__)
_MOST_KERNELS = 8  # each takes a few hundred megabytes


class Run(NamedTuple):
    notebook: nbformat.NotebookNode
    faults: list[str]
    outcome: str


def faults_in(notebook: nbformat.NotebookNode, stored: dict[str, str]) -> list[str]:
    """Return each claim that failed, and each result that is not the stored one."""
    faults = [
        f"This statement no longer holds: {sentence}"
        for sentence in results.broken_claims(notebook.cells)
    ]
    for name, value in results.recorded(notebook.cells).items():
        if value != stored.get(name, value):
            faults.append(
                f"The result {name} is now {value}, where the notebook has "
                f"{stored[name]}. If you meant to change it, run `make refresh`."
            )
    return faults


def run(path: Path) -> Run:
    notebook, start = nbformat.read(path, as_version=4), time.monotonic()
    stored = results.recorded(notebook.cells)
    if install_advice.update(notebook):
        logger.info(
            f"{path.name} lacks the address in _config.yml, which Colab needs. "
            "Run `make refresh`, and commit it."
        )
    try:
        ran = cached_runs.fill(notebook, path)
    except cached_runs.FAILURES as error:
        return Run(notebook, [f"The notebook failed.\n{error}"], "failed")
    seconds = time.monotonic() - start
    outcome = f"ran in {seconds:.0f} s" if ran else "is unchanged"
    return Run(notebook, faults_in(notebook, stored), outcome)


def kernels_at_once() -> int:
    own = getattr(os, "sched_getaffinity", None)
    cores = len(own(0)) if own else os.cpu_count() or 1
    return min(cores, _MOST_KERNELS)


class Runs:
    """Holds each notebook from its run until Sphinx reads its page."""

    def __init__(self) -> None:
        self._done: dict[Path, Run] = {}

    def run_all(self, app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
        paths = [Path(env.doc2path(page)) for page in pages]
        paths = [path for path in paths if path.suffix == ".ipynb"]
        # Kernels with threaded linear algebra would fight over the same cores.
        os.environ.setdefault("OMP_NUM_THREADS", "1")
        # A thread only waits for its kernel, which is a process.
        pool = ThreadPoolExecutor(kernels_at_once())
        try:
            started = {pool.submit(run, path): path for path in paths}
            for count, future in enumerate(as_completed(started), 1):
                path, result = started[future], future.result()
                self._done[path] = result
                logger.info(f"[{count}/{len(paths)}] {path.name} {result.outcome}")
        finally:
            pool.shutdown(cancel_futures=True)  # so that Ctrl-C starts no more

    def fill_page(self, app: Sphinx, docname: str, source: list[str]) -> None:
        if result := self._done.pop(Path(app.env.doc2path(docname)), None):
            for fault in result.faults:
                logger.warning("%s", fault, location=docname)
            results.remove_records(result.notebook.cells)
            unrounded.move_to_exercises(result.notebook.cells)
            source[0] = json.dumps(result.notebook)


def setup(app: Sphinx) -> dict[str, bool]:
    runs = Runs()
    app.connect("env-before-read-docs", runs.run_all)
    app.connect("source-read", runs.fill_page, priority=400)
    return {"parallel_read_safe": True}
