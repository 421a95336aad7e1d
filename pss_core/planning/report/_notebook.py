"""A report as Markdown and figures for a notebook, and as text for a terminal."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from ..._support import markdown
from ._blocks import MARKUP, Block, Cell, Chart, Name, Section, Table, plain
from ._charts import draw
from ._words import counted

_MOST_ROWS = 30


def as_markdown(sections: Sequence[Section]) -> str:
    return _joined([block for block in _blocks(sections) if not isinstance(block, Chart)])


def as_text(sections: Sequence[Section]) -> str:
    return as_markdown(sections).replace("<span>\\$</span>", "$")


def display(sections: Sequence[Section], show: Callable[[object], object]) -> None:
    import matplotlib.pyplot as plt

    for is_chart, blocks in groupby(_blocks(sections), lambda block: isinstance(block, Chart)):
        run = list(blocks)
        for chart in (block for block in run if isinstance(block, Chart)):
            # Going through pyplot starts the backend that lets a notebook show figures.
            show(figure := draw(chart, plt.figure()))
            plt.close(figure)
            show(markdown.Markdown(f"*{_text(chart.caption)}*"))
        if not is_chart:
            show(markdown.Markdown(_joined(run)))


def _blocks(sections: Sequence[Section]) -> Iterator[Block]:
    for section in sections:
        if not section.appendix:
            yield from [f"### {section.title}", *section.blocks]


def _joined(blocks: Sequence[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            rows = [list(map(_cell, row)) for row in block.rows[:_MOST_ROWS]]
            parts.append(markdown.table(list(map(_cell, block.header)), rows))
            if (rest := len(block.rows) - _MOST_ROWS) > 0:
                parts.append(f"The saved plan has {counted(rest, 'more row')}.")
        elif isinstance(block, list):
            parts.append("\n".join(f"- {_text(item)}" for item in block))
        elif isinstance(block, str):
            parts.append(_text(block))
    return "\n\n".join(parts)


def _cell(cell: Cell) -> str:
    if not isinstance(cell, Name):
        return _text(cell) if isinstance(cell, str) else plain(cell)
    if r"\|" in cell.text:  # renderers split such a code span differently
        return _text(markdown.escape(cell.text))
    return markdown.code(cell.text).replace("|", r"\|")


def _text(text: str) -> str:
    """JupyterLab reads maths between two escaped dollars, unless each has an element of its own."""
    return MARKUP.sub(
        lambda match: f"<span>{match[0]}</span>" if match[0] == r"\$" else match[0], text
    )
