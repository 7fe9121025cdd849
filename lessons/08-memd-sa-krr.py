# %% [markdown]
# # 08 · MEMD-SA-KRR
#
# El Niño and its kin shift the rains of whole continents. Ali and colleagues (2019) feed such
# climate modes, with the local weather, into a forecast of SPI, and report r from 0.94 to 0.999.
# **Do the oceans foretell a drought, and can we get those scores?**
#
# The chain is **weather and climate modes → MEMD → simulated annealing → kernel ridge regression**.
#
# **After this lesson you can** sift several series together, search for a subset of features, fit a
# kernel regression, and track down a gap between a paper and its reproduction.
#
# **You need** [lesson 05](05-tvf-edrvfl.ipynb). **Time:** 80 minutes, of which the computer takes
# about one.

# %%
import warnings

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.signal import argrelmax, argrelmin
from sklearn.ensemble import RandomForestRegressor
from sklearn.kernel_ridge import KernelRidge

import dronelab
from dronelab import decompose, evaluate, indices, plots, widgets
from dronelab.evaluate import metrics
from dronelab.exercises import check
from dronelab.select import AnnealingSelector

warnings.simplefilter("ignore", dronelab.RelativeMetricWarning)  # see lesson 03, step 5
warnings.filterwarnings("ignore", "The calibration period")  # 60% of this record is 21 years
warnings.filterwarnings("ignore", "The predictors are")  # they are listed below

# %% [markdown]
# ## The data
#
# The paper uses 1981–2015 at three cities in Pakistan, with twelve predictors. We use 35 real years
# from Champion, Nebraska, with nine. We lack humidity and five of its ocean indices (Niño 3, Niño
# 4, PDO, IOD and EMI), and have three northern pressure patterns instead.
#
# To save time, this lesson sifts along 32 directions and grows 100 trees. Set `FULL = True` for the
# paper's 100 and 1000, which takes a few minutes.

# %%
station = dronelab.load("champion").during("1984:2018")
FULL = False
station

# %% [markdown]
# A **climate mode** is a see-saw of pressure or sea temperature, summed up in one number a month.
# `nino34` is the temperature of the central Pacific, and `soi` the pressure difference across it;
# in the figure they mirror each other. `ao`, `nao`, `pna` and `sam` are faster patterns of the
# winds.

# %%
weather = station.monthly()
channels = pd.DataFrame({"precip": weather.precip, "tmean": (weather.tmin + weather.tmax) / 2})
channels = channels.join(dronelab.io.climate_modes()).dropna(axis=1)
channels["month"] = channels.index.month

spi = indices.spi(weather.precip, 6)
train_end = evaluate.training_end(spi.index, fraction=0.6)
plots.components(channels.tail(240), unit="mm, °C or index", title="The predictors")

# %% [markdown]
# ## Step 1 · MEMD: sift all the channels together
#
# Run EMD on each series, or **channel**, alone, and the third mode of one may be the fifth of
# another. **Multivariate EMD** keeps them in step. It sees the channels as one point moving through
# space. A moving point has no peaks, but its shadow on any line does. So:
#
# 1. Project the signal on a direction $v$, and find the times of the shadow's peaks and troughs.
# 2. Draw the envelopes of *every channel* through those same times.
# 3. Average over many directions, spread evenly over the sphere. That is the local mean.
#
# $$m(t) = \frac{1}{2V} \sum_{v} \big(\text{upper}_v(t) + \text{lower}_v(t)\big), \qquad x
# \leftarrow x - m$$
#
# We try it on two **simulated** channels. They share a slow wave, and only A has a fast one.

# %%
t = np.arange(400)
slow, fast = np.sin(2 * np.pi * t / 50), np.sin(2 * np.pi * t / 9.3)
pair = pd.DataFrame({"A": slow + fast, "B": slow})

x = ((pair - pair.mean()) / pair.std()).to_numpy()
angles = np.linspace(0, np.pi, 16, endpoint=False) + 0.1
for _ in range(6):
    envelopes = [
        CubicSpline(at, x[at])(t)
        for shadow in np.column_stack([np.cos(angles), np.sin(angles)]) @ x.T
        for (at,) in (argrelmax(shadow), argrelmin(shadow))
    ]
    x = x - np.mean(envelopes, axis=0)

