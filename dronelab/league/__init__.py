"""The league table: methods by stations by horizons by seeds, all causal."""

from dronelab.league.table import League, compare

__all__ = ["League", "compare"]
