"""The command that `make book` runs, for whatever builds a copy of the site."""

import re
import shutil
import sys
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_MAKEFILE = (_ROOT / "Makefile").read_text(encoding="utf-8")
_ARGUMENTS = re.search(r"^book:.*\n.*/jupyter-book (.*)", _MAKEFILE, re.MULTILINE)[1].split()
COMMAND = [Path(sys.executable).with_name("jupyter-book"), *_ARGUMENTS]


def copy_top_files(folder):
    """Copy the settings, and the set-up files that go into the site's download."""
    for path in filter(Path.is_file, _ROOT.glob("[!.]*")):
        shutil.copy(path, folder)
