"""Map layers that show how a location comes about: rays, bisectors, circles and the misfit."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from hypodesk.core import Caption, Line, Points, Polygon, Raster, Session, Shape
from hypodesk.earth.geodesy import Floats, geographic
from hypodesk.methods.location import Group, ellipse_outline
from hypodesk.methods.location.j0 import J0
from hypodesk.methods.location.loci import s_minus_p_circles
from hypodesk.methods.location.yzx import Bisector, Yzx
from hypodesk.model import Origin
from hypodesk_plugins.location import geometry, wording
from hypodesk_plugins.location.case import chosen_locator
from hypodesk_plugins.location.drawing import picked_stations
from hypodesk_plugins.location.records import drawn_lines, group_colour, selected_line, sub_networks
from hypodesk_plugins.location.studies import result

_MOST_DETAILED_GROUPS = 6
_MOST_CAPTIONS = 3
_MOST_CIRCLES = 40


def _lines(courses: Iterable[Floats], **style: Any) -> Line:
    parts = [np.vstack([course, np.full(3, np.nan)]) for course in courses]
    return Line(*geographic(np.vstack(parts) if parts else np.empty((0, 3))), **style)


def _solution(origin: Origin, name: str, colour: str, tip: str, **style: Any) -> Iterator[Shape]:
    if origin.ellipse:
        outline = ellipse_outline(origin.latitude, origin.longitude, origin.ellipse)
        yield Polygon(*outline, colour=colour, fill=0.08, width=1, **style)
        tip += f"\n{wording.position(origin)}\n{wording.axes(origin.ellipse)}"
    place = [origin.latitude], [origin.longitude]
    yield Points(*place, symbol="square", size=7, colour=colour, labels=[name], tip=lambda _: tip)


def _crossing(session: Session, made: J0 | Yzx, method: str) -> Iterator[Shape | Caption]:
    """Unless it is the live origin, which has its star."""
    locator = chosen_locator(session)
    if made.origin and made.crossing and not (locator and locator.id == method):
        tip = f"{method.upper()}: the lines cross at {made.crossing.angle_deg:.0f}°"
        yield from _solution(made.origin, method.upper(), "text", tip, close_up=True)
    yield from map(Caption, made.warnings[:_MOST_CAPTIONS])


def j0(session: Session) -> Iterator[Shape | Caption]:
    """Each sub-network in its colour: stations, solution, ellipse, ray and wedge."""
    made: J0 | None = result(session, "j0")
    target, stations = geometry.epicentre(session), picked_stations(session)
    groups = [found.group for found in made.groups] if made else []
    groups = groups or [Group(group.name, group.stations) for group in sub_networks(session)]
    detailed = len(groups) <= _MOST_DETAILED_GROUPS or len(groups) == len(sub_networks(session))
    for place, group in enumerate(groups if detailed else ()):
        held = [station for label, station in stations.items() if group.holds(label)]
        places = [s.latitude for s in held], [s.longitude for s in held]
        yield Points(
            *places,
            size=19 if len(stations) <= 60 else 13,
            colour=group_colour(place),
            filled=False,
        )
    if not made:
        return
    drawn = {line.name for line in drawn_lines(session, "ray")}
    arrays = (geometry.ray_course(ray, target) for ray in made.other_rays if ray.name not in drawn)
    yield _lines(arrays, colour="muted", width=1, dashed=True)
    for place, found in enumerate(made.groups):
        if not (found.ray and found.origin):
            continue
        colour = group_colour(place if detailed else 0)
        yield _lines(
            [geometry.ray_course(found.ray, target)], colour=colour, width=2 if detailed else 1
        )
        if detailed:
            outline = geographic(geometry.wedge(found.ray, target))
            yield Polygon(*outline, colour=colour, width=1, fill=0.5, opacity=0.3)
            yield from _solution(
                found.origin, found.group.name, colour, f"Group {found.group.name} alone"
            )
    yield from _crossing(session, made, "j0")


def _construction(bisector: Bisector, colour: str, named: bool) -> Iterator[Shape]:
    first, second, third = bisector.sites
    yield _lines([np.array([first, third])], colour=colour, width=1, opacity=0.8)
    yield _lines([np.array([second, bisector.induced])], colour=colour, width=1, dashed=True)
    if len(bisector.labels) == 3:
        points = geographic(np.array([bisector.induced, first, second, third][: 4 if named else 1]))
        tip = f"S4: the wave is here when it reaches {bisector.labels[1]}"
        yield Points(points[0][:1], points[1][:1], size=7, colour=colour, tip=lambda _: tip)
        if named:
            yield Points(*points, symbol="dot", size=16, opacity=0, labels=["S4", "S1", "S2", "S3"])


def lines(session: Session) -> Iterator[Shape | Caption]:
    """The lines that were drawn, the selected one in bold, and the automatic bisectors."""
    made: Yzx | None = result(session, "yzx")
    target, chosen = geometry.epicentre(session), selected_line(session)
    if made:
        automatic = (geometry.bisector_course(bisector, target) for bisector in made.automatic)
        yield _lines(automatic, colour="other", width=1, opacity=0.7)
    courses, bisectors = geometry.courses(session), geometry.bisectors(session)
    for line in drawn_lines(session):
        if line.id not in courses:
            continue
        colour = "origin" if line == chosen else "other" if line.shape == "bisector" else "text"
        if isinstance(bisector := bisectors.get(line.id), Bisector):
            yield from _construction(bisector, colour, named=line == chosen)
        elif line.shape == "ray":
            outline = geographic(geometry.wedge(line, target))
            yield Polygon(*outline, colour=colour, width=1, fill=0.5, opacity=0.2)
            yield Points([line.latitude], [line.longitude], size=5, colour=colour)
        yield _lines([courses[line.id]], colour=colour, width=2.5 if line == chosen else 1.5)
    if made:
        yield from _crossing(session, made, "yzx")


def circles(session: Session) -> Iterator[Shape | Caption]:
    """Around the stations that have both P and S, nearest first, at the depth of the origin."""
    origin = geometry.epicentre(session)
    if session.picks() and (tables := session.models.tables()):
        depth = (origin.depth_km or 0.0) if origin else 0.0
        found = s_minus_p_circles(session.picks(), session.stations(), tables, depth)
        outlines = (circle.outline() for circle in found[:_MOST_CIRCLES])
        yield _lines(outlines, colour="s", width=1, opacity=0.8)
        if not found:
            yield Caption("S − P circles need a station with both a P and an S.", "muted")


def misfit(session: Session) -> Iterator[Shape]:
    if made := result(session, "misfit"):
        top = max(float(np.quantile(made.rms_s, 0.9)), 0.01)
        least = max(float(made.rms_s.min()), top / 100)
        yield Raster(
            made.latitude,
            made.longitude,
            values=np.maximum(made.rms_s, least),
            title="Weighted rms (s)",
            colours="viridis_r",
            limits=(least, max(top, 1.5 * least)),
            logarithmic=True,
            opacity=0.6,
        )


def _cloud(origins: Sequence[Origin], names: Sequence[str], colour: str, symbol: Any) -> Points:
    places = [origin.latitude for origin in origins], [origin.longitude for origin in origins]
    return Points(*places, symbol=symbol, size=6, colour=colour, tip=lambda index: names[index])


def scatter(session: Session) -> Iterator[Shape]:
    """The origins of the jackknife and of the other crusts, while their panels are in view."""
    if found := [row for row in result(session, "jackknife") or () if row.origin]:
        names = [f"Without {row.station}" for row in found]
        yield _cloud([row.origin for row in found], names, "accent", "cross")
    for method, colour, symbol in (("geiger", "p", "circle"), ("j0", "s", "square")):
        if runs := [run for run in result(session, "sensitivity") or () if getattr(run, method)]:
            names = [f"{method.capitalize()}, {run.model.name}" for run in runs]
            yield _cloud([getattr(run, method) for run in runs], names, colour, symbol)
