# %% [markdown]
# # 15 · The leakage audit
#
# White noise cannot be forecast: that is its definition. In this lesson you forecast it anyway,
# with a correlation above 0.9 and a proper split into training and test. **Can you find the fault,
# if nobody tells you where it is?**
#
# **After this lesson you can** audit any pipeline as a closed box, read a leak's fingerprint,
# repair it, and question a paper.
#
# **You need** lessons [03](03-forecasting-basics.ipynb) and [04](04-decompositions.ipynb).
# **Time:** 50 minutes.

# %%
import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression

import dronelab
from dronelab import decompose, evaluate, indices, plots, widgets
from dronelab.exercises import check

# %% [markdown]
# ## The data
#
# The noise is **simulated**: each month is an independent draw. Later we audit some everyday steps
# on real rain from Fort Collins, Colorado.

# %%
station = dronelab.load("fort-collins").during("1955:1997")

dates = pd.date_range("1981-01", periods=420, freq="MS")
noise = pd.Series(np.random.default_rng(0).normal(size=420), dates, name="noise")
train_end = evaluate.training_end(dates)

# %% [markdown]
# ## Step 1 · Forecast the noise
#
# The pipeline is an ordinary one: scale, smooth, decompose, take three lags, and fit a line on the
# training period. The figure shows the end of the test period.


# %% tags=["nbval-check-output"]
def scale(x):
    return (x - x.min()) / (x.max() - x.min())


def smooth(x):
    return x.ewm(alpha=0.8).mean()


def features(x):
    return evaluate.lagged(decompose.vmd(x), 3)


def forecast(x, stages):
    inputs = x
    for stage in stages:
        inputs = stage(inputs)
    return evaluate.fit_forecast(LinearRegression(), inputs, x, horizon=1, train_end=train_end)[0]


def tested(stages):
    table = evaluate.forecast_table(forecast(noise, stages), noise, horizon=1, train_end=train_end)
    return table.query("split == 'test'").assign(model="forecast")


stages = [scale, smooth, features]
test = tested(stages)
print(f"Test r on simulated white noise: {test.forecast.corr(test.observed):.3f}")

# %%
plots.forecast_series(test.tail(72), unit="value", title="Simulated white noise")

# %% [markdown]
# > **Predict, then move the slider.** Do more modes raise the score or lower it? How far ahead can
# > noise be "forecast"?

# %%
widgets.forecasting_noise()

# %% [markdown]
# <details><summary>What you should see</summary>
#
# More modes are narrower, and a narrow mode is nearly a sine wave, which three lags carry on
# easily. So the score rises with the modes, and takes some months to fade. A score that grows with
# the number of components is a warning sign.
#
# </details>
#
# ## Step 2 · Ask the closed box
#
# For a causal function $f$, the output at $t$ depends on no later input:
#
# $$f(x)_t = f(x')_t \quad \text{whenever } x_s = x'_s \text{ for all } s \le t$$
#
# So change one late value, and see whether any earlier forecast moves. In the figure, the forecast
# that was issued a month *before* the change jumps with it.

# %%
place = 380
changed = noise.mask(noise.index == dates[place], 5)
moves = (forecast(changed, stages) - forecast(noise, stages)).abs()

plots.lines(
    {"move": moves.set_axis(np.arange(420) - place).loc[-30:30]},
    ylabel="change in the forecast",
    xlabel="months from the changed value (simulated)",
)

# %% [markdown]
# `dronelab.audit` does that at about 25 places, and also replaces the whole future at each. A
# fitted model may rightly depend on all of its training period, so `after` keeps that period
# unchanged. In the figure, each row is one changed input. Orange marks are outputs that moved
# before it.

# %%
report = dronelab.audit(lambda x: forecast(x, stages), noise, after=train_end)
assert report.leaks == (moves.iloc[:place].max() > 1e-8)
report

# %% [markdown]
# ## Step 3 · Find the cause
#
# Audit each stage alone. `reach` is how many steps it looks ahead, and `size` is how far another
# future moves an output, in standard deviations.

# %% tags=["nbval-check-output"]
audits = {stage.__name__: dronelab.audit(stage, noise) for stage in stages}
pd.DataFrame(
    {
        name: {"leaks": a.leaks, "reach": a.reach, "size": round(a.size, 1)}
        for name, a in audits.items()
    }
)

# %% [markdown]
# Two stages leak, and both reach across the whole record. But their sizes differ. The scaling
# passes on two numbers, which a fitted line absorbs. The decomposition passes on next month's
# value.
#
# > **Predict, then choose a step.** Sketch the picture of a centred mean, and that of scaling.
# > Which of the seven steps are clean?

# %%
rain = station.monthly().precip.dropna()
widgets.fingerprints(rain)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# A centred mean leaks a few steps, close to the line. Scaling leaks everywhere, and a monthly
# normal at every twelfth month. Only the trailing mean and à trous are clean.
#
# </details>
#
# A drought index is such a step too, unless its calibration ends with the training period. And a
# function that is merely random is not a leak, though it changes on every call.

