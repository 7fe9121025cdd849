"""SPEI-12 → TVF-EMD → three lags of each component → LASSO → ensemble deep RVFL.

docs/papers.md lists what the paper leaves open, and what is chosen here.
"""

from collections.abc import Sequence
from itertools import product

import pandas as pd

from dronelab.decompose import tvf_emd
from dronelab.evaluate import (
    Protocol,
    baselines,
    fit_forecast,
    forecast_table,
    lagged,
    training_end,
    training_set,
)
from dronelab.indices import fit_spei, hargreaves
from dronelab.io import Station
from dronelab.papers.inputs import monthly_inputs
from dronelab.papers.result import Run
from dronelab.papers.tvf_edrvfl_models import N_LAGS, TABLE_3, regressor, settings_of
from dronelab.select import LassoSelector

CITATION = (
    "Karbasi et al. (2024), Robust drought forecasting in Eastern Canada: leveraging EMD-TVF and "
    "ensemble deep RVFL for SPEI index forecasting. Expert Systems With Applications, 124900."
)
RECORD, PERIOD = "fort-collins", "1955:1997"  # 43 years, like the paper's
HORIZONS = (1, 3, 6, 12)
MODELS = tuple(TABLE_3)
SCALE = 12
FEWEST_YEARS = 15  # so that 70% of them can calibrate the index
TABLE_2 = {"n_components": 11, "bandwidth": 0.1, "spline_order": 26}
SETTINGS = {"index": "SPEI-12, Hargreaves PET", "lags": N_LAGS, "TVF-EMD": TABLE_2}

# Tables 4 to 7, test period.
REPORTED = pd.DataFrame(
    [
        ("Charlottetown", "tvf-edrvfl", 1, 0.9995, 0.0352),
        ("Charlottetown", "tvf-edrvfl", 3, 0.9924, 0.1485),
        ("Charlottetown", "tvf-edrvfl", 6, 0.9833, 0.2028),
        ("Charlottetown", "tvf-edrvfl", 12, 0.9242, 0.4184),
        ("Charlottetown", "edrvfl", 1, 0.9617, 0.2999),
        ("Charlottetown", "edrvfl", 3, 0.8545, 0.5721),
        ("Charlottetown", "edrvfl", 6, 0.6083, 0.8710),
        ("Charlottetown", "edrvfl", 12, -0.2229, 1.2405),
        ("Charlottetown", "tvf-rvfl", 1, 0.9994, 0.0386),
        ("Charlottetown", "tvf-svr", 1, 0.9951, 0.1289),
        ("Charlottetown", "tvf-rf", 1, 0.8421, 0.6112),
        ("Charlottetown", "tvf-xgboost", 1, 0.8979, 0.5303),
        ("Charlottetown", "tvf-rnn", 1, 0.9634, 0.2988),
        ("Charlottetown", "rvfl", 1, 0.9597, 0.3080),
        ("Charlottetown", "svr", 1, 0.9546, 0.3273),
        ("Charlottetown", "rf", 1, 0.9559, 0.3232),
        ("Charlottetown", "xgboost", 1, 0.9549, 0.3257),
        ("Fredericton", "tvf-edrvfl", 1, 0.9974, 0.0560),
        ("Fredericton", "tvf-edrvfl", 3, 0.9846, 0.1369),
        ("Fredericton", "tvf-edrvfl", 6, 0.9569, 0.2321),
        ("Fredericton", "tvf-edrvfl", 12, 0.8293, 0.5118),
        ("Fredericton", "edrvfl", 1, 0.9046, 0.3707),
        ("Fredericton", "edrvfl", 3, 0.6379, 0.6374),
        ("Fredericton", "edrvfl", 6, 0.4462, 0.7895),
        ("Fredericton", "edrvfl", 12, -0.0024, 1.0361),
    ],
    columns=["site", "model", "horizon", "r", "rmse"],
)


def run(
    station: Station,
    protocol_name: str,
    horizons: Sequence[int],
    models: Sequence[str],
    *,
    seed: int,
    tune: bool,
    progress: bool,
) -> Run:
    raw = monthly_inputs(station, ["precip", "tmin", "tmax"], FEWEST_YEARS)
    train_end = training_end(raw.index[SCALE - 1 :], fraction=0.7)
    protocol = Protocol(protocol_name, train_end, progress=progress)

    weather = protocol.fill_gaps(raw)
    balance = weather.precip - hargreaves(weather.tmin, weather.tmax, latitude=station.latitude)
    index = fit_spei(balance, SCALE, calibration=protocol.calibration)
    spei = index.apply(balance)
    observed = index.apply(balance.where(raw.notna().all(axis=1)))

    tables = {}
    for horizon in horizons:  # before the slow part, so that too long a horizon fails at once
        for issued in baselines.for_index(balance, index, horizon=horizon, train_end=train_end):
            tables[issued.name, horizon] = forecast_table(
                issued, observed, horizon=horizon, train_end=train_end
            )

    hybrids = [name for name in models if name.startswith("tvf-")]
    plain = lagged(spei, N_LAGS)
    parts = protocol.component_lags(spei, tvf_emd, N_LAGS, **TABLE_2) if hybrids else plain[[]]

    importance, parameters = {}, {}
    for horizon in horizons:
        if hybrids:
            X, y = training_set(parts, observed, horizon=horizon, train_end=train_end)
            lasso = LassoSelector().fit(X, y)
            importance[horizon] = pd.Series(lasso.coef_, parts.columns)
        for name in models:
            if name not in hybrids:
                features = plain
            elif name == "tvf-rnn":  # its time steps must be equally wide, so zero what is dropped
                features = parts * lasso.get_support()
            else:
                features = parts.loc[:, lasso.get_support()]
            model = regressor(name, horizon, seed=seed, tune=tune)
            issued, fitted = fit_forecast(
                model, features, observed, horizon=horizon, train_end=train_end
            )
            tables[name, horizon] = forecast_table(
                issued, observed, horizon=horizon, train_end=train_end
            )
            parameters[name, horizon] = settings_of(name, fitted)

    order = product([*models, *baselines.NAMES], horizons)
    return Run(
        series=spei,
        train_end=train_end,
        forecasts=pd.concat(tables[key].assign(model=key[0]) for key in order),
        components=parts.filter(like="(t)").rename(columns=lambda name: name.removesuffix("(t)")),
        importance=pd.DataFrame(importance),
        parameters=parameters,
    )
