"""The outlook: its skill, its speed beside the release's, and its cost at many stations."""

import os
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pandas as pd

import dronelab
from benchmarks.budgets import ROOT
from benchmarks.release import RELEASE, released_tree
from benchmarks.timing import race

# Two versions of one package cannot share a process, so each answers requests in its own.
SERVER = """
import sys, dronelab
for name in sys.stdin:
    print(dronelab.outlook(dronelab.load(name.strip())).skilful_months, flush=True)
"""
MANY = """
import itertools, resource, sys, time, dronelab
stations = itertools.cycle(dronelab.io.load_network("colorado").values())
dronelab.outlook(dronelab.load("tunis"))  # for the imports
start = time.process_time()
issued = dronelab.network_outlook(itertools.islice(stations, int(sys.argv[1])), progress=False)
seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(f"{len(issued.sites)} stations: {seconds:.1f} s of processor time, {peak / 1024:.0f} MB")
"""


def skill() -> None:
    """SPEI-12 on the long bundled records, in percent."""
    warnings.simplefilter("ignore", dronelab.DronelabWarning)
    rows = {}
    for name in dronelab.io.records().index.drop("wageningen"):
        plain, shifted = (dronelab.outlook(dronelab.load(name), enso=on) for on in (False, True))
        rmse, coverage = shifted.table("rmse"), plain.table("coverage80").loc["outlook"]
        shares = {
            "RMSE below ar, 1": 1 - rmse[1].history / rmse[1].ar,
            "coverage, 1": coverage[1],
            "coverage, 6": coverage[6],
            **shifted.skill(over="history").loc[6].add_prefix("El Niño, 6: "),
            "RMSE below window, 6": 1 - rmse[6].outlook / rmse[6].window,
        }
        rows[name] = {label: 100 * share for label, share in shares.items()} | {
            "skilful months": plain.skilful_months,
            "with El Niño": shifted.skilful_months,
        }
    print(pd.DataFrame(rows).round(1).to_string(), flush=True)


def speed() -> None:
    with released_tree() as tree, serving(ROOT) as ours, serving(tree) as released:
        for name in ("fort-collins", "champion"):
            race(f"{name}, beside {RELEASE}", partial(ours, name), partial(released, name), 7)


@contextmanager
def serving(tree: Path) -> Iterator[Callable[[str], None]]:
    """A function that has the package in ``tree`` issue an outlook."""
    with subprocess.Popen(
        [sys.executable, "-W", "ignore", "-c", SERVER],
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as server:

        def issue(name: str) -> None:
            print(name, file=server.stdin, flush=True)
            if not server.stdout.readline():
                sys.exit(f"The outlook of {tree} failed.")

        yield issue


def scaling() -> None:
    for count in (60, 600):
        subprocess.run([sys.executable, "-W", "ignore", "-c", MANY, str(count)], check=True)


def main() -> None:
    skill()
    speed()
    scaling()
