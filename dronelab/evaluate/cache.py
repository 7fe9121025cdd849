"""Arrays kept on disk between runs. The folder can be deleted at any time."""

import hashlib
import os
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from dronelab.errors import warn

NUMERIC_LIBRARIES = ("numpy", "scipy", "numba", "EMD-signal")


def cache_folder() -> Path:
    return Path(os.environ.get("DRONELAB_CACHE") or user_cache_path("dronelab")) / "arrays"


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
    path = cache_folder() / f"{key.hexdigest()}.npz"
    # An .npz has a checksum, so a damaged entry fails to load and is computed again.
    damaged = (OSError, ValueError, EOFError, KeyError, zipfile.BadZipFile)
    with suppress(*damaged), path.open("rb") as file, np.load(file) as entry:
        return entry["result"]
    result = compute()
    try:
        _store(path, result)
    except OSError as error:
        warn(f"Results are not being cached ({error.strerror}). Set DRONELAB_CACHE to a folder.")
    return result


def _store(path: Path, result: np.ndarray) -> None:
    """Write aside, then rename: neither an interrupt nor another process sees half an entry."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch) / path.name
        np.savez(draft, result=result)
        draft.replace(path)
