"""Records from the weather services. docs/data.md says what each gives."""

from dronelab.io.downloads.published_files import download_modes, download_yields
from dronelab.io.downloads.sites import sites
from dronelab.io.downloads.stations import download

__all__ = ["download", "download_modes", "download_yields", "sites"]
