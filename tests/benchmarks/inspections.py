"""Speed and coverage for products that are seen only at visits."""

import shutil
import subprocess
import warnings
from dataclasses import replace
from pathlib import Path

import logs
import numpy as np
from logs import SKIPPER
from timing import agree, cold, report, report_memory, timed

import pss_core as pss

YEARLY = Path(__file__).parents[1] / "fitting/logs/pumps_yearly.csv"
TRUTH = [2.5, 60, 4, 20, 30, 15]


def rounds():
    watched = pss.paper.example()
    coarse, fine = (replace(watched, inspection_interval=interval) for interval in (0.1, 0.001))
    (first, paper), (second, late), (third, prompt) = (
        timed(lambda s=system: cold(s)) for system in (watched, coarse, fine)
    )
    answers = agree(late.cost_rate, 285.3494205, 1e-8)
    report("optimize, inspected every 0.1 / watched", second, first, "at most 10", answers)
    answers = agree(prompt.cost_rate, paper.cost_rate, 2e-3)
    report("the same every 0.001 / every 0.1", third, second, "at most 20", answers)
    (slow, run), (quick, _) = (
        timed(lambda s=system: pss.simulate(s, paper.policy), 7) for system in (coarse, watched)
    )
    answers = agree(run.cost_rate.mean, pss.evaluate(coarse, paper.policy).cost_rate, 0.01)
    report("simulate, inspected / watched", slow, quick, "at most 2", answers)


def msm():
    script = ["Rscript", Path(__file__).with_name("msm.R"), YEARLY]
    peer = (
        subprocess.run(script, capture_output=True, text=True) if shutil.which("Rscript") else None
    )
    if peer is None or peer.returncode == 3:
        print("msm: skipped, since R or its msm package is not installed")
        return
    peer.check_returncode()
    theirs, *their_rates = map(float, peer.stdout.split())
    histories = pss.read_histories(YEARLY)
    ours, fitted = timed(lambda: pss.fit(histories, shape=1, moves="found"), 7)
    rates = [
        *np.divide(fitted.link, fitted.scale),
        *(1 / law.mean() for law in fitted.product.sojourns),
    ]
    report("msm / fit", theirs, ours, "at least 3", agree(their_rates, rates, 1e-4))


def visits(rows):
    """Return a log whose visits are uneven, so that no two steps are the same."""
    return pss.read_histories(logs.visit_log(logs.PUMP, rows // 3, 0, 8, uneven=0.3)[:rows])


def found_memory():
    job = "import inspections; pss.fit(inspections.visits(10**5), moves='found')"
    report_memory("100,000 visits", f"sys.path.append({str(Path(__file__).parent)!r}); {job}", 1000)


def found():
    (long, large), (short, small) = (
        timed(lambda h=histories: pss.fit(h, moves="found"), 3)
        for histories in map(visits, (10**5, 10**4))
    )
    answers = agree([large.shape, large.scale], [small.shape, small.scale], 0.05)
    report("fit, 100,000 visits / 10,000", long, short, "at most 15", answers)


def fits(count, product, units, visits, read=None, **options):
    """Return each parameter's (estimate, low, high), and the notes, for `count` simulated logs."""
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        each = (logs.visit_log(product, units, seed, **visits) for seed in range(count))
        fitted = [pss.fit(pss.read_histories(log, **read or {}), **options) for log in each]
    return np.array([list(f.intervals.values()) for f in fitted]).T, [f.notes for f in fitted]


def covered(intervals, truth):
    _, low, high = intervals
    return ((truth >= low.T) & (truth <= high.T)).mean(axis=0)


def found_coverage():
    """How often each interval holds the truth, at four visits a life. It runs only when named."""
    untidy = {"uneven": 0.3, "blank": 0.1, "late": 12}
    for name, product, log, read, options in [
        ("the default fit", logs.PUMP, {}, {}, {"moves": "exact"}),
        ("moves found", logs.PUMP, {}, {}, {}),
        ("and failures found", logs.PUMP, {"found": True}, {}, {"failures": "found"}),
        ("and skips", SKIPPER, {}, {}, {"skips": True}),
        (
            "all three, untidy",
            SKIPPER,
            untidy | {"found": True},
            {"from_new": False},
            {"failures": "found", "skips": True},
        ),
    ]:
        intervals, _ = fits(
            500, product, 300, {"every": 8} | log, read, **{"moves": "found"} | options
        )
        shares = covered(intervals[:, :7], [*TRUTH, 0.6][: intervals.shape[1]])
        print(f"{name:20}", *(f"{share:6.1%}" for share in shares), flush=True)


def bias():
    """Where the default fit begins to miss, and where it warns. It runs only when named."""
    for units in (100, 300, 3000):
        for every in (0.5, 1, 2, 3, 4, 8):
            intervals, notes = fits(200, logs.PUMP, units, {"every": every})
            warned = np.mean(['moves="found"' in " ".join(each) for each in notes])
            shift = np.median(intervals[0, 4]) / TRUTH[4] - 1
            print(
                f"{units:5} units, every {every:3}: first sojourn {shift:+6.1%}, least coverage "
                f"{covered(intervals, TRUTH).min():4.0%}, warned {warned:4.0%}"
            )
