"""How a chapter's cells are arranged for paper."""

import copy
import re

import pytest
from building import folds
from chapters import CHAPTERS, NOTEBOOKS, WORKSHOP
from print_cells import for_print

KEPT_BACK = {"answer", "hint", "solution"}


@pytest.mark.parametrize("name", [*CHAPTERS, WORKSHOP])
def test_solutions_come_last_under_their_names_and_no_text_speaks_of_a_fold(name):
    cells = copy.deepcopy(NOTEBOOKS[name].cells)
    for cell in cells:
        cell.source = folds.opened_text(cell.source)
    printed = list(for_print(cells, name))
    kinds = [set(cell["metadata"]["tags"]) for cell in printed]
    first = next((k for k, kind in enumerate(kinds) if kind & KEPT_BACK), len(kinds))
    assert not any("exercise" in kind for kind in kinds[first:])

    text = "\n".join(cell["source"] for cell in printed if cell["cell_type"] == "markdown")
    solutions = re.findall(r"\*\*Solution for (.+?)\.\*\*", text)
    assert len(set(solutions)) == sum("exercise" in kind for kind in kinds)
    assert not re.findall(r"\b(?:un)?folded\b", text), "Paper has no folds, so reword this."
