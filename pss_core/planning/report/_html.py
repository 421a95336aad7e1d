"""A report as one HTML file, which needs nothing else and prints well."""

import base64
import io
from collections.abc import Sequence
from html import escape

from ._blocks import Block, Cell, Chart, Name, Number, Section, Spread, Table, pieces, plain
from ._charts import draw

TITLE = "Replacement and spares plan"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #22262b; background: white;
  max-width: 48rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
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
    lines = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{TITLE}</title>\n<style>{_STYLE}</style>\n<main>\n<h1>{TITLE}</h1>",
    ]
    for section in sections:
        lines += [f"<h2>{section.title}</h2>", *map(_block, section.blocks)]
    return "\n".join([*lines, "</main>\n</html>\n"]).encode("utf-8", "replace")


def _block(block: Block) -> str:
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Chart):
        return _figure(block)
    if isinstance(block, list):
        return "<ul>" + "\n".join(f"<li>{_inline(item)}</li>" for item in block) + "</ul>"
    return f"<p>{_inline(block)}</p>"


def _inline(cell: Cell) -> str:
    if isinstance(cell, Name | Number | Spread):
        return escape(plain(cell))
    parts, bold = [], False
    for kind, text in pieces(cell):
        if kind == "bold":
            parts.append("<strong>" if (bold := not bold) else "</strong>")
        else:
            parts.append(f"<code>{escape(text)}</code>" if kind == "code" else escape(text))
    return "".join(parts) + "</strong>" * bold


def _table(table: Table) -> str:
    classes = [
        ' class="number"' * any(isinstance(cell, Number | Spread) for cell in column)
        for column in zip(table.header, *table.rows, strict=True)
    ]

    def line(tag: str, cells: Sequence[Cell]) -> str:
        pairs = zip(classes, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{kind}>{_inline(c)}</{tag}>" for kind, c in pairs) + "</tr>"

    body = "\n".join(line("td", row) for row in table.rows)
    return (
        f'<div class="table{" short" * (len(table.rows) < 16)}"><table>'
        f"<thead>{line('th', table.header)}</thead>\n<tbody>{body}</tbody></table></div>"
    )


def _figure(chart: Chart) -> str:
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context("default"):  # whatever the notebook's own style, such as a dark one
        draw(chart, Figure()).savefig(drawing := io.BytesIO(), format="svg")
    source = "data:image/svg+xml;base64," + base64.b64encode(drawing.getvalue()).decode()
    alt = "; ".join(f"{panel.y_label} against {panel.x_label}" for panel in chart.panels)
    return (
        f'<figure><img alt="Plots of {escape(plain(alt))}" src="{source}">'
        f"<figcaption>{_inline(chart.caption)}</figcaption></figure>"
    )
