"""What `pss_core` is timed against: each job as a reader would code it without the package."""

import math
import random

import simpy
from scipy.integrate import quad
from scipy.optimize import brentq

PSI, NU = (1, math.e**2, math.e**4), -math.log(0.4)
N, C1, C2, K, MU, H_S, H_W = 10, 5, 15, 25, 5, 1.5, 1
B1 = C1 + (H_W - H_S) / MU
B2 = C2 - B1


def known_history(which, *ends):
    """Return Appendix A's Mₖ (0) or Qₖ (1)."""

    def age_times_density(age, link, offset):
        return age * 2 * age * link * math.exp(-offset - link * age**2)

    start = exposure = early = 0.0
    for link, end in zip(PSI, ends, strict=False):
        if which == 0:
            early += quad(age_times_density, start, end, (link, exposure - link * start**2))[0]
        start, exposure = end, exposure + link * (end**2 - start**2)
    return 1 - math.exp(-exposure) if which else early + start * math.exp(-exposure)


def appendix_a(t0, which):
    """Return M (0) or Q (1) on the equal-hazard curve, by nested adaptive quadrature."""
    t1, t2 = t0 / PSI[1], t0 / PSI[2]

    def case(*ends):
        return known_history(which, *ends)

    def double(outcome, low, high):
        def inner(s1):
            return quad(outcome, 0, min(s1, t1), args=(s1,))[0] * NU**2 * math.exp(-NU * s1)

        return quad(inner, low, high)[0]

    return (
        case(t0) * math.exp(-NU * t0)
        + quad(lambda s0: case(s0) * NU * math.exp(-NU * s0), t1, t0)[0]
        + double(lambda s0, s1: case(s0, t1), t1, math.inf)
        + double(case, t2, t1)
        + double(lambda s0, s1: case(s0, s1, t2), 0, t2)
    )


def erlang_b(stock, load):
    loss = 1.0
    for servers in range(1, stock + 1):
        loss = load * loss / (servers + load * loss)
    return loss


def algorithm_1(stock, b2=B2):
    def equation_17(t0, gamma):
        length = appendix_a(t0, 0)
        load = N / (MU * length)
        loss = erlang_b(stock, load)
        return -b2 * loss * (stock - load * (1 - loss)) / length + K * 2 * t0 - gamma

    gamma = 12
    while True:
        t0 = brentq(equation_17, 0.05, 2, args=(gamma,), xtol=1e-8)
        length = appendix_a(t0, 0)
        v = (B1 + K * appendix_a(t0, 1) + b2 * erlang_b(stock, N / (MU * length))) / length
        if math.isclose(v, gamma, rel_tol=1e-6):
            return v
        gamma = v


def algorithm_2():
    """Return the example's least cost, by the paper's route."""
    bound = math.ceil((H_S * 10 + N * algorithm_1(10) - N * algorithm_1(10, b2=0)) / H_S)
    return min(H_S * stock + N * algorithm_1(stock) for stock in range(1, bound + 1))


def simpy_model(stock, thresholds, duration, seed):
    """Return the number of replacements and the cost rate, with one process a product."""
    rng, env = random.Random(seed), simpy.Environment()
    shelf, replacements, spent = stock, 0, H_S * stock * duration

    def remanufacture():
        nonlocal shelf, spent
        time = rng.expovariate(MU)
        spent += C1 + (H_W - H_S) * time
        yield env.timeout(time)
        shelf += 1

    def position():
        nonlocal shelf, replacements, spent
        while True:
            age = 0.0
            for state, limit in enumerate(thresholds):
                move = age + rng.expovariate(NU) if state < 2 else math.inf
                failure = math.sqrt(age**2 + rng.expovariate(PSI[state]))
                end = min(move, failure, max(age, limit))
                yield env.timeout(end - age)
                age = end
                if end < move:
                    break
            replacements += 1
            spent += K * (end == failure)
            if shelf:
                shelf -= 1
                env.process(remanufacture())
            else:
                spent += C2

    for _ in range(N):
        env.process(position())
    env.run(duration)
    return replacements, spent / duration
