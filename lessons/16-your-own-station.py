# %% [markdown]
# # 16 · Your own station
#
# **What can you honestly say about the next twelve months at your place?** Not how much it will
# rain. But a drought index sums many months, and some of those have already happened.
#
# **After this lesson you can** read your own record and check it, run any of the papers on it
# causally, and issue an outlook with a band, a chance of drought and a measured skill.
#
# **You need** lessons [01](01-drought-indices.ipynb) and [03](03-forecasting-basics.ipynb), and 15
# years or more of daily or monthly rain. **Time:** 60 minutes.

# %%
import warnings

import numpy as np
import pandas as pd

import dronelab
from dronelab import indices, plots, widgets
from dronelab.evaluate import ensembles
from dronelab.exercises import check

warnings.simplefilter("ignore", dronelab.RelativeMetricWarning)  # see lesson 03, step 5
warnings.filterwarnings("ignore", "The calibration period")  # the notes of each result say it

# %% [markdown]
# ## The data
#
# Upload your files, pick a place, or type a latitude and a longitude. Until you do, the lesson
# uses a real record from Champion, Nebraska.
#
# - **Files** can be a weather service's own, or any CSV or xlsx table with dates. Choose all the
#   files of a station at once. If a file leaves something open, such as its units, a message says
#   which box to fill in.
# - **A download** needs a network. Most are *reanalysis*: a weather model's values for a cell some
#   tens of kilometres wide. They have no gaps, but they are not what a gauge would catch.

# %%
picker = widgets.StationPicker(dronelab.load("champion"))
picker

# %% [markdown]
# **After each new choice, run the cells from here down.** To skip the form, replace
# `picker.station` by `dronelab.read_station("my-file.csv", latitude=46.3)` or
# `dronelab.download("multan")`. Either also works in the data cell of any other lesson; add
# `.fill_gaps()` if the record has gaps.

# %%
station = picker.station
print(station)

# %% [markdown]
# ## Step 1 · Look before you forecast
#
# Read the notes above: they list each conversion, and all that was left out. Then look at the
# yearly totals. Is their size right for your place? A factor of 10 or 25 is a wrong unit. A sudden
# step may be a gauge that was moved; keep the later part with `station.during("1990:2020")`.

# %%
rain = station.monthly().precip
rain = rain[rain.first_valid_index() : rain.last_valid_index()]
yearly = rain.resample("YS").sum(min_count=12)

print(f"{rain.isna().sum()} of {len(rain)} months are missing.")
plots.lines({"observed": yearly}, ylabel="rain (mm a year)", title=station.name)

# %% [markdown]
# One missing day makes a month missing, because that day may have held the month's only storm. If
# that costs too many months, let the form fill short gaps. The summary then counts what was filled.
#
# ## Step 2 · Split the window into known and unknown
#
# We work through SPI-12, which needs only rain. Three months from now, its window will hold nine
# months that are known today and three that are not:
#
# $$\text{total}_{t+3} = \underbrace{P_{t-8} + \dots + P_t}_{\text{known}} +
#   \underbrace{P_{t+1} + P_{t+2} + P_{t+3}}_{\text{unknown}}$$
#
# For the unknown part we borrow the same calendar months from each past year in turn. Every year
# gives one possible total, and so one possible SPI: a **member** of an ensemble. Hydrologists
# forecast river flow in the same way (Day 1985).

# %%
spi = indices.fit_spi(rain, 12)
horizon, today = 3, rain.index[-1]
target = today + pd.DateOffset(months=horizon)

known = np.r_[rain.tail(12 - horizon), np.full(horizon, np.nan)]
ends = np.flatnonzero(rain.index.month == target.month)
past = np.array([rain.iloc[end - 11 : end + 1] for end in ends if end >= 11])
totals = np.where(np.isnan(known), past, known).sum(axis=1)[~np.isnan(past).any(axis=1)]
members = spi.of_array(totals, target.month)

ours = ensembles.resample_history(rain, spi, horizon=horizon, train_end=today)
assert np.allclose(members, ours.iloc[-1].dropna())

# %% [markdown]
# ## Step 3 · From members to a statement
#
# Sort the $n$ members. If the outcome is like one more member, it is equally likely to fall in any
# of the $n + 1$ spaces between and beside them. So the $i$-th lowest is the quantile $i / (n + 1)$.
# The figure shows that curve. Read off the median at 0.5, and the 80% band at 0.1 and 0.9.

# %% tags=["nbval-check-output"]
levels = np.arange(1, len(members) + 1) / (len(members) + 1)
low, median, high = np.interp([0.1, 0.5, 0.9], levels, np.sort(members))
chance = np.mean(members <= -1)

assert np.allclose([median, low, high, chance], ensembles.describe(ours).iloc[-1])
print(f"SPI-12 in {target:%B %Y}: {median:.1f}, with an 80% band from {low:.1f} to {high:.1f}.")
print(f"The chance of drought is {chance:.0%}, from {len(members)} members.")

# %%
curve = {"members": pd.Series(levels, np.sort(members))}
plots.lines(curve, ylabel="chance of no more than this", xlabel=f"SPI-12 in {target:%B %Y}")

# %% [markdown]
# A chance of 0% means only that none of these few years did it. Say "under 1 in $n$".
#
# > **Predict, then move the slider.** Go back in time and issue the outlook then. Does the band
# > widen evenly with each month ahead? Does the outcome leave it one month in five?

