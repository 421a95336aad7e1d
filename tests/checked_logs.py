"""Logs that meet the model's assumptions, and logs that break one, for the checks of a fit."""

import warnings

import logs
import numpy as np
import pandas as pd
from scipy import special

import pss_core as pss

SIGNS = {"Weibull": "Weibull", "column": "was not used", "trend": "trend", "rows": "hangs on"}


def fired(log, read, fit=None):
    """Return the checks that warn about this log."""
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        histories = pss.read_histories(log, **read)
    with warnings.catch_warnings(record=True, action="always") as caught:
        pss.fit(histories, **fit or {})
    said = " ".join(str(warning.message) for warning in caught)
    return {check for check, sign in SIGNS.items() if sign in said}


def with_noise(log, rng, by=None):
    """Add six columns that mean nothing, with one value for each row or each of `by`."""
    owner = np.arange(len(log)) if by is None else pd.factorize(log[by])[0]
    sizes = {"shift": 2, "site": 4, "fitter": 9}
    columns = {name: rng.integers(k, size=len(log)) for name, k in sizes.items()}

    # These have a generator of their own, so that the lives do not depend on how many there are.
    (own,) = rng.spawn(1)
    columns["height"] = own.normal(50, 10, len(log)).round(1)
    columns["price"] = own.lognormal(5, 1, len(log)).round()
    columns["depth"] = np.where(own.random(len(log)) < 0.2, np.nan, own.random(len(log)))
    return log.assign(**{name: values[owner] for name, values in columns.items()})


def censored(life, rng, **columns):
    """A third or so of the lives are still running, each at an age of its own."""
    end = rng.uniform(0, 2.5 * np.median(life), len(life)) + 0.3 * np.median(life)
    return pd.DataFrame({"age": np.minimum(life, end), "failed": life <= end, **columns})


def whole_lives(size, rng):
    life = 100 * rng.weibull(rng.uniform(1, 4), size)
    return with_noise(censored(life, rng), rng), {"unit": None}


def two_kinds_of_failure(size, rng):
    log, read = whole_lives(size, rng)
    kind = np.where(log.failed, rng.choice(["seal", "shaft"], size), "running")
    return log.assign(failed=kind), read | {"failed_if": ["seal", "shaft"]}


def counted(size, rng):
    life = (30 * rng.weibull(rng.uniform(1.5, 4), size)).round().clip(1)
    log = with_noise(pd.DataFrame({"age": life.clip(0, 36), "failed": life <= 36}), rng)
    table = log.value_counts(["age", "failed", "shift", "site", "fitter"]).reset_index()
    numbers = log[["height", "price", "depth"]]
    return table.join(numbers), {"unit": None, "count": "count"}


def late_with_states(size, rng):
    log = logs.interval_log(logs.PUMP, size, rng.integers(2**31), window=(20, 80), late=15)
    return with_noise(log, rng, by="unit"), {}


def rare_failures(size, rng):
    """About a fifth of the lives end in failure, and the rest are watched only while young."""
    life = 100 * rng.weibull(rng.uniform(1, 3), size)
    end = rng.uniform(1, 2 * np.quantile(life, 0.2), size)
    log = pd.DataFrame({"age": np.minimum(life, end), "failed": life <= end})
    return with_noise(log, rng), {"unit": None}


def orders(lives, rng, planned=np.inf):
    """Return work orders for a row of `lives` in each position, until the first row runs out."""
    ends = np.minimum(lives, planned).cumsum(axis=1)
    until = ends[:, -1].min()
    position, turn = np.nonzero(ends <= until)
    rows = {
        "unit": position,
        "age": ends[position, turn],
        "failed": lives[position, turn] < planned,
    }
    return with_noise(pd.DataFrame(rows), rng), {"renewals": True, "until": until}


def work_orders(size, rng):
    lives = 100 * rng.weibull(rng.uniform(1, 4), (max(size // 8, 3), 14))
    return orders(lives, rng, planned=rng.choice([120, np.inf]))


def two_groups(size, rng, ratio=2):
    maker = rng.integers(2, size=size)
    life = 100 * rng.weibull(3, size) * ratio**maker
    return with_noise(censored(life, rng, maker=maker), rng), {"unit": None}


def quiet_start(size, rng):
    return with_noise(censored(20 + rng.exponential(30, size), rng), rng), {"unit": None}


def lognormal(size, rng):
    return with_noise(censored(rng.lognormal(4, 0.5, size), rng), rng), {"unit": None}


def shrinking(size, rng, factor=0.9):
    return orders(100 * rng.weibull(2, (max(size // 8, 3), 14)) * factor ** np.arange(14), rng)


def several_parts(count, shape, size, rng):
    positions = max(size // (8 * count), 2)
    parts = [orders(100 * rng.weibull(shape, (positions, 14)), rng)[0] for _ in range(count)]
    until = min(part.age.max() for part in parts)
    log = pd.concat([part.assign(part=k) for k, part in enumerate(parts)]).query("age <= @until")
    return log.sort_values("age"), {"renewals": True, "until": until}


def three_parts(size, rng):
    return several_parts(3, 2, size, rng)


def extra_zero(size, rng):
    """The life of middling length, which may have failed or not, is ten times too long."""
    log = censored(100 * rng.weibull(3, size), rng)
    log.loc[log.age.argsort().iloc[size // 2], "age"] *= 10
    return with_noise(log, rng), {"unit": None}


def repeated_orders(size, rng):
    """One order in twenty, and at least three, are entered again within three days."""
    log, read = orders(400 * rng.weibull(3, (max(size // 8, 3), 14)), rng)
    again = log.sample(max(len(log) // 20, 3), random_state=rng)
    again["age"] += rng.integers(1, 4, len(again))
    log = pd.concat([log, again], ignore_index=True)
    return log[log.age <= read["until"]], read


def loaded(size, rng, power=2):
    load = rng.uniform(50, 100, size).round(1)
    life = 100 * rng.weibull(3, size) * (75 / load) ** power
    return with_noise(censored(life, rng, load=load), rng), {"unit": None}


def crossing(size, rng):
    """Two makes with the same mean life."""
    maker = rng.integers(2, size=size)
    shape = np.array([1.2, 5])[maker]
    life = 100 * rng.weibull(shape) / special.gamma(1 + 1 / shape)
    return with_noise(censored(life, rng, maker=maker), rng), {"unit": None}


def two_parts(size, rng):
    return several_parts(2, 3, size, rng)


CLEAN = [whole_lives, rare_failures, two_kinds_of_failure, counted, late_with_states, work_orders]
FAULTY = {
    two_groups: "column",
    three_parts: "column",
    quiet_start: "Weibull",
    lognormal: "Weibull",
    shrinking: "trend",
    extra_zero: "rows",
    repeated_orders: "rows",
    loaded: "column",
    crossing: "column",
    two_parts: "column",
}
