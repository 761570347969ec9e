"""Sea, land, coasts and borders."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen

from hypodesk.earth.geodesy import Floats, normalised, unit_vector
from hypodesk.ui import painting
from hypodesk.ui.map_canvas.projections import Mask, Strokes
from hypodesk.ui.map_canvas.thinning import straightened, without_hidden
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.theme import colour
from hypodesk_resources import resource

_DETAILED_FROM_SCALE = 900.0  # pixels a radian, where the 110m outlines begin to look angular


@dataclass(frozen=True)
class _Pieces:
    """Short lines or small rings, each with a cap that holds it."""

    vectors: Floats
    joined: Mask
    counts: NDArray[np.int32]
    centres: Floats
    radii: Floats

    def in_sight(self, view: View) -> tuple[Floats, Mask]:
        centre, reach = view.cap
        near = self.centres @ centre >= np.cos(np.minimum(reach + self.radii, np.pi)) - 1e-9
        rows = np.repeat(near & (self.radii * view.scale > 0.4), self.counts).nonzero()[0]
        return self.vectors.take(rows, axis=0), self.joined.take(rows)


@cache
def _pieces(scale: str, layer: str) -> _Pieces:
    with np.load(resource(f"basemap-{scale}.npz")) as stored:
        points, counts = stored[f"{layer}_points"], stored[f"{layer}_counts"]
    vectors = unit_vector(points[:, 1], points[:, 0])
    starts = np.cumsum(counts) - counts
    joined = np.ones(len(vectors), dtype=bool)
    joined[starts] = False
    centres = normalised(np.add.reduceat(vectors, starts))
    cosines = (vectors * np.repeat(centres, counts, axis=0)).sum(axis=1)
    radii = np.arccos(np.minimum(np.minimum.reduceat(cosines, starts), 1))
    return _Pieces(vectors, joined, counts, centres, radii)


def screen_path(view: View, strokes: Strokes, smooth: bool = False) -> QPainterPath:
    """Pass `smooth` for lines with many vertices to a bend. Tiles would come apart at seams."""
    points = *view.pixels(strokes.x, strokes.y), strokes.joined
    if not painting.is_direct.get():  # an export can be enlarged
        points = without_hidden(*points, view.width, view.height)
        points = straightened(*points) if smooth else points
    return painting.path(*points)


def outline_path(view: View) -> QPainterPath:
    x, y = view.projection.outline()
    return screen_path(view, Strokes(x, y, np.ones(x.size, dtype=bool)))


def clip_to_earth(painter: QPainter, view: View) -> None:
    """The world view draws past its edges what crosses them."""
    if view.kind == "world" and view.cap[1] >= np.pi:
        painter.setClipPath(outline_path(view), Qt.ClipOperation.IntersectClip)


def _in_sight(view: View, layer: str) -> tuple[Floats, Mask]:
    return _pieces("50m" if view.scale >= _DETAILED_FROM_SCALE else "110m", layer).in_sight(view)


def paint_lines(painter: QPainter, view: View, layer: str, role: str) -> None:
    """The layer "coast" or "border"."""
    vectors, joined = _in_sight(view, layer)
    if len(vectors):
        painter.save()
        clip_to_earth(painter, view)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour(role), 0))
        painter.drawPath(screen_path(view, view.projection.lines(vectors, joined)))
        painter.restore()


def paint_basemap(painter: QPainter, view: View) -> None:
    edge_in_sight = view.cap[1] >= np.pi / 2
    painter.fillRect(0, 0, view.width, view.height, colour("base" if edge_in_sight else "sea"))
    if edge_in_sight:
        painter.fillPath(outline_path(view), colour("sea"))
    painter.save()
    clip_to_earth(painter, view)
    # Not smoothed, or the seams between the tiles would show.
    vectors, joined = _in_sight(view, "land")
    if len(vectors):
        painter.fillPath(screen_path(view, view.projection.rings(vectors, joined)), colour("land"))
    painter.restore()
    for layer in ("border", "coast"):
        paint_lines(painter, view, layer, layer)
    if edge_in_sight:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour("coast"), 0))
        painter.drawPath(outline_path(view))
