"""Confidence ellipses."""

import math

import numpy as np

from hypodesk.earth.geodesy import Floats, destination, separation
from hypodesk.model import Ellipse, Origin


def confidence_ellipse(covariance_km2: Floats, confidence: float = 0.9) -> Ellipse:
    """The ellipse of a Gaussian error, from the covariance of east and north.

    >>> ellipse = confidence_ellipse(np.diag([4.0, 1.0]))
    >>> round(ellipse.major_km, 2), round(ellipse.minor_km, 2), ellipse.azimuth_deg
    (4.29, 2.15, 90.0)
    """
    variances, axes = np.linalg.eigh(covariance_km2)
    minor, major = np.sqrt(-2 * math.log(1 - confidence) * np.maximum(variances, 0))
    azimuth = math.degrees(math.atan2(*axes[:, 1])) % 180 % 180
    return Ellipse(float(major), float(minor), azimuth, confidence)


def ellipse_outline(latitude: float, longitude: float, ellipse: Ellipse) -> tuple[Floats, Floats]:
    """Latitudes and longitudes around an ellipse, closed."""
    angle = np.linspace(0, 2 * np.pi, 121)
    along, across = ellipse.major_km * np.cos(angle), ellipse.minor_km * np.sin(angle)
    azimuth = ellipse.azimuth_deg + np.degrees(np.arctan2(across, along))
    return destination(latitude, longitude, np.hypot(along, across), azimuth)


def ellipse_holds(origin: Origin, latitude: float, longitude: float) -> bool:
    """Whether a point lies within an origin's ellipse."""
    if not (ellipse := origin.ellipse):
        return False
    apart = separation(origin.latitude, origin.longitude, latitude, longitude)
    angle = math.radians(apart.azimuth_deg - ellipse.azimuth_deg)
    along, across = apart.distance_km * math.cos(angle), apart.distance_km * math.sin(angle)
    major, minor = ellipse.major_km, ellipse.minor_km
    return math.hypot(along * minor, across * major) <= major * minor
