"""How firm a location is: without each station in turn, and under other crusts."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, separation
from hypodesk.earth.velocity import VelocityModel, layered_model
from hypodesk.methods.location.readings import LocationError
from hypodesk.model import Origin, Pick, StationIndex


def _crust(name: str, moho_km: float, vp: float, pn: float) -> VelocityModel:
    return layered_model(name, [0, moho_km], [vp, pn], [vp / 1.73, pn / 1.78])


# Not any region's own, but the span of continental crust around iasp91's 35 km and 8.04 km/s.
CRUSTS = (
    VelocityModel("iasp91"),
    _crust("thin crust", 25, 6.1, 8.0),
    _crust("thick crust", 50, 6.4, 8.1),
    _crust("slow mantle", 35, 6.1, 7.8),
    _crust("fast mantle", 40, 6.5, 8.3),
)


@dataclass(frozen=True)
class LeftOut:
    """The origin without one station; None if there is none without it."""

    station: str
    origin: Origin | None


def jackknife(
    picks: Sequence[Pick], stations: StationIndex, locate: Callable[[list[Pick]], Origin]
) -> Iterator[LeftOut]:
    """Locate again without each station that has a reading in use."""
    labels = [_label(pick, stations) for pick in picks]
    for label in jackknife_stations(picks, stations):
        origin = None
        with contextlib.suppress(LocationError):
            origin = locate([pick for pick, own in zip(picks, labels, strict=True) if own != label])
        yield LeftOut(label, origin)


def jackknife_stations(picks: Sequence[Pick], stations: StationIndex) -> list[str]:
    in_use = (
        p for p in picks if p.use_time or (p.use_backazimuth and p.backazimuth_deg is not None)
    )
    return [label for label in dict.fromkeys(_label(pick, stations) for pick in in_use) if label]


def _label(pick: Pick, stations: StationIndex) -> str:
    station = stations.find(pick.network, pick.station, pick.time_ns).station
    return station.label if station else ""


def offsets_km(centre: Origin, origins: Sequence[Origin]) -> Floats:
    """East and north of a centre, as (origins, 2)."""
    places = [origin.latitude for origin in origins], [origin.longitude for origin in origins]
    apart = separation(centre.latitude, centre.longitude, *places)
    azimuth = np.radians(apart.azimuth_deg)
    return np.column_stack([np.sin(azimuth), np.cos(azimuth)]) * apart.distance_km[:, None]


def spread_km(origins: Sequence[Origin]) -> float:
    """The root mean square distance of epicentres from their mean."""
    offsets = offsets_km(origins[0], origins)
    return float(np.sqrt(offsets.var(axis=0).sum()))


def jackknife_error_km(origins: Sequence[Origin]) -> float:
    """Tukey's standard error of the epicentre, from the origins of a jackknife."""
    return spread_km(origins) * float(np.sqrt(len(origins) - 1))
