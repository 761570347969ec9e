"""Shapes made ready to draw, once for all views of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from hypodesk.core import Areas, Caption, Line, Points, Polygon, Raster, Shape
from hypodesk.earth.geodesy import Floats, floats, normalised, unit_vector
from hypodesk.ui.map_canvas.projections import Mask
from hypodesk.ui.map_canvas.rasters import Field, contour_lines, field_of

_LONGEST_STEP = np.radians(2.0)
_MOST_CONTOUR_LABELS = 30


@dataclass(frozen=True)
class Prepared:
    """A shape as unit vectors, with its lines cut into short great-circle steps.

    A raster has its `field`, and its contours and their labels as `parts`.
    """

    shape: Shape | Caption
    vectors: Floats
    joined: Mask
    field: Field | None = None
    parts: tuple["Prepared", ...] = ()


def prepare(shape: Shape | Caption) -> Prepared:
    if isinstance(shape, Caption):
        return Prepared(shape, np.empty((0, 3)), np.empty(0, dtype=bool))
    if isinstance(shape, Raster):
        return _prepare_raster(shape)
    if not isinstance(shape, Points | Line | Polygon | Areas):
        raise TypeError(f"a map layer gave {shape!r}, which is not Points or another shape")
    vectors = unit_vector(floats(shape.latitude).ravel(), floats(shape.longitude).ravel())
    real = np.isfinite(vectors.sum(axis=1))
    if isinstance(shape, Points):
        if len(shape.labels) not in (0, len(vectors)):
            raise ValueError(f"{len(shape.labels)} labels for {len(vectors)} points")
        return Prepared(shape, vectors, np.zeros(len(vectors), dtype=bool))
    vectors, joined = vectors[real], np.append(False, real[:-1])[: real.size][real]
    if not isinstance(shape, Line) and len(vectors):
        starts = np.flatnonzero(~joined)
        ends = np.append(starts[1:], joined.size)
        vectors, joined = (
            np.insert(vectors, ends, vectors[starts], axis=0),
            np.insert(joined, ends, True),
        )
    return Prepared(shape, *_in_steps(vectors, joined))


def with_lines_merged(items: Iterable[Prepared]) -> Iterator[Prepared]:
    """Lines of one look that follow each other become one, which is far quicker to draw."""

    def look(item: Prepared) -> object:
        shape = item.shape
        if isinstance(shape, Line):
            return shape.colour, shape.opacity, shape.width, shape.dashed
        return None

    for shared, group in groupby(items, look):
        if len(run := list(group)) == 1 or shared is None:
            yield from run
        else:
            vectors, joined = [item.vectors for item in run], [item.joined for item in run]
            yield Prepared(run[0].shape, np.concatenate(vectors), np.concatenate(joined))


def _prepare_raster(raster: Raster) -> Prepared:
    field = field_of(raster)
    across = (np.linspace(axis[0], axis[-1], 5) for axis in (field.latitude, field.longitude))
    vectors = unit_vector(*np.meshgrid(*across)).reshape(-1, 3)
    parts: tuple[Prepared, ...] = ()
    if lines := sorted(contour_lines(field), key=lambda line: -len(line[1])):
        points = np.vstack([part for _, line in lines for part in (line, [[np.nan] * 2])])
        longest = len(lines[0][1])
        named = [line for line in lines[:_MOST_CONTOUR_LABELS] if len(line[1]) > longest / 8]
        middles = np.array([line[len(line) // 2] for _, line in named])
        labels = [f"{level:zg}".replace("-", "−") for level, _ in named]
        parts = (
            prepare(
                Line(points[:, 1], points[:, 0], colour="text", width=1, opacity=0.7, dashed=True)
            ),
            prepare(Points(middles[:, 1], middles[:, 0], size=0, labels=labels)),
        )
    return Prepared(raster, vectors, np.zeros(len(vectors), dtype=bool), field, parts)


def _in_steps(vectors: Floats, joined: Mask) -> tuple[Floats, Mask]:
    before = np.roll(vectors, 1, axis=0)
    arc = np.arccos(np.clip((vectors * before).sum(axis=1), -1, 1)) * joined
    arc[arc > np.pi - 1e-6] = 0  # no one great circle joins antipodes
    parts = (arc // _LONGEST_STEP).astype(np.intp) + 1
    point = np.repeat(np.arange(len(vectors)), parts)
    back = ((np.cumsum(parts)[point] - 1 - np.arange(point.size)) / parts[point])[:, None]
    whole = np.maximum(arc[point], 1e-9)[:, None]
    between = np.sin((1 - back) * whole) * vectors[point] + np.sin(back * whole) * before[point]
    return normalised(between), joined[point]
