# %% [markdown]
# # 09 · Ensemble-ANFIS
#
# A water manager needs more than a number: how sure is it? Ali and colleagues (2018) forecast SPI
# with rules that can be read aloud, train ten copies, and take their spread as the uncertainty.
# **Does the outcome really fall within that spread?**
#
# The chain is **last month's SPI → ten ANFIS → their mean and their range**. There is no
# decomposition.
#
# **After this lesson you can** build and train a fuzzy rule system, read a model tree, and check a
# band by its coverage.
#
# **You need** lessons [03](03-forecasting-basics.ipynb) and [05](05-tvf-edrvfl.ipynb). **Time:** 70
# minutes.

# %%
import warnings

import numpy as np
import pandas as pd
from scipy.optimize import approx_fprime

import dronelab
from dronelab import evaluate, indices, plots, widgets
from dronelab.exercises import check
from dronelab.models import ANFIS, MPMR, M5Tree

warnings.simplefilter("ignore", dronelab.RelativeMetricWarning)  # see lesson 03, step 5
warnings.filterwarnings("ignore", "The calibration period")  # 70% of this record is 24 years

# %% [markdown]
# ## The data
#
# The paper uses 1981–2015 at three cities in Pakistan, with monsoon rain. We use 35 real years from
# Champion, Nebraska, and work through the steps with SPI-6. The drought at the very start may be a
# flaw of the record, whose winter of 1984 is suspiciously dry.

# %%
station = dronelab.load("champion").during("1984:2018")
station

# %%
spi = indices.spi(station.monthly().precip, 6)
train_end = evaluate.training_end(spi.index, fraction=0.7)
X, y = evaluate.training_set(evaluate.lagged(spi, 1), spi, horizon=1, train_end=train_end)

plots.drought_series({"SPI-6": spi}, title=f"The series to forecast, at {station.name}")

# %% [markdown]
# ## Step 1 · Fuzzy sets
#
# "SPI is low" need not be true or false. Its **membership** $\mu$ runs from 0 to 1. A Gaussian
# membership has a centre $c$, and a width $w$ at which it has fallen to one half:
#
# $$\mu(x) = 2^{-\left((x - c)/w\right)^2}$$
#
# We start with three sets, evenly spaced over the standardised training values. In the figure,
# every value belongs to two of them in part. The paper prefers the similar π shape, which has a
# flat top.

# %%
x = (X[:, 0] - X.mean()) / X.std()
start = np.array([np.linspace(x.min(), x.max(), 3), np.full(3, np.log(np.ptp(x) / 4))])


def memberships(x, premises):
    centres, log_widths = premises
    return 0.5 ** (((x[:, None] - centres) / np.exp(log_widths)) ** 2)


untrained = ANFIS(n_rules=3, membership="gaussian", n_epochs=0).fit(X, y)
assert np.allclose(memberships(x, start), untrained.strengths(X))

sets = pd.DataFrame(memberships(x, start), X[:, 0], ["low", "middling", "high"]).sort_index()
plots.lines(sets, ylabel="membership", xlabel="SPI-6 this month")

# %% [markdown]
# ## Step 2 · Rules, and their lines by least squares
#
# Each set has a **rule** with a straight line: *if SPI is low, then the forecast is $p_1 x + r_1$*.
# This is a **Sugeno** system. The forecast blends the lines by how strongly each rule applies:
#
# $$\hat y = \sum_i \bar\mu_i\,(p_i\,x + r_i), \qquad \bar\mu_i = \frac{\mu_i}{\sum_j \mu_j}$$
#
# While the memberships stay still, that is linear in every $p_i$ and $r_i$. One regression finds
# them all.


# %%
def design(premises):
    share = memberships(x, premises)
    share /= share.sum(axis=1, keepdims=True)
    return np.hstack([share * x[:, None], share])


def best_lines(premises):
    return np.linalg.lstsq(design(premises), y)[0]


assert np.allclose(design(start) @ best_lines(start), untrained.predict(X), atol=1e-3)

# %% [markdown]
# ## Step 3 · Move the sets: hybrid learning
#
# What makes it an **adaptive neuro-fuzzy inference system** is that the memberships learn too. Each
# epoch solves for the lines. Then it holds the lines still, and moves the centres and widths a
# short step down the slope of the squared error. The step grows while the error falls.

