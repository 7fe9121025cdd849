"""Time and memory of read_station as a simulated daily file grows, beside pandas.read_csv."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import race
from dronelab import read_station


def main() -> None:
    for years in (50, 500):
        days = pd.date_range("1700-01-01", periods=365 * years, name="date")
        values = np.random.default_rng(0).uniform([0, -9, 10], 30, (len(days), 3)).round(1)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "station.csv")
            pd.DataFrame(values, days, ["precip", "tmin", "tmax"]).to_csv(path)
            peer = partial(pd.read_csv, path, parse_dates=["date"])
            race(f"Reading {years} years of days, pandas", partial(read_station, path), peer, 3)
            tracemalloc.start()
            read_station(path)
            print(f"  peak {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
            tracemalloc.stop()
