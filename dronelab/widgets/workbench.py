"""Lesson 17: any decomposition with any selector and any model, under either protocol."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler
from sklearn.svm import SVR

from dronelab import decompose, models, plots, select
from dronelab.evaluate import Protocol, baselines, lagged, metrics, training_end
from dronelab.evaluate.forecasts import forecast_table
from dronelab.indices import fit_spi
from dronelab.io import Station
from dronelab.papers.inputs import monthly_inputs
from dronelab.plots.canvas import Chart, unit_of
from dronelab.widgets.hindcasts import hindcast
from dronelab.widgets.shell import Experiment, choice, menu, slider

N_LAGS = 3
SEED: dict[str, Any] = {"random_state": 0}
DECOMPOSITIONS: dict[str, Any] = {
    "VMD": decompose.vmd,
    "EMD": decompose.emd,
    "TVF-EMD": decompose.tvf_emd,
    "EFD": decompose.efd,
    "wavelet packets": decompose.wavelet_packet,
    "à trous": decompose.atrous,
    "none": None,
}
SELECTORS: dict[str, Any] = {
    "none": "passthrough",
    "LASSO": select.LassoSelector(),
    "K-best": select.KBestSelector(n_features=10, test="f"),
    "annealing": select.AnnealingSelector(n_features=10, **SEED),
    "bats": select.BatSelector(n_features=10, n_bats=20, n_iterations=100, **SEED),
    "ants": select.AntColonySelector(n_features=10, n_iterations=100, **SEED),
}
MODELS: dict[str, Any] = {
    "ridge": Ridge(0.01),
    "RVFL": models.RVFL(**SEED),
    "edRVFL": models.EdRVFL(**SEED),
    "ELM": models.ELM(n_nodes=60, **SEED),
    "OS-QR-ELM": models.OSQRELM(n_nodes=60, **SEED),
    "Elman RNN": models.ElmanRNN(**SEED),
    "BiLSTM": models.BiLSTM(**SEED),
    "GRNN": models.GRNN(),
    "SVR": SVR(),
    "LSSVR": models.LSSVR(),
    "MPMR": models.MPMR(),
    "M5 tree": models.M5Tree(),
    "ANFIS": models.ANFIS(),
    "PSO-ANFIS": models.PSOANFIS(**SEED),
    "genetic programming": models.GeneticProgram(generations=50, **SEED),
    "random forest": RandomForestRegressor(min_samples_leaf=5, **SEED),
}


def workbench(station: Station) -> Experiment:
    """A forecast of the station's SPI, by the chain that you choose, beside the best baseline."""
    raw = monthly_inputs(station, ["precip"], fewest_years=15)
    train_end = training_end(raw.index)

    def draw(
        decomposition: str,
        selector: str,
        model: str,
        scale: int,
        horizon: int,
        protocol: str,
        watch: Callable[..., Any],
    ) -> Chart:
        rules = Protocol(protocol, train_end, progress=False)
        rain = rules.fill_gaps(raw).precip
        index = fit_spi(rain, scale, calibration=rules.calibration)
        spi, observed = index.apply(rain), index.apply(raw.precip)
        watch(0.1)
        method = DECOMPOSITIONS[decomposition]
        features = rules.component_lags(spi, method, N_LAGS) if method else lagged(spi, N_LAGS)
        watch(0.7)
        chain = make_pipeline(MinMaxScaler((-1, 1)), SELECTORS[selector], MODELS[model])
        split: dict[str, Any] = {"horizon": horizon, "train_end": train_end}
        tables = {"yours": hindcast(chain, features, observed, horizon, train_end)} | {
            issued.name: forecast_table(issued, observed, **split)
            for issued in baselines.for_index(rain, index, **split)
        }
        tests = {name: table[table.split == "test"] for name, table in tables.items()}
        rmse = pd.Series({name: metrics.rmse(t.observed, t.forecast) for name, t in tests.items()})
        best = rmse.drop("yours").idxmin()
        shown = pd.concat(
            tests[name].assign(model=name, protocol=protocol) for name in ("yours", best)
        )
        title = f"Test RMSE {rmse['yours']:.2f}, against {rmse[best]:.2f} for {best}"
        return plots.forecast_series(shown, unit=unit_of(spi.name), title=title)

    return Experiment(
        draw,
        decomposition=menu("decomposition", list(DECOMPOSITIONS)),
        selector=menu("selector", list(SELECTORS)),
        model=menu("model", list(MODELS)),
        scale=slider("SPI's scale", [1, 3, 6, 12], 6),
        horizon=slider("months ahead", [1, 3, 6, 12], 3),
        protocol=choice("protocol", ["published", "causal"]),
    )
