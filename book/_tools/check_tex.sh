#!/usr/bin/env bash
# Succeed if TeX can print the book, and say what to install if not.
if command -v xelatex >/dev/null && command -v latexmk >/dev/null &&
  kpsewhich FreeSerif.otf >/dev/null && kpsewhich tabulary.sty >/dev/null; then
  exit 0
fi
echo "The PDF needs XeLaTeX, latexmk and the GNU FreeFont fonts. On Debian or Ubuntu:" >&2
echo "  sudo apt-get install texlive-xetex texlive-latex-extra texlive-fonts-recommended fonts-freefont-otf latexmk" >&2
echo "Elsewhere, install the full TeX Live or MacTeX." >&2
exit 1
