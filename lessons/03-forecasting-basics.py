# %% [markdown]
# # 03 · Forecasting basics
#
# A model forecasts next month's SPEI-12 with a correlation of 0.85. **Is that any good?** You
# cannot tell until you know what it was tested on, and what a forecast with no model would score.
#
# **After this lesson you can** turn a series into a forecasting problem, split it without leaking,
# build four baselines, and read the usual scores and a Taylor diagram.
#
# **You need** [lesson 01](01-drought-indices.ipynb) and linear regression. **Time:** 60 minutes.

# %%
import warnings

import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import train_test_split
from sklearn.neighbors import KNeighborsRegressor

import dronelab
from dronelab import evaluate, indices, plots, widgets
from dronelab.evaluate import baselines, metrics
from dronelab.exercises import check

# %% [markdown]
# ## The data
#
# Real monthly observations from Fort Collins, Colorado.

# %%
station = dronelab.load("fort-collins").during("1955:1997")
station

# %% [markdown]
# ## Step 1 · Split first
#
# A forecast is judged on months that the model has never seen. We keep the first 70% of the index
# for **training** and the rest for **testing**. We do so before anything else, because the index
# itself has to be calibrated on the training period.

# %%
weather = station.monthly()
balance = weather.precip - indices.hargreaves(weather.tmin, weather.tmax, latitude=station.latitude)

train_end = evaluate.training_end(balance.index[11:], fraction=0.7)  # SPEI-12 starts at month 12
index = indices.fit_spei(balance, 12, calibration=(None, train_end))
spei = index.apply(balance)

plots.lines(
    {"train": spei[:train_end], "test": spei[train_end:]},
    ylabel="SPEI-12",
    title=f"Training ends in {train_end:%B %Y}",
)

# %% [markdown]
# ## Step 2 · What does the past remember?
#
# The **autocorrelation** (ACF) at lag $k$ is the correlation of $x_t$ with $x_{t-k}$. Much of it is
# second-hand: this month resembles the month before last because both resemble last month. The
# **partial autocorrelation** (PACF) keeps only what lag $k$ adds to the nearer lags. It is the
# last weight $\phi_k$ in the regression
#
# $$x_t = \phi_1 x_{t-1} + \dots + \phi_k x_{t-k} + \text{error}$$
#
# and the weights follow from the autocorrelations, by solving one small linear system.

# %%
training = spei[:train_end].dropna()
x = (training - training.mean()).to_numpy()
acf = np.array([x[k:] @ x[: len(x) - k] for k in range(37)]) / (x @ x)


def pacf(k):
    between_lags = acf[np.abs(np.subtract.outer(range(k), range(k)))]
    return np.linalg.solve(between_lags, acf[1 : k + 1])[-1]


assert np.allclose([pacf(k) for k in range(1, 37)], evaluate.correlogram(training, 36).pacf)
plots.correlogram(training, 36)

# %% [markdown]
# The ACF slides down over about twelve months, as two windows share less and less weather. The
# PACF has one tall bar at lag 1, then echoes at 13 and 25. These are bookkeeping too: a wet month
# that entered the window must leave it twelve months later.
#
# ## Step 3 · From a series to a table
#
# A forecast is issued at an **origin** $t$, when month $t$ has just been observed. It is for the
# **target** month $t + h$, where $h$ is the **horizon**. Each row of the table has the newest
# values, the **lags**, as its inputs or **features**:
#
# $$\hat x_{t+h} = f(x_{t-2},\; x_{t-1},\; x_t)$$
#
# A row may be trained on only if its *target* is in the training period. It may be tested on only
# if its *origin* is at the end of that period or later. The few rows in between are not used.

# %%
h = 3
features = pd.concat([spei.shift(2), spei.shift(1), spei], axis=1)
target = spei.shift(-h)

train = features.notna().all(axis=1) & (spei.index + pd.DateOffset(months=h) <= train_end)
X = np.column_stack([np.ones(len(spei)), features])
weights, *_ = np.linalg.lstsq(X[train], target[train])

linear, _ = evaluate.fit_forecast(
    LinearRegression(), evaluate.lagged(spei, 3), spei, horizon=h, train_end=train_end
)
assert np.allclose(X @ weights, linear, equal_nan=True)

table = evaluate.forecast_table(linear, spei, horizon=h, train_end=train_end)
first_test = (table.split == "test").idxmax()
table.loc[first_test - 2 : first_test + 1].round({"forecast": 2, "observed": 2})

# %% [markdown]
# Those are the last two training rows and the first two test rows.
#
# > **Predict, then move the slider.** More lags always fit the training period at least as well.
# > Do they help in the test period? Is there a number of lags at which something happens?