# %% tags=["nbval-check-output"]
end = evaluate.training_end(rain.index)
for name, (fn, after) in {
    "SPI, whole record": (lambda x: indices.spi(x, 3), end),
    "SPI, training period": (lambda x: indices.spi(x, 3, calibration=(None, end)), end),
    "unseeded noise added": (lambda x: x + np.random.default_rng().normal(size=len(x)), None),
}.items():
    found = dronelab.audit(fn, rain, after=after)
    print(f"{name}: leaks {found.leaks}, random {found.random}")

# %% [markdown]
# ## Step 4 · Repair it
#
# There are two kinds of repair. Whatever is *estimated* must come from the training period.
# Whatever is *computed* for an origin must stop at that origin: decompose afresh each month, or use
# a transform that only looks back. We take such a transform, à trous, and audit again.


# %% tags=["nbval-check-output"]
def honest_scale(x):
    known = x[:train_end]
    return (x - known.min()) / (known.max() - known.min())


def honest_features(x):
    return evaluate.lagged(decompose.atrous(x), 3)


repaired = [honest_scale, smooth, honest_features]
test = tested(repaired)
print(dronelab.audit(lambda x: forecast(x, repaired), noise, after=train_end))
print(f"Test r: {test.forecast.corr(test.observed):.2f}; chance gives ±{2 / len(test) ** 0.5:.2f}")

# %% [markdown]
# Keeping VMD, and running it at each origin, ends the same way. The figure shows what an honest
# forecast of noise looks like: it has nothing to do with the outcome.

# %%
stepwise = tested([honest_scale, smooth, lambda x: evaluate.walk_forward(x, decompose.vmd, 3)])
title = f"Simulated white noise: r {stepwise.forecast.corr(stepwise.observed):.2f}"
plots.forecast_series(stepwise.tail(72), unit="value", title=title)

# %% [markdown]
# ## A checklist for reading a paper
#
# | Ask | Be wary if | Lesson |
# |---|---|---|
# | When is the series decomposed? | Before the split, or once for the test block | 05 to 08 |
# | What are scalings and indices fitted to? | The whole record | 01, 15 |
# | How is the record split? | At random, or not at all | 07, 09, 13 |
# | What is the date of each input? | One of them defines the target | 11, 12 |
# | What is the score compared with? | A smoothed series, a probability or the input | 10, 13, 14 |
# | Which baselines are shown? | No persistence, climatology, window or trend | 03, 06 |
# | Is the score plausible? | It beats training, or hardly fades with the horizon | 05, 14 |
# | Does the band hold? | Its coverage is not measured | 09, 16 |
# | Would it forecast noise? | Nobody has tried | 11 to 15 |
#
# A paper that is silent on a point has not failed it. Ask for the code, and audit that.
#
# ## Exercises
#
# ### 1 · Scale as you go
#
# Return each value less the mean so far, over the standard deviation so far. Both include the value
# itself.


# %%
def running_z(x):
    return ...


check("causal-scaling", running_z)

# %% [markdown]
# <details><summary>Hint</summary>
#
# `x.expanding()` is like `rolling`, but keeps all of the past.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def running_z(x):
#     return (x - x.expanding().mean()) / x.expanding().std()
# ```
#
# </details>
#
# ### 2 · Fill gaps without looking ahead
#
# Return the series with each gap filled by the newest value that was known at the time.


# %%
def filled(x):
    return ...


check("causal-filling", filled)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Of `bfill`, `ffill` and `interpolate`, only one is causal. The audit can tell you which.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def filled(x):
#     return x.ffill()
# ```
#
# </details>
#
# ### 3 · How far does it look?
#
# Add 1 to the series at position `row` alone. Return how many steps before that row the earliest
# output of `fn` moves, by over 1e-9.


# %%
def reach(fn, series, row):
    return ...


check("reach", reach)

# %% [markdown]
# <details><summary>Hint</summary>
#
# `np.flatnonzero` gives the positions at which a comparison is True.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def reach(fn, series, row):
#     other = series + (np.arange(len(series)) == row)
#     return row - np.flatnonzero((fn(other) - fn(series)).abs() > 1e-9)[0]
# ```
#
# </details>
#
# ## Take-aways
#
# - A clean split does not make a clean forecast. The leak is usually before the split.
# - Audit the whole pipeline, then each stage. Mend the large leaks first, and then the rest.
# - The audit sees only what the function is given. A predictor that was smoothed before it reached
#   you passes unseen.
#
# ## References
#
# - Quilty and Adamowski (2018). Addressing the incorrect usage of wavelet-based hydrological and
#   water resources forecasting models for real-world applications with best practices and a new
#   forecasting framework. *Journal of Hydrology* 563, 336–353.
#
# Next: [16 · Your own station](16-your-own-station.ipynb)
