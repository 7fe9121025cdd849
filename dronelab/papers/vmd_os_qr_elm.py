"""Rain and temperature → min-max → extended VMD → an OS-QR-ELM for each mode → de Martonne.

docs/papers.md lists what the paper leaves open, and what is chosen here.
"""

from typing import Any

import pandas as pd
from sklearn.neural_network import MLPRegressor
from sklearn.svm import SVR

from dronelab._validate import positive_number
from dronelab.decompose import emd, vmd
from dronelab.evaluate import baselines, lagged
from dronelab.indices import de_martonne, de_martonne_class
from dronelab.io import Station
from dronelab.models import ELM, LSSVR, OSQRELM
from dronelab.papers.inputs import monthly_inputs
from dronelab.papers.result import Run
from dronelab.papers.trial import Grid, Options, Trial, lags_of, newest
from dronelab.papers.vmd_os_qr_elm_tables import end_effect, training_times

PAPER = "vmd-os-qr-elm"
CITATION = (
    "Liu, Wang, Yang and Liu (2022), Drought prediction based on an improved VMD-OS-QR-ELM "
    "model. PLoS ONE 17(1), e0262329."
)
RECORD, PERIOD = "kenton", "1951:1997"  # summer rains, like Henan's
TARGETS = ("precip", "tmean", "de_martonne")
HORIZONS = (1,)
MODELS = (PAPER, "os-qr-elm", "qr-elm", "elm", "lssvr", "emd-svr", "mlp")
FEWEST_YEARS = 10
SETTINGS = {
    "n_components": 12,
    "alpha": 56.0,
    "extend": True,
    "n_lags": 12,
    "n_nodes": 20,
    "penalty": None,
}
# The paper's 2, read either way, and smaller ones. Its size means nothing without that of the
# random weights, which is not given, so by default it is searched for, as the paper did.
PENALTIES = [2, 0.5, 1e-2, 1e-4, 1e-6]
GRIDS: dict[str, Grid] = {
    "lssvr": {"C": [0.1, 1, 10]},
    "emd-svr": {"C": [0.1, 1, 10]},
    "mlp": {"alpha": [1e-4, 1e-2, 1]},
}

# Table 1. It does not say which variable it scores; we take it to be rain.
REPORTED = pd.DataFrame(
    [
        (site, model, nse)
        for model, scores in {
            PAPER: (0.998, 0.998),
            "os-qr-elm": (0.210, 0.257),
            "qr-elm": (0.225, 0.254),
            "lssvr": (0.054, 0.095),
            "emd-svr": (0.432, 0.536),
            "mlp": (0.216, 0.268),
        }.items()
        for site, nse in zip(("Anyang", "Zhengzhou"), scores, strict=True)
    ],
    columns=["site", "model", "nse"],
).assign(target="precip", horizon=1)


def run(station: Station, options: Options) -> Run:
    with_index = "de_martonne" in options.targets
    variables = [name for name in ("precip", "tmean") if with_index or name in options.targets]
    raw = monthly_inputs(station, variables, FEWEST_YEARS)
    trial = Trial(options, raw.index, fraction=0.7)
    trial.splits = lambda horizon: [trial.protocol.shuffled(raw.index, horizon, options.seed)]
    weather = trial.protocol.fill_gaps(raw)

    issued = {}
    for variable in variables:
        series = trial.add_series(weather[variable], raw[variable])
        for name in trial.each(options.models):
            issued[variable, name] = _forecasts(trial, series, name)
    if with_index:
        _index(trial, weather, raw, issued)
    if PAPER in options.models:
        first, settings = weather.iloc[:, 0], options.settings
        modes = {key: settings[key] for key in ("n_components", "alpha")}
        trial.tabulate("end effect", first, 1, end_effect(first[: trial.train_end], **modes))
        trial.tabulate("training time", first, 1, training_times(first, settings["n_lags"]))
    return trial.finish()


def _forecasts(trial: Trial, series: pd.Series, name: str) -> dict[int, pd.Series]:
    """One model's forecasts by horizon. A hybrid forecasts each component, and adds them up."""
    settings, protocol = trial.options.settings, trial.protocol
    low, high = protocol.extremes(series)
    scaled = (series - low) / (high - low)
    if name == PAPER:
        modes = {key: settings[key] for key in ("n_components", "alpha", "extend")}
        lags = protocol.component_lags(scaled, vmd, settings["n_lags"], **modes)
        if trial.components.empty:
            trial.components = newest(lags) * (high - low)
    elif name == "emd-svr":
        lags = protocol.component_lags(scaled, emd, settings["n_lags"], n_components=6)
    else:
        lags = lagged(scaled, settings["n_lags"])

    model, grid = _regressor(name, trial.options)
    goals = newest(lags)[trial.observed[series.name].notna()].reindex(series.index)
    by_horizon = {}
    for horizon in trial.options.horizons:
        total, fitted = pd.Series(0.0, series.index), []
        for part in goals:
            if goals[part][: trial.train_end].abs().max() > 0:  # EMD can run out of modes
                (issued,), estimators = trial.fit(
                    goals[part], horizon, model, lags_of(lags, [part]), grid
                )
                total += issued
                fitted += estimators
        forecast = (low + (high - low) * total).clip(0 if series.name == "precip" else None)
        trial.record(series, name, horizon, [forecast], fitted)
        by_horizon[horizon] = forecast
    return by_horizon


def _regressor(name: str, options: Options) -> tuple[Any, Grid | None]:
    nodes, penalty = options.settings["n_nodes"], options.settings["penalty"]
    if name.endswith("elm"):
        kind = {"elm": ELM(), "qr-elm": ELM(solver="qr")}.get(name, OSQRELM())
        model = kind.set_params(n_nodes=nodes, random_state=options.seed)
        if penalty is None:
            return model, {"alpha": PENALTIES}
        return model.set_params(alpha=positive_number(penalty, "penalty")), None
    model = {
        "lssvr": LSSVR(),
        "emd-svr": SVR(epsilon=0.01),
        "mlp": MLPRegressor(
            hidden_layer_sizes=[nodes],
            learning_rate_init=0.01,
            max_iter=2000,
            random_state=options.seed,
        ),
    }[name]
    return model, GRIDS[name] if options.tune else None


def _index(
    trial: Trial,
    weather: pd.DataFrame,
    raw: pd.DataFrame,
    issued: dict[tuple[str, str], dict[int, pd.Series]],
) -> None:
    """De Martonne's index from each model's two forecasts, and how often its class is right."""
    # Where the index has no value, at its pole, the baselines carry on from the month before.
    series = de_martonne(weather.precip, weather.tmean).ffill()
    index = trial.add_series(series, de_martonne(raw.precip, raw.tmean))
    for horizon in trial.options.horizons:
        for name in trial.options.models:
            rain, warmth = (issued[variable, name][horizon] for variable in ("precip", "tmean"))
            trial.record(index, name, horizon, [de_martonne(rain, warmth.clip(-9, 50))])
        hits = {}
        for name in (*trial.options.models, *baselines.NAMES[:3]):
            test = trial.forecasts(index.name, name, horizon).query("split == 'test'")
            hits[name] = (
                de_martonne_class(test.forecast) == de_martonne_class(test.observed)
            ).mean()
        trial.tabulate("drought class", index, horizon, pd.Series(hits).to_frame("share right"))
