"""Build the system that a case from the independent implementation describes."""

from scipy import stats

import pss_core as pss


def law(spec):
    return getattr(stats, spec["scipy"])(*spec["shapes"], scale=spec["scale"])


def system_of(case):
    spec = case["product"]
    sojourns = list(map(law, spec["sojourns"]))
    product = pss.Product(law(spec["baseline"]), spec["link"], sojourns, spec.get("jumps"))
    return pss.System(product, **case["system"])
