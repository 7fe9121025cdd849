"""The season's weather → a formula for yield → a copula of that and the real yield.

docs/papers.md lists what the paper leaves open, and what is chosen here.
"""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.compose import TransformedTargetRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from tqdm.auto import tqdm

from dronelab._validate import one_of
from dronelab.copulas import CopulaFit, fit_copula, fit_table, ranks
from dronelab.errors import InputError, warn
from dronelab.io import YieldPanel
from dronelab.models import GeneticProgram
from dronelab.papers.result import Run
from dronelab.papers.seasons import Season, climate_for
from dronelab.papers.trial import Options
from dronelab.papers.yearly_trial import YearlyTrial

PAPER = "gp-copula"
CITATION = (
    "Ali, Deo, Downs and Maraseni (2018), Cotton yield prediction with Markov Chain Monte "
    "Carlo-based simulation model integrated with genetic programing algorithm: a new hybrid "
    "copula-driven approach. Agricultural and Forest Meteorology 263, 428–448."
)
INFERENCE = (
    "the copulas' scores compare two joint probabilities (the target 'joint'), on the very years "
    "that they were fitted to. The model 'literal' gives yields for those years."
)
RECORD, PERIOD = "india-rice", None
TARGETS = ("yield",)
HORIZONS = (1,)
FAMILIES = ("gaussian", "t", "clayton", "frank", "gumbel", "fischer-hinzmann")
COPULAS = [f"{source}-{family}" for source in ("gp", "climate") for family in FAMILIES]
MODELS = (PAPER, *COPULAS, "gp", "literal")
SETTINGS = {
    "region": None,
    "climate": None,
    "season": "6-9",
    "population": 200,
    "generations": 20,
    "depth": 3,
}
MCMC_STEPS, BAND = 600, [0.1, 0.9]

# Table 3. The paper's best is Clayton's at each site, and there is no test period.
REPORTED = pd.DataFrame(
    [
        ("Multan", PAPER, "joint", 0.999),
        ("Multan", "climate-clayton", "joint", 0.993),
        ("Multan", "gp", "yield", 0.404),
        ("Nawabshah", PAPER, "joint", 0.997),
        ("Nawabshah", "climate-clayton", "joint", 0.993),
        ("Nawabshah", "gp", "yield", 0.684),
        ("Faisalabad", PAPER, "joint", 0.996),
        ("Faisalabad", "climate-clayton", "joint", 0.988),
        ("Faisalabad", "gp", "yield", 0.415),
    ],
    columns=["site", "model", "target", "r"],
).assign(horizon=1)


def run(panel: YieldPanel, options: Options) -> Run:
    settings, season = options.settings, Season.named(options.settings["season"])
    regions = list(panel.data)
    if settings["region"] is None and len(regions) > 1:
        raise InputError(
            f"Choose a region, as in settings={{'region': {regions[0]!r}}} (--set region=...), "
            f"from: {', '.join(regions)}."
        )
    region = one_of(settings["region"] or regions[0], "region", regions)
    climate = climate_for(panel, settings["climate"], season).reindex(panel.data.index)
    series = panel.data[region].where(climate.notna().all(axis=1))
    if lacking := panel.data[region].count() - series.count():
        warn(f"{lacking} of the years at {region} lack a whole season's weather, and are left out.")

    trial = YearlyTrial(options, origin=season.last_month, time=season.month_after)
    windows = trial.windows("yield", series, f"{region}, with its weather,")
    for window in tqdm(windows, "Year by year", leave=False, delay=2, disable=not options.progress):
        _forecast(trial, series, climate, *window, is_last=window is windows[-1])
    return trial.finish()


def _forecast(
    trial: YearlyTrial,
    series: pd.Series,
    climate: pd.DataFrame,
    known: pd.Index,
    wanted: pd.Index,
    *,
    is_last: bool,
) -> None:
    protocol, options, observed = trial.protocol, trial.options, series[wanted].to_numpy()
    trend = protocol.trend(series)
    X, y, ahead = (
        climate.loc[known].to_numpy(),
        (series - trend)[known].to_numpy(),
        climate.loc[wanted].to_numpy(),
    )
    level, gp = trend[wanted].to_numpy(), regressor(options)
    formula = clone(gp).fit(X, y)
    # Each predictor, in the known years and in the wanted ones.
    predictors = {"gp": (protocol.training_outputs(gp, X, y), formula.predict(ahead))}
    trial.record("yield", "gp", wanted, level + predictors["gp"][1], observed)
    if any(name.startswith("climate-") for name in options.models):
        predictors["climate"] = climate_index(X, y, X), climate_index(X, y, ahead)

    fits: dict[str, CopulaFit] = {}
    for name in (name for name in COPULAS if name.startswith("gp-") or name in options.models):
        source, family = name.split("-", 1)
        past, steps = predictors[source][0], MCMC_STEPS * (is_last and source == "gp")
        if not np.ptp(past):  # a formula that is a constant says nothing
            family, past = "independence", np.arange(len(y))
        fits[name] = fit_copula(family, past, y, n_steps=steps, seed=options.seed)
    own = {name: fit for name, fit in fits.items() if name.startswith("gp-")}
    fits[PAPER] = fits["literal"] = min(own.values(), key=lambda fit: fit.aic)

    for name, fit in fits.items():
        past, now = predictors["climate" if name.startswith("climate-") else "gp"]
        rank = ranks(now, among=past)
        expected = level + fit.copula.expectation(y, given=rank)
        target, *pair = (
            ("yield", expected, observed)
            if name == "literal"
            else protocol.scored_pair(fit, expected, observed)
        )
        band = {}
        if target == "yield" and name in (PAPER, "literal"):
            levels = fit.copula.quantile(np.array(BAND)[:, None], given=rank)
            band["low"], band["high"] = level + np.quantile(y, levels, method="weibull")
        trial.record(target, name, wanted, *pair, **band)
    if is_last:
        _describe(trial, own, formula, list(map(str, climate)))


def _describe(
    trial: YearlyTrial, fits: dict[str, CopulaFit], formula: Any, names: list[str]
) -> None:
    """The paper's Table 2, and the formula, for the last window."""
    trial.copulas = {fit.copula.family: fit for fit in fits.values()}
    trial.fitted["yield", "gp", 1] = [formula]
    trial.tables["copulas"] = fit_table(fits.values())
    if posteriors := {n: f.posterior() for n, f in trial.copulas.items() if f.chains is not None}:
        trial.tables["parameters"] = pd.concat(posteriors)
    written = formula.regressor_[-1].formula(names)
    trial.tables["formula, in standard deviations"] = pd.DataFrame({"yield": written}, ["gp"])


def climate_index(X: np.ndarray, y: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The mean of the standardised variables, each with the sign that goes with a high yield."""
    scaler = StandardScaler().fit(X)
    return scaler.transform(rows) @ np.sign(scaler.transform(X).T @ y) / X.shape[1]


def regressor(options: Options) -> Any:
    search = {key: options.settings[key] for key in ("population", "generations")}
    # With so few years, none is held back. The small depth keeps the formula in check.
    gp = GeneticProgram(
        **search, validation=0, max_depth=options.settings["depth"], random_state=options.seed
    )
    return TransformedTargetRegressor(
        make_pipeline(StandardScaler(), gp), transformer=StandardScaler()
    )
