"""The reference cases, and a fleet played one event at a time, with no code from `planning`."""

import heapq
import json
import math
import warnings
from pathlib import Path
from types import SimpleNamespace

import logs
import numpy as np
from reference_cases import system_of

import pss_core as pss

CASES = json.loads(Path(__file__).with_name("forecast_cases.json").read_bytes())
PUMPS = pss.examples.pumps()
WORDS = dict(time_unit="month", currency="k€")
TODAY = pss.Policy(6, [24])
DIRTY_LOGS = Path(__file__).parents[1] / "histories" / "dirty_logs"


def fit(log, fitting=None, **columns):
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        return pss.fit(pss.read_histories(log, **columns), **(fitting or {}))


def markdown(plan):
    return plan._repr_markdown_()


def section(plan, title):
    return markdown(plan).split(f"### {title}")[1].split("###")[0]


def first_page(plan):
    return markdown(plan).split("###")[1]


def system_and_policy(case):
    return system_of(case), pss.Policy(**case["policy"])


def lives_like(product, count, rng, age=0, state=0, read_at=0):
    """Draw lives from new, and keep those that read as this unit did and reached its age."""
    kept = []
    while len(kept) < count:
        entries, failure = logs.lives(product, 20_000, rng)
        reading = (entries[1:] <= read_at).sum(axis=0)
        like = (failure > age) & (reading == state)
        kept += zip(entries[1:, like].T.tolist(), failure[like].tolist(), strict=True)
    return iter(kept)


def plain_runs(system, policy, units, period, periods, in_workshop, wait, runs, seed=0):
    """Return the replacements, failures, purchases and cost of each run in each period."""
    rng = np.random.default_rng(seed)
    firsts = [lives_like(system.product, runs, rng, *unit) for unit in units]
    new = lives_like(system.product, 10 * runs * len(units), rng)
    counts = np.zeros((runs, 4, periods))
    for tally in counts:
        fleet = _PlainFleet(system, policy, wait, new, rng)
        for (age, state, _), first in zip(units, firsts, strict=True):
            fleet.install(next(first), age, state)
        fleet.run(tally, period, in_workshop)
    return counts.transpose(1, 0, 2)


class _PlainFleet:
    def __init__(self, system, policy, wait, new, rng):
        self.system = system
        self.policy = policy
        self.wait = wait
        self.new = new
        self.rng = rng

        self.now = 0.0
        self.shelf = 0
        self.events = []
        self.booked = 0  # it orders the events that share a time
        self.waiting = []

    def at(self, time, action, unit=None):
        self.booked += 1
        heapq.heappush(self.events, (time, self.booked, action, unit))

    def install(self, life, age=0.0, reading=0):
        entries, failure = life
        unit = SimpleNamespace(entries=entries, born=self.now - age, reading=reading, gone=False)
        self.at(unit.born + failure, "fail", unit)
        if every := self.system.inspection_interval:
            self.at(unit.born + every * (age // every + 1), "visit", unit)
        else:
            for entry in entries:
                if entry > age:  # it is read a moment later, so that rounding cannot hide it
                    self.at(unit.born + entry + 1e-12, "read", unit)
        self.book_due(unit)

    def book_due(self, unit):
        due = unit.born + self.policy.thresholds[unit.reading]
        self.at(max(due, self.now), "due", unit)

    def job(self, failed=False, under_way=False):
        rate = self.system.remanufacture_rate
        if failed and self.system.failed_remanufacture_rate:
            rate = self.system.failed_remanufacture_rate

        variance = self.system.job_time_cv**2
        if under_way:
            # A job caught in progress has a gamma shape greater by 1, and a random part is left.
            time = self.rng.gamma(1 / variance + 1, variance) / rate
            time *= self.rng.random()
        else:
            time = self.rng.gamma(1 / variance, variance) / rate
        self.at(self.now + time, "rebuilt")

    def replace(self, unit, failed):
        system = self.system
        unit.gone = True
        bought = not self.shelf
        if bought:
            cost = system.new_cost
        else:
            self.shelf -= 1
            self.job(failed)
            cost = system.remanufacture_cost
            if failed and system.failed_remanufacture_cost:
                cost = system.failed_remanufacture_cost
        if failed:
            cost += system.failure_penalty

        self.tally += [1, failed, bought, cost]
        self.install(next(self.new))

    def hazard(self, unit):
        shape = self.system.product.baseline.args[0]
        return self.system.product.link[unit.reading] * (self.now - unit.born) ** (shape - 1)

    def run(self, tallies, period, in_workshop):
        self.shelf = self.policy.base_stock - in_workshop
        for _ in range(in_workshop):
            self.job(under_way=True)

        for place, tally in enumerate(tallies.T):
            self.tally = tally
            self.at((place + 1) * period, "close")
            action = None
            while action != "close":
                time, _, action, unit = heapq.heappop(self.events)
                self.hold_until(time)
                if not (unit and unit.gone):
                    self.happen(action, unit)

                # Serve the due units only once everything at this moment has happened.
                next_time = self.events[0][0] if self.events else math.inf
                if next_time > time:
                    self.serve()

    def hold_until(self, time):
        in_workshop = self.policy.base_stock - self.shelf
        holding = self.shelf * self.system.stock_holding_cost
        holding += in_workshop * self.system.wip_holding_cost
        self.tally[3] += holding * (time - self.now)
        self.now = time

    def happen(self, action, unit):
        if action == "visit":
            self.tally[3] += self.system.inspection_cost
            self.at(self.now + self.system.inspection_interval, "visit", unit)
        if action in ("visit", "read"):
            unit.reading = sum(entry <= self.now - unit.born for entry in unit.entries)
            self.book_due(unit)
        elif action == "due":
            self.waiting.append(unit)
        elif action == "fail":
            self.replace(unit, failed=True)
        elif action == "rebuilt":
            self.shelf += 1

    def serve(self):
        for unit in sorted(self.waiting, key=self.hazard, reverse=True):
            if not unit.gone and (self.shelf or not self.wait):
                self.replace(unit, failed=False)
        self.waiting = [unit for unit in self.waiting if not unit.gone]
