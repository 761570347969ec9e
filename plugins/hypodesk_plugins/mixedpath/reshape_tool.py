"""Dragging vertices, borders and the ends of the path."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hypodesk.core import MapGesture, Points, Session, Shape
from hypodesk.earth import KM_PER_DEG, separation
from hypodesk.earth.geodesy import wrap_longitude
from hypodesk.earth.partition import Partition
from hypodesk.earth.reshaping import with_vertex_deleted, with_vertex_inserted, with_vertex_moved
from hypodesk.model.regions import RegionMap
from hypodesk_plugins.mixedpath import edits, state
from hypodesk_plugins.mixedpath.live import live_waves
from hypodesk_plugins.mixedpath.tools import CLICK_PIXELS, Dragging, pixels_apart

_VERTEX_PIXELS, _EDGE_PIXELS = 7.0, 4.0
_MARKER_FAVOUR_PIXELS = 2.0  # of a marker over a vertex, which may lie right beneath it


@dataclass(frozen=True)
class Handle:
    """What is under the pointer. A "marker" is another station, which a click selects."""

    kind: Literal["vertex", "edge", "epicentre", "station", "marker"]
    latitude: float
    longitude: float
    edge: int = -1


class Reshape(Dragging):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._under: Handle | None = None
        self._held: tuple[Handle, MapGesture, RegionMap] | None = None
        self._pointer: MapGesture | None = None
        self._moving = False

    def hover(self, at: MapGesture) -> bool:
        self._pointer, self._under = at, self._find(at)
        return self._under is not None

    def press(self, at: MapGesture) -> bool:
        self.hover(at)
        self._held, self._moving = None, False
        if at.control:
            self.choose_region_at(at)
        elif self._under and self._under.kind != "marker":
            self._held = self._under, at, state.region_map(self.session.project)
        return self._held is not None

    def drag(self, at: MapGesture) -> None:
        if not self._held:
            return
        handle, pressed, regions = self._held
        self._moving |= pixels_apart(at, pressed.latitude, pressed.longitude) > CLICK_PIXELS / 2
        if not self._moving:
            return
        self._under, to = Handle("vertex", at.latitude, at.longitude), (at.longitude, at.latitude)
        if handle.kind == "vertex":
            moved = with_vertex_moved(regions.partition, (handle.longitude, handle.latitude), to)
            self.show("Move a vertex", regions.reshaped(moved))
        elif handle.kind == "edge":
            bent = with_vertex_inserted(regions.partition, handle.edge, to)
            self.show("Insert a vertex", regions.reshaped(bent))
        else:
            ends = edits.ends_with(self.session, **{handle.kind: (at.latitude, at.longitude)})
            self.show(f"Move the {handle.kind}", ends)

    def release(self, at: MapGesture) -> None:
        self._held = None
        super().release(at)

    def cancel(self) -> None:
        self._held = self._under = None
        super().cancel()

    def double_click(self, at: MapGesture) -> None:
        handle, regions = self._find(at), state.region_map(self.session.project)
        if not handle:
            self.choose_region_at(at)
        elif handle.kind == "edge":
            point = handle.longitude, handle.latitude
            bent = with_vertex_inserted(regions.partition, handle.edge, point)
            self.session.edit("Insert a vertex", regions.reshaped(bent))
        elif handle.kind == "vertex":
            self._delete(handle)

    def key(self, name: str) -> None:
        handle = self._find(self._pointer) if self._pointer and not self._held else None
        if name == "Delete" and handle and handle.kind == "vertex":
            self._delete(handle)

    def shapes(self) -> Iterator[Shape]:
        if (under := self._under) and under.kind != "marker":
            solid = under.kind == "vertex"
            size = 9 if solid or under.kind == "edge" else 22
            yield Points(
                [under.latitude], [under.longitude], colour="text", size=size, filled=solid
            )

    def _delete(self, handle: Handle) -> None:
        regions, self._under = state.region_map(self.session.project), None
        simpler = with_vertex_deleted(regions.partition, (handle.longitude, handle.latitude))
        self.session.edit("Delete a vertex", regions.reshaped(simpler))

    def _find(self, at: MapGesture) -> Handle | None:
        partition, live = state.region_map(self.session.project).partition, live_waves(self.session)
        markers = []
        if live and (scene := live.scene):
            markers += [Handle("epicentre", *scene.source.place)] if scene.source else []
            markers += [Handle("station", *scene.site.place)] if scene.site else []
            markers += [Handle("marker", *site.place) for site in scene.sites]
        places = np.reshape([(marker.latitude, marker.longitude) for marker in markers], (-1, 2))
        places = np.vstack([places, partition.vertices[:, ::-1]])
        away = separation(at.latitude, at.longitude, *places.T).distance_km / at.km_per_pixel
        away[: len(markers)] -= _MARKER_FAVOUR_PIXELS
        if away.min(initial=np.inf) > _VERTEX_PIXELS:
            return _nearest_edge(partition, at)
        best = int(away.argmin())
        return markers[best] if best < len(markers) else Handle("vertex", *places[best].tolist())


def _nearest_edge(partition: Partition, at: MapGesture) -> Handle | None:
    borders = partition.borders
    if not len(borders.start):
        return None
    span, middle = borders.end - borders.start, (borders.start + borders.end) / 2
    offset = (at.longitude, at.latitude) - middle
    offset[:, 0] = wrap_longitude(offset[:, 0])
    metric = np.array([max(np.cos(np.radians(at.latitude)), 1e-3), 1]) ** 2
    share = np.clip((offset * span) @ metric / (span**2 @ metric), -0.5, 0.5)[:, None]
    away_deg = np.sqrt((offset - share * span) ** 2 @ metric)
    edge = int(away_deg.argmin())
    if away_deg[edge] * KM_PER_DEG > _EDGE_PIXELS * at.km_per_pixel:
        return None
    longitude, latitude = (middle + share * span)[edge].tolist()
    return Handle("edge", latitude, longitude, edge)
