"""Choose the rows at which a check looks first, so that a large, sound log costs it little."""

import numpy as np

from ..._support.checks import Array

# The rows come in runs, so that most units keep theirs together.
_RUNS = 40
_RUN = 500


def glance(rows: int) -> Array:
    """Return the places of some of the `rows`, spread evenly, or of all if they are few."""
    if rows <= _RUNS * _RUN:
        return np.arange(rows)
    firsts = np.linspace(0, rows - _RUN, _RUNS).astype(int)
    return np.ravel(firsts[:, None] + np.arange(_RUN))
