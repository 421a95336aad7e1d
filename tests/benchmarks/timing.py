"""Time two pieces of work, check that their answers agree, and print the ratio."""

import math
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np

import pss_core as pss


def timed(work, repeats=30):
    """Return the shortest of several timings, and the answer."""
    best = math.inf
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        best = min(best, time.perf_counter() - start)
    return best, answer


def cold(system):
    """Solve with a new `Product`, so that nothing is cached."""
    return pss.optimize(replace(system, product=replace(system.product)))


def agree(first, second, tolerance):
    difference = np.max(np.abs(np.divide(first, second) - 1))
    if not difference <= tolerance:
        raise SystemExit(f"The answers differ: {first} and {second}")
    return f"answers agree to {difference:.0e}"


def report(name, slower, faster, goal, answers):
    times = f"{1000 * slower:,.1f} ms / {1000 * faster:,.2f} ms"
    print(f"{name:44} {slower / faster:8,.1f}×  ({goal}; {times}; {answers})")


def report_memory(name, job, limit):
    """Run `job` in a new process, and print its peak memory."""
    script = (
        "import dataclasses, numpy, resource, sys, pss_core as pss; from scipy import stats\n"
        f"system = pss.paper.example()\n{job}\n"
        "print(resource.getrusage(0).ru_maxrss / (1e6 if sys.platform == 'darwin' else 1e3))"
    )
    peak = float(subprocess.check_output([sys.executable, "-c", script]))
    print(f"{'peak memory, ' + name:44} {peak:6,.0f} MB  (under {limit:,})")
