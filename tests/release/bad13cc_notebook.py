"""The code of "Your own fleet" as released at bad13cc. People run copies, so never edit it."""

# fmt: off
# %%
import math
import re
import warnings
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Markdown, display
from scipy import stats

try:
    import pss_core as pss
except ModuleNotFoundError:
    raise ModuleNotFoundError(
        "This notebook needs pss_core. Run `%pip install` with the path of a clone of this book."
    ) from None
from pss_core import plots

plots.use_style()
# %%
TIME_UNIT, CURRENCY = "month", "k€"

LOG = pss.SAMPLE_LOG  # your file, such as "my_log.xlsx", or a DataFrame
COLUMNS = dict(
    unit="pump",  # None if each row is a life of its own
    age="months",  # an age, a duration, a date or a meter reading
    failed="failed",
    # Switch on the lines that your log needs:
    # failed_if=["broken"],  # the words or codes that mean a failure
    # count="qty",  # a row stands for this many units
    # start="entry",  # the age at which the row's watching began
    # from_new=False,  # each unit was watched only from its first row
    # installed="fitted",  # the date or reading from which ages count
    # renewals=True,  # each row ends one life and starts the next
    # until="2024-01-01",  # the end of the records, for units still running
    # time_unit=TIME_UNIT,  # what dates and durations become
    # dayfirst=True,  # 01/02/2024 is in February
)
CONDITION = dict(condition="vibration", cutoffs=[4.5, 7.1])  # or order=[...], or {}
FIT = dict(
    shape=None,  # 1 if age does not matter
    sojourns="exponential",  # or "weibull", for a fleet that is watched
    moves="exact",  # "found" if a change of condition shows only at a visit
    failures="exact",  # "found" if a failure does
    skips=False,  # True if a unit can jump over a state
)

# With no log, set LOG = None and type the product in.
PRODUCT = pss.Product(
    baseline=stats.weibull_min(2.5, scale=60),  # life if it stayed healthy
    link=[1, 4, 20],  # each state's factor on the failure rate
    sojourns=[stats.expon(scale=30), stats.expon(scale=15)],  # time in each state
)

FLEET = dict(
    fleet_size=40,
    remanufacture_cost=3,
    new_cost=9,
    failure_penalty=20,  # on top of the replacement itself
    remanufacture_rate=1 / 2,  # one over the mean time to remanufacture
    stock_holding_cost=0.10,  # for one spare and one time unit
    wip_holding_cost=0.06,  # the same, while it is being remanufactured
    inspection_interval=None,  # time between visits; None if watched all the time
    inspection_cost=0,  # for one visit to one unit
)
# %%
product, fitted, strains = PRODUCT, None, []
if LOG is None:
    display(product)
else:
    # The results show each warning as a note.
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        histories = pss.read_histories(LOG, **CONDITION | COLUMNS)
        display(histories)
        fitted = pss.fit(histories, **FIT)
    product, strains = fitted.product, list(fitted.notes)
    display(fitted.summary())
    plots.plot_fit(fitted)
    plt.show()
# %%
system = pss.System(product, **FLEET)
best, doubt = pss.optimize(system), None
if fitted:
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            doubt = fitted.bootstrap(system)
        except ValueError as error:
            strains.append(str(error))
    strains += sorted({str(warning.message) for warning in caught})

# With free failures nothing is replaced early, but the stock still suits the loop.
never, every = [math.inf] * len(product.link), system.inspection_interval
no_rounds = replace(system, inspection_interval=None, inspection_cost=0)
stock = pss.optimize(replace(no_rounds, failure_penalty=0)).policy.base_stock
unplanned = min(
    pss.evaluate(no_rounds, pss.Policy(c, never)).cost_rate
    for c in range(max(stock - 9, 0), stock + 10)
)

