"""Read what `claim` and `record`, from `pss_core.notebook`, leave in a notebook's outputs."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

Cell = dict[str, Any]

_CLAIM = "application/x-pss-claim"
_RECORD = "application/x-pss-record"


def _outputs(cells: Iterable[Cell], kind: str) -> Iterator[str]:
    for cell in cells:
        for output in cell.get("outputs", []):
            if kind in output.get("data", {}):
                yield "".join(output["data"][kind])


def broken_claims(cells: Iterable[Cell]) -> list[str]:
    """Return each statement that did not hold in the notebook's run."""
    return list(_outputs(cells, _CLAIM))


def recorded(cells: Iterable[Cell]) -> dict[str, str]:
    """Return the notebook's results by name, in the digits that it prints."""
    found: dict[str, str] = {}
    for values in map(json.loads, _outputs(cells, _RECORD)):
        if repeated := sorted(found.keys() & values.keys()):
            raise ValueError(f"The notebook records {repeated[0]!r} twice.")
        found |= values
    return found


def remove_records(cells: Iterable[Cell]) -> None:
    for cell in cells:
        if "outputs" in cell:
            cell["outputs"] = [
                output
                for output in cell["outputs"]
                if _RECORD not in output.get("data", {})
            ]
