"""The code of "Your own fleet" as released at 131b377. People run copies, so never edit it."""

# fmt: off
# %%
import math
import warnings

import matplotlib.pyplot as plt
from IPython.display import Markdown, display
from scipy import stats

try:
    import pss_core as pss
except ModuleNotFoundError:
    raise ModuleNotFoundError(
        "This notebook needs pss_core. Run `%pip install <folder>` with the folder of a clone "
        "of this book, or `%pip install git+<address>` with its repository's address."
    ) from None
from pss_core import plots

plots.use_style()
# %%
# Your log: a CSV, TSV or xlsx file. For interval rows, add start="..." to COLUMNS.
LOG = pss.SAMPLE_LOG  # for example "my_log.csv"
COLUMNS = dict(unit="pump", age="months", failed="failed")
CONDITION = dict(condition="vibration", cutoffs=[4.5, 7.1])  # or order=[...], or {}
FIT = dict(shape=None, sojourns="exponential")  # shape=1 if age does not matter

# With no log, set LOG = None and type the product in.
PRODUCT = pss.Product(
    baseline=stats.weibull_min(2.5, scale=60),  # life if it stayed healthy
    link=[1, 4, 20],  # each state's factor on the failure rate
    sojourns=[stats.expon(scale=30), stats.expon(scale=15)],  # time in each state
)

TIME_UNIT, CURRENCY = "month", "k€"
FLEET = dict(
    fleet_size=40,
    remanufacture_cost=3,
    new_cost=9,
    failure_penalty=20,  # on top of the replacement itself
    remanufacture_rate=1 / 2,  # one over the mean time to remanufacture
    stock_holding_cost=0.10,  # for one spare and one time unit
    wip_holding_cost=0.06,  # the same, while it is being remanufactured
)
# %%
product, fitted, strains = PRODUCT, None, []
if LOG is None:
    display(product)
else:
    histories = pss.read_histories(LOG, **COLUMNS, **CONDITION)
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        fitted = pss.fit(histories, **FIT)  # its notes are shown instead
    product, strains = fitted.product, list(fitted.notes)
    display(histories, fitted.summary())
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
never = [math.inf] * len(product.link)
stock = pss.optimize(
    pss.System(product, **FLEET | {"failure_penalty": 0})
).policy.base_stock
unplanned = min(
    pss.evaluate(system, pss.Policy(c, never)).cost_rate
    for c in range(max(stock - 9, 0), stock + 10)
)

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
    return f"at age {number(age)}" + " †" * (age > oldest) if age else "at once"


rows = [
    [f"{i}: {plots.escape(name)}".strip(": "), when(age)]
    for i, (name, age) in enumerate(zip(names, best.policy.thresholds, strict=True))
]
header, stock_range, cost_range = ["in state", "replace"], "", ""
if doubt:
    header += ["earliest (95%)", "latest (95%)"]
    rows = [
        [*row, *map(when, ends)]
        for row, ends in zip(rows, doubt.thresholds, strict=True)
    ]
    stock_range = " (95% interval: {:,} to {:,})".format(*doubt.base_stock)
    cost_range = " (95% interval: {} to {})".format(*map(number, doubt.cost_rate))
schedule = plots.table(header, rows)

if "†" in str(schedule):
    strains.append(
        f"An age marked † is past the oldest in the log, {number(oldest)}. Read it as: not by age."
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
run, saving = runs[stock], max(unplanned - best.cost_rate, 0)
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
always = (
    "The model takes a remanufactured unit to be as good as new, and a change of condition "
    "to be seen and acted on at once."
)
parts = [
    "remanufacturing",
    "new products",
    "failure penalties",
    "spares on the shelf",
    "work in process",
]
paragraphs = [
    f"**When to replace.** Ages are in your time unit, the {time}. A unit that enters a state "
    "when already past its age goes at once.",
    schedule,
    f"**How many spares.** Keep **{stock:,}**{stock_range}, counting those being remanufactured. "
    f"The fleet needs {number(system.fleet_size / best.cycle_length)} replacements per {time}, "
    f"and {best.failure_probability:.0%} of them follow a failure.",
    f"**The cost** is **{number(best.cost_rate)} {money} per {time}**{cost_range}.{price_of_doubt}",
    plots.table(
        ["of which", "cost"],
        zip(parts, map(number, vars(best.cost_parts).values()), strict=True),
    ),
    f"**The saving.** Running to failure, with its own best stock, costs {number(unplanned)}. "
    f"This policy saves {number(saving)} {money} per {time}, or {saving / unplanned:.0%}.",
    f"**A second opinion.** A simulation of the fleet puts the cost at {run.cost_rate}. It finds "
    f"the shelf empty for {run.stockout_probability.mean:.2%} of replacements, where the formula "
    f"says {best.stockout_probability:.2%}. {verdict}",
    "**Where to be careful.**",
    "\n".join(f"- {strain}" for strain in [*strains, always]),
]
Markdown("\n\n".join(map(str, paragraphs)))
