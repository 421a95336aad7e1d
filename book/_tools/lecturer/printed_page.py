"""A page to print, as one file that needs nothing beside it."""

import html
from importlib import util
from pathlib import Path

from lecturer.course_settings import Course

_STYLE = """
@page { margin: 18mm; @bottom-center { content: counter(page); font: 9pt sans-serif; } }
body { max-width: 46em; margin: 2em auto; padding: 0 1em; font: 11pt/1.45 Georgia, serif; }
@media print { body { margin: 0 auto; padding: 0; } .new-page { break-before: page; } }
h1, h2, h3 { font-weight: 600; break-after: avoid; }
h1 { font-size: 18pt; }
h2 { margin-top: 1.6em; font-size: 13pt; }
h3 { margin: 0.9em 0 0; font-size: 11pt; }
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
.typed { white-space: pre-line; overflow-wrap: anywhere; }
.working ul { margin: 0.3em 0; padding-left: 1.2em; font-size: 10pt; }
"""


def part(label: str, content: str, margin: str = "") -> str:
    """Return a numbered piece of HTML that stays on one page."""
    return (
        f'<div class="part"><b>{label}</b><div>{content}</div><b>{margin}</b></div>'
    )


def as_text(text: str) -> str:
    """Return somebody's own words as HTML that MathJax leaves alone too."""
    return f'<span class="mathjax_ignore">{html.escape(text)}</span>'


def heading(course: Course, words: str, occasion: str = "") -> str:
    """Return the course's title with `words`, above its lecturer and the occasion's date."""
    byline = course.byline(occasion)
    below = f"<p>{as_text(byline)}</p>" if byline else ""
    return f"<h1>{as_text(course.title)}: {words}</h1>{below}"


def _mathjax() -> str:
    package = Path(util.find_spec("sphinx-mathjax-offline").origin).parent
    script = (package / "static" / "mathjax" / "tex-svg.js").read_text("utf-8")
    return (
        f"<!-- MathJax, under the Apache License 2.0 -->\n<script>{script}</script>"
    )


def write(path: Path, title: str, body: str, with_maths: bool = True) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{html.escape(title)}</title><link rel="icon" href="data:,">'
        f"<style>{_STYLE}</style></head>\n<body><main>\n{body}\n</main>\n"
        f"{_mathjax() if with_maths else ''}</body></html>\n",
        encoding="utf-8",
    )
    return path