# %%
premises, step, losses = start, 0.01, []
for epoch in range(31):
    lines = best_lines(premises)

    def loss(flat, lines=lines):
        return np.mean((design(flat.reshape(2, 3)) @ lines - y) ** 2)

    losses.append(loss(premises))
    if epoch:
        step *= 1.05 if losses[-1] < losses[-2] else 0.5
    slope = approx_fprime(premises.ravel(), loss).reshape(2, 3)  # the package derives it exactly
    premises = premises - step * slope / np.linalg.norm(slope)

anfis = ANFIS(n_rules=3, membership="gaussian", n_epochs=30).fit(X, y)
assert np.allclose(losses, anfis.loss_curve_, atol=1e-4)
print(f"The mean squared error falls from {losses[0]:.3f} to {losses[-1]:.3f}.")
print(*anfis.rules(["SPI"], "forecast"), sep="\n")

# %% [markdown]
# The rules can be read, but with care: overlapping rules can offset each other, so one line alone
# may look odd. The figure shows their blend, with the paper's two comparators.
#
# The **M5 tree** cuts the range of the input where that most lowers the spread of the target, fits
# a line in each piece, and *prunes* the cuts that do not pay. **Minimax probability machine
# regression** (MPMR) seeks the best guarantee on its errors; with the paper's linear kernel it
# gives the least-squares line. All three draw much the same line.

# %%
span = np.linspace(X.min(), X.max(), 200)[:, None]
models = {"anfis": anfis, "m5": M5Tree().fit(X, y), "mpmr": MPMR().fit(X, y)}
assert np.allclose(models["mpmr"].predict(X), np.polyval(np.polyfit(X[:, 0], y, 1), X[:, 0]))

curves = pd.DataFrame({name: model.predict(span) for name, model in models.items()}, span[:, 0])
plots.lines(curves, ylabel="forecast of next month's SPI-6", xlabel="SPI-6 this month")

# %% [markdown]
# > **Predict, then move the slider.** With many rules and many epochs, do the training error and
# > the test error both fall?

# %%
widgets.fuzzy_rules(spi, train_end=train_end)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# Only the training error. The cloud of points is a straight line with scatter, so one rule is as
# good as any number, and further bends are fitted to noise.
#
# </details>
#
# > **Predict, then move the slider.** Which does more for the tree's test error: pruning or
# > smoothing?

# %%
widgets.model_tree(spi, train_end=train_end)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# Both help, and smoothing the more. It blends each leaf with the lines above it, and so pulls
# even an unpruned tree most of the way back to a single line.
#
# </details>
#
# ## Step 4 · Ten members
#
# An **ensemble** is a set of models whose forecasts are pooled. Each **member** here is fitted to a
# random 70% of the rows. Their mean is the forecast, and their range is the band. A band's
# **coverage** is the share of the outcomes that fall inside it.

# %% tags=["nbval-check-output"]
random, today = np.random.default_rng(0), spi[train_end:]
members = []
for _ in range(10):
    rows = random.permutation(len(y))[: round(0.7 * len(y))]
    members.append(ANFIS().fit(X[rows], y[rows]).predict(today.to_numpy()[:, None]))
members = pd.DataFrame(np.transpose(members), today.index)

test = evaluate.forecast_table(members.mean(axis=1), spi, horizon=1, train_end=train_end)
test = test.join(pd.DataFrame({"low": members.min(axis=1), "high": members.max(axis=1)}), "origin")
print(f"The range of the members covers {test.observed.between(test.low, test.high).mean():.0%}.")

# %% [markdown]
# In the figure the band is hardly wider than the line. Were the outcome just one more member, it
# would fall inside the range of ten 9 times in 11.

# %%
plots.forecast_series(test.assign(model="ensemble-anfis"), unit="SPI-6")

# %% [markdown]
# > **Predict, then move the slider.** Can you reach a coverage of 80% with more members? With less
# > data for each? Would *more* data widen the band or narrow it?

# %%
widgets.member_spread(spi, train_end=train_end)

# %% [markdown]
# <details><summary>What you should see</summary>
#
# The band widens only as the members get worse, and with all the data it shrinks to nothing. It
# measures how unsure we are of the *line*. It leaves out the scatter round the line, which is next
# month's weather.
#
# </details>
#
# ## The paper's table beside ours
#
# In the paper each member is tested on the 30% of the months that it did not draw. The published
# protocol does the same, and takes for each month the mean of the members that did not see it. The
# table shows the test r.

# %% tags=["nbval-check-output"]
result = dronelab.reproduce("ensemble-anfis", station)
result.beside_paper("r", models=["ensemble-anfis", "m5", "mpmr", "persistence"], digits=2)

