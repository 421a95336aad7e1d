"""The mock exam's numbers, worked out as a student would. Its tests use the package instead."""

import math
from typing import Any

import pss_core as pss
from scipy import stats

Numbers = dict[str, Any]


def _erlang_b(most: int, load: float) -> list[float]:
    """Return B(c, load) for each c from 0 to `most`."""
    losses = [1.0]
    for stock in range(1, most + 1):
        losses.append(load * losses[-1] / (stock + load * losses[-1]))
    return losses


def spindles() -> Numbers:
    shape, scale = 3, 30
    C1, K = 6, 18
    age = 16
    half = age / 2
    S = [math.exp(-((t / scale) ** shape)) for t in (0, half, age)]
    Q = 1 - S[2]
    M = age / 6 * (S[0] + 4 * S[1] + S[2])
    by_age = (C1 + K * Q) / M

    mean_life = round(scale * math.gamma(1 + 1 / shape), 1)
    to_failure = (C1 + K) / mean_life

    # With the sensor, a cycle ends at the age limit, at an alarm, or in a failure.
    shares = [0.55, 0.39, 0.06]
    lengths = [24, 17, 14]
    sensor_M = sum(p * t for p, t in zip(shares, lengths, strict=True))
    with_sensor = (C1 + K * shares[2]) / sensor_M
    worth = by_age - with_sensor

    young = 4
    hazards = [shape / scale * (t / scale) ** (shape - 1) for t in (young, age)]
    factor = hazards[1] / hazards[0]
    return locals()


def trams() -> Numbers:
    N, M, job, stock = 12, 40, 2, 2
    C1, C2, h_S, h_W = 8, 20, 0.5, 0.3
    rate = N / M
    load = rate * job
    alone = _erlang_b(stock, load)
    bought = 12 * rate * alone[stock]
    in_workshop = load * (1 - alone[stock])
    on_shelf = stock - in_workshop

    joint_rate = 2 * rate
    joint_load = 2 * load
    joint = _erlang_b(2 * stock, joint_load)
    joint_stock = next(c for c, loss in enumerate(joint) if loss <= alone[stock])
    b1 = C1 + (h_W - h_S) * job
    b2 = C2 - b1
    from_holding = h_S * (2 * stock - joint_stock)
    from_stockouts = joint_rate * b2 * (alone[stock] - joint[joint_stock])
    saving = from_holding + from_stockouts
    return locals()


def turbochargers() -> Numbers:
    product = pss.Product(
        stats.weibull_min(2.2, scale=50),
        [1, 5, 12],
        [stats.expon(scale=24), stats.expon(scale=14)],
    )
    ages = [25, 20, 7]
    today = product.cycle(ages)
    more_M, more_Q = [], []
    for state in range(3):
        later = ages.copy()
        later[state] += 1
        cycle = product.cycle(later)
        more_M.append(round(cycle.length - today.length, 4))
        more_Q.append(
            round(cycle.failure_probability - today.failure_probability, 5)
        )
    prices = [Q / M for M, Q in zip(more_M, more_Q, strict=True)]
    lower_by = more_M[0] / more_M[1]
    avoided = lower_by * more_Q[1]
    fall = avoided - more_Q[0]

    best, link_1 = [32, 20, 12], 3
    power = math.log(link_1) / math.log(best[0] / best[1])
    shape = power + 1
    link_2 = (best[0] / best[2]) ** power
    return locals()


def rams() -> Numbers:
    C1, K, h_S, h_W, mu = 5, 24, 0.3, 0.2, 0.25
    span, longest, today = 40, 30, 28
    b1 = C1 + (h_W - h_S) / mu

    def cycle_cost(M: float) -> float:
        return b1 + K * (M / span) ** 3

    def best_length(fee: float) -> float:
        return span * math.sqrt(span * fee / (3 * K))

    today_Q = (today / span) ** 3
    fees = [cycle_cost(today) / today]
    lengths, costs, net_costs = [], [], []
    for _ in range(2):
        M = best_length(fees[-1])
        lengths.append(M)
        costs.append(cycle_cost(M))
        net_costs.append(cycle_cost(M) - fees[-1] * M)
        fees.append(cycle_cost(M) / M)

    target = 0.35
    target_M = best_length(target)
    target_cost = cycle_cost(target_M)
    target_u = target_cost - target * target_M
    return locals()


def search() -> Numbers:
    N, h_S, ample = 20, 0.5, 0.4
    v = [0.75, 0.61, 0.515, 0.46, 0.427, 0.411, 0.404, 0.401]
    costs = [h_S * stock + N * each for stock, each in enumerate(v)]
    floors = [h_S * stock + N * ample for stock in range(len(v))]
    least = min(costs)
    best = costs.index(least)
    stop = next(stock for stock, floor in enumerate(floors) if floor >= least)
    last = stop - 1
    stop_without_N = math.ceil((least - ample) / h_S)
    return locals()


def hoists() -> Numbers:
    starts = [0, 0, 0, 10, 12, 20]
    ends = [14, 22, 30, 26, 37, 33]
    failed = ["yes", "yes", "no", "yes", "no", "yes"]
    D = failed.count("yes")
    parts = [end**2 - start**2 for start, end in zip(starts, ends, strict=True)]
    X = sum(parts)
    theta = D / X
    scale = theta**-0.5
    X_as_if_new = sum(end**2 for end in ends)
    scale_as_if_new = math.sqrt(X_as_if_new / D)

    C1, K = 2, 10

    def one_site(scale: float) -> pss.System:
        """With no stock, every replacement costs the price of a new one."""
        product = pss.Product(stats.weibull_min(2, scale=scale), [1], [])
        return pss.System(product, 1, 0, C1, K, 1, 1, 1)

    fitted = pss.optimize(one_site(scale), base_stock=0)
    v = round(fitted.cost_rate, 3)
    age = v / (2 * K * theta)

    # The logarithm of the scale has a standard error of about 1/(2√D).
    doubt = math.exp(1.96 / (2 * math.sqrt(D)))
    scales = [round(scale / doubt), round(scale * doubt)]
    worlds = [one_site(each) for each in scales]
    ours = [
        round(pss.evaluate(each, fitted.policy).cost_rate, 3) for each in worlds
    ]
    least = [
        round(pss.optimize(each, base_stock=0).cost_rate, 3) for each in worlds
    ]
    regrets = [100 * (a / b - 1) for a, b in zip(ours, least, strict=True)]
    return locals()
