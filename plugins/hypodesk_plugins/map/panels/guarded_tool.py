"""A plugin's map tool, kept from taking the window down with it."""

from collections.abc import Iterable

from hypodesk.core import Caption, MapGesture, MapHandler, MapTool, Session, Shape
from hypodesk.ui.map_canvas.preparing import prepare


class GuardedTool(MapHandler):
    def __init__(self, session: Session, tool: MapTool) -> None:
        self.tool, self._session = tool, session
        self._handler = MapHandler()
        with session.guard(tool):
            self._handler = session.call(tool, session)

    def press(self, at: MapGesture) -> bool:
        with self._session.guard(self.tool):
            return self._handler.press(at)
        return False

    def drag(self, at: MapGesture) -> None:
        with self._session.guard(self.tool):
            self._handler.drag(at)

    def release(self, at: MapGesture) -> None:
        with self._session.guard(self.tool):
            self._handler.release(at)

    def hover(self, at: MapGesture) -> bool:
        with self._session.guard(self.tool):
            return self._handler.hover(at)
        return False

    def double_click(self, at: MapGesture) -> None:
        with self._session.guard(self.tool):
            self._handler.double_click(at)

    def key(self, name: str) -> None:
        with self._session.guard(self.tool):
            self._handler.key(name)

    def cancel(self) -> None:
        with self._session.guard(self.tool):
            self._handler.cancel()

    def shapes(self) -> Iterable[Shape | Caption]:
        with self._session.guard(self.tool):
            return [prepare(shape).shape for shape in self._handler.shapes()]
        return ()
