"""Locating an event from its picks."""

from hypodesk.methods.location.ellipse import ellipse_outline
from hypodesk.methods.location.geiger import GeigerParameters, locate_geiger
from hypodesk.methods.location.predict import predicted_times_s
from hypodesk.methods.location.readings import LocationError

__all__ = [
    "GeigerParameters",
    "LocationError",
    "ellipse_outline",
    "locate_geiger",
    "predicted_times_s",
]
