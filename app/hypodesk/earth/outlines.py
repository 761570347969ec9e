"""From outlines on the sphere to shapes in the rectangle of longitude and latitude."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from hypodesk.earth.geodesy import Floats, floats, normalised, spherical, unit_vector
from hypodesk.earth.partition import GLOBE, GRID_DEG, Geometry, area_share, on_grid, polygons_of
from hypodesk.errors import HypodeskError

_SAG_DEG = 0.3  # how far an edge may stray from the great circle that it stands for
_MOST_HALVINGS = 12


class RegionError(HypodeskError):
    """An outline or an edit of regions that cannot be used."""


@dataclass(frozen=True, eq=False)
class Outline:
    """`mended` says that it crossed itself, and each of its loops was kept."""

    shape: Geometry
    mended: bool = False


def copies(shape: Geometry) -> list[Geometry]:
    """A shape whose longitudes run on past the date line, at each turn that meets the globe."""
    if shape.is_empty:
        return []
    west, _, east, _ = shape.bounds
    turns = range(int(np.ceil((-180 - east) / 360)), int(np.floor((180 - west) / 360)) + 1)
    shifts = (np.array([360.0 * turn, 0]) for turn in turns)
    return [shapely.transform(shape, shift.__add__) for shift in shifts]


def wrapped(shape: Geometry) -> Geometry:
    pieces = [polygons_of(shapely.intersection(copy, GLOBE)) for copy in copies(shape)]
    return polygons_of(shapely.union_all(pieces, grid_size=GRID_DEG))


def enclosed(ring: Floats) -> Outline:
    """What a closed ring of (longitude, latitude) holds. Its longitudes must not jump.

    A ring that ends a full turn from its start holds a pole: the one that makes it smaller.
    """
    mended = not shapely.is_simple(shapely.LineString(ring))
    if abs(ring[-1, 0] - ring[0, 0]) < 180:
        return Outline(wrapped(polygons_of(shapely.make_valid(shapely.Polygon(ring)))), mended)
    # It is closed from its northernmost point, whose way to the pole nothing crosses.
    top, turn = int(ring[:-1, 1].argmax()), ring[-1] - ring[0]
    ring = np.vstack([ring[top:-1], ring[: top + 1] + turn])
    closed = shapely.Polygon([*ring, (ring[-1, 0], 90), (ring[0, 0], 90)])
    return Outline(_smaller_side(wrapped(polygons_of(shapely.make_valid(closed)))), mended)


def drawn_outline(latitude: ArrayLike, longitude: ArrayLike) -> Outline:
    """The smaller side of corners joined by great circles.

    >>> cap = drawn_outline([80, 80, 80, 80], [0, 90, 180, -90]).shape
    >>> shapely.contains_xy(cap, 33, [89.9, 70]).tolist()
    [True, False]
    """
    corners = unit_vector(latitude, longitude)
    if len(corners) < 3:
        raise RegionError("An outline needs at least three corners.")
    outline = enclosed(_along_great_circles(np.vstack([corners, corners[:1]])))
    shape = _smaller_side(outline.shape)
    if area_share(shape) < 1e-10:
        raise RegionError("The outline encloses no area.")
    return Outline(shape, outline.mended)


def hemisphere(latitude: ArrayLike, longitude: ArrayLike) -> Geometry:
    """The half of the globe on the left of the great circle through two points."""
    first, second = unit_vector(latitude, longitude)
    if np.linalg.norm(pole := floats(np.cross(first, second))) < 1e-6:
        raise RegionError("No one great circle runs through these two points.")
    ahead = np.cross(normalised(pole), first)
    half = enclosed(_along_great_circles(np.array([first, ahead, -first, -ahead, first]))).shape
    inside = shapely.intersects_xy(half, *spherical(pole)[::-1])
    return half if inside else polygons_of(GLOBE.difference(half))


def cells_near(
    latitude: float, longitude: float, size_deg: float, radius_deg: float = 0.0
) -> set[tuple[int, int]]:
    """The column and row of the cell under a point, and of those whose centres are in reach."""
    columns, rows = round(360 / size_deg), round(180 / size_deg)
    own = int((longitude + 180) // size_deg) % columns, int((latitude + 90) // size_deg)
    near = np.arange(rows)
    near = near[np.abs((near + 0.5) * size_deg - 90 - latitude) <= radius_deg]
    column, row = np.meshgrid(np.arange(columns), near)
    centres = unit_vector((row + 0.5) * size_deg - 90, (column + 0.5) * size_deg - 180)
    reached = centres @ unit_vector(latitude, longitude) > np.cos(np.radians(radius_deg))
    others = zip(column[reached].tolist(), row[reached].tolist(), strict=True)
    return {(own[0], min(own[1], rows - 1)), *others}


def cells_shape(cells: Iterable[tuple[int, int]], size_deg: float) -> Geometry:
    corner = floats(list(cells)).reshape(-1, 2) * size_deg - (180, 90)
    boxes = shapely.box(*on_grid(corner).T, *on_grid(corner + size_deg).T)
    return polygons_of(shapely.simplify(shapely.union_all(boxes), 0))


def _smaller_side(shape: Geometry) -> Geometry:
    return shape if area_share(shape) <= 0.5 else polygons_of(GLOBE.difference(shape))


def _along_great_circles(vectors: Floats) -> Floats:
    """Points enough that straight edges follow the great circles, with no jump in longitude."""
    if (np.linalg.norm(vectors[1:] + vectors[:-1], axis=1) < 1e-6).any():
        raise RegionError("Two corners in a row are antipodes; put another between them.")
    for _ in range(_MOST_HALVINGS):
        latitude, longitude = spherical(vectors)
        points = np.column_stack([np.unwrap(longitude, period=360), latitude])
        true = normalised(vectors[1:] + vectors[:-1])
        straight = unit_vector(*((points[1:] + points[:-1]) / 2).T[::-1])
        strays = np.degrees(np.linalg.norm(true - straight, axis=1)) > _SAG_DEG
        halved = np.flatnonzero(strays | (np.abs(np.diff(points[:, 0])) > 60))
        if not halved.size:
            break
        vectors = np.insert(vectors, halved + 1, true[halved], axis=0)
    return on_grid(points)
