"""PET, SPI and SPEI of the bundled records, against the stored outputs of other packages.

benchmarks/pin_indices.py writes those. Where a package follows another convention, the test
converts ours to it, and the two must then agree to the six decimals that are stored.
"""

import json

import numpy as np
import pandas as pd
import pytest

import dronelab
from dronelab import indices

ROUNDING = 1e-6
CLIMATE_INDICES_LIMIT = 3.09  # where we hold an index at ±4
pytestmark = pytest.mark.filterwarnings("ignore:The calibration period")


@pytest.fixture(scope="module")
def pinned(root):
    return json.loads((root / "tests" / "peer_indices.json").read_text())


@pytest.fixture(scope="module")
def assert_agrees(pinned):
    def compare(ours, name, within=ROUNDING, floor=None, but_for=None):
        stored = pinned[name]
        ours = ours[stored["start"] :].iloc[:: stored["step"]]
        theirs = pd.Series(stored["values"], ours.index, float).clip(lower=floor)
        if but_for is not None:
            ours, theirs = ours.mask(but_for), theirs.mask(but_for)
        assert theirs.count() >= 20
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=within)  # gaps must match too

    return compare


def test_the_outputs_are_those_of_the_required_versions(root, pinned):
    lines = (root / "benchmarks" / "requirements-indices.txt").read_text().splitlines()
    assert pinned["versions"] == dict(line.split("==") for line in lines if "==" in line)


@pytest.mark.parametrize("name", ["wageningen", "cordoba"])
def test_daily_hargreaves(assert_agrees, name):
    station = dronelab.load(name)
    ours = indices.hargreaves(station.data.tmin, station.data.tmax, latitude=station.latitude)
    assert_agrees(ours, f"climate-indices hargreaves {name}")


def test_monthly_hargreaves(assert_agrees):
    station = dronelab.load("fort-collins")
    tmin, tmax = station.data.tmin, station.data.tmax
    ours = indices.hargreaves(tmin, tmax, latitude=station.latitude)
    latent_heat = 2.501 - 0.002361 * (tmin + tmax) / 2  # in pyet; FAO-56 fixes it at 1 / 0.408
    assert_agrees(ours / 0.408 / latent_heat, "pyet hargreaves fort-collins")


@pytest.mark.parametrize("name", ["tunis", "cordoba", "fort-collins"])
def test_thornthwaite(assert_agrees, name):
    station = dronelab.load(name)
    months, latitude = station.monthly(), station.latitude
    # climate-indices lifts a freezing month to 0 °C before it takes the normals; we, like R, after.
    tmean = ((months.tmin + months.tmax) / 2).clip(lower=0)
    ours = indices.thornthwaite(tmean, latitude=latitude)
    # It takes the month's mean daylight, and we that of the 15th.
    days = pd.date_range(months.index[0], months.index[-1] + pd.offsets.MonthEnd())
    mean_daylight = indices.daylight_hours(days, latitude=latitude).resample("MS").mean()
    ours *= mean_daylight / indices.daylight_hours(months.index, latitude=latitude)
    assert_agrees(ours, f"climate-indices thornthwaite {name}")


def at_wageningen(weather, **humidity):
    return indices.penman_monteith(
        weather.tmin, weather.tmax, rs=weather.rs, wind=weather.wind,
        latitude=51.97, elevation=7, **humidity,
    )  # fmt: skip


def test_daily_penman_monteith(assert_agrees):
    days = dronelab.load("wageningen").data
    assert_agrees(at_wageningen(days, ea=days.ea), "pyet penman-monteith daily")
    humid = pd.Series(70.0, days.index)
    assert_agrees(at_wageningen(days, rh=humid), "pyet penman-monteith daily, rh 70%")


def test_daily_penman_monteith_against_the_asce_standard(assert_agrees):
    days = dronelab.load("wageningen").data
    # On a few cold days ea is above saturation. refet then takes the deficit as zero, where FAO-56
    # and pyet let it be negative, so those days are left out.
    saturated = days.ea > indices.vapour_pressure(days[["tmin", "tmax"]]).mean(axis=1)
    assert saturated.mean() < 0.01
    # ASCE's Stefan-Boltzmann constant is 0.04% smaller, and its wind at 2 m is 0.02% stronger. Each
    # bears on a term of under 3 mm. refet also lets dew make the result negative.
    within = 3 * (0.0004 + 0.0002)
    ours = at_wageningen(days, ea=days.ea)
    assert_agrees(ours, "refet penman-monteith daily", within, floor=0, but_for=saturated)


def test_monthly_penman_monteith(assert_agrees):
    months = dronelab.load("wageningen").monthly()
    assert_agrees(at_wageningen(months, ea=months.ea), "pyet penman-monteith monthly")


def thoms_gamma(sample, floc):
    """Thom's (1958) approximation to the maximum of the likelihood, as scipy would return it."""
    a = np.log(sample.mean()) - np.log(sample).mean()
    shape = (1 + np.sqrt(1 + 4 * a / 3)) / (4 * a)
    return shape, floc, sample.mean() / shape


@pytest.mark.parametrize(
    ("name", "scale", "calibration"),
    [("tunis", 1, None), ("saint-francis", 3, None), ("fort-collins", 12, "1961:1990")],
)
def test_spi(assert_agrees, monkeypatch, name, scale, calibration):
    def ours():
        index = indices.spi(dronelab.load(name).monthly().precip, scale, calibration=calibration)
        return index.clip(-CLIMATE_INDICES_LIMIT, CLIMATE_INDICES_LIMIT)

    # We find the maximum itself, and climate-indices takes Thom's approximation, which is worst
    # for the skewed totals of single dry months. Indices are quoted to two decimals, so ask for
    # that; the second comparison shows that the approximation is the whole difference.
    assert_agrees(ours(), f"climate-indices spi{scale} {name}", within=0.01)
    monkeypatch.setattr("scipy.stats.gamma.fit", thoms_gamma)
    assert_agrees(ours(), f"climate-indices spi{scale} {name}")


@pytest.mark.parametrize(("name", "scale"), [("brussels", 1), ("kenton", 6)])
def test_spi_by_lmoments(assert_agrees, name, scale):
    ours = indices.spi(dronelab.load(name).monthly().precip, scale, method="lmoments")
    assert_agrees(ours, f"lmoments3 spi{scale} {name}")


@pytest.mark.parametrize(
    ("name", "scale", "calibration"),
    [("cordoba", 1, None), ("brussels", 3, None), ("champion", 12, "1984:2013")],
)
def test_spei(assert_agrees, name, scale, calibration):
    months = dronelab.load(name).monthly()
    ours = indices.spei(months.precip - months.eto, scale, calibration=calibration)
    held = ours.clip(-CLIMATE_INDICES_LIMIT, CLIMATE_INDICES_LIMIT)
    assert_agrees(held, f"climate-indices spei{scale} {name}")