# %%
widgets.possible_futures(rain, spi)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# The band widens fastest when the rainy season joins the unknown part. Misses come in runs, since
# neighbouring months share most of their window. So one outlook cannot show whether the bands are
# right. That takes many years of them.
#
# </details>
#
# ## Step 4 · Score a whole distribution
#
# RMSE judges only the middle of a forecast. The **continuous ranked probability score** judges all
# of it. It is the mean distance from the members $x$ to the outcome $y$, less half of the mean
# distance between two members:
#
# $$\text{CRPS} = \overline{|x - y|} - \tfrac12\,\overline{|x - x'|}$$
#
# The figure tries it on simulated outcomes with a spread of 1. The score is lowest when the
# forecast has that spread too: neither boldness nor caution pays.


# %%
def crps(x, y):
    return np.abs(x - y).mean() - np.abs(x - x[:, None]).mean() / 2


assert np.isclose(crps(members, -0.5), ensembles.crps(pd.Series([-0.5]), ours.tail(1)).item())

random = np.random.default_rng(0)
shape, outcomes = random.normal(size=60), random.normal(size=400)
shape = (shape - shape.mean()) / shape.std()
by_spread = {s: np.mean([crps(s * shape, y) for y in outcomes]) for s in np.linspace(0, 3, 16)}
plots.lines({"simulated": pd.Series(by_spread)}, ylabel="CRPS", xlabel="spread of the forecast")

# %% [markdown]
# The **Brier score** does the same for a chance of drought: it is the mean of (chance − outcome)²,
# where the outcome is 1 or 0.
#
# ## Step 5 · The outlook, and its hindcast
#
# `dronelab.outlook` does steps 2 and 3 for each month ahead. Choose your index here; SPEI also
# needs temperatures and a latitude. In the figure, the hatching marks where there is no skill.

# %% tags=["nbval-check-output"]
INDEX = "spi12"

outlook = dronelab.outlook(station, index=INDEX)
outlook

# %%
plots.fan(outlook)

# %% [markdown]
# The verdict comes from a **hindcast**: the same outlook, issued in each month of the last 30% of
# the record, knowing only the years before that. *Skill* means a CRPS below that of climatology, by
# more than chance. In the figure, the outlook's RMSE is close to that of `window`, which is the
# same idea with the mean in place of the members. Check that the coverage is near 0.8.

# %%
plots.outlook_skill(outlook)

# %% [markdown]
# > **Predict, then press Run.** How far ahead does SPI-3 have skill? And SPI-1?

# %%
widgets.issue_outlook(picker)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# At most one month less than the scale, and so none at all for SPI-1. All of this skill is rain
# that has already fallen. To do better you need a forecast of the weather itself.
#
# </details>
#
# ## Step 6 · Can a paper do better?
#
# Run one causally on your record. `dronelab.papers.titles()` lists them. The table shows the test
# RMSE, to be compared with `window`. Trust a method only if it wins here.

# %% tags=["nbval-check-output"]
PAPER = "ensemble-anfis"

result = dronelab.reproduce(PAPER, station, protocol="causal")
result.table("rmse").round(2)

# %% [markdown]
# ## Step 7 · Save the report
#
# This writes the outlook, its scores and a page that opens in any browser, beside this notebook.
# Earlier files are moved aside, not overwritten. **On Binder, download them before you leave.**

# %%
SAVE = False  # set this to True

if SAVE:
    print(dronelab.save_report(outlook, "my-outlook"))
    print(dronelab.save_report(result, f"my-{PAPER}"))

# %% [markdown]
# ## Exercises
#
# ### 1 · A missing day is not a dry day
#
# Return the monthly totals of a daily Series, with NaN for any month that has a NaN in it.


# %%
def totals_of(daily):
    return ...


check("honest-total", totals_of)

# %% [markdown]
# <details><summary>Hint</summary>
#
# `daily.resample("MS")` groups the days by month, and `sum` takes `skipna=False`.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def totals_of(daily):
#     return daily.resample("MS").apply(lambda days: days.sum(skipna=False))
# ```
#
# </details>
#
# ### 2 · The chance of drought
#
# Return it, from 0 to 1, for an array of members.


# %%
def drought_chance(members):
    return ...


check("drought-chance", drought_chance)

# %% [markdown]
# <details><summary>Hint</summary>
#
# The mean of an array of True and False is the share that is True.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def drought_chance(members):
#     return np.mean(members <= -1)
# ```
#
# </details>
#
# ### 3 · The Brier score
#
# `chances` holds forecasts from 0 to 1, and `happened` holds 1 where a drought came.


# %%
def brier(chances, happened):
    return ...


check("brier", brier)

# %% [markdown]
# <details><summary>Hint</summary>
#
# It is a mean squared error.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def brier(chances, happened):
#     return np.mean((chances - happened) ** 2)
# ```
#
# </details>
#
# ## Take-aways
#
# - Check what was read before you forecast from it.
# - An honest outlook gives a band, says how often such bands have held, and says where skill ends.
# - This one assumes that the coming months are like past ones. In a warming climate it will lean
#   to the wet side for SPEI, which the hindcast's coverage can reveal.
#
# ## References
#
# - Day (1985). Extended streamflow forecasting using NWSRFS. *Journal of Water Resources Planning
#   and Management* 111, 157–170.
# - Gneiting and Raftery (2007). Strictly proper scoring rules, prediction, and estimation.
#   *Journal of the American Statistical Association* 102, 359–378.
#
# Next: [17 · The workbench](17-workbench.ipynb)
