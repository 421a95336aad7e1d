"""The book's notebooks, read once for all their tests."""

import nbformat
import refresh

NOTEBOOKS = {path.stem: nbformat.read(path, as_version=4) for path in refresh.notebooks()}
CHAPTERS = [name for name in NOTEBOOKS if name[0].isdigit() and "reproduction" not in name]
WORKSHOP = "build_the_solver"


def code_cells(name):
    return [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]


def tags(cell):
    return cell.metadata.get("tags", [])


def printed(cell):
    """Return the text of a cell's stored outputs."""
    outputs = cell.get("outputs", [])
    return "".join(each.get("text") or each.data.get("text/markdown", "") for each in outputs)
