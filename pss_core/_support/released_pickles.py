"""Keep the private addresses that pickles from release 0.1.0 name."""

import sys
from types import ModuleType

from . import markdown


class Discarded:
    """Stands in for a pickled table, which `Product` drops and makes again."""


sys.modules["pss_core._markdown"] = markdown
sys.modules["pss_core._baseline"] = _module = ModuleType("pss_core._baseline")
vars(_module)["Baseline"] = Discarded
