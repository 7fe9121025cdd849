"""The weather services' formats: small files written by each format's rules, then real ones."""

import numpy as np
import pytest

from dronelab import DronelabWarning, InputError, read_station

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def adjusted(element, unit, site="TESTVILLE"):
    header = "Year," + "".join(f" {month}, ," for month in MONTHS) + " Annual, "
    cells = [f"{month}.5, " for month in range(1, 13)]
    cells[1], cells[2] = "-9999.9,M", "3.5,E"
    title = f"1,{site} ,PE,not joined, {element}, {unit}, 2020"
    return f"{title}\n1,{site},PE,non jointe, é, {unit}, 2020\n{header}\n{header}\n" + (
        "2001," + ",".join(cells) + ", 99.9, \n"
    )


def test_adjusted_monthly_files_join_into_one_station(write):
    rain = write(adjusted("Monthly total of precipitation", "mm"), "mt.txt", "latin-1")
    heat = write(adjusted("Monthly mean of daily maximum temperature", "Deg Celsius"), "mx.txt")
    station = read_station([rain, heat])
    assert (station.name, list(station.data)) == ("Testville", ["precip", "tmax"])
    np.testing.assert_array_equal(station.data.precip[:4], [1.5, np.nan, 3.5, 4.5])
    assert len(station.data) == 12


def test_adjusted_snowfall_is_not_taken_for_precipitation(write):
    with pytest.raises(InputError, match="snow"):
        read_station(write(adjusted("Monthly total of daily adjusted snowfall", "mm")))


def test_joining_different_stations_is_said(write):
    rain = write(adjusted("Monthly total of precipitation", "mm", "HERE"), "a")
    heat = write(adjusted("Monthly mean of minimum temperature", "Deg C", "THERE"), "b")
    with pytest.warns(DronelabWarning, match="different stations"):
        read_station([rain, heat])


def test_ghcn_is_in_tenths_and_distrusts_flagged_values(write):
    rows = [
        "20000101,PRCP,125,,,S,",
        "20000101,TMAX,-35,,,S,",
        "20000101,SNOW,900,,,S,",
        "20000102,PRCP,0,T,,S,",
        "20000103,PRCP,9000,,X,S,",
        "20000104,PRCP,0,P,,S,",
        "20000106,PRCP,10,,,S,0700",
    ]
    station = read_station(write("\n".join(f"XXM00000001,{row}" for row in rows)))
    np.testing.assert_array_equal(station.data.precip, [12.5, 0, np.nan, np.nan, np.nan, 1])
    assert (station.name, station.data.tmax.iloc[0]) == ("XXM00000001", -3.5)


def test_charlottetown_months_add_up_to_the_files_annual_column(shared):
    path = shared / "sites/charlottetown/mt8300300.txt"
    years = read_station(path).data.precip.resample("YS").sum(min_count=12).dropna()
    rows = [line.split(",") for line in path.read_text("latin-1").splitlines()[4:]]
    annual = {int(row[0]): float(row[25]) for row in rows}
    assert len(years) > 120
    np.testing.assert_allclose(years, [annual[year] for year in years.index.year], atol=0.6)


@pytest.mark.parametrize("name", ["CHM00053898", "CHM00057083"])
def test_henan_has_a_monsoon_climate(shared, name):
    months = read_station(shared / f"sites/henan/{name}.csv").during("1951:2012").monthly()
    assert 520 < 12 * months.precip.mean() < 700
    assert months.precip.groupby(months.index.month).mean().idxmax() == 7
    assert 19 < months.tmax.mean() < 22
