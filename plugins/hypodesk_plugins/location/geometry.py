"""The courses of drawn lines, as unit vectors, for drawing them and for finding them by mouse."""

import numpy as np

from hypodesk.core import Session
from hypodesk.earth.geodesy import (
    KM_PER_DEG,
    Floats,
    distance_azimuth,
    geocentric_vector,
    normalised,
    travel,
)
from hypodesk.methods.location import Ray
from hypodesk.methods.location.loci import hyperbola
from hypodesk.methods.location.onsets import first_onsets, time_curve
from hypodesk.methods.location.yzx import Bisector
from hypodesk.model import LIVE_ORIGIN, Origin
from hypodesk_plugins.location.records import DrawnLine, drawn_lines
from hypodesk_plugins.location.studies import result

_OVERSHOOT = 1.35
_BLIND_RAY_DEG = 30.0
_SIGMAS_AT_90 = 1.645


def epicentre(session: Session) -> Origin | None:
    """The origin that constructions are drawn to. It stays put while a trial one is dragged."""
    return session.project.get(Origin, LIVE_ORIGIN, session.selection.event_id) or session.origin()


def vector_of(place: Origin | Ray | DrawnLine) -> Floats:
    return geocentric_vector(place.latitude, place.longitude)


def ray_course(ray: Ray | DrawnLine, target: Origin | None, turn_deg: float = 0.0) -> Floats:
    """From its start to somewhat beyond a target."""
    start = vector_of(ray)
    reach = distance_azimuth(start, vector_of(target))[0] * _OVERSHOOT if target else _BLIND_RAY_DEG
    return travel(start, np.linspace(0, min(float(reach), 175), 40), ray.azimuth_deg + turn_deg)


def wedge(ray: Ray | DrawnLine, target: Origin | None) -> Floats:
    """The outline within which the true direction lies nine times in ten."""
    half, start = min(_SIGMAS_AT_90 * ray.sigma_deg, 60), vector_of(ray)
    course = ray_course(ray, target, -half)
    reach = distance_azimuth(start, course[-1])[0]
    end = travel(start, reach, ray.azimuth_deg + np.linspace(-half, half, 9))
    return np.vstack([course, end, ray_course(ray, target, half)[::-1]])


def bisector_course(bisector: Bisector, target: Origin | None) -> Floats:
    """Through the middle of S2–S4, and on to somewhat beyond a target."""
    middle = normalised(bisector.sites[1] + bisector.induced)
    along = np.cross(bisector.pole, middle)
    size = np.arccos(np.clip(bisector.sites @ middle, -1, 1)).max()
    ends = [-3 * size, 3 * size]
    if target:
        reach = np.arctan2(vector_of(target) @ along, vector_of(target) @ middle)
        ends = [min(reach, 0) - 0.7 * size, max(reach, 0) + 0.7 * size]
    angle = np.linspace(max(ends[0], -np.pi), min(ends[1], np.pi), 40)[:, None]
    return np.asarray(middle * np.cos(angle) + along * np.sin(angle))


def bisectors(session: Session) -> dict[str, Bisector | str]:
    """By the id of its line, each bisector that has been worked out, or why there is none."""
    made = result(session, "yzx")
    found = dict(zip(made.triples, made.drawn, strict=True)) if made else {}
    lines = drawn_lines(session, "bisector")
    return {line.id: found[line.stations] for line in lines if line.stations in found}


def hyperbola_course(session: Session, line: DrawnLine) -> Floats | str:
    """Or why there is none."""
    onsets, tables = first_onsets(session.picks(), session.stations()), session.models.tables()
    if lacking := [label for label in line.stations if label not in onsets]:
        return f"{lacking[0]} has no P in use"
    if not tables:
        return "waiting for the travel times"
    origin = epicentre(session)
    curve = time_curve(tables, (origin.depth_km or 0.0) if origin else 0.0)
    course = hyperbola(onsets[line.stations[0]], onsets[line.stations[1]], curve)
    return course if len(course) else "the times differ by more than the model allows"


def courses(session: Session) -> dict[str, Floats]:
    """Of every line that is shown, by its id."""
    target = epicentre(session)
    found = {line.id: ray_course(line, target) for line in drawn_lines(session, "ray")}
    for id, bisector in bisectors(session).items():
        if not isinstance(bisector, str):
            found[id] = bisector_course(bisector, target)
    for line in drawn_lines(session, "hyperbola"):
        if not isinstance(course := hyperbola_course(session, line), str):
            found[line.id] = course
    return found


def distance_to_km(course: Floats, point: Floats) -> float:
    """From a point to the nearest part of a course."""
    start, step = course[:-1], np.diff(course, axis=0)
    share = ((point - start) * step).sum(axis=1) / np.maximum((step * step).sum(axis=1), 1e-30)
    nearest = normalised(start + step * np.clip(share, 0, 1)[:, None])
    return float(distance_azimuth(point, nearest)[0].min() * KM_PER_DEG)