if every:
    by_interval = {
        x: pss.optimize(replace(system, inspection_interval=x)).cost_rate
        for x in (every * k for k in (1 / 4, 1 / 2, 2 / 3, 1, 3 / 2, 2, 4))
    }
    by_age = pss.optimize(
        replace(system, inspection_interval=1e9 * every)
    ).cost_rate
    watched = pss.optimize(no_rounds).cost_rate

    # Move each age in turn to the better of the two visits beside it.
    on_the_rounds = best
    for state, age in enumerate(best.policy.thresholds):
        rivals = []
        for visit in (np.floor(age / every + 1e-9), np.ceil(age / every - 1e-9)):
            ages = list(on_the_rounds.policy.thresholds)
            ages[state] = max(visit, state == 0) * every
            policy = replace(best.policy, thresholds=np.minimum.accumulate(ages))
            rivals.append(pss.evaluate(system, policy))
        on_the_rounds = min(rivals, key=lambda rival: rival.cost_rate)

stock = best.policy.base_stock
step = max(round(math.sqrt(stock) / 4), 1)
nearby = [c for c in range(stock - 2 * step, stock + 2 * step, step) if c >= 0]
runs = {
    c: pss.simulate(system, pss.Policy(c, best.policy.thresholds)) for c in nearby
}
simulated_stock = min(runs, key=lambda c: runs[c].cost_rate.mean)
# %%
time, money = plots.escape(TIME_UNIT), plots.escape(CURRENCY)
names = histories.states if fitted else [""] * len(never)
oldest = histories.oldest if fitted else math.inf


