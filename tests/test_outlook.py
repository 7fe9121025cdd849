from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dronelab
from dronelab import InputError, Station, evaluate, indices
from dronelab.cli import main
from dronelab.evaluate import ensembles

pytestmark = pytest.mark.filterwarnings(
    "ignore:The calibration period", "ignore:.*lack a value|A recent month"
)
LONG_RECORDS = ["fort-collins", "saint-francis", "kenton", "champion", "brussels", "tunis"]


def test_crps_of_normal_members_has_its_closed_form():
    members = pd.DataFrame([stats.norm.ppf((np.arange(2000) + 0.5) / 2000)])
    y = 0.7  # Gneiting and Raftery (2007), section 4.2
    exact = y * (2 * stats.norm.cdf(y) - 1) + 2 * stats.norm.pdf(y) - 1 / np.sqrt(np.pi)
    assert ensembles.crps(pd.Series([y]), members).item() == pytest.approx(exact, abs=1e-4)
    assert ensembles.crps(pd.Series([y]), pd.DataFrame([[2, np.nan]])).item() == 2 - y


def test_the_band_of_few_members_holds_80_percent(random):
    band = ensembles.describe(pd.DataFrame(random.normal(size=(20_000, 19))))
    inside = pd.Series(random.normal(size=20_000)).between(band.low80, band.high80)
    assert inside.mean() == pytest.approx(0.8, abs=0.01)


def test_a_member_is_the_index_had_that_year_come_again(rain):
    index = indices.fit_spi(rain, 6)
    members = ensembles.resample_history(rain, index, horizon=2, train_end=rain.index[-1])
    again = rain.copy()
    again["1990-04":"1990-05"] = rain["1960-04":"1960-05"].to_numpy()
    assert members.loc["1990-03-01", 1960] == pytest.approx(index.apply(again)["1990-05-01"])


def test_the_hindcast_is_causal(fort_collins):
    def run(station):
        table = dronelab.outlook(station, months=3).hindcasts
        edges = [
            table.assign(model=table.model + c, forecast=table[c]) for c in ("low80", "p_drought")
        ]
        return pd.concat([table, *edges])

    assert evaluate.perturbation_test(run, fort_collins, after="1990-06").causal.all()


def test_on_the_long_records_it_beats_ar_and_its_bands_hold():
    outlooks = [dronelab.outlook(dronelab.load(name), months=1) for name in LONG_RECORDS]
    rmse, coverage = (sum(o.table(m)[1] for o in outlooks) / 6 for m in ("rmse", "coverage80"))
    assert rmse.outlook <= 0.85 * rmse.ar and 0.72 <= coverage.outlook <= 0.88


@pytest.mark.parametrize(("index", "most"), [("spi1", 0), ("SPI-3", 2)])
def test_skill_ends_with_the_window(fort_collins, index, most):
    outlook = dronelab.outlook(fort_collins, index=index, months=4)
    assert outlook.skilful_months == most and "no better than climatology" in outlook.verdict


def test_a_missing_recent_month_widens_the_band(fort_collins):
    data = fort_collins.data.copy()
    data.loc["1997-06-01", "precip"] = np.nan
    whole, gappy = (
        dronelab.outlook(station, months=1).forecast.eval("high80 - low80").item()
        for station in (fort_collins, replace(fort_collins, data=data))
    )
    assert gappy > 1.5 * whole


@pytest.mark.parametrize(
    ("variables", "options", "message"),
    [
        (["precip"], {}, "--index spi12"),
        (["tmin", "tmax"], {}, "no precip"),
        (["precip", "tmin", "tmax"], {}, "--latitude"),
        (["precip"], {"index": "pdsi"}, "Unknown index"),
        (["precip"], {"index": "spi3", "months": 13}, "12 at most"),
    ],
)
def test_what_is_lacking_is_named(fort_collins, variables, options, message):
    with pytest.raises(InputError, match=message):
        dronelab.outlook(Station(fort_collins.data[variables]), **options)


def test_the_command_writes_the_outlook_and_keeps_a_name_as_text(tmp_path, fort_collins):
    fort_collins.data.assign(station="=<b>$x$").to_csv(tmp_path / "a.csv")
    arguments = ["--data", str(tmp_path / "a.csv"), "--latitude", "40", "--out", str(tmp_path)]
    assert main(["outlook", *arguments]) == 0
    table, scores = (pd.read_csv(tmp_path / name) for name in ("outlook.csv", "scores.csv"))
    assert list(table)[:6] == ["time", "horizon", "median", "low80", "high80", "p_drought"]
    assert table.time.iloc[[0, -1]].tolist() == ["1998-01-01", "1998-12-01"]
    classes = table.loc[:, "p_extreme_drought":"p_extremely_wet"]
    np.testing.assert_allclose(classes.sum(axis=1), 1)
    np.testing.assert_allclose(classes.iloc[:, :3].sum(axis=1), table.p_drought)
    assert {*scores.model} == {
        "outlook",
        *evaluate.baselines.NAMES[:4],
    } and scores.coverage80.notna().all()
    assert {*table.site, *scores.site} == {"'=<b>$x$"}
    assert "<b>$x$" not in (tmp_path / "report.html").read_text(encoding="utf-8")
