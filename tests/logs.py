"""Simulated maintenance logs. Run this file to write the package's sample logs."""

from dataclasses import replace

import numpy as np
import pandas as pd

import pss_core as pss

PUMP = pss.examples.pumps().product
SKIPPER = replace(PUMP, jumps=[[0, 0.6, 0.4], [0, 0, 1]])
ROUNDS = replace(pss.examples.pumps(), inspection_interval=6, inspection_cost=0.2)


def lives(product, units, rng):
    """Return the ages at which each unit enters each state, and the age at which it fails."""
    stays = [law.rvs(units, random_state=rng) for law in product.sojourns]
    state = np.zeros(units, int)
    for passed, row in enumerate(product.jumps or []):
        stays[passed] *= state == passed  # a state that is jumped over takes no time
        state = np.where(state == passed, rng.choice(len(row), units, p=row), state)
    entries = np.cumsum([np.zeros(units), *stays], axis=0)
    failure = np.full(units, np.inf)
    for link, start in zip(product.link, entries, strict=True):
        with np.errstate(divide="ignore"):
            end = product.baseline.isf(product.baseline.sf(start) * rng.random(units) ** (1 / link))
        failure = np.where(failure > start, np.maximum(end, start), failure)
    return entries, failure


def interval_log(product, units, seed, window=(0, 60), late=0):
    """Watch each unit without a break, from a random age up to `late` until a random end."""
    rng = np.random.default_rng(seed)
    entries, failure = lives(product, units, rng)
    first = rng.uniform(0, late, units)
    last = np.minimum(first + rng.uniform(*window, units), failure)
    exits = np.vstack([entries[1:], np.full(units, np.inf)])
    start, age = np.maximum(entries, first), np.minimum(exits, last)
    state, unit = np.nonzero(start < age)
    columns = {"unit": unit, "start": start[state, unit], "age": age[state, unit]}
    return pd.DataFrame(columns | {"condition": state, "failed": columns["age"] == failure[unit]})


def visit_log(product, units, seed, every, uneven=0, late=0, blank=0, found=False, window=(12, 60)):
    """Read each unit's condition at visits, from the first one after a random age up to `late`.

    The times between visits are `every`, give or take the share `uneven`. A failure has a row at
    its own age, or at the next visit if it is `found`.
    """
    rng = np.random.default_rng(seed)
    entries, failure = lives(product, units, rng)
    first = rng.uniform(0, late, units)[:, None]
    most = int((late + window[1]) / every / (1 - uneven / 2)) + 3
    visits = every * rng.uniform(1 - uneven, 1 + uneven, (units, most)).cumsum(axis=1)
    before = np.hstack([np.zeros((units, 1)), visits[:, :-1]])
    going = before < np.minimum(failure[:, None], first + rng.uniform(*window, (units, 1)))
    unit, visit = np.nonzero(going & (visits > first))
    age, failed = visits[unit, visit], visits[unit, visit] > failure[unit]
    condition = (entries[1:, unit] <= age).sum(axis=0).astype(float)
    condition[failed | (rng.random(len(age)) < blank)] = np.nan
    age = age if found else np.minimum(age, failure[unit])
    return pd.DataFrame({"unit": unit, "age": age, "condition": condition, "failed": failed})


def sample_log(units=120, seed=0):
    """Pumps with a vibration reading about every two months."""
    rng = np.random.default_rng(seed)
    entries, failure = lives(PUMP, units, rng)
    last = np.minimum(rng.uniform(12, 60, units), failure).round(1)
    rows = []
    for unit in range(units):
        for age in [*np.arange(2, last[unit], 2), last[unit]]:
            state = np.searchsorted(entries[:, unit], age, "right") - 1
            reading = rng.uniform(*[(1.5, 4.4), (4.5, 7.0), (7.1, 11)][state])
            failed = age == last[unit] == failure[unit].round(1)
            rows.append((f"P{unit + 1:03}", age, round(reading, 1), "yes" if failed else "no"))
    return pd.DataFrame(rows, columns=["pump", "months", "vibration", "failed"])


def sample_fleet_log():
    """The sample log, with its first 40 survivors still in service and the others removed."""
    log = sample_log()
    last = log.drop_duplicates("pump", keep="last")
    log.loc[last.index[last.failed == "no"][:40], "failed"] = "in service"
    return log


def read_sample(log, **options):
    columns = dict(unit="pump", age="months", condition="vibration", cutoffs=[4.5, 7.1])
    return pss.read_histories(log, **columns, **options)


if __name__ == "__main__":
    sample_log().to_csv(pss.SAMPLE_LOG, index=False, lineterminator="\n")
    sample_fleet_log().to_csv(pss.SAMPLE_FLEET_LOG, index=False, lineterminator="\n")
