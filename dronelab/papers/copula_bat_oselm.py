"""Rain → 25 copulas of one month and the next → the bats keep seven → lags → OS-ELM → rain.

docs/papers.md lists what the paper leaves open, and what is chosen here.
"""

from typing import Any

import pandas as pd
from sklearn.compose import TransformedTargetRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from dronelab.copulas import NAMES, CopulaFit, fit_copula, fit_table
from dronelab.evaluate import correlogram
from dronelab.io import Station
from dronelab.models import ELM, OSQRELM
from dronelab.papers.inputs import monthly_inputs
from dronelab.papers.result import Run
from dronelab.papers.trial import Grid, Options, Trial
from dronelab.select import BatSelector

PAPER = "copula-bat-oselm"
CITATION = (
    "Ali, Deo, Downs and Maraseni (2018), Multi-stage hybridized online sequential extreme "
    "learning machine integrated with Markov Chain Monte Carlo copula-Bat algorithm for rainfall "
    "forecasting. Atmospheric Research 213, 450–464."
)
INFERENCE = (
    "a copula's value at last month and the target month is an input. "
    "The model 'literal' has only its earlier values."
)
RECORD, PERIOD = "champion", "1984:2018"  # 35 years, like the paper's
TARGETS = ("precip",)
HORIZONS = (1,)
MODELS = (PAPER, "copula-bat-elm", "copula-bat-rf", "literal")
FEWEST_YEARS = 15
SETTINGS = {"n_copulas": 7, "n_bats": 100, "n_iterations": 250, "n_nodes": 60, "mcmc": True}
MCMC_STEPS, LONGEST_LAG = 300, 3
# The paper gives no penalty, so it is always searched for.
PENALTIES: Grid = {"regressor__model__alpha": [1e-6, 1e-4, 1e-2, 0.1, 1, 10]}

# Table 6, test period.
REPORTED = pd.DataFrame(
    [
        ("Faisalabad", PAPER, 0.986, 16.59),
        ("Faisalabad", "copula-bat-elm", 0.968, 24.89),
        ("Faisalabad", "copula-bat-rf", 0.953, 29.65),
        ("Multan", PAPER, 0.991, 6.99),
        ("Multan", "copula-bat-elm", 0.981, 10.28),
        ("Multan", "copula-bat-rf", 0.891, 26.83),
        ("Jhelum", PAPER, 0.992, 24.37),
        ("Jhelum", "copula-bat-elm", 0.969, 46.63),
        ("Jhelum", "copula-bat-rf", 0.907, 87.50),
    ],
    columns=["site", "model", "r", "rmse"],
).assign(target="precip", horizon=1)


def run(station: Station, options: Options) -> Run:
    raw = monthly_inputs(station, ["precip"], FEWEST_YEARS)
    trial = Trial(options, raw.index, fraction=0.7)
    protocol = trial.protocol
    rain = trial.add_series(protocol.fill_gaps(raw).precip, raw.precip)
    rank = protocol.ranks(rain)

    for horizon in options.horizons:
        fits = _fit_all(trial, rank, horizon)
        through = {
            fit.copula.family: protocol.through_copula(fit.copula, rain, horizon) for fit in fits
        }
        earlier = {fit.copula.family: fit.copula.cdf(rank.shift(horizon), rank) for fit in fits}
        readings = {PAPER: pd.DataFrame(through), "literal": pd.DataFrame(earlier, rain.index)}
        features = {
            name: _features(trial, rank, horizon, values, name)
            for name, values in readings.items()
            if name in options.models or name == PAPER
        }
        for name in options.models:
            grid = None if name.endswith("rf") else PENALTIES
            model, inputs = regressor(name, options), features.get(name, features[PAPER])
            (issued,), fitted = trial.fit(trial.observed["precip"], horizon, model, inputs, grid)
            trial.record(rain, name, horizon, [issued.clip(0)], fitted)
    return trial.finish()


def _fit_all(trial: Trial, rank: pd.Series, horizon: int) -> list[CopulaFit]:
    """Each family, fitted to the months that the protocol allows. Makes Tables 4 and 5."""
    real = rank.where(trial.observed["precip"].notna())
    pairs = trial.protocol.known(pd.concat([real.shift(horizon), real], axis=1)).dropna()
    sampling = {"n_steps": MCMC_STEPS * trial.options.settings["mcmc"], "seed": trial.options.seed}
    fits = [fit_copula(name, *pairs.T.to_numpy(), **sampling) for name in trial.each(NAMES)]
    trial.copulas = {fit.copula.family: fit for fit in fits}
    trial.tabulate("copulas", rank, horizon, fit_table(fits))
    if posteriors := {fit.copula.family: fit.posterior() for fit in fits if fit.chains is not None}:
        trial.tabulate("parameters", rank, horizon, pd.concat(posteriors))
    return fits


def _features(
    trial: Trial, rank: pd.Series, horizon: int, values: pd.DataFrame, name: str
) -> pd.DataFrame:
    """This month's rank, and the chosen copulas' values at the lags that their PACF picks."""
    settings = trial.options.settings
    bats = BatSelector(n_features=settings["n_copulas"], random_state=trial.options.seed)
    bats.set_params(n_bats=settings["n_bats"], n_iterations=settings["n_iterations"])
    chosen = values.loc[:, bats.fit(*trial.training_set(rank, horizon, values)).get_support()]
    if name == PAPER:
        trial.importance[f"{horizon} ahead"] = pd.Series(1.0 * bats.support_, values.columns)
    memory = correlogram(chosen.mean(axis=1)[: trial.train_end], LONGEST_LAG)
    lags = [0, *memory.index[memory.pacf.abs() > memory.noise]]
    return pd.concat([rank, *(chosen.shift(lag).add_suffix(f"-{lag}") for lag in lags)], axis=1)


def regressor(name: str, options: Options) -> Any:
    if name.endswith("rf"):
        return RandomForestRegressor(200, min_samples_leaf=5, random_state=options.seed)
    kind = ELM() if name == "copula-bat-elm" else OSQRELM(activation="rbf")
    network = kind.set_params(n_nodes=options.settings["n_nodes"], random_state=options.seed)
    scaled = Pipeline([("scale", MinMaxScaler((-1, 1))), ("model", network)])
    return TransformedTargetRegressor(scaled, transformer=StandardScaler())
