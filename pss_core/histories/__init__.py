"""Read a maintenance log: each unit's ages, conditions and failure.

`_steps.py` takes every log through the same steps, and none imports a later one.

1. `files/` makes a `Table` of cells, under its header and without its totals.
2. `columns/` makes arrays of times, failures, counts and states.
3. `_lives.py` makes `Lives`: one product under each number, with ages from its installation.
4. `_rows.py`, `_spells.py` and `_groupings.py` make what `Histories` keeps: the `Readings`, the
   `Spells` that they join into, and a `LifeTable` of names and groups.
5. `checks/` warns if the log seems to have been misread.

Mend a new kind of file in the step that it belongs to, or give it a pandas recipe on the page
"The log format". `tests/book/test_log_format.py` runs each call there on the rows above it, and
checks the quotation below it.
"""

from ._account import Account, Ending
from ._arguments import SECONDS
from ._life_table import Grouping, LifeTable, Orders, Quantities
from ._read import SAMPLE_FLEET_LOG, SAMPLE_LOG, read_histories
from ._result import (
    DataWarning,
    Histories,
    account_of,
    life_table_of,
    readings_of,
    spells_of,
    states_named,
    warnings_of,
)
from ._spells import Readings, Spells, read_at_starts, worst_so_far

__all__ = ["SAMPLE_FLEET_LOG", "SAMPLE_LOG", "Histories", "read_histories"]
