"""Store the peers' outputs on small simulated inputs, so that the tests need none of them."""

import json
from pathlib import Path

import numpy as np
from vmdpy import VMD

from benchmarks.networks import torch_forecast

FILE = Path(__file__).resolve().parent.parent / "tests" / "peer_outputs.json"


def main() -> None:
    random = np.random.default_rng(0)
    series = (np.sin(np.arange(48) / 2) + random.normal(size=48)).round(3)
    modes, _, centres = VMD(series, 56, 0, 4, 0, 1, 0)
    units, sequences = 3, random.normal(size=(5, 4, 2)).round(3)
    weights = random.normal(size=2 * 4 * units * (2 + units + 1) + 2 * units + 1).round(3)
    pinned = {
        "vmdpy": {"series": series, "modes": modes[np.argsort(-centres[-1])].T.round(12)},
        "torch": {
            "units": units,
            "weights": weights,
            "sequences": sequences,
            "forecast": torch_forecast(weights, units, sequences),
        },
    }
    FILE.write_text(json.dumps(pinned, default=np.ndarray.tolist) + "\n")
