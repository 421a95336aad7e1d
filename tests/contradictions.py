"""Sound logs of the shapes that the reader's checks look at, and the mistakes that spoil them."""

import warnings

import logs
import numpy as np
import pandas as pd

import pss_core as pss

SIGNS = {
    "names": "differ only in capitals",
    "where": "`where` chose rows",
    "bracket": "has a bracket from",
    "worn": "already worn at age 0",
    "stand-in": "stands apart",
    "meter": "reset or swapped",
}


def fired(log, read):
    """Return which of these checks warn about the log."""
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        said = " ".join(pss.read_histories(log, **read).notes)
    return {check for check, sign in SIGNS.items() if sign in said}


def metered_orders(size, rng):
    """Work orders on a meter, with the dates on which they were entered, and dates of no use."""
    positions = max(size // 8, 4)
    meter = (3000 * rng.weibull(rng.uniform(1.5, 4), (positions, 8)) + 1).cumsum(axis=1)
    days = meter / rng.uniform(8, 20, (positions, 1)) + rng.uniform(0, 10, meter.shape)
    first_day = np.datetime64("2015-01-01")
    log = pd.DataFrame(
        {
            "unit": np.repeat([f"Truck-{k:02}" for k in range(positions)], 8),
            "age": meter.ravel().round(),
            "failed": rng.random(meter.size) < 0.8,
            "date": first_day + days.ravel().astype(int),
            "audited": first_day + rng.integers(3000, size=meter.size),
        }
    )
    return log, {"renewals": True}


def shuffled_orders(size, rng):
    log, read = metered_orders(size, rng)
    return log.sample(frac=1, random_state=rng), read


def with_causes(size, rng):
    """Whole lives, of which `where` chooses one site's."""
    life = 100 * rng.weibull(2, size)
    failed = life < rng.uniform(20, rng.choice([100, 300, 3000]), size)
    cause = np.where(failed, rng.choice(["wear", "impact"], size), "")
    site = rng.choice(["North", "South", "East", ""], size)
    site[0] = "North"
    log = pd.DataFrame({"age": life, "failed": failed, "cause": cause, "site": site})
    return log, {"unit": None, "where": {"site": "North"}}


def brackets(size, rng):
    """Visits 10 apart. A survivor's bracket is written in any one of the usual ways."""
    lower = 40 * rng.weibull(2.5, size) // 10 * 10
    failed = lower < 50
    low, high = [(50, np.inf), (50, 50), (np.nan, 50), (40, 50), (0, 50)][rng.integers(5)]
    ends = {"lower": np.where(failed, lower, low), "upper": np.where(failed, lower + 10, high)}
    log = pd.DataFrame(ends | {"failed": failed})
    return log, {"unit": None, "age": "upper", "last_ok": "lower"}


def visits(size, rng):
    """Graded visits, with a row for each unit when it is new."""
    log = logs.visit_log(logs.PUMP, size, rng.integers(2**31), every=4, uneven=0.3)
    new = pd.DataFrame({"unit": range(size), "age": 0.0, "condition": 0, "failed": False})
    return pd.concat([new, log], ignore_index=True), {}


def sensor(size, rng):
    """Readings that rise by state, with noise that sometimes crosses a cutoff."""
    log, _ = visits(size, rng)
    noise = rng.lognormal(0, rng.uniform(0.05, 0.2), len(log))
    log["condition"] = ((2.5 + 3.2 * log.condition) * noise).round(rng.integers(1, 4))
    return log, {"cutoffs": [4.5, 7.1]}


def long_tailed_counts(size, rng):
    """A count of faults, which is 0 until a unit wears, and then may be of any size."""
    log, _ = visits(size, rng)
    faults = np.ceil(rng.lognormal(2, rng.uniform(0.5, 2.5), len(log))) * (log.condition > 0)
    return log.assign(condition=faults), {"cutoffs": [1, 20]}


def respelt(size, rng):
    log, read = metered_orders(size, rng)
    row = rng.integers(24)
    old, new = [("Truck", "TRUCK"), ("-", " "), ("-", ""), ("-0", "-")][rng.integers(4)]
    log.loc[row, "unit"] = log.unit[row].replace(old, new)
    return log, read


def chosen_by_cause(size, rng):
    log, _ = with_causes(size, rng)
    log.loc[:4, ["failed", "cause"]] = False, ""
    log.loc[5:6, "failed"] = True
    log.loc[5:6, "cause"] = ["wear", "impact"]
    log["cause"] = log.cause.replace("", rng.choice(["", "-", "running"]))
    return log, {"unit": None, "where": {"cause": "wear"}}


def flag_means_exact(size, rng):
    log, read = brackets(size, rng)
    exact = log.failed & (rng.random(size) < 0.5)
    log["lower"] += 5 * exact
    log["upper"] -= 5 * exact
    return log.assign(failed=exact), read


def worn_when_new(size, rng):
    log, read = visits(size, rng)
    worn = log.unit < 0.1 * size
    log.loc[worn, "condition"] = log.condition[worn].clip(lower=1)
    return log, read


def stand_in(size, rng, value=None, share=0.02):
    log, read = sensor(size, rng)
    rows = rng.choice(len(log), max(int(share * len(log)), 1), replace=False)
    log.loc[rows, "condition"] = rng.choice([9999, -999, 99999, 99]) if value is None else value
    return log, read


def zero_for_no_reading(size, rng):
    return stand_in(size, rng, 0, share=0.05)


def meter_reset(size, rng):
    log, read = metered_orders(size, rng)
    first = rng.integers(3, 7)
    log.loc[first:7, "age"] -= log.age[first - 1]
    return log, read


def meter_reset_with_no_dates(size, rng):
    log, read = meter_reset(size, rng)
    return log.drop(columns="date"), read


SOUND = [metered_orders, shuffled_orders, with_causes, brackets, visits, sensor, long_tailed_counts]
SPOILT = {
    respelt: "names",
    chosen_by_cause: "where",
    flag_means_exact: "bracket",
    worn_when_new: "worn",
    stand_in: "stand-in",
    zero_for_no_reading: "stand-in",
    meter_reset: "meter",
    meter_reset_with_no_dates: "meter",
}