first_mode = decompose.memd(pair, n_components=2).xs("imf1", axis=1, level="component")
assert np.allclose((x * pair.std().to_numpy())[60:-60], first_mode[60:-60], atol=0.1)

# %% [markdown]
# In the figure the first mode of B is empty, because B has nothing that fast. EMD would have put
# B's slow wave there.

# %%
plots.panels(
    {"signal": pair[100:300], "first mode": first_mode[100:300]},
    title="Simulated: two channels, sifted together",
    xlabel="sample",
)

# %% [markdown]
# > **Predict, then move the slider.** Three channels share a slow tone. Into which mode of each
# > does EMD put it? How few directions does MEMD need?

# %%
widgets.mode_alignment()

# %% [markdown]
# <details><summary>What you should see</summary>
#
# EMD puts it third, second and first, by how many faster waves the channel has. MEMD gives it the
# same number in all three, even with a handful of directions. More channels need more.
#
# </details>
#
# On the real predictors, ten components of nine channels make 90 features. The figure shows three
# of the time scales, for two of the channels.

# %%
settings = {"n_directions": 100, "n_trees": 1000} if FULL else {"n_directions": 32, "n_trees": 100}
parts = decompose.memd(channels, n_directions=settings["n_directions"])
assert np.allclose(parts.precip.sum(axis=1), channels.precip)

standard = parts / parts.std()
plots.panels(
    {
        name: {c: standard[c][name] for c in ("precip", "nino34")}
        for name in ("imf4", "imf5", "imf6")
    },
    title="Rain and the Pacific, scale by scale, in standard deviations",
)

# %% [markdown]
# ## Step 2 · Simulated annealing: choose 25 of 90
#
# There are some $10^{22}$ such subsets, so we search. A subset's **cost** is the error of a linear
# regression on rows that it was not fitted to. Swap one feature for another. Keep the swap if the
# cost falls. If it rises by $\Delta$, keep it anyway with probability
#
# $$p = e^{-\Delta / T}$$
#
# The **temperature** $T$ starts at 10 and falls. While it is high the search can climb out of a
# poor valley; as it cools, it settles.

# %%
features = evaluate.lagged(parts, 1)
X, y = evaluate.training_set(features, spi, horizon=1, train_end=train_end)
Z, z = (X - X.mean(axis=0)) / X.std(axis=0).clip(1e-12), (y - y.mean()) / y.std()
folds = np.array_split(np.arange(len(z)), 4)


def cost(columns):  # the held-out squared error, in % of the variance
    D, total = np.column_stack([np.ones(len(z)), Z[:, columns]]), 0
    for fold in folds:
        A, b = np.delete(D, fold, axis=0), np.delete(z, fold)
        beta = np.linalg.solve(A.T @ A + 1e-3 * len(z) * np.eye(26), A.T @ b)
        total += ((D[fold] @ beta - z[fold]) ** 2).sum()
    return 100 * total / len(z)


random = np.random.RandomState(0)
order = random.permutation(X.shape[1])  # the first 25 are in
costs = [cost(order[:25])]
for T in np.repeat(10 * 0.7 ** np.arange(20), 100):
    trial, swap = order.copy(), [random.randint(25), random.randint(25, len(order))]
    trial[swap] = order[swap[::-1]]
    new = cost(trial[:25])
    taken = new - costs[-1] < T * random.exponential()  # true with probability p
    order = trial if taken else order
    costs.append(new if taken else costs[-1])

search = AnnealingSelector(random_state=0).fit(X, y)
assert np.allclose(costs, search.path_)
shown = pd.Series(costs)[20:]  # the first few are far higher
plots.lines({"cost": shown}, ylabel="held-out error (% of variance)", xlabel="move")

# %% [markdown]
# > **Predict, then move the slider.** What does the curve look like if the search never cools? Does
# > a search that is cold from the start end up much worse?

