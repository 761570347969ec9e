"""The globe divided into regions, so that every point lies in exactly one.

Regions are polygons that tile the rectangle of longitude and latitude, with edges straight in
those coordinates, as in GeoJSON. Neighbours share their vertices exactly. Every edit cuts the
rectangle into faces and gives each face one owner, so none can leave a gap or an overlap.
"""

import contextlib
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from hypodesk.earth.geodesy import Floats, floats, wrap_longitude

Indices = NDArray[np.intp]
Geometry = Any
# Given a point within each face, as rows of longitude and latitude, and its owner: the new owners.
Reassign = Callable[[Floats, Indices], Indices]

GRID_DEG = 1e-4  # vertices lie on this grid, which is 11 m
GLOBE = shapely.box(-180, -90, 180, 90)
# A point on a border belongs to the region on its north-east.
_NUDGE_DEG = (1.3e-8, 1e-8)


@dataclass(frozen=True, eq=False)
class Borders:
    """The edges between different regions, each once. Points are (longitude, latitude)."""

    start: Floats
    end: Floats
    left: Indices
    right: Indices

    def in_steps(self, step_deg: float) -> tuple[Floats, Indices]:
        """Points along every edge, both ends included, and the edge of each."""
        span = self.end - self.start
        steps = np.maximum(np.ceil(np.hypot(*span.T) / step_deg), 1).astype(np.intp)
        edge = np.repeat(np.arange(steps.size), steps + 1)
        share = (np.arange(edge.size) - (np.cumsum(steps + 1) - steps - 1)[edge]) / steps[edge]
        return self.start[edge] + share[:, None] * span[edge], edge


class Partition:
    """One multipolygon for each region; a region may be empty.

    >>> halves = Partition([shapely.box(-180, 0, 180, 90), shapely.box(-180, -90, 180, 0)])
    >>> halves.region_at([90, 0, -1], [0, 180, 200]).tolist()
    [0, 0, 1]
    """

    def __init__(self, shapes: Iterable[Geometry]) -> None:
        self.shapes = np.array([polygons_of(shape) for shape in shapes], dtype=object)
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self.shapes)

    def region_at(self, latitude: ArrayLike, longitude: ArrayLike) -> Indices:
        x = wrap_longitude(floats(longitude) + _NUDGE_DEG[0])
        y = np.minimum(floats(latitude) + _NUDGE_DEG[1], 90 - _NUDGE_DEG[1])
        with self._lock:  # a prepared geometry serves one thread at a time
            inside = shapely.intersects_xy(self._prepared[:, None], x.ravel(), y.ravel())
        return np.asarray(inside.argmax(axis=0)).reshape(x.shape)

    @cached_property
    def _prepared(self) -> Any:
        copies = shapely.transform(self.shapes, lambda points: points)
        shapely.prepare(copies)
        return copies

    @cached_property
    def area_shares(self) -> Floats:
        """Each region's share of the sphere."""
        start, end, owner = self._edges
        return np.abs(floats(np.bincount(owner, _share_beside(start, end), len(self))))

    @cached_property
    def _edges(self) -> tuple[Floats, Floats, Indices]:
        return _half_edges(self.shapes)

    @cached_property
    def borders(self) -> Borders:
        start, end, owner = self._edges
        first, second = point_keys(start), point_keys(end)
        low, high = np.minimum(first, second), np.maximum(first, second)
        order = np.lexsort((high, low))
        one, twin = order[:-1], order[1:]
        paired = (low[one] == low[twin]) & (high[one] == high[twin]) & (owner[one] != owner[twin])
        one, twin = one[paired], twin[paired]

        # The date line is a border wherever its two sides differ.
        marks = np.unique(start[np.abs(start[:, 0]) == 180, 1])
        middle = (marks[:-1] + marks[1:]) / 2
        sides = []
        for longitude in (180, -180):
            along = np.flatnonzero((start[:, 0] == longitude) & (end[:, 0] == longitude))
            foot = np.minimum(start[along, 1], end[along, 1])
            sides.append(owner[along[np.argsort(foot)]][np.searchsorted(np.sort(foot), middle) - 1])
        differ = sides[0] != sides[1]
        seam = np.column_stack([np.full(marks.size, 180.0), marks])
        return Borders(
            np.vstack([start[one], seam[:-1][differ]]),
            np.vstack([end[one], seam[1:][differ]]),
            np.append(owner[one], sides[0][differ]),
            np.append(owner[twin], sides[1][differ]),
        )

    @cached_property
    def vertices(self) -> Floats:
        """The corners of the borders, each once, but for those at a pole."""
        points = np.vstack([self.borders.start, self.borders.end])
        points = points[np.abs(points[:, 1]) < 90]
        return floats(points[np.unique(place_keys(points), return_index=True)[1]])

    @property
    def is_sound(self) -> bool:
        """Whether polygons that still share their edges also still tile the globe."""
        whole = abs(shapely.area(self.shapes).sum() - GLOBE.area) < 1e-9
        return bool(whole and shapely.is_valid(self.shapes).all())

    def overlaid(
        self,
        cuts: Sequence[Geometry],
        reassign: Reassign,
        count: int | None = None,
        unwanted: Floats | None = None,
    ) -> "Partition":
        """Cut along some lines, and share the faces out among `count` regions.

        An `unwanted` vertex is dropped if the border now runs straight through it.
        """
        lines = [*shapely.boundary(self.shapes), *cuts]
        noded = shapely.union_all(shapely.GeometryCollection(lines), grid_size=GRID_DEG)
        faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
        inner = shapely.get_coordinates(shapely.point_on_surface(faces))
        on_globe = (np.abs(inner) < (180, 90)).all(axis=1)
        faces, inner = faces[on_globe], inner[on_globe]
        owner = reassign(inner, self.region_at(inner[:, 1], inner[:, 0]))
        regions = range(len(self) if count is None else count)
        result = Partition(_dissolved(faces[owner == region]) for region in regions)
        wanted = point_keys(shapely.get_coordinates(lines))
        if unwanted is not None:
            wanted = wanted[wanted != point_keys(unwanted)]
        return result._without_cut_marks(wanted)

    def _without_cut_marks(self, wanted: NDArray[np.int64]) -> "Partition":
        """Drop the vertices that a cut has left where it merely crossed a border."""
        ends = np.vstack([self.borders.start, self.borders.end])
        keys, counts = np.unique(point_keys(ends), return_counts=True)
        spare = np.setdiff1d(keys[counts == 2], wanted)
        if not np.isin(point_keys(ends[np.abs(ends[:, 0]) < 180]), spare).any():
            return self

        def tidy(ring: Geometry) -> Floats:
            points = shapely.get_coordinates(ring)[:-1]
            back, ahead = np.roll(points, 1, axis=0) - points, np.roll(points, -1, axis=0) - points
            straight = np.abs(cross(back, ahead)) < 2 * GRID_DEG * np.hypot(*(ahead - back).T)
            inland = (np.abs(points) < (180, 90)).all(axis=1)
            return floats(points[~(straight & inland & np.isin(point_keys(points), spare))])

        rings = [[list(map(tidy, shapely.get_rings(p))) for p in s.geoms] for s in self.shapes]
        if any(len(ring) < 3 for shape in rings for polygon in shape for ring in polygon):
            return self
        tidied = Partition(shapely.MultiPolygon([(p[0], p[1:]) for p in shape]) for shape in rings)
        return tidied if tidied.is_sound else self


