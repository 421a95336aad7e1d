"""Print speed ratios, each from this one run. Name benchmarks as arguments to run only those."""

import sys
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import logs
import numpy as np
import pandas as pd
import peers
from checks import checks, intervals
from in_service import budget_coverage, forecast, outlook, outlook_memory, plan_growth, plan_memory
from inspections import bias, found, found_coverage, found_memory, msm, rounds
from lifelines import WeibullAFTFitter
from pages import pages
from rebuild import rebuild
from released import released
from relife.lifetime_models import Weibull
from relife.policies import AgeReplacementPolicy
from scipy import stats
from timing import agree, cold, report, report_memory, timed

import pss_core as pss

EXAMPLE = pss.paper.example()


def paper_route():
    theirs, their_cost = timed(peers.algorithm_2, 1)
    ours, best = timed(lambda: cold(EXAMPLE))
    answers = agree(their_cost, best.cost_rate, 1e-7)
    report("nested quad / optimize", theirs, ours, "at least 1,000", answers)


def age_replacement():
    problems = [(1000, 2.5, 1, 5), (1, 2, 5, 30), (0.01, 6, 1, 1.5)]
    laws = [stats.weibull_min(shape, scale=scale) for scale, shape, *_ in problems]
    models = [Weibull(shape, 1 / scale) for scale, shape, *_ in problems]

    def with_relife():
        for model, (*_, planned, failed) in zip(models, problems, strict=True):
            policy = AgeReplacementPolicy(model)
            age = policy.compute_optimal_ar(cf=failed, cp=planned)
            cost = policy.asymptotic_expected_equivalent_annual_cost(ar=age, cf=failed, cp=planned)
            yield float(np.squeeze(age)), float(np.squeeze(cost))

    def with_pss():
        for law, (*_, planned, failed) in zip(laws, problems, strict=True):
            system = pss.System(pss.Product(law, [1]), 1, 0, planned, failed - planned, 1, 0, 0)
            best = pss.optimize(system, base_stock=0)
            yield best.policy.thresholds[0], best.cost_rate

    theirs, their_answers = timed(lambda: list(with_relife()), 10)
    ours, answers = timed(lambda: list(with_pss()))
    agree([age for age, _ in answers], [493.0469576, 0.4548037651, 0.00862350669], 1e-7)
    report("relife / optimize", theirs, ours, "at least 10", agree(their_answers, answers, 1e-3))


def with_states(count):
    sojourns = [stats.expon(scale=2.2 / (count - 1)) for _ in range(count - 1)]
    link = np.exp(np.linspace(0, 4, count))
    return replace(EXAMPLE, product=pss.Product(stats.weibull_min(2), link, sojourns))


def states():
    systems = with_states(100), with_states(10)
    (many, fine), (few, coarse) = (timed(lambda s=s: cold(s), 8) for s in systems)
    answers = agree([fine.cost_rate, coarse.cost_rate], [297.0007182, 286.5571748], 1e-7)
    report("100 states / 10 states", many, few, "at most 15", answers)


def jumps():
    """Inspect a product that can jump to any worse state, and one that worsens a step at a time."""
    chain = replace(with_states(200), inspection_interval=0.1)
    worse = np.triu(np.ones((199, 200)), 1)
    anywhere = {"sojourns": [stats.expon(scale=0.4)] * 199, "jumps": worse / worse.sum(1)[:, None]}
    jumping = replace(chain, product=replace(chain.product, **anywhere))
    (slow, best), (quick, _) = (timed(lambda s=s: cold(s), 3) for s in (jumping, chain))
    answers = agree(best.cost_rate, 377.1615776, 1e-7)
    report("200 inspected states, with jumps / without", slow, quick, "no target", answers)


def fleet():
    large, best = timed(lambda: cold(replace(EXAMPLE, fleet_size=10**6)))
    small, _ = timed(lambda: cold(EXAMPLE))
    check = pss.paper.algorithm_1(replace(EXAMPLE, fleet_size=10**6), best.policy.base_stock, 25)
    cost = EXAMPLE.stock_holding_cost * best.policy.base_stock + 10**6 * check[-1].v
    answers = agree(best.cost_rate, cost, 1e-9)
    report("a fleet of 1,000,000 / a fleet of 10", large, small, "at most 10", answers)


