"""Time and peak memory of dronelab compare, with ten times the stations."""

import tempfile
from pathlib import Path

import dronelab
from benchmarks.budgets import measure


def main() -> None:
    record = dronelab.load("tunis")
    for count in (10, 100):
        with tempfile.TemporaryDirectory() as folder:
            files = [str(Path(folder, f"simulated-{seed}.csv")) for seed in range(count)]
            for seed, file in enumerate(files):
                dronelab.evaluate.as_noise(record, seed=seed).data.to_csv(file)
            command = ["-m", "dronelab", "compare", "--papers", "ensemble-anfis", "--data", *files]
            seconds, peak = measure([*command, "--out", folder], folder)
        print(f"{count} simulated stations: {seconds:.0f} s, {peak:.0f} MB", flush=True)
