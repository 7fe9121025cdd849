"""Evapotranspiration, drought indices, their classes and drought events."""

from dronelab.indices.aridity import de_martonne, de_martonne_class
from dronelab.indices.events import drought_class, drought_events
from dronelab.indices.pet import hargreaves, penman_monteith, thornthwaite, vapour_pressure
from dronelab.indices.solar import daylight_hours, extraterrestrial_radiation
from dronelab.indices.standardised import FittedIndex, fit_spei, fit_spi, spei, spi

__all__ = [
    "FittedIndex",
    "daylight_hours",
    "de_martonne",
    "de_martonne_class",
    "drought_class",
    "drought_events",
    "extraterrestrial_radiation",
    "fit_spei",
    "fit_spi",
    "hargreaves",
    "penman_monteith",
    "spei",
    "spi",
    "thornthwaite",
    "vapour_pressure",
]