# %%
widgets.lag_count(spei, train_end=train_end)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# At short horizons the error drops once the lags reach back over a whole window, as the PACF
# promised. With many more, the training error keeps falling and the test error does not: the model
# is learning noise. And do not pick the number of lags from this test curve. That would be
# look-ahead too.
#
# </details>
#
# ## Step 4 · Four baselines
#
# A **baseline** is a forecast that takes no cleverness. A method has **skill** only if it beats
# the best of them.
#
# | Name | Its forecast |
# |---|---|
# | `persistence` | Things stay as they are: $\hat x_{t+h} = x_t$. |
# | `climatology` | The training mean for the target's calendar month. |
# | `ar` | A linear regression on the lags, stepped forward $h$ times. |
# | `window` | The months of the target's window already observed, plus normals for the rest. |
#
# `ar` (autoregression) chooses its number of lags by AIC, a score that charges for each weight.
#
# `window` is the one to understand. Three months ahead, nine of the twelve months in SPEI-12 have
# **already happened**. Only the other three need a guess:
#
# $$\hat X_{t+h} = \underbrace{D_{t+h-11} + \dots + D_t}_{\text{observed}} +
# \underbrace{\bar D_{t+1} + \dots + \bar D_{t+h}}_{\text{normals}}$$
#
# where $D$ is the monthly water balance. The total is then standardised like any other.

# %%
known = balance[:train_end]
normals = known.groupby(known.index.month).mean()
normal = pd.Series(normals[balance.index.month].to_numpy(), balance.index)

total = balance.rolling(12 - h).sum().shift(h) + normal.rolling(h).sum()  # dated by the target
by_hand = index.standardise(total).shift(-h).dropna()  # dated by the origin

window = baselines.window(balance, index, horizon=h, train_end=train_end)
assert np.allclose(by_hand, window[by_hand.index])

# %% [markdown]
# In the figure, persistence is the observed curve moved to the right. It looks convincing, and it
# is late for every turn.

# %%
issued = [
    linear.rename("linear"),
    *baselines.for_index(balance, index, horizon=h, train_end=train_end),
]
forecasts = pd.concat(
    evaluate.forecast_table(one, spei, horizon=h, train_end=train_end).assign(model=one.name)
    for one in issued
)
test = forecasts[forecasts.split == "test"]
plots.forecast_series(test[test.model.isin(["persistence", "window"])], unit="SPEI-12")

# %% [markdown]
# > **Predict, then move the slider.** Which baseline wins one month ahead, and which at twelve?
# > What happens to `window` once the horizon reaches the scale?

# %%
widgets.baseline_race(balance, train_end=train_end)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# `window` leads while much of the window is known. Once the horizon reaches the scale it knows
# nothing, and is about as good as climatology. Persistence is by then the worst of all. At scale
# 1 there is no overlap to exploit, and you see how hard the weather itself is to forecast.
#
# </details>
#
# ## Step 5 · Scores
#
# With observations $o$ and forecasts $f$, and a bar for the mean:
#
# $$\mathrm{RMSE} = \sqrt{\overline{(f - o)^2}} \qquad
# \mathrm{NSE} = 1 - \frac{\overline{(f - o)^2}}{\overline{(o - \bar o)^2}} \qquad
# r = \frac{\overline{(f - \bar f)(o - \bar o)}}{\sigma_f\,\sigma_o}$$
#
# The root mean square error is the typical miss, in the units of the data. The Nash-Sutcliffe
# efficiency is 1 for a perfect forecast and 0 for one as good as the mean. The correlation $r$
# asks only whether the two move together.

# %%
o, f = test[test.model == "window"][["observed", "forecast"]].to_numpy().T

assert np.isclose(np.sqrt(np.mean((f - o) ** 2)), metrics.rmse(o, f))
assert np.isclose(1 - np.mean((f - o) ** 2) / o.var(), metrics.nse(o, f))
assert np.isclose(np.mean((f - f.mean()) * (o - o.mean())) / (f.std() * o.std()), metrics.r(o, f))

# %% [markdown]
# `evaluate.score` computes these and the other scores that papers use. Three of them (KGE, MAPE and
# RRMSE) divide by the observations or by their mean. For an index centred on zero that gives
# nonsense, as the `mape` column, in %, shows. dronelab warns about it; now that you know, we
# switch the warning off.

# %% tags=["nbval-check-output"]
warnings.simplefilter("ignore", dronelab.RelativeMetricWarning)

scores = evaluate.score(test).set_index("model")
scores[["n", "r", "rmse", "mae", "nse", "mape"]].round(2).round({"mape": -1})

