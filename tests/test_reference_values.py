"""Against R's SPEI 1.8.1 and Maricopa's published ETo. docs/indices.md explains the tolerances."""

import numpy as np
import pandas as pd
import pytest

from dronelab import indices
from dronelab.indices import vapour_pressure

WICHITA = 37.6475
pytestmark = pytest.mark.filterwarnings("ignore:The calibration period")


def dated(path, start):
    table = pd.read_csv(path)
    return table.set_axis(pd.date_range(start, periods=len(table), freq="MS"))


@pytest.fixture(scope="module")
def r(shared):
    return dated(shared / "reference/r_spei_wichita.csv", "1980")


def assert_equals_r(ours, theirs):
    finite = ~np.isinf(theirs)
    np.testing.assert_allclose(ours[finite], theirs[finite].clip(-4, 4), rtol=0, atol=1e-6)
    assert (ours[~finite] == 4 * np.sign(theirs[~finite])).all()


@pytest.mark.parametrize(
    ("column", "scale", "calibration"),
    [
        ("spei_1_tsvector", 1, None),
        ("spei_12_tsvector", 12, None),
        ("spei_refst_refend", 12, "1989:2004"),
        ("spei_refst", 12, "1989:"),
    ],
)
def test_spei(r, column, scale, calibration):
    balance = r.PRCP - r.thornthwaite_out
    assert_equals_r(indices.spei(balance, scale, calibration=calibration), r[column])


@pytest.mark.parametrize(
    ("column", "calibration"), [("spi_12_tsvector", None), ("spi_refst_refend", "1989:2004")]
)
def test_spi_12(r, column, calibration):
    assert_equals_r(indices.spi(r.PRCP, 12, calibration=calibration, method="lmoments"), r[column])


def test_spi_1_in_calendar_months_that_always_had_rain(r):
    always_wet = r.PRCP.groupby(r.index.month).transform("min") > 0
    ours = indices.spi(r.PRCP, 1, method="lmoments")
    assert_equals_r(ours[always_wet], r.spi_1_tsvector[always_wet])
    assert np.isfinite(ours).all() and np.isinf(r.spi_1_tsvector).any()


def test_temperature_formulas(r):
    thornthwaite = indices.thornthwaite(r.TMED, latitude=WICHITA)
    hargreaves = indices.hargreaves(r.TMIN, r.TMAX, latitude=WICHITA)
    assert (thornthwaite - r.thornthwaite_out_ts).abs().max() < 0.5
    assert (hargreaves - r.hargreaves_out_ts).abs().max() < 0.6


def test_monthly_penman_monteith_at_wichita(r):
    daylight = indices.daylight_hours(r.index, latitude=WICHITA)
    ra = indices.extraterrestrial_radiation(r.index, latitude=WICHITA)
    rs = (0.25 + 0.5 * r.TSUN / daylight) * ra
    ours = indices.penman_monteith(
        r.TMIN, r.TMAX, rs=rs, wind=r.AWND, ea=vapour_pressure(r.TMIN),
        latitude=WICHITA, elevation=402.6,
    )  # fmt: skip
    miss = (ours - r.penman_out_fao)[daylight > r.TSUN].dropna()
    assert len(miss) > 280 and miss.abs().max() < 6 and abs(miss.mean()) < 0.5


def test_monthly_penman_monteith_at_cabinda(shared):
    r = dated(shared / "reference/r_spei_cabinda.csv", "2001")
    ea = r.RH / (50 / vapour_pressure(r.Tmin) + 50 / vapour_pressure(r.Tmax))
    ours = indices.penman_monteith(
        r.Tmin, r.Tmax, rs=r.Rs, wind=r.U2, ea=ea, latitude=-5.33, elevation=20
    )
    assert (ours - r.penman_out_cabinda).abs().max() < 1


def test_daily_penman_monteith_at_maricopa(shared):
    day = pd.read_csv(shared / "sites/maricopa/maricopa_2003_2020.csv")
    day.index = pd.date_range("2003", periods=len(day))
    wind = day.Wndsp * 4.87 / np.log(67.8 * 3 - 5.42)
    ours = indices.penman_monteith(
        day.Tmin, day.Tmax, rs=day.Srad, wind=wind, ea=vapour_pressure(day.Tdew),
        latitude=33.069, elevation=361,
    )  # fmt: skip
    np.testing.assert_allclose(ours, day.ETref, rtol=0, atol=0.01)
