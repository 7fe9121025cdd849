"""Where dronelab writes: the cache, which can be deleted at any time, and the user's folders."""

import hashlib
import os
import tempfile
import uuid
from contextlib import suppress
from os import PathLike
from pathlib import Path

from platformdirs import user_cache_path

from dronelab.errors import InputError, warn

MOST_BYTES = 500_000_000  # in each part of the cache
MARK = b"dronelab cache\n"  # starts every entry; a file without it is never pruned
_written: dict[Path, int] = {}  # bytes, by this process since it last pruned each part


def cache_folder(part: str) -> Path:
    return Path(os.environ.get("DRONELAB_CACHE") or user_cache_path("dronelab")) / part


def store(path: Path, content: bytes) -> None:
    """Write aside, then rename: neither an interrupt nor another process sees half an entry."""
    folder, entry = path.parent, _header(content) + content
    draft = folder / f"{uuid.uuid4().hex}.draft"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(entry)
        draft.replace(path)
    except OSError as error:
        warn(f"Results are not being cached ({error.strerror}). Set DRONELAB_CACHE to a folder.")
        return
    finally:
        with suppress(OSError):  # it is gone if all went well
            draft.unlink()
    # Pruning lists the folder, so it follows a process's first entry and then only now and then.
    _written[folder] = _written.get(folder, MOST_BYTES) + len(entry)
    if _written[folder] > MOST_BYTES / 20:
        _written[folder] = 0
        _prune(folder)


def recall(path: Path) -> bytes | None:
    """What was stored, or None if the entry is absent or any bit of it has changed."""
    try:
        entry = path.read_bytes()
    except OSError:
        return None
    content = entry[len(_header(b"")) :]
    if not entry.startswith(_header(content)):
        return None
    with suppress(OSError):  # a read-only cache is still of use
        os.utime(path)  # used now, so pruned last
    return content


def is_mine(path: Path) -> bool:
    """Whether the file exists, and this user wrote it. Windows does not say, and is trusted."""
    try:
        owner = path.lstat().st_uid
    except OSError:
        return False
    return not hasattr(os, "getuid") or owner == os.getuid()


def _header(content: bytes) -> bytes:
    return MARK + hashlib.sha256(content).digest()


def _prune(folder: Path) -> None:
    """Cut an overfull part to four fifths of its limit, keeping the entries used most recently."""
    files = []
    for path in folder.glob("*"):
        with suppress(OSError):  # another process may be pruning too
            if path.is_file():
                status = path.stat()
                files.append((status.st_mtime, status.st_size, path))
    if sum(size for _, size, _ in files) <= MOST_BYTES:
        return
    room = 0.8 * MOST_BYTES
    for _, size, path in sorted(files, reverse=True):
        with suppress(OSError):
            with path.open("rb") as file:
                if file.read(len(MARK)) != MARK:
                    continue
            room -= size
            if room < 0:
                path.unlink()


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
