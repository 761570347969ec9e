"""The arrays of a project: those that are stored, and those that its stations suggest."""

import re
from collections.abc import Sequence

from hypodesk.earth import separation
from hypodesk.methods.array import array_geometry, find_arms, find_arrays
from hypodesk.methods.array.geometry import centre_of
from hypodesk.model import LIVE_ORIGIN, Event, Origin, Project, Station, StationIndex
from hypodesk.model.records import content_id
from hypodesk.model.stations import station_id
from hypodesk_plugins.slowness.records import Element, SeismicArray

METHOD = "array"


def known_arrays(
    stored: Sequence[SeismicArray], recording: Sequence[Station], index: StationIndex
) -> list[SeismicArray]:
    """The stored arrays that have data, then any that the remaining stations make."""
    labels = {station.label for station in recording}
    arrays = [array for array in stored if labels & {e.label for e in array.elements}]
    taken = {element.label for array in arrays for element in array.elements}
    for group in find_arrays([station for station in recording if station.label not in taken]):
        arrays.append(new_array(group, index, [*stored, *arrays]))
    return arrays


def new_array(
    stations: Sequence[Station], index: StationIndex, others: Sequence[SeismicArray] = ()
) -> SeismicArray:
    """It is named after what its stations' codes share, and takes no other station's code."""
    centre, networks = centre_of(stations), {station.network for station in stations}
    geometry, network = array_geometry(stations, centre), "" if len(networks) > 1 else min(networks)
    shared = shared_start([station.code.upper() for station in stations])
    stem = (re.sub(r"\d+$", "", shared) or network.upper())[:3]
    name = f"{stem}AR" if stem else "ARRAY"
    taken = {array.code for array in others} | {station.code.upper() for station in stations}
    for code in (name, *(f"{name[: 5 - len(str(n))]}{n}" for n in range(2, 1000))):
        namesakes = [s for s in index.stations if s.code.upper() == code]
        if code not in taken and all(_near(s, centre, geometry.aperture_km) for s in namesakes):
            centre = namesakes[0] if namesakes else centre
            network = centre.network if namesakes else network
            break
    arms = find_arms(geometry)
    return SeismicArray(
        id=content_id(network, code),
        network=network,
        code=code,
        latitude=centre.latitude,
        longitude=centre.longitude,
        elevation_m=centre.elevation_m,
        elements=tuple(
            Element(station.label, "R" if red else "B" if blue else "")
            for station, red, blue in zip(stations, arms.red, arms.blue, strict=True)
        ),
        straight_arms=arms.straight,
    )


def shared_start(codes: Sequence[str]) -> str:
    """
    >>> shared_start(["YKR1", "YKB2"])
    'YK'
    """
    first, last = min(codes), max(codes)
    return next((first[:i] for i, letter in enumerate(first) if letter != last[i]), first)


def _near(one: Station, other: Station, reach_km: float) -> bool:
    apart = separation(one.latitude, one.longitude, other.latitude, other.longitude)
    return bool(apart.distance_km <= reach_km)


def centre_station(array: SeismicArray) -> Station:
    return Station(
        id=station_id(array.network, array.code),
        network=array.network,
        code=array.code,
        latitude=array.latitude,
        longitude=array.longitude,
        elevation_m=array.elevation_m,
    )


def reference_origin(project: Project, event: Event | None) -> Origin | None:
    """An event's origin that owes nothing to one array: a catalogue's, or a network's."""
    if event is None:
        return None
    usable = [
        origin
        for origin in project.origins(event.id)
        if origin.id != LIVE_ORIGIN and origin.method != METHOD and origin.n_used != 1
    ]
    preferred = (origin for origin in usable if origin.id == event.preferred_origin_id)
    return next(preferred, usable[-1] if usable else None)