# %% [markdown]
# The scores rise with the scale, as in the paper, but ours are lower. With one input, no model can
# do much better than the correlation of one month with the next, which is the score of persistence.
# Two neighbouring SPI-3 share two months of three, so we expect about 2/3, and 11/12 for SPI-12.
# The paper's series must be smoother than that.
#
# The figure shows the sizes of the errors, as the paper does. The three models cannot be told
# apart, and `window` beats them.

# %%
some = result.select("published", target="spi6", models=["ensemble-anfis", "m5", "mpmr", "window"])
plots.error_distribution(some, unit="SPI-6")

# %% [markdown]
# ## The switch to causal
#
# Now the members draw from the training period only, and the index is calibrated there. In the
# figure the scores move little. A line with a few weights gains almost nothing from seeing the
# future: **this method hardly looks ahead.** It just has no skill beyond the baselines.

# %%
plots.skill_by_model(result.table("r"), xlabel="test r")

# %% [markdown]
# The paper also gives, for each member, the droughts of the test period by run theory: the months
# below zero, their severity and the peak. Here are percentiles over the members, beside what
# happened. Forecasts stay closer to zero than outcomes do, so every member understates the
# severity.

# %% tags=["nbval-check-output"]
tables = result.runs["causal"].tables
tables["percentiles of the members"].loc["spi6", 1].iloc[:, 2:].T.round(0)

# %% [markdown]
# A band that holds needs the model's *errors*. Take their 10% and 90% points in training, add them
# to each forecast, and measure again.

# %% tags=["nbval-check-output"]
table = result.select("causal", target="spi6", models=["ensemble-anfis"], split="train")
low, high = np.quantile(table.observed - table.forecast, [0.1, 0.9])

honest = result.select("causal", target="spi6", models=["ensemble-anfis"])
honest = honest.assign(low=honest.forecast + low, high=honest.forecast + high)
print(f"Range of the members: {tables['band'].loc['spi6', 1].coverage.item():.0%}")
print(f"80% band from errors: {honest.observed.between(honest.low, honest.high).mean():.0%}")

# %%
plots.forecast_series(honest, unit="SPI-6", title="An 80% band from the training errors")

# %% [markdown]
# ## Exercises
#
# ### 1 · Blend the rules
#
# Return a Sugeno system's forecast for one number `x`. The three arrays have a value for each rule.


# %%
def sugeno(x, strengths, slopes, constants):
    return ...


check("sugeno", sugeno)

# %% [markdown]
# <details><summary>Hint</summary>
#
# Each rule answers `slopes * x + constants`. Take the weighted mean.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def sugeno(x, strengths, slopes, constants):
#     return strengths @ (slopes * x + constants) / strengths.sum()
# ```
#
# </details>
#
# ### 2 · Where would M5 cut?
#
# `left` is True for the values of the array `y` on one side of a cut. Return the standard deviation
# of `y`, less that of each side weighted by its share of the rows.


# %%
def reduction(y, left):
    return ...


check("deviation-reduction", reduction)

# %% [markdown]
# <details><summary>Hint</summary>
#
# `left.mean()` is one share, and `y[~left]` the other side.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def reduction(y, left):
#     return y.std() - left.mean() * y[left].std() - (~left).mean() * y[~left].std()
# ```
#
# </details>
#
# ### 3 · An 80% band
#
# Return the low and the high end of an 80% band round one `forecast`, given past `errors` (observed
# less forecast).


# %%
def band(forecast, errors):
    return ...


check("error-band", band)

# %% [markdown]
# <details><summary>Hint</summary>
#
# `np.quantile` takes a list of two probabilities.
#
# </details>
# <details><summary>Solution</summary>
#
# ```python
# def band(forecast, errors):
#     return forecast + np.quantile(errors, [0.1, 0.9])
# ```
#
# </details>
#
# ## Take-aways
#
# - ANFIS blends straight lines. Where the truth is one straight line, it has nothing to add.
# - The spread of an ensemble is not a prediction interval. Always measure a band's coverage.
# - A method can be free of look-ahead and still lose to a baseline.
#
# ## References
#
# - Ali, Deo, Downs and Maraseni (2018). An ensemble-ANFIS based uncertainty assessment model for
#   forecasting multi-scalar standardized precipitation index. *Atmospheric Research* 207, 155–180.
# - Jang (1993). ANFIS: adaptive-network-based fuzzy inference system. *IEEE Transactions on
#   Systems, Man, and Cybernetics* 23, 665–685.
# - Quinlan (1992). Learning with continuous classes. *5th Australian Joint Conference on Artificial
#   Intelligence*, 343–348.
#
# Next: [10 · WPGP](10-wpgp.ipynb)
