"""A report as Markdown and figures for a notebook."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from ..._support import markdown
from ._blocks import MARKUP, Block, Cell, Chart, Name, Section, Table, plain
from ._charts import draw
from ._text import MOST_ROWS, rows_left_out

_WRAPPED_DOLLAR = r"<span>\$</span>"


def as_markdown(sections: Sequence[Section]) -> str:
    return _joined(_blocks(sections))


def as_source(sections: Sequence[Section]) -> str:
    """Return the Markdown for reading unrendered, where a dollar needs no wrapping."""
    return as_markdown(sections).replace(_WRAPPED_DOLLAR, "$")


def display(sections: Sequence[Section], show: Callable[[object], object]) -> None:
    # The text between two charts is shown as one piece.
    text: list[Block] = []
    for block in _blocks(sections):
        if isinstance(block, Chart):
            _display_text(text, show)
            _display_chart(block, show)
            text = []
        else:
            text.append(block)
    _display_text(text, show)


def _display_text(blocks: Sequence[Block], show: Callable[[object], object]) -> None:
    if blocks:
        show(markdown.Markdown(_joined(blocks)))


def _display_chart(chart: Chart, show: Callable[[object], object]) -> None:
    import matplotlib.pyplot as plt

    # Going through pyplot starts the backend that lets a notebook show figures.
    figure = draw(chart, plt.figure())
    show(figure)
    plt.close(figure)
    show(markdown.Markdown(f"*{_text(chart.caption)}*"))


def _blocks(sections: Sequence[Section]) -> Iterator[Block]:
    for section in sections:
        if not section.appendix:
            yield f"### {section.title}"
            yield from section.blocks


def _joined(blocks: Iterable[Block]) -> str:
    """Return the blocks as Markdown, without any charts."""
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            parts.append(_table(block))
        elif isinstance(block, list):
            parts.append("\n".join(f"- {_text(item)}" for item in block))
        elif isinstance(block, str):
            parts.append(_text(block))
    return "\n\n".join(parts)


def _table(table: Table) -> str:
    header = [_cell(heading) for heading in table.header]
    rows = [[_cell(cell) for cell in row] for row in table.rows[:MOST_ROWS]]
    return markdown.table(header, rows) + rows_left_out(table)


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return _text(cell)
    if not isinstance(cell, Name):
        return plain(cell)
    if r"\|" in cell.text:  # renderers split such a code span differently
        return _text(markdown.escape(cell.text))
    return markdown.code(cell.text).replace("|", r"\|")


def _text(text: str) -> str:
    """JupyterLab reads maths between two escaped dollars, unless each has an element of its own."""

    def wrapped_if_dollar(markup: re.Match[str]) -> str:
        return _WRAPPED_DOLLAR if markup[0] == r"\$" else markup[0]

    return MARKUP.sub(wrapped_if_dollar, text)