def number(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def when(age):
    if math.isinf(age):
        return "only at failure"
    if not age:
        return "whenever found" if every else "at once"
    return f"{'from' if every else 'at'} age {number(age)}" + " †" * (age > oldest)


rows = [
    [f"{i}: {plots.escape(name)}".strip(": "), when(age)]
    for i, (name, age) in enumerate(zip(names, best.policy.thresholds, strict=True))
]
header = ["reading" if every else "in state", "replace"]
stock_range = cost_range = ""
if doubt:
    header += ["earliest (95%)", "latest (95%)"]
    rows = [
        [*row, *map(when, ends)]
        for row, ends in zip(rows, doubt.thresholds, strict=True)
    ]
    stock_range = " (95% interval: {:,} to {:,})".format(*doubt.base_stock)
    cost_range = " (95% interval: {} to {})".format(*map(number, doubt.cost_rate))
schedule = plots.table(header, rows)

# The log's own time unit, as far as the call or the age's heading tells it.
logged, costed = (
    re.findall(
        r"(?<![a-z])(hour|day|week|month|year)s?(?![a-z])", str(text).lower()
    )
    for text in (COLUMNS.get("time_unit") or COLUMNS.get("age"), TIME_UNIT)
)
if fitted and logged and costed and logged[0] != costed[0]:
    strains.insert(
        0,
        f"**The log's ages seem to be in {logged[0]}s, but `TIME_UNIT` is the {time}.** If so, "
        "this answer is wrong. Change `TIME_UNIT`, and give the rate and the holding costs in "
        f"`FLEET` per {logged[0]}.",
    )
if "†" in str(schedule):
    strains.append(
        f"An age marked † is past the oldest in the log, {number(oldest)}. Read it as: not by age."
    )
found = FIT.get("moves") == "found"
if fitted and len(names) > 1 and not found and 'moves="found"' not in str(strains):
    strains.append(
        "The fit and its 95% intervals assume that each change of condition was logged when it "
        'happened. If it was only found at a visit, set `moves="found"` in `FIT` (chapter 14).'
    )
if fitted and found and not every:
    strains.insert(
        0,
        "**The log comes from visits, but this plan is for a fleet that is watched all the time.** "
        "Unless you will fit sensors, give `inspection_interval` and `inspection_cost` in `FLEET`.",
    )
if fitted and FIT.get("failures") == "found":
    strains.append(
        "The plan takes a failure to be noticed at once. If a failed unit waits for the next "
        "visit, add the cost of that wait to `failure_penalty`."
    )
if fitted and sum(histories.failures) < 20:
    strains.append(
        "The log has fewer than 20 failures, so treat the policy as a first guess."
    )
if fitted and fitted.intervals["shape"][1] < 1 < fitted.shape:
    strains.append(
        "The records do not prove that age matters. Try shape=1 as well."
    )
if fitted and (improved := histories.adjustments["readings that improved"]):
    strains.append(
        f"Readings improved {improved:,} times, but the model lets no unit recover (assumption 8). "
        "Treat a unit as being in the worst state that it has ever shown."
    )
# %%
run, saved = runs[stock], round(1 - best.cost_rate / unplanned, 8)
gain = 1 - runs[simulated_stock].cost_rate.mean / run.cost_rate.mean
verdict = "It finds no stock nearby that is noticeably better."
if gain > 0.002:
    verdict = f"It prefers a stock of {simulated_stock:,}, which saves {gain:.2%}."
price_of_doubt = ""
if doubt:
    share = doubt.expected_regret / doubt.expected_cost
    price_of_doubt = (
        f" Perfect knowledge of the product would save about {share:.1%} of it."
    )
always = "The model takes a remanufactured unit to be as good as new, and " + (
    "each unit's visits to count from its own installation."
    if every
    else "a change of condition to be seen and acted on at once."
)
rule = "A unit that enters a state when already past its age goes at once."
on_rounds, how_often = [], []
if every:
    rule = (
        f"Visit each unit at the ages {number(every)}, {number(2 * every)}, and so on. "
        "**At each visit, replace it if** it has reached the age for what you read. If it will "
        "reach that age by the next visit, book its replacement for that day."
    )
    if (extra := on_the_rounds.cost_rate / best.cost_rate - 1) > 1e-9:
        ages = on_the_rounds.policy.thresholds
        listed = "; ".join(f"reading {i} {when(age)}" for i, age in enumerate(ages))
        on_rounds = [
            f"To replace only on the rounds, use these instead: {listed}. "
            f"That costs {extra:.1%} more."
        ]
    cheapest = min(by_interval, key=by_interval.get)
    gain = 1 - by_interval[cheapest] / best.cost_rate
    advice = "Going round more or less often would save under 1%, among the intervals below."
    if gain >= 0.01:
        advice = (
            f"Going round **{'more' if cheapest < every else 'less'} often** would pay: "
            f"every {number(cheapest)} saves {gain:.1%}."
        )
    if by_age <= 1.0001 * by_interval[cheapest]:
        advice = (
            "The visits pay at none of the intervals below: age alone is as cheap."
        )
    if not system.inspection_cost:
        advice += " That takes visits to be free, so give `inspection_cost`."
    choices = {
        number(x) + " (now)" * (x == every): cost for x, cost in by_interval.items()
    }
    choices = {"watched, for nothing": watched, **choices, "no visits": by_age}
    how_often = [
        f"**How often to go round.** {advice} Each cost has its own best ages and stock.",
        plots.table(
            ["time between visits", "cost", "change"],
            [
                (x, number(c), f"{c / best.cost_rate - 1:+.1%}")
                for x, c in choices.items()
            ],
        ),
    ]
parts = [
    "remanufacturing",
    "new products",
    "failure penalties",
    "spares on the shelf",
    "work in process",
    *["visits"] * bool(every),
]
paragraphs = [
    f"**When to replace.** Ages are in your time unit, the {time}. {rule}",
    schedule,
    *on_rounds,
    f"**How many spares.** Keep **{stock:,}**{stock_range}, counting those being remanufactured. "
    f"The fleet needs {number(system.fleet_size / best.cycle_length)} replacements per {time}, "
    f"and {best.failure_probability:.0%} of them follow a failure.",
    f"**The cost** is **{number(best.cost_rate)} {money} per {time}**{cost_range}.{price_of_doubt}",
    plots.table(
        ["of which", "cost"],
        zip(parts, map(number, vars(best.cost_parts).values()), strict=True),
    ),
    f"**The saving.** Running to failure, with its own best stock{' and no visits' * bool(every)}, "
    f"costs {number(unplanned)}. "
    f"This policy {'loses' if saved < 0 else 'saves'} {number(abs(saved) * unplanned)} "
    f"{money} per {time}, or {abs(saved):.0%}.",
    *how_often,
    f"**A second opinion.** A simulation of the fleet puts the cost at {run.cost_rate}. It finds "
    f"the shelf empty for {run.stockout_probability.mean:.2%} of replacements, where the formula "
    f"says {best.stockout_probability:.2%}. {verdict}",
    "**Where to be careful.**",
    "\n".join(f"- {strain}" for strain in [*strains, always]),
]
Markdown("\n\n".join(map(str, paragraphs)))
