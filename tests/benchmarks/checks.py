"""How often the checks of a fit warn, and its intervals hold. These run only when named."""

import math
import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
from checked_logs import CLEAN, FAULTY, fired
from scipy import stats

import pss_core as pss

RUNS = {30: 500, 200: 500, 3000: 200, 30_000: 100}


def checks():
    """Print the share of sound logs on which any check warns, and of faults that are caught."""
    print(f"{'lives':22}", *(f"{size:7,}" for size in RUNS))
    for make in [*CLEAN, *FAULTY]:
        shares = []
        for size, runs in RUNS.items():
            found = []
            for seed in range(runs if make in CLEAN else runs // 5):
                with suppress(ValueError):  # too few failures for any fit
                    found.append(fired(*make(size, np.random.default_rng([size, seed]))))
            shares.append(
                np.mean([FAULTY[make] in f if make in FAULTY else bool(f) for f in found])
            )
        print(f"{make.__name__:22}", *(f"{share:7.1%}" for share in shares), flush=True)


def wald(ages, failed, fitted):
    """The textbook interval for the logarithms, from a Weibull's observed information."""
    z = fitted.shape * np.log(ages / fitted.scale)
    cross, count = np.exp(z) @ z, failed.sum()
    variances = np.linalg.inv([[count + np.exp(z) @ z**2, cross], [cross, count]]).diagonal()
    factors = np.exp(stats.norm.ppf(0.975) * np.sqrt(variances) / [1, fitted.shape])
    return [
        (x / factor, x * factor)
        for x, factor in zip((fitted.shape, fitted.scale), factors, strict=True)
    ]


def intervals():
    """Lives of shape 2 and scale 1, which are watched until so many have failed."""
    for share in (1, 0.01):
        for failures in (5, 10, 30):
            held = []
            for seed in range(2000):
                life = np.sort(np.random.default_rng(seed).weibull(2, math.ceil(failures / share)))
                ages, failed = life.clip(0, life[failures - 1]), life <= life[failures - 1]
                log = pd.DataFrame({"age": ages, "failed": failed})
                with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
                    fitted = pss.fit(pss.read_histories(log, unit=None))
                ends = [fitted.intervals[name][1:] for name in ("shape", "scale")]
                ends += wald(ages, failed, fitted)
                held.append(
                    [low <= x <= high for (low, high), x in zip(ends, [2, 1] * 2, strict=True)]
                )
            names = ["profile shape", "scale", "Wald shape", "scale"]
            shares = (f"{n} {s:.1%}" for n, s in zip(names, np.mean(held, axis=0), strict=True))
            print(
                f"{failures:2} failures, {share:4.0%} of the units:", ", ".join(shares), flush=True
            )
