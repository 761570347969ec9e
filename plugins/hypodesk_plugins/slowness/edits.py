"""Commands on the array in hand."""

from dataclasses import replace
from typing import Any

from hypodesk.core import Session
from hypodesk.earth import KM_PER_DEG, separation
from hypodesk.methods.array.geometry import LEAST_ELEMENTS
from hypodesk.model import Arrival, Ellipse, Origin
from hypodesk_plugins.slowness import loading
from hypodesk_plugins.slowness.arrays import METHOD, new_array
from hypodesk_plugins.slowness.options import VIEW, view
from hypodesk_plugins.slowness.records import Element, SeismicArray
from hypodesk_plugins.slowness.service import array_service


def has_array(session: Session, *_: object) -> SeismicArray | None:
    service = array_service(session)
    return service.feed.array if service and service.is_active else None


def has_option(session: Session, name: str, value: Any) -> bool:
    return bool(getattr(view(session), name) == value)


def toggle_option(session: Session, name: str, value: Any) -> None:
    session.remember(
        VIEW, **{name: not has_option(session, name, True) if value is True else value}
    )


def shows_row(session: Session, id: str) -> bool:
    return id in view(session).rows


def toggle_row(session: Session, id: str) -> None:
    session.remember(VIEW, rows=sorted(set(view(session).rows) ^ {id}))


def follows_peak(session: Session) -> bool:
    service = array_service(session)
    return service is not None and service.steered is None


def follow_peak(session: Session) -> None:
    """Or, if the beams follow it already, hold them where they are."""
    if service := array_service(session):
        service.steer(None if service.steered else service.wave)


def reset_window(session: Session) -> None:
    if service := array_service(session):
        service.reset_window()


def change_element(session: Session, label: str, action: str, **changes: Any) -> None:
    """A station that is not an element yet becomes one."""
    if array := has_array(session):
        elements = {element.label: element for element in array.elements}
        elements[label] = replace(elements.get(label, Element(label)), **changes)
        session.edit(f"{action} {label}", replace(array, elements=tuple(elements.values())))


def new_from_all(session: Session) -> None:
    """For stations that were taken for several arrays, or left out of one."""
    if (service := array_service(session)) and len(service.feed.sensors) >= LEAST_ELEMENTS:
        stations = [sensor.station for sensor in service.feed.sensors]
        labels = {station.label for station in stations}
        if whole := [a for a in service.feed.arrays if labels <= {e.label for e in a.elements}]:
            session.remember(VIEW, array_id=whole[0].id)
            session.notify(f"{whole[0].code} has all of these stations already.")
            return
        others = [*session.project.all(SeismicArray), *service.feed.arrays]
        array = new_array(stations, session.stations(), others)
        session.edit(f"Add the array {array.code}", *service.feed.arrays, array)
        session.remember(VIEW, array_id=array.id)


def refind_arms(session: Session) -> None:
    """Among the elements that are not switched off."""
    if not ((service := array_service(session)) and (array := service.feed.array)):
        return
    on = replace(array, elements=tuple(e for e in array.elements if e.use is not False))
    stations = [sensor.station for sensor in loading.members(on, service.feed.sensors)]
    if len(stations) >= LEAST_ELEMENTS:
        found = new_array(stations, session.stations())
        arms = {element.label: element.arm for element in found.elements}
        elements = tuple(replace(e, arm=arms.get(e.label, e.arm)) for e in array.elements)
        session.edit(
            "Find the arms", replace(array, elements=elements, straight_arms=found.straight_arms)
        )


def reset_elements(session: Session) -> None:
    if array := has_array(session):
        elements = tuple(Element(element.label, element.arm) for element in array.elements)
        session.edit(f"Reset the elements of {array.code}", replace(array, elements=elements))


def delete_array(session: Session) -> None:
    """Its picks stay. Stations that still make an array are found as one again."""
    if array := has_array(session):
        session.edit(f"Forget the array {array.code}", delete=(array,))


def keep_origin(session: Session) -> None:
    """Its ellipse stands for the error region, which on the map is drawn as it is."""
    service = array_service(session)
    if not (service and (array := service.feed.array)):
        return
    found, event = service.locating.location.value, service.feed.event
    if not (found and service.locating.location.is_current):
        session.notify(service.locating.location.problem or "The array gives no epicentre yet.")
        return
    if event is None or service.locating.uses_cursor:
        session.notify("Accept the slowness first, so that the origin rests on stored picks.")
        return
    apart, region = (
        separation(found.latitude, found.longitude, array.latitude, array.longitude),
        found.regions[0],
    )
    along, across = (region.far_deg - region.near_deg) / 2 * KM_PER_DEG, found.half_width_km
    azimuth = float(apart.azimuth_deg)
    picks = [pick for pick in session.picks() if pick.id in found.residual_s]
    origin = Origin(
        event_id=event.id,
        time_ns=found.time_ns,
        latitude=found.latitude,
        longitude=found.longitude,
        depth_km=found.depth_km,
        depth_fixed=found.depth_range_km is None,
        ellipse=Ellipse(
            max(along, across), min(along, across), (azimuth + 90 * (across > along)) % 180
        ),
        n_used=1,
        method=METHOD,
        model=session.models.current.name,
        ellipticity_corrected=False,
        elevation_corrected=False,
        author=array.code,
        arrivals=tuple(
            Arrival(
                pick_id=pick.id,
                phase=pick.phase,
                distance_deg=found.distance_deg,
                azimuth_deg=azimuth,
                residual_s=found.residual_s[pick.id],
                weight=1.0,
            )
            for pick in picks
        ),
        warnings=found.warnings,
        order=max((other.order for other in session.project.origins(event.id)), default=-1) + 1,
    )
    session.edit(f"Keep the epicentre from {array.code}", origin)
    session.notify(f"Kept in the event's list of origins as {origin.label}.")
