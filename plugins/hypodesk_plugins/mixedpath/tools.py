"""Drawing outlines, painting cells, splitting a region and placing a path, on the map."""

from collections.abc import Iterator

import numpy as np

from hypodesk.core import Line, MapGesture, MapHandler, Points, Session, Shape
from hypodesk.earth import KM_PER_DEG, destination, separation
from hypodesk.earth.outlines import cells_near, cells_shape, drawn_outline, hemisphere
from hypodesk.earth.partition import Geometry
from hypodesk.model import Record
from hypodesk.model.regions import RegionMap
from hypodesk_plugins.mixedpath import edits, state
from hypodesk_plugins.mixedpath.layers import outline_of

CLICK_PIXELS = 4
_CLOSING_PIXELS = 8
_FREEHAND_PIXELS = 14


def pixels_apart(at: MapGesture, latitude: float, longitude: float) -> float:
    apart = separation(at.latitude, at.longitude, latitude, longitude)
    return float(apart.distance_km) / at.km_per_pixel


class Dragging(MapHandler):
    """A tool whose drag is previewed, and becomes one edit on release."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._label, self._shown = "", list[Record]()

    def show(self, label: str, record: Record) -> None:
        self._label, self._shown = label, [record]
        self.session.project.preview(record)

    def release(self, at: MapGesture) -> None:
        shown, self._shown = self._shown, []
        if shown:
            self.session.edit(self._label, *shown)

    def cancel(self) -> None:
        shown, self._shown = self._shown, []
        if shown:
            self.session.project.preview()

    def choose_region_at(self, at: MapGesture) -> None:
        regions = state.region_map(self.session.project)
        index = int(regions.partition.region_at(at.latitude, at.longitude))
        state.choose_region(self.session, regions.names[index])

    def chosen_colour(self) -> str:
        regions = state.region_map(self.session.project).regions
        return state.region_colour(regions[state.chosen_region(self.session)])


class Draw(Dragging):
    """A click adds a corner, and a drag draws freehand."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._corners: list[tuple[float, float]] = []
        self._pointer: MapGesture | None = None
        self._drawing = False

    def press(self, at: MapGesture) -> bool:
        self._drawing = False
        if at.control:
            self.choose_region_at(at)
        elif self.hover(at):
            self._finish()
        else:
            self._drawing = True
            self._add(at, CLICK_PIXELS)
        return True

    def drag(self, at: MapGesture) -> None:
        self._pointer = at
        if self._drawing:
            self._add(at, _FREEHAND_PIXELS)

    def hover(self, at: MapGesture) -> bool:
        self._pointer = at
        return len(self._corners) > 2 and pixels_apart(at, *self._corners[0]) < _CLOSING_PIXELS

    def double_click(self, at: MapGesture) -> None:
        if self._corners:
            self._add(at, CLICK_PIXELS)
            self._finish()

    def key(self, name: str) -> None:
        if name == "Delete":
            self._corners = self._corners[:-1]
        elif self._corners:
            self._finish()

    def cancel(self) -> None:
        self._corners, self._drawing = [], False

    def shapes(self) -> Iterator[Shape]:
        if self._corners:
            ahead = [(self._pointer.latitude, self._pointer.longitude)] if self._pointer else []
            loose = [self._corners[-1], *ahead, self._corners[0]]
            yield Line(*np.transpose(loose), colour="text", width=1, dashed=True)
            yield Line(*np.transpose(self._corners), colour="text")
            yield Points(*np.transpose(self._corners), colour=self.chosen_colour(), size=7)

    def use(self, corners: list[tuple[float, float]]) -> None:
        regions, index = state.region_map(self.session.project), state.chosen_region(self.session)
        drawn = edits.painted(regions, self.enclosed(corners), index)
        self.session.edit(f"Draw {regions.names[index]}", drawn)

    def enclosed(self, corners: list[tuple[float, float]]) -> Geometry:
        outline = drawn_outline(*np.transpose(corners))
        if outline.mended:
            self.session.notify(
                "The outline crossed itself; each of its loops was kept.", "warning"
            )
        return outline.shape

    def _add(self, at: MapGesture, least_pixels: float) -> None:
        if not self._corners or pixels_apart(at, *self._corners[-1]) > least_pixels:
            self._corners.append((at.latitude, at.longitude))

    def _finish(self) -> None:
        self.use(self._corners)  # if it is refused, the corners stay to be mended
        self.cancel()


class Split(Draw):
    def use(self, corners: list[tuple[float, float]]) -> None:
        shape = hemisphere(*np.transpose(corners)) if len(corners) == 2 else self.enclosed(corners)
        edits.split_region(self.session, state.chosen_region(self.session), shape)


class Paint(Dragging):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._before: RegionMap | None = None
        self._cells: set[tuple[int, int]] = set()
        self._pointer: MapGesture | None = None

    def press(self, at: MapGesture) -> bool:
        self._before, self._cells, self._pointer = None, set(), at
        if at.control:
            self.choose_region_at(at)
        else:
            self._before = state.region_map(self.session.project)
            self.drag(at)
        return True

    def drag(self, at: MapGesture) -> None:
        last, self._pointer = self._pointer or at, at
        if not self._before:
            return
        brush, count = state.stored(self.session, state.Brush), len(self._cells)
        way = separation(last.latitude, last.longitude, at.latitude, at.longitude)
        step_km = KM_PER_DEG * max(brush.cell_deg / 4, brush.radius_deg / 3)
        along = np.linspace(float(way.distance_km), 0, int(way.distance_km / step_km) + 1)
        passed = destination(last.latitude, last.longitude, along, way.azimuth_deg)
        for latitude, longitude in zip(*passed, strict=True):
            self._cells |= cells_near(latitude, longitude, brush.cell_deg, brush.radius_deg)
        if len(self._cells) > count:
            index, shape = (
                state.chosen_region(self.session),
                cells_shape(self._cells, brush.cell_deg),
            )
            self.show(
                f"Paint {self._before.names[index]}", edits.painted(self._before, shape, index)
            )

    def hover(self, at: MapGesture) -> bool:
        self._pointer = at
        return False

    def shapes(self) -> Iterator[Shape]:
        if at := self._pointer:
            brush = state.stored(self.session, state.Brush)
            cells = cells_near(at.latitude, at.longitude, brush.cell_deg, brush.radius_deg)
            outline = outline_of(cells_shape(cells, brush.cell_deg))
            yield Line(*outline, colour=self.chosen_colour(), width=2)


class PlacePath(Dragging):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._start = (0.0, 0.0)

    def press(self, at: MapGesture) -> bool:
        self._start = at.latitude, at.longitude
        return True

    def drag(self, at: MapGesture) -> None:
        if pixels_apart(at, *self._start) > CLICK_PIXELS:
            ends = edits.ends_with(self.session, self._start, (at.latitude, at.longitude))
            self.show("Place a path", ends)
