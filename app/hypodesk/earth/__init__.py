"""The sphere and what is inside it: geodesy, velocity models and travel times."""

from hypodesk.earth.geodesy import KM_PER_DEG, RADIUS_KM, Separation, destination, separation
from hypodesk.earth.traveltimes import Prediction, TravelTimes, travel_times
from hypodesk.earth.velocity import BUILT_IN_MODELS, VelocityModel, layered_model

__all__ = [
    "BUILT_IN_MODELS",
    "KM_PER_DEG",
    "RADIUS_KM",
    "Prediction",
    "Separation",
    "TravelTimes",
    "VelocityModel",
    "destination",
    "layered_model",
    "separation",
    "travel_times",
]
