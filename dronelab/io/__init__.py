"""Files and bundled records in, a Station out."""

from dronelab.io.bundled import load, records
from dronelab.io.read import read_station
from dronelab.io.station import Station

__all__ = ["Station", "load", "read_station", "records"]
