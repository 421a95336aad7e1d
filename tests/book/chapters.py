"""The book's notebooks, read once for all their tests."""

import sys
from functools import cache
from types import ModuleType

import matplotlib as mpl
import nbformat
from building import refresh

NOTEBOOKS = {path.stem: nbformat.read(path, as_version=4) for path in refresh.notebooks()}
CHAPTERS = [name for name in NOTEBOOKS if name[0].isdigit() and "reproduction" not in name]
WORKSHOP = "build_the_solver"


def code_cells(name):
    return [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]


def tags(cell):
    return cell.metadata.get("tags", [])


@cache
def model(name):
    """Return a module made of a chapter's set-up cell, its inputs and its cells tagged `model`."""
    module = sys.modules[name] = ModuleType(name)  # a dataclass looks its module up
    first, *others = code_cells(name)
    with mpl.rc_context():
        for cell in [first, *(cell for cell in others if {"parameters", "model"} & {*tags(cell)})]:
            exec(cell.source, vars(module))
    return module


def printed(cell):
    """Return the text of a cell's stored outputs."""
    outputs = cell.get("outputs", [])
    return "".join(each.get("text") or each.data.get("text/markdown", "") for each in outputs)
