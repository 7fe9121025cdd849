"""Last month's SPI → ten ANFIS, each on a random 70% → their mean and their spread.

docs/papers.md lists what the paper leaves open, and what is chosen here.
"""

from typing import Any

import pandas as pd

from dronelab.evaluate import lagged, metrics
from dronelab.indices import drought_events, fit_spi
from dronelab.io import Station
from dronelab.models import ANFIS, MPMR, M5Tree
from dronelab.papers.inputs import monthly_inputs
from dronelab.papers.result import Run
from dronelab.papers.trial import Options, Trial

PAPER = "ensemble-anfis"
CITATION = (
    "Ali, Deo, Downs and Maraseni (2018), An ensemble-ANFIS based uncertainty assessment model "
    "for forecasting multi-scalar standardized precipitation index. "
    "Atmospheric Research 207, 155–180."
)
RECORD, PERIOD = "champion", "1984:2018"  # 35 years, like the paper's
TARGETS = ("spi3", "spi6", "spi12")
HORIZONS = (1,)
MODELS = (PAPER, "m5", "mpmr")
FEWEST_YEARS = 15
SETTINGS = {"n_members": 10, "n_rules": 2, "membership": "pi", "n_epochs": 10}
GRIDS: dict[str, dict[str, Any]] = {
    PAPER: {"n_rules": [2, 3, 5], "membership": ["pi", "bell", "gaussian"]},
    "m5": {"min_leaf": [4, 10, 30]},
}
PERCENTILES = [0.05, 0.25, 0.5, 0.75, 0.95]

# Table 4, test period: the average of the ten members' scores.
REPORTED = pd.DataFrame(
    [
        ("D. I. Khan", "spi3", 0.889, 0.454),
        ("D. I. Khan", "spi6", 0.968, 0.248),
        ("D. I. Khan", "spi12", 0.987, 0.158),
        ("Islamabad", "spi3", 0.923, 0.389),
        ("Islamabad", "spi6", 0.976, 0.212),
        ("Islamabad", "spi12", 0.993, 0.114),
        ("Nawabshah", "spi3", 0.946, 0.315),
        ("Nawabshah", "spi6", 0.974, 0.223),
        ("Nawabshah", "spi12", 0.990, 0.137),
    ],
    columns=["site", "target", "r", "rmse"],
).assign(model=PAPER, horizon=1)


def run(station: Station, options: Options) -> Run:
    settings, raw = options.settings, monthly_inputs(station, ["precip"], FEWEST_YEARS)
    trial = Trial(options, raw.index, fraction=0.7)
    protocol = trial.protocol
    trial.splits = lambda horizon: protocol.members(
        raw.index, horizon, options.seed, count=settings["n_members"], share=0.7
    )
    models: dict[str, Any] = {
        PAPER: ANFIS(**{key: settings[key] for key in ("n_rules", "membership", "n_epochs")}),
        "m5": M5Tree(),
        "mpmr": MPMR(epsilon=1.0),
    }

    rain = protocol.fill_gaps(raw).precip
    for target in trial.each(options.targets):
        index = fit_spi(rain, int(target.removeprefix("spi")), calibration=protocol.calibration)
        spi = trial.add_index(index, rain, raw)
        for horizon in options.horizons:
            for name in options.models:
                trial.forecast(spi, name, horizon, models[name], lagged(spi, 1), GRIDS.get(name))
            if PAPER in options.models:
                _describe_members(trial, spi, horizon)
    return trial.finish()


def _describe_members(trial: Trial, spi: pd.Series, horizon: int) -> None:
    """The paper's Tables 4, 6 and 7, the first member's rules, and the spread as a band."""
    tests = trial.members[spi.name, PAPER, horizon].query("split == 'test'")
    rows = {
        member: {
            "r": metrics.r(own.observed, own.forecast),
            "rmse": metrics.rmse(own.observed, own.forecast),
            **droughts(own.set_index("time").forecast, "forecast"),
            **droughts(own.set_index("time").observed, "observed"),
        }
        for member, own in tests.groupby("member")
    }
    members = pd.DataFrame.from_dict(rows, orient="index").rename_axis("member")
    trial.tabulate("members", spi, horizon, members)
    spread = members.quantile(PERCENTILES).rename(index="{:.0%}".format)
    trial.tabulate("percentiles of the members", spi, horizon, spread)

    rules = trial.fitted[spi.name, PAPER, horizon][0].rules(["SPI"], "forecast")
    trial.tabulate("rules of member 1", spi, horizon, pd.DataFrame({"rule": rules}))
    edges = tests.groupby("origin").forecast.agg(low="min", high="max")
    trial.add_band(spi, PAPER, horizon, edges)


def droughts(index: pd.Series, label: str) -> dict[str, float]:
    """The paper's totals over all runs below zero: months, severity and the lowest value."""
    events = drought_events(index.asfreq("MS"), threshold=0)
    return {
        f"duration, {label}": events.duration.sum(),
        f"severity, {label}": events.severity.sum(),
        f"peak, {label}": min(index.min(), 0),
    }
