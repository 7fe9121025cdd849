"""Builds the course's website from the README, the notebooks, the docs and the docstrings."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


class BookError(Exception):
    """The site cannot be built. The message gives the cause and the cure."""


def read(path: str) -> str:
    """The text of a file, by its path in the repository."""
    return (ROOT / path).read_text(encoding="utf-8")
