"""Store other packages' PET, SPI and SPEI of the bundled records, so that the tests need none.

    python -m venv .venv-indices
    .venv-indices/bin/pip install --requirement benchmarks/requirements-indices.txt
    .venv-indices/bin/python benchmarks/pin_indices.py

dronelab is not imported, so nothing of ours is in the figures.
"""

import json
import logging
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pyet
import refet
from climate_indices import eto, indices
from climate_indices.compute import Periodicity
from lmoments3 import distr
from scipy.stats import norm

ROOT = Path(__file__).resolve().parent.parent
FILE = ROOT / "tests" / "peer_indices.json"
PEERS = ("climate-indices", "lmoments3", "pyet", "refet")
LATITUDES = {"fort-collins": 40.58, "tunis": 36.8, "cordoba": -31.4, "wageningen": 51.97}
WAGENINGEN_ELEVATION = 7
MOST_KEPT = 130  # values of each series


def record(name: str) -> pd.DataFrame:
    table = pd.read_csv(ROOT / "data" / f"{name}.csv", index_col="date", parse_dates=True)
    return table.assign(tmean=(table.tmin + table.tmax) / 2)


def monthly(name: str) -> pd.DataFrame:
    months = record(name).resample("MS")
    return months.mean().assign(**months.sum(min_count=1).filter(["precip", "eto"]))


def on_the_15th(months: pd.DataFrame) -> pd.DataFrame:
    return months.set_axis(months.index + pd.Timedelta(days=14))


def month_totals(per_day: pd.Series) -> pd.Series:
    return (per_day * per_day.index.days_in_month).resample("MS").sum(min_count=1)


def daily_hargreaves(name: str) -> pd.Series:
    years = []
    for _, days in record(name).resample("YS"):  # the package takes every year to have 366 days
        temperatures = days[["tmin", "tmax", "tmean"]].to_numpy().T
        years.append(pd.Series(eto.eto_hargreaves(*temperatures, LATITUDES[name]), days.index))
    return pd.concat(years)


def monthly_hargreaves(name: str) -> pd.Series:
    days = on_the_15th(monthly(name))
    latitude = np.radians(LATITUDES[name])
    return month_totals(pyet.hargreaves(days.tmean, days.tmax, days.tmin, latitude))


def thornthwaite(name: str) -> pd.Series:
    tmean = monthly(name).tmean
    pet = eto.eto_thornthwaite(tmean.to_numpy(), LATITUDES[name], tmean.index[0].year)
    return pd.Series(pet, tmean.index)


def fao_56(days: pd.DataFrame, **given: pd.Series) -> pd.Series:
    return pyet.pm_fao56(
        days.tmean, days.wind, rs=days.rs, tmax=days.tmax, tmin=days.tmin,
        elevation=WAGENINGEN_ELEVATION, lat=np.radians(LATITUDES["wageningen"]), **given,
    )  # fmt: skip


def penman_monteith() -> dict[str, pd.Series]:
    days, months = record("wageningen"), on_the_15th(monthly("wageningen"))
    asce = refet.Daily(
        tmin=days.tmin, tmax=days.tmax, rs=days.rs, uz=days.wind, zw=2, ea=days.ea,
        elev=WAGENINGEN_ELEVATION, lat=LATITUDES["wageningen"], doy=days.index.day_of_year.values,
    )  # fmt: skip
    soil_heat = 0.14 * months.tmean.diff().fillna(0)  # FAO-56, eq. 44; pyet asks the caller
    return {
        "pyet penman-monteith daily": fao_56(days, ea=days.ea),
        "pyet penman-monteith daily, rh 70%": fao_56(days, rh=pd.Series(70.0, days.index)),
        "pyet penman-monteith monthly": month_totals(fao_56(months, ea=months.ea, g=soil_heat)),
        "refet penman-monteith daily": pd.Series(asce.eto(), days.index),
    }


def calibration(months: pd.DataFrame, years: tuple[int, int] | None) -> dict:
    first, last = years or months.index.year[[0, -1]]
    return {
        "data_start_year": months.index[0].year,
        "calibration_year_initial": int(first),
        "calibration_year_final": int(last),
        "periodicity": Periodicity.monthly,
    }


def spi(name: str, scale: int, years: tuple[int, int] | None = None) -> pd.Series:
    months = monthly(name)
    values = indices.spi(
        months.precip.to_numpy(), scale, indices.Distribution.gamma,
        zero_handling="center_of_mass", **calibration(months, years),
    )  # fmt: skip
    return pd.Series(values, months.index)


def spei(name: str, scale: int, years: tuple[int, int] | None = None) -> pd.Series:
    months = monthly(name)
    values = indices.spei(
        months.precip.to_numpy(), months.eto.to_numpy(), scale, indices.Distribution.loglogistic,
        **calibration(months, years),
    )  # fmt: skip
    return pd.Series(values, months.index)


def spi_by_lmoments(name: str, scale: int) -> pd.Series:
    """lmoments3 fits the gamma distribution. It has no rule for zeros, so give it none."""

    def standardise(totals: pd.Series) -> np.ndarray:
        return norm.ppf(distr.gam.cdf(totals, **distr.gam.lmom_fit(totals.to_numpy())))

    totals = monthly(name).precip.rolling(scale).sum().dropna()
    return totals.groupby(totals.index.month).transform(standardise)


def thinned(series: pd.Series) -> dict:
    """Every so many values. The step is prime and over 3, so it visits every calendar month."""
    step = next(n for n in (5, 7, 13, 29, 113) if len(series) / n < MOST_KEPT)
    values = [None if np.isnan(value) else round(value, 6) for value in series.iloc[::step]]
    return {"start": f"{series.index[0]:%Y-%m-%d}", "step": step, "values": values}


def main() -> None:
    logging.disable(logging.INFO)  # climate-indices reports every step
    outputs = {
        "climate-indices hargreaves wageningen": daily_hargreaves("wageningen"),
        "climate-indices hargreaves cordoba": daily_hargreaves("cordoba"),
        "pyet hargreaves fort-collins": monthly_hargreaves("fort-collins"),
        **{
            f"climate-indices thornthwaite {name}": thornthwaite(name)
            for name in ("tunis", "cordoba", "fort-collins")
        },
        **penman_monteith(),
        "climate-indices spi1 tunis": spi("tunis", 1),
        "climate-indices spi3 saint-francis": spi("saint-francis", 3),
        "climate-indices spi12 fort-collins": spi("fort-collins", 12, (1961, 1990)),
        "lmoments3 spi1 brussels": spi_by_lmoments("brussels", 1),
        "lmoments3 spi6 kenton": spi_by_lmoments("kenton", 6),
        "climate-indices spei1 cordoba": spei("cordoba", 1),
        "climate-indices spei3 brussels": spei("brussels", 3),
        "climate-indices spei12 champion": spei("champion", 12, (1984, 2013)),
    }
    pinned = {"versions": {name: version(name) for name in PEERS}}
    pinned |= {name: thinned(series) for name, series in outputs.items()}
    lines = [f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in pinned.items()]
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
