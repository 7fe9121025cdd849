"""Store the peers' outputs on small simulated inputs, so that the tests need none of them."""

import json
from pathlib import Path

import numpy as np
import pyvinecopulib as pv
from vmdpy import VMD

from benchmarks.networks import torch_forecast

FILE = Path(__file__).resolve().parent.parent / "tests" / "peer_outputs.json"


COPULAS = [
    ("gaussian", [0.7]), ("gaussian", [-0.95]), ("t", [0.5, 4]), ("t", [-0.3, 9]),
    ("clayton", [2]), ("frank", [-5]), ("frank", [12]), ("gumbel", [2.5]), ("joe", [3]),
    ("bb1", [0.8, 1.6]), ("tawn", [0.4, 0.9, 3]), ("independence", []),
]  # fmt: skip


def copulas(pairs: np.ndarray) -> dict[str, list]:
    cases = []
    for name, parameters in COPULAS:
        family = getattr(pv.BicopFamily, {"t": "student", "independence": "indep"}.get(name, name))
        peer = (
            pv.Bicop(family=family, parameters=np.array(parameters, float).reshape(-1, 1))
            if parameters
            else pv.Bicop()
        )
        cases.append([name, parameters, peer.cdf(pairs).tolist(), peer.hfunc1(pairs).tolist()])
    return {"pairs": pairs.tolist(), "cases": cases}


def main() -> None:
    random = np.random.default_rng(0)
    series = (np.sin(np.arange(48) / 2) + random.normal(size=48)).round(3)
    modes, _, centres = VMD(series, 56, 0, 4, 0, 1, 0)
    units, sequences = 3, random.normal(size=(5, 4, 2)).round(3)
    weights = random.normal(size=2 * 4 * units * (2 + units + 1) + 2 * units + 1).round(3)
    pinned = {
        "pyvinecopulib": copulas(random.uniform(0.02, 0.98, (8, 2)).round(3)),
        "vmdpy": {"series": series, "modes": modes[np.argsort(-centres[-1])].T.round(12)},
        "torch": {
            "units": units,
            "weights": weights,
            "sequences": sequences,
            "forecast": torch_forecast(weights, units, sequences),
        },
    }
    FILE.write_text(json.dumps(pinned, default=np.ndarray.tolist) + "\n")
