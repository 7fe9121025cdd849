"""SPEI → wavelet-packet denoising → a formula by genetic programming → a noise law → a band.

docs/papers.md lists what the paper leaves open, and what is chosen here.
"""

from typing import Any

import pandas as pd
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LinearRegression

from dronelab.decompose._wavelet_packet import denoise_joined
from dronelab.errors import InputError
from dronelab.evaluate import Protocol, fit_noise_laws, lagged
from dronelab.evaluate.noise_laws import ks_table
from dronelab.indices import fit_spei, thornthwaite
from dronelab.io import Station, load
from dronelab.models import GeneticProgram
from dronelab.papers.inputs import monthly_inputs
from dronelab.papers.result import Run
from dronelab.papers.trial import Options, Trial, lags_of, newest

PAPER = "wpgp"
CITATION = (
    "Danandeh Mehr, Safari and Nourani, Wavelet packet-genetic programming: a new model for "
    "meteorological drought hindcasting. doi:10.18400/tekderg.605453."
)
RECORD, NEIGHBOUR, PERIOD = "fort-collins", "saint-francis", "1950:1995"  # 46 years
TARGETS = ("spei3", "spei6")
HORIZONS = (1,)
MODELS = (PAPER, "gp", "rf", "ar1")
N_LAGS = 4
FEWEST_YEARS = 15
SETTINGS = {"depth": 6, "population": 500, "generations": 250, "neighbour": None}
BAND = [0.025, 0.975]
# For the comparators: the months before the target (eqs. 8 and 9), and the trees (Figure 5).
PLAIN_LAGS = {"spei3": (10, 7, 4, 2, 1), "spei6": (13, 7, 4, 3, 2, 1)}
N_TREES = {"spei3": 60, "spei6": 70}

# Tables 3 and 4 (depth 6), test period.
REPORTED = pd.DataFrame(
    [
        ("wpgp", "spei3-denoised", 0.992, 0.023),
        ("wpgp", "spei6-denoised", 1.000, 0.006),
        ("gp", "spei3", 0.371, 0.831),
        ("gp", "spei6", 0.610, 0.637),
        ("rf", "spei3", 0.359, 0.839),
        ("rf", "spei6", 0.582, 0.658),
        ("ar1", "spei3", 0.362, 0.837),
        ("ar1", "spei6", 0.576, 0.664),
    ],
    columns=["model", "target", "nse", "rmse"],
).assign(site="Beypazarı", horizon=1)


def run(station: Station, options: Options) -> Run:
    settings, raw = options.settings, monthly_inputs(station, ["precip", "tmean"], FEWEST_YEARS)
    trial = Trial(options, raw.index, fraction=0.7)
    protocol = trial.protocol
    balance = _balance(raw, station, protocol)
    next_door = _neighbours_balance(settings["neighbour"], raw.index, protocol)
    search = {key: settings[key] for key in ("population", "generations")}
    gp = GeneticProgram(**search, random_state=options.seed)

    for target in trial.each(options.targets):
        scale = int(target.removeprefix("spei"))
        index = fit_spei(balance, scale, calibration=protocol.calibration)
        spei = trial.add_index(index, balance, raw)
        if PAPER in options.models:
            if next_door is None:
                stations = spei.to_frame()
            else:
                other = fit_spei(next_door, scale, calibration=protocol.calibration)
                stations = pd.DataFrame({"neighbour": other.apply(next_door), target: spei})
            parts = protocol.component_lags(
                stations, denoise_joined, N_LAGS, depth=settings["depth"]
            )
            trial.components = newest(parts)
            _hybrid(trial, spei, lags_of(parts, ["denoised"]), gp)

        plain = pd.concat({lag: spei.shift(lag - 1) for lag in PLAIN_LAGS[target]}, axis=1)
        forest = RandomForestRegressor(
            N_TREES[target], min_samples_leaf=5, random_state=options.seed
        )
        comparators: dict[str, tuple[Any, ...]] = {
            "gp": (gp, plain, {"max_depth": [3, 6]}),
            "rf": (forest, plain, {"min_samples_leaf": [1, 5, 15]}),
            "ar1": (LinearRegression(), lagged(spei, 1)),
        }
        for name in (name for name in options.models if name != PAPER):
            for horizon in options.horizons:
                trial.forecast(spei, name, horizon, *comparators[name])
    return trial.finish()


def _hybrid(trial: Trial, spei: pd.Series, lags: pd.DataFrame, gp: GeneticProgram) -> None:
    real = trial.observed[spei.name]
    denoised = lags["denoised(t)"].rename(f"{spei.name}-denoised")
    goal = trial.protocol.goal(real, denoised.where(real.notna()))
    scored_on = [spei] if goal is real else [spei, trial.add_series(denoised, goal)]
    for horizon in trial.options.horizons:
        grid = {"max_depth": [3, 6]} if trial.options.tune else None
        (issued,), (fitted,) = trial.fit(goal, horizon, gp, lags, grid)
        for target in scored_on:
            trial.record(target, PAPER, horizon, [issued], [fitted])
        formula = fitted.formula([name.replace("denoised", "d") for name in lags])
        trial.tabulate("formula", spei, horizon, pd.DataFrame({"forecast": formula}, [PAPER]))

        training = trial.forecasts(spei.name, PAPER, horizon).query("split == 'train'")
        laws = fit_noise_laws(training.observed - training.forecast)
        trial.tabulate("noise laws", spei, horizon, ks_table(laws))
        low, high = laws[0].quantile(BAND)
        edges = pd.DataFrame({"low": issued + low, "high": issued + high})
        trial.add_band(spei, PAPER, horizon, edges)


def _balance(raw: pd.DataFrame, station: Station, protocol: Protocol) -> pd.Series:
    weather = protocol.fill_gaps(raw)
    pet = thornthwaite(weather.tmean, latitude=station.latitude, calibration=protocol.calibration)
    return weather.precip - pet


def _neighbours_balance(
    neighbour: Station | str | None, dates: pd.DatetimeIndex, protocol: Protocol
) -> pd.Series | None:
    if neighbour is None:
        return None
    neighbour = neighbour if isinstance(neighbour, Station) else load(neighbour)
    period = f"{dates[0]:%Y-%m}:{dates[-1]:%Y-%m}"
    raw = monthly_inputs(neighbour.during(period), ["precip", "tmean"], FEWEST_YEARS)
    if not raw.index.equals(dates):
        raise InputError(
            f"The neighbour, {neighbour.name}, does not cover {period}. "
            "Choose a period that both stations have."
        )
    return _balance(raw, neighbour, protocol)
