"""Files and bundled records in, a Station out."""

from dronelab.io.bundled import climate_modes, load, records
from dronelab.io.read import read_station
from dronelab.io.station import Station

__all__ = ["Station", "climate_modes", "load", "read_station", "records"]
