"""The picks that a network would make of an event."""

from collections.abc import Sequence

import numpy as np

from hypodesk.earth.geodesy import geocentric_vector
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location import predicted_times_s
from hypodesk.methods.network.sight import S_ERROR_RATIO, Sight, curves_for, locating_stations
from hypodesk.methods.network.stations import Indices, Network, Scenario, apart_km
from hypodesk.model import NS, Origin, Pick, Station


def detecting_stations(
    latitude: float, longitude: float, network: Network, scenario: Scenario, tables: TravelTimes
) -> Indices:
    """The stations that the scores count on for an event at a place."""
    point = geocentric_vector([latitude], [longitude])
    index = locating_stations(point, network, scenario)
    used = Sight(point, network, curves_for(scenario, tables), index).used[0]
    return np.flatnonzero(used) if index is None else np.sort(index[0][used])


def synthetic_picks(
    truth: Origin,
    stations: Sequence[Station],
    weights: Sequence[float],
    scenario: Scenario,
    tables: TravelTimes,
    random: np.random.Generator,
) -> list[Pick]:
    """P at each station and S at the near ones, with the scenario's Gaussian errors."""
    times = predicted_times_s(truth, stations, ("P", "S"), tables)
    sites = geocentric_vector([s.latitude for s in stations], [s.longitude for s in stations])
    distance_km = apart_km(sites, geocentric_vector(truth.latitude, truth.longitude))
    times[1, distance_km >= scenario.s_within_km] = np.nan
    sigma = scenario.timing_s * np.array([[1], [S_ERROR_RATIO]]) / np.sqrt(weights)
    times += random.normal(0, sigma)
    return [
        Pick(
            event_id=truth.event_id,
            network=stations[site].network,
            station=stations[site].code,
            phase="PS"[wave],
            time_ns=truth.time_ns + round(times[wave, site] * NS),
            uncertainty_s=float(sigma[wave, site]),
            mode="automatic",
            author="synthetic",
        )
        for wave, site in np.argwhere(np.isfinite(times)).tolist()
    ]
