"""Read a returned notebook's seed, and the answers that `hand_in` saved in it."""

import ast
import hashlib
import json
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

_MOST_BYTES = 100_000_000
_SEED = re.compile(r"^SEED *= *([0-9]{1,100})\b", re.MULTILINE)
_SAVED = re.compile(r"^Handed in: (\w+) = (.*)$", re.MULTILINE)


class Unmarkable(Exception):
    """Its arguments are a word for the status, and a sentence for the lecturer."""


@dataclass
class Returned:
    seed: int
    answers: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    # Of the work alone, since Jupyter rewrites other parts of a notebook that is only opened.
    checksum: str = ""


def _joined(text: object) -> str:
    """A notebook holds text either whole or as a list of lines."""
    lines = text if isinstance(text, list) else [text]
    return "".join(line for line in lines if isinstance(line, str))


def _items(holder: object, key: str) -> list[dict[str, Any]]:
    found = holder.get(key) if isinstance(holder, dict) else None
    return (
        [each for each in found if isinstance(each, dict)]
        if isinstance(found, list)
        else []
    )


def _notebook(path: Path) -> dict[str, Any]:
    try:
        if not path.is_file() or path.stat().st_size > _MOST_BYTES:
            raise Unmarkable("damaged", "It is not a file of under 100 MB.")
        notebook = json.loads(path.read_bytes())
    except OSError as error:
        raise Unmarkable(
            "damaged", f"It cannot be opened: {error.strerror}."
        ) from None
    except (ValueError, RecursionError):
        notebook = None
    if _items(notebook, "cells"):
        return notebook
    if path.suffix.lower() == ".ipynb":
        raise Unmarkable(
            "damaged", "It is empty, cut short or garbled. Ask for it again."
        )
    advice = (
        "Unzip it" if path.suffix.lower() == ".zip" else "Ask for the .ipynb file"
    )
    raise Unmarkable("not a notebook", f"{advice}, and mark the folder again.")


def _typed(source: str) -> dict[str, str]:
    """Return the plain numbers and strings that a cell passes to `hand_in`."""
    if "hand_in" not in source or len(source) > 100_000:
        return {}
    try:
        with warnings.catch_warnings(action="ignore"):
            statements = ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return {}
    typed = {}
    for statement in statements:
        match statement:
            case ast.Expr(ast.Call(ast.Name("hand_in"), keywords=keywords)):
                for keyword in keywords:
                    match keyword.value:
                        case ast.Constant(str(text)) if text:
                            typed[keyword.arg] = text
                        case ast.Constant(int(x) | float(x)) if abs(x) < 1e100:
                            typed[keyword.arg] = f"{x:.5g}"
    return typed


def _add_answers(returned: Returned, cell: dict[str, Any]) -> None:
    printed = "".join(
        _joined(output.get("text")) for output in _items(cell, "outputs")
    )
    saved = {name: text.strip() for name, text in _SAVED.findall(printed)}
    for name, text in _typed(_joined(cell.get("source"))).items():
        if saved.get(name) != text.strip():
            returned.remarks.append(
                f"The cell for {name} was not run, so we read what is typed."
            )
            saved[name] = text.strip()
    for name, text in saved.items():
        if returned.answers.get(name, text) != text:
            returned.remarks.append(
                f"There are two answers for {name}, and we took the later."
            )
        returned.answers[name] = text


def read(path: Path) -> Returned:
    notebook = _notebook(path)
    cells = _items(notebook, "cells")
    code = [cell for cell in cells if cell.get("cell_type") == "code"]
    source = "\n".join(_joined(cell.get("source")) for cell in code)
    if any(_joined(cell.get("source")).startswith("**Key.**") for cell in cells):
        raise Unmarkable("a key", "It holds the text of the lecturer's key.")

    shown = int(found[1]) if (found := _SEED.search(source)) else None
    match notebook:
        case {"metadata": {"assignment": {"seed": int(seed)}}} if seed >= 0:
            returned = Returned(seed)
            if shown != seed:
                returned.remarks.append(
                    f"The line SEED = {seed} was changed. We marked the fleet that was handed out."
                )
        case _ if shown is None:
            raise Unmarkable(
                "not an assignment", "It has no SEED line, so its fleet is unknown."
            )
        case _ if "hand_in" not in source:
            raise Unmarkable(
                "earlier version",
                "It was handed out before notebooks saved their answers. Mark it by hand: "
                f"make assignment SEED={shown} writes a key for the same fleet.",
            )
        case _:  # Some notebook programs drop the metadata.
            returned = Returned(shown)
    for cell in code:
        _add_answers(returned, cell)
    work = [*(_joined(cell.get("source")) for cell in cells), returned.answers]
    returned.checksum = hashlib.sha256(json.dumps(work).encode()).hexdigest()[:8]
    return returned
