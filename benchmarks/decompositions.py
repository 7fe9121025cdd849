"""The decompositions beside their peers: speed, and error on signals with known parts."""

import numpy as np
import pandas as pd
import vmdpy
from pysdkit import MEMD, TVF_EMD, VMD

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


def vmd() -> None:
    rain = dronelab.load("kenton").data.precip.dropna().tail(840)
    x = ((rain - rain.min()) / np.ptp(rain)).to_numpy()

    def ours() -> np.ndarray:  # the peers' tolerance is absolute, and ours relative
        return decompose.vmd(pd.Series(x), tolerance=1e-7 / x.var()).to_numpy().T[:-1]

    peers = {
        "vmdpy": lambda: vmdpy.VMD(x, 56, 0, 11, 0, 1, 1e-7)[0],
        "PySDKit": lambda: VMD(alpha=56, K=11, tau=0, init="uniform", tol=1e-7).fit_transform(x),
    }
    for name, peer in peers.items():
        race(f"VMD, 11 modes of 840 months of rain, {name}", ours, peer, 9)
        apart = np.abs(ours()[:, None] - peer()).max(axis=2).min(axis=1).max()
        print(f"  largest difference in a mode: {apart:.0e}")


def memd() -> None:
    x = np.random.default_rng(0).normal(size=(12, 420))
    race(
        "MEMD, 12 channels of 420 simulated values, 100 directions, PySDKit",
        lambda: decompose.memd(pd.DataFrame(x.T)),
        lambda: MEMD(n_dir=100).fit_transform(x),
        3,
    )


def main() -> None:
    vmd()
    memd()
    tvf_emd()
