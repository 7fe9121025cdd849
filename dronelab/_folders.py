"""Where dronelab writes: the cache, which can be deleted at any time, and the user's folders."""

import os
import tempfile
from os import PathLike
from pathlib import Path

from platformdirs import user_cache_path

from dronelab.errors import InputError, warn


def cache_folder(part: str) -> Path:
    return Path(os.environ.get("DRONELAB_CACHE") or user_cache_path("dronelab")) / part


def store(path: Path, content: bytes) -> None:
    """Write aside, then rename: neither an interrupt nor another process sees half an entry."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch) / path.name
            draft.write_bytes(content)
            draft.replace(path)
    except OSError as error:
        warn(f"Results are not being cached ({error.strerror}). Set DRONELAB_CACHE to a folder.")


def writable(name: str | PathLike[str]) -> Path:
    """The folder, made and tried now so that a long run does not fail at its end."""
    folder = Path(name).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"Cannot write to {name} ({error.strerror}). Name another folder."
        ) from None
    return folder
