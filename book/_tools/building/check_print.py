"""Fail on faults that TeX only mentions in its log: lost characters, and lines off the page."""

import re
import sys
from pathlib import Path

# The margin is 72 points wide.
_TOLERATED_POINTS = 12


def faults(log: str, tex: str) -> list[str]:
    found = re.findall(r"Missing character: .*|.*[Rr]eference .* undefined.*", log)
    overfull = re.finditer(r"Overfull \\[hv]box \((\d+).*", log)
    found += [line[0] for line in overfull if int(line[1]) > _TOLERATED_POINTS]
    # An output with no form for print appears as its object's name.
    return found + re.findall(r"PYGZlt\{\}(?:IPython|Figure size|pandas)\S*", tex)


def main() -> None:
    log = Path(sys.argv[1])
    texts = (
        path.read_text("utf-8", "replace")
        for path in (log, log.with_suffix(".tex"))
    )
    sys.exit("\n".join(faults(*texts)) or None)
