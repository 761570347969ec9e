"""When an origin's phases reach stations."""

from collections.abc import Sequence

import numpy as np

from hypodesk.earth.geodesy import Floats, distance_azimuth, geocentric_vector
from hypodesk.earth.phases import PHASE_INDEX
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.forward import Earth, Sources
from hypodesk.model import Origin, Station


def predicted_times_s(
    origin: Origin, stations: Sequence[Station], phases: Sequence[str], tables: TravelTimes
) -> Floats:
    """Seconds after the origin time, as (phases, stations), NaN where a phase does not arrive.

    The corrections are those that the origin was located with, so a pick lies off its predicted
    time by exactly its residual.
    """
    depth = np.clip([origin.depth_km or 0.0], 0, MAX_DEPTH_KM)
    source = Sources(geocentric_vector([origin.latitude], [origin.longitude]), depth, np.zeros(1))
    sites = geocentric_vector([s.latitude for s in stations], [s.longitude for s in stations])
    distance, azimuth = distance_azimuth(source.vector[:, None], sites)
    earth = Earth(tables, origin.ellipticity_corrected, origin.elevation_corrected)
    index = np.array([PHASE_INDEX[name] for name in phases], dtype=np.intp)[:, None]
    elevation = np.array([station.elevation_m for station in stations])
    return earth.arrive(index, source, distance, azimuth, elevation).time_s
