"""A report as one HTML file, which needs nothing else and prints well."""

import base64
import io
from collections.abc import Sequence
from html import escape

from ._blocks import Block, Cell, Chart, Name, Number, Section, Spread, Table, pieces, plain
from ._charts import draw
from ._words import TITLE

# A table with fewer rows than this is printed on one page.
_LONG_TABLE = 16
_SIGNATURES = (
    '<p class="sign"><span>Prepared by</span> <span>Approved by</span> <span>Date</span></p>'
)
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #22262b; background: white;
  max-width: 48rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.7em; line-height: 1.2 }
.first { break-after: page } .first tbody tr:last-child { font-weight: bold }
.sign { display: flex; gap: 1.5em; margin-top: 3.5em; font-size: .8em }
.sign span { flex: 1; border-top: 1px solid #22262b }
h2 { margin-top: 1.8em; border-bottom: 2px solid #00805e; break-after: avoid }
.table { overflow-x: auto; margin: 1em 0 }
table { border-collapse: collapse; font-size: .9em; font-variant-numeric: tabular-nums }
th, td { padding: .2em .7em; text-align: left; border-bottom: 1px solid #d5d9dd }
th { vertical-align: bottom; border-color: #22262b; max-width: 9em }
.number { text-align: right } td.number { white-space: nowrap }
li { margin: .4em 0 } code { font-size: .9em }
figure { margin: 1em 0 } img { width: 100% } figcaption { font-style: italic; font-size: .9em }
tr, figure, .short { break-inside: avoid } p:has(+ .table) { break-after: avoid }
@media screen and (max-width: 30rem) { table { font-size: .75em } th, td { padding: .2em .3em } }
@page { margin: 18mm }
@media print { body { font-size: 10pt; max-width: none; margin: 0 } .table { overflow: visible } }
"""


def as_html(sections: Sequence[Section]) -> bytes:
    # A plan that an earlier release pickled has no title of its own.
    title = escape(plain(sections[0].title)) if sections[0].first_page else TITLE
    lines = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n<main>\n<h1>{title}</h1>",
    ]
    for section in sections:
        lines.append('<section class="first">' if section.first_page else "<section>")
        if not section.first_page:
            lines.append(f"<h2>{section.title}</h2>")
        lines.extend(_block(block) for block in section.blocks)
        if section.first_page:
            lines.append(_SIGNATURES)
        lines.append("</section>")
    lines.append("</main>\n</html>\n")
    return "\n".join(lines).encode("utf-8", "replace")


def _block(block: Block) -> str:
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Chart):
        return _figure(block)
    if isinstance(block, list):
        items = "\n".join(f"<li>{_inline(item)}</li>" for item in block)
        return f"<ul>{items}</ul>"
    return f"<p>{_inline(block)}</p>"


def _inline(cell: Cell) -> str:
    if isinstance(cell, Name | Number | Spread):
        return escape(plain(cell))

    parts = []
    in_bold = False
    for kind, text in pieces(cell):
        if kind == "bold":
            parts.append("</strong>" if in_bold else "<strong>")
            in_bold = not in_bold
        elif kind == "code":
            parts.append(f"<code>{escape(text)}</code>")
        else:
            parts.append(escape(text))
    if in_bold:
        parts.append("</strong>")
    return "".join(parts)


def _table(table: Table) -> str:
    attributes = []
    for column in table.columns():
        has_numbers = any(isinstance(cell, Number | Spread) for cell in column)
        attributes.append(' class="number"' if has_numbers else "")

    head = _row("th", table.header, attributes)
    body = "\n".join(_row("td", row, attributes) for row in table.rows)
    classes = "table short" if len(table.rows) < _LONG_TABLE else "table"
    return (
        f'<div class="{classes}"><table><thead>{head}</thead>\n<tbody>{body}</tbody></table></div>'
    )


def _row(tag: str, cells: Sequence[Cell], attributes: Sequence[str]) -> str:
    inside = "".join(
        f"<{tag}{attribute}>{_inline(cell)}</{tag}>"
        for cell, attribute in zip(cells, attributes, strict=True)
    )
    return f"<tr>{inside}</tr>"


def _figure(chart: Chart) -> str:
    from matplotlib import style
    from matplotlib.figure import Figure

    drawing = io.BytesIO()
    with style.context("default"):  # whatever the notebook's own style, such as a dark one
        draw(chart, Figure()).savefig(drawing, format="svg")
    source = "data:image/svg+xml;base64," + base64.b64encode(drawing.getvalue()).decode()

    alt = "; ".join(f"{panel.y_label} against {panel.x_label}" for panel in chart.panels)
    return (
        f'<figure><img alt="Plots of {escape(plain(alt))}" src="{source}">'
        f"<figcaption>{_inline(chart.caption)}</figcaption></figure>"
    )
