"""Where the records and notebooks are: inside an installed package, beside a checkout's."""

from pathlib import Path
from typing import Literal


def shipped(folder: Literal["data", "notebooks"]) -> Path:
    package = Path(__file__).parent
    installed = package / "_shipped" / folder
    return installed if installed.is_dir() else package.parent / folder