# %% [markdown]
# Our regression on three lags does not beat `window`, which has no weights at all.
#
# ## Step 6 · The Taylor diagram
#
# Take the bias $\bar f - \bar o$ out of the error, and what is left, the centred error $E$, obeys
# the law of cosines:
#
# $$E^2 = \sigma_f^2 + \sigma_o^2 - 2\,\sigma_f\,\sigma_o\,r$$
#
# So a forecast can be drawn as a point at distance $\sigma_f$ from the origin, at an angle whose
# cosine is $r$. Its distance from the star, the observations, is then $E$.

# %%
E = np.sqrt(f.var() + o.var() - 2 * f.std() * o.std() * metrics.r(o, f))
assert np.isclose(E, metrics.rmse(o - o.mean(), f - f.mean()))

plots.taylor(test)

# %% [markdown]
# Persistence lies on the same arc as the star: it swings as widely as the truth. The better
# forecasts lie inside that arc, because a forecast that is unsure does well to stay near the mean.
#
# > **Predict, then move the slider.** Set *months late* to 0 for a perfect forecast. Which faults
# > leave $r$ at exactly 1? Which one does the Taylor diagram fail to show?

# %%
widgets.forecast_faults(spei)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# Neither a bias nor swings of the wrong size change $r$. The diagram shows the swings but not the
# bias. RMSE and NSE notice everything. Never judge a forecast by $r$ alone.
#
# </details>
#
# ## The switch: a shuffled split
#
# In most machine learning the test rows are drawn at random. Let us try that twelve months ahead,
# with three years of lags and a model that copies the outcome of the most similar rows it has seen.

# %% tags=["nbval-check-output"]
rows = evaluate.lagged(spei, 36).assign(target=spei.shift(-12)).dropna()
splits = {
    "shuffled": train_test_split(rows, train_size=0.7, random_state=0),
    "by time": (rows[: train_end - pd.DateOffset(months=12)], rows[train_end:]),
}
for name, (seen, unseen) in splits.items():
    model = KNeighborsRegressor(2).fit(seen.drop(columns="target"), seen.target)
    forecast = model.predict(unseen.drop(columns="target"))
    print(f"{name}: r = {metrics.r(unseen.target, forecast):.2f}")

# %% [markdown]
# Shuffling puts each test month's neighbours into training, and their targets share eleven months
# with its own. The model looks the answer up. Split by time, it has nothing to look up.
#
# ## Exercises
#
# ### 1 · A skill score
#
# Return $1 - \mathrm{MSE}_\text{forecast} / \mathrm{MSE}_\text{baseline}$ from three arrays, where
# MSE is the mean squared error. It is positive only if the forecast beats the baseline.


# %%
def skill_score(observed, forecast, baseline):
    return ...


check("skill-score", skill_score)

# %% [markdown]
# <details><summary>Hint</summary>
#
# It is NSE with the baseline in the place of $\bar o$.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def skill_score(observed, forecast, baseline):
#     return 1 - np.mean((forecast - observed) ** 2) / np.mean((baseline - observed) ** 2)
# ```
#
# </details>
#
# ### 2 · Which rows may train?
#
# `origins` holds monthly dates. Return True or False for each: may a model that has to be ready at
# `train_end` learn from that row?


# %%
def training_origins(origins, horizon, train_end):
    return ...


check("training-origins", training_origins)

# %% [markdown]
# <details><summary>Hint</summary>
#
# The model learns from the outcome. When does that become known?
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def training_origins(origins, horizon, train_end):
#     return origins + pd.DateOffset(months=horizon) <= train_end
# ```
#
# </details>
#
# ### 3 · A better persistence
#
# Let the anomaly fade: $\hat x_{t+h} = \bar x + \rho_h\,(x_t - \bar x)$, where $\rho_h$ is the
# autocorrelation at lag $h$. Return that forecast for every origin, without looking ahead.


# %%
def damped_persistence(series, horizon, train_end):
    return ...


check("damped-persistence", damped_persistence)

# %% [markdown]
# <details><summary>Hint</summary>
#
# A Series has `.mean()` and `.autocorr(lag)`. Which part of it may they see?
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def damped_persistence(series, horizon, train_end):
#     known = series[:train_end]
#     return known.mean() + known.autocorr(horizon) * (series - known.mean())
# ```
#
# </details>
#
# ## Take-aways
#
# - Split by time, and split before you calibrate, scale or choose anything.
# - An index over a long window is easy to forecast because most of it has already happened.
# - A score means nothing until it stands beside the baselines. Here the one to beat is `window`.
#
# ## References
#
# - Hyndman and Athanasopoulos (2021). *Forecasting: Principles and Practice*, 3rd edition. OTexts.
# - Nash and Sutcliffe (1970). River flow forecasting through conceptual models, part I. *Journal of
#   Hydrology* 10, 282–290.
# - Taylor (2001). Summarizing multiple aspects of model performance in a single diagram. *Journal
#   of Geophysical Research* 106, 7183–7192.
#
# Next: [04 · Decompositions](04-decompositions.ipynb)