def cross(one: Floats, other: Floats) -> Floats:
    return floats(one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0])


def on_grid(points: ArrayLike) -> Floats:
    return np.round(floats(points), 4)


def point_keys(points: Floats) -> NDArray[np.int64]:
    """An integer for each point of the rectangle."""
    steps = np.rint(points / GRID_DEG).astype(np.int64)
    return steps[..., 0] * 2_000_000 + steps[..., 1]


def place_keys(points: Floats) -> NDArray[np.int64]:
    """An integer for each point of the globe: the same on both sides of the date line."""
    return point_keys(np.where(points == -180, 180, points))


def polygons_of(shape: Geometry) -> Geometry:
    """The parts of a geometry that have an area, as a multipolygon."""
    if isinstance(shape, shapely.MultiPolygon):
        return shape
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([p for p in parts if isinstance(p, shapely.Polygon) and p.area])


def area_share(shape: Geometry) -> float:
    """The share of the sphere that a shape in the rectangle covers."""
    start, end, _ = _half_edges(np.array([shape], dtype=object))
    return abs(float(_share_beside(start, end).sum()))


def _share_beside(start: Floats, end: Floats) -> Floats:
    """The signed share of the sphere between each edge and the equator."""
    span, middle = np.radians(end - start), np.radians(start + end)[:, 1] / 2
    mean_sine = np.sin(middle) * np.sinc(span[:, 1] / (2 * np.pi))
    return floats(span[:, 0] * mean_sine / (4 * np.pi))


def _dissolved(faces: Any) -> Geometry:
    """The quick union of faces can leave a ring that touches itself; the slow one cannot."""
    with contextlib.suppress(shapely.errors.GEOSException):
        if len(faces) and (whole := shapely.coverage_union_all(faces)).is_valid:
            return whole
    return shapely.union_all(faces)


def _half_edges(shapes: Any) -> tuple[Floats, Floats, Indices]:
    """The start, end and region of every edge, directed with its region on the left."""
    parts, region = shapely.get_parts(shapes, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    backwards = shapely.is_ccw(rings) != (np.diff(part, prepend=-1) > 0)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    edge = np.flatnonzero((ring[1:] == ring[:-1]) & (points[1:] != points[:-1]).any(axis=1))
    turned = backwards[ring[edge]]
    return points[edge + turned], points[edge + ~turned], region[part[ring[edge]]]
