"""How long 'make test' takes."""

import os
import subprocess

from benchmarks.budgets import ROOT
from benchmarks.timing import seconds


def main() -> None:
    def run() -> None:
        subprocess.run(["make", "test"], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)

    os.sched_setaffinity(0, range(os.cpu_count() or 1))  # the tests use every core
    print(f"make test, on {len(os.sched_getaffinity(0))} cores: {seconds(run) / 60:.1f} minutes")
