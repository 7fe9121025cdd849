"""The release, from git history."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "940277b"


def git(*arguments, encoding="utf-8"):
    try:
        return subprocess.check_output(["git", "-C", ROOT, *arguments], encoding=encoding)
    except (OSError, subprocess.CalledProcessError):
        if os.environ.get("CI"):
            raise
        pytest.skip(f"this copy has no git history back to {RELEASE}")


def unpack_release(folder):
    archive = git("archive", RELEASE, "dronelab", "data", encoding=None)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
