"""The ten default `dronelab reproduce` commands, from empty caches, beside the release's.

Each paper runs three times in turn: the release on two cores, and today's on two and on one.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

import dronelab
from benchmarks.budgets import ROOT
from benchmarks.release import RELEASE, released_tree
from benchmarks.timing import seconds


def reproduce(tree: Path, paper: str, n_cores: int) -> tuple[float, bytes]:
    """The command's seconds, with its imports, compilation and report; and its forecasts.csv."""
    os.sched_setaffinity(0, range(n_cores))
    with tempfile.TemporaryDirectory() as folder:
        caches = dict.fromkeys(["DRONELAB_CACHE", "NUMBA_CACHE_DIR"], f"{folder}/caches")
        command = [sys.executable, "-m", "dronelab", "reproduce", paper, "--out", f"{folder}/out"]
        environment = os.environ | caches | {"PYTHONPATH": str(tree)}
        taken = seconds(
            lambda: subprocess.run(
                command, cwd=tree, env=environment, check=True, capture_output=True
            )
        )
        return taken, Path(folder, "out", "forecasts.csv").read_bytes()


def main() -> None:
    allowed, rows = os.sched_getaffinity(0), {}
    with released_tree() as released:
        for paper in os.environ.get("PAPERS", "").split() or dronelab.papers.titles():
            then, _ = reproduce(released, paper, 2)
            (two, on_two), (one, on_one) = (reproduce(ROOT, paper, n) for n in (2, 1))
            rows[paper] = {RELEASE: then, "two cores": two, "one core": one}
            same = "the same" if on_one == on_two else "DIFFERENT"
            print(f"{paper}: {then:.0f}, {two:.0f} and {one:.0f} s; {same} forecasts", flush=True)
    os.sched_setaffinity(0, allowed)
    table = pd.DataFrame.from_dict(rows, orient="index")
    table.loc["together"] = table.sum()
    print(table.assign(ratio=table[RELEASE] / table["two cores"]).round(2).to_string())
