"""Designs on the map."""

from collections.abc import Iterator

import numpy as np

from hypodesk.core import Caption, Line, Points, Polygon, Session, Shape
from hypodesk.earth.geodesy import geographic
from hypodesk.methods.network.stations import Mask
from hypodesk_plugins.network import state, wording
from hypodesk_plugins.network.assessment import is_too_coarse
from hypodesk_plugins.network.edits import real_stations
from hypodesk_plugins.network.generators import Icosahedron, recipe_of
from hypodesk_plugins.network.rasters import difference_raster, score_raster
from hypodesk_plugins.network.records import Candidates, Design, Zone, arrays_of
from hypodesk_plugins.network.scoring import outcome_of

ZONE_COLOURS = {"target": "text", "allowed": "predicted", "forbidden": "error"}
_MOST_EDGES = 8000
_MOST_HANDLES = 40
_MOST_LABELS = 3000


def scores(session: Session) -> Iterator[Shape | Caption]:
    if not (outcome := outcome_of(session)):
        return
    name = state.shown_score(session)
    difference = difference_raster(outcome, name) if state.shows_difference(session) else None
    if raster := difference or score_raster(outcome, outcome.own, name):
        yield raster
    if difference and (pair := outcome.before_and_after):
        yield Caption(f"From {pair[0].design.name} to {pair[1].design.name}", "text")
    if not outcome.own.design.labels:
        yield Caption("Double-click the map to add a station.", "text")
    elif text := wording.degeneracy(outcome.layout):
        yield Caption(text)
    elif not outcome.own.figures[name].covered:
        yield Caption(wording.why_no_value(name, outcome.request.scenario))
    elif not outcome.request.zone and is_too_coarse(outcome.frame.grid, outcome.own.design):
        yield Caption("The grid is too coarse for so many stations: draw a target to see detail.")


def triangles(session: Session) -> Iterator[Shape]:
    """Of a polyhedron or a hexagonal cover. Too many to tell apart are drawn around a selection."""
    outcome, design = outcome_of(session), state.current(session)
    if not (outcome and design) or outcome.own.design.labels != design.labels:
        return
    if not isinstance(recipe_of(design), Icosahedron) and design.generator != "hexagons":
        return
    arrays, edges = arrays_of(design), outcome.layout.edges
    if len(edges) > _MOST_EDGES:
        nearness = arrays.vectors[edges[:, 0]] @ arrays.vectors[state.selected_row(session) or 0]
        edges = edges[np.argpartition(-nearness, _MOST_EDGES // 4)[: _MOST_EDGES // 4]]
    lifts = np.full((len(edges), 1), np.nan)
    ends = (np.hstack([axis[edges], lifts]).ravel() for axis in (arrays.latitude, arrays.longitude))
    yield Line(*ends, colour="text", width=1, opacity=0.35 if len(edges) < 1000 else 0.2)
    rows = outcome.layout.corners
    size = 18 if len(edges) < 1000 else 12
    yield Points(
        arrays.latitude[rows], arrays.longitude[rows], symbol="star", size=size, colour="p"
    )


def zone_shapes(zone: Zone) -> Iterator[Shape]:
    colour, is_target = ZONE_COLOURS[zone.role], zone.role == "target"
    fill = {"target": 0.0, "allowed": 0.1, "forbidden": 0.3}[zone.role]
    yield Polygon(
        zone.latitude, zone.longitude, colour=colour, fill=fill, width=2, in_fit=is_target
    )


def zones(session: Session) -> Iterator[Shape]:
    for zone in session.project.all(Zone):
        yield from zone_shapes(zone)
        if len(zone.latitude) <= _MOST_HANDLES:
            title = f"{zone.role.capitalize()} region: drag a corner, or click one and press Delete"
            yield Points(
                zone.latitude,
                zone.longitude,
                symbol="square",
                size=8,
                colour=ZONE_COLOURS[zone.role],
                filled=False,
                tip=lambda _, title=title: title,  # type: ignore[misc]
            )
    for sites in session.project.all(Candidates):
        yield Points(
            sites.latitude,
            sites.longitude,
            symbol="cross",
            size=8,
            colour="text",
            tip=lambda _: "Candidate site",
        )


def real_sites(session: Session) -> Iterator[Shape]:
    found = real_stations(session)
    yield Points(
        [station.latitude for station in found],
        [station.longitude for station in found],
        size=5,
        colour="muted",
        tip=lambda index: f"{found[index].label}, a real station",
        in_fit=state.current(session) is None,
    )


def _tip(design: Design, row: int) -> str:
    notes = ["locked"] * design.locked[row] + ["switched off"] * (not design.enabled[row])
    return (
        f"{', '.join([design.labels[row], *notes])}\n"
        f"{design.latitude[row]:.4f}°, {design.longitude[row]:.4f}°\n"
        f"noise {design.noise_nm[row]:g} nm, weight {design.weight[row]:g}"
    )


def station_shapes(design: Design, other: Design | None = None) -> Iterator[Shape]:
    """Triangles, or squares if locked; hollow if off; orange where `other` has no such station."""
    arrays, count = arrays_of(design), len(design.labels)
    # The map itself turns symbols into dots while thousands are in sight.
    size = 13 if count <= 60 else 9 if count <= 700 else 4 if count <= 3000 else 7
    new = np.zeros(count, dtype=bool)
    if other and other.id != design.id:
        places = set(zip(other.latitude, other.longitude, strict=True))
        new[:] = [at not in places for at in zip(design.latitude, design.longitude, strict=True)]

    def group(chosen: Mask, locked: bool, colour: str, filled: bool) -> Points:
        rows = np.flatnonzero(chosen & (arrays.locked == locked))
        named = rows.tolist() if rows.size <= _MOST_LABELS else []
        return Points(
            arrays.latitude[rows],
            arrays.longitude[rows],
            symbol="dot" if size < 5 and filled else "square" if locked else "triangle",
            size=size if filled else max(size, 8),
            colour=colour,
            filled=filled,
            labels=[design.labels[row].rpartition(".")[2] for row in named],
            tip=lambda index: _tip(design, rows[index]),
            in_fit=True,
        )

    for locked in (True, False):
        yield group(~arrays.enabled, locked, "muted", False)
        yield group(arrays.enabled & ~new, locked, "text", True)
        yield group(arrays.enabled & new, locked, "origin", True)


def stations(session: Session) -> Iterator[Shape]:
    if not (design := state.current(session)):
        return
    yield from station_shapes(design, session.project.get(Design, state.compared_id(session)))
    if (row := state.selected_row(session)) is not None:
        at = geographic(arrays_of(design).vectors[[row]])
        yield Points(*at, size=24, colour="text", filled=False)
