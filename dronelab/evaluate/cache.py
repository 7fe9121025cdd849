"""Arrays kept on disk between runs."""

import hashlib
import io
from collections.abc import Callable, Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np

from dronelab._folders import cache_folder, recall, store

NUMERIC_LIBRARIES = ("numpy", "scipy", "numba", "EMD-signal", "PyWavelets")


def fingerprint(patterns: Iterable[str], versions: list[str]) -> str:
    """Changes with the package's files that match the patterns, and with the versions."""
    digest = hashlib.sha256(repr(versions).encode())
    for pattern in patterns:
        for source in sorted(Path(__file__).parent.parent.glob(pattern)):
            digest.update(source.read_bytes())
    return digest.hexdigest()


@cache
def code_fingerprint() -> str:
    """Changes with the decompositions' source, the code that runs them, or their libraries."""
    versions = [version(name) for name in NUMERIC_LIBRARIES]
    return fingerprint(["decompose/*.py", "evaluate/walk.py"], versions)


# Taken on import: source edited while a kernel runs is not the code that the kernel is running.
code_fingerprint()


def cached(compute: Callable[[], np.ndarray], data: np.ndarray, settings: str) -> np.ndarray:
    """What ``compute`` returns, from disk if it has run on this data, settings and code."""
    key = hashlib.sha256(f"{code_fingerprint()}|{settings}|".encode() + data.tobytes())
    path = cache_folder("arrays") / key.hexdigest()
    if kept := recall(path):
        return np.load(io.BytesIO(kept))
    result = compute()
    packed = io.BytesIO()
    np.save(packed, result)
    store(path, packed.getvalue())
    return result
