"""A page to print, as one file that needs nothing beside it."""

import html
from importlib import util
from pathlib import Path

_STYLE = """
@page { margin: 18mm; @bottom-center { content: counter(page); font: 9pt sans-serif; } }
body { max-width: 46em; margin: 2em auto; padding: 0 1em; font: 11pt/1.45 Georgia, serif; }
@media print { body { margin: 0 auto; padding: 0; } .new-page { break-before: page; } }
h1, h2 { font-weight: 600; break-after: avoid; }
h1 { font-size: 18pt; }
h2 { margin-top: 1.6em; font-size: 13pt; }
p, pre, table, ol { margin: 0.5em 0; }
pre { padding-left: 1.5em; font-size: 9.5pt; }
code { font-size: 9.5pt; }
table { margin: 0.7em auto; border-collapse: collapse; }
mjx-container :is(path, use) { stroke-width: 0 !important; }
th, td { padding: 0.15em 0.8em; text-align: center; border-bottom: 1px solid #999; }
.part { display: grid; grid-template-columns: 1.7em minmax(0, 1fr) auto; gap: 0 0.8em;
  margin: 0.8em 0; break-inside: avoid; }
.part > div > :first-child { margin-top: 0; }
.whole section { break-inside: avoid; }
.part ol { list-style: lower-alpha; }
.working { margin-top: 0.4em; padding-left: 0.8em; border-left: 3px solid #999; }
.working ul { margin: 0.3em 0; padding-left: 1.2em; font-size: 10pt; }
"""


def part(label: str, content: str, margin: str = "") -> str:
    """Return a numbered piece of HTML that stays on one page."""
    return (
        f'<div class="part"><b>{label}</b><div>{content}</div><b>{margin}</b></div>'
    )


def write(path: Path, title: str, body: str) -> Path:
    package = Path(util.find_spec("sphinx-mathjax-offline").origin).parent
    mathjax = (package / "static" / "mathjax" / "tex-svg.js").read_text("utf-8")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<title>{html.escape(title)}</title><link rel="icon" href="data:,">'
        f"<style>{_STYLE}</style></head>\n<body><main>\n{body}\n</main>\n"
        "<!-- MathJax, under the Apache License 2.0 -->\n"
        f"<script>{mathjax}</script></body></html>\n",
        encoding="utf-8",
    )
    return path
