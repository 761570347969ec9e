"""Land or sea, by the coastline that the map draws (Natural Earth, 1:50 million)."""

from functools import cache

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from hypodesk.earth.geodesy import Floats, floats, wrap_longitude
from hypodesk_resources import resource

_CELL_DEG = 0.1
_NEAR_POLE_DEG = 89.9  # the basemap stops just short of the poles
_NUDGE_DEG = 1e-6  # takes a point off the seam between two tiles, where it would count twice


@cache
def _outlines() -> tuple[Floats, NDArray[np.intp]]:
    """Rows of longitude and latitude, and the closed ring that each belongs to."""
    with np.load(resource("basemap-50m.npz")) as arrays:
        counts = arrays["land_counts"]
        return floats(arrays["land_points"]), np.repeat(np.arange(counts.size), counts)


def _position(latitude: ArrayLike, longitude: ArrayLike) -> tuple[Floats, Floats]:
    north = np.clip(floats(latitude), -_NEAR_POLE_DEG, _NEAR_POLE_DEG) + _NUDGE_DEG
    north, east = np.broadcast_arrays(north, wrap_longitude(floats(longitude) + _NUDGE_DEG))
    return north, east


def is_land(latitude: ArrayLike, longitude: ArrayLike) -> NDArray[np.bool_]:
    """Whether points lie within an odd number of the land's rings. Small islands are sea.

    >>> is_land([48, 30, -90, 90], [15, -45, 0, 0])
    array([ True, False,  True, False])
    """
    north, east = _position(latitude, longitude)
    points, ring = _outlines()
    # The polygons are made anew, since two threads must not share one that is prepared.
    polygons = shapely.polygons(shapely.linearrings(points, indices=ring))
    tree = shapely.STRtree(np.asarray(shapely.points(east.ravel(), north.ravel())))
    within = tree.query(np.asarray(polygons), predicate="contains")[1]
    return np.asarray(np.bincount(within, minlength=north.size) % 2 == 1).reshape(north.shape)


@cache
def _cells() -> NDArray[np.bool_]:
    """Each edge switches between land and sea all the cells to its east, in the rows it crosses."""
    points, ring = _outlines()
    cell = (points + np.array([180, 90])) / _CELL_DEG - 0.5
    start, end = cell[:-1][ring[:-1] == ring[1:]], cell[1:][ring[:-1] == ring[1:]]
    low, high = np.sort(np.ceil([start[:, 1], end[:, 1]]).astype(np.intp), axis=0)
    edge = np.repeat(np.arange(low.size), high - low)
    row = high[edge] - (np.cumsum(high - low)[edge] - np.arange(edge.size))
    step = (end - start)[edge]
    column = start[edge, 0] + (row - start[edge, 1]) * step[:, 0] / step[:, 1]
    switches = np.zeros((round(180 / _CELL_DEG), round(360 / _CELL_DEG) + 1), dtype=np.bool_)
    np.logical_xor.at(switches, (row, np.ceil(column).astype(np.intp)), True)
    return np.asarray(np.logical_xor.accumulate(switches, axis=1))


def is_land_roughly(latitude: ArrayLike, longitude: ArrayLike) -> NDArray[np.bool_]:
    """As `is_land`, to a tenth of a degree: for a search through millions of points."""
    north, east = _position(latitude, longitude)
    row, column = (north + 90) / _CELL_DEG, (east + 180) / _CELL_DEG
    return np.asarray(_cells()[row.astype(np.intp), column.astype(np.intp)])
