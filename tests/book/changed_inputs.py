"""Run a chapter with other values in its cell of inputs, and keep what its reader would see."""

import ast
import contextlib
import io
import itertools
import random
import sys
from dataclasses import dataclass, field
from types import ModuleType
from unittest import mock

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from building import folds
from chapters import code_cells, tags
from matplotlib.text import Annotation

# The names of the inputs that are whole numbers end in one of these.
COUNTS = ("_size", "_stock")


@dataclass
class Reading:
    names: dict
    text: str = ""
    notes: list = field(default_factory=list)
    stray_labels: list = field(default_factory=list)


def inputs_of(name):
    """Return a chapter's inputs, which must be plain numbers, or lists of them."""
    cells = [cell for cell in code_cells(name) if "parameters" in tags(cell)]
    assert len(cells) == 1, f"Give {name} one cell tagged `parameters`, after its set-up cell."
    inputs = {}
    for line in ast.parse(cells[0].source).body:
        try:
            inputs[line.targets[0].id] = ast.literal_eval(line.value)
        except (AttributeError, ValueError):
            pytest.fail(f"In {name}, `{ast.unparse(line)}` is no plain input. Move it down a cell.")
    return inputs


def scaled(name, value, factor):
    return round(value * factor) if name.endswith(COUNTS) else float(f"{value * factor:.6g}")


def moved(name, seed):
    """Return the chapter's inputs, with every number a quarter higher or a quarter lower."""
    draw, changes = random.Random(f"{name} {seed}"), {}
    for key, value in inputs_of(name).items():
        if isinstance(value, list):
            changes[key] = [scaled(key, each, draw.choice([0.75, 1.25])) for each in value]
        else:
            changes[key] = scaled(key, value, draw.choice([0.75, 1.25]))
    return changes


def moved_alone(name):
    """Yield a change for each number in the chapter's inputs, and for each direction."""
    for (key, value), factor in itertools.product(inputs_of(name).items(), [0.75, 1.25]):
        if not isinstance(value, list):
            yield {key: scaled(key, value, factor)}
            continue
        for place, each in enumerate(value):
            yield {key: [*value[:place], scaled(key, each, factor), *value[place + 1 :]]}


def stray_labels(figure):
    """Yield each label that points outside its plot, or lies mostly outside the figure."""
    figure.draw_without_rendering()
    for ax in figure.axes:
        room = ax.bbox.expanded(1.15, 1.15)
        for text in ax.texts:
            if not text.get_text().strip() or not ax.axison:
                continue
            if isinstance(text, Annotation) and text.xycoords == "data":
                inside = ax.bbox.padded(1).contains(*ax.transData.transform(text.xy))
            else:
                inside = room.contains(
                    *text.get_transform().transform(text.get_unitless_position())
                )
            if not inside:
                yield text.get_text()


def run_cell(source, names, display):
    """Run a cell as Jupyter does, which shows the value of its last line."""
    *body, last = ast.parse(folds.opened_code(source)).body
    exec(compile(ast.Module(body, []), "<cell>", "exec"), names)
    if not isinstance(last, ast.Expr):
        exec(compile(ast.Module([last], []), "<cell>", "exec"), names)
    elif (value := eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)) is not None:
        display(value)


def read(name, changes):
    """Run all of a notebook in this process, with `changes` made in its cell of inputs."""
    module = ModuleType(f"reading of {name}")
    sys.modules[module.__name__] = module  # a dataclass looks its module up
    reading, page = Reading(vars(module)), io.StringIO()

    def display(value):
        text = value._repr_markdown_() if hasattr(value, "_repr_markdown_") else str(value)
        if text.startswith("With these inputs"):
            reading.notes.append(text.partition(": ")[2])
        print(text)

    def show():
        reading.stray_labels += stray_labels(plt.gcf())
        plt.close()

    with (
        mock.patch("IPython.display.display", display),
        mock.patch.object(plt, "show", show),
        mpl.rc_context(),
        contextlib.redirect_stdout(page),
    ):
        for cell in code_cells(name):
            run_cell(cell.source, reading.names, display)
            if "parameters" in tags(cell):
                assert changes.keys() <= reading.names.keys()
                reading.names.update(changes)
    reading.text = page.getvalue()
    return reading
