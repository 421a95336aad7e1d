"""The code of "Your own fleet" as released at 530c968. People run copies, so never edit it."""

# fmt: off
# %%
import warnings

import matplotlib.pyplot as plt
from IPython.display import display
from scipy import stats

try:
    import pss_core as pss
except ModuleNotFoundError:
    raise ModuleNotFoundError(
        "This notebook needs pss_core. Run `%pip install` with the path of the book's folder. "
        "The page 'Run the book', on the book's site, has that folder as a download."
    ) from None
from pss_core import plots

plots.use_style()
# %%
TIME_UNIT, CURRENCY = "month", "k€"

LOG = pss.SAMPLE_FLEET_LOG  # your file, such as "my_log.xlsx", or a DataFrame
COLUMNS = dict(
    unit="pump",  # None if each row is a life of its own
    age="months",  # an age, a duration, a date or a meter reading
    failed="failed",
    running_if=["in service"],  # the words there for a unit that still runs
    # Switch on the lines that your log needs:
    # failed_if=["broken"],  # the words or codes that mean a failure
    # count="qty",  # a row stands for this many units
    # start="entry",  # the age at which the row's watching began
    # last_ok="checked",  # when a unit that was found failed last worked
    # where={"component": "seal"},  # read only these rows
    # from_new=False,  # each unit was watched only from its first row
    # installed="fitted",  # the date or reading from which ages count
    # renewals=True,  # each row ends one life and starts the next
    # retired_if=["sold"],  # with renewals, the words that start no new life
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
PLAN = dict(
    today=pss.Policy(6, [24]),  # your spares and replacement age now, or None
    in_service=None,  # a table of unit, age and state, if the log does not say
    fill_rate=None,  # such as 0.999, to choose the stock by service
    base_stock=None,  # or hold it here; 0 if you only buy new
)
SAVE_AS = []  # such as ["plan.html", "plan.xlsx"]
# %%
fitted = None
if LOG is None:
    display(PRODUCT)
else:
    # The results show each warning as a note.
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        histories = pss.read_histories(LOG, **CONDITION | COLUMNS)
        display(histories)
        fitted = pss.fit(histories, **FIT)
    display(fitted)
    plots.plot_fit(fitted)
    plt.show()
# %%
system = pss.System(PRODUCT, **FLEET)  # a fit, if there is one, replaces PRODUCT
plan = pss.plan(system, fitted, **PLAN, time_unit=TIME_UNIT, currency=CURRENCY)
plan
# %%
for name in SAVE_AS:
    plan.save(name)