# %%
widgets.annealing(features, spi, train_end=train_end)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# Hot and uncooled, it wanders. Cold, it slides straight down, and here ends about as low. Either
# way the best of 2000 tries flatters itself: its cost is no longer a fair estimate of the test
# error.
#
# </details>
#
# ## Step 3 · Kernel ridge regression
#
# A **kernel** $k(x, x')$ says how alike two rows are. Kernel ridge regression forecasts with a
# weighted sum of the new row's likeness to every training row. With $K$ the likenesses among the
# training rows:
#
# $$a = (K + \lambda I)^{-1} y, \qquad \hat y(x) = \sum_i a_i\, k(x, x_i)$$
#
# The paper's **polynomial** kernel $(1 + \gamma\, x \cdot x')^2$ amounts to a regression on all the
# features and all their products. The **Gaussian** kernel $e^{-\gamma \lVert x - x' \rVert^2}$ can
# follow any smooth curve.

# %%
kept = features.loc[:, search.get_support()]
low, high = X[:, search.get_support()].min(axis=0), X[:, search.get_support()].max(axis=0)
kept = (kept - low) / (high - low).clip(1e-12)
train, y = evaluate.training_set(kept, spi, horizon=1, train_end=train_end)


def kernel(A, B):
    return (1 + A @ B.T / 25) ** 2


a = np.linalg.solve(kernel(train, train) + 0.01 * np.eye(len(y)), y)
issued = pd.Series(kernel(kept.to_numpy(), train) @ a, kept.index)
assert np.allclose(
    issued, KernelRidge(0.01, kernel="poly", degree=2).fit(train, y).predict(kept.values)
)

table = evaluate.forecast_table(issued, spi, horizon=1, train_end=train_end)
title = f"Training ends in {train_end:%Y}"
plots.forecast_series(table.assign(model="memd-sa-krr"), unit="SPI-6", title=title)

# %% [markdown]
# In the figure the forecast follows the index closely in training, and less well afterwards.
#
# > **Predict, then move the slider.** Here is a regression on one feature, last month's rain. What
# > does each kernel do beyond the wettest month that it has seen?

# %%
widgets.kernels(channels.precip, spi)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# The linear kernel goes straight on, the polynomial bends away, and the Gaussian returns to zero,
# after wild swings if $\lambda$ is tiny. Slow components often leave their training range, so this
# matters.
#
# </details>
#
# ## The paper's table beside ours
#
# The paper splits first, and then decomposes the training block and the test block, each as a
# whole. The comparators are a random forest on the same components, and both regressors on the raw
# predictors. The table shows the test r for each scale of SPI.

# %% tags=["nbval-check-output"]
result = dronelab.reproduce("memd-sa-krr", station, settings=settings)
result.beside_paper("r", digits=1, models=["memd-sa-krr", "memd-sa-rf", "krr", "rf"])

# %% [markdown]
# We are nowhere near. When that happens, try the other ways in which the text can be read.
#
# **Second reading: one decomposition of the whole record.** Two blocks sifted apart need not put
# the same time scale into the same component, so a model trained on one misreads the other. One
# decomposition mends that, and looks further ahead.

# %% tags=["nbval-check-output"]
whole = dronelab.reproduce(
    "memd-sa-krr",
    station,
    protocol="published",
    models=["memd-sa-krr"],
    settings=settings | {"in_two_blocks": False},
)
whole.table("r", models=["memd-sa-krr"]).round(1)

# %% [markdown]
# Still far short. Both rows move by a few tenths with the number of directions or the seed, so
# read nothing into their order. There is a clue in the paper's own table, though. Its plain random
# forest, with no decomposition to leak through, forecasts SPI-1 with r = 0.96. SPI-1 is next
# month's rain, and lesson 00 showed how little the month before says about that. The paper's
# training scores are about the same as its test scores, too.
#
# **Third reading: the scores are those of a fit, not of a forecast.** Here is a forest on the raw
# predictors, scored on the very rows that it was fitted to.

# %% tags=["nbval-check-output"]
rows = channels.assign(target=indices.spi(weather.precip, 1).shift(-1))[train_end:].dropna()
forest = RandomForestRegressor(settings["n_trees"], max_features=3, random_state=0)
fit = forest.fit(rows[channels.columns], rows.target).predict(rows[channels.columns])
print(f"SPI-1, fitted to the test block and scored on it: r = {metrics.r(rows.target, fit):.2f}")

