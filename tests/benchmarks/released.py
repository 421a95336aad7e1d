"""Read and fit a million rows with today's package, and with that of an earlier commit."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import logs
import numpy as np
import pandas as pd
from timing import agree, report

ROOT = Path(__file__).parents[2]
COMMIT = "530c968"
ROWS = 1_000_000
TURNS = 2  # for each package, so that a busy spell on the machine does not fall on only one

# With -c, Python looks for the package first in the folder in which it runs.
SCRIPT = """
import json, sys, time, warnings
import pss_core as pss

warnings.simplefilter("ignore", pss.DataWarning)
times = []
for _ in range(3):
    start = time.process_time()
    fitted = pss.fit(pss.read_histories(sys.argv[1], **json.loads(sys.argv[2])))
    times.append(time.process_time() - start)
print(min(times), fitted.shape)
"""


def long_logs():
    """Yield a name for each log, its rows, and the arguments that read it."""
    rng = np.random.default_rng(0)
    visits = logs.sample_log(76_000).set_axis(["unit", "age", "condition", "failed"], axis=1)
    visits = visits[:ROWS]
    unit, _ = pd.factorize(visits.unit)
    load = rng.uniform(50, 100, ROWS).round(2)
    yield "of visits", visits, {"cutoffs": [4.5, 7.1]}
    yield "of visits, with a load", visits.assign(load=load[unit]), {"cutoffs": [4.5, 7.1]}

    life = 1000 * rng.weibull(2.5, ROWS)
    end = rng.uniform(300, 2500, ROWS)
    lives = pd.DataFrame({"age": np.ceil(np.minimum(life, end)), "failed": life < end}).astype(int)
    yield "of lives", lives, {"unit": None}
    yield "of lives, with a load", lives.assign(load=load), {"unit": None}


def timed_in(folder, path, options):
    """Return the time that the package in `folder` takes, and the shape that it fits."""
    command = [sys.executable, "-c", SCRIPT, path, json.dumps(options)]
    seconds, shape = subprocess.check_output(command, cwd=folder).split()
    return float(seconds), float(shape)


def released():
    try:
        command = ["git", "archive", COMMIT, "pss_core"]
        archive = subprocess.check_output(command, cwd=ROOT, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        print(f"The comparison with {COMMIT} is skipped, because it needs git and that commit.")
        return

    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")

        path = Path(folder, "log.csv")
        for name, log, options in long_logs():
            log.to_csv(path, index=False)
            new, old = [], []
            for _ in range(TURNS):
                new.append(timed_in(ROOT, path, options))
                old.append(timed_in(folder, path, options))
            (now, shape), (before, old_shape) = min(new), min(old)
            answers = agree(shape, old_shape, 1e-9)
            goal = f"{now / before:.2f}, at most 1.25"
            report(f"10⁶ rows {name} / {COMMIT}", now, before, goal, answers)
