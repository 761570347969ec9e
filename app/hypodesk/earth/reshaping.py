"""Edits of a partition. Each returns another partition. Points are (longitude, latitude)."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from hypodesk.earth.geodesy import Floats, floats, unit_vector, wrap_longitude
from hypodesk.earth.outlines import RegionError, copies
from hypodesk.earth.partition import (
    GLOBE,
    Borders,
    Geometry,
    Indices,
    Partition,
    cross,
    on_grid,
    place_keys,
    point_keys,
)

_NEAREST_TO_POLE_DEG = 89.99


def stacked(shapes: Sequence[Geometry]) -> Partition:
    """Each shape over those before it. A last region holds what none of them covers."""

    def topmost(points: Floats, _: Indices) -> Indices:
        owner = np.full(len(points), len(shapes))
        for region, shape in enumerate(shapes):
            owner[shapely.contains_xy(shape, *points.T)] = region
        return owner

    outlines = [shape.boundary for shape in shapes if not shape.is_empty]
    return Partition([GLOBE]).overlaid(outlines, topmost, len(shapes) + 1)


def painted(
    partition: Partition, shape: Geometry, region: int, only_from: int | None = None
) -> Partition:
    """Give a region all within a shape, or only what another region has there."""

    def reassign(points: Floats, owner: Indices) -> Indices:
        taken = shapely.contains_xy(shape, *points.T)
        return np.where(taken if only_from is None else taken & (owner == only_from), region, owner)

    return partition.overlaid([shape.boundary], reassign, max(len(partition), region + 1))


def merged(partition: Partition, region: int, into: int) -> Partition:
    """One region joins another, and those after it move up a place."""

    def reassign(_: Floats, owner: Indices) -> Indices:
        owner = np.where(owner == region, into, owner)
        return owner - (owner > region)

    return partition.overlaid([], reassign, len(partition) - 1)


def with_vertex_moved(partition: Partition, vertex: ArrayLike, to: ArrayLike) -> Partition:
    """The borders that meet at a vertex follow it, and push aside any that they run into."""
    vertex = floats(vertex)
    target = _beside(vertex, floats(to))
    if (target == vertex).all():
        return partition
    if max(abs(vertex[0]), abs(target[0])) < 180:
        key = point_keys(vertex)
        shapes = shapely.transform(
            partition.shapes, lambda p: np.where((point_keys(p) == key)[:, None], target, p)
        )
        # Most moves disturb nothing, and are done far sooner so.
        if Partition(shapes).is_sound:
            return Partition(shapely.remove_repeated_points(shapes))
    spokes = _spokes(partition.borders, vertex)
    return _swept(partition, spokes, target, vertex)


def with_vertex_inserted(partition: Partition, edge: int, at: ArrayLike) -> Partition:
    """Bend one of the borders' edges through a new vertex."""
    borders, chosen = partition.borders, slice(edge, edge + 1)
    one = Borders(*(part[chosen] for part in vars(borders).values()))
    target = _beside((one.start[0] + one.end[0]) / 2, floats(at))
    return _swept(partition, one, target)


def with_vertex_deleted(partition: Partition, vertex: ArrayLike) -> Partition:
    """Its borders go to its nearest neighbour instead. A triangle vanishes."""
    vertex = floats(vertex)
    spokes = _spokes(partition.borders, vertex)
    away = np.linalg.norm(unit_vector(*spokes.end.T[::-1]) - unit_vector(*vertex[::-1]), axis=1)
    target = spokes.end[away.argmin()]
    return _swept(partition, spokes, target, vertex)


def _beside(known: Floats, point: Floats) -> Floats:
    """A point, with the longitude that is nearest to another's."""
    latitude = np.clip(point[1], -_NEAREST_TO_POLE_DEG, _NEAREST_TO_POLE_DEG)
    return on_grid([known[0] + wrap_longitude(point[0] - known[0]), latitude])


def _spokes(borders: Borders, vertex: Floats) -> Borders:
    """The edges at a vertex, directed away from it, and on its side of the date line."""
    out, back = (place_keys(ends) == place_keys(vertex) for ends in (borders.start, borders.end))
    if not (out | back).any():
        raise RegionError("There is no vertex here.")
    span = borders.end - borders.start
    ends = on_grid(vertex + np.vstack([span[out], -span[back]]))
    return Borders(
        np.broadcast_to(vertex, ends.shape),
        ends,
        np.append(borders.left[out], borders.right[back]),
        np.append(borders.right[out], borders.left[back]),
    )


def _swept(
    partition: Partition, edges: Borders, apex: Floats, leaving: Floats | None = None
) -> Partition:
    """Each edge sweeps a triangle on its way to the apex, which the region behind it gains.

    A face goes to the region with the greatest claim. Where borders cross, two claims are equal,
    and the old owner gives way.
    """

    def reassign(points: Floats, owner: Indices) -> Indices:
        claims = 0.9 * (owner == np.arange(len(partition))[:, None])
        for start, end, left, right in zip(*vars(edges).values(), strict=True):
            if side := np.sign(cross(end - start, apex - start)):
                for triangle in copies(shapely.Polygon([start, end, apex])):
                    inside = shapely.contains_xy(triangle, *points.T)
                    claims[left] -= side * inside
                    claims[right] += side * inside
        return np.asarray(claims.argmax(axis=0))

    staying = np.vstack([edges.start, edges.end]) if leaving is None else edges.end
    lines = [shapely.LineString([end, apex]) for end in staying if (end != apex).any()]
    cuts = [copy for line in lines for copy in copies(line)]
    return partition.overlaid(cuts, reassign, unwanted=leaving)
