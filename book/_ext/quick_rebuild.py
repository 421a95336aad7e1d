"""Redo only the edited pages, if the last build was clean and nothing else has changed.

Left alone, Sphinx goes by dates, cannot see a change to the package, and reports a page's
warnings only when it reads that page.
"""

import json
import logging
from pathlib import Path

from building.cached_runs import digest, surroundings
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment


def _frame(app: Sphinx) -> list[object]:
    """Return all that every page depends on."""
    root = Path(app.srcdir)
    settings = digest([*root.glob("_*.yml"), *root.glob("book/_*/**/*")])
    return [app.builder.name, app.config.nitpicky, settings, surroundings()]


class Rebuild(logging.Handler):
    """Compares this build with the record of the last clean one, and listens for warnings."""

    def __init__(self, app: Sphinx) -> None:
        super().__init__(logging.WARNING)
        logging.getLogger("sphinx").addHandler(self)
        self._warned = False
        self._file = Path(app.doctreedir, "clean_build.json")
        try:
            self._last = json.loads(self._file.read_bytes())
        except (OSError, ValueError):
            self._last = {"frame": None, "sources": {}, "targets": {}}
        self._file.unlink(missing_ok=True)
        self._now = {"targets": dict(self._last["targets"])}

    def emit(self, record: logging.LogRecord) -> None:
        self._warned = True

    def pages_to_read(
        self, app: Sphinx, env: BuildEnvironment, *_: set[str]
    ) -> list[str]:
        frame = _frame(app)
        sources = {
            page: digest([Path(env.doc2path(page))]) for page in env.found_docs
        }
        self._now |= {"frame": frame, "sources": sources}
        known = self._last["sources"] if frame == self._last["frame"] else {}
        return [page for page in sources if sources[page] != known.get(page)]

    def note_targets(self, app: Sphinx, doctree: nodes.document) -> None:
        """Record what other pages can take from this one: its titles and its anchors."""
        self._now["targets"][app.env.docname] = [
            *(title.astext() for title in doctree.findall(nodes.title)),
            *(
                name
                for node in doctree.findall(nodes.Element)
                for name in node["ids"]
            ),
        ]

    def pages_to_write(self, app: Sphinx, env: BuildEnvironment) -> list[str]:
        same = all(
            self._now[part] == self._last[part] for part in ("frame", "targets")
        )
        same &= self._now["sources"].keys() == self._last["sources"].keys()
        return [] if same else list(env.found_docs)

    def finish(self, app: Sphinx, error: Exception | None) -> None:
        shown = {name for _, name in app.env.images.values()}
        for figure in Path(app.outdir).glob("_images/*"):
            if figure.name not in shown:
                figure.unlink()
        if not error and not self._warned and _frame(app) == self._now["frame"]:
            self._file.write_text(json.dumps(self._now), encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    rebuild = Rebuild(app)
    app.connect("env-get-outdated", rebuild.pages_to_read)
    app.connect("doctree-read", rebuild.note_targets)
    app.connect("env-updated", rebuild.pages_to_write)
    app.connect("build-finished", rebuild.finish, priority=900)
    return {"parallel_read_safe": False}