# %% [markdown]
# That is the paper's level. It is only our inference: the text does not say so, and its monsoon
# climate is not ours. But a forest can fit anything, so such a score cannot be told from skill.
#
# ## The switch to causal
#
# Now MEMD runs afresh at each origin. In the figure no model beats climatology for SPI-1. For the
# longer scales all are well behind `window`.

# %%
plots.skill_by_model(result.table("rmse"), xlabel="test RMSE")

# %% tags=["nbval-check-output"]
result.table("rmse", models=["memd-sa-krr", "rf", "persistence", "window"]).loc["causal"].round(1)

# %% [markdown]
# The reason is simple. Next month's SPI-12 is mostly the rain of the last eleven months, and the
# raw predictors hold only one. Slow components could stand in for the rest, but at the end of a
# record they are at their least reliable.
#
# So do the oceans help at all? Here is the plain correlation of each mode with next month's SPI-1.
# With this many months, chance alone reaches about 0.1.

# %% tags=["nbval-check-output"]
next_month = indices.spi(weather.precip, 1).shift(-1)
channels.drop(columns=["precip", "tmean", "month"]).corrwith(next_month).round(2).to_frame("r").T

# %% [markdown]
# In Nebraska, hardly. Where El Niño is strong, as in Indonesia or eastern Australia, it is a real
# source of skill. Test it there in the same way: causally, and against `window`.
#
# ## Exercises
#
# ### 1 · Take the swap?
#
# Return the probability that annealing moves from a subset of cost `old` to one of cost `new`.


# %%
def acceptance(old, new, temperature):
    return ...


check("acceptance", acceptance)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Use the formula of step 2, and think about what it gives when the cost falls.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def acceptance(old, new, temperature):
#     return min(1, np.exp(-(new - old) / temperature))
# ```
#
# </details>
#
# ### 2 · The Gaussian kernel
#
# Return the matrix of likenesses, with a row for each row of `A` and a column for each row of `B`.


# %%
def gaussian_kernel(A, B, gamma):
    return ...


check("gaussian-kernel", gaussian_kernel)

# %% [markdown]
# <details><summary>Hint</summary>
#
# `A[:, None] - B` holds the difference of every pair.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def gaussian_kernel(A, B, gamma):
#     return np.exp(-gamma * ((A[:, None] - B) ** 2).sum(axis=2))
# ```
#
# </details>
#
# ### 3 · The luck of many features
#
# Return the size of the strongest correlation between `y` and any column of `X`. Then try it with
# 90 columns of random numbers, and with 90 random walks (`cumsum`).


# %%
def luckiest(X, y):
    return ...


check("luckiest-feature", luckiest)

# %% [markdown]
# <details><summary>Hint</summary>
#
# `np.corrcoef(X.T, y)` has the correlations with `y` in its last row.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def luckiest(X, y):
#     return np.abs(np.corrcoef(X.T, y)[-1, :-1]).max()
# ```
#
# </details>
#
# ## Take-aways
#
# - MEMD lines up time scales across series, which makes it good for describing how they relate.
# - A search through many slow features will find some that fit by luck.
# - When you cannot reach a paper's score, look at its simplest comparator. If that is too good, the
#   cause is not the new method.
#
# ## References
#
# - Ali, Deo, Downs and Maraseni (2019). Improving SPI-derived drought forecasts incorporating
#   synoptic-scale climate indices in multi-phase multivariate empirical mode decomposition model
#   hybridized with simulated annealing and kernel ridge regression algorithms. *Journal of
#   Hydrology* 576, 164–184.
# - Rehman and Mandic (2010). Multivariate empirical mode decomposition. *Proceedings of the Royal
#   Society A* 466, 1291–1302.
# - Kirkpatrick, Gelatt and Vecchi (1983). Optimization by simulated annealing. *Science* 220,
#   671–680.
#
# Next: [09 · Ensemble-ANFIS](09-ensemble-anfis.ipynb)
