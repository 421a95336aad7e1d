"""A book of two short pages, with the real one's settings, extensions and package."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import nbformat
import site_build
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).parents[3]
# Each run adds the notebook's name to a file outside the book.
COUNT_THE_RUN = "_ = open({log!r}, 'a', buffering=1).write('{name} ')"


class SmallBook:
    def __init__(self, folder):
        self.root, self._log = folder / "clone", folder / "runs.txt"
        for part in ("pss_core", "book/_ext", "book/_static", "book/_templates", "book/_tools"):
            shutil.copytree(ROOT / part, self.root / part)
        site_build.copy_top_files(self.root)
        contents = {"format": "jb-book", "root": "book/one", "chapters": [{"file": "book/two"}]}
        (self.root / "_toc.yml").write_text(yaml.safe_dump(contents))
        self.write("one", "# One\n\nSee [the part](two.ipynb#a-part).", "1 + 1")
        self.write("two", "# Two\n\n## A part", "2 + 2")
        (self.root / "book/teaching/decks").mkdir(parents=True)
        (self.root / "book/teaching/decks/slides.md").write_text("# Slides (1 min)")

    def write(self, name, text, code, **metadata):
        count = COUNT_THE_RUN.format(log=str(self._log), name=Path(name).name)
        cells = [
            new_markdown_cell(text),
            new_code_cell(count),
            new_code_cell(code, metadata=metadata),
        ]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        path = self.root / "book" / f"{name}.ipynb"
        path.parent.mkdir(exist_ok=True)
        nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
        os.utime(path, (1e9, 1e9))  # as a restored copy has: no date shows the edit

    def build(self):
        """Run the Makefile's command. Return whether it passed, and the notebooks that ran."""
        self._log.write_text("")
        result = subprocess.run(
            site_build.COMMAND,
            cwd=self.root,
            env=os.environ | {"PYTHONPATH": str(self.root), "PYTHONUTF8": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        self.printed = re.sub(r"\x1b\[[\d;]*m", "", result.stdout)
        print(self.printed)
        return result.returncode == 0, sorted(self._log.read_text().split())

    def page(self, name):
        return (self.root / "_build" / "html" / "book" / f"{name}.html").read_text(encoding="utf-8")

    def sources(self):
        """Return the contents of each file that a repository would track."""
        files = [path for path in self.root.rglob("*") if path.is_file()]
        made = {"_build", "__pycache__"}
        return {path: path.read_bytes() for path in files if made.isdisjoint(path.parts)}
