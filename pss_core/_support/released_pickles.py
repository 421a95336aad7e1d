"""Keep the private addresses that pickles from release 0.1.0 name."""

import sys
from types import ModuleType
from typing import Any

from . import markdown


class Discarded:
    """Stands in for a pickled table, which `Product` drops and makes again."""


_baseline: Any = ModuleType("pss_core._baseline")
_baseline.Baseline = Discarded

sys.modules["pss_core._baseline"] = _baseline
sys.modules["pss_core._markdown"] = markdown
