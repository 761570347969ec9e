"""Regions and paths on the map, and predicted arrivals on the traces."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from hypodesk.core import Areas, Caption, Line, Mark, Points, Session, Shape
from hypodesk.earth.geodesy import Floats
from hypodesk.earth.partition import Geometry, Partition
from hypodesk.methods.surface import MixedPath
from hypodesk.model import NS
from hypodesk_plugins.mixedpath import state
from hypodesk_plugins.mixedpath.analysis import analyse
from hypodesk_plugins.mixedpath.live import live_waves

_STEP_DEG = 1.95  # the map would halve a step of 2°
_TILE_DEG = 60
_NEAR_POLE_DEG = 89.999  # a pole has no longitude to draw a tile's corner at
_STEP_KM = 1000.0


def _parted(points: Floats, piece: np.ndarray) -> tuple[Floats, Floats]:
    """Latitudes and longitudes, with a NaN wherever another piece starts."""
    parted = np.insert(points, np.flatnonzero(np.diff(piece)) + 1, np.nan, axis=0)
    return parted[:, 1], parted[:, 0]


def outline_of(shapes: Geometry) -> tuple[Floats, Floats]:
    rings = shapely.segmentize(shapely.get_rings(shapely.get_parts(shapes)), _STEP_DEG)
    return _parted(*shapely.get_coordinates(rings, return_index=True))


@lru_cache(maxsize=256)
def _strip_tiles(strip: bytes) -> Floats:
    """Latitudes and longitudes. A strip that an edit has left alone is not cut up again."""
    shape = shapely.from_wkb(strip)
    parallels = np.clip(np.arange(-90, 91, _TILE_DEG), -_NEAR_POLE_DEG, _NEAR_POLE_DEG)
    tiles = [shapely.clip_by_rect(shape, -181, low, 181, high) for low, high in pairwise(parallels)]
    return np.append(outline_of(tiles), [[np.nan]] * 2, axis=1)


@lru_cache(maxsize=2)
def _tiles(partition: Partition) -> list[Floats]:
    """Each region in pieces small enough for any projection to fill."""
    strips = [
        shapely.to_wkb(shapely.clip_by_rect(partition.shapes, west, -91, west + _TILE_DEG, 91))
        for west in range(-180, 180, _TILE_DEG)
    ]
    return [np.hstack(list(map(_strip_tiles, own))) for own in zip(*strips, strict=True)]


def regions(session: Session) -> Iterator[Shape]:
    """The chosen region is the strongest in colour."""
    shown, chosen = state.region_map(session.project), state.chosen_region(session)
    partition = shown.partition
    for index, (region, tiles) in enumerate(zip(shown.regions, _tiles(partition), strict=True)):
        opacity = 0.3 if index == chosen else 0.17
        yield Areas(*tiles, colour=state.region_colour(region), opacity=opacity)
    yield Line(
        *_parted(*partition.borders.in_steps(_STEP_DEG)), colour="text", width=1, opacity=0.5
    )


def vertices(session: Session) -> Iterator[Shape]:
    if session.map_tool == "surface-reshape":
        longitude, latitude = state.region_map(session.project).partition.vertices.T
        yield Points(latitude, longitude, symbol="dot", size=2, colour="text", opacity=0.6)


def _legs(path: MixedPath, region: int) -> tuple[Floats, Floats]:
    ends = zip(path.breaks_km[:-1], path.breaks_km[1:], path.regions, strict=True)
    legs = [np.linspace(a, b, int((b - a) / _STEP_KM) + 2) for a, b, own in ends if own == region]
    return path.places(np.concatenate([np.append(leg, np.nan) for leg in legs]))


def paths(session: Session) -> Iterator[Shape | Caption]:
    """The chosen path, coloured by region, over those to the event's other stations."""
    live = live_waves(session)
    if not (live and (scene := live.scene) and (source := scene.source)):
        return
    if not (site := scene.site):
        yield Points(*np.transpose([source.place]), symbol="star", size=15, colour="origin")
        return
    # It is traced here, and not taken from the job, so that it moves in step with the regions.
    result = analyse(scene.model, source, site, records=None)
    path = result.path
    others = [[source.place, other.place, (np.nan, np.nan)] for other in scene.sites]
    if result.model.settings.arc == "minor" and len(others) <= 200:
        yield Line(*np.reshape(others, (-1, 2)).T, colour="muted", width=1, opacity=0.45)
    if path:
        whole = path.places(np.linspace(0, path.distance_km, 40))
        yield Line(*whole, colour="base", width=6, opacity=0.9, in_fit=True)
        for index in np.unique(path.regions).tolist():
            colour = state.region_colour(result.model.regions.regions[index])
            yield Line(*_legs(path, index), colour=colour, width=3.5)
    else:
        yield Caption(result.problem)
    yield Points(*np.transpose([source.place]), symbol="star", size=15, colour="origin")
    yield Points(*np.transpose([site.place]), symbol="triangle", size=12, colour="station")


def marks(session: Session, stations: object) -> Iterator[Mark]:
    """From the first of the band's groups to the last."""
    if not (live := live_waves(session)):
        return
    results = {result.site.label: result for result in live.paths.value or ()}
    if chosen := live.chosen.value:
        results[chosen.site.label] = chosen
    for label, result in results.items():
        if result.arrival_s:
            first, last = (result.source.time_ns + round(time * NS) for time in result.arrival_s)
            yield Mark(label, first, "R1" if result.model.settings.arc == "minor" else "R2", last)
