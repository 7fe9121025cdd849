"""Files, downloads and bundled records in; a Station or a YieldPanel out."""

from dronelab.io.bundled import climate_modes, india_climate, load, load_yields, records
from dronelab.io.downloads import download, download_modes, download_yields, sites
from dronelab.io.modes import read_modes
from dronelab.io.panel import YieldPanel
from dronelab.io.read import read_station
from dronelab.io.station import Station
from dronelab.io.yields import read_yields

__all__ = [
    "Station",
    "YieldPanel",
    "climate_modes",
    "download",
    "download_modes",
    "download_yields",
    "india_climate",
    "load",
    "load_yields",
    "read_modes",
    "read_station",
    "read_yields",
    "records",
    "sites",
]
