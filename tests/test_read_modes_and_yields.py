import numpy as np
import pandas as pd
import pytest

from dronelab import DronelabWarning, InputError
from dronelab.io import YieldPanel, read_modes, read_yields

YEAR = " ".join(f"{month / 10:.1f}" for month in range(1, 13))
HEADER = "YEAR JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"


@pytest.mark.parametrize(
    "text",
    [
        f"2000 2001\n2000 {YEAR}\n2001 -1.5{' -9.90' * 11}\n -9.90\nMade up, one value a month",
        f"{HEADER}\n2000 {YEAR}\n2001 -1.5{'-999.9' * 11}",
        f"Title\n{HEADER}\n2000 {YEAR}\n2001 -1.5{' 99.99' * 11}",
        f"{HEADER[5:]}\n\n2000 {YEAR}\n2001 -1.5",
        "date,value\n" + "".join(f"2000-{m}-01,{m / 10}\n" for m in range(1, 13)) + "2001-1-1,-1.5",
    ],
)
def test_each_layout_of_an_index_gives_the_same_series(write, text):
    mode = read_modes(write(text, "soi.data")).soi
    np.testing.assert_allclose(mode, [*np.arange(1, 13) / 10, -1.5])
    assert mode.index.equals(pd.date_range("2000-01", "2001-01", freq="MS"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"2000 2001\n2000 {YEAR}\n", "end with its fill value"),
        (f"2000 {YEAR[4:]}\n2001 {YEAR}\n", "line 1 has 12 cells"),
        ("no numbers here", "no climate index"),
    ],
)
def test_a_broken_index_file_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_modes(write(text))


def test_real_index_files_agree_with_each_other(shared):
    with pytest.warns(DronelabWarning, match="centred three-month mean"):
        modes = read_modes(sorted((shared / "formats/indices").iterdir()))
    assert modes.abs().max().max() < 31
    assert (modes.soi - modes.cpc_soi_anomaly).abs().max() < 0.2
    assert modes.nina34.corr(modes.nino34_anom) > 0.97 and modes.meiv2.corr(modes.soi) < -0.7


AREAS = "district,season,area_000ha,production_000tonnes\n"


def test_false_zeros_and_zero_areas_are_missing_and_reported(write):
    rows = (
        "A,1990-91,2,5\nA,1991-92,2,0\nA,1992-93,2,6\nB,1990-91,0,0\nB,1991-92,0,1\nB,1992-93,4,4"
    )
    panel = read_yields(write(AREAS + rows))
    np.testing.assert_array_equal(panel.data, [[2500, np.nan], [np.nan, np.nan], [3000, 1000]])
    notes = " ".join(panel.notes)
    assert all(text in notes for text in ("no area", "no production", "late: B", "gaps: A"))


NASS = "Year,Period,State,County,Data Item,Domain,Value\n" + "\n".join(
    f'{year},{period},IOWA,,"{crop} - YIELD, MEASURED IN {unit} / ACRE",TOTAL,{value}'
    for year, period, crop, unit, value in [
        (2000, "YEAR", "WHEAT", "BU", 50),
        (2000, "YEAR - AUG FORECAST", "WHEAT", "BU", 40),
        (2001, "YEAR", "WHEAT", "BU", "(D)"),
        (2000, "YEAR", "COTTON", "LB", '"1,000"'),
    ]
)


def test_nass_drops_forecasts_and_weighs_a_bushel_by_its_crop(write):
    with pytest.raises(InputError, match=r"WHEAT; COTTON.*--crop"):
        read_yields(write(NASS))
    # The usual factors: 67.25 kg/ha for a bushel of wheat, and 1.121 for a pound, to the acre.
    assert read_yields(write(NASS), crop="wheat").data.Iowa.item() == pytest.approx(3362.5, abs=0.3)
    assert read_yields(write(NASS), crop="cotton").data.Iowa.item() == pytest.approx(1121, abs=0.3)


@pytest.mark.parametrize(
    "rows",
    [
        "X,Yield,Rice,2000,hg/ha,25000",
        "X,Yield,Rice,2000,100 g/ha,25000",
        "X,Area harvested,Rice,2000,ha,2\nX,Production,Rice,2000,t,5",
    ],
)
def test_faostat_in_its_old_and_new_units(write, rows):
    assert read_yields(write(f"Area,Element,Item,Year,Unit,Value\n{rows}")).data.X.item() == 2500


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,yield\n2000,3", "no unit is stated"),
        ("year,yield (bu/acre)\n2000,3", "depends on the crop"),
        (AREAS.replace("tonnes", "bales") + "A,1990,1,1", "bales of 170 kg"),
        (AREAS + "A,1990,1,1\nA,1990,1,2", "several values in 1990"),
        (AREAS + "A,1990,1,-4", "negative"),
        (AREAS + "A,soon,1,1\nA,1990,1,1", "not a year"),
        ("year,yield (hg/ha)\n2000,9.596", "no crop gives"),
        ("year,rain\n2000,3", "no yield"),
    ],
)
def test_an_unclear_yield_table_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_yields(write(text))


def test_a_panel_refuses_a_zero_yield():
    with pytest.raises(InputError, match="zero or less in 2001"):
        YieldPanel(pd.DataFrame({"A": [1, 0]}, [2000, 2001]))


def test_punjab_has_the_extremes_of_the_thesis_table(shared):
    wheat = read_yields(shared / "sites/punjab/punjab_wheat_districts_1981_2008.csv").data
    np.testing.assert_allclose(wheat[["Rawalpindi", "Sialkot"]].min(), [624.01, 598.89], atol=0.5)


def test_real_nass_files_agree_on_maryland(shared):
    one, many = (
        read_yields(shared / "formats/yield" / name).data.Maryland.loc[2000:2022]
        for name in ("nass_quickstats_maryland.csv", "nass_corn_yield_states.csv")
    )
    pd.testing.assert_series_equal(one, many)
