"""Arrays kept on disk between runs."""

import hashlib
import io
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np

from dronelab._folders import cache_folder, store

NUMERIC_LIBRARIES = ("numpy", "scipy", "numba", "EMD-signal", "PyWavelets")


@cache
def code_fingerprint() -> str:
    """Changes with the decompositions' source, the code that runs them, or their libraries."""
    package = Path(__file__).parent.parent
    sources = [*sorted(package.glob("decompose/*.py")), package / "evaluate" / "walk.py"]
    digest = hashlib.sha256(repr([version(name) for name in NUMERIC_LIBRARIES]).encode())
    for source in sources:
        digest.update(source.read_bytes())
    return digest.hexdigest()


# Taken on import: source edited while a kernel runs is not the code that the kernel is running.
code_fingerprint()


def cached(compute: Callable[[], np.ndarray], data: np.ndarray, settings: str) -> np.ndarray:
    """What ``compute`` returns, from disk if it has run on this data, settings and code."""
    key = hashlib.sha256(f"{code_fingerprint()}|{settings}|".encode() + data.tobytes())
    path = cache_folder("arrays") / f"{key.hexdigest()}.npz"
    # An .npz has a checksum, so a damaged entry fails to load and is computed again.
    damaged = (OSError, ValueError, EOFError, KeyError, zipfile.BadZipFile)
    with suppress(*damaged), path.open("rb") as file, np.load(file) as entry:
        return entry["result"]
    result = compute()
    packed = io.BytesIO()
    np.savez(packed, result=result)
    store(path, packed.getvalue())
    return result
