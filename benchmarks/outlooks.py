"""The outlook's hindcast of SPEI-12 on the six long bundled records."""

import time
import warnings

import pandas as pd

import dronelab


def main() -> None:
    warnings.simplefilter("ignore", dronelab.DronelabWarning)
    rows = {}
    for name in dronelab.io.records().index.drop("wageningen"):
        start = time.perf_counter()
        outlook = dronelab.outlook(dronelab.load(name))
        rmse, coverage = outlook.table("rmse")[1], outlook.table("coverage80").loc["outlook"]
        rows[name] = rmse[["outlook", "ar", "window"]].to_dict() | {
            "below ar": 1 - rmse.outlook / rmse.ar,
            "coverage, 1 ahead": coverage[1],
            "coverage, all": coverage.mean(),
            "skilful months": outlook.skilful_months,
            "seconds": time.perf_counter() - start,
        }
    table = pd.DataFrame(rows).T
    print(pd.concat([table, table.mean().to_frame("mean").T]).round(3).to_string())