def sweep():
    systems = [replace(EXAMPLE, failure_penalty=k) for k in np.geomspace(5, 200, 1000)]
    afresh, first = timed(lambda: [cold(system).cost_rate for system in systems], 1)
    shared, second = timed(lambda: [pss.optimize(system).cost_rate for system in systems], 2)
    report("1,000 cold solves / a sweep", afresh, shared, "at least 3", agree(first, second, 0))


def simulation():
    policy = pss.optimize(EXAMPLE).policy
    theirs, (count, cost) = timed(lambda: peers.simpy_model(12, policy.thresholds, 10_000, 0), 3)
    ours, run = timed(lambda: pss.simulate(EXAMPLE, policy, 1_000_000), 5)
    each = theirs * 1e6 / count, ours * 1e6 / run.replacements
    answers = agree(cost, run.cost_rate.mean, 0.01)
    report("SimPy / simulate, per million replacements", *each, "at least 20", answers)


def memory():
    jobs = {
        "1,000 states": "link = numpy.exp(numpy.linspace(0, 4, 1000))\n"
        "product = pss.Product(system.product.baseline, link, [stats.expon(0, 0.0022)] * 999)\n"
        "pss.optimize(dataclasses.replace(system, product=product))",
        "100,000,000 replacements": "pss.simulate(system, pss.optimize(system).policy, 10**8)",
    }
    for name, job in jobs.items():
        report_memory(name, job, 500)


