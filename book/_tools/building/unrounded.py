"""Find the unrounded value of each number that an exercise's solution prints.

A solution prints its answer in a few digits, and a reader may type more or fewer. So in the
build's own run, each field of a solution's f-strings is noted before it is rounded.
"""

import ast
import json
from numbers import Real
from typing import Any

KIND = "application/x-pss-unrounded"
_NOTE = "_note_unrounded"


class _Notes(ast.NodeTransformer):
    """Passes each formatted value through `note`, while a solution runs."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._in_a_solution = False
        self._values: dict[str, list[float]] = {}

    def start(self, cell: Any) -> None:
        self._in_a_solution = cell.raw_cell.startswith("# Solution")
        self._values = {}

    def visit_FormattedValue(self, field: ast.FormattedValue) -> ast.AST:
        if self._in_a_solution and field.conversion == -1:  # as opposed to !r
            arguments = [field.value, field.format_spec or ast.Constant("")]
            field.value = ast.Call(ast.Name(_NOTE, ast.Load()), arguments, [])
        return field

    def note(self, value: Any, spec: str) -> Any:
        number = value.item() if getattr(value, "shape", None) == () else value
        if isinstance(number, Real):
            text = format(value, spec).strip(" +%")
            scale = 100 if spec.endswith("%") else 1
            self._values.setdefault(text, []).append(scale * float(number))
        return value

    def finish(self, result: Any) -> None:
        if self._in_a_solution:
            self._shell.display_pub.publish({KIND: json.dumps(self._values)})


def install(shell: Any) -> None:
    """Make each solution that an IPython shell runs end with an output that nobody sees."""
    notes = _Notes(shell)
    shell.user_ns[_NOTE] = notes.note
    shell.ast_transformers.append(notes)
    shell.events.register("pre_run_cell", notes.start)
    shell.events.register("post_run_cell", notes.finish)


def move_to_exercises(cells: list[dict[str, Any]]) -> None:
    """Take each solution's values out of its outputs, into its exercise's metadata."""
    exercise: dict[str, Any] = {}
    for cell in cells:
        if "exercise" in cell["metadata"].get("tags", []):
            exercise = cell["metadata"]
        for output in list(cell.get("outputs", [])):
            if KIND in output.get("data", {}):
                exercise["unrounded"] = json.loads(output["data"][KIND])
                cell["outputs"].remove(output)
