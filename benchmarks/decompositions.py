"""The decompositions beside their peers: speed, and error on signals with known parts."""

import numpy as np
import pandas as pd
from pysdkit import TVF_EMD

import dronelab
from benchmarks import signals
from benchmarks.timing import race
from dronelab import decompose

SEEDS = range(200, 230)  # the algorithm was developed on seeds 0 to 119


def error(modes: np.ndarray, parts: list[np.ndarray]) -> float:
    """Each true part's relative distance from the mode nearest to it, averaged. Ends count."""
    nearest = [np.linalg.norm(modes - part, axis=1).min() / np.linalg.norm(part) for part in parts]
    return float(np.mean(nearest))


def tvf_emd() -> None:
    def ours(x: np.ndarray) -> np.ndarray:
        return decompose.tvf_emd(pd.Series(x)).to_numpy().T

    def peer(x: np.ndarray) -> np.ndarray:
        return TVF_EMD(max_imf=11).fit_transform(x)

    spi = dronelab.indices.spi(dronelab.load("fort-collins").data.precip, 12).to_numpy()[-500:]
    race("TVF-EMD, 500 months of SPI-12, PySDKit", lambda: ours(spi), lambda: peer(spi), 5)
    for make in (signals.three_tones, signals.close_tones, signals.chirp, signals.burst):
        cases = [make(np.random.default_rng(seed)) for seed in SEEDS]
        mine, theirs = (
            np.array([error(method(sum(parts)), parts) for parts in cases])
            for method in (ours, peer)
        )
        print(
            f"  {make.__name__}: mean error {mine.mean():.3f}, PySDKit {theirs.mean():.3f}; "
            f"ours is lower in {(mine < theirs).sum()} of {len(cases)}",
            flush=True,
        )


def main() -> None:
    tvf_emd()