def read_and_fit(name, log, goal, options, **for_pandas):
    # These logs are of visits, and the default fit rightly says so each time.
    quiet = warnings.catch_warnings(action="ignore", category=pss.DataWarning)
    with tempfile.TemporaryDirectory() as folder, quiet:
        whole, tenth = Path(folder, "whole.csv"), Path(folder, "tenth.csv")
        log.to_csv(whole, index=False)
        log[: len(log) // 10].to_csv(tenth, index=False)
        (ours, fitted), (short, _) = (
            timed(lambda p=path: pss.fit(pss.read_histories(p, **options)), 7)
            for path in (whole, tenth)
        )
        theirs, frame = timed(lambda: pd.read_csv(whole, **for_pandas), 7)
    answers = agree(sum(fitted.histories.failures), frame.failed.isin([1, "yes"]).sum(), 0)
    report(f"{len(frame):,} rows {name} / read_csv", ours, theirs, f"at most {goal}", answers)
    report("the same / a tenth of the rows", ours, short, "at most 15", answers)


def records():
    """Read and fit a million rows with words in them, of numbers alone, and with dates."""
    worded = logs.sample_log(76_000).set_axis(["unit", "age", "condition", "failed"], axis=1)
    read_and_fit("with words", worded[:1_000_000], 3.5, {"cutoffs": [4.5, 7.1]})

    rng, units, visits = np.random.default_rng(0), 100_000, 10
    entries, failure = logs.lives(logs.PUMP, units, rng)
    unit, visit = np.divmod(np.arange(units * visits), visits)
    age = np.minimum(failure, 60)[unit] * (visit + 1) / visits
    state, failed = (entries[1:, unit] <= age).sum(axis=0), (visit == 9) & (failure[unit] < 60)
    rows = {"unit": unit, "age": np.ceil(30 * age), "condition": state, "failed": failed}
    numbers = pd.DataFrame(rows).astype(int)
    numbers["age"] += visit  # no two visits on one day
    read_and_fit("of numbers", numbers, 5, {})

    # Nearly every unit passes through all three states, which makes three times as many spells.
    life = np.ceil(1000 * rng.weibull(2.5, units)) + visits
    moves = rng.integers([1, 5], [5, 9], (units, 2)) + visits * (rng.random((units, 1)) < 0.02)
    rows |= {"age": life[unit] * (visit + 1) // visits}
    rows |= {"condition": (visit[:, None] >= moves[unit]).sum(axis=1)}
    read_and_fit("through three states", pd.DataFrame(rows).astype(int), 5, {})

    fitted = np.datetime64("2010-01-01") + rng.integers(3000, size=units)[unit]
    dated = numbers.assign(fitted=fitted, age=fitted + numbers.age.to_numpy())
    options = {"installed": "fitted", "time_unit": "day"}
    read_and_fit("with dates", dated, 10, options, parse_dates=["fitted", "age"])


def counts():
    """Read, fit and bootstrap the same rows, each standing for a million units or for one."""
    log = logs.interval_log(logs.PUMP, 300, seed=0)

    def run(count):
        fitted = pss.fit(pss.read_histories(log.assign(n=count), count="n"))
        return fitted.bootstrap(pss.examples.pumps(), 50).best.cost_rate

    (many, first), (one, second) = (timed(lambda n=count: run(n), 5) for count in (10**6, 1))
    report("counts of 1,000,000 / counts of 1", many, one, "about 1", agree(first, second, 1e-9))


def fitting():
    log = logs.interval_log(logs.PUMP, 20_000, seed=0, late=10)
    frame = log[["start", "age", "failed"]].assign(s1=log.condition == 1, s2=log.condition == 2)
    theirs, peer = timed(
        lambda: WeibullAFTFitter().fit(frame, "age", "failed", entry_col="start"), 2
    )
    ours, fitted = timed(lambda: pss.fit(pss.read_histories(log)), 5)
    answers = agree(np.exp(peer.params_["rho_"].item()), fitted.shape, 1e-3)
    report("lifelines / read_histories and fit", theirs, ours, "no target", answers)


def bootstrap_coverage(name, system, records, **options):
    """Print how often the bootstrap's intervals hold the true optimum."""
    best, rows = pss.optimize(system), []
    truth = [*best.policy.thresholds, best.policy.base_stock, best.cost_rate]
    for log in records:
        with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
            result = pss.fit(pss.read_histories(log), **options).bootstrap(system)
        low, high = np.transpose([*result.thresholds, result.base_stock, result.cost_rate])
        regret = pss.evaluate(system, result.best.policy).cost_rate / best.cost_rate - 1
        foreseen = result.expected_regret / result.expected_cost
        rows.append([*((low <= truth) & (truth <= high)), regret, foreseen])
    names = ["t0", "t1", "t2", "stock", "cost", "true regret", "foreseen regret"]
    shares = zip(names, np.mean(rows, axis=0), strict=True)
    print(f"{name}:", ", ".join(f"{measure} {share:.1%}" for measure, share in shares))


def coverage():
    """For watched pumps. It runs only when named, like the next."""
    for units in (60, 300):
        records = (logs.interval_log(logs.PUMP, units, seed) for seed in range(200))
        bootstrap_coverage(f"{units} units", pss.examples.pumps(), records)


def found_bootstrap():
    system = replace(pss.examples.pumps(), inspection_interval=8, inspection_cost=0.2)
    records = (logs.visit_log(logs.PUMP, 300, seed, every=8) for seed in range(100))
    bootstrap_coverage("300 units, seen every 8", system, records, moves="found")


# Memory goes first: a child process starts with its parent's peak.
BENCHMARKS = [
    memory,
    found_memory,
    outlook_memory,
    plan_memory,
    paper_route,
    age_replacement,
    states,
    jumps,
    fleet,
    sweep,
    simulation,
    records,
    released,
    counts,
    fitting,
    rounds,
    msm,
    found,
    outlook,
    forecast,
    plan_growth,
]

if __name__ == "__main__":
    slow = [
        coverage,
        found_bootstrap,
        found_coverage,
        bias,
        checks,
        intervals,
        rebuild,
        pages,
        budget_coverage,
    ]
    named = {benchmark.__name__: benchmark for benchmark in [*BENCHMARKS, *slow]}
    if unknown := set(sys.argv[1:]) - named.keys():
        raise SystemExit(f"No benchmark is called {unknown.pop()}. Choose from {', '.join(named)}.")
    for benchmark in [named[name] for name in sys.argv[1:]] or BENCHMARKS:
        benchmark()
