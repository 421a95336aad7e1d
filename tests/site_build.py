"""The command that `make book` runs, for whatever builds a copy of the site."""

import re
import sys
from pathlib import Path

_MAKEFILE = (Path(__file__).parents[1] / "Makefile").read_text(encoding="utf-8")
_ARGUMENTS = re.search(r"^book:.*\n.*/jupyter-book (.*)", _MAKEFILE, re.MULTILINE)[1].split()
COMMAND = [Path(sys.executable).with_name("jupyter-book"), *_ARGUMENTS]
