"""A whole map, on any painter."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QPainter

from hypodesk.earth.geodesy import Floats
from hypodesk.ui.map_canvas import furniture
from hypodesk.ui.map_canvas.basemap import paint_basemap
from hypodesk.ui.map_canvas.close_up import CloseUp
from hypodesk.ui.map_canvas.drawing import paint_legends, paint_shapes
from hypodesk.ui.map_canvas.labels import Labels
from hypodesk.ui.map_canvas.preparing import Prepared
from hypodesk.ui.map_canvas.rasters import colour_bar_box
from hypodesk.ui.map_canvas.view import View


def points_to_fit(shapes: Sequence[Prepared]) -> Floats:
    wanted = np.vstack([np.empty((0, 3)), *(s.vectors for s in shapes if s.shape.in_fit)])
    return np.asarray(wanted[np.isfinite(wanted).all(axis=1)])


def fitted_view(width: int, height: int, shapes: Sequence[Prepared]) -> View:
    return View(width=width, height=height).fitted(points_to_fit(shapes))


def paint_ground(painter: QPainter, view: View) -> None:
    paint_basemap(painter, view)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    furniture.paint_graticule(painter, view)


def paint_layers(
    painter: QPainter, view: View, shapes: Sequence[Prepared], close_up: CloseUp
) -> None:
    close_up.place(view, shapes)
    fields = [item.field for item in shapes if item.field]
    bars = [colour_bar_box(painter, view, field, place) for place, field in enumerate(fields)]
    labels = Labels(view, [close_up.box, furniture.scale_bar_box(view), *bars])
    paint_shapes(painter, view, shapes, labels)
    furniture.name_graticule(painter, view, labels, "text" if fields else "muted")
    furniture.paint_scale_bar(painter, view)
    close_up.paint(painter, shapes)


def paint_map(painter: QPainter, view: View, shapes: Sequence[Prepared]) -> None:
    paint_ground(painter, view)
    paint_layers(painter, view, shapes, CloseUp())
    paint_legends(painter, view, shapes)
