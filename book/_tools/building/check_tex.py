"""Succeed if TeX can print the book, and say what to install if not."""

import subprocess
import sys
from shutil import which

ADVICE = (
    "The PDF needs XeLaTeX, latexmk and the GNU FreeFont fonts. On Debian or Ubuntu:\n"
    "  sudo apt-get install texlive-xetex texlive-latex-extra texlive-fonts-recommended"
    " fonts-freefont-otf latexmk\n"
    "Elsewhere, install the full TeX Live or MacTeX."
)


def can_print() -> bool:
    return all(map(which, ["xelatex", "latexmk", "kpsewhich"])) and all(
        subprocess.run(["kpsewhich", name], capture_output=True).stdout
        for name in ("FreeSerif.otf", "tabulary.sty")
    )


def main() -> None:
    sys.exit(None if can_print() else ADVICE)
