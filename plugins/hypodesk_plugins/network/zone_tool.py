"""Drawing regions on the map."""

from collections.abc import Iterator

import numpy as np

from hypodesk.core import Line, MapGesture, MapHandler, Points, Session, Shape
from hypodesk.earth.geodesy import east_north, geocentric_vector, geographic, normalised
from hypodesk_plugins.network.layers import ZONE_COLOURS
from hypodesk_plugins.network.records import Role, zone_of
from hypodesk_plugins.network.tools import has_moved, in_reach, vector_at


class ZoneTool(MapHandler):
    """Click the corners and close the outline, or drag out a box."""

    def __init__(self, session: Session, role: Role) -> None:
        self._session, self._role = session, role
        self._corners: list[tuple[float, float]] = []
        self._pressed: MapGesture | None = None
        self._pointer: MapGesture | None = None

    def press(self, at: MapGesture) -> bool:
        self._pressed = self._pointer = at
        return True

    def drag(self, at: MapGesture) -> None:
        self._pointer = at

    def hover(self, at: MapGesture) -> bool:
        self._pointer = at
        return self._closes(at)

    def release(self, at: MapGesture) -> None:
        self._pointer = at
        box, self._pressed = self._box(), None
        if box or self._closes(at):
            self._finish(box or self._corners)
        else:
            self._corners.append((at.latitude, at.longitude))

    def double_click(self, at: MapGesture) -> None:
        if self._corners:
            self._finish(self._corners)

    def key(self, name: str) -> None:
        if name == "Delete":
            del self._corners[-1:]
        elif self._corners:
            self._finish(self._corners)

    def cancel(self) -> None:
        self._corners, self._pressed = [], None

    def shapes(self) -> Iterator[Shape]:
        colour, at = ZONE_COLOURS[self._role], self._pointer
        if at and (corners := self._box() or self._corners):
            path = corners if self._box() else [*corners, (at.latitude, at.longitude)]
            yield Line(*np.transpose([*path, path[0]]), colour=colour, width=2, dashed=True)
            yield Points(*np.transpose(corners), symbol="square", size=7, colour=colour)

    def _closes(self, at: MapGesture) -> bool:
        first = self._corners[:1] if len(self._corners) > 2 else []
        return any(in_reach(geocentric_vector(*place)[None], at) is not None for place in first)

    def _box(self) -> list[tuple[float, float]]:
        """The square-cornered outline whose diagonal is the drag."""
        start, end = self._pressed, self._pointer
        if self._corners or not (start and end and has_moved(start, end)):
            return []
        middle = normalised(vector_at(start) + vector_at(end))
        east = east_north(middle)[0]
        ends = np.stack([vector_at(start), vector_at(end)])
        mirrored = ends - 2 * np.outer(ends @ east, east)
        latitude, longitude = geographic(np.stack([ends[0], mirrored[0], ends[1], mirrored[1]]))
        return list(zip(latitude.tolist(), longitude.tolist(), strict=True))

    def _finish(self, corners: list[tuple[float, float]]) -> None:
        zone = zone_of(self._role, corners)
        self._corners = []
        self._session.edit(f"Draw the {self._role} region", zone)
        self._session.choose_tool("design.edit")


def target_tool(session: Session) -> ZoneTool:
    return ZoneTool(session, "target")


def allowed_tool(session: Session) -> ZoneTool:
    return ZoneTool(session, "allowed")


def forbidden_tool(session: Session) -> ZoneTool:
    return ZoneTool(session, "forbidden")
